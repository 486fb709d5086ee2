"""Business days, a contract month's dates, and its delivery timetable in New York time.

A business day is a weekday that is not one of the NYSE's regular holidays. The NYSE's special
closures, Columbus Day and Veterans Day are business days.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from delivery.assumptions import Assumption
from delivery.month import Month

NEW_YORK = ZoneInfo("America/New_York")
YEARS = range(2009, 2051)

_DAY = timedelta(days=1)
_MONDAY, _THURSDAY, _FRIDAY, _SATURDAY, _SUNDAY = 0, 3, 4, 5, 6


class Dates(NamedTuple):
    option_expiry: date
    last_trading_day: date
    notice_day: date
    first_delivery_day: date
    last_delivery_day: date


@dataclass(frozen=True)
class Timetable:
    options_expire: datetime
    instructions_close: datetime
    positions_final: datetime
    tenders_due: datetime
    collection_opens: datetime
    collection_closes: datetime
    payments_due: datetime
    delivery_opens: datetime
    delivery_closes: datetime
    cut_off: datetime


class Deadline(NamedTuple):
    """A timetable setting. With no `day` it falls on the options' expiry day."""

    day: int | None  # business days after the last trading day
    time: time


class Calendar(NamedTuple):
    """The exchange's business days, with the days that a desk has added or removed."""

    holidays: frozenset[date] = frozenset()
    business_days: frozenset[date] = frozenset()

    def is_business_day(self, day: date) -> bool:
        if day in self.business_days:
            return True
        if day.weekday() >= _SATURDAY or day in self.holidays or day in regular_holidays(day.year):
            return False
        return day.year < 2022 or day != _last_weekday(day.year)  # ICE Futures U.S. submission 23-88

    def shift(self, day: date, business_days: int) -> date:
        """The day so many business days later, or earlier if negative."""
        step = _DAY if business_days > 0 else -_DAY
        for _ in range(abs(business_days)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def dates(self, month: Month) -> Dates:
        last_trading_day = self.shift(date(*month.plus(1), 1), -4)
        option_expiry = self.shift(date(*month, 14), 1)
        return Dates(option_expiry, *(self.shift(last_trading_day, days) for days in range(4)))

    def timetable(self, dates: Dates, deadlines: Mapping[str, Deadline]) -> Timetable:
        def instant(deadline: Deadline) -> datetime:
            day = dates.option_expiry
            if deadline.day is not None:
                day = self.shift(dates.last_trading_day, deadline.day)
            return datetime.combine(day, deadline.time, NEW_YORK)

        return Timetable(**{name: instant(deadline) for name, deadline in deadlines.items()})

    def first_delivery_after(self, day: date) -> Month:
        """The first month whose last delivery day is later than `day`."""
        month = Month.of(day)
        return month if self.dates(month).last_delivery_day > day else month.plus(1)

    def assumptions(self, month: Month) -> list[str]:
        """What this month's dates rest on."""
        year, trading_ends = month.year, self.dates(month).last_trading_day
        doubtful = {_memorial_day(year), _thanksgiving(year)} - self.business_days - self.holidays
        if any(day.month == month.month and day > trading_ends for day in doubtful):
            return [Assumption.HOLIDAYS.value]
        if month.month == 12 and year <= 2022:
            return [Assumption.YEAR_END.value]
        return []


@cache
def regular_holidays(year: int) -> frozenset[date]:
    """The NYSE's regular holidays, on the days it observes them."""
    days = {
        _observed(date(year, 1, 1)),
        _next(_MONDAY, date(year, 1, 15)),  # Martin Luther King Jr. Day
        _next(_MONDAY, date(year, 2, 15)),  # Washington's Birthday
        _easter(year) - 2 * _DAY,
        _memorial_day(year),
        _observed(date(year, 7, 4)),
        _next(_MONDAY, date(year, 9, 1)),  # Labor Day
        _thanksgiving(year),
        _observed(date(year, 12, 25)),
    }
    if year >= 2022:
        days.add(_observed(date(year, 6, 19)))
    # A Saturday New Year's Day is not observed in the old year.
    return frozenset(day for day in days if day.year == year)


def _memorial_day(year: int) -> date:
    return _next(_MONDAY, date(year, 5, 25))


def _thanksgiving(year: int) -> date:
    return _next(_THURSDAY, date(year, 11, 22))


def _last_weekday(year: int) -> date:
    day = date(year, 12, 31)
    return day - max(0, day.weekday() - _FRIDAY) * _DAY


def _next(weekday: int, earliest: date) -> date:
    return earliest + (weekday - earliest.weekday()) % 7 * _DAY


def _observed(day: date) -> date:
    return day + {_SATURDAY: -1, _SUNDAY: 1}.get(day.weekday(), 0) * _DAY


def _easter(year: int) -> date:
    """The Sunday after the church's full moon. These constants hold from 1900 to 2199."""
    golden = year % 19
    days = (19 * golden + 24) % 30
    if days == 29 or (days == 28 and golden > 10):
        days -= 1
    return _next(_SUNDAY, date(year, 3, 22) + days * _DAY)
