"""Book entries: transfers within one account. They move nothing, so unlike any other they can be undone."""

from collections.abc import Iterable

from delivery.blocks import Block, Pool, total
from workflows.engine.book import Book
from workflows.store.columns import parcels_of
from workflows.store.tables import Obligation, Transfer

BOOK_ENTRY = "A book entry: the units stay in one registry account, so nothing is keyed."


def make(book: Book, transfer: Transfer) -> None:
    book.ledger.move(transfer, "record", BOOK_ENTRY)
    transfer.recorded_seq = book.ledger.seq


def made(book: Book, row: Obligation | None = None) -> list[Transfer]:
    """The recorded book entries of one obligation, or of all."""
    entries = (transfer for transfer in book.transfers("recorded") if transfer.is_book_entry)
    return [transfer for transfer in entries if row is None or transfer.obligation_id == row.id]


def undo(book: Book, transfer: Transfer, why: str) -> None:
    book.ledger.move(transfer, "call_off", why)
    transfer.recorded_seq = None


def drawing_on(book: Book, seller: Obligation) -> list[Transfer]:
    """The deliveries that have any of its units."""
    onward = (transfer for transfer in book.transfers() if transfer.leg == "deliver")
    return [transfer for transfer in onward if any(whose == seller.id for whose, _ in transfer.parcels)]


def unpromised(book: Book, seller: Obligation) -> list[Block]:
    """The units that the seller has delivered by book entry, and that are promised to no buyer."""
    stock = (blocks for (whose, _), blocks in book.stock().items() if whose == seller.id)
    return [block for blocks in stock for block in blocks if book.shares_account(seller, block)]


def release(
    book: Book, seller: Obligation, blocks: Iterable[Block], why: str, tender_id: int | None = None
) -> int:
    """Give a seller back those of these units that are unpromised, and say how many that is."""
    freed = Pool(unpromised(book, seller)).take_like(blocks).found
    for registry in dict.fromkeys(map(book.terms.registry_of, freed)):
        here = (block for block in freed if book.terms.registry_of(block) == registry)
        make(
            book,
            book.plan("return", seller, parcels_of(seller.id, here), why.rstrip("."), tender_id=tender_id),
        )
    return total(freed)
