"""Months and days as people write them. Every command imports this, so it imports next to nothing."""

import re
from collections.abc import Iterable
from datetime import date, time

from delivery.errors import BadInput
from delivery.month import Month

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
MONTH_CODES = "fghjkmnquvxz"
_OFFSET = r"[+-]\d\d?(?::?\d\d)?"
_ZONE_NAME = (
    r"(?:[ecmph]|ak)[sd]?t|bst|ces?t|(?:america|us)/[a-z_/]+"
    r"|(?:eastern|central|mountain|pacific)(?: standard| daylight)?(?: time)?"
)
_ZONE = rf"z|(?:utc|gmt)(?:{_OFFSET})?|{_ZONE_NAME}|{_OFFSET}(?: (?:utc|gmt|{_ZONE_NAME}))?"
_TIME = rf"(?:(?:t|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:{_ZONE}|\((?:{_ZONE})\))?)?"
_SLASHED = r"(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)" + _TIME
_MONTHS = (
    r"(?P<year>\d{4})[-/. ](?P<month>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?:\.0+)?",
    r"(?P<month>\d\d?)[-/. ](?P<year>\d{4})",
    r"(?P<month>[a-z]+)\.?[-/, ]{0,2}['\u2019]?(?P<year>\d{4}|\d\d)",
    r"(?P<year>\d{4})[-/ ]?(?P<month>[a-z]{3,})",
)
_DAYS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
    r"(?P<day>\d\d?)[-/ ]?(?P<month>[a-z]{3,})\.?[-/, ]{0,2}(?P<year>\d{4}|\d\d)",
    r"(?P<month>[a-z]{3,})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
)


class Unreadable(ValueError):
    """Text that is not a value of its kind. The message finishes a sentence that begins with the text."""


class TwoMonths(Unreadable):
    """A date in a month column, which something else about its row may settle."""

    def __init__(self, months: set[Month], days: list[date]) -> None:
        choices = " or ".join(map(str, sorted(months)))
        super().__init__(f"is a date that could stand for {choices}: write the month itself, as text")
        self.days = days


def quoted(text: str) -> str:
    """A user's text, short and printable enough for a message."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def parse_month(text: str) -> Month:
    """A month given on the command line."""
    try:
        return read_month(text)
    except Unreadable as error:
        advice = "Write a month as 2026-12, Dec-26, DEC 2026, 202612, Z26 or 12/2026."
        raise BadInput(f"{quoted(text)} {error}.", advice) from None


def read_month(text: str) -> Month:
    text = _plain(text)
    for spelling in _MONTHS:
        if (match := re.fullmatch(spelling, text, re.ASCII)) and (day := _date(**match.groupdict())):
            return Month.of(day)
    days = _readings(text)
    if not days:
        raise Unreadable("is not a month with its year, such as 2026-12")
    months = {Month.of(day) for day in days}
    # A spreadsheet takes a typed Dec-26 for 26 December of the year it is typed in.
    if not text.isdecimal():
        months |= {Month(2000 + day.day, day.month) for day in days if _could_be_a_year(day)}
    if len(months) > 1:
        raise TwoMonths(months, days)
    return months.pop()


def read_generation_month(text: str) -> Month:
    """The registries are American, and write a month as its first day."""
    try:
        return read_month(text)
    except TwoMonths as doubt:
        if doubt.days[0].day == 1:
            return Month.of(doubt.days[0])
        raise


def time_of(text: str) -> time | None:
    """Of day, if a date has one."""
    if not (found := re.search(r"(\d\d?):(\d\d)(?::[\d.]+)? ?([ap]m)?", text.lower())):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3] == "pm") if found[3] else int(found[1])
    return time(hour, int(found[2])) if hour < 24 and int(found[2]) < 60 else None


def read_day(text: str, month_first: bool | None = None) -> date:
    """`month_first` settles 03/04/2026, which is otherwise refused."""
    days = _readings(_plain(text))
    if not days:
        raise Unreadable("is not a date, such as 2026-01-28")
    if days[0] != days[-1] and month_first is None:
        raise Unreadable(f"could be {days[0]} or {days[-1]}: write it in that form")
    return days[0] if month_first else days[-1]


def orders_shown(texts: Iterable[str]) -> set[bool]:
    """The values of `month_first` that some of these dates leave no doubt about."""
    matches = (re.fullmatch(_SLASHED, _plain(text), re.ASCII) for text in texts)
    pairs = ((int(match[1]), int(match[2])) for match in matches if match)
    return {first <= 12 for first, second in pairs if (first <= 12) != (second <= 12)}


def may_be_year_first(text: str) -> bool:
    """Whether a date is like 26-03-27, which could begin with its day or with its year."""
    return bool(re.fullmatch(r"\d\d-\d\d-\d\d" + _TIME, _plain(text), re.ASCII))


def _plain(text: str) -> str:
    return re.sub("[\u2010-\u2015\u2212]", "-", " ".join(text.lower().split()))


def _could_be_a_year(day: date) -> bool:
    return day.day > 1 and -3 <= 2000 + day.day - day.year <= 10


def _readings(text: str) -> list[date]:
    """Every day that the text could be, the month-first reading first."""
    if match := re.fullmatch(_SLASHED, text, re.ASCII):
        first, second, year = match.groups()
        return [day for day in (_date(year, first, second), _date(year, second, first)) if day]
    matches = (re.fullmatch(spelling + _TIME, text, re.ASCII) for spelling in _DAYS)
    return [day for match in matches if match and (day := _date(**match.groupdict()))]


def _date(year: str, month: str, day: str = "1") -> date | None:
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), _month_number(month), int(day))
    except ValueError:
        return None
    return found if 1970 <= found.year <= 2199 else None


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    if len(text) == 1:
        return MONTH_CODES.find(text) + 1
    return next((n for n, name in enumerate(MONTH_NAMES, 1) if len(text) > 2 and name.startswith(text)), 0)
