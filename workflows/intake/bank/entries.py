"""What every format of bank statement comes to."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput
from delivery.wires import Direction

MOST_BYTES = 50_000_000
MOST_ENTRIES = 100_000
MOST_DIGITS = 18  # of an amount


class Faulty(Exception):
    """Why a file cannot be believed. The message finishes a sentence that begins with its name."""


class TooManyEntries(Exception):
    """The file has more than `MOST_ENTRIES`."""


class EntryCounter:
    """Stops a reader at the first entry over the limit, so that the rest of a huge file costs nothing."""

    def __init__(self) -> None:
        self._count = 0

    def add_one(self) -> None:
        self._count += 1
        if self._count > MOST_ENTRIES:
            raise TooManyEntries


class FileEntry(NamedTuple):
    direction: Direction
    amount: Decimal
    currency: str
    day: date | None  # a notice may give none
    booked: bool = True
    reference: str = ""  # the bank's own
    text: str = ""
    reversal: bool = False

    @property
    def signed(self) -> Decimal:
        return self.amount if self.direction == "in" else -self.amount


@dataclass
class Report:
    """One account's statement or intraday message, however many pages or sections it has in the file.

    It has `whole_days` only if the file proves them: its period spans those days, it has every page,
    and its entries explain the change in its balance.
    """

    account: str  # empty if the file does not say
    entries: list[FileEntry] = field(default_factory=list)
    whole_days: tuple[date, date] | None = None  # the first and last of which it lists every entry
    purpose: Literal["update", "test", "replace"] = "update"  # to replace with nothing deletes a day
    day: date | None = None  # the one that it replaces
    made: str = ""  # when the bank made it, as YYYY-MM-DDTHH:MM:SS; empty if the file does not say
    format: str = "download"
    runs_on: bool = False  # a download, whose rows after `whole_days` belong to a day that is not over
    file: str = ""  # the digest of the file that it is in, which may be one of several in a zip
    advice_if_not_ours: str = ""  # for a download: the layout by which a desk says that the rows are its own


def repeats(earlier: set[FileEntry], opened_at: Decimal, entries: list[FileEntry], opens_at: Decimal) -> bool:
    """Whether a statement is an earlier one sent again, and not its next part.

    Balances alone cannot tell: when a day's entries cancel out, a second copy opens where the first closed.
    """
    return opens_at == opened_at and not earlier.isdisjoint(entries)


def time_made(moment: datetime) -> str:
    """The form of `Report.made`: New York time if the file gives a zone, and otherwise as written."""
    if moment.tzinfo:
        moment = moment.astimezone(NEW_YORK).replace(tzinfo=None)
    return moment.isoformat(timespec="seconds")


def short_time_made(text: str) -> str:
    """`Report.made` from YYMMDDHHMM and perhaps a zone. No money depends on it, so a bad one is left out."""
    if not re.fullmatch("[0-9]{10}([-+][0-9]{4})?", text):
        return ""
    try:
        return time_made(datetime.fromisoformat(f"20{text[:6]}T{text[6:]}"))
    except ValueError:
        return ""


def check_balances(what: str, opening: Decimal, entries: list[FileEntry], closing: Decimal) -> None:
    if opening + (net := sum((entry.signed for entry in entries if entry.booked), Decimal())) != closing:
        raise Faulty(
            f"disagrees with its own balances: {what} opens at {opening:,} and its entries come to {net:+,}, "
            f"which makes {opening + net:,}, but it closes at {closing:,}"
        )


def check_total(what: str, stated: Decimal | int | None, found: Decimal | int) -> None:
    if stated is not None and stated != found:
        raise Faulty(f"disagrees with its own totals: {what} is given as {stated:,}, and is {found:,}")


def short_day(text: str) -> date:
    """YYMMDD."""
    try:
        if len(text) == 6 and text.isdecimal():
            return date(2000 + int(text[:2]), int(text[2:4]), int(text[4:]))
    except ValueError:
        pass
    raise Faulty(f"has {text[:20]!r} where a date should be")


class NotABankFile(BadInput):
    """A table that has no column of dates, as every bank's download has."""


class NoEntries(NotABankFile):
    """A file with no row that has a date and an amount, such as a covering note."""
