"""The money of some expiries: each payment, adjustment and set-off, as far as it is on one obligation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from delivery.month import Month
from workflows.engine.book import Books
from workflows.engine.book.causes import dispute_told
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.store.money_tables import Adjustment, BankEntry, Payment
from workflows.store.tables import Expiry, Obligation


class MoneyLine(NamedTuple):
    party: str
    month: Month
    symbol: str
    obligation: Obligation | None  # none for money that is for no one contract, such as interest
    id: str  # of the payment or the adjustment; in a net party's set-off, of its other obligation
    cents: int  # positive in the party's favour
    kind: str  # received, paid, or the kind of an adjustment
    day: date | None = None
    reference: str = ""
    entry: BankEntry | None = None
    note: str = ""


def money_lines(books: Books, expiries: Sequence[Expiry]) -> list[MoneyLine]:
    ledger, accounts = books.ledger, MoneyAccounts(books)
    ids, months = {expiry.id for expiry in expiries}, {expiry.month for expiry in expiries}
    parties = ledger.cells(Obligation, "party", expiry_id=ids)
    parties += ledger.cells(Payment, "party", month=months) + ledger.cells(Adjustment, "party", month=months)
    loaded = list(accounts.load(party for (party,) in parties))
    entry_ids = (
        payment.entry_id for account in loaded for payment in account.payments.values() if payment.entry_id
    )
    entries = {entry.id: entry for entry in ledger.all(BankEntry, id=entry_ids)}
    lines = [
        line
        for account in loaded
        for line in _lines_of(accounts, account, entries)
        if (line.obligation.expiry_id in ids if line.obligation else line.month in months)
    ]
    return sorted(lines, key=lambda line: (line.month, line.day or date.max, line.party))


def _lines_of(
    accounts: MoneyAccounts, account: MoneyAccount, entries: dict[int, BankEntry]
) -> Iterator[MoneyLine]:
    parts: Counter[tuple[str, Obligation | None]] = Counter()
    for label, row, cents in account.placed:
        parts[label, row] += cents
    for (label, row), cents in parts.items():
        month = accounts.expiry_of(row).month if row else account.month_of(label)
        symbol = accounts.expiry_of(row).symbol if row else ""
        line = MoneyLine(account.party, month, symbol, row, label, cents, "set-off")
        if payment := account.payments.get(label):
            yield line._replace(
                kind="received" if payment.direction == "in" else "paid",
                day=payment.day,
                reference=payment.reference,
                entry=entries.get(payment.entry_id or 0),
                note=_doubt(payment),
            )
        elif adjustment := account.adjustments.get(label):
            yield line._replace(kind=adjustment.kind, day=adjustment.day, note=adjustment.reason)
        else:
            yield line._replace(note=f"Set off against {label}.")


def _doubt(payment: Payment) -> str:
    if payment.dispute:
        return f"In question. {dispute_told(payment.dispute, payment.dispute_ids)}"
    if payment.elsewhere:
        return "Two operators say that this payment went through another bank account."
    return "" if payment.entry_id else "An operator entered this payment, and no bank statement shows it."
