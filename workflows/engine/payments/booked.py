"""Payments as wires: all that is booked under one reference, direction and delivery month."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from delivery.month import Month
from delivery.wires import plain
from workflows.engine.book import Books
from workflows.store.bank_tables import BankEntry
from workflows.store.queries import AtLeast
from workflows.store.tables import Obligation, Payment

RECENT = timedelta(days=90)  # older payments and entries are no longer compared
_SHORTEST_REFERENCE = 6  # that is looked for inside a text; a shorter one could be there by chance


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
    shown = {
        (each.booked_as, each.direction, "" if each.booked_as == each.label else each.month): each
        for each in entries
    }
    return [
        Booked(
            *key,
            {rows[each.obligation_id].party for each in its},
            its,
            shown.get((*key[:2], str(key[2]))) or shown.get((*key[:2], "")),
        )
        for key, its in groups.items()
    ]


def typed(wires: Iterable[Booked], direction: str) -> list[Booked]:
    return [it for it in wires if it.direction == direction and not it.entry and not it.payments[0].elsewhere]


def bears(entry: BankEntry, reference: str) -> bool:
    """Whether an operator's reference is the bank's, or is in its text."""
    wanted = plain(reference)
    long_enough = len(wanted) >= _SHORTEST_REFERENCE and wanted in plain(entry.text)
    return long_enough or (bool(wanted) and wanted in (plain(entry.bank_reference), entry.label))
