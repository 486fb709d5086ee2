"""Draws the consequences of the clock and of what has happened. It calls no registry."""

from collections import defaultdict
from collections.abc import Sequence

from delivery.blocks import total
from workflows.engine.book import Book, Books
from workflows.engine.expiries import fallbacks
from workflows.engine.expiries.closing import close_if_done
from workflows.engine.expiries.fault import assign_fault
from workflows.engine.payments.settling import settle
from workflows.engine.tenders.replacements import send_back_surplus, stop_ineligible
from workflows.engine.transfers import upstream
from workflows.engine.transfers.holds import Holds
from workflows.engine.transfers.recount import stop_unpaid
from workflows.engine.transfers.sharing import share_out
from workflows.machines import UNSENT
from workflows.store.columns import parcels_of
from workflows.words import some, when


def advance_all(books: Books, due: Sequence[Book]) -> list[Book]:
    """Advances those expiries, and applies the money afresh. Returns the expiries whose money has changed.

    A sale that is delivered can pay for the same party's purchase, in this registry or in another.
    """
    repaid = settle(books, due)
    holds = Holds(books, ())
    for book in due:
        advance(book, holds)
    return repaid + settle(books, due)


def advance(book: Book, holds: Holds) -> None:
    expiry, ledger = book.expiry, book.ledger
    send_back_surplus(book)  # before the surplus can go to a buyer
    if not holds.on_expiry(book):
        fallbacks.advance(book)
        upstream.enter_what_came(book)
        if expiry.state == "open" and ledger.now >= book.terms.timetable.cut_off:
            _cut_off(book, holds)
        elif expiry.state == "open":
            stop_ineligible(book)
            if book.transfers("refused"):  # as when the registry has let one be called off
                stop_unpaid(book, "Its buyer's payment no longer covers it.")
            share_out(book)
        if expiry.state == "closing":
            _unwind(book, holds)
        _renew_expired(book)
    _finish_tenders(book)
    book.follow()
    close_if_done(book)


def _renew_expired(book: Book) -> None:
    """Plan an expired transfer again, if the desk takes every step of that transfer itself.

    Such a transfer expired only because the desk was kept from taking a step.
    """
    for transfer in book.transfers("refused"):
        if transfer.registry_status != "expired":
            continue
        receiving = book.accounts[book.owner(transfer).party, transfer.registry_name]
        partys_account = book.sending_account(transfer) if transfer.leg == "collect" else receiving
        if partys_account.operated:
            book.ledger.move(transfer, "replace", "It expired waiting for this desk, so it is planned again.")
            book.plan_again(transfer)


def _cut_off(book: Book, holds: Holds) -> None:
    if all(standing.is_delivered for standing in book.standings().values()):
        return  # only payouts remain, and they have no cut-off
    if holds.on_cut_off(book):
        return
    assign_fault(book)
    text = f"The cut-off passed at {when(book.terms.timetable.cut_off)}."
    if kept := total(book.left_with_the_desk()):
        text += (
            f" No buyer took {kept:,} of the units that were delivered to the desk, so the desk keeps them."
        )
    book.ledger.move(book.expiry, "cut_off", text)


def _unwind(book: Book, holds: Holds) -> None:
    """After the cut-off nothing new is collected or delivered, and what the house is left with goes back."""
    why = "Delivery has ended."
    for tender in book.tenders:
        if tender.state == "submitted":
            book.ledger.move(tender, "lapse", why)
    for transfer in book.transfers(*UNSENT):
        if transfer.leg != "return" and not holds.on_cancelling(transfer):
            if transfer.state == "awaited" and transfer.registry_name in book.by_hand:
                transfer.registry_status = "withdrawn"  # so that a later export can still show it
            book.ledger.move(transfer, "cancel", why)
    for (seller, _), blocks in book.to_go_back().items():
        parcels = parcels_of(seller, blocks)
        book.plan("return", book.obligations[seller], parcels, "No buyer took them")


def _finish_tenders(book: Book) -> None:
    by_tender = defaultdict(list)
    for transfer in book.transfers():
        by_tender[transfer.tender_id].append(transfer)
    for tender in book.tenders:
        collections = by_tender[tender.id]
        if tender.state != "confirmed" or any(transfer.state != "recorded" for transfer in collections):
            continue
        if collections:
            collected = (
                f"{sum(transfer.quantity for transfer in collections):,} of {total(tender.blocks):,} units"
            )
            moved = some(transfer.label for transfer in collections if not transfer.is_book_entry)
            how = f"are collected, by {moved}" if moved else "are set apart for delivery"
            book.ledger.move(tender, "deliver", f"{collected} {how}.")
        else:
            book.ledger.move(tender, "lapse", "Nothing is left to collect.")
