"""Whose delivery a transfer that nobody planned could be.

Units can move before the desk has planned for them, or after it has given up on them. Such units must not
be netted off against others, nor sent back unthinkingly.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from delivery.blocks import Block
from registries.profiles import day_of
from workflows.engine.book import Book, Books
from workflows.engine.expiries.fallbacks import is_applied
from workflows.engine.expiries.opening import Opening
from workflows.store.tables import Expiry, Obligation

_ONE_MONTH = timedelta(days=35)  # how far to look for expiries that have closed, or have not opened


class Debt(NamedTuple):
    """Units that one party has yet to deliver to the desk, or to receive from it."""

    book: Book
    party: str
    sells: bool
    undelivered: int
    unarranged: int  # the part that has no transfer yet, and is still in time for one

    @property
    def is_upstream(self) -> bool:
        return self.book.role_of(self.party) == "upstream"

    @property
    def obligation(self) -> Obligation:
        """The party's obligation, which exists only once the expiry has opened."""
        obligation = self.book.obligation_of(self.party)
        assert obligation
        return obligation

    def routes(self, registry: str) -> list[tuple[str, str]]:
        """The sender and receiver of each way by which the debt's units could move.

        Units may come from any of the giver's accounts, and go only to the taker's receiving account.
        """
        ends = self.party, self.book.desk.house
        giver, taker = ends if self.sells else reversed(ends)
        receiver = self.book.accounts.get((taker, registry))
        senders = self.book.accounts.of(giver, registry)
        return [(sender.account, receiver.account) for sender in senders] if receiver else []

    @property
    def earliest_day(self) -> date:
        """A row from before this day is unlikely to be this delivery, made early."""
        early = timedelta(days=self.book.desk.settings.early_days)
        return self.book.terms.contract.dates.last_trading_day - early

    @property
    def is_overdue(self) -> bool:
        """Whether the expiry's cut-off has passed."""
        return (
            self.book.expiry.state != "waiting" and self.book.ledger.now >= self.book.terms.timetable.cut_off
        )


class Owing:
    """The debts in one registry, oldest first."""

    def __init__(self, books: Books, registry: str) -> None:
        today = day_of(books.ledger.now)
        waiting = map(books.of, books.ledger.all(Expiry, state="waiting"))
        near = [book for book in waiting if book.terms.contract.dates.last_trading_day <= today + _ONE_MONTH]
        self.books = [
            book
            for book in sorted([*books.delivering_since(today - _ONE_MONTH), *near], key=_month_and_id)
            if (books.desk.house, registry) in book.accounts and not is_applied(book.expiry)
        ]
        self.debts = [debt for book in self.books for debt in debts_in(book)]
        self._by_route: dict[tuple[str, str], list[Debt]] = defaultdict(list)
        for debt in self.debts:
            for route in debt.routes(registry):
                self._by_route[route].append(debt)

    def on_route(self, sender: str, receiver: str) -> list[Debt]:
        return self._by_route.get((sender, receiver), [])

    def could_be(self, sender: str, receiver: str, blocks: Sequence[Block]) -> list[Debt]:
        return [debt for debt in self.on_route(sender, receiver) if takes_any(debt.book, blocks)]


def takes_any(book: Book, blocks: Sequence[Block]) -> bool:
    return any(book.terms.accepts(block.kind) for block in blocks)


def debts_in(book: Book) -> Iterator[Debt]:
    if book.expiry.state == "waiting":
        for (party, _), lots in Opening(book).net_lots().items():
            units = abs(lots) * book.terms.contract.lot_size
            if party != book.desk.house:
                yield Debt(book, party, lots < 0, units, units)
        return
    if all(row.delivered >= row.due for row in book.obligations.values()):
        return
    in_time = book.expiry.state == "open" and book.ledger.now < book.terms.timetable.cut_off
    for standing in book.standings().values():
        row = standing.obligation
        if row.role != "own" and standing.delivered < row.due:
            unarranged = max(standing.outstanding + standing.offered, 0) if in_time else 0
            yield Debt(book, row.party, row.side == "seller", row.due - standing.delivered, unarranged)


def _month_and_id(book: Book) -> tuple[object, int]:
    return book.expiry.month, book.expiry.id
