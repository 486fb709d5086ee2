"""A wire may be both typed and on a statement, in either order. It must count once.

The two are one wire if the entry bears the typed reference, or if they have one party and amount and the
party could not owe both. Where it could, or where only the amounts differ, the desk asks.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from delivery import wires
from delivery.money import dollars
from delivery.month import Month
from workflows.engine.book import Books
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.booking import Booked, recent_wires
from workflows.engine.payments.references import bears, singles_out
from workflows.engine.payments.statements import has_statements
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Payment
from workflows.store.queries import Not
from workflows.store.tables import Obligation
from workflows.words import when

_NEAR = timedelta(days=10)  # how long before or after the bank's date a wire may be typed


class Key(NamedTuple):
    """One party's typed wire, which may have a row for each contract."""

    reference: str
    direction: str
    party: str
    month: Month

    @classmethod
    def of(cls, payment: Payment) -> "Key":
        return cls(payment.reference, payment.direction, payment.party, payment.month)


def row_key(payment: Payment) -> tuple[Key, str]:
    """What a row of a payments file is known by. The same row is never counted twice."""
    return Key.of(payment), payment.symbol


def owners(payments: Iterable[Payment]) -> dict[str, set[str]]:
    """The parties that each reference is booked to."""
    parties = defaultdict(set)
    for payment in payments:
        parties[payment.reference].add(payment.party)
    return parties


def lateness(books: Books, payment: Payment) -> str:
    """Until a statement shows it, a typed payment is as late as its typing."""
    row = books.ledger.get(Obligation, payment.obligation_id) if payment.obligation_id else None
    if not row or (row.side, payment.direction) != ("buyer", "in"):
        return ""
    due = books[row.expiry_id].deadlines(row.role, row.side).payments_due
    return f"Late: it was due {when(due)}." if payment.at > due else ""


def _is_near(typed: Payment, entry: BankEntry, months: Collection[Month]) -> bool:
    """`months` are those that the entry names or pays. It may name last month, and pay this one."""
    return abs(typed.day - entry.day) <= _NEAR or (typed.month in months and entry.day <= typed.day)


class Unshown:
    """The typed wires that no statement has shown yet."""

    def __init__(self, ledger: Ledger) -> None:
        self._desk = ledger.head.desk
        self.wires = recent_wires(ledger, entry_id=None)
        self._by_party = defaultdict(list)
        for wire in self.wires:
            for party in wire.parties:
                self._by_party[wire.direction, party].append(wire)

    def of_party(self, entry: BankEntry, party: str, month: Month) -> list[Booked]:
        """The typed wires that the entry could be, if the entry is that party's."""
        theirs = _still_unshown(self._by_party[entry.direction, party])
        return [
            wire
            for wire in theirs
            if not wire.payments[0].elsewhere and _is_near(wire.payments[0], entry, [month])
        ]

    def named_by(self, entry: BankEntry) -> list[Booked]:
        """The typed wires whose reference the entry bears, and no other wire would."""
        keys = {wires.plain(entry.bank_reference)}
        text = wires.plain(entry.text)
        keys |= {text[at : at + size] for size in self._sizes for at in range(len(text) - size + 1)}
        candidates = (
            wire for key in sorted(keys & self._by_reference.keys()) for wire in self._by_reference[key]
        )
        return [
            wire
            for wire in _still_unshown(candidates)
            if wire.direction == entry.direction and singles_out(self._desk, wire.reference, entry)
        ]

    def typed_under_our_reference(self, entry: BankEntry, party: str, month: Month) -> list[Booked]:
        """A file from `payment expected` has our reference in place of the bank's."""
        return [wire for wire in self.of_party(entry, party, month) if bears(entry, wire.reference)]

    @cached_property
    def _by_reference(self) -> dict[str, list[Booked]]:
        by_reference = defaultdict(list)
        for wire in self.wires:
            by_reference[wires.plain(wire.reference)].append(wire)
        return by_reference

    @cached_property
    def _sizes(self) -> set[int]:
        return set(map(len, self._by_reference))


def _still_unshown(typed: Iterable[Booked]) -> list[Booked]:
    return [wire for wire in typed if not wire.payments[0].entry_id]


def already_shown(books: Books, payments: Sequence[Payment]) -> tuple[dict[Key, BankEntry], dict[Key, str]]:
    """The typed payments that a statement has booked already, and a doubt for each that it may have.

    An entry that is found remembers the typed reference, so that a second typed wire is not taken for it too.
    """
    ledger, desk = books.ledger, books.ledger.head.desk
    if not payments or not has_statements(ledger):
        return {}, {}
    shown = defaultdict(list)
    numbered = dict[tuple[str, str], BankEntry]()
    for wire in recent_wires(ledger, entry_id=Not(0)):
        assert wire.entry
        for payment in wire.payments:
            shown[payment.direction, payment.party].append((wire.entry, payment))
        for number in (
            wire.entry.bank_reference,
            *(number.text for number in wires.numbers(desk, wire.entry.said)),
        ):
            numbered[wires.plain(number), wire.direction] = wire.entry
    totals = Counter[Key]()
    first_rows = {Key.of(payment): payment for payment in payments}
    for payment in payments:
        totals[Key.of(payment)] += payment.cents
    accounts = MoneyAccounts(books)
    accounts.load(key.party for key in totals)
    same = dict[Key, BankEntry]()
    doubts = dict[Key, str]()
    for key, cents in totals.items():
        account = accounts.of(key.party)
        near = [
            (entry, payment)
            for entry, payment in shown[key.direction, key.party]
            if _is_near(first_rows[key], entry, {payment.month, *account.months_paid_by(payment)})
        ]
        theirs = [entry for entry, _ in near]
        untyped = {
            entry: payment.cents
            for entry, payment in near
            if payment.reference == entry.label and entry.typed_as in ("", key.reference)
        }
        twins = [entry for entry in untyped if untyped[entry] == cents]
        bearing = [entry for entry in untyped if singles_out(desk, key.reference, entry)]
        anothers = numbered.get((wires.plain(key.reference), key.direction))
        if anothers and anothers not in theirs and singles_out(desk, key.reference, anothers):
            bearing.append(anothers)
        named = [entry for entry in twins if entry.typed_as == key.reference or entry in bearing]
        could_owe_both = cents <= account.owed(key.direction)
        if named or (twins and not could_owe_both):
            same[key] = (named or twins)[0]
            same[key].typed_as = key.reference
        elif twins or bearing or (theirs and not could_owe_both):
            entry = min(twins or bearing or theirs, key=lambda entry: abs(entry.cents - cents))
            doubts[key] = (
                f"it may be {entry.label}, {dollars(entry.cents)} on the statement of {entry.day}, "
                "which is counted already"
            )
    return same, doubts
