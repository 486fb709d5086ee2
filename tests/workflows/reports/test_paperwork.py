import html
import re
from pathlib import Path

import pytest

from tests.workflows.papers import papers
from tests.workflows.scenes import (
    CUT_OFF,
    FIRST_DAY,
    LAST_DAY,
    NOTICE_DAY,
    confirmed_rggi,
    finish,
    give_rggi,
    open_expiry,
    pay,
    rows,
)


def test_a_finished_delivery_is_confirmed_with_serials_and_references(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    notice, invoice = papers(desk, "BIRCH")
    assert "take delivery of 2 lots of 1,000: 2,000 units at $20.00, worth $40,000.00" in notice
    assert "Pay us by Fri 2026-01-30 10:00 EST" in notice and "only after you have paid" in notice
    assert "Invoice" in invoice and "Due from you, by Fri 2026-01-30 10:00 EST $40,000.00" in invoice
    finish(desk)
    for party, other, title, transfer in [
        ("ALDER", "BIRCH", "Account sale", "X1"),
        ("BIRCH", "ALDER", "Invoice", "X2"),
    ]:
        _, account, confirmation = each = papers(desk, party)
        assert title in account and "-$40,000.00 Nothing is due $0.00" in account
        assert (
            "Delivery confirmation" in confirmation and "RGGI 2026 1000001 to 1002000 2,000" in confirmation
        )
        assert desk(f"transfer show {transfer}")["registry_reference"] in confirmation
        assert all("Sandbox" in paper and other not in paper for paper in each)


def test_a_transfer_that_the_registry_has_not_recorded_is_not_confirmed(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    desk("mock set coats recording_seconds=600")
    desk.at(FIRST_DAY)("run")
    assert desk("transfer show X1")["state"] == "pending"
    (notice,) = papers(desk, "ALDER")
    assert "1000001" not in notice and "assumed" not in notice


def test_a_party_gets_one_statement_across_its_contracts_under_the_issuers_name(office):
    desk = office.open(("S", "CB6", -2), ("B", "CB6", 2), ("S", "CB5", -1), ("B", "CB5", 1)).desk
    assert "no issuer" in desk("paperwork")["notes"][0]
    desk.configure('manual = true\nname = "Northern Clearing"')
    (file,) = {each["file"] for each in desk("paperwork --party B --symbol CB5")["papers"]}
    text = " ".join(re.sub(r"<[^>]*>", " ", Path(file).read_text(encoding="utf-8")).split())
    assert "From Northern Clearing To B" in text and "Total for the month Due from you $90,000.00" in text
    assert len(list(Path(file).parent.glob("*.html"))) == 2


def test_a_short_delivery_is_confirmed_in_part_and_the_rest_is_refunded(desk):
    open_expiry(desk, {"ALDER": -2, "ELM": -1, "BIRCH": 3})
    give_rggi(desk, ALDER=2)
    desk.at(NOTICE_DAY)("tender propose --all", exits=(0, 1))
    desk("tender confirm --all --yes", by="checker")
    pay(desk.at(LAST_DAY), "BIRCH", "60000.00")
    desk("run")
    desk.at(CUT_OFF)("run")
    _, invoice, confirmation = each = papers(desk, "BIRCH")
    assert "Less: not delivered -1,000 $20.00 -$20,000.00" in invoice and "Due to you $20,000.00" in invoice
    assert (
        "Partial delivery confirmation" in confirmation
        and "delivered 2,000 of 3,000 units to you" in confirmation
    )
    assert "the units delivered are worth $40,000.00" in confirmation
    assert "failed for 1,000 of the 3,000 units" in confirmation and "seller's side" in confirmation
    assert "ELM" not in "".join(each)


def test_units_that_go_back_to_the_seller_do_not_stand_as_delivered(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    desk.at(FIRST_DAY)("run")
    desk("mock set coats recording_seconds=600")
    desk.at(CUT_OFF)("run")
    *_, confirmation = papers(desk, "ALDER")
    assert "has not recorded their return yet" in confirmation and "Returned to you" not in confirmation
    desk.at("2026-02-02 17:00")("run")
    _, account, confirmation = papers(desk, "ALDER")
    assert "Statement of no delivery" in confirmation and "Returned to you: 2,000" in confirmation
    assert "Nothing is due" in account


@pytest.mark.parametrize(
    ("month", "day", "outcome"),
    [("2012-12", "2012-12-26", "rolls to 2013-12 at $20.20"), ("2013-12", "2013-12-26", "cash at $10.71")],
)
def test_a_fallback_cancels_the_invoice_and_confirms_nothing(desk, month, day, outcome):
    open_expiry(
        desk.at(f"{day} 12:00"), {"ALDER": -2, "BIRCH": 2}, "CAL", "mts", month=month, at=f"{day} 19:00"
    )
    desk("import prices", rows("symbol,month,treasury_rate_percent", ("CAL", month, "1")))
    pay(desk, "BIRCH", "500.00", symbol="CAL", month=month)
    desk("mock outage mts --on")
    desk("run")
    desk(f"fallback confirm CAL {month} --reason down --yes")
    desk("run")
    notice, invoice, confirmation = each = papers(desk, "BIRCH")
    assert all(outcome in paper for paper in each)
    assert "Pay us by" not in notice and "cut-off" not in notice.lower()
    assert "-2,000 $20.00 -$40,000.00" in invoice and "Due to you $500.00" in invoice
    assert "Statement of no delivery" in confirmation


def test_file_names_are_safe_and_distinct_whatever_parties_are_called(desk):
    names = ["../x", "x", "x?", "<b>", "=1+1", "[red]", "株式会社", "Société"]
    open_expiry(desk, {"NUL": -len(names)} | dict.fromkeys(names, 1))
    written = desk("paperwork --output out")["papers"]
    files = list((desk.home / "out").glob("*.html"))
    assert len({file.name.lower() for file in files}) == len(names) + 1
    assert any("Société" in file.name for file in files)
    assert all(re.fullmatch(r"2026-01-[\w-]+\.html", file.name) for file in files)
    for each in written:
        assert f"<b>{html.escape(each['party'])}</b>" in (desk.home / each["file"]).read_text(
            encoding="utf-8"
        )


def test_a_file_name_keeps_what_the_system_can_spell(desk, monkeypatch):
    open_expiry(desk, {"Möller": -1, "B": 1})
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "ascii")
    assert "-M-ller-" in desk("paperwork --party Möller")["papers"][0]["file"]


def test_a_filter_that_matches_nothing_is_refused(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    assert "No obligation matches" in desk("paperwork --party ALDRE", exits=2)["error"]
    assert not (desk.home / "paperwork").exists()


def test_an_invoice_with_no_account_to_pay_into_gets_a_warning(office):
    desk = office.open().desk
    assert "papers for B ask for money, and give no bank account" in desk("paperwork")["notes"][-1]
    assert "bank account" not in desk.says("paperwork --party S")
    invoice = papers(desk, "B")[1]
    assert "How to pay us" not in invoice and "quote the reference" in invoice
    desk("import parties", "party,name,town,country,routing,bank_account\nHOUSE,Us,Troy,US,021000021,4400123")
    office.second()
    assert desk("paperwork")["notes"] == []
    assert "How to pay us" in papers(desk, "B")[1]


def offer(desk, party, vintage, quantity, exits=1):
    line = party, "CB6", "2026-01", "CCA", vintage, quantity
    return desk("tender submit", rows("party,symbol,month,program,vintage,quantity", line), exits=exits)


def test_a_refused_tender_is_on_that_clients_papers_with_the_reason(office):
    desk = office.open(("S", "CB6", -2), ("T", "CB6", -1), ("B", "CB6", 3)).desk
    office.holdings(("S", 2025, 2000), ("S", 2027, 2000))
    offer(desk, "S", 2027, 1500)
    offer(desk, "S", 2025, 2000, exits=0)
    desk("tender reject T2 --reason 'T has a lien on them'", by="checker")
    _, refused = papers(desk.at(LAST_DAY), "S")
    assert "As of 2026-01-28" in refused and "tender T1 was refused on 2026-01-28" in refused
    assert "this is vintage 2027" in refused and "not a whole number of lots" in refused
    assert "tender T2 was rejected" in refused and "lien" not in refused
    assert len(papers(desk, "T")) == 1


def test_a_refusal_names_no_other_client_and_reaches_a_client_with_no_position(office):
    desk, parties = office.desk, ("ALDER", "BIRCH", "BIRCHY")
    desk(
        "import accounts",
        rows("party,account,registry", ("HOUSE", "H", "mts"), *((p, "OM", "mts") for p in parties)),
    )
    desk("import positions", "party,symbol,month,lots\nALDER,CB6,2026-01,-1\nBIRCHY,CB6,2026-01,1")
    desk("import prices", "symbol,month,settlement_price\nCB6,2026-01,30")
    office.holdings(("OM", 2025, 1000))
    desk("import owners", "party,program,vintage,quantity\nBIRCH,CCA,2025,1000")
    desk.at(NOTICE_DAY)("run")
    assert "BIRCH" in str(offer(desk, "ALDER", 2025, 1000)) and "BIRCHY" in str(
        offer(desk, "BIRCH", 2025, 1000)
    )
    offer(desk, "ALDRE", 2025, 1000)
    _, refused = papers(desk, "ALDER")
    assert "do not show all of these units as yours" in refused and "BIRCH" not in refused
    (refused,) = papers(desk, "BIRCH")
    assert "no open position" in refused and "BIRCHY" not in refused
    assert {paper["party"] for paper in desk("paperwork")["papers"]} == set(parties)
