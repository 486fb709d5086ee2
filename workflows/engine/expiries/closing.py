"""An expiry closes when nothing is left to do, and opens again if a correction gives it more."""

from delivery.money import dollars
from workflows.engine.book import Book
from workflows.engine.expiries.shortage import not_made_good, uncollected
from workflows.words import count


def close_if_done(book: Book) -> None:
    is_settled = all(row.ended and not row.balance_cents for row in book.obligations.values())
    if book.expiry.state in ("open", "closing") and is_settled and book.units_are_over:
        book.ledger.move(book.expiry, "close", _closing_told(book))


def _closing_told(book: Book) -> str:
    if not (units := uncollected(book)):
        return "Every obligation has ended, and no units or money are outstanding."
    short = not_made_good(book)
    shortage = f"its account is {count(short, 'unit')} short" if short else "has made up the shortage"
    return (
        f"Every obligation has ended. Buyers received {count(units, 'unit')} that the desk never collected. "
        f"The desk keeps their {dollars(units * book.expiry.price_cents)}, and {shortage}."
    )


def is_cut_off(book: Book) -> bool:
    """Whether delivery has ended. An expiry that closed early, with all delivered, still has its time."""
    if book.expiry.state != "closed":
        return book.expiry.state == "closing"
    return _was_cut_off_last(book)


def _was_cut_off_last(book: Book) -> bool:
    """Whether the log shows a cut-off or a fallback, and no resumption since."""
    label, latest = book.expiry.label, book.ledger.latest
    return latest(label, "cut_off", "fall_back") > latest(label, "resume")


def reopen(book: Book, why: str) -> None:
    expiry = book.expiry
    if expiry.state not in ("closing", "closed"):
        return
    if not _was_cut_off_last(book):
        book.ledger.move(expiry, "resume", why)
    elif expiry.state == "closed":
        book.ledger.move(expiry, "reopen", why)
