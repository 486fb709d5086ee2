"""Taking back a tender, or the part of it that is certainly still with its seller."""

from delivery.blocks import Block, Pool
from delivery.errors import Refused
from workflows.desk import Desk
from workflows.engine.book import Book, Books, entries
from workflows.engine.expiries.cover import shift
from workflows.machines import UNSENT
from workflows.store.tables import Obligation, Tender, Transfer

_FINISHED = ("delivered", "withdrawn")  # yet units that came by book entry may not have left their account


def withdraw(desk: Desk, label: str) -> Tender:
    with desk.write() as ledger:
        tender = ledger.named(Tender, label)
        story = f"See its story with: delivery tender show {tender.label}"
        ended = Refused(f"{tender.label} is {tender.state}, and cannot be withdrawn.", story)
        if tender.state not in ("submitted", "confirmed", *_FINISHED):
            raise ended
        book = Books(desk, ledger)[tender.expiry_id or 0]
        transfers = [each for each in book.transfers() if each.tender_id == tender.id]
        entered = _entries(book, tender)
        if tender.state in _FINISHED and not (entered and book.expiry.state == "open"):
            raise ended
        why, unmoved = (
            f"{tender.label} was withdrawn.",
            [each for each in transfers if each.state != "recorded"],
        )
        back = sum(each.quantity for each in unmoved) + (_release(book, tender, why) if entered else 0)
        if tender.state == "withdrawn" and not back:
            raise ended
        if (transfers and not back) or any(transfer.state not in UNSENT for transfer in unmoved):
            raise Refused(
                f"{tender.label} has gone to the registry, and cannot be withdrawn.",
                f"If its sheet was never keyed, or was refused, record that first. {story}",
            )
        for transfer in unmoved:
            ledger.move(transfer, "cancel", why)
        if tender.state == "delivered":
            ledger.move(tender, "recount", "Its units have not left their account.")
        if tender.covers and tender.state != "submitted":
            shift(book, book.obligations[tender.covers], -back, why)
        if tender.state != "withdrawn":
            whole = back == sum(each.quantity for each in transfers)
            ledger.move(tender, "withdraw", "Withdrawn." if whole else "The unsent part was withdrawn.")
        book.follow()
        return tender


def to_withdraw(book: Book, delivery: Transfer) -> list[Tender]:
    """The tenders whose withdrawal frees the units of a delivery that has not gone."""
    ids = {each.tender_id for each in entries.made(book) if each.tender_id and each.id < delivery.id}
    tenders, wanted = book.ledger.all(Tender, id=ids, state=("confirmed", *_FINISHED)), Pool(delivery.blocks)
    return [it for it in reversed(tenders) if wanted.take_all(_not_gone(book, it)).found][::-1]


def _entries(book: Book, tender: Tender) -> list[Transfer]:
    return [each for each in entries.made(book) if each.tender_id == tender.id]


def _can_cancel(transfer: Transfer) -> bool:
    return transfer.leg == "deliver" and transfer.state in UNSENT and not transfer.dispute


def _units(transfer: Transfer, seller: Obligation) -> list[Block]:
    return [block for whose, block in transfer.parcels if whose == seller.id]


def _not_gone(book: Book, tender: Tender) -> list[Block]:
    """Its entered units that need not have gone onward or back.

    Units with no serials are alike, so what went is put down to the seller's other tenders, as far as those
    had come by then. What went back is first put down to a tender that was withdrawn.
    """
    seller, its, others = book.owner(tender), Pool(), Pool()
    for transfer in book.transfers():
        units = _units(transfer, seller)
        if transfer.leg == "collect":
            for block in units if transfer.state == "recorded" else ():
                (its if transfer.tender_id == tender.id and transfer.is_book_entry else others).add(block)
        elif transfer.leg == "return" and tender.state == "withdrawn":
            others.take_all(its.take_all(units).missing)
        elif not _can_cancel(transfer):
            its.take_all(others.take_all(units).missing)
    return list(its)


def _release(book: Book, tender: Tender, why: str) -> int:
    """Units that came by book entry are the seller's again, until a sheet or a request takes them onward."""
    seller, units, came = book.owner(tender), _not_gone(book, tender), _entries(book, tender)[0].id
    promised = Pool(Pool(entries.unpromised(book, seller)).take_all(units).missing)
    # Deliveries that were planned before it came are least likely to be its own.
    for transfer in sorted(filter(_can_cancel, book.transfers()), key=lambda each: each.id < came):
        if promised.take_all(_units(transfer, seller)).found:
            book.ledger.move(transfer, "cancel", why)
    return entries.release(book, seller, units, why)
