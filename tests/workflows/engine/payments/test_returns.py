"""Wires that the bank takes back, replaces or shows twice."""

import pytest

from tests.workflows import bank_files
from tests.workflows.engine.payments.steps import BOTH, expected, move_units, needs, send


def test_a_return_less_a_fee_unpays_the_invoice_of_a_party_that_also_sells(open_bank):
    bank = open_bank(*BOTH)
    reference = bank.reference("C")
    bank.shows(
        bank.line(reference, reference="IN1"),
        bank.line(f"RETURN {reference}", 59_975, "out", reference="R1", reversal=True),
    )
    bank.office.reports("payment match BK2 --party C")  # as `status` advises
    move_units(bank)
    assert bank.office.delivered("C", "CB6") == 0, expected(bank)  # C has paid $25, and B nothing


def test_a_returned_wire_is_not_counted_again_from_another_intraday_file(bank):
    reference = bank.reference("B")
    bank.shows(bank.line("WIRE FROM B", reference="AAA111"))
    bank.office.reports("payment match BK1 --party B")
    bank.shows(bank.line("RETURN OF AAA111", direction="out", reference="RRR222", reversal=True))
    bank.office.second()
    assert bank.states() == ["returned", "returned"]
    bank.shows(
        bank.line(reference, reference="CAMT9"), write=bank_files.camt
    )  # the same wire, with its full text
    move_units(bank)
    assert bank.office.delivered("B") == 0, bank.states()


def test_a_return_less_a_fee_that_cites_the_banks_reference_holds_units(bank):
    bank.shows(bank.line(bank.reference("B"), reference="FW20260130A"))
    bank.shows(bank.line("RETURN OF FW20260130A LESS CHARGES", 59_975, "out", reference="R1", reversal=True))
    move_units(bank)
    assert bank.office.delivered("B") == 0, needs(bank)


def test_a_returned_wire_stays_void_when_the_statement_renumbers_its_return(bank):
    ref = bank.reference("B")
    a = bank.line(ref, reference="IN1")
    bank.shows(a, bank.line("RETURN " + ref, direction="out", reference="R1", reversal=True))
    bank.office.second()
    bank.desk.at("2026-02-02 09:00")
    bank.shows(
        a._replace(reference="X1"),
        bank.line("WIRE OUT", direction="out", reference="X2")._replace(day=a.day),
        whole=True,
        write=bank_files.mt,
    )
    move_units(bank)
    assert bank.office.delivered("B") == 0, (bank.states(), needs(bank))


def test_a_replaced_line_does_not_lend_its_reference(bank):
    bank.shows(bank.line(bank.reference("B"), reference="IN1"), made="1000")
    bank.shows(bank.line("MARGIN FROM OTHER CO", reference="ZZ2"), status=3, made="1100")
    move_units(bank)
    assert bank.office.delivered("B") == 0, bank.desk("payment list")["entries"]


def test_the_approver_of_a_refund_is_told_that_a_redated_wire_may_be_counted_twice(bank):
    ref = bank.reference("B")
    bank.shows(bank.line(ref, reference="IN1"))
    bank.desk.at("2026-02-02 09:00")
    bank.shows(bank.line(ref, reference="ZZ9"), write=bank_files.camt, whole=True)
    assert "counted twice" in bank.desk("payment instruct --party B")["summary"]


@pytest.mark.parametrize("together", [False, True])
def test_a_payout_and_its_return_end_the_wire_in_one_file_or_two(bank, together):
    paid_in = bank.deliver()
    (wire,) = send(bank)
    bank.desk.configure("manual = true\nsecond_operator = false")
    out = bank.line(wire["end_to_end_id"], direction="out", reference="OUT1")
    back = bank.line("RETURN " + wire["end_to_end_id"], reference="R1", reversal=True)
    if not together:
        bank.shows(out)
    bank.shows(paid_in, out, back, whole=True)
    assert bank.desk("payment list")["instructions"][0]["state"] == "paid", needs(bank)


def test_a_match_of_an_entry_that_was_returned_lapses(open_bank):
    bank = open_bank(("S", "CB6", -4), ("B", "CB6", 2), ("D", "CB6", 2))
    move_units(bank)
    bank.shows(bank.line("WIRE", 120_000, reference="IN1111"))
    bank.office.reports("payment match BK1 --party B --amount 60000")
    bank.shows(bank.line("RETURN IN1111", 120_000, "out", reference="R1", reversal=True))
    bank.desk("payment match BK1 --party D")
    bank.desk("approval confirm --all --yes", by="checker", exits=(0, 1))
    bank.desk.at("2026-02-02 16:30")
    bank.office.imports()
    bank.desk("run")
    assert bank.desk("approval list")["approvals"] == [], needs(bank)


def test_a_payout_that_comes_back_less_a_fee_has_one_way_to_be_booked(bank):
    bank.deliver()
    (wire,) = send(bank)
    bank.shows(bank.line(wire["end_to_end_id"], direction="out", reference="OUT1"))
    bank.shows(bank.line(f"RETURNED LESS FEE {wire['end_to_end_id']}", 59_975, reference="R1"))
    assert {it["command"] for it in bank.desk("status")["needs"]} == {"delivery payment match BK3 --party S"}
    bank.follow(bank.desk.needs()["break"])
    assert "$59,975.00" in bank.desk("payment instruct")["summary"]


def test_a_request_to_dismiss_a_return_lapses_once_the_bank_shows_what_it_takes_back(bank):
    reference = bank.reference("B")
    second = bank.line(reference, 30_000, reference="IN2")
    back = bank.line("RETURN OF FW20260130A", 30_000, "out", reference="R1", reversal=True)
    bank.shows(second, back)
    dismissal = bank.desk("payment dismiss BK2 --reason 'not this one'")
    assert len(bank.desk("approval list")["approvals"]) == 1, dismissal
    bank.shows(second, back, bank.line(reference, 30_000, reference="FW20260130A"), whole=True)
    bank.office.second()
    assert bank.paid("B") == "30000.00"


def test_a_request_to_dismiss_a_return_lapses_when_another_wire_that_it_may_take_back_is_booked(bank):
    reference = bank.reference("B")
    first = bank.line(reference, 30_000, reference="IN1")
    back = bank.line("RETURN", 30_000, "out", reference="R1", reversal=True)
    bank.shows(first, back)
    bank.desk("payment dismiss BK2 --reason 'not this one'")
    assert len(bank.desk("approval list")["approvals"]) == 1
    bank.shows(first, back, bank.line(reference, 30_000, reference="IN2"), whole=True)
    assert bank.desk("approval list")["approvals"] == []
