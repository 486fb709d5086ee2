"""An expiry closes when nothing is left to do, and opens again if a correction gives it more."""

from workflows.engine.book import Book


def close_if_done(book: Book) -> None:
    if (
        book.expiry.state in ("open", "closing")
        and all(obligation.ended and not obligation.balance_cents for obligation in book.obligations.values())
        and all(transfer.state == "recorded" for transfer in book.transfers())
        and not book.disputed()
        and not (book.by_hand and book.expiry.state == "closing" and book.to_go_back())
    ):
        book.ledger.move(
            book.expiry, "close", "Every obligation has ended, and no units or money are outstanding."
        )


def reopen(book: Book, why: str) -> None:
    """One that closed early, with everything delivered, still has its time to deliver in."""
    expiry = book.expiry
    if expiry.state in ("closing", "closed") and not book.ledger.latest(expiry.label, "cut_off", "fall_back"):
        book.ledger.move(expiry, "resume", why)
    elif expiry.state == "closed":
        book.ledger.move(expiry, "reopen", why)
