"""Which obligations a need is about, and what the transfers in it are worth."""

from collections.abc import Iterable, Sequence

from workflows.engine.book import Book, Books
from workflows.engine.transfers.gate import Gate
from workflows.machines import TRANSFER
from workflows.reports.attention.deadlines import transfer_deadline
from workflows.reports.attention.need import Need
from workflows.store.tables import Obligation, Transfer


def obligation_ids(book: Book, rows: Iterable[Obligation]) -> list[str]:
    """A firm sees only its own obligations, so each stands in for its broker's side of the same position."""
    if book.desk.settings.is_firm:
        rows = (book.own_at(row.broker) or row for row in rows)
    return [row.label for row in rows]


def undelivered_ids(book: Book) -> list[str]:
    return obligation_ids(book, (row for row in book.obligations.values() if not row.units_are_over))


def owner_ids(books: Books, transfers: Iterable[Transfer]) -> list[str]:
    """The return of units that came unasked belongs to no obligation."""
    owned = ((books[transfer.expiry_id], transfer) for transfer in transfers if transfer.expiry_id)
    return [label for book, transfer in owned for label in obligation_ids(book, [book.owner(transfer)])]


def about_transfers(need: Need, gate: Gate, transfers: Sequence[Transfer]) -> Need:
    """The need with those transfers' value and obligations, and the first deadline that one has to meet."""
    unfinished = (transfer for transfer in transfers if transfer.state in TRANSFER.unfinished)
    deadline = min(filter(None, (transfer_deadline(gate, transfer) for transfer in unfinished)), default=None)
    value = sum(transfer.quantity * transfer.price_cents for transfer in transfers)
    return need._replace(value_cents=value).due_by(deadline).about(owner_ids(gate.books, transfers))
