"""A delivery month's money as a double-entry journal. Its Bank account is the statement's entries."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count
from typing import NamedTuple

from delivery.money import from_cents
from delivery.month import Month
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments.booked import entries_of
from workflows.reports.spreadsheets import Cell
from workflows.store.bank_tables import BankEntry
from workflows.store.queries import AtLeast, Not
from workflows.store.tables import Expiry, Payment

_FIRST_DAY = 15  # an entry that is nobody's payment belongs to the month from its 15th to the next's 14th


class Posting(NamedTuple):
    day: date
    debit: str
    credit: str
    cents: int
    party: str = ""
    symbol: str = ""
    reference: str = ""
    memo: str = ""


def journal(books: Books, month: Month) -> Iterator[Sequence[Cell]]:
    yield "date", "entry", "account", "debit", "credit", "party", "symbol", "month", "reference", "memo"
    postings = sorted(
        [*_of_parties(books, month), *_of_others(books, month), *_of_remainders(books, month)],
        key=lambda each: each.day,
    )
    for number, each in zip(count(1), postings):
        amount, rest = (
            from_cents(each.cents),
            (each.party, each.symbol, str(month), each.reference, each.memo),
        )
        yield str(each.day), number, each.debit, amount, None, *rest
        yield str(each.day), number, each.credit, None, amount, *rest


def _of_parties(books: Books, month: Month) -> Iterator[Posting]:
    ledger = books.ledger
    for book in map(books.of, ledger.all(Expiry, month=month, state=Not("waiting"))):
        symbol, day = book.expiry.symbol, book.terms.contract.dates.last_trading_day
        for row in book.obligations.values():
            account, selling = f"Parties:{row.party}", row.side == "seller"
            if value := row.paid_cents + (row.balance_cents if selling else -row.balance_cents):
                sides = ("Deliveries", account) if selling else (account, "Deliveries")
                yield Posting(
                    day, *sides, value, row.party, symbol, row.label, "Account sale" if selling else "Invoice"
                )
        payments = ledger.all(Payment, obligation_id=book.obligations)
        entries = ledger.all(BankEntry, state="matched", booked_as=(each.reference for each in payments))
        shown = entries_of(
            {(it.reference, it.direction, month) for it in payments},
            (it for it in entries if it.booked_as == it.label or it.month == str(month)),
        )
        for payment in payments:
            party, entry = (
                book.obligations[payment.obligation_id].party,
                shown.get((payment.reference, payment.direction, month)),
            )
            sides = _sides(payment.direction, "Bank" if entry else "Typed payments", f"Parties:{party}")
            memo = f"On the statement, as {entry.label}" if entry else "On no statement"
            yield Posting(
                entry.day if entry else day_of(payment.at),
                *sides,
                payment.cents,
                party,
                symbol,
                payment.reference,
                memo,
            )


def _of_others(books: Books, month: Month) -> Iterator[Posting]:
    accounts = {"unmatched": "Suspense", "dismissed": "Other business", "returned": "Returned wires"}
    first, after = (date(*each, _FIRST_DAY) for each in (month, month.plus(1)))
    for entry in books.ledger.all(BankEntry, state=accounts, day=AtLeast(first)):
        if entry.day < after:
            sides = _sides(entry.direction, "Bank", accounts[entry.state])
            yield Posting(
                entry.day, *sides, entry.cents, reference=entry.label, memo=entry.state.capitalize()
            )


def _of_remainders(books: Books, month: Month) -> Iterator[Posting]:
    """Of entries whose payments are partly void."""
    entries = books.ledger.all(BankEntry, state="matched", month=str(month))
    left = {(it.booked_as, it.direction): it.cents for it in entries}
    references = [reference for reference, _ in left]
    for *key, cents in books.ledger.cells(Payment, "reference", "direction", "cents", reference=references):
        left[key[0], key[1]] = left.get((key[0], key[1]), 0) - cents
    for it in (it for it in entries if left[it.booked_as, it.direction] > 0):
        yield Posting(
            it.day,
            *_sides(it.direction, "Bank", "Suspense"),
            left[it.booked_as, it.direction],
            reference=it.label,
            memo="Voided",
        )


def _sides(direction: str, bank: str, other: str) -> tuple[str, str]:
    return (bank, other) if direction == "in" else (other, bank)
