"""What is expected, what the bank has shown and what it has been told, as the `payment` commands print it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from delivery.calendar import NEW_YORK
from delivery.money import from_cents
from workflows.engine.book import Books
from workflows.engine.book.causes import doubt_told
from workflows.engine.payments import entries
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.booking import RECENT, lately
from workflows.engine.payments.dues import Amount, amounts
from workflows.engine.payments.owners import Owners
from workflows.reports.spreadsheets import Cell
from workflows.store.money_tables import BankEntry, Instruction, Payment
from workflows.store.tables import Expiry
from workflows.words import money

Json = dict[str, Any]


def expected(amounts: Sequence[Amount]) -> list[Json]:
    return [_amount_json(amount) for amount in amounts if amount.cents]


def _amount_json(amount: Amount) -> Json:
    is_out, contracts = amount.direction == "out", Counter[str]()
    for due in amount.dues:
        if due.book:
            contracts[due.book.expiry.symbol] += due.cents
    return {
        "party": amount.party,
        "month": str(amount.month),
        "direction": amount.direction,
        "amount": money(amount.cents),
        "reference": amount.reference,
        "due": amount.deadline and amount.deadline.astimezone(NEW_YORK).isoformat(),
        "payable": money(amount.payable_cents - amount.held_cents) if is_out else None,
        "held": money(amount.held_cents) if is_out else None,
        "held_because": amount.hold.why if amount.hold and amount.held_cents else None,
        "withheld": money(amount.withheld_cents) if is_out else None,
        "instructions": [wire.label for wire in amount.instructions],
        "contracts": [{"symbol": symbol, "amount": money(cents)} for symbol, cents in contracts.items()],
    }


def as_payments(accounts: MoneyAccounts, amounts: Sequence[Amount]) -> Iterator[Sequence[Cell]]:
    """A payments file of all that is to come in, and of what may be paid out now."""
    yield "reference", "party", "symbol", "month", "direction", "amount"
    for amount in (amount for amount in amounts if not amount.held_cents):
        spellings = (
            f"{amount.reference}-{number}" if number > 1 else amount.reference for number in count(1)
        )
        reference = next(
            spelling
            for spelling in spellings
            if not accounts.books.ledger.cells(Payment, "id", reference=spelling)
        )
        # A row must name a contract, and a fee has none: it goes with the party's latest.
        latest = max(accounts.of(amount.party).rows.values(), key=lambda row: row.id, default=None)
        rows: Counter[Expiry] = Counter()
        for due in amount.dues:
            if row := due.row or latest:
                rows[accounts.expiry_of(row)] += due.cents if amount.direction == "in" else due.payable_cents
        for expiry, cents in (+rows).items():
            yield (
                reference,
                amount.party,
                expiry.symbol,
                str(expiry.month),
                amount.direction,
                from_cents(cents),
            )


def listing(books: Books, everything: bool) -> Json:
    ledger = books.ledger
    listed = ledger.all(BankEntry, **{} if everything else {"day": lately(ledger)})
    owners = Owners(books, amounts(MoneyAccounts(books)) if listed else [])
    return {
        "entries": [
            _entry_json(entry, unmatched if entry.state in entries.WAITING else 0, owners)
            for entry, unmatched in entries.unmatched_cents(ledger, listed).items()
        ],
        "instructions": [
            instruction_json(wire)
            for wire in ledger.all(Instruction)
            if everything or not wire.exported_at or wire.exported_at > ledger.now - RECENT
        ],
    }


def _entry_json(entry: BankEntry, unmatched: int, owners: Owners) -> Json:
    return {
        "id": entry.label,
        "direction": entry.direction,
        "amount": money(entry.cents),
        "unmatched": money(unmatched),
        "state": entry.state,
        "final": entry.final,
        "date": str(entry.day),
        "reference": entry.bank_reference,
        "text": entry.text,
        "booked_as": entry.booked_as or None,
        "cause": entry.cause or None,
        "why": doubt_told(entry.cause, entry.cause_ids) or None,
        "likely": list(owners.of(entry, unmatched)) if unmatched else [],
    }


def instruction_json(wire: Instruction) -> Json:
    facts = {
        "party": wire.party,
        "month": str(wire.month),
        "amount": money(wire.cents),
        "reference": wire.reference,
        "end_to_end_id": wire.end_to_end or None,
        "date": wire.execution_day and str(wire.execution_day),
    }
    return {"id": wire.label, "state": wire.state, **facts, "message": wire.message or None}
