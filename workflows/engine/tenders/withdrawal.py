"""Taking back a tender, or the part of it that is certainly still with its seller."""

from collections.abc import Sequence

from delivery.errors import Refused
from workflows.desk import Desk
from workflows.engine.book import Book, Books, entries
from workflows.engine.expiries.cover import shift
from workflows.machines import UNSENT
from workflows.store.tables import Tender, Transfer


def withdraw(desk: Desk, label: str) -> Tender:
    with desk.write() as ledger:
        tender = ledger.named(Tender, label)
        story = f"See its story with: delivery tender show {tender.label}"
        live = tender.state in ("submitted", "confirmed", "delivered")
        book = Books(desk, ledger)[tender.expiry_id or 0] if live else None
        transfers = [each for each in book.transfers() if each.tender_id == tender.id] if book else []
        entered = [each for each in transfers if each.is_book_entry and each.state == "recorded"]
        if not book or (tender.state == "delivered" and not (entered and book.expiry.state == "open")):
            raise Refused(f"{tender.label} is {tender.state}, and cannot be withdrawn.", story)
        why, unmoved = (
            f"{tender.label} was withdrawn.",
            [each for each in transfers if each.state != "recorded"],
        )
        back = sum(each.quantity for each in unmoved) + _release(book, tender, entered, why)
        if (transfers and not back) or any(transfer.state not in UNSENT for transfer in unmoved):
            raise Refused(
                f"{tender.label} has gone to the registry, and cannot be withdrawn.",
                f"If its sheet was never keyed, or was refused, record that first. {story}",
            )
        for transfer in unmoved:
            ledger.move(transfer, "cancel", why)
        if tender.state == "delivered":
            ledger.move(tender, "recount", "Its units have not left their account.")
        if tender.covers and tender.state == "confirmed":
            shift(book, book.obligations[tender.covers], -back, why)
        whole = back == sum(each.quantity for each in transfers)
        ledger.move(tender, "withdraw", "Withdrawn." if whole else "The unsent part was withdrawn.")
        book.follow()
        return tender


def _release(book: Book, tender: Tender, entered: Sequence[Transfer], why: str) -> int:
    """Units that came by book entry are the seller's again, until a sheet or a request takes them onward."""
    if not entered:
        return 0
    seller = book.owner(tender)
    for transfer in entries.drawing_on(book, seller):
        if transfer.state in UNSENT and not transfer.dispute:
            book.ledger.move(transfer, "cancel", why)
    return entries.release(book, seller, [block for each in entered for block in each.blocks], why)
