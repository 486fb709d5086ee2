"""What every correction does to an expiry: open it again, tell each party's story, and count afresh."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from delivery.money import dollars
from workflows.engine.book import Book
from workflows.engine.expiries.closing import close_if_done, reopen
from workflows.engine.transfers import recount
from workflows.store.tables import Approval, Obligation


@contextmanager
def correcting(book: Book, approval: Approval) -> Iterator[set[int]]:
    """The block adds to the set each obligation whose own part it changes."""
    why, changed = f"Corrected by {approval.label}.", set[int]()
    before = {row.id: row.balance_cents for row in book.obligations.values()}
    reopen(book, why)
    yield changed
    recount.after_correction(book, [book.obligations[id_] for id_ in sorted(changed)], why)
    book.follow()
    for row in book.obligations.values():
        if row.balance_cents != before.get(row.id, 0):
            book.ledger.note(row, "balance", _balance(row))
    close_if_done(book)


def tell(book: Book, row: Obligation, approval: Approval, text: str, corrects: int, **evidence: Any) -> None:
    """Its paperwork repeats `text`, which therefore names no other party."""
    book.ledger.note(
        row,
        "correct",
        text,
        facts=row.facts(),
        approval=approval.label,
        corrects=corrects or None,
        **evidence,
    )


def _balance(row: Obligation) -> str:
    if not row.balance_cents:
        return f"Nothing is now due to or from {row.party}."
    return (
        f"{row.party} {'is now owed' if row.balance_cents > 0 else 'now owes'} "
        f"{dollars(abs(row.balance_cents))}."
    )
