from delivery import BadInput, Month, Rulebook
from delivery.rulebook import kept


def test_every_contract_reads_back_as_it_was_written():
    rulebook, read_back = Rulebook.standard(), 0
    for listing in rulebook.listings():
        try:
            contract = rulebook.contract(listing.symbol, Month(2026, 1))
        except BadInput:
            continue
        assert kept.read(kept.write(contract)) == contract
        read_back += 1
    assert read_back > 50
