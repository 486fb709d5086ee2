"""Asking for a correction. Each function is given to `effects.ask_showing_effects`."""

from typing import Any

from delivery.money import dollars
from delivery.month import Month
from workflows.engine.approvals import requests
from workflows.engine.approvals.corrections import payments
from workflows.engine.book import Books
from workflows.engine.book.parties import known_parties
from workflows.engine.book.terms import named_expiry
from workflows.engine.payments import booking
from workflows.store.bank_tables import BankEntry
from workflows.store.tables import Approval, Payment, table_of
from workflows.words import some


def price(books: Books, symbol: str, month: Month, cents: int, reason: str, **source: str) -> Approval:
    """`source` is the file that drafted it, if one did."""
    expiry = named_expiry(books.ledger, symbol, month)
    was = f", from {dollars(expiry.price_cents)}" if expiry.price_cents else ""
    summary = f"Correct the settlement price of {expiry.name} to {dollars(cents)}{was}."
    return requests.ask(books, "correct_price", expiry.label, summary, reason, price_cents=cents, **source)


def vintage(books: Books, symbol: str, month: Month, year: int, reason: str) -> Approval:
    expiry = named_expiry(books.ledger, symbol, month)
    summary = f"Correct the vintage of {expiry.name} to {year}."
    return requests.ask(books, "correct_vintage", expiry.label, summary, reason, vintage=year)


def positions(
    books: Books, lines: dict[str, Any], names: list[str], source: dict[str, str], reason: str
) -> Approval:
    """`lines` are by expiry, then by symbol."""
    summary = f"Correct the positions of {some(names)} to those in {source['file']}."
    return requests.ask(
        books, "correct_positions", " ".join(lines), summary, reason, positions=lines, source=source
    )


def payment(
    books: Books,
    reference: str,
    only: str,
    to: dict[str, str],
    reason: str,
    maker: str = "",
    elsewhere: bool = False,
    whole: bool = False,
    tentative: bool = False,
) -> Approval:
    """With nowhere `to` move it, it is void. The `whole` is every party's share."""
    is_id = table_of(reference) is BankEntry and not books.ledger.cells(Payment, "cents", reference=reference)
    entry = books.ledger.named(BankEntry, reference) if is_id else None
    reference = (entry.booked_as or entry.label) if entry else reference
    found = payments.named(books.ledger, reference, only, whole)
    what = some(f"{booking.told(each, row)} in {books[row.expiry_id].expiry.name}" for each, row in found)
    summary = f"Book {what} to {' '.join(to.values())}." if to else f"Void {what}."
    if elsewhere:
        summary = f"Count {what} with no statement: it went through another account."
    return requests.ask(
        books,
        "correct_payment",
        f"payment {reference}",
        summary,
        reason,
        maker=maker,
        elsewhere=elsewhere,
        reference=reference,
        only=only,
        whole=whole,
        tentative=tentative,
        to=to,
        parts=payments.parts(found),
    )


def party(books: Books, old: str, new: str, reason: str) -> Approval:
    merging = new in known_parties(books.ledger)
    summary = f"Merge {old} into {new}: they are one party." if merging else f"Rename {old} to {new}."
    return requests.ask(
        books, "correct_party", f"party {old}", summary, reason, old=old, new=new, merging=merging
    )
