"""Placing movements: transfers of the house account that the desk did not know it was making.

A seller that operates its own account sends units itself, and what arrives is matched to its confirmed
tender. A transfer made after a backup that was later restored carries this desk's reference, which names
its expiry, and is taken back into the books. Whatever is left stays set aside for an operator.
"""

from collections.abc import Sequence

from delivery.blocks import Block, Pool, total
from registries.adapter import Record
from workflows.desk import Desk
from workflows.engine.book import Book, Books, expiries_under_way, reference_prefix
from workflows.engine.gate import Gate
from workflows.engine.records import mark_recorded, pending_record
from workflows.machines import UNSENT
from workflows.store.columns import Parcel
from workflows.store.ledger import Ledger
from workflows.store.notebook import sheet_number
from workflows.store.tables import Movement, Obligation, Sheet, Transfer


def answer_offers(desk: Desk, ledger: Ledger, registry: str) -> tuple[list[Record], list[Record]]:
    """Pending movements to accept, being wholly expected, and to call off, being stray sends of our own."""
    offers = ledger.all(Movement, Movement.state == "offered", Movement.registry_name == registry)
    if not offers:
        return [], []
    awaited = ledger.all(Transfer, Transfer.state == "awaited", Transfer.registry_name == registry)
    gate, expected = Gate(desk, ledger, awaited), dict[str, Pool]()
    for transfer in awaited:
        for block in transfer.blocks if gate.signal(transfer).aspect == "go" else ():
            expected.setdefault(transfer.sender, Pool()).add(block)
    accept, call_off = [], []
    for offer in offers:
        record, pool = pending_record(offer, ledger), expected.get(offer.sender, Pool())
        if offer.ours:
            call_off.append(record)
        elif offer.awaits == "receiver" and not Pool(pool).take_all(offer.blocks).missing:
            pool.take_all(offer.blocks)
            accept.append(record)
    return accept, call_off


def place(desk: Desk, ledger: Ledger, registry: str) -> None:
    movements = ledger.all(Movement, Movement.state == "set_aside", Movement.registry_name == registry)
    if not movements:
        return
    books = Books(desk, ledger)
    under_way = [books.of(expiry) for expiry in expiries_under_way(ledger)]
    arrivals = [movement for movement in movements if movement.incoming]
    departures = [movement for movement in movements if not movement.incoming]
    named = {movement.id: _named_book(movement, under_way) for movement in movements}
    for departure in departures:
        _cancel_out(ledger, departure, named[departure.id], arrivals)
    for movement in arrivals:
        for book in under_way:
            if book is named[movement.id] or not movement.ours:
                _match_arrival(book, movement)
    for movement in [*arrivals, *departures]:
        if (its_book := named[movement.id]) and movement.unmatched:
            _take_back(its_book, movement)
            if not movement.incoming:
                _take_back_sources(its_book, movement, arrivals)
    for movement in movements:
        if not movement.unmatched:
            ledger.move(movement, "match", "All of it is accounted for.")


def _named_book(movement: Movement, books: Sequence[Book]) -> Book | None:
    named = (
        book for book in books if movement.reference.startswith(reference_prefix(book.ledger, book.expiry))
    )
    return next(named, None)


def _cancel_out(ledger: Ledger, departure: Movement, book: Book | None, arrivals: Sequence[Movement]) -> None:
    """Units that came and went back, both unknown to a restored backup, must not go back a second time."""
    if _known(ledger, departure) or (book and any(row.side == "buyer" for row in _holders(book, departure))):
        return
    theirs = [
        arrival
        for arrival in arrivals
        if arrival.sender == departure.receiver
        and (not (book and arrival.ours) or _named_book(arrival, [book]))
    ]
    if Pool(block for arrival in theirs for block in arrival.unmatched).take_all(departure.unmatched).missing:
        return
    for arrival in theirs:
        left = Pool(arrival.unmatched)
        back, rest = left.take_all(departure.unmatched)
        if back:
            arrival.unmatched, departure.unmatched = tuple(left), tuple(rest)
            ledger.note(arrival, "went_back", f"{total(back):,} of it went back as {departure.label}.")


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
        came, to_come = arrived.take_all(transfer.blocks)
        if not came:
            continue
        movement.unmatched = tuple(arrived)
        seller, tender = book.owner(transfer), transfer.tender_id
        if to_come or tuple(came) != transfer.blocks or transfer.state != "awaited":
            book.ledger.move(
                transfer, "cancel", f"Replaced by what arrived as {movement.label}, and any rest."
            )
            transfer = book.plan(
                "collect", seller, _of(seller, came), "Arrived", tender_id=tender, ours=False
            )
        _record_as(book, transfer, movement)
        if to_come:
            book.plan("collect", seller, _of(seller, to_come), "Still to come", tender_id=tender)


def _take_back(book: Book, movement: Movement) -> None:
    """Enter a transfer that this desk made and no longer knows of, if the books have room for it."""
    blocks, known = movement.unmatched, _known(book.ledger, movement)
    fell_back = book.expiry.fallback and book.expiry.state == "closing"
    if fell_back or (known and (movement.incoming or known[0].state != "cancelled")):
        return  # a second copy of a transfer, or the late arrival of one that was given up: a person decides
    standings = book.standings()
    for obligation in _holders(book, movement):
        selling = obligation.side == "seller"
        if movement.incoming and not selling:
            continue
        leg = "collect" if movement.incoming else "return" if selling else "deliver"
        if leg != "return" and standings[obligation.id].delivered + total(blocks) > obligation.quantity:
            continue
        parcels = _of(obligation, blocks) if leg == "collect" else _from_stock(book, obligation, blocks)
        if parcels:
            _make_room(book, obligation, leg, movement)
        if parcels and leg != "collect":
            parcels = _from_stock(book, obligation, blocks, after_room=True)
        if parcels:
            _record_as(
                book, book.plan(leg, obligation, parcels, "Found in the registry", ours=False), movement
            )
            movement.unmatched = ()
            return


def _take_back_sources(book: Book, departure: Movement, arrivals: Sequence[Movement]) -> None:
    """The desk passed these units on, so it had accepted them, under a tender that it has since lost."""
    if _known(book.ledger, departure):
        return
    for arrival in arrivals:
        if not arrival.ours and Pool(arrival.unmatched).take_all(departure.unmatched).found:
            _take_back(book, arrival)
            _take_back(book, departure)


def _known(ledger: Ledger, movement: Movement) -> list[Transfer]:
    return ledger.all(Transfer, Transfer.reference == movement.reference)


def _holders(book: Book, movement: Movement) -> list[Obligation]:
    """The obligations whose party has the account on the other side of a movement."""
    theirs = movement.registry_name, movement.sender if movement.incoming else movement.receiver
    parties = {party for (party, registry), row in book.accounts.items() if (registry, row.account) == theirs}
    return [obligation for obligation in book.obligations.values() if obligation.party in parties]


def _make_room(book: Book, obligation: Obligation, leg: str, movement: Movement) -> None:
    """Drop plans that were made in ignorance of the movement. What is still owed is planned afresh."""
    why = f"{movement.label} shows that the books were behind the registry."
    for transfer in book.transfers(*UNSENT):
        if transfer.obligation_id == obligation.id if leg == "collect" else transfer.leg != "collect":
            book.ledger.move(transfer, "cancel", why)
    for tender in book.tenders if leg == "collect" else ():
        if tender.obligation_id == obligation.id and tender.state == "submitted":
            book.ledger.move(tender, "lapse", why)


def _from_stock(
    book: Book, owner: Obligation, blocks: Sequence[Block], after_room: bool = False
) -> list[Parcel]:
    """Whose units these were, or nothing if the house did not have them all."""
    sources = [(seller, Pool(held)) for (seller, _), held in book.stock().items()]
    if not after_room:
        unsent = [transfer for transfer in book.transfers(*UNSENT) if transfer.leg != "collect"]
        sources += [(seller or 0, Pool([block])) for transfer in unsent for seller, block in transfer.parcels]
    parcels, missing = [], list(blocks)
    for seller, pool in sources:
        if owner.side == "buyer" or seller == owner.id:
            found, missing = pool.take_all(missing)
            parcels += [Parcel(seller, block) for block in found]
    return [] if missing else parcels


def _record_as(book: Book, transfer: Transfer, movement: Movement) -> None:
    transfer.registry_id, transfer.registry_status = movement.registry_id, "recorded"
    if book.desk.registries.is_manual(movement.registry_name):
        sheet = book.ledger.get(Sheet, sheet_number(movement.registry_id))
        transfer.keyed_as = sheet.keyed_as if sheet else ""
    text = f"{movement.registry_name} recorded it as {transfer.registry_reference} ({movement.label})."
    mark_recorded(book.ledger, transfer, text)


def _of(seller: Obligation, blocks: Sequence[Block]) -> list[Parcel]:
    return [Parcel(seller.id, block) for block in blocks]
