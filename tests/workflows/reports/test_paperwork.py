import html
import re
from pathlib import Path

import pytest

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


def papers(desk, party):
    """The notice, the account and the confirmation, as they read."""
    (written,) = desk(f"paperwork --party {party}")["papers"]
    articles = re.findall(r"<article.*?</article>", Path(written["file"]).read_text(encoding="utf-8"), re.S)
    return [" ".join(html.unescape(re.sub(r"<[^>]*>", " ", article)).split()) for article in articles]


def test_a_finished_delivery_is_confirmed_with_serials_and_references(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    notice, invoice = papers(desk, "BIRCH")
    assert "take delivery of 2 lots of 1,000: 2,000 units at $20.00, worth $40,000.00" in notice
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
    assert "From Northern Clearing To B" in text and "For the month Due from you $90,000.00" in text
    assert len(list(Path(file).parent.iterdir())) == 2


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
    assert "Partial delivery confirmation" in confirmation and "2,000 of 3,000 are recorded" in confirmation
    assert "1,000 of 3,000 failed" in confirmation and "seller's side" in confirmation
    assert "ELM" not in "".join(each)


def test_units_that_go_back_to_the_seller_do_not_stand_as_delivered(desk):
    confirmed_rggi(desk, ALDER=-2, BIRCH=2)
    desk.at(FIRST_DAY)("run")
    desk("mock set coats recording_seconds=600")
    desk.at(CUT_OFF)("run")
    *_, confirmation = papers(desk, "ALDER")
    assert "Their return is not recorded yet" in confirmation and "Returned to you" not in confirmation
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
    _, invoice, confirmation = each = papers(desk, "BIRCH")
    assert all(outcome in paper for paper in each)
    assert "-2,000 $20.00 -$40,000.00" in invoice and "Due to you $500.00" in invoice
    assert "Statement of no delivery" in confirmation


def test_file_names_are_safe_and_distinct_whatever_parties_are_called(desk):
    names = ["../x", "x", "x?", "<b>", "=1+1", "[red]", "株式会社", "Société"]
    open_expiry(desk, {"NUL": -len(names)} | dict.fromkeys(names, 1))
    written = desk("paperwork --output out")["papers"]
    files = list((desk.home / "out").iterdir())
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
