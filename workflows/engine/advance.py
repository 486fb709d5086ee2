"""Draws the consequences of the clock and of what has happened, for one expiry. It calls no registry."""

from collections import defaultdict

from delivery.allocation import Need, Stock, allocate, share
from delivery.blocks import Block, Pool, total
from delivery.selection import select
from workflows.engine import fallbacks
from workflows.engine.book import Book
from workflows.engine.failure import assign_fault
from workflows.machines import UNSENT
from workflows.store.columns import Parcel
from workflows.store.tables import HOUSE, Contact, Obligation, Transfer
from workflows.words import some, when

_KEPT = ""  # in place of a buyer: lots that stay in the house for now


def advance(book: Book) -> None:
    expiry, ledger = book.expiry, book.ledger
    if not book.behind():
        fallbacks.advance(book)
        if expiry.state == "open" and ledger.now >= book.terms.timetable.cut_off:
            _cut_off(book)
        elif expiry.state == "open":
            _stop_ineligible(book)
            _renew_expired(book)
            if ledger.now >= book.terms.timetable.delivery_opens:
                _allocate(book)
        if expiry.state == "closing":
            _unwind(book)
    _finish_tenders(book)
    book.follow()
    close_if_done(book)


def close_if_done(book: Book) -> None:
    if (
        book.expiry.state in ("open", "closing")
        and all(obligation.ended and not obligation.balance_cents for obligation in book.obligations.values())
        and all(transfer.state == "recorded" for transfer in book.transfers())
    ):
        book.ledger.move(
            book.expiry, "close", "Every obligation has ended, and the house holds no units or money."
        )


def _stop_ineligible(book: Book) -> None:
    """Units can stop being eligible after they were accepted, as when CARB publishes a new table."""
    ledger, terms = book.ledger, book.terms
    for tender in book.tenders:
        if tender.state == "submitted" and (why := terms.objection(tender.blocks)):
            ledger.move(tender, "stop", why, **terms.evidence)
            _ask_for_replacement(book, book.owner(tender), why)
    for transfer in book.transfers(*UNSENT):
        if transfer.leg == "return" or not (why := terms.objection(transfer.blocks)):
            continue
        ledger.move(transfer, "cancel", f"Stopped: {why}", **terms.evidence)
        if transfer.leg == "collect":
            _collect_the_rest(book, transfer, why)
    for (seller_id, _), blocks in book.stock().items():
        if why := terms.objection(blocks):
            seller, rest = book.obligations[seller_id], _without(blocks, _deliverable(book, blocks))
            _ask_for_replacement(book, seller, why)
            book.plan("return", seller, [Parcel(seller_id, block) for block in rest], "Stopped at the house")


def _renew_expired(book: Book) -> None:
    """Where every step is ours, a transfer expires only because the desk was kept from taking one."""
    for transfer in book.transfers("refused"):
        owner = book.owner(transfer)
        if (
            transfer.registry_status == "expired"
            and book.accounts[owner.party, transfer.registry_name].operated
        ):
            book.ledger.move(transfer, "replace", "It expired waiting for this desk, so it is planned again.")
            book.plan(
                transfer.leg,
                owner,
                transfer.parcels,
                f"In place of {transfer.label}",
                tender_id=transfer.tender_id,
            )


def _collect_the_rest(book: Book, stopped: Transfer, why: str) -> None:
    seller, tender_id = book.owner(stopped), stopped.tender_id
    _ask_for_replacement(book, seller, why)
    if good := [Parcel(seller.id, block) for block in _deliverable(book, list(stopped.blocks))]:
        book.plan("collect", seller, good, "The lots that are still eligible", tender_id=tender_id)
    elif all(transfer.tender_id != tender_id for transfer in book.transfers()):
        for tender in book.tenders:
            if (tender.id, tender.state) == (tender_id, "confirmed"):
                book.ledger.move(tender, "stop", why, **book.terms.evidence)


def _deliverable(book: Book, blocks: list[Block]) -> list[Block]:
    """The eligible whole lots among these blocks."""
    by_program: dict[str, list[Block]] = defaultdict(list)
    for block in blocks:
        if book.terms.accepts(block.kind):
            by_program[block.kind.program].append(block)
    wanted = [(good, total(good) - total(good) % book.expiry.lot_size) for good in by_program.values()]
    return [block for good, quantity in wanted if quantity for block in select(good, quantity)]


def _without(blocks: list[Block], kept: list[Block]) -> list[Block]:
    pool = Pool(blocks)
    pool.take_all(kept)
    return list(pool)


def _ask_for_replacement(book: Book, seller: Obligation, why: str) -> None:
    seller.note = f"A replacement is needed. {why}"
    book.ledger.note(seller, "ask_replacement", seller.note, **book.terms.evidence)


def _allocate(book: Book) -> None:
    """Share what the house has among the buyers, and plan the delivery of each paid share."""
    stock, lot = book.stock(), book.expiry.lot_size
    if not stock:
        return
    standings = [standing for standing in book.standings().values() if standing.obligation.side == "buyer"]
    already = {s.obligation.party: (s.moving + s.delivered) // lot for s in standings}
    paid_for = {s.obligation.party: _lots_paid_for(book, s.obligation) for s in standings}
    stocks = [
        Stock(str(seller), book.terms.registry_of(blocks[0]), blocks) for (seller, _), blocks in stock.items()
    ]
    stocked = {each.registry for each in stocks}
    everywhere = frozenset(name for name in book.terms.contract.registries if (HOUSE, name) in book.accounts)
    reach = {
        party: frozenset(name for name in everywhere if (party, name) in book.accounts) for party in already
    }
    # A buyer's share is kept for it until its payment is due, and while its registry may yet be supplied.
    now, timetable = book.ledger.now, book.terms.timetable
    patient = now < timetable.delivery_closes
    claimed = (
        {party: book.parties[party].lots for party in already} if now <= timetable.payments_due else paid_for
    )
    wanted = {
        party: max(lots if patient or reach[party] & stocked else 0, already[party])
        for party, lots in claimed.items()
    }
    supply = sum(already.values()) + sum(total(blocks) // lot for blocks in stock.values())
    shares = share(supply, wanted, already)
    due = {party: max(min(lots, paid_for[party]) - already[party], 0) for party, lots in shares.items()}
    needs = [Need(party, lots, reach[party]) for party, lots in due.items() if lots]
    # A buyer with a choice of registries must not take what one with less choice will need later.
    needs += [
        Need(_KEPT, later, reach[party])
        for party in wanted
        if patient and reach[party] != everywhere and (later := wanted[party] - already[party] - due[party])
    ]
    needs.sort(key=lambda need: len(need.registries))
    parcels: dict[tuple[str, str], list[Parcel]] = defaultdict(list)
    for allotment in allocate(needs, stocks, lot):
        if allotment.buyer != _KEPT:
            seller = int(allotment.seller)
            parcels[allotment.buyer, allotment.registry] += [Parcel(seller, b) for b in allotment.blocks]
    why = "Deliver" if supply >= sum(wanted.values()) else f"Deliver a pro rata share of {supply:,} lots"
    for (party, _), allotted in parcels.items():
        book.plan("deliver", book.parties[party], allotted, why)


def _lots_paid_for(book: Book, buyer: Obligation) -> int:
    lots = min(buyer.lots, buyer.paid_cents * buyer.lots // buyer.amount_cents)
    return lots if lots == buyer.lots or book.desk.settings.part_payment == "deliver" else 0


def _cut_off(book: Book) -> None:
    if all(standing.is_delivered for standing in book.standings().values()):
        return  # only payouts remain, and they have no cut-off
    assign_fault(book)
    book.ledger.move(book.expiry, "cut_off", f"The cut-off passed at {when(book.terms.timetable.cut_off)}.")


def _unwind(book: Book) -> None:
    """After the cut-off nothing new is collected or delivered, and what the house is left with goes back."""
    why = "Delivery has ended."
    for tender in book.tenders:
        if tender.state == "submitted":
            book.ledger.move(tender, "lapse", why)
    for transfer in book.transfers(*UNSENT):
        if transfer.leg != "return" and not _may_have_come(book, transfer):
            book.ledger.move(transfer, "cancel", why)
    for (seller, _), blocks in book.stock().items():
        parcels = [Parcel(seller, block) for block in blocks]
        book.plan("return", book.obligations[seller], parcels, "No buyer took them")


def _may_have_come(book: Book, transfer: Transfer) -> bool:
    """Whether its seller could have sent it unseen. Closing now would leave the units in the house."""
    if transfer.state != "awaited":
        return False
    contact = book.ledger.get(Contact, transfer.registry_name)
    return not (contact and contact.read_until and contact.read_until >= book.terms.timetable.cut_off)


def _finish_tenders(book: Book) -> None:
    transfers = defaultdict(list)
    for transfer in book.transfers():
        transfers[transfer.tender_id].append(transfer)
    for tender in book.tenders:
        own = transfers[tender.id]
        if tender.state != "confirmed" or any(transfer.state != "recorded" for transfer in own):
            continue
        if own:
            collected = f"{sum(transfer.quantity for transfer in own):,} of {total(tender.blocks):,}"
            book.ledger.move(
                tender, "deliver", f"{collected} reached the house, by {some(t.label for t in own)}."
            )
        else:
            book.ledger.move(tender, "lapse", "Nothing is left to collect.")
