"""Bringing an expiry into line after a correction.

What has been keyed is a fact, and is never undone. What has only been planned gives way to it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from delivery.blocks import Block, Pool, total
from delivery.selection import select
from workflows.engine.book import Book, Books, entries
from workflows.engine.expiries.closing import reopen
from workflows.engine.expiries.fault import assign_fault
from workflows.engine.tenders.replacements import send_back_surplus
from workflows.engine.transfers.sheets import call_off, is_unkeyed
from workflows.store.columns import Parcel, parcels_of
from workflows.store.tables import Obligation, Tender, Transfer
from workflows.words import some


def has_room(books: Books, transfer: Transfer) -> bool:
    """Whether a transfer that was given up could be counted after all, without any unit moving twice."""
    if not transfer.expiry_id:
        return transfer.state == "refused"  # it is cancelled only for another to take its place
    book = books[transfer.expiry_id]
    if book.expiry.fallback and book.expiry.state in ("closing", "closed"):
        return False
    if transfer.leg == "return":
        return not uncommitted(book, transfer).take_like(transfer.blocks).missing
    theirs = [other for other in book.transfers() if other.obligation_id == transfer.obligation_id]
    returning = sum(other.quantity for other in theirs if other.leg == "return")
    keyed = sum(other.quantity for other in _keyed(theirs, transfer) if other.leg != "return")
    return keyed - returning + transfer.quantity <= book.owner(transfer).due


def uncommitted(book: Book, transfer: Transfer) -> Pool:
    """The collected units that this transfer could have taken, because no other keyed transfer took them."""
    owner = book.owner(transfer)
    at_its_broker = {row.id for row in book.obligations.values() if row.broker == owner.broker}
    sellers = {owner.id} if transfer.leg == "return" else at_its_broker
    pool = Pool()
    keyed = _keyed(book.transfers(), transfer)
    for sheet in keyed:
        if sheet.leg == "collect" and sheet.state == "recorded":
            for whose, block in sheet.parcels:
                if whose in sellers:
                    pool.add(block)
    for sheet in keyed:
        if sheet.leg != "collect":
            pool.take_like(block for whose, block in sheet.parcels if whose in sellers)
    return pool


def stand_ins(books: Books, transfer: Transfer, blocks: Sequence[Block], wanted: int) -> tuple[Block, ...]:
    """Units that were keyed in place of the sheet's, and will do as well."""
    if not transfer.expiry_id:
        return ()
    book = books[transfer.expiry_id]
    own = transfer.leg == "deliver" and book.desk.settings.is_firm  # all that is in its account is its own
    if transfer.leg != "collect" and not own:
        blocks = uncommitted(book, transfer).take_like(blocks).found
    chosen: list[Block] = []
    for block in blocks:
        if total(chosen) < wanted and (transfer.leg == "return" or book.terms.accepts(block.kind)):
            chosen.append(block.split(wanted - total(chosen))[0])
    return tuple(chosen)


def follow(books: Books) -> None:
    """Bring each book into line with the outcomes that have just been entered in it."""
    for book in books.values():
        if corrected := book.corrected:
            book.corrected = []
            why = f"The outcome of {some(transfer.label for transfer in corrected)} was corrected."
            reopen(book, why)
            _enter_what_went(book, why)
            _fit_onward(book, why)
            unfinished = {transfer.tender_id for transfer in book.transfers() if transfer.state != "recorded"}
            for tender in book.ledger.all(Tender, id=unfinished, state="delivered"):
                book.ledger.move(tender, "recount", why)
            after_correction(
                book,
                list({transfer.obligation_id: book.owner(transfer) for transfer in corrected}.values()),
                why,
            )
        elif book.transfers("refused") and stop_unpaid(
            book, why := "Its buyer's payment no longer covers it."
        ):
            after_correction(book, [], why)
        send_back_surplus(book)
        book.follow()


def after_correction(book: Book, corrected: Sequence[Obligation], why: str) -> None:
    """Bring the book into line with a correction. The caller must then call the book's `follow`.

    `corrected` has the obligations whose own part has changed.
    """
    drop_surplus(book, corrected, why)
    stop_unpaid(book, f"{why} Its buyer's payment does not cover it.")
    if corrected and book.expiry.state == "closing" and not book.expiry.fallback:
        assign_fault(book, corrected)
    for standing in book.standings().values():
        row = standing.obligation
        if row.lifecycle.allows(row.state, "recount") and row.lifecycle.called_for(standing) != row.state:
            book.ledger.move(row, "recount", f"{why} It is counted again from the start.")


def stop_unpaid(book: Book, why: str) -> bool:
    """Call off the deliveries that money no longer covers, where they still can be. Says if any was."""
    standings, lot, stopped = book.standings(), book.expiry.lot_size, False
    for transfer in reversed(book.transfers()):
        standing = standings[transfer.obligation_id or 0]
        if (
            transfer.leg == "deliver"
            and is_unkeyed(transfer)
            and standing.moving + standing.delivered > book.lots_released(standing.obligation) * lot
        ):
            call_off(book.ledger, transfer, why)
            standing.moving -= transfer.quantity
            stopped = True
    return stopped


def _gives_way(transfer: Transfer) -> bool:
    return is_unkeyed(transfer) or transfer.is_book_entry


def _keyed(transfers: Iterable[Transfer], but: Transfer) -> list[Transfer]:
    return [transfer for transfer in transfers if transfer is not but and not is_unkeyed(transfer)]


def _enter_what_went(book: Book, why: str) -> None:
    """A firm that has sent other units than it set apart has tendered those instead."""
    for own in [
        obligation
        for obligation in book.obligations.values()
        if obligation.broker and (obligation.role, obligation.side) == ("own", "seller")
    ]:
        sent = (
            transfer
            for transfer in book.moved()
            if transfer.leg == "deliver" and book.owner(transfer).broker == own.broker
        )
        for transfer in sent:
            if missing := uncommitted(book, transfer).take_like(transfer.blocks).missing:
                entries.make(book, book.plan("collect", own, parcels_of(own.id, missing), "Sent instead"))
                drop_surplus(book, [own], why)  # such as a collection from another of its accounts
        spare = entries.unpromised(book, own)
        if (surplus := min(book.standings()[own.id].delivered - own.due, total(spare))) > 0:
            entries.release(book, own, select(spare, surplus), why)


def _fit_onward(book: Book, why: str) -> None:
    """Share what was collected among what left or is to leave the house, the most certain first."""
    stock: dict[int | None, Pool] = defaultdict(Pool)
    for transfer in book.transfers("recorded"):
        for seller, block in transfer.parcels if transfer.leg == "collect" else ():
            stock[seller].add(block)
    onward = [transfer for transfer in book.transfers() if transfer.leg != "collect"]
    delivered = [transfer for transfer in onward if transfer.leg == "deliver" and not _gives_way(transfer)]
    for transfer, (parcels, missing) in [
        (transfer, _draw(stock, transfer.parcels)) for transfer in delivered
    ]:
        broker = book.owner(transfer).broker
        others = (
            [seller_id for seller_id in stock if book.obligations[seller_id or 0].broker == broker]
            if missing
            else []
        )
        for seller in others:  # the buyer has them, so they were another seller's
            for at, (owed_by, block) in reversed(list(enumerate(missing))):
                taken, still = stock[seller].take_like([block])
                parcels += parcels_of(seller, taken)
                missing[at : at + 1] = parcels_of(owed_by, still)
        if sorted(parcels + missing, key=str) != sorted(transfer.parcels, key=str):
            transfer.parcels = (*parcels, *missing)
            book.ledger.note(
                transfer, "restate", f"{why} Its units are traced afresh.", facts=transfer.facts()
            )
        if missing:
            units = sum(block.quantity for _, block in missing)
            text = f"{why} The desk gave {units:,} units that it had not collected for {book.expiry.name}."
            book.ledger.note(transfer, "overdraw", text)
    for transfer in sorted(onward, key=_gives_way):
        if transfer.leg == "return" or _gives_way(transfer):
            parcels, missing = _draw(stock, transfer.parcels)
            named = all(block.serial_start is not None for _, block in transfer.parcels)
            if missing or (not named and any(block.serial_start is not None for _, block in parcels)):
                for seller, block in parcels:
                    stock[seller].add(block)
                call_off(book.ledger, transfer, f"{why} The desk does not have these units for it.")


def _draw(stock: dict[int | None, Pool], wanted: Iterable[Parcel]) -> tuple[list[Parcel], list[Parcel]]:
    drawn, lacking = [], []
    for seller, block in wanted:
        taken, missing = stock[seller].take_like([block])
        drawn += parcels_of(seller, taken)
        lacking += parcels_of(seller, missing)
    return drawn, lacking


def _still_to_come(book: Book, transfer: Transfer, quantity: int) -> list[Block]:
    """Choose `quantity` of a collection's units. Units of its tender that have come already go last."""
    tender = book.ledger.get(Tender, transfer.tender_id) if transfer.tender_id else None
    left = Pool(tender.blocks if tender else transfer.blocks)
    for recorded in book.transfers("recorded"):
        if tender and recorded.leg == "collect" and recorded.tender_id == tender.id:
            left.take_like(recorded.blocks)
    unmoved, moved = left.take_like(transfer.blocks)
    if total(unmoved) >= quantity:
        return list(select(unmoved, quantity))
    return [*unmoved, *select(moved, quantity - total(unmoved))]


def drop_surplus(book: Book, owners: Sequence[Obligation], why: str) -> None:
    """Drop the tenders and unkeyed transfers that exceed each obligation's quantity, the latest first.

    The part of a collection that still fits is planned again.
    """
    standings = book.standings()
    surplus = {row.id: -standings[row.id].outstanding for row in owners}
    for tender in reversed(book.tenders):
        if tender.state == "submitted" and surplus.get(tender.obligation_id or 0, 0) > 0:
            book.ledger.move(tender, "lapse", why)
            surplus[tender.obligation_id or 0] -= total(tender.blocks)
    for transfer in reversed(book.transfers()):
        over = surplus.get(owner := transfer.obligation_id or 0, 0)
        if over > 0 and transfer.leg != "return" and is_unkeyed(transfer):
            call_off(book.ledger, transfer, why)
            surplus[owner] -= transfer.quantity
            if transfer.leg == "collect" and over < transfer.quantity:
                kept = parcels_of(owner, _still_to_come(book, transfer, transfer.quantity - over))
                book.plan_like(transfer, kept, f"What still fits of {transfer.label}")
