from datetime import timedelta
from itertools import permutations

import pytest

from delivery import wires
from tests.workflows.bank_files import bai2, camt, download, mt
from tests.workflows.scenes import pay


def test_any_one_slip_in_a_reference_fails_its_check():
    right = wires.reference("A1B2C3", 17, "in")
    slips = {right[:at] + digit + right[at + 1 :] for at in range(16) for digit in "0123456789R"}
    slips |= {right[:at] + right[at + 1] + right[at] + right[at + 2 :] for at in range(15)}
    assert len(right) == 16 and [it for it in slips if wires.quotes("A1B2C3", it)] == [right]


@pytest.mark.parametrize("formats", list(permutations([bai2, camt, mt, download], 2))[::3])
def test_one_wire_in_several_files_is_one_payment(bank, formats):
    line = bank.line(f"obi {bank.reference('B').lower()} thanks")
    for write, whole in zip(formats * 2, [False, True, True, False], strict=True):
        bank.shows(line, write=write, whole=whole)
    assert (bank.paid(), bank.states()) == ("60000.00", ["matched"]) and bank.desk("audit verify")["ok"]


@pytest.mark.parametrize(("wires_that_day", "paid"), [(1, "30000.00"), (2, "60000.00")])
def test_where_it_cannot_be_told_the_desk_asks_and_the_days_statement_answers(bank, wires_that_day, paid):
    lines = [bank.line(f"{it} {bank.reference('B')}", 30_000, reference=it) for it in ("ONE", "TWO")]
    for line in lines:
        bank.shows(line)
    assert bank.paid() == "30000.00" and "may be BK1 again" in bank.desk.needs()["entry"]["text"]
    bank.shows(*lines[-wires_that_day:], whole=True)
    assert bank.paid() == paid and "entry" not in bank.desk.needs()


def test_a_wire_pays_contracts_in_the_order_of_their_symbols(open_bank):
    bank = open_bank(("S", "CB6", -2), ("B", "CB6", 2), ("S", "CB5", -1), ("B", "CB5", 1))
    bank.shows(bank.line(bank.reference("B"), 50_000))
    assert (bank.paid("B", "CB5"), bank.paid("B", "CB6")) == ("30000.00", "20000.00")


def test_the_amount_alone_matches_nothing_and_two_operators_can(bank):
    bank.shows(bank.line("INVOICE"), bank.line("FEE", 25, "out"))
    assert (bank.paid(), bank.desk.needs()["entry"]["command"]) == (
        "0.00",
        "delivery payment match BK1 --party B",
    )
    bank.desk("payment match BK1 --party B")
    assert bank.paid() == "0.00"
    bank.office.second()
    bank.desk("payment dismiss BK2 --reason fee")
    assert bank.paid() == "60000.00" and {"entry", "entries"}.isdisjoint(bank.desk.needs())


def test_what_is_pending_a_test_or_not_the_desks_moves_nothing(bank):
    line = bank.line(bank.reference("B"))
    for options in (
        {"status": 4},
        {"write": camt, "status": "PDNG"},
        {"write": camt, "currency": "EUR"},
    ):
        assert any("Moves nothing" in note for note in bank.shows(line, **options)["notes"])
    assert "nothing of the desk's account" in bank.shows(line, account="999", exits=2)["error"]
    assert (bank.paid(), bank.states()) == ("0.00", [])


@pytest.mark.parametrize("typed_first", [True, False])
def test_a_typed_payment_and_its_entry_count_once(bank, typed_first):
    line = bank.line(bank.reference("B"))
    steps = [lambda: pay(bank.desk, "B", 60_000, symbol="CB6"), lambda: bank.shows(line, whole=True)]
    for step in steps if typed_first else steps[::-1]:
        step()
    assert bank.paid() == "60000.00" and "break" not in bank.desk.needs()


def test_a_typed_part_payment_that_may_be_an_entry_is_asked_about(bank):
    bank.shows(bank.line(bank.reference("B"), 30_000))
    assert "--another" in str(pay(bank.desk, "B", 30_000, symbol="CB6", exits=1))
    bank.desk(
        "import payments --another",
        "reference,party,symbol,month,direction,amount\nW2,B,CB6,2026-01,in,30000",
    )
    assert bank.paid() == "60000.00"


def test_a_typed_payment_that_the_days_statement_lacks_releases_nothing(bank):
    bank.office.key()
    bank.office.export()
    pay(bank.desk, "B", 60_000, reference="W1", symbol="CB6")
    bank.shows(whole=True)
    assert bank.office.offered() == [] and "does not show it" in bank.desk.needs()["break"]["text"]
    bank.office.reports("correct payment W1 --elsewhere --reason 'our other bank'")
    assert len(bank.office.offered()) == 1


def test_a_typed_payment_is_offered_the_entry_that_has_its_amount_before_it_is_voided(bank):
    bank.office.key()
    bank.office.export()
    pay(bank.desk, "B", 60_000, reference="W1", symbol="CB6")
    bank.shows(bank.line("no reference"), whole=True)
    need = bank.desk.needs()["break"]
    assert need["command"].startswith("delivery payment match BK1 --party B") and "never paid" in need["text"]
    bank.office.reports("payment match BK1 --party B")
    assert bank.paid() == "60000.00" and len(bank.office.offered()) == 1


def test_a_return_holds_delivery_and_drafts_the_correction(bank):
    bank.office.key()
    bank.office.export()
    came = bank.line(bank.reference("B"))
    assert bank.shows(came, came._replace(direction="out", reversal=True))["drafts"]
    assert bank.office.offered() == []
    bank.office.second()
    assert (bank.paid(), bank.states()) == ("0.00", ["returned", "returned"])
    assert "void already" in bank.desk.says("correct payment BK1 --elsewhere --reason slip", exits=(1, 2))


def test_a_day_that_the_bank_restates_without_a_wire_drafts_its_correction(bank):
    bank.shows(bank.line(bank.reference("B")), whole=True)
    assert bank.shows(status=3, whole=True, made="2330")["drafts"]
    bank.office.second()
    assert bank.paid() == "0.00"


def test_typed_payments_can_be_made_to_wait_for_a_second_operator(bank):
    bank.desk.configure("manual = true\nconfirm_payments = true")
    bank.desk("payment expected --output due.csv")
    bank.desk("import payments due.csv")
    assert bank.paid() == "0.00"
    bank.office.second()
    assert bank.paid() == "60000.00" and bank.desk("import payments due.csv")["stored"] == 0


def test_an_entry_that_the_whole_day_lacks_is_withdrawn_until_a_statement_has_it(bank):
    bank.shows(line := bank.line(bank.reference("B"), reference="R1"))
    assert bank.shows(whole=True)["drafts"] and "withdrawn" in bank.desk.needs()["break"]["text"]
    bank.desk.at("2026-02-02 09:00")
    bank.shows(line._replace(day=bank.desk.now.date()), whole=True)
    assert (bank.paid(), bank.states()) == ("60000.00", ["matched"])
    assert {"break", "approval"}.isdisjoint(bank.desk.needs())


def test_a_wire_that_the_days_statement_numbers_differently_takes_the_first_entrys_place(bank):
    for number, whole in ("20260130AAAABBBB000001", False), ("20260130CCCCDDDD000777", True):
        bank.shows(bank.line(f"{bank.reference('B')} FED {number}", 30_000), whole=whole)
    assert (bank.paid(), bank.states()) == ("30000.00", ["withdrawn", "matched"])
    assert bank.desk("approval list")["approvals"] == [] and bank.desk("audit verify")["ok"]


def test_a_statements_pages_list_different_wires(bank):
    first, second = (mt([bank.line(bank.reference("B"), 30_000)], bank.desk.now.date()) for _ in "12")
    second = second.replace("USD30000,00", "USD60000,00").replace(
        ":60F:C260130USD0,", ":60M:C260130USD30000,"
    )
    bank.desk("import statement", f"{first.replace(':62F:', ':62M:')}\n{second}")
    assert bank.paid() == "60000.00"


def test_a_wire_that_is_reversed_and_posted_again_counts(bank):
    came = bank.line(f"{bank.reference('B')} FED 20260129AAAABBBB000001", reference="R1")
    back = came._replace(day=came.day.replace(day=29))
    bank.shows(back, back._replace(direction="out", reversal=True, reference="R2"), whole=True)
    bank.office.second()
    bank.shows(came._replace(reference="R3"), whole=True)
    assert bank.paid() == "60000.00"


def test_a_dismissed_return_is_looked_at_again_once_its_wire_shows(bank):
    came = bank.line(f"{bank.reference('B')} FED 20260129AAAABBBB000001", reference="R1")
    back = came._replace(direction="out", reversal=True, reference="R2", text="20260129AAAABBBB000001")
    bank.shows(back)
    bank.desk("payment dismiss BK1 --reason unknown")
    bank.shows(came, back, whole=True)
    bank.office.second()
    assert (bank.paid(), bank.states()) == ("0.00", ["returned", "returned"])


def test_a_void_payment_is_not_voided_again_when_its_day_is_restated(bank):
    came = bank.line(bank.reference("B"))
    bank.shows(came, came._replace(direction="out", reversal=True), whole=True)
    bank.office.second()
    bank.shows(status=3, whole=True, made="2330")
    assert bank.states() == ["withdrawn"] * 2 and not bank.desk("approval list")["approvals"]


def test_each_return_that_may_be_of_a_payment_takes_two_to_dismiss(bank):
    returns = [bank.line("RETURN OF FUNDS", direction="out", reference=it) for it in ("R1", "R2")]
    bank.shows(bank.line(bank.reference("B")), *returns)
    bank.desk("payment dismiss BK2 BK3 --reason unknown")
    assert bank.states() == ["matched", "unmatched", "unmatched"]


def test_a_wire_that_is_typed_twice_beside_its_entry_is_asked_about(bank):
    bank.shows(bank.line(ours := bank.reference("B")))
    pay(bank.desk, "B", 60_000, symbol="CB6")
    pay(bank.desk, "B", 60_000, reference=ours, symbol="CB6", exits=1)
    assert bank.paid() == "60000.00"


def test_an_entry_for_less_than_was_typed_holds_the_typed_and_is_not_added(bank):
    ours = bank.reference("B")
    pay(bank.desk, "B", 60_000, reference="W1", symbol="CB6")
    bank.shows(bank.line(ours, 59_975))
    assert "--void" in bank.desk("payment match BK1 --party B", exits=1)["advice"]
    bank.office.reports(bank.desk.needs()["break"]["command"].removeprefix("delivery "))
    assert bank.paid() == "59975.00"


def test_a_return_that_names_no_payment_holds_it_and_takes_two_to_dismiss(bank):
    bank.office.key()
    bank.office.export()
    bank.shows(bank.line(bank.reference("B")), bank.line("RETURN OF FUNDS", direction="out"))
    bank.desk("payment dismiss BK2 --reason other")
    assert bank.office.offered() == []
    bank.office.second()
    assert len(bank.office.offered()) == 1


def test_a_wire_that_two_whole_days_date_differently_is_asked_about(open_bank):
    bank = open_bank(("S", "CB6", -4), ("B", "CB6", 4))
    line = bank.line(bank.reference("B"), reference="W778899")
    bank.shows(line, whole=True)
    for write in mt, camt:
        bank.shows(line._replace(day=line.day - timedelta(days=1)), write=write, whole=True)
    assert (bank.paid(), sorted(bank.states())) == ("60000.00", ["doubtful", "matched"])


def test_a_typed_wire_that_arrives_less_a_fee_is_not_counted_again(open_bank):
    bank = open_bank(("S", "CB6", -4), ("B", "CB6", 4))
    pay(bank.desk, "B", 60_000, reference="FED123456", symbol="CB6")
    bank.shows(bank.line(bank.reference("B"), 59_975, reference="FED123456"))
    assert bank.paid() == "60000.00"
    said = bank.desk.says("payment match BK1 --party B", exits=1)
    assert "FED123456 ($60,000.00) was typed for B, and no statement shows it." in said
    assert "BK1 shares a reference with it, but the amount to match is $59,975.00." in said


def test_a_wire_that_came_less_a_fee_is_not_typed_again(open_bank):
    bank = open_bank(("S", "CB6", -4), ("B", "CB6", 4))
    bank.shows(bank.line(bank.reference("B"), 59_975, reference="FED123456"))
    pay(bank.desk, "B", 60_000, reference="FED123456", symbol="CB6", exits=1)
    assert bank.paid() == "59975.00"


def test_a_return_less_a_fee_holds_the_buyers_units(bank):
    bank.office.key()
    bank.office.export()
    bank.shows(bank.line(ours := bank.reference("B"), reference="A1"))
    bank.shows(bank.line(ours, 59_975, "out", reference="A2", reversal=True))
    assert not bank.office.key()
    bank.office.reports("payment match BK2 --party B")
    assert bank.paid() == "25.00"


def test_anothers_wire_does_not_stand_in_for_one_that_the_bank_dropped(bank):
    bank.shows(bank.line(bank.reference("B"), reference="A1"))
    bank.shows(bank.line("ORG SOMEONE ELSE", reference="Z9"), whole=True)
    assert bank.states() == ["withdrawn", "unmatched"]


def test_a_payment_typed_at_a_weekend_is_held_against_friday(bank):
    friday = bank.desk.now.date()
    bank.desk.at("2026-01-31 10:00")
    pay(bank.desk, "B", 60_000, reference="FAKE123", symbol="CB6")
    bank.desk("import statement", bai2([], friday, True))
    assert "payment FAKE123" in [need["subject"] for need in bank.desk("status")["needs"]]


def test_a_download_that_stops_inside_an_amount_is_refused(bank):
    whole = f"Date,Description,Amount\n01/30/2026,FEE,-25.00\n01/30/2026,{bank.reference('B')},60000.00"
    path = bank.desk.home / "cut.csv"
    path.write_text(whole[:-4], "utf-8")
    assert "cut off" in bank.desk.says(f"import statement {path}", exits=2)
    path.write_text(whole, "utf-8")
    bank.desk(f"import statement {path}")
    assert bank.paid() == "60000.00"


@pytest.mark.parametrize("voided", [False, True])
def test_a_reversal_that_the_whole_day_lacks_takes_nothing_back(bank, voided):
    line = bank.line(bank.reference("B"), reference="A1")
    bank.shows(line, line._replace(direction="out", reversal=True, reference="A2"))
    if voided:
        bank.office.second()
    bank.shows(line, whole=True)
    assert not bank.desk("approval list")["approvals"]
    assert (bank.paid(), bank.states()) == ("60000.00", ["matched", "withdrawn"])


@pytest.mark.parametrize("dismissed", [False, True])
def test_a_repeat_lends_its_text_to_no_other_wire_of_the_day(bank, dismissed):
    first = bank.line(f"ONE {bank.reference('B')}", 30_000, reference="W1")
    bank.shows(first)
    bank.shows(first._replace(text=f"FED {first.text}", reference="W1A"))
    if dismissed:
        bank.desk("payment dismiss BK2 --reason repeat")
    bank.shows(first, bank.line("A STRANGER", 30_000)._replace(reference=""), whole=True)
    assert (bank.paid(), bank.states()) == ("30000.00", ["matched", "duplicate", "unmatched"])
    assert bank.desk("payment list")["entries"][2]["text"].strip() == "A STRANGER"
