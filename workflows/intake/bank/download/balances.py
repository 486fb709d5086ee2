"""Whether running balances follow from the amounts.

Banks list the oldest or the newest first. Some list the days one way and each day's rows another way, and
some give a balance only once a day, or the day's closing balance in each of its rows.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple


class BalanceChange(NamedTuple):
    """What one row of a download does to the running balance."""

    day: date | None
    change: Decimal
    balance: Decimal | None  # after the change


class Gap(NamedTuple):
    before: Decimal
    change: Decimal
    after: Decimal


def first_gap(rows: Sequence[BalanceChange]) -> Gap | None:
    """None if the balances follow in some order that the dates allow."""
    gaps = min(_gaps(rows), _gaps(rows[::-1]), key=len)
    return gaps[0] if gaps and not _follow_day_by_day(rows) else None


def _gaps(rows: Sequence[BalanceChange]) -> list[Gap]:
    gaps = []
    before = None
    change = Decimal()
    for row in rows:
        change += row.change
        if row.balance is not None:
            if before is not None and before + change != row.balance:
                gaps.append(Gap(before, change, row.balance))
            before, change = row.balance, Decimal()
    return gaps


def _follow_day_by_day(rows: Sequence[BalanceChange]) -> bool:
    by_day = defaultdict(list)
    for row in rows:
        by_day[row.day or date.max].append(row)
    has_closings_only = _has_closings_only(by_day)
    closings: set[Decimal] | None = None  # what the day before may have closed at, once that is known
    for day in sorted(by_day):
        change = sum(row.change for row in by_day[day])
        possible = _balances(by_day[day]) if has_closings_only else _possible_closings(by_day[day])
        if closings is not None:
            carried = {closing + change for closing in closings}
            possible = carried if possible is None else possible & carried
        if possible is not None and not possible:
            return False
        closings = possible
    return True


def _has_closings_only(by_day: Mapping[date, Sequence[BalanceChange]]) -> bool:
    """Whether each day has one balance. Nothing checks the first day's sum, so it may not repeat a row."""
    first_day = by_day[min(by_day)]
    has_one_a_day = all(len(_balances(rows)) == 1 for rows in by_day.values())
    return len(by_day) > 1 and has_one_a_day and len(set(first_day)) == len(first_day)


def _balances(rows: Sequence[BalanceChange]) -> set[Decimal]:
    return {row.balance for row in rows if row.balance is not None}


def _possible_closings(rows: Sequence[BalanceChange]) -> set[Decimal] | None:
    """What one day can have closed at, whatever the order of its rows. None if it gives no balance."""
    balances = Counter(row.balance for row in rows if row.balance is not None)
    if not balances:
        return None
    if balances.total() < len(rows):
        return set(balances) if balances.total() == 1 else set()
    # Each row starts from the balance that another row left. Only the closing balance starts no row.
    unused = balances - Counter(row.balance - row.change for row in rows if row.balance is not None)
    if unused.total() > 1:
        return set()
    return set(unused or balances)
