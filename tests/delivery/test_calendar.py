from datetime import UTC, date, datetime

import holidays
import pytest

from delivery import BadInput, Month, Rulebook
from delivery.calendar import NEW_YORK, YEARS, Calendar, regular_holidays

SPECIAL_CLOSURES = {date(2012, 10, 29), date(2012, 10, 30), date(2018, 12, 5), date(2025, 1, 9)}


def contract(month, symbol="RJ6"):
    return Rulebook.standard().contract(symbol, Month.parse(month))


def test_regular_holidays_agree_with_the_holidays_package_in_every_year():
    for year in YEARS:
        theirs = {day for day in holidays.financial_holidays("NYSE", years=year) if day.weekday() < 5}
        assert regular_holidays(year) == theirs - SPECIAL_CLOSURES, year


@pytest.mark.parametrize(
    ("month", "days"),
    [  # option expiry, last trading, notice, first delivery, last delivery
        ("2019-09", [16, 25, 26, 27, 30]),
        ("2021-05", [17, 25, 26, 27, 28]),  # ends on Memorial Day
        ("2021-12", [15, 28, 29, 30, 31]),  # Saturday's New Year's Day is not observed
        ("2022-12", [15, 23, 27, 28, 29]),  # the last weekday is the 30th
        ("2024-01", [16, 26, 29, 30, 31]),  # the 15th is a holiday
        ("2024-03", [15, 25, 26, 27, 28]),  # ends on Good Friday
        ("2025-12", [15, 24, 26, 29, 30]),
        ("2026-11", [16, 24, 25, 27, 30]),  # Thanksgiving
        ("2026-12", [15, 24, 28, 29, 30]),
        ("2027-03", [15, 25, 29, 30, 31]),  # Good Friday
    ],
)
def test_a_months_dates_step_over_holidays(month, days):
    assert list(contract(month).dates) == [date(*Month.parse(month), day) for day in days]


def test_special_closures_and_bank_holidays_are_business_days():
    assert all(map(Calendar().is_business_day, [*SPECIAL_CLOSURES, date(2026, 10, 12), date(2026, 11, 11)]))


def test_the_timetable_runs_into_the_new_year():
    timetable = {name: f"{at:%m-%d %H:%M}" for name, at in vars(contract("2026-12").timetable).items()}
    assert timetable == {
        "options_expire": "12-15 16:00",
        "instructions_close": "12-15 17:30",
        "positions_final": "12-24 18:00",
        "tenders_due": "12-28 16:00",
        "collection_opens": "12-29 09:00",
        "collection_closes": "12-29 16:00",
        "payments_due": "12-30 10:00",
        "delivery_opens": "12-30 09:00",
        "delivery_closes": "12-30 16:00",
        "cut_off": "01-04 16:00",
    }


def test_deadlines_keep_new_york_time_when_the_clocks_change():
    timetable = contract("2026-10").timetable
    assert timetable.cut_off.tzinfo is NEW_YORK
    assert timetable.delivery_closes == datetime(2026, 10, 30, 20, tzinfo=UTC)
    assert timetable.cut_off == datetime(2026, 11, 2, 21, tzinfo=UTC)


def test_dates_that_rest_on_an_assumption_say_so():
    def says(month, words):
        return any(words in sentence for sentence in contract(month).assumptions)

    assert says("2026-11", "Thanksgiving")
    assert not says("2018-11", "Thanksgiving")  # it fell before the last trading day
    assert says("2021-12", "uncertain by a day")
    assert not says("2023-12", "uncertain by a day")


@pytest.mark.parametrize("month", ["2008-12", "2051-01"])
def test_a_year_outside_the_calendar_is_refused(month):
    with pytest.raises(BadInput, match="2009 to 2050"):
        contract(month)
