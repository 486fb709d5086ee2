"""What is to be paid, either way. A party has one amount each way for a delivery month, with a reference."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from delivery import wires
from delivery.month import Month
from delivery.wires import Direction
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.payments.payouts import covered_cents
from workflows.engine.transfers.holds import Holds
from workflows.store.bank_tables import Instruction
from workflows.store.tables import Expiry, Obligation


class Due(NamedTuple):
    """One obligation's balance."""

    book: Book
    row: Obligation
    kind: str  # invoice or recover, in; payout, refund or upstream, out
    cents: int
    payable_cents: int  # what may be paid out now
    held: str

    @property
    def direction(self) -> Direction:
        return "in" if self.kind in ("invoice", "recover") else "out"

    @property
    def deadline(self) -> datetime | None:
        agreed = self.kind in ("invoice", "upstream")
        return self.book.deadlines(self.row.role, self.row.side).payments_due if agreed else None


class Amount(NamedTuple):
    party: str
    month: Month
    direction: Direction
    reference: str
    dues: list[Due]
    instructions: list[Instruction]  # that no payment shows yet

    @property
    def cents(self) -> int:
        return sum(due.cents for due in self.dues)

    @property
    def to_instruct(self) -> int:
        """Negative if more is instructed than may be paid."""
        return sum(due.payable_cents for due in self.dues) - sum(it.unpaid_cents for it in self.instructions)


def _dues(book: Book, holds: Holds) -> Iterator[Due]:
    rows = [row for row in book.obligations.values() if row.balance_cents]
    covered = (
        covered_cents(book, holds.disputed_cents)
        if any(row.side == "seller" and row.balance_cents > 0 for row in rows)
        else {}
    )
    for row in rows:
        cents, held, under_way = (
            row.balance_cents,
            holds.on_money(book, row),
            not row.ended and book.expiry.state != "closing",
        )
        if cents < 0:
            yield Due(
                book, row, "invoice" if row.side == "buyer" and under_way else "recover", -cents, 0, held
            )
        elif row.side == "buyer":
            yield Due(book, row, "refund", cents, 0 if held else cents, held)
        else:
            payable = 0 if held else max(covered[row.id] - row.paid_cents, 0)
            yield Due(
                book,
                row,
                "upstream" if row.role == "upstream" and under_way else "payout",
                cents,
                payable,
                held,
            )


class Balances:
    """The parties' accounts with the desk, as they stand in one unit of work."""

    def __init__(self, books: Books) -> None:
        self.books, self._ledger = books, books.ledger
        self._months: dict[Month, dict[str, list[tuple[Book, Obligation]]]] = {}

    def rows(self, party: str, month: Month) -> list[tuple[Book, Obligation]]:
        """Its obligations of that month, in the order of their symbols."""
        return self.by_party(month).get(party, [])

    def by_party(self, month: Month) -> Mapping[str, list[tuple[Book, Obligation]]]:
        if month not in self._months:
            found = self._months[month] = defaultdict[str, list[tuple[Book, Obligation]]](list)
            for expiry in sorted(self._ledger.all(Expiry, month=month), key=lambda expiry: expiry.symbol):
                for row in self.books.of(expiry).obligations.values():
                    found[row.party] += [(self.books.of(expiry), row)] * (row.role != "own")
        return self._months[month]

    def reference(self, party: str, month: Month, direction: Direction) -> str:
        """It names an obligation, so it survives a change of name."""
        return wires.reference(
            self._ledger.head.desk, min(row.id for _, row in self.rows(party, month)), direction
        )

    def owed(self, party: str, month: Month, direction: str) -> int:
        sign = -1 if direction == "in" else 1
        return sum(max(sign * row.balance_cents, 0) for _, row in self.rows(party, month))

    @cached_property
    def holds(self) -> Holds:
        return Holds(self._ledger)

    def dues(self, book: Book) -> Iterator[Due]:
        return _dues(book, self.holds)

    def amounts(self) -> list[Amount]:
        groups, live = defaultdict(list), defaultdict(list)
        for book in map(self.books.of, expiries_under_way(self._ledger)):
            for due in self.dues(book):
                groups[due.row.party, book.expiry.month, due.direction].append(due)
        for each in self._ledger.all(Instruction, state=Instruction.machine.unfinished):
            live[each.party, each.month, "out"].append(each)
            groups.setdefault((each.party, each.month, "out"), [])
        return [Amount(*key, self.reference(*key), groups[key], live[key]) for key in sorted(groups)]
