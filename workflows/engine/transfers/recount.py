"""Bringing an expiry into line after a transfer's outcome is corrected.

What has been keyed is a fact, and is never undone. What has only been planned gives way to it.
"""

from collections import defaultdict
from collections.abc import Iterable

from delivery.blocks import Pool
from workflows.engine.book import Book, Books
from workflows.engine.expiries.fault import assign_fault
from workflows.engine.transfers.sheets import call_off, is_unkeyed
from workflows.store.columns import Parcel, parcels_of
from workflows.store.tables import Tender, Transfer


def has_room(books: Books, transfer: Transfer) -> bool:
    """Whether a transfer that was given up could be counted after all, without any unit moving twice."""
    if not transfer.expiry_id:
        return transfer.state == "refused"  # it is cancelled only for another to take its place
    book = books[transfer.expiry_id]
    if book.expiry.fallback and book.expiry.state in ("closing", "closed"):
        return False
    if transfer.leg == "return":
        return not uncommitted(book, transfer).take_like(transfer.blocks).missing
    theirs = [each for each in book.transfers() if each.obligation_id == transfer.obligation_id]
    returning = sum(each.quantity for each in theirs if each.leg == "return")
    keyed = sum(each.quantity for each in _keyed(theirs, transfer) if each.leg != "return")
    return keyed - returning + transfer.quantity <= book.owner(transfer).quantity


def uncommitted(book: Book, transfer: Transfer) -> Pool:
    """What the house has collected that this transfer could have taken: no other keyed one has."""
    seller = transfer.obligation_id if transfer.leg == "return" else None
    pool, keyed = Pool(), _keyed(book.transfers(), transfer)
    for each in keyed:
        if each.leg == "collect" and each.state == "recorded":
            pool.add_once(block for whose, block in each.parcels if seller in (None, whose))
    for each in keyed:
        if each.leg != "collect":
            pool.take_like(block for whose, block in each.parcels if seller in (None, whose))
    return pool


def after_correction(book: Book, corrected: Transfer) -> None:
    why = f"The outcome of {corrected.label} was corrected."
    _reopen(book, why)
    _fit_onward(book, why)
    _drop_surplus(book, corrected, why)
    tender = book.ledger.get(Tender, corrected.tender_id) if corrected.tender_id else None
    unfinished = (each.tender_id for each in book.transfers() if each.state != "recorded")
    if tender and tender.state == "delivered" and tender.id in unfinished:
        book.ledger.move(tender, "recount", why)
    if book.expiry.state == "closing":
        assign_fault(book, book.owner(corrected))
    for standing in book.standings().values():
        row = standing.obligation
        if row.lifecycle.allows(row.state, "recount") and row.lifecycle.called_for(standing) != row.state:
            book.ledger.move(row, "recount", f"{why} It is counted again from the start.")


def _keyed(transfers: Iterable[Transfer], but: Transfer) -> list[Transfer]:
    return [each for each in transfers if each is not but and not is_unkeyed(each)]


def _reopen(book: Book, why: str) -> None:
    """One that closed early, with everything delivered, still has its time to deliver in."""
    expiry = book.expiry
    if expiry.state in ("closing", "closed") and not book.ledger.latest(expiry.label, "cut_off", "fall_back"):
        book.ledger.move(expiry, "resume", why)
    elif expiry.state == "closed":
        book.ledger.move(expiry, "reopen", why)


def _fit_onward(book: Book, why: str) -> None:
    """Share what was collected among what left or is to leave the house, the most certain first."""
    stock: dict[int | None, Pool] = defaultdict(Pool)
    for transfer in book.transfers("recorded"):
        for seller, block in transfer.parcels if transfer.leg == "collect" else ():
            stock[seller].add(block)
    onward = [each for each in book.transfers() if each.leg != "collect"]
    delivered = [each for each in onward if each.leg == "deliver" and not is_unkeyed(each)]
    for transfer, (parcels, missing) in [(each, _draw(stock, each.parcels)) for each in delivered]:
        for seller in list(stock) if missing else ():  # the buyer has them, so they were another seller's
            for at, (owed_by, block) in reversed(list(enumerate(missing))):
                found, still = stock[seller].take_like([block])
                parcels += parcels_of(seller, found)
                missing[at : at + 1] = parcels_of(owed_by, still)
        if sorted(parcels + missing, key=str) != sorted(transfer.parcels, key=str):
            transfer.parcels = (*parcels, *missing)
            book.ledger.note(
                transfer, "restate", f"{why} Its units are traced afresh.", facts=transfer.facts()
            )
        if missing:
            units = sum(block.quantity for _, block in missing)
            text = f"{why} The house gave {units:,} that it had not collected for {book.expiry.name}."
            book.ledger.note(transfer, "overdraw", text)
    for transfer in sorted(onward, key=is_unkeyed):
        if transfer.leg == "return" or is_unkeyed(transfer):
            parcels, missing = _draw(stock, transfer.parcels)
            named = all(block.serial_start is not None for _, block in transfer.parcels)
            if missing or (not named and any(block.serial_start is not None for _, block in parcels)):
                for seller, block in parcels:
                    stock[seller].add(block)
                call_off(book.ledger, transfer, f"{why} The house does not have these units for it.")


def _draw(stock: dict[int | None, Pool], wanted: Iterable[Parcel]) -> tuple[list[Parcel], list[Parcel]]:
    drawn, lacking = [], []
    for seller, block in wanted:
        found, missing = stock[seller].take_like([block])
        drawn += parcels_of(seller, found)
        lacking += parcels_of(seller, missing)
    return drawn, lacking


def _drop_surplus(book: Book, corrected: Transfer, why: str) -> None:
    """Whatever was arranged in its place, latest first."""
    owner = book.owner(corrected)
    surplus = -book.standings()[owner.id].outstanding
    for tender in reversed(book.tenders):
        if surplus > 0 and (tender.obligation_id, tender.state) == (owner.id, "submitted"):
            book.ledger.move(tender, "lapse", why)
            surplus -= sum(block.quantity for block in tender.blocks)
    for transfer in reversed(book.transfers()):
        if (
            surplus > 0
            and transfer.obligation_id == owner.id
            and transfer.leg != "return"
            and is_unkeyed(transfer)
        ):
            call_off(book.ledger, transfer, why)
            surplus -= transfer.quantity
