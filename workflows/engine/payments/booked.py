"""Payments as wires: all that is booked under one reference, direction and delivery month."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from delivery.month import Month
from delivery.wires import plain, quotes
from workflows.engine.book import Books
from workflows.store.bank_tables import BankEntry, BankStatement
from workflows.store.ledger import Ledger
from workflows.store.queries import AtLeast
from workflows.store.tables import Obligation, Payment

RECENT = timedelta(days=90)  # older payments and entries are no longer compared
FEE_CENTS = 100_00  # the most that a bank is taken to charge for a wire, whose reference its charge may quote
_SHORTEST_REFERENCE = 6  # that is looked for inside a text; a shorter one could be there by chance


Key = tuple[str, str, Month]  # reference, direction and month


class Booked(NamedTuple):
    reference: str
    direction: str
    month: Month
    parties: set[str]
    payments: list[Payment]
    entry: BankEntry | None  # none for one that was typed, and that no statement has shown

    @property
    def cents(self) -> int:
        return sum(payment.cents for payment in self.payments)


def recent_wires(books: Books) -> list[Booked]:
    ledger, groups = books.ledger, defaultdict(list)
    payments = ledger.all(Payment, at=AtLeast(ledger.now - RECENT))
    rows = {row.id: row for row in ledger.all(Obligation, id=(each.obligation_id for each in payments))}
    for payment in payments:
        month = books[rows[payment.obligation_id].expiry_id].expiry.month
        groups[payment.reference, payment.direction, month].append(payment)
    entries = ledger.all(BankEntry, state="matched", booked_as={key[0] for key in groups})
    shown = entries_of(groups, entries)
    return [
        Booked(*key, {rows[each.obligation_id].party for each in its}, its, shown.get(key))
        for key, its in groups.items()
    ]


def entries_of(keys: Collection[Key], entries: Iterable[BankEntry]) -> dict[Key, BankEntry]:
    """A typed reference can serve in several months, and its payment can be moved to another."""
    by_reference, found = defaultdict(list), {}
    for entry in entries:
        by_reference[entry.booked_as, entry.direction].append(entry)
    for key in keys:
        alike = by_reference[key[:2]]
        moved = (
            it for it in alike if it.booked_as == it.label or (*key[:2], Month.parse(it.month)) not in keys
        )
        if fitting := [it for it in alike if it.month == str(key[2])] or list(moved):
            found[key] = fitting[0]
    return found


def whole_days(ledger: Ledger) -> set[tuple[str, str]]:
    statements = ledger.cells(BankStatement, "whole_days", imported_at=AtLeast(ledger.now - RECENT))
    return {(first, last) for (spans,) in statements for first, last in spans}


def weekday_of(day: date) -> date:
    """No wire moves at a weekend."""
    return day - timedelta(days=max(day.weekday() - 4, 0))


def covers(spans: Iterable[tuple[str, str]], day: date) -> bool:
    return any(first <= str(day) <= last for first, last in spans)


def typed(wires: Iterable[Booked], direction: str) -> list[Booked]:
    return [it for it in wires if it.direction == direction and not it.entry and not it.payments[0].elsewhere]


def singles_out(desk: str, reference: str, entry: BankEntry) -> bool:
    """Our own reference does not, since every wire of that party's bears it."""
    return bears(entry, reference) and not quotes(desk, reference)


def bears(entry: BankEntry, reference: str) -> bool:
    """Whether an operator's reference is the bank's, or is in its text."""
    wanted = plain(reference)
    long_enough = len(wanted) >= _SHORTEST_REFERENCE and wanted in plain(entry.text)
    return long_enough or (bool(wanted) and wanted in (plain(entry.bank_reference), entry.label))
