"""Which entry a reversal's mark belongs to, and what follows when a counted entry gets one."""

import pytest

from tests.workflows.bank_files import camt, mt
from tests.workflows.engine.payments.test_later_files import TWO_BUYERS, collect, waiting


def test_a_payout_that_turns_out_to_be_a_reversal_is_voided_and_takes_its_wire_back(bank):
    number = f"IMAD {bank.desk.now:%Y%m%d}AAAABBBB000001"
    came = bank.deliver()._replace(text=number)
    bank.shows(out := bank.line("WIRE OUT", direction="out", reference="O1"))
    bank.office.reports("payment match BK2 --party S")
    assert bank.shows(came, out._replace(text=number, reversal=True), whole=True)["drafts"]
    assert "is a reversal" in bank.desk.needs()["break"]["text"]
    while waiting(bank):
        bank.office.second()
    assert (bank.paid("B"), bank.states()) == ("0.00", ["returned", "returned"])


@pytest.mark.parametrize("said", [{"reversal": True}, {"text": "REVERSAL OF DEBIT"}])
def test_a_payment_that_turns_out_to_be_a_reversal_releases_nothing(bank, said):
    collect(bank)
    bank.shows(came := bank.line("INCOMING WIRE", reference="W1"))
    bank.office.reports("payment match BK1 --party B")
    (draft,) = bank.shows(came._replace(**said), whole=True)["drafts"]
    assert bank.office.offered() == []
    bank.desk(f"approval decline {draft} --reason 'the bank coded it wrongly'", by="checker")
    assert len(bank.office.offered()) == 1


def test_a_payers_name_is_no_objection_to_a_wire_with_our_reference(bank):
    bank.shows(came := bank.line(bank.reference("B"), reference="W1"))
    assert not bank.shows(came._replace(text=f"TOTAL RETURN FUND {came.text}"), whole=True)["drafts"]


@pytest.mark.parametrize("again", ["WIRE REVERSAL", "ADJ", ""])
def test_a_reversal_shown_again_leaves_a_good_payout_of_its_amount_alone(bank, again):
    came = bank.deliver()
    out = bank.line(f"WIRE OUT {bank.reference('S', 'out')}", direction="out", reference="M1")
    back = bank.line("RETURNED ITEM", direction="out", reference="M2", reversal=True)
    bank.shows(came, out, back, whole=True, write=mt)
    assert not bank.shows(back._replace(text=again, reference="N1"), write=camt)["drafts"]
    assert (bank.paid("S"), bank.states()) == ("60000.00", ["matched", "matched", "unmatched"])


def test_an_unmarked_entry_is_the_days_unmarked_line_where_texts_say_nothing(bank):
    came = bank.deliver()
    bank.shows(out := bank.line("FEDWIRE", direction="out", reference="O1"))
    bank.office.reports("payment match BK2 --party S")
    lines = out._replace(text="ADJ", reference="", reversal=True), out._replace(text="BNF S", reference="")
    assert not bank.shows(came, *lines, whole=True, write=mt)["drafts"]


@pytest.mark.parametrize(("proves", "kept"), [("reversal", False), ("D", False), ("B", True)])
def test_a_waiting_move_gives_way_to_the_void_unless_the_bank_bears_it_out(open_bank, proves, kept):
    bank = open_bank(("S", "CB6", -6), *TWO_BUYERS[1:], ("D", "CB6", 2))
    collect(bank)
    bank.shows(came := bank.line("INCOMING WIRE", reference="W1"))
    bank.office.reports("payment match BK1 --party C")
    move = bank.desk("correct payment BK1 --party B --reason slip")["id"]
    said = {"reversal": True} if proves == "reversal" else {"text": bank.reference(proves)}
    drafts = bank.shows(came._replace(**said), whole=True)["drafts"]
    assert waiting(bank) == ([move] if kept else drafts) != []
    bank.office.second()
    assert (bank.paid("B"), bank.paid("C")) == ("60000.00" if kept else "0.00", "0.00")


@pytest.mark.parametrize("by", ["number", "reference"])
def test_what_a_counted_entry_proves_to_take_back_is_held_while_its_void_waits(bank, by):
    number, ours = f"IMAD {bank.desk.now:%Y%m%d}AAAABBBB000001", bank.reference("B")
    collect(bank)
    came = bank.line(f"{ours} {number}", reference="A1")
    bank.shows(came, out := bank.line("WIRE OUT", direction="out", reference="O1"))
    bank.office.reports("payment match BK2 --party S")
    assert len(bank.office.offered()) == 1
    said = {"text": number, "reversal": True} if by == "number" else {"text": ours}
    bank.shows(came, out._replace(**said), whole=True)
    assert bank.office.offered() == []


def test_whoever_would_match_a_reversal_is_told_that_it_is_one(bank):
    bank.shows(bank.line("INCOMING WIRE", reversal=True))
    assert "marks it as a reversal" in bank.desk.needs()["entry"]["text"]
    assert "marks it as a reversal" in bank.desk("payment match BK1 --party B")["summary"]
