"""Taking back a tender, or the part of it that is certainly still with its seller."""

from collections.abc import Sequence

from delivery.blocks import Block, total
from delivery.errors import Refused
from delivery.selection import select
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.actions.tenders import ShowTender, WithdrawTender
from workflows.actions.transfers import RecordTransfer
from workflows.actions.views import ShowStatus
from workflows.engine.book import Book, Books, entries
from workflows.engine.expiries.cover import shift
from workflows.engine.tenders.tracing import Trace
from workflows.machines import UNSENT
from workflows.store.queries import Not
from workflows.store.tables import Tender, Transfer

_FINISHED = ("delivered", "withdrawn")  # yet units that came by book entry may not have left their account


def withdraw(books: Books, label: str) -> Tender:
    ledger = books.ledger
    tender = ledger.named(Tender, label)
    if tender.state == "early":
        ledger.move(tender, "withdraw", "Withdrawn.")
        return tender
    story = advise("See its history:", ShowTender.step(id=tender.label))
    ended = Refused(f"{tender.label} is {tender.state}, and cannot be withdrawn.", story)
    if _has_ended(books, tender):
        raise ended
    book = books[tender.expiry_id or 0]
    transfers = _collections(books, tender)
    entered = _came_by_book_entry(transfers)
    why = f"{tender.label} was withdrawn."
    unmoved = [transfer for transfer in transfers if transfer.state != "recorded"]
    back = sum(transfer.quantity for transfer in unmoved) + (_release(book, tender, why) if entered else 0)
    if tender.state == "withdrawn" and not back:
        raise ended
    if (transfers and not back) or any(transfer.state not in UNSENT for transfer in unmoved):
        if first_step := way_to_withdraw(books, tender):
            raise Refused(
                f"{tender.label} cannot be withdrawn while its sheet is out, since someone may key it.",
                advise(first_step, "Once that is approved, withdraw the tender again.", story),
            )
        raise Refused(
            f"{tender.label} has gone to the registry, and cannot be withdrawn.",
            advise("If the registry refused the transfer, record that first.", story),
        )
    for transfer in unmoved:
        ledger.move(transfer, "cancel", why)
    if tender.state == "delivered":
        ledger.move(tender, "recount", "Its units have not left their account.")
    if tender.covers and tender.state != "submitted":
        shift(book, book.obligations[tender.covers], -back, why)
    if tender.state != "withdrawn":
        whole = back == sum(transfer.quantity for transfer in transfers)
        ledger.move(tender, "withdraw", "Withdrawn." if whole else "The unsent part was withdrawn.")
    book.follow()
    return tender


def way_to_withdraw(books: Books, tender: Tender) -> Step | None:
    """The step that works now. None if the tender has ended, or its units are with the registry.

    A sheet that is out may be keyed at any moment, so operators must first record that it was not keyed.
    """
    withdrawal = WithdrawTender.step(id=tender.label)
    if tender.state in ("early", "submitted"):
        return withdrawal
    if _has_ended(books, tender):
        return None
    transfers = _collections(books, tender)
    unmoved = [transfer for transfer in transfers if transfer.state != "recorded"]
    if under_way := [transfer for transfer in unmoved if transfer.state not in UNSENT]:
        return _recall_of_a_sheet(under_way)
    if unmoved or not transfers:
        return withdrawal
    if not _came_by_book_entry(transfers):
        return None
    book = books[tender.expiry_id or 0]
    trace = Trace(book, book.owner(tender))
    units, _ = _not_gone(book, trace, tender)
    if total(units) >= (book.expiry.lot_size if tender.covers else 1):
        return withdrawal
    return _recall_of_a_sheet(
        [transfer for transfer in book.transfers("pending") if trace.in_transfer(transfer, tender.id)]
    )


def _has_ended(books: Books, tender: Tender) -> bool:
    """Whether it is too late to withdraw any part of the tender."""
    if tender.state not in _FINISHED:
        return tender.state not in ("early", "submitted", "confirmed")
    if not _came_by_book_entry(_collections(books, tender)):
        return True
    return books[tender.expiry_id or 0].expiry.state != "open"


def _recall_of_a_sheet(transfers: Sequence[Transfer]) -> Step | None:
    """None if each of the transfers is said to be keyed, or was sent without a sheet."""
    if sheet := next((transfer for transfer in transfers if transfer.is_to_key), None):
        return RecordTransfer.step(id=sheet.label, not_keyed=True).only(f"nobody has keyed {sheet.label}")
    return None


def _collections(books: Books, tender: Tender) -> list[Transfer]:
    return books.ledger.all(Transfer, tender_id=tender.id, leg="collect", state=Not("cancelled"))


def _came_by_book_entry(collections: Sequence[Transfer]) -> bool:
    return any(transfer.is_book_entry and transfer.state == "recorded" for transfer in collections)


def to_withdraw(book: Book, delivery: Transfer) -> list[Tender]:
    """The tenders whose withdrawal frees the units of a delivery that has not gone."""
    sellers = (book.obligations[id_ or 0] for id_ in {seller for seller, _ in delivery.parcels})
    ids = {id_ for seller in sellers for id_ in Trace(book, seller).tenders_in(delivery)}
    return book.ledger.all(Tender, id=ids, state=("confirmed", *_FINISHED))


def _not_gone(book: Book, trace: Trace, tender: Tender) -> tuple[list[Block], list[Transfer]]:
    """The units that came by book entry and have not gone onward, and their unsent deliveries."""
    units = trace.free(tender.id)
    deliveries = []
    for transfer in book.transfers(*UNSENT):
        if (
            transfer.leg == "deliver"
            and not transfer.dispute
            and (its := trace.in_transfer(transfer, tender.id))
        ):
            deliveries.append(transfer)
            units += its
    return units, deliveries


def _release(book: Book, tender: Tender, why: str) -> int:
    """Units that came by book entry are the seller's again, until a sheet or a request takes them onward."""
    seller = book.owner(tender)
    units, deliveries = _not_gone(book, Trace(book, seller), tender)
    for transfer in deliveries:
        book.ledger.move(transfer, "cancel", why)
    if tender.covers and (odd := total(units) % book.expiry.lot_size):
        if odd == total(units):
            raise Refused(
                f"Only {odd:,} units of {tender.label} have not gone, and cover is withdrawn in whole lots.",
                advise("Deliver the rest of the lot. See how:", ShowStatus.step()),
            )
        units = select(units, total(units) - odd)
    return entries.release(book, seller, units, why, tender.id)
