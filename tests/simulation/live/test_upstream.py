"""The checks on members and firms can fail."""

import pytest

from tests.simulation.auditor import Violation
from tests.simulation.live.simulator import LiveSimulation
from tests.simulation.scenario import FIRM, UPSTREAM, small_book
from workflows.engine.book import Book
from workflows.engine.book.terms import Terms
from workflows.engine.transfers import strays

LONG_FIRM = {UPSTREAM: -2, FIRM: 2}


@pytest.mark.parametrize(
    ("lots", "conditions", "sabotage", "complaint"),
    [
        (LONG_FIRM, {"slips": {"ineligible": 1}}, (Terms, "accepts", lambda *_: True), "ineligible"),
        (LONG_FIRM, {"mishaps": ["stray"]}, (strays, "is_our_business", lambda *_: True), "other business"),
        ({FIRM: -2, UPSTREAM: 2}, {}, (Book, "lots_released", Book.lots_paid_for), "ending"),
        ({UPSTREAM: -2, "B1": 2}, {"willing": False}, (Book, "to_go_back", Book.stock), "goes back upstream"),
    ],
)
def test_a_broken_safeguard_is_caught(premises, monkeypatch, lots, conditions, sabotage, complaint):
    role = "firm" if FIRM in lots else "member"
    scenario = small_book("RJ6", lots, live=True, role=role, independent={UPSTREAM}, **conditions)
    scenario.positions[-1].habit = "prompt" if scenario.willing else "absent"

    def play():
        with LiveSimulation(premises, scenario) as week:
            week.play()

    play()
    monkeypatch.setattr(*sabotage)
    with pytest.raises(Violation, match=complaint):
        play()
