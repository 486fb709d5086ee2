"""What every format of bank statement comes to."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from delivery.wires import Direction

MOST_BYTES = 50_000_000
MOST_ENTRIES = 100_000
MOST_DIGITS = 18  # of an amount


class Faulty(Exception):
    """Why a file cannot be believed. The message finishes a sentence that begins with its name."""


class Entry(NamedTuple):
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
    """One account's part of a file."""

    account: str  # empty if the file does not say
    entries: list[Entry] = field(default_factory=list)
    whole_days: tuple[date, date] | None = None  # the first and last of which it lists every entry
    purpose: Literal["update", "test", "replace"] = "update"  # to replace with nothing deletes a day
    day: date | None = None  # the one that it replaces
    made: str = ""  # when, in a form that sorts


def check_balances(what: str, opening: Decimal, entries: list[Entry], closing: Decimal) -> None:
    if opening + (net := sum((each.signed for each in entries if each.booked), Decimal())) != closing:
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
