import csv
import os
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest
from xmlschema import XMLSchema

from tests.workflows.scenes import pay


def exported(bank, options=""):
    return Path(bank.desk(f"payment export --output {bank.desk.home}/wires.xml {options}")["file"]).read_text(
        "utf-8"
    )


def test_a_payout_is_instructed_once_and_is_paid_when_the_statement_shows_it(bank):
    desk = bank.desk
    assert "Nothing can be paid" in desk("payment instruct", exits=1)["error"]
    came = bank.deliver()
    assert "Once it is confirmed:" in desk.says("payment instruct")
    assert "second operator" in desk("payment export --output w.xml", exits=1)["advice"]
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
    desk("report --journal --output journal.csv")
    balances = Counter()
    for row in csv.DictReader((desk.home / "journal.csv").read_text("utf-8-sig").splitlines()):
        balances[row["account"]] += Decimal(row["debit"] or 0) - Decimal(row["credit"] or 0)
    assert {account: it for account, it in balances.items() if it} == {"Bank": -25, "Suspense": 25}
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
    assert "await a second operator" in desk("payment export --output w.xml", exits=1)["error"]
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
    assert "A typed payment to S awaits" in bank.desk.says("payment instruct", exits=1)
