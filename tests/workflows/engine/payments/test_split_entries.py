"""One bank entry that pays for several parties, or is partly none of the desk's business."""

import pytest

from tests.workflows.bank_files import camt


@pytest.fixture
def bank(open_bank):
    return open_bank(("S", "CB6", -5), ("B", "CB6", 2), ("C", "CB6", 3))


def entry(bank):
    (found,) = bank.desk("payment list")["entries"]
    return found["state"], found["unmatched"]


def test_following_the_advice_splits_a_wire_that_quotes_two_references(bank):
    bank.shows(bank.line(f"{bank.reference('B')} {bank.reference('C')}", 150_000))
    assert bank.desk.needs()["entry"]["cause"] == "several_parties"
    bank.follow(bank.desk.needs()["entry"])
    assert entry(bank) == ("part_matched", "90000.00")
    bank.follow(bank.desk.needs()["entry"])
    assert (entry(bank), bank.balance("B"), bank.balance("C")) == (("matched", "0.00"), 0, 0)


def test_the_parts_of_an_entry_never_come_to_more_than_the_entry(bank):
    bank.shows(bank.line("PARENT CO", 150_000))
    bank.desk("payment match BK1 --party B --amount 60,000")
    assert (
        "has only $90,000.00" in bank.desk("payment match BK1 --party C --amount 90000.01", exits=2)["error"]
    )
    assert "$90,000.00 of BK1" in bank.desk("payment match BK1 --party C")["summary"]
    bank.office.second()
    assert "All of BK1" in bank.desk("payment match BK1 --party S", exits=1)["error"]
    assert (bank.paid("B"), bank.paid("C")) == ("60000.00", "90000.00")


def test_the_rest_of_an_entry_can_be_dismissed_and_the_journal_has_both_parts(bank):
    bank.shows(bank.line("DELIVERY AND MARGIN", 100_000))
    bank.office.reports("payment match BK1 --party B --amount 60000")
    assert bank.journal()["Suspense"] == -40_000
    bank.desk("payment dismiss BK1 --reason 'our own margin'")
    assert "The other $40,000.00 that came in is dismissed" in bank.desk.says("log BK1")
    assert (entry(bank), bank.journal()["Other business"]) == (("matched", "0.00"), -40_000)
    assert bank.journal()["Bank"] == 100_000 and bank.desk("audit verify")["ok"]


def test_one_partys_part_can_be_voided_and_matched_again(bank):
    bank.shows(bank.line("PARENT CO", 150_000))
    bank.desk("payment match BK1 --party B --amount 90000")
    bank.office.reports("payment match BK1 --party C")
    assert "shared by" in bank.desk("correct payment BK1 --void --reason slip", exits=2)["error"]
    bank.office.reports(f"correct payment BK1 --only {bank.desk.obligation('B')['id']} --void --reason slip")
    bank.desk("payment match BK1 --party B --amount 60000")
    bank.office.reports("payment match BK1 --party C")
    assert (bank.balance("B"), bank.balance("C")) == (0, 0)


def test_a_return_of_a_split_entry_takes_back_every_part(bank):
    bank.shows(came := bank.line("PARENT CO", 150_000, reference="W123456"))
    bank.desk("payment match BK1 --party B --amount 60000")
    bank.office.reports("payment match BK1 --party C")
    bank.shows(came._replace(direction="out", text="ORIG W123456", reference="R", reversal=True))
    bank.office.second()
    assert (bank.paid("B"), bank.paid("C"), bank.states()) == ("0.00", "0.00", ["returned"] * 2)


@pytest.mark.parametrize("order", [1, -1])
def test_a_days_statement_with_the_parts_outranks_an_intraday_file_with_their_sum(bank, order):
    parts = bank.line(bank.reference("B")), bank.line(bank.reference("C"), 90_000)
    for lines, whole in [([bank.line("CREDITS", 150_000)], False), (parts, True)][::order]:
        bank.shows(*lines, write=camt, whole=whole)
    assert (bank.balance("B"), bank.balance("C"), "entry" in bank.desk.needs()) == (0, 0, False)
    assert bank.journal()["Bank"] == 150_000


def test_a_fee_that_equals_a_top_up_is_not_taken_for_its_return(bank):
    bank.collect()
    ours = bank.reference("B")
    bank.shows(bank.line(ours, 59_975), bank.line(ours, 25), bank.line(f"WIRE FEE {ours}", 25, "out"))
    assert (len(bank.office.offered()), bank.desk.needs()["entry"]["cause"]) == (1, "fee")
    bank.follow(bank.desk.needs()["entry"])
    assert (bank.balance("B"), bank.states()) == (0, ["matched", "matched", "dismissed"])


def test_a_wire_for_two_that_quotes_one_reference_is_shared_out_by_the_advised_correction(bank):
    bank.shows(bank.line(bank.reference("B"), 150_000))
    advised = bank.desk.needs()["refund"]["text"].rpartition(": ")[2]
    bank.follow({"command": advised})
    assert (entry(bank), bank.balance("B"), bank.balance("C")) == (("matched", "0.00"), 0, 0)
    assert bank.desk("audit verify")["ok"]
