"""Placing the movements that an adapter reports: transfers of the house account that the desk did not make.

A seller that operates its own account sends units itself, and what arrives is matched to its confirmed
tender. The desk's own forgotten transfers go to `recovery`. Whatever is left stays set aside for an
operator.
"""

from collections.abc import Sequence

from delivery.blocks import Pool
from registries.adapter import Record
from registries.profiles import day_of
from workflows.desk import Desk
from workflows.engine.book import Book, Books, expiries_under_way
from workflows.engine.book.restore import forgotten_transfers
from workflows.engine.expiries.closing import is_cut_off
from workflows.engine.tenders.claims import EarlyArrivals
from workflows.engine.transfers import recount, upstream
from workflows.engine.transfers.answers import pending_record, record_as
from workflows.engine.transfers.catching_up import (
    cancel_out,
    is_return,
    named_book,
    retrace,
    take_back,
    take_back_sources,
)
from workflows.engine.transfers.gate import Gate
from workflows.engine.transfers.recount import drop_surplus
from workflows.machines import UNSENT
from workflows.store.columns import parcels_of
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Transfer


def answer_offers(desk: Desk, ledger: Ledger, registry: str) -> tuple[list[Record], list[Record]]:
    """Pending movements to accept, being wholly expected, and to call off, being stray sends of our own."""
    offers = ledger.all(Movement, state="offered", registry_name=registry)
    if not offers:
        return [], []
    awaited = ledger.all(Transfer, state="awaited", registry_name=registry)
    gate = Gate(desk, ledger, awaited)
    expected = dict[str, Pool]()
    for transfer in awaited:
        for block in transfer.blocks if gate.signal(transfer).aspect == "go" else ():
            expected.setdefault(transfer.sender, Pool()).add(block)
    accept, call_off, owed = [], [], _expected(gate.books)
    from_upstream: list[upstream.Arrival] = []
    for offer in offers:
        record = pending_record(offer, ledger)
        pool = expected.get(offer.sender, Pool())
        if offer.ours:
            call_off.append(record)
        elif offer.awaits == "receiver" and not Pool(pool).take_like(offer.blocks).missing:
            pool.take_like(offer.blocks)
            accept.append(record)
        elif offer.awaits == "receiver" and owed.fits(
            *from_upstream, arrival := upstream.Arrival.of(offer, day_of(ledger.now))
        ):
            from_upstream.append(arrival)
            accept.append(record)
    return accept, call_off


def place(desk: Desk, ledger: Ledger, registry: str) -> None:
    movements = ledger.all(Movement, state="set_aside", registry_name=registry)
    if not movements:
        return
    books = Books(desk, ledger)
    under_way = [books.of(expiry) for expiry in expiries_under_way(ledger)]
    # What may be on its way back already is placed once that is known.
    leaving = {
        m.receiver
        for m in forgotten_transfers(ledger)
        if m.state == "offered" and m.registry_name == registry
    }
    arrivals = [movement for movement in movements if movement.incoming and movement.sender not in leaving]
    departures = [movement for movement in movements if not movement.incoming]
    named = {movement.id: named_book(movement, under_way) for movement in movements}
    for departure in departures:
        cancel_out(ledger, departure, named[departure.id], arrivals)
    early = EarlyArrivals(ledger)
    for movement in arrivals:
        for book in under_way:
            if book is named[movement.id] or not (movement.ours or early.needs_an_owner(book, movement)):
                _match_arrival(book, movement)
    _take_in(books, [movement for movement in arrivals if movement.unmatched and not movement.ours])
    # A return shows whose its units are, and a delivery's are then found among those that are left.
    departures.sort(key=lambda movement: not is_return(named[movement.id], movement))
    for movement in [*arrivals, *departures]:
        if (its_book := named[movement.id]) and movement.unmatched:
            take_back(its_book, movement)
            if not movement.incoming:
                take_back_sources(its_book, movement, arrivals)
    for book in (book for book in under_way if book in named.values()):
        retrace(book)
        sellers = [row for row in book.obligations.values() if (row.role, row.side) == ("client", "seller")]
        drop_surplus(book, sellers, "The registry shows that what it was to replace has been delivered.")
    for movement in movements:
        if not movement.unmatched:
            ledger.move(movement, "match", "All of it is accounted for.")


def _take_in(books: Books, movements: Sequence[Movement]) -> None:
    """Count what upstream has delivered."""
    if not (owed := _expected(books)):
        return
    taken = owed.take_in([upstream.Arrival.of(movement, day_of(books.ledger.now)) for movement in movements])
    for movement, transfers in zip(movements, taken, strict=True):
        take_off(movement, transfers)
    if any(book.corrected for book in books.values()):
        recount.follow(books)


def take_off(movement: Movement, transfers: Sequence[Transfer]) -> None:
    """These transfers now count part of the movement, so only the rest is unmatched."""
    left = Pool(movement.unmatched)
    left.take_all(block for transfer in transfers for block in transfer.blocks)
    movement.unmatched = tuple(left)


def _expected(books: Books) -> upstream.Expected:
    recent = books.delivering_since(day_of(books.ledger.now)) if books.desk.settings.upstreams else ()
    return upstream.Expected(book for book in recent if not is_cut_off(book))


def _match_arrival(book: Book, movement: Movement) -> None:
    """Units can come in any pieces, so an expected transfer is split into what came and what is to come."""
    late = book.ledger.now >= book.terms.timetable.cut_off and not movement.ours
    if late or book.expiry.state == "closing":
        return
    route = "collect", movement.registry_name, movement.sender
    for transfer in book.transfers(*UNSENT):
        if (transfer.leg, transfer.registry_name, transfer.sender) != route or not movement.unmatched:
            continue
        arrived = Pool(movement.unmatched)
        came, to_come = arrived.take_like(transfer.blocks)
        if not came:
            continue
        movement.unmatched = tuple(arrived)
        seller = book.owner(transfer)
        if to_come or tuple(came) != transfer.blocks or transfer.state != "awaited":
            book.ledger.move(
                transfer,
                "cancel",
                f"Replaced by the units that arrived as {movement.label}. "
                "Any units still to come get a new transfer.",
            )
            transfer = book.plan_like(transfer, parcels_of(seller.id, came), "Arrived", ours=False)
        record_as(book, transfer, movement)
        if to_come:
            book.plan_like(transfer, parcels_of(seller.id, to_come), "Still to come")
