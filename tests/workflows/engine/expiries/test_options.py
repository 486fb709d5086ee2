"""Options expire on 15 January at 16:00, with RJ4 at $20.00; instructions close at 17:30."""

import pytest

from tests.workflows.scenes import OPENED, rows

INSTRUCTIONS = "party,symbol,month,option,strike,action,lots"


@pytest.fixture
def desk(desk):
    positions = """
        party,symbol,month,lots,option,strike
        ALDER,RJ4,2026-01,10,call,18.00
        BIRCH,RJ4,2026-01,-7,call,18.00
        CEDAR,RJ4,2026-01,-3,call,18.00
        DAMSON,RJ4,2026-01,2,put,20.00
        CEDAR,RJ4,2026-01,-2,put,20.00
    """
    desk.at("2026-01-15 12:00")("import positions", positions)
    desk("import prices", "symbol,month,option_settlement_price\nRJ4,2026-01,20.00")
    return desk


def futures(desk, at="2026-01-15 17:31"):
    desk.at(at)("run")
    return {row["party"]: row["lots"] for row in desk("positions")}


def test_in_the_money_is_exercised_once_instructions_close_and_at_the_money_is_not(desk):
    assert futures(desk, "2026-01-15 17:30") == {}
    assert futures(desk) == {"ALDER": 10, "BIRCH": -7, "CEDAR": -3}
    assert desk("positions")[0]["price"] == "18.00"


def test_contrary_instructions_are_followed_and_writers_assigned_pro_rata(desk):
    abandon, exercise = (
        ("ALDER", "RJ4", "2026-01", "call", "18.00", "abandon", 6),
        ("DAMSON", "RJ4", "2026-01", "put", "20.00", "exercise", 2),
    )
    desk.at("2026-01-15 17:30")("import instructions", rows(INSTRUCTIONS, abandon, exercise))
    assert futures(desk) == {"ALDER": 4, "BIRCH": -3, "CEDAR": 1, "DAMSON": -2}


def test_a_late_or_excessive_instruction_is_refused(desk):
    too_many = rows(INSTRUCTIONS, ("ALDER", "RJ4", "2026-01", "call", "18.00", "abandon", 11))
    assert "holds 10" in desk.says("import instructions", too_many, exits=2)
    assert "instructions closed" in desk.at("2026-01-15 17:31").says("import instructions", too_many, exits=1)


def test_a_corrected_price_exercises_them_afresh(desk):
    desk("import prices", "symbol,month,option_settlement_price\nRJ4,2026-01,2.00")
    assert futures(desk) == {"DAMSON": -2, "CEDAR": 2}
    desk("import prices", "symbol,month,option_settlement_price\nRJ4,2026-01,20.00")
    assert futures(desk) == {"ALDER": 10, "BIRCH": -7, "CEDAR": -3}


def test_options_that_all_lapse_leave_nothing_waiting(desk):
    desk(
        "import positions",
        "party,symbol,month,lots,option,strike\nA,RJ4,2026-01,1,call,30\nB,RJ4,2026-01,-1,call,30",
    )
    assert futures(desk) == {}
    assert desk("status")["expiries"] == desk("status")["needs"] == []


def test_the_futures_flow_into_that_months_delivery(desk):
    futures(desk)
    desk(
        "import accounts",
        rows("party,registry,account", *((p, "coats", p) for p in ("HOUSE", "ALDER", "BIRCH", "CEDAR"))),
    )
    desk("import prices", "symbol,month,settlement_price\nRJ4,2026-01,21.00")
    desk.at(OPENED)("run")
    assert (desk.obligation("ALDER")["side"], desk.obligation("ALDER")["amount"]) == ("buyer", "210000.00")
