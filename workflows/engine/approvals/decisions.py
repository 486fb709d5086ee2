"""The exchange's decisions, as two operators enter them: a later deadline, or a fallback it has ordered."""

from datetime import datetime

from delivery.errors import Refused
from workflows.engine.book import Book
from workflows.words import when


def check_extension(book: Book, deadline: str, until: datetime) -> None:
    expiry, timetable = book.expiry, book.terms.timetable
    if expiry.state not in ("waiting", "open", "fallback_proposed"):
        raise Refused(
            f"{expiry.name} is {expiry.state}, and its deadlines are spent.", "See: delivery status"
        )
    current = getattr(timetable, deadline)
    if until <= current:
        raise Refused(f"{deadline} is {when(current)}; {when(until)} is no later.", "Give a later time.")
    if deadline != "cut_off" and until > timetable.cut_off:
        raise Refused(
            f"{when(until)} is after the cut-off, {when(timetable.cut_off)}.", "Extend cut_off first."
        )


def extend(book: Book, deadline: str, until: datetime, reason: str) -> None:
    expiry = book.expiry
    expiry.deadlines = {**expiry.deadlines, deadline: until.isoformat()}
    book.ledger.note(
        expiry, "extend", f"{deadline} is extended to {when(until)}: {reason}", facts=expiry.facts()
    )


def check_open(book: Book) -> None:
    if book.expiry.state not in ("open", "fallback_proposed"):
        raise Refused(
            f"{book.expiry.name} is {book.expiry.state}; only an open expiry can fall back.",
            "See: delivery status",
        )
