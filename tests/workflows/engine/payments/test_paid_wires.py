"""An instructed wire keeps its money, and is paid only by its own debit."""

import re
from decimal import Decimal

import pytest

from tests.workflows import bank_files
from tests.workflows.engine.payments.steps import (
    BOTH,
    expected,
    february,
    february_units,
    january_done,
    move_units,
    needs,
    send,
)
from tests.workflows.engine.payments.test_restored import restore
from tests.workflows.scenes import rows


def test_an_exported_refund_keeps_its_money_when_its_payment_is_corrected(bank):
    reference = bank.reference("B")
    bank.deliver()
    extra = bank.line(reference, 70_000, reference="IN2")
    bank.shows(extra)
    bank.office.reports("payment instruct --party B")
    bank.desk("payment export --output wires.xml")
    bank.office.reports("correct payment BK2 --symbol CB6 --reason tidy")
    february(bank)
    assert bank.desk.obligation("B", month="2026-02")["paid"] == "0.00", needs(bank)


def test_an_exported_refund_is_not_instructed_again_when_its_payment_moves(bank):
    old = january_done(bank)
    february(bank)
    bank.shows(bank.line(bank.reference("B"), reference="IN2"))
    february_units(bank)
    bank.shows(bank.line(old, 70_000, reference="IN3"))
    bank.office.reports("payment instruct --party B")
    bank.desk("payment export --output wires.xml")
    bank.office.reports("correct payment BK4 --month 2026-02 --reason 'it was meant for February'")
    assert "Nothing can be paid" in bank.desk("payment instruct --party B", exits=1)["error"]


def test_a_debit_with_another_wires_id_does_not_pay_this_wire(bank):
    bank.deliver()
    (first,) = send(bank)
    bank.office.reports("payment cancel I1 --reason 'the bank said that it refused it'")
    (second,) = send(bank)
    assert first["end_to_end_id"] != second["end_to_end_id"]
    bank.shows(bank.line(first["end_to_end_id"], direction="out", reference="OUT1"))  # it paid I1 after all
    assert bank.desk("payment list")["instructions"][1]["state"] == "exported", needs(bank)


def test_of_two_wires_in_one_file_a_debit_pays_the_one_whose_own_id_it_has(bank):
    bank.deliver()
    february(bank)
    bank.shows(bank.line(bank.reference("B"), reference="IN2"))
    february_units(bank)
    _, feb = send(bank)
    bank.shows(bank.line(f"{feb['message']} {feb['end_to_end_id']}", direction="out", reference="OUT2"))
    assert [it["state"] for it in bank.desk("payment list")["instructions"]] == ["exported", "paid"]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_batch_and_its_parts_in_either_order(open_bank, order):
    bank = open_bank(("S", "CB6", -2), ("T", "CB6", -1), ("B", "CB6", 3))
    bank.details(T="5500111222")
    bank.office.second()
    bank.deliver(90_000)
    wires = send(bank)
    batch = [bank.line(wires[0]["message"], 90_000, "out", reference="BATCH1")]
    parts = [
        bank.line(it["end_to_end_id"], int(Decimal(it["amount"])), "out", reference=f"P{it['id']}")
        for it in wires
    ]
    for n in order:
        bank.shows(*(batch, parts)[n], write=(bank_files.bai2, bank_files.camt)[n])
    assert bank.paid("S") == "60000.00", needs(bank)


def test_a_refund_to_a_party_that_also_sells_is_not_advised_twice(open_bank):
    bank = open_bank(*BOTH)
    move_units(bank)  # C has delivered, and B has not paid for that
    bank.shows(bank.line(bank.reference("C"), 70_000, reference="IN1"))
    assert bank.expected("C")["out"]["payable"] == "10000.00"
    bank.shows(bank.line(bank.reference("C", "out"), 10_000, "out", reference="OUT1"))  # keyed at the bank
    assert bank.expected("C")["out"]["payable"] == "0.00", expected(bank)


def test_a_debit_with_the_banks_fee_added_pays_its_wire(bank):
    bank.deliver()
    send(bank)
    bank.shows(bank.line(bank.reference("S", "out"), 60_025, "out", reference="OUT1"))
    assert [it[2:4] for it in expected(bank)] == [("in", "25.00")], needs(bank)


def test_two_months_payouts_in_the_other_order_pay_both_wires(bank):
    bank.deliver()
    january = bank.line(bank.reference("S", "out"), direction="out", reference="OUT1")
    send(bank)
    february(bank)
    bank.shows(bank.line(bank.reference("B"), reference="IN2"))
    february_units(bank)
    reference = bank.expected("S")["out"]["reference"]
    send(bank)
    bank.shows(bank.line(reference, direction="out", reference="OUT2"))
    bank.shows(january)
    assert expected(bank) == [], needs(bank)


def test_a_wire_whose_export_a_restore_forgot_is_paid_by_its_debit(bank):
    credit = bank.deliver()
    bank.office.reports("payment instruct")
    backup = bank.desk("backup")["file"]
    bank.desk(f"payment export --output {(path := bank.desk.home / 'wires.xml')}")
    debit = bank.line(re.findall("<EndToEndId>(.*?)<", path.read_text())[0], direction="out", reference="O1")
    restore(bank.desk, backup, "2026-01-30 23:30")
    bank.shows(credit, debit, whole=True)
    assert expected(bank) == [], needs(bank)


def test_the_charge_for_a_wire_is_no_payout_to_a_party_that_is_owed_as_much(bank):
    bank.deliver()
    bank.office.reports("payment instruct")
    bank.desk(f"payment export --output {(path := bank.desk.home / 'wires.xml')}")
    end_to_end = re.findall("<EndToEndId>(.*?)<", path.read_text())[0]
    bank.office.reports("payment adjust S --as interest --amount 25 --reason 'paid late'")
    bank.shows(
        bank.line(f"OBI {end_to_end}", direction="out", reference="OUT1"),
        bank.line(f"SERVICE CHARGE FOR {end_to_end}", 25, "out", reference="OUT2"),
    )
    assert [it[2:4] for it in expected(bank)] == [("out", "25.00")]
    assert bank.desk.needs()["entry"]["cause"] == "fee"


def test_one_typed_file_may_hold_a_receipt_and_its_refund_under_another_contract(open_bank):
    bank = open_bank(("S", "CB6", -2), ("B", "CB6", 2), ("S", "CB5", -1), ("B", "CB5", 1))
    typed = rows(
        "reference,party,symbol,month,direction,amount",
        ("WIRE1", "B", "CB6", "2026-01", "in", 95_000),
        ("WIRE2", "B", "CB5", "2026-01", "out", 5_000),
    )
    bank.desk("import payments --overpaid", typed)
    assert bank.desk("payment account B")["balance"] == "0.00"


@pytest.mark.parametrize("how", ["restored", "cancelled"])
def test_a_small_wires_own_debit_is_no_fee(bank, how):
    credit = bank.deliver(60_080)
    bank.office.reports("payment instruct --party B")
    backup = bank.desk("backup")["file"]
    bank.desk(f"payment export --output {(path := bank.desk.home / 'wires.xml')}")
    debit = bank.line(re.findall("<EndToEndId>(.*?)<", path.read_text())[0], 80, "out", reference="O1")
    if how == "restored":
        restore(bank.desk, backup, "2026-01-30 23:30")
    else:
        bank.office.reports("payment cancel I1 --reason 'too late, as it turns out'")
    bank.shows(credit, debit, whole=True)
    assert bank.balance("B") == 0, expected(bank)


def test_the_charge_for_a_wire_that_a_restore_forgot_is_not_taken_for_the_rest_that_is_owed(bank):
    credit = bank.deliver(60_500)
    backup = bank.desk("backup")["file"]
    bank.office.reports("payment instruct --party B")
    (wire,) = bank.desk("payment export --output wires.xml")["instructions"]
    restore(bank.desk, backup, "2026-01-30 23:30")
    more = bank.line(credit.text, 25, reference="IN2")
    debit = bank.line(wire["end_to_end_id"], 500, "out", reference="O1")
    charge = bank.line(f"CHARGE FOR {wire['end_to_end_id']}", 25, "out", reference="O2")
    bank.shows(credit, more, debit, charge, whole=True)
    assert abs(bank.balance("B")) == 25, expected(bank)


def test_a_set_off_does_not_cancel_a_wire_whose_export_a_restore_forgot(open_bank):
    bank = open_bank(*BOTH)
    bank.details(C="5500111222")
    bank.office.second()
    bank.desk.at("2026-01-30 09:00")
    bank.deliver()
    bank.office.reports("payment instruct --party C")
    backup = bank.desk("backup")["file"]
    bank.desk("payment export --output wires.xml")  # the bank has it, and pays C $60,000
    restore(bank.desk, backup, "2026-01-30 09:45")
    bank.desk("payment adjust C --as set-off --reason net", exits=(1,))
    assert (bank.desk("payment list")["instructions"][0]["state"], bank.paid("C", "CB6")) == (
        "approved",
        "0.00",
    )


def test_a_set_off_of_a_half_paid_sale_cancels_the_unexported_wire_for_that_half(open_bank):
    bank = open_bank(("C", "CB5", -2), ("B", "CB5", 1), ("D", "CB5", 1), ("S", "CB6", -1), ("C", "CB6", 1))
    bank.details(C="5500111222")
    bank.office.second()
    bank.desk.at("2026-01-30 09:00")
    bank.deliver(30_000)
    bank.office.reports("payment instruct --party C")
    bank.office.reports("payment adjust C --as set-off --reason net")
    assert bank.desk("payment list")["instructions"][0]["state"] == "cancelled"
    assert bank.paid("C", "CB6") == "30000.00"
