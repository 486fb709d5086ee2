"""The residual risk: a worker stalls between its last check and the socket, and is overtaken."""

import pytest

from tests.simulation.auditor import Violation
from tests.simulation.scenario import small_book
from tests.simulation.simulator import DELIVERY, NOTICE, Simulation


def stall_before_sending(week):
    def stall(point):
        if point == "before send":
            week.on_point = lambda point: None
            week.wait(600)
            week.run()

    week.wait_until(NOTICE)
    week.run()
    week.operators.tender(week.scenario.positions[0])
    week.operators.confirm()
    week.wait_until(DELIVERY)
    week.auditor.check, check = lambda: None, week.auditor.check  # it would object to the second send itself
    week.on_point = stall
    week.run()
    week.pay(week.scenario.positions[1])
    week.run()
    week.auditor.check = check
    return [(move.sender, move.status) for move in week.auditor.moves()]


@pytest.mark.parametrize(("symbol", "fate"), [("RJ6", "refused"), ("CB6", "withdrawn")])
def test_serials_or_an_approval_step_stop_the_second_send(premises, symbol, fate):
    with Simulation(premises, small_book(symbol)) as week:
        assert stall_before_sending(week) == [("S1", "recorded"), ("S1", fate), ("HOUSE", "recorded")]


def test_with_neither_the_units_move_twice_and_the_desk_stops_for_an_operator(premises):
    scenario = small_book("CB6", settings={"mts": {"clearing_skips_approval": True}})
    with Simulation(premises, scenario) as week:
        assert stall_before_sending(week) == [("S1", "recorded"), ("S1", "recorded")]
        assert premises.rows("SELECT state FROM movement") == [("set_aside",)]
        with pytest.raises(Violation, match="double delivery"):
            week.auditor.check()
