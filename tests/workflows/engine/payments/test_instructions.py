import os
from decimal import Decimal
from pathlib import Path

import pytest
from xmlschema import XMLSchema

from tests.workflows.bank_files import ACCOUNT
from tests.workflows.engine.payments.conftest import Bank
from tests.workflows.scenes import pay


def exported(bank, options=""):
    return Path(bank.desk(f"payment export --output {bank.desk.home}/wires.xml {options}")["file"]).read_text(
        "utf-8"
    )


def test_a_payout_is_instructed_once_and_is_paid_when_the_statement_shows_it(bank):
    desk = bank.desk
    assert "Nothing can be paid" in desk("payment instruct", exits=1)["error"]
    came = bank.deliver()
    assert "Once it is approved:" in desk.says("payment instruct")
    assert "need approval first" in desk("payment export --output w.xml", exits=1)["advice"]
    bank.office.second()
    first = exported(bank)
    assert first.count(">60000.00<") == 3 and "7700987654" in first
    assert desk("payment list")["instructions"][0]["id"] in desk.says("payment expected").split()
    desk.at("2026-01-30 11:00")("payment instruct", exits=1)
    assert (exported(bank), bank.paid("S")) == (first, "0.00")
    bank.shows(
        came, bank.line(bank.reference("S", "out"), direction="out"), bank.line("FEE", 25, "out"), whole=True
    )
    assert (bank.paid("S"), desk("payment list")["instructions"][0]["state"]) == ("60000.00", "paid")
    assert bank.journal() == {"Bank": -25, "Suspense": 25}
    assert desk("audit verify")["ok"]


@pytest.mark.parametrize("command", ["payment expected", "payment export"])
def test_a_slip_in_a_file_s_name_replaces_nothing_of_another_kind(bank, command):
    desk = bank.desk
    bank.deliver()
    bank.office.reports("payment instruct")
    bank.office.second()
    desk("backup copy.db")
    desk.save("date,counter party,direction,amount\n", "statement.csv")
    os.mkfifo(desk.home / "pipe")
    (desk.home / "copy.csv").symlink_to("copy.db")
    (desk.home / "delivery.db-journal").touch()
    for words in (
        "report --output copy.csv",
        f"{command} --output copy.db",
        f"{command} -o delivery.db-journal",
    ):
        assert "a database's" in desk.says(words, exits=2)
    for name in "delivery.toml", "statement.csv":
        assert "is no file of" in desk.says(f"{command} --output {name}", exits=2)
    assert "a pipe" in desk.says(f"{command} --output pipe", exits=2)
    assert desk("payment list")["instructions"][0]["state"] == "approved"

    (link := desk.home / "link").symlink_to("out")
    for _ in range(2):
        desk(f"{command} --output link")
    assert link.is_symlink() and b"60000.00" in (desk.home / "out").read_bytes()


@pytest.mark.parametrize("version", ["09", "03"])
def test_the_export_is_valid_against_the_schema(shared, bank, version):
    bank.deliver()
    bank.office.reports("payment instruct")
    schema = XMLSchema(shared / "data" / "bank" / "xsd" / f"pain.001.001.{version}.xsd")
    assert list(schema.iter_errors(exported(bank, f"--version {version}"))) == []


def test_a_payees_name_is_respelt_in_letters_that_banks_take(bank):
    bank.deliver()
    header = "party,name,town,country,routing,bank_account"
    bank.desk("import parties", f"{header}\nS,Société & Łódź Straße,Ærø,DK,021000021,7700987654")
    bank.office.second()
    bank.office.reports("payment instruct")
    assert "<Nm>Societe + Lodz Strasse</Nm>" in (text := exported(bank)) and "<TwnNm>AEro<" in text


def test_cancelling_what_the_bank_may_have_takes_two(bank):
    bank.deliver()
    bank.office.reports("payment instruct")
    first = exported(bank)
    bank.desk("payment cancel I1 --reason refused")
    bank.desk("payment instruct", exits=1)
    bank.office.second()
    bank.office.reports("payment instruct")
    assert exported(bank) != first
    pay(bank.desk, "S", 60_000, "out", symbol="CB6")
    assert [it["state"] for it in bank.desk("payment list")["instructions"]] == ["cancelled", "paid"]


def test_changed_bank_details_are_seen_beside_the_old_and_stop_the_wire(bank):
    desk = bank.desk
    bank.deliver()
    bank.office.reports("payment instruct")
    bank.details(S="6600555444")
    assert "need approval" in desk("payment export --output w.xml", exits=1)["error"]
    desk("report --output board.html")
    shown = (
        desk.says("status")
        + desk.says("log --last 500 --evidence")
        + (desk.home / "board.html").read_text("utf-8")
    )
    assert "****5444" in shown and "6600555444" not in shown and "7700987654" not in shown
    assert "7700987654 -> 6600555444" in desk.says("approval confirm --all --yes", by="checker")
    assert "have changed" in desk.needs()["instruction"]["text"]


def test_a_routing_number_is_checked_and_an_invoice_says_how_to_pay(bank):
    wrong = "party,name,town,country,routing,bank_account\nS,S LLC,Albany,US,021000022,1"
    assert "not a routing number" in bank.desk.says("import parties", wrong, exits=2)
    page = Path(bank.desk("paperwork --party B")["papers"][0]["file"]).read_text("utf-8")
    assert all(text in page for text in (bank.reference("B"), "021000021", "4400123456"))


def test_a_debit_that_may_be_the_payout_holds_it_and_a_fee_does_not(bank):
    came = bank.deliver()
    fee = bank.line(bank.reference("S", "out"), 25, "out")
    bank.shows(came, bank.line("WIRE OUT", direction="out"), fee)
    assert "BK2" in bank.desk("payment instruct", exits=1)["error"]
    bank.desk("payment dismiss BK2 --reason rent")
    assert "$60,000.00" in bank.desk("payment instruct")["summary"]


@pytest.mark.parametrize("overpaid", [25, 35])
def test_a_small_debit_that_may_be_a_refund_holds_the_refund(bank, overpaid):
    came = bank.deliver(60_000 + overpaid)
    bank.shows(came, bank.line("WIRE TO B LLC", 25, "out"))
    refusal = bank.desk("payment instruct --party B", exits=1)
    assert "BK2, on the bank's statement, may be the bank's fee or a small payment" in refusal["error"]
    bank.office.reports("payment match BK2 --party B")
    assert abs(bank.balance("B")) == overpaid - 25


def test_an_earlier_payout_that_is_typed_again_is_not_the_exported_wire(bank):
    bank.deliver()
    pay(bank.desk, "S", 30_000, "out", "WRONG", "CB6")
    bank.office.reports("payment instruct")
    exported(bank)
    bank.office.reports("correct payment WRONG --void --reason number")
    pay(bank.desk, "S", 30_000, "out", "RIGHT", "CB6")
    assert "Nothing can be paid" in bank.desk("payment instruct", exits=1)["error"]


def test_a_typed_payout_that_awaits_its_second_operator_is_not_instructed(bank):
    bank.deliver()
    settings = bank.desk.home / "delivery.toml"
    settings.write_text("confirm_payments = true\n" + settings.read_text("utf-8"), "utf-8")
    pay(bank.desk, "S", 60_000, "out", reference="HAND1", symbol="CB6")
    assert "A typed payment to S needs approval" in bank.desk.says("payment instruct", exits=1)


def test_one_partys_wire_can_be_instructed_alone_for_a_later_day(open_bank):
    bank = open_bank(("S", "CB6", -1), ("T", "CB6", -1), ("B", "CB6", 2))
    bank.details(T="5500111333")
    bank.office.second()
    bank.deliver()
    for day, why in ("2026-01-29", "has passed"), ("2026-01-31", "closed"), ("2026-02-16", "closed"):
        assert why in bank.desk(f"payment instruct --date {day}", exits=2)["error"]
    bank.desk("payment instruct --party T --date 2026-02-03")
    assert "already waits" in bank.desk("payment instruct", exits=1)["error"]
    bank.office.reports("payment instruct --party S")
    wires = bank.desk(f"payment export --output {bank.desk.home}/w.xml")["instructions"]
    assert [(it["party"], it["date"]) for it in wires] == [("T", "2026-02-03"), ("S", "2026-01-30")]


def test_a_wire_is_for_the_next_fedwire_day_and_keeps_its_date_and_ids_when_exported_again(bank):
    bank.deliver()
    bank.desk.at("2026-01-31 10:00")
    bank.office.reports("payment instruct")
    assert "<Dt>2026-02-02</Dt>" in (first := exported(bank))
    assert bank.desk.at("2026-02-02 10:00")("payment export --output w.xml")["warnings"] == []
    assert "2026-02-02, has passed" in bank.desk.at("2026-02-03 10:00").says("payment export --output w.xml")
    assert exported(bank) == first


def test_an_export_that_cannot_be_written_marks_nothing(bank):
    bank.deliver()
    bank.office.reports("payment instruct")
    (bank.desk.home / "w.xml").symlink_to(bank.desk.home / "unmounted" / "w.xml")
    bank.desk.says("payment export --output w.xml", exits=2)
    assert bank.desk("payment list")["instructions"][0]["state"] == "approved"
    assert not bank.desk("payment export --output good.xml")["again"]


def test_of_two_equal_wires_the_statement_pays_the_one_whose_id_it_quotes(open_bank):
    bank = open_bank(("S", "CB6", -4), ("B", "CB6", 2), ("C", "CB6", 2))
    for buyer in "BC":
        bank.deliver(buyer=buyer)
        bank.office.reports("payment instruct")
    first, second = (it["end_to_end_id"] for it in bank.desk("payment export --output w.xml")["instructions"])
    bank.shows(bank.line(f"E2E {second}", direction="out"))
    assert first != second
    assert [it["state"] for it in bank.desk("payment list")["instructions"]] == ["exported", "paid"]


def test_a_file_that_the_bank_debits_as_one_sum_pays_each_of_its_wires(open_bank):
    bank = open_bank(("S", "CB6", -1), ("T", "CB6", -2), ("B", "CB6", 3))
    bank.details(T="5500111333")
    bank.office.second()
    bank.deliver(90_000)
    bank.office.reports("payment instruct")
    message = bank.desk("payment export --output w.xml")["message"]
    bank.shows(bank.line(f"BULK {message}", 90_000, "out"))
    assert (bank.paid("S"), bank.paid("T"), bank.desk.needs()) == ("30000.00", "60000.00", {})


def test_a_small_wire_and_the_banks_equal_charge_for_it_count_once(bank):
    bank.deliver(60_025)
    bank.office.reports("payment instruct --party B")
    (wire,) = bank.desk("payment export --output w.xml")["instructions"]
    bank.shows(*(bank.line(f"{it} {wire['end_to_end_id']}", 25, "out") for it in ("OBI", "CHARGE FOR")))
    assert (bank.balance("B"), bank.desk.needs()["entry"]["cause"]) == (0, "fee")


def test_an_instructed_wire_stays_with_its_contract_when_another_becomes_payable(open_bank):
    bank = open_bank(("S", "CB5", -2), ("B", "CB5", 2), ("S", "CB6", -2), ("C", "CB6", 2))
    bank.deliver(buyer="C")
    bank.office.reports("payment instruct")
    exported(bank)
    bank.shows(bank.line(bank.reference("B")), bank.line(bank.reference("S", "out"), direction="out"))
    assert (bank.paid("S", "CB5"), bank.paid("S", "CB6")) == ("0.00", "60000.00")


def test_an_exported_wire_stands_when_a_later_seller_delivers(office):
    bank = Bank(
        office.open(("S", "CB6", -4), ("T", "CB6", -4), ("B", "CB6", 4), ("C", "CB6", 4), own="ST").tender()
    )
    bank.details(HOUSE=ACCOUNT, S="7700987654", T="5500111333")
    office.second()
    office.move("S", "HOUSE", 4000)
    office.export()
    bank.shows(bank.line(bank.reference("B"), 120_000))
    office.reports("payment instruct")
    wired = Decimal(bank.desk("payment export --output w.xml")["instructions"][0]["amount"])
    office.move("T", "HOUSE", 4000)
    office.export()
    office.desk.at("2026-01-30 09:30")("run")
    assert "instruction" not in bank.desk.needs()
    assert wired + Decimal(bank.expected("T")["out"]["payable"]) == 120_000
