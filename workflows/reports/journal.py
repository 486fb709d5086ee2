"""A delivery month's money as a double-entry journal. Its Bank account is the statement's entries."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count
from typing import NamedTuple

from sqlmodel import col

from delivery.money import from_cents
from delivery.month import Month
from workflows.desk.settings import JournalSettings
from workflows.engine.book import Books
from workflows.engine.payments import adjustments, entries
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.reports.spreadsheets import Cell
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Adjustment, BankEntry, Payment
from workflows.store.queries import Not
from workflows.store.tables import Expiry, Obligation, Transfer

_FIRST_DAY = 15  # an entry that is nobody's payment belongs to the month from its 15th to the next's 14th
_PARTIES = "Parties:"
_PURCHASES, _SALES = "Deliveries:Purchases", "Deliveries:Sales"
_ADJUSTED_TO = {
    "write-off": "Write-offs",
    "fee": "Fees",
    "interest": "Interest",
    "set-off": "Set-offs",
    "futures-account": "Futures account",
}


_Vintage = tuple[str, int | None]  # with its program
_Delivered = dict[int | None, Counter[_Vintage]]  # by obligation


class Units(NamedTuple):
    """What a purchase or a sale is of. Units that are invoiced and have not moved yet have no vintage."""

    quantity: int
    program: str = ""
    vintage: int | None = None


class Posting(NamedTuple):
    day: date
    debit: str
    credit: str
    cents: int
    party: str = ""
    symbol: str = ""
    reference: str = ""
    memo: str = ""
    units: Units | None = None


def journal(books: Books, month: Month) -> Iterator[Sequence[Cell]]:
    whose = "party", "symbol", "month", "reference", "memo"
    yield "date", "entry", "account", "debit", "credit", *whose, "account_name", *Units._fields
    codes = _codes(books.desk.settings.journal)
    postings = sorted(
        [*_of_parties(books, month), *_of_others(books, month)], key=lambda posting: posting.day
    )
    for number, posting in zip(count(1), postings):
        amount = from_cents(posting.cents)
        rest = posting.party, posting.symbol, str(month), posting.reference, posting.memo
        for account, sides in (posting.debit, (amount, None)), (posting.credit, (None, amount)):
            usual = books.desk.settings.journal.parties if account.startswith(_PARTIES) else ""
            code = codes.get(account.casefold()) or usual or account
            # Units are on one line of the two, so that a column of quantities adds up.
            units = posting.units if posting.units and account in (_PURCHASES, _SALES) else (None, None, None)
            yield str(posting.day), number, code, *sides, *rest, account, *units


def _codes(given: JournalSettings) -> dict[str, str]:
    """By the account's name, in lower case: a party's code is found however its name is typed."""
    codes = {
        _PURCHASES: given.purchases,
        _SALES: given.sales,
        "Bank": given.bank,
        "Typed payments": given.typed_payments,
        "Write-offs": given.write_offs,
        "Fees": given.fees,
        "Interest": given.interest,
        "Set-offs": given.set_offs,
        "Futures account": given.futures_account,
        "Suspense": given.suspense,
        "Other business": given.other_business,
        "Returned wires": given.returned_wires,
    }
    codes |= {f"{_PARTIES}{party}": code for party, code in given.party.items()}
    return {name.casefold(): code for name, code in codes.items()}


def _of_parties(books: Books, month: Month) -> Iterator[Posting]:
    ledger, accounts = books.ledger, MoneyAccounts(books)
    expiries = [id_ for (id_,) in ledger.cells(Expiry, "id", month=month)]
    parties = ledger.cells(Obligation, "party", expiry_id=expiries)
    parties += ledger.cells(Payment, "party", month=month) + ledger.cells(Adjustment, "party", month=month)
    delivered = _delivered(books, expiries)
    for account in accounts.load(party for (party,) in parties):
        yield from _of_deliveries(accounts, account, month, delivered)
        yield from _of_payments(accounts, account, month)
        for adjustment in account.adjustments.values():
            if adjustment.month == month:
                yield from _of_adjustment(adjustment)


def _delivered(books: Books, expiries: Sequence[int]) -> _Delivered:
    """Counted as an obligation's own total is: a return is taken off as soon as it is planned."""
    delivered: _Delivered = defaultdict(Counter)
    for transfer in books.ledger.all(Transfer, expiry_id=expiries, state=Not("cancelled")):
        if transfer.leg == "return" or transfer.state == "recorded":
            sign = -1 if transfer.leg == "return" else 1
            for block in transfer.blocks:
                delivered[transfer.obligation_id][block.kind.program, block.kind.vintage] += (
                    sign * block.quantity
                )
    return delivered


def _of_deliveries(
    accounts: MoneyAccounts, account: MoneyAccount, month: Month, delivered: _Delivered
) -> Iterator[Posting]:
    """An entry for each vintage. What a party sells, the desk purchases."""
    for row in account.rows_of(month):
        if not row.value_cents:
            continue
        book, party = accounts.books[row.expiry_id], f"{_PARTIES}{row.party}"
        day = book.terms.contract.dates.last_trading_day
        sides, memo = (
            ((_PURCHASES, party), "Account sale") if row.side == "seller" else ((party, _SALES), "Invoice")
        )
        for units in _by_vintage(row.value_cents // row.cents_for(1), delivered[row.id]):
            cents = row.cents_for(units.quantity)
            yield Posting(day, *sides, cents, row.party, book.expiry.symbol, row.label, memo, units)


def _by_vintage(quantity: int, delivered: Counter[_Vintage]) -> Iterator[Units]:
    for program, vintage in sorted(+delivered, key=lambda each: (each[0], each[1] or 0)):
        if part := min(delivered[program, vintage], quantity):
            yield Units(part, program, vintage)
            quantity -= part
    if quantity:
        yield Units(quantity)


def _of_payments(accounts: MoneyAccounts, account: MoneyAccount, month: Month) -> Iterator[Posting]:
    """A payment is in the month of what it pays, whichever month's reference it quoted."""
    parts: Counter[tuple[Payment, str]] = Counter()
    for line, row, cents in account.placed:
        if payment := account.payments.get(line):
            expiry = accounts.expiry_of(row) if row else None
            if (expiry or payment).month == month:
                parts[payment, (expiry or payment).symbol] += abs(cents)
    for (payment, symbol), cents in parts.items():
        source = "Bank" if payment.entry_id else "Typed payments"
        memo = (
            f"On the statement, as {BankEntry.prefix}{payment.entry_id}"
            if payment.entry_id
            else "On no statement"
        )
        sides = _sides(payment.direction, source, f"{_PARTIES}{payment.party}")
        yield Posting(payment.day, *sides, cents, payment.party, symbol, payment.reference, memo)


def _of_adjustment(adjustment: Adjustment) -> Iterator[Posting]:
    def posting(kind: str, cents: int) -> Posting:
        sides = _sides("in" if cents > 0 else "out", _ADJUSTED_TO[kind], f"{_PARTIES}{adjustment.party}")
        memo = f"{adjustments.NAMES[kind]}: {adjustment.reason}"
        return Posting(adjustment.day, *sides, abs(cents), adjustment.party, "", adjustment.label, memo)

    if adjustment.cents:
        yield posting(adjustment.kind, adjustment.cents)
    if set_off := adjustment.set_off_cents:
        yield posting(adjustment.kind, set_off)
        yield posting(adjustment.kind, -set_off)


def other_entries(ledger: Ledger, month: Month) -> dict[BankEntry, int]:
    """The month's bank entries that are not wholly a party's payment, each with its unmatched cents."""
    first, after = (date(*year_and_month, _FIRST_DAY) for year_and_month in (month, month.plus(1)))
    held = ledger.all(BankEntry, col(BankEntry.day) >= first, col(BankEntry.day) < after)
    believed = [entry for entry in held if entry.is_believed or (entry.final and entry.state != "duplicate")]
    unmatched = entries.unmatched_cents(ledger, believed)
    return {entry: cents for entry, cents in unmatched.items() if cents > 0 or entry.dismissed_cents}


def _of_others(books: Books, month: Month) -> Iterator[Posting]:
    """The parts of the bank's entries that are no party's payment."""
    for entry, unmatched in other_entries(books.ledger, month).items():
        waiting = ("Returned wires", "Returned") if entry.state == "returned" else ("Suspense", "Unmatched")
        for (account, memo), cents in (
            (waiting, unmatched),
            (("Other business", "Dismissed"), entry.dismissed_cents),
        ):
            if cents > 0:
                sides = _sides(entry.direction, "Bank", account)
                yield Posting(entry.day, *sides, cents, reference=entry.label, memo=memo)


def _sides(direction: str, source: str, other: str) -> tuple[str, str]:
    """The debit and the credit. Money `in` is a debit of the account that it came through."""
    return (source, other) if direction == "in" else (other, source)
