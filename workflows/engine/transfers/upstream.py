"""What the party upstream delivers. It sends no tender, so its units are checked as they arrive.

Whatever is not taken in stays a movement, and `objection` says why.
"""

from collections.abc import Iterable, Sequence
from datetime import date

from delivery.blocks import Block, Pool, joined, total
from delivery.selection import Demand, plan
from registries.profiles import day_of
from workflows.engine.book import Book, entries
from workflows.engine.expiries.fallbacks import is_applied
from workflows.engine.transfers.recount import drop_surplus
from workflows.machines import UNSENT
from workflows.store.columns import parcels_of
from workflows.store.tables import Transfer

_YEARS = range(2000, 2060)


class Expected:
    """What upstream has yet to deliver in one registry, in any of these expiries."""

    def __init__(self, books: Iterable[Book], registry: str) -> None:
        self._registry = registry
        selling = (book for book in books if book.upstream and book.upstream.side == "seller")
        self._owed = {
            book: to_come(book)
            for book in sorted(selling, key=_narrowest_first)
            if book.upstream and not is_applied(book.expiry) and self._account(book)
        }

    def __bool__(self) -> bool:
        return any(units > 0 for units in self._owed.values())

    def owing(self, sender: str, day: date) -> list[Book]:
        """The expiries that units from that account on that day could be for."""
        return [
            book
            for book, units in self._owed.items()
            if units > 0
            and self._account(book) == sender
            and book.terms.contract.dates.last_trading_day <= day <= day_of(book.terms.timetable.cut_off)
        ]

    def share(self, sender: str, day: date, blocks: Sequence[Block]) -> dict[Book, list[Block]]:
        """As many of these units as each expiry can take. They are then no longer expected."""
        books = self.owing(sender, day)
        demands = (Demand("", self._owed[book], 1, book.terms.accepts) for book in books)
        picks = zip(books, plan(demands, blocks), strict=True)
        shares = {book: pick.blocks for book, pick in picks if pick.blocks}
        for book, taken in shares.items():
            self._owed[book] -= total(taken)
        return shares

    def fits(self, sender: str, day: date, blocks: Sequence[Block]) -> bool:
        """Whether all of them can be taken, as an offer must be, since it is accepted whole."""
        before = dict(self._owed)
        if sum(map(total, self.share(sender, day, blocks).values())) == total(blocks):
            return True
        self._owed = before
        return False

    def objection(self, sender: str, day: date, blocks: Sequence[Block]) -> str:
        """Why some of these units are no part of what it owes; nothing if it owes none."""
        books = self.owing(sender, day)
        unfit = [block for block in blocks if not any(book.terms.accepts(block.kind) for book in books)]
        if unfit or not books:
            return " ".join(book.terms.objection(unfit) for book in books)
        return f"That is more than the {sum(map(self._owed.__getitem__, books)):,} that it still owes."

    def _account(self, book: Book) -> str:
        holders = (book.upstream.party if book.upstream else "", book.desk.house)
        found = [book.accounts.get((party, self._registry)) for party in holders]
        return found[0].account if found[0] and found[1] else ""


def to_come(book: Book) -> int:
    """From upstream. It may have tendered, and is not held to that."""
    assert book.upstream
    standing = book.standings()[book.upstream.id]
    promised = (each.quantity for each in book.transfers("awaited") if book.owner(each) is book.upstream)
    return standing.outstanding + standing.offered + sum(promised)


def take_in(book: Book, blocks: Sequence[Block], number: str) -> Transfer:
    """The caller records it, as its registry's word came."""
    assert book.upstream
    parcels = parcels_of(book.upstream.id, joined(blocks))
    transfer = book.plan("collect", book.upstream, parcels, f"Arrived as {number}", ours=False)
    book.ledger.note(transfer, "check", "All of it is eligible.", **book.terms.evidence)
    return transfer


def left_of(blocks: Iterable[Block], shares: dict[Book, list[Block]]) -> tuple[Block, ...]:
    left = Pool(blocks)
    left.take_all(block for taken in shares.values() for block in taken)
    return tuple(left)


def follow(book: Book) -> None:
    """What needs no clock. Units for the desk's own position are where they belong once they have come."""
    own, upstream = book.own, book.upstream
    if upstream and upstream.side == "seller":
        drop_surplus(book, [upstream], "Other units have come in its place.")
    for transfer in book.transfers(*UNSENT) if upstream else ():
        if transfer.leg == "collect" and book.owner(transfer) is upstream and not transfer.tender_id:
            book.ledger.move(transfer, "cancel", "Any eligible units will do in its place.")
    for (seller, _), blocks in book.stock().items() if own and own.side == "buyer" else ():
        if own and (good := parcels_of(seller, (b for b in blocks if book.terms.accepts(b.kind)))):
            entries.make(book, book.plan("deliver", own, good, "Keep"))


def _narrowest_first(book: Book) -> tuple[object, ...]:
    """Units that several contracts would take go to the one with least choice, since more may follow."""
    units = book.terms.contract.specification
    vintages = sum(span.admit(year) for span in units.vintages.values() for year in _YEARS)
    first, last = units.generated or (book.expiry.month, book.expiry.month)
    months = 12 * (last.year - first.year) + last.month - first.month
    return book.expiry.month, vintages, -len(units.qualified_all), len(units.qualified_any), months
