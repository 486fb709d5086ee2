"""One party's running account, line by line, as `payment account` prints it."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from delivery.money import dollars
from workflows.engine.book.causes import dispute_told
from workflows.engine.payments import adjustments
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.store.money_tables import Adjustment, BankEntry, Payment
from workflows.words import money, some


class DebitOrCredit(NamedTuple):
    day: date
    id: str
    kind: str
    cents: int  # positive when it makes the party owe more
    text: str


def account_json(accounts: MoneyAccounts, party: str) -> dict[str, Any]:
    account = accounts.of(party)
    lines = [*_of_deliveries(accounts, account), *_of_payments(accounts, account)]
    lines += [line for adjustment in account.adjustments.values() for line in _of_adjustment(adjustment)]
    return {
        "party": party,
        "settlement": "net" if account.settles_net else "gross",
        "balance": money(sum(line.cents for line in lines)),
        "lines": [
            {
                "date": str(line.day),
                "id": line.id,
                "kind": line.kind,
                "amount": money(line.cents),
                "text": line.text,
            }
            for line in sorted(lines, key=lambda line: line.day)
        ],
    }


def _of_deliveries(accounts: MoneyAccounts, account: MoneyAccount) -> Iterator[DebitOrCredit]:
    for row in account.rows.values():
        if not row.value_cents:
            continue
        book = accounts.books[row.expiry_id]
        day, units = book.terms.contract.dates.last_trading_day, row.value_cents // book.expiry.price_cents
        what = f"{units:,} of {book.expiry.name} at {dollars(book.expiry.price_cents)}"
        if row.side == "buyer":
            yield DebitOrCredit(day, row.label, "invoice", row.value_cents, f"{row.party} bought {what}.")
        else:
            yield DebitOrCredit(day, row.label, "sale", -row.value_cents, f"{row.party} sold {what}.")


def _of_payments(accounts: MoneyAccounts, account: MoneyAccount) -> Iterator[DebitOrCredit]:
    pays: dict[str, list[str]] = {label: [] for label in account.payments}
    for credit, debit, _ in account.applied.shares:
        for line, item in (credit, debit), (debit, credit):
            if line in pays and item in account.rows:
                pays[line].append(accounts.expiry_of(account.rows[item]).name)
    for label, payment in account.payments.items():
        text = f"{_source(payment)}{f', for {some(pays[label])}' if pays[label] else ''}."
        if account.money[label].is_early and account.outstanding[label]:
            text += (
                f" {dollars(account.outstanding[label])} of it is kept for a contract that has not opened."
            )
        if payment.dispute:
            text += f" In question. {dispute_told(payment.dispute, payment.dispute_ids)}"
        kind, sign = ("received", -1) if payment.direction == "in" else ("paid", 1)
        yield DebitOrCredit(payment.day, label, kind, sign * payment.cents, text)


def _source(payment: Payment) -> str:
    entry = f"{BankEntry.prefix}{payment.entry_id}" if payment.entry_id else ""
    if entry == payment.reference:
        return f"Bank entry {entry}"
    return f"Typed as {payment.reference}" + (f", and on the statement as {entry}" if entry else "")


def _of_adjustment(adjustment: Adjustment) -> Iterator[DebitOrCredit]:
    """A set-off changes no balance: it has a line for each side."""
    name, reason = adjustments.NAMES[adjustment.kind], adjustment.reason.rstrip(".")
    line = DebitOrCredit(
        adjustment.day, adjustment.label, adjustment.kind, -adjustment.cents, f"{name}: {reason}."
    )
    if adjustment.cents:
        yield line
    if cents := adjustment.set_off_cents:
        yield line._replace(cents=cents, text=f"{name}, out of what the party is owed: {reason}.")
        yield line._replace(cents=-cents, text=f"{name}, against what the party owes: {reason}.")
