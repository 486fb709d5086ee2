"""Advice is tested by following it: each command that is named must work in the state that it is given in."""

import re
import shutil

import pytest

from tests.workflows import scenes
from tests.workflows.scenes import CUT_OFF, FIRST_DAY, LAST_DAY, confirmed_rggi, give_rggi, open_expiry, rows
from tests.workflows.terminal import ROOT, Terminal

BOOK = "party,symbol,month,lots\nS,CB6,2026-01,-{0}\nB,CB6,2026-01,{0}"
WORDS = {"REASON": "because", "R": "because", "PRICE": "31", "P": "31", "NUMBER": "7001", "TIME": "now"}
WORDS |= {"SYMBOL": "CB6", "MONTH": "2026-01", "REGISTRY": "mts", "REFERENCE": "W1", "PARTY": "S"}


def follow(office, command, place):
    """On a copy of the desk, so that each piece of advice meets the same state."""
    home = shutil.copytree(office.desk.home, place)
    desk = Terminal(home)
    desk.now = office.desk.now
    words = [WORDS.get(word, word) for word in command.rstrip(".").removeprefix("delivery ").split()]
    if "extend" in words:
        words[words.index("now")] = "2026-02-09T16:00-05:00"
    if "FILE" in words:
        words[words.index("FILE")] = str(desk.save(file_for(office, desk, words)))
    words += ["--yes"] * ("confirm" in words)
    desk.says(" ".join(words), by="checker" if "confirm" in words else "maker")
    desk("approval confirm --all --yes", by="third")
    assert desk("audit verify")["ok"]


def file_for(office, desk, words):
    if words[1] == "payments":
        status = desk("status")
        owed = any(need["kind"] in ("payout", "refund") for need in status["needs"])
        due = [
            (row["party"], way, row[key])
            for row in status["expiries"][0]["obligations"]
            for way, key in (("in", "due_from_party"), ("out", "due_to_party"))
            if way == "in" or owed
        ]
        lines = [(f"F{at}", *each, "CB6", "2026-01") for at, each in enumerate(due) if each[2] != "0.00"]
        return rows("reference,party,direction,amount,symbol,month", *lines)
    return {
        "transactions": office.file(),
        "positions": BOOK.format(3 if words[0] == "correct" else 2),
        "prices": "symbol,month,settlement_price\nCB6,2026-01,30",
        "accounts": "party,registry,account\nHOUSE,mts,HOUSE\nS,mts,S\nB,mts,B",
        "holdings": "account,program,vintage,quantity\nS,CCA,2025,9000",
        "submit": "party,symbol,month,program,vintage,quantity\nS,CB6,2026-01,CCA,2025,2000",
    }[words[1]]


def nothing_to_open_with(office):
    office.desk("import positions", BOOK.format(2))


def untendered(office):
    office.open()


def unconfirmed(office):
    office.open().desk("tender propose --all")


def a_sheet_is_keyed(office):
    office.open().tender().desk("transfer keyed X1")


def a_sheet_is_rejected(office):
    office.open().tender().key("Rejected")
    office.export()


def a_draft_waits(office):
    office.open().tender().key()
    office.imports()


def a_report_is_not_in_the_export(office):
    office.open().tender().reports("transfer record X1 --reference 7001")
    office.export()


def another_vintage_came(office):
    office.open().tender().move("S", "HOUSE", 2000, vintage=2024)
    office.export()


def units_came_before_their_tender(office):
    office.open(own="S").move("S", "HOUSE", 2000)
    office.export()


def units_left_for_a_stranger(office):
    office.open().move("HOUSE", "Z", 5)
    office.move("HOUSE", "Z", 7, status="Pending")
    office.export()


def units_came_before_trading_ended(office):
    office.open(own="S").tender().move("S", "HOUSE", 2000)["date"] = "2026-01-26"
    office.export()


def a_transfer_is_pending_at_the_cut_off(office):
    office.open(own="S").tender().move("S", "HOUSE", 2000, status="Pending")
    office.desk.at(CUT_OFF)
    office.export()


def units_came_after_the_cut_off(office):
    office.open(own="S").tender().desk.at("2026-02-03 10:00")
    office.move("S", "HOUSE", 2000)
    office.export()


def delivery_is_late(office):
    office.open().tender().collect().desk.at("2026-02-02 09:00")


def the_cut_off_waits(office):
    office.open().tender().collect().desk.at(CUT_OFF)("run")


def a_refund_is_due(office):
    the_cut_off_waits(office)
    office.export()


def a_price_was_lowered_after_closing(office):
    office.open().tender().collect().finish()
    office.reports("correct price CB6 2026-01 --price 29 --reason restated")


def the_rulebook_was_edited(office):
    office.open().desk.save('[contracts.new]\nsymbols = ["CB6"]\nlot_size = 100', "rulebook.toml")


STATES = [
    *(nothing_to_open_with, untendered, unconfirmed, a_sheet_is_keyed, a_sheet_is_rejected, a_draft_waits),
    *(a_report_is_not_in_the_export, another_vintage_came, units_came_before_their_tender, delivery_is_late),
    *(units_left_for_a_stranger, the_cut_off_waits, a_refund_is_due, a_price_was_lowered_after_closing),
    *(units_came_before_trading_ended, a_transfer_is_pending_at_the_cut_off, units_came_after_the_cut_off),
    the_rulebook_was_edited,
]


def commands_in(text):
    word = r"--[a-z-]+|cut_off|[A-Z][A-Z0-9]*\b|[0-9][\w-]*"
    return re.findall(rf"delivery (?:[a-z]+ ?){{1,2}}(?:(?:{word}) ?)*", text)


def commands_of(need):
    return [step["command"] for step in need["steps"]] or [need["command"], *commands_in(need["text"])]


@pytest.fixture
def database_url():
    """A copy of the folder is a copy of the desk only on SQLite."""


@pytest.mark.parametrize("state", STATES, ids=lambda state: state.__name__)
def test_every_command_in_status_works(office, state, tmp_path_factory):
    state(office)
    needs = office.desk("status")["needs"]
    assert needs
    for command in {each for need in needs for each in commands_of(need)}:
        follow(office, command, tmp_path_factory.mktemp("copy") / "desk")


def paid(office):
    office.open(("S", "CB6", -2), ("B", "CB6", 1), ("C", "CB6", 1)).tender().key()
    office.export()
    scenes.pay(office.desk.at(LAST_DAY), "B", "30000", reference="W1", symbol="CB6")
    office.desk("run")


@pytest.mark.parametrize(
    "command, file",
    [
        ("import positions", BOOK.format(3)),
        ("correct positions --reason because", BOOK.format(1)),
        ("import payments", "reference,party,symbol,month,direction,amount\nW1,B,CB6,2026-01,in,5"),
        ("import payments", "reference,party,symbol,month,direction,amount\nW2,B,CB6,2026-01,out,60000"),
        ("import payments", "reference,party,symbol,month,direction,amount\nW1,C,CB6,2026-01,in,30000"),
        ("transfer record X1 --reference 7009", None),
        ("transfer retry X2", None),
        ("transfer sheet X1", None),
        ("tender withdraw T1", None),
        ("approval confirm A1 --yes", None),
    ],
)
def test_every_command_in_an_error_works(office, command, file, tmp_path_factory):
    paid(office)
    advised = commands_in(office.desk.says(command, file, exits=(1, 2)))
    assert advised
    for each in advised:
        follow(office, each, tmp_path_factory.mktemp("copy") / "desk")


def test_every_correction_in_the_runbook_works(office, tmp_path_factory):
    paid(office)
    office.reports("payment adjust B --as fee --amount -25 --reason 'to be voided'")
    advised = set(
        re.findall(r"`(delivery correct [^`]*)`", (ROOT / "docs" / "runbook.md").read_text("utf-8"))
    )
    assert len(advised) > 5
    # A REC's vintage is tried in test_market.py, and closing out in test_outlook.py.
    for each in (each for each in advised if "--vintage" not in each and "closed-out" not in each):
        command = each.replace("OLD NEW", "B BIRCH").replace("NUMBER", "7009").replace("PARTY", "C")
        command = command.replace("--symbol SYMBOL", "--party C --symbol CB6")  # the only contract here
        follow(office, command, tmp_path_factory.mktemp("copy") / "desk")


def test_units_that_wait_for_an_outage_say_so_and_the_outage_is_told_once(desk):
    confirmed_rggi(desk, ALDER=-3, BIRCH=3)
    desk("mock outage coats --on")
    desk.at(FIRST_DAY)("run", exits=3)
    needs = desk.needs()
    assert needs["registry"]["text"] == "COATS cannot transfer: The registry is not operational."
    assert "1 transfer (X1) must wait, because COATS cannot transfer." in needs["transfer_planned"]["text"]


def test_a_run_and_the_queue_use_words_and_no_codes(desk):
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2}, at="2026-01-27 17:00")
    assert "1 obligation now awaiting tender." in desk.at("2026-01-27 19:00")("run")["changes"]
    give_rggi(desk, ALDER=2)
    desk("tender propose --all")
    assert desk("approval list")["tenders"][0]["summary"] == "ALDER tenders 2,000 units for RJ6 2026-01."


def test_a_sheet_that_was_not_keyed_is_said_to_be_so(office):
    office.open().tender().reports("transfer record X1 --not-keyed")
    assert "from S to HOUSE: nobody keyed its sheet." in office.desk.needs()["refused"]["text"]
