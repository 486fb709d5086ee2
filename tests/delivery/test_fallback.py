from decimal import Decimal as D

import pytest

from delivery import BadInput, Month, Refused, Rulebook, quote


def quoted(name, price="20.00", **given):
    symbol, month = name.split()
    rulebook = Rulebook.standard()
    return quote(rulebook, rulebook.contract(symbol, Month.parse(month)), D(price), **given)


def test_california_rolls_a_year_in_2012_rounding_half_up():
    assert quoted("CAN 2012-12", "12.50", rate_percent=D("0.2"))[:3] == ("roll", D("12.53"), Month(2013, 12))


def test_a_rate_of_zero_is_a_rate():
    assert quoted("CFS 2014-12", rate_percent=D(0))[:3] == ("roll", D("20.00"), Month(2015, 12))


def test_from_2013_california_settles_at_the_delivery_years_reserve_price():
    assert quoted("CAN 2013-01")[:3] == ("cash", D("10.71"), None)
    assert str(quoted("C30 2022-12").price) == "19.70"
    assert str(quoted("CB6 2026-12", reserve_price=D(30)).price) == "30.00"


def test_a_quote_says_what_it_assumes():
    assert quoted("CAN 2017-12").assumed == ()
    assert "not confirmed" in quoted("CAN 2015-12").assumed[0]
    assert "CAL, CAM and CAN" in quoted("CB6 2026-12").assumed[0]


def test_the_formula_rounds_every_year():
    assert quoted("CAL 2013-12", cpi_percent=[]).price == D("10.00")
    # 10.505 becomes 10.51, and 11.0355 becomes 11.04. Rounded once it would be 11.03.
    assert quoted("CAN 2015-12", cpi_percent=[D("0.05"), D(0)]).price == D("11.04")


def test_other_contracts_have_no_fallback_until_the_exchange_decides():
    assert quoted("CCO 2026-12", reserve_price=D(9))[:3] == ("none", None, None)
    rolled = quoted("RJ6 2026-01", kind="roll", rate_percent=D(4))
    assert rolled[:3] == ("roll", D("20.80"), Month(2027, 1))
    assert "exchange's decision" in rolled.sentence
    assert quoted("RJ6 2026-01", kind="cash", reserve_price=D("19.5"))[:2] == ("cash", D("19.50"))


def test_positions_do_not_roll_into_another_lot_size():
    with pytest.raises(Refused, match="becomes 25, not 5"):
        quoted("NAK 2018-12", kind="roll", rate_percent=D(2))


@pytest.mark.parametrize(
    ("name", "given", "named"),
    [
        ("CAL 2012-12", {}, "Treasury rate"),
        ("CAL 2012-12", {"rate_percent": D("NaN")}, "cannot be a Treasury rate"),
        ("CAL 2012-12", {"price": "-1", "rate_percent": D(1)}, "cannot be a settlement price"),
        ("CB7 2027-12", {}, "reserve price for 2027"),
        ("CB7 2027-12", {"reserve_price": D("30.105")}, "whole cents"),
        ("CAN 2015-12", {"cpi_percent": [D(1)]}, "needs 2 CPI rates, not 1"),
        ("CAM 2014-12", {"cpi_percent": [D(1)], "reserve_price": D(11)}, "Both"),
        ("RJ6 2026-12", {"kind": "cash"}, "needs a price"),
    ],
)
def test_what_is_missing_or_impossible_is_named(name, given, named):
    with pytest.raises(BadInput, match=named):
        quoted(name, **given)
