from datetime import UTC, date, datetime

import pytest

from delivery.blocks import Block, Kind
from delivery.statements import Change, Row, not_yet_shown, prevails

EARLY, NOON, LATE = (datetime(2026, 1, 29, hour, tzinfo=UTC) for hour in (9, 12, 15))


def cca(quantity, vintage=2025, serial=None):
    return Block(Kind("CCA", vintage), quantity, serial)


def row(status, *blocks):
    return Row("7001", date(2026, 1, 29), "S", "H", blocks or (cca(5),), status)


@pytest.mark.parametrize(
    "winner, loser",
    [
        pytest.param((row("completed"), EARLY), (row("pending"), LATE), id="an end outranks pending"),
        pytest.param((row("failed"), LATE), (row("completed"), EARLY), id="the later end"),
        pytest.param((row("completed", cca(2)), LATE), (row("completed"), EARLY), id="the later quantity"),
        pytest.param(
            (row("completed", cca(5), cca(1, 2026)), EARLY), (row("completed"), LATE), id="the fuller"
        ),
    ],
)
def test_the_same_version_prevails_whichever_is_imported_first(winner, loser):
    assert (prevails(*winner, *loser), prevails(*loser, *winner)) == (True, False)


@pytest.mark.parametrize("held, unshown", [(90, ["X1", "X2"]), (70, ["X2"]), (60, ["X1"]), (40, [])])
def test_the_difference_between_two_exports_says_which_transfers_fell_between(held, unshown):
    changes = [Change(f"X{n}", [cca(10 + 10 * n)], False, NOON.replace(hour=10), LATE) for n in (1, 2)]
    found = not_yet_shown([(EARLY, [cca(90)]), (NOON, [cca(held)])], changes)
    assert sorted(change.label for change in found) == unshown


def test_serials_say_for_themselves():
    changes = [Change(f"X{first}", [cca(5, serial=first)], True, EARLY, LATE) for first in (1, 11)]
    assert [change.label for change in not_yet_shown([(NOON, [cca(8, serial=1)])], changes)] == ["X11"]
