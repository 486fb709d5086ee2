from decimal import Decimal

import pytest

from delivery.errors import Refused
from delivery.options import Contrary, OptionPosition, exercise

STRIKE = Decimal("20.00")


def series(option, **lots):
    return [OptionPosition(party, option, STRIKE, count) for party, count in lots.items()]


def futures(positions, price, *instructions):
    contrary = [Contrary(party, positions[0].option, STRIKE, *rest) for party, *rest in instructions]
    return {result.party: result.lots for result in exercise(positions, contrary, Decimal(price))}


@pytest.mark.parametrize(
    ("option", "price", "expected"),
    [
        ("call", "20.01", {"H": 3, "W": -3}),
        ("call", "20.00", {}),
        ("call", "19.99", {}),
        ("put", "19.99", {"H": -3, "W": 3}),
        ("put", "20.00", {}),
        ("put", "20.01", {}),
    ],
)
def test_only_options_in_the_money_are_exercised_automatically(option, price, expected):
    assert futures(series(option, H=3, W=-3), price) == expected


def test_writers_share_what_is_not_abandoned():
    positions = series("call", H=10, W=-5, X=-3, Y=-2)
    assert futures(positions, "21", ("H", "abandon", 3)) == {"H": 7, "W": -4, "X": -2, "Y": -1}


def test_instructions_add_up_to_at_most_the_holders_lots():
    positions = series("put", H=3, J=4, W=-7)
    assert futures(positions, "25", ("H", "exercise", 2), ("H", "exercise", 2)) == {"H": -3, "W": 3}


def test_an_instruction_that_agrees_or_is_not_a_holders_changes_nothing():
    instructions = ("H", "exercise", 1), ("W", "abandon", 3), ("Z", "abandon", 3)
    assert futures(series("call", H=3, W=-3), "21", *instructions) == {"H": 3, "W": -3}


def test_a_result_tells_its_story():
    instruction = Contrary("H", "call", Decimal(20), "abandon", 1)
    assert exercise(series("call", H=3, W=-3), [instruction], Decimal("21.50"))[0].sentence == (
        "H exercised 2 of its 3 $20.00 calls (in the money at $21.50; 1 abandoned on instruction): "
        "long 2 at $20.00."
    )


def test_a_series_that_does_not_net_to_zero_is_named():
    with pytest.raises(Refused, match=r"the 20\.00 puts net to -1 lots"):
        exercise(series("call", H=3, W=-3) + series("put", H=1, W=-2), [], Decimal(21))
