"""Taking back into the books what this desk did after a backup that was later restored.

Such a transfer carries the desk's reference, which names its expiry. It is entered only where the books
have room for it, and plans that were made in ignorance of it are dropped.
"""

from collections.abc import Sequence

from delivery.blocks import Block, Pool, total
from workflows.engine.book import Book, reference_prefix
from workflows.engine.tenders.replacements import stop_at_house
from workflows.engine.transfers.answers import record_as
from workflows.engine.transfers.sharing import allocated_by_seller
from workflows.machines import UNSENT
from workflows.store.columns import Parcel, parcels_of
from workflows.store.ledger import Ledger
from workflows.store.tables import Movement, Obligation, Transfer


def named_book(movement: Movement, books: Sequence[Book]) -> Book | None:
    named = (
        book for book in books if movement.reference.startswith(reference_prefix(book.ledger, book.expiry))
    )
    return next(named, None)


def is_return(book: Book | None, departure: Movement) -> bool:
    return book is not None and all(row.side == "seller" for row in _holders(book, departure))


def cancel_out(ledger: Ledger, departure: Movement, book: Book | None, arrivals: Sequence[Movement]) -> None:
    """Units that came and went back, both unknown to a restored backup, must not go back a second time."""
    if _known(ledger, departure) or (book and any(row.side == "buyer" for row in _holders(book, departure))):
        return
    theirs = [
        arrival
        for arrival in arrivals
        if arrival.sender == departure.receiver
        and (not (book and arrival.ours) or named_book(arrival, [book]))
    ]
    came = Pool(block for arrival in theirs for block in arrival.unmatched)
    rest = came.take_all(departure.unmatched).missing
    if rest and not (book and any(_from_stock(book, row, rest) for row in _holders(book, departure))):
        return  # some of it is neither theirs nor in the books
    for arrival in theirs:
        left = Pool(arrival.unmatched)
        back, rest = left.take_all(departure.unmatched)
        if back:
            arrival.unmatched, departure.unmatched = tuple(left), tuple(rest)
            ledger.note(arrival, "went_back", f"{total(back):,} of it went back as {departure.label}.")


def take_back(book: Book, movement: Movement) -> None:
    """Enter a transfer that this desk made and no longer knows of, if the books have room for it."""
    blocks, known = movement.unmatched, _known(book.ledger, movement)
    fell_back = book.expiry.fallback and book.expiry.state == "closing"
    if fell_back or (known and (movement.incoming or known[0].state != "cancelled")):
        return  # a second copy of a transfer, or the late arrival of one that was given up: a person decides
    stop_at_house(book)  # this may be the replacement, which has room only once the others are going back
    standings = book.standings()
    for obligation in _holders(book, movement):
        selling = obligation.side == "seller"
        if movement.incoming and not selling:
            continue
        leg = "collect" if movement.incoming else "return" if selling else "deliver"
        if leg != "return" and standings[obligation.id].delivered + total(blocks) > obligation.quantity:
            if leg == "collect":
                _send_back_stopped(book, obligation, movement)
            continue
        parcels = (
            parcels_of(obligation.id, blocks) if leg == "collect" else _from_stock(book, obligation, blocks)
        )
        if parcels:
            _make_room(book, obligation, leg, movement)
        if parcels and leg != "collect":
            parcels = _from_stock(book, obligation, blocks, after_room=True)
        if parcels:
            _enter(book, leg, obligation, parcels, movement)
            movement.unmatched = ()
            stop_at_house(book)  # again, since making room dropped those plans
            return


def _enter(book: Book, leg: str, owner: Obligation, parcels: Sequence[Parcel], movement: Movement) -> None:
    transfer = book.plan(leg, owner, parcels, "Found in the registry", ours=False, source=movement.sender)
    record_as(book, transfer, movement)


def _send_back_stopped(book: Book, seller: Obligation, arrival: Movement) -> None:
    """Units that were stopped and replaced since the backup leave no room for themselves, and go back."""
    if stopped := parcels_of(seller.id, [b for b in arrival.unmatched if not book.terms.accepts(b.kind)]):
        _enter(book, "collect", seller, stopped, arrival)
        book.plan("return", seller, stopped, "No longer eligible")
        arrival.unmatched = tuple(block for block in arrival.unmatched if book.terms.accepts(block.kind))


def take_back_sources(book: Book, departure: Movement, arrivals: Sequence[Movement]) -> None:
    """The desk passed these units on, so it had accepted them, under a tender that it has since lost."""
    if _known(book.ledger, departure):
        return
    for arrival in arrivals:
        if not arrival.ours and Pool(arrival.unmatched).take_all(departure.unmatched).found:
            take_back(book, arrival)
            take_back(book, departure)


def retrace(book: Book) -> None:
    """Where two sellers' units are alike, one may have been credited with more than it sold."""
    allocated = allocated_by_seller(book)
    room = {row.id: row.quantity - allocated[row.id] for row in book.obligations.values()}
    if min(room.values()) >= 0:
        return
    stock = {key: Pool(blocks) for key, blocks in book.stock().items()}
    deliveries = [transfer for transfer in book.transfers() if transfer.leg == "deliver"]
    deliveries.sort(key=lambda transfer: transfer.state != "recorded")
    for transfer in reversed(deliveries):  # the unrecorded first: no payout rests on them
        parcels: list[Parcel] = []
        for seller, block in transfer.parcels:
            left = block.quantity
            for (other, _), pool in stock.items():
                if book.obligations[other].broker != book.owner(transfer).broker:
                    continue
                if (most := min(left, -room[seller or 0], room[other])) > 0 and block.serial_start is None:
                    taken = pool.take(block._replace(quantity=most)).found
                    parcels += parcels_of(other, taken)
                    left -= total(taken)
                    room[other] -= total(taken)
                    room[seller or 0] += total(taken)
            parcels += parcels_of(seller, [block._replace(quantity=left)] if left else [])
        if tuple(parcels) != transfer.parcels:
            transfer.parcels = tuple(parcels)
            book.ledger.note(transfer, "restate", "Its units are traced afresh.", facts=transfer.facts())


def _known(ledger: Ledger, movement: Movement) -> list[Transfer]:
    return ledger.all(Transfer, reference=movement.reference)


def _holders(book: Book, movement: Movement) -> list[Obligation]:
    """The obligations whose party has the account on the other side of a movement."""
    account = movement.sender if movement.incoming else movement.receiver
    parties = book.accounts.holders(movement.registry_name, account)
    return [obligation for obligation in book.obligations.values() if obligation.party in parties]


def _unsent(book: Book, broker: str) -> list[Transfer]:
    return [transfer for transfer in book.transfers(*UNSENT) if book.owner(transfer).broker == broker]


def _make_room(book: Book, obligation: Obligation, leg: str, movement: Movement) -> None:
    """Drop plans that were made in ignorance of the movement. What is still owed is planned afresh."""
    why = f"{movement.label} shows that the books were behind the registry."
    for transfer in _unsent(book, obligation.broker):
        if transfer.obligation_id == obligation.id if leg == "collect" else transfer.leg != "collect":
            book.ledger.move(transfer, "cancel", why)
    for tender in book.tenders if leg == "collect" else ():
        if tender.obligation_id == obligation.id and tender.state == "submitted":
            book.ledger.move(tender, "lapse", why)


def _from_stock(
    book: Book, owner: Obligation, blocks: Sequence[Block], after_room: bool = False
) -> list[Parcel]:
    """The blocks as parcels that name their sellers, or no parcels if the house did not have every unit."""
    sources = [(seller, Pool(held)) for (seller, _), held in book.stock_at(owner.broker).items()]
    if not after_room:
        unsent = [transfer for transfer in _unsent(book, owner.broker) if transfer.leg != "collect"]
        sources += [(seller or 0, Pool([block])) for transfer in unsent for seller, block in transfer.parcels]
    # Buyers are given whole lots of one seller's, so one that has them all is the likeliest.
    sources.sort(key=lambda source: bool(Pool(source[1]).take_all(blocks).missing))
    parcels, missing = [], list(blocks)
    for seller, pool in sources:
        if owner.side == "buyer" or seller == owner.id:
            taken, missing = pool.take_all(missing)
            parcels += parcels_of(seller, taken)
    return [] if missing else parcels
