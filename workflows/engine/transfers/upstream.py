"""What the party upstream delivers. It sends no tender, so its units are checked as they arrive.

Which contract an arrival counts for is the desk's own choice. So arrivals are assigned to all the month's
contracts together, and units that the desk still has can change contracts to let others count. Whatever is
not taken in stays a movement. What one of a firm's brokers has sent counts only at that broker.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from delivery.arrivals import Consignment, assign
from delivery.blocks import Block, Pool, joined, total
from registries.profiles import day_of
from workflows.engine.book import Book, Books, entries, matches
from workflows.engine.expiries.fallbacks import is_applied
from workflows.engine.transfers.answers import mark_recorded
from workflows.engine.transfers.recount import drop_surplus
from workflows.engine.transfers.sheets import call_off
from workflows.machines import UNSENT
from workflows.store.columns import parcels_of
from workflows.store.tables import Movement, Obligation, Transfer
from workflows.words import registry_called

_YEARS = range(2000, 2060)


class Arrival(NamedTuple):
    """Units that have reached the desk's account, and that count for no contract."""

    registry: str
    sender: str
    day: date
    blocks: Sequence[Block]
    keyed_as: str = ""  # its number in an export
    registry_id: str = ""  # or an adapter's

    @classmethod
    def of(cls, movement: Movement, day: date) -> "Arrival":
        number = (movement.keyed_as, "") if movement.keyed_as else ("", movement.registry_id)
        return cls(movement.registry_name, movement.sender, day, movement.unmatched, *number)


class _Place(NamedTuple):
    """An arrival's place in the list of those that are being taken in."""

    number: int


class _Sale(NamedTuple):
    """What one party upstream sells to the desk in one expiry."""

    book: Book
    seller: Obligation

    def accounts(self, registry: str) -> list[str]:
        """The seller's accounts in that registry, or none if the desk has no account there."""
        known = self.book.accounts
        theirs = known.of(self.seller.party, registry) if (self.book.desk.house, registry) in known else []
        return [account.account for account in theirs]


class _Units(NamedTuple):
    """One block of an arrival, or of a transfer that already counts."""

    source: _Place | Transfer
    block: Block
    consignment: Consignment[_Sale]


class Expected:
    """What upstream has yet to deliver in these expiries."""

    def __init__(self, books: Iterable[Book]) -> None:
        sales = (_Sale(book, row) for book in books for row in book.upstreams if row.side == "seller")
        self._owed = {
            sale: max(to_come(*sale), 0)
            for sale in sorted(sales, key=lambda sale: _narrowest_first(sale.book))
            if not is_applied(sale.book.expiry)
        }

    def __bool__(self) -> bool:
        return any(self._owed.values())

    def fits(self, *arrivals: Arrival) -> bool:
        """Whether every unit of these arrivals could count. An offer can only be accepted whole."""
        shares = self._share(arrivals)
        counted = (blocks for (source, _), blocks in shares.items() if isinstance(source, _Place))
        return sum(map(total, counted)) == sum(total(arrival.blocks) for arrival in arrivals)

    def take_in(self, arrivals: Sequence[Arrival]) -> list[list[Transfer]]:
        """Count as many arrived units as can be, and return the transfers that each arrival has become."""
        shares = self._share(arrivals)
        moved = {
            source
            for source, sale in shares
            if isinstance(source, Transfer) and source.obligation_id != sale.seller.id
        }
        books = {sale.book.expiry.id: sale.book for sale in self._owed}
        touched: dict[Book, None] = {}
        for transfer in sorted(moved, key=lambda transfer: transfer.id):
            book = books[transfer.expiry_id or 0]
            _release(
                book, transfer, "Its units are assigned afresh, so that more of what has come can count."
            )
            touched[book] = None
        taken: list[list[Transfer]] = [[] for _ in arrivals]
        for (source, (book, seller)), blocks in shares.items():
            if isinstance(source, _Place):
                taken[source.number].append(count(book, seller, arrivals[source.number], blocks))
            elif source in moved:
                count(book, seller, _as_arrival(source, book), blocks)
            else:
                continue
            touched[book] = None
        for book in touched:
            enter_what_came(book)
        return taken

    def _share(self, arrivals: Sequence[Arrival]) -> dict[tuple[_Place | Transfer, _Sale], list[Block]]:
        """The blocks of each arrival, and of each transfer that could make way, that go to each sale."""
        units = [
            _Units(_Place(place), block, Consignment(block.quantity, takers))
            for place, arrival in enumerate(arrivals)
            for block in arrival.blocks
            if (takers := self._takers(arrival.registry, block, _could_be_for(arrival)))
        ]
        if not units:
            return {}
        units += [counted for sale in self._owed for counted in self._counted_in(sale)]
        shares: dict[tuple[_Place | Transfer, _Sale], list[Block]] = defaultdict(list)
        for consigned, counts in zip(
            units, assign([consigned.consignment for consigned in units], self._owed), strict=True
        ):
            rest: Block | None = consigned.block
            for sale, quantity in counts.items():
                assert rest
                part, rest = rest.split(quantity)
                shares[consigned.source, sale].append(part)
        return shares

    def _counted_in(self, sale: _Sale) -> Iterable[_Units]:
        """Units that have gone on to a client, or are on a sheet, have no taker but their own sale."""
        free = _unpromised(*sale)
        for transfer in _taken_in(*sale):
            for block in transfer.blocks:
                takers = self._takers(transfer.registry_name, block, _is_of_same_seller_and_month(sale))
                movable, fixed = free.take(block)
                for part in movable:
                    yield _Units(
                        transfer, part._replace(kind=block.kind), Consignment(part.quantity, takers, sale)
                    )
                for part in fixed:
                    yield _Units(transfer, part, Consignment(part.quantity, [], sale))

    def _takers(self, registry: str, block: Block, could_take: Callable[[_Sale], bool]) -> list[_Sale]:
        return [
            sale
            for sale in self._owed
            if could_take(sale) and sale.accounts(registry) and sale.book.terms.accepts(block.kind)
        ]


def expected_since(books: Books, day: date) -> Expected:
    """What upstream has yet to deliver, in each expiry that units from that day or later could be for."""
    return Expected(books.delivering_since(day) if books.desk.settings.upstreams else ())


def is_in_time(book: Book, day: date) -> bool:
    return book.terms.contract.dates.last_trading_day <= day <= day_of(book.terms.timetable.cut_off)


def expected_in(book: Book) -> list[str]:
    """The registries in which a party upstream may yet turn out to have delivered what it owes."""
    return list(dict.fromkeys(name for row in book.upstreams for name in expected_from(book, row)))


def expected_from(book: Book, upstream: Obligation) -> list[str]:
    if upstream.side == "buyer" or book.expiry.state != "open" or to_come(book, upstream) <= 0:
        return []
    return list(filter(_Sale(book, upstream).accounts, book.terms.contract.registries))


def to_come(book: Book, upstream: Obligation) -> int:
    """The units that upstream has yet to deliver. Upstream is not held to any tender that it has made."""
    standing = book.standings()[upstream.id]
    promised = (
        transfer.quantity for transfer in book.transfers("awaited") if book.owner(transfer) is upstream
    )
    return standing.outstanding + standing.offered + sum(promised)


def count(book: Book, seller: Obligation, arrival: Arrival, blocks: Sequence[Block]) -> Transfer:
    """Enter eligible units as that seller's delivery. The caller then calls `enter_what_came`."""
    number, parcels = arrival.keyed_as or arrival.registry_id, parcels_of(seller.id, joined(blocks))
    transfer = book.plan(
        "collect", seller, parcels, f"Arrived as {number}", ours=False, source=arrival.sender
    )
    book.ledger.note(transfer, "check", "All of it is eligible.", **book.terms.evidence)
    transfer.keyed_as, transfer.registry_id = arrival.keyed_as, arrival.registry_id
    transfer.registry_status = "recorded"
    mark_recorded(book.ledger, transfer, f"{registry_called(arrival.registry)} recorded it as {number}.")
    if book.expiry.state in ("closing", "closed"):
        book.corrected.append(transfer)
    return transfer


def release_all(book: Book, upstream: Obligation, why: str) -> list[Arrival]:
    """Stop counting the arrivals that the desk still has whole. The caller must count them again."""
    free = _unpromised(book, upstream)
    whole = [transfer for transfer in _taken_in(book, upstream) if not free.take_all(transfer.blocks).missing]
    for transfer in whole:
        _release(book, transfer, why)
    return [_as_arrival(transfer, book) for transfer in whole]


def enter_what_came(book: Book) -> None:
    """What needs no clock. Units for the desk's own position are where they belong once they have come."""
    for upstream in book.upstreams:
        if upstream.side == "seller":
            drop_surplus(book, [upstream], "Other units have come in its place.")
        for transfer in book.transfers(*UNSENT):
            if transfer.leg == "collect" and book.owner(transfer) is upstream and not transfer.tender_id:
                book.ledger.move(transfer, "cancel", "Any eligible units will do in its place.")
        own = book.own_at(upstream.broker)
        if own is None or own.side != "buyer":
            continue
        for (seller, _), blocks in book.stock_at(upstream.broker).items():
            if good := parcels_of(seller, (block for block in blocks if book.terms.accepts(block.kind))):
                entries.make(book, book.plan("deliver", own, good, "Keep"))


def _could_be_for(arrival: Arrival) -> Callable[[_Sale], bool]:
    return lambda candidate: (
        arrival.sender in candidate.accounts(arrival.registry) and is_in_time(candidate.book, arrival.day)
    )


def _is_of_same_seller_and_month(sale: _Sale) -> Callable[[_Sale], bool]:
    return lambda other: (
        (other.seller.party, other.book.expiry.month) == (sale.seller.party, sale.book.expiry.month)
    )


def _taken_in(book: Book, upstream: Obligation) -> list[Transfer]:
    """The arrivals that count for upstream's obligation, and that nothing has put in question."""
    return [
        transfer
        for transfer in book.transfers("recorded")
        if transfer.leg == "collect"
        and book.owner(transfer) is upstream
        and not (transfer.tender_id or transfer.dispute or transfer.reported_seq)
    ]


def _gives_way(book: Book, transfer: Transfer) -> bool:
    """Whether this is a delivery that nobody has been asked to key, nor any client been told of."""
    is_own = transfer.is_book_entry and book.owner(transfer).role == "own"
    return transfer.leg == "deliver" and (is_own or transfer.state == "planned")


def _unpromised(book: Book, upstream: Obligation) -> Pool:
    """The units that have come from upstream, less the units that have gone on or are on a sheet."""
    free = Pool(block for transfer in _taken_in(book, upstream) for block in transfer.blocks)
    for transfer in book.transfers():
        if transfer.leg != "collect" and not _gives_way(book, transfer):
            free.take_like(block for seller, block in transfer.parcels if seller == upstream.id)
    return free


def _release(book: Book, transfer: Transfer, why: str) -> None:
    for onward in book.transfers():
        if _gives_way(book, onward) and book.owner(onward).broker == book.owner(transfer).broker:
            call_off(book.ledger, onward, why)
    matches.forget(book.ledger, transfer)
    call_off(book.ledger, transfer, why)
    transfer.registry_status = ""  # so that no export is taken to show it
    book.corrected.append(transfer)


def _as_arrival(transfer: Transfer, book: Book) -> Arrival:
    day = book.terms.contract.dates.last_trading_day  # it was in time for its month
    return Arrival(
        transfer.registry_name, transfer.sender, day, transfer.blocks, transfer.keyed_as, transfer.registry_id
    )


def _narrowest_first(book: Book) -> tuple[object, ...]:
    """Units that several contracts would take go to the one with least choice, since more may follow."""
    units = book.terms.contract.specification
    vintages = sum(span.admit(year) for span in units.vintages.values() for year in _YEARS)
    first, last = units.generated or (book.expiry.month, book.expiry.month)
    months = 12 * (last.year - first.year) + last.month - first.month
    return book.expiry.month, vintages, -len(units.qualified_all), len(units.qualified_any), months
