"""What is expected, what the bank has shown and what it has been told, as the `payment` commands print it."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from delivery.calendar import NEW_YORK
from delivery.money import from_cents
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments.booked import RECENT
from workflows.engine.payments.dues import Amount
from workflows.engine.payments.owners import Owners
from workflows.reports.spreadsheets import Cell
from workflows.reports.status import money
from workflows.store.bank_tables import BankEntry, Instruction
from workflows.store.queries import AtLeast
from workflows.store.tables import Payment, VoidedPayment

Json = dict[str, Any]


def expected(amounts: Sequence[Amount]) -> list[Json]:
    return [
        {
            "party": each.party,
            "month": str(each.month),
            "direction": each.direction,
            "amount": money(each.cents),
            "reference": each.reference,
            "due": (due := min(filter(None, (it.deadline for it in each.dues)), default=None))
            and due.astimezone(NEW_YORK).isoformat(),
            "payable": money(sum(due.payable_cents for due in each.dues))
            if each.direction == "out"
            else None,
            "instructions": [instruction.label for instruction in each.instructions],
            "contracts": [
                {"symbol": due.book.expiry.symbol, "amount": money(due.cents)} for due in each.dues
            ],
        }
        for each in amounts
        if each.cents
    ]


def as_payments(books: Books, amounts: Sequence[Amount]) -> Iterator[Sequence[Cell]]:
    """A payments file of all that is to come in, and of what may be paid out now."""
    yield "reference", "party", "symbol", "month", "direction", "amount"
    for each in amounts:
        spellings = (f"{each.reference}-{number}" if number > 1 else each.reference for number in count(1))
        reference = next(
            it
            for it in spellings
            if not any(books.ledger.cells(table, "cents", reference=it) for table in (Payment, VoidedPayment))
        )
        for due in each.dues:
            if cents := due.cents if each.direction == "in" else due.payable_cents:
                yield (
                    reference,
                    each.party,
                    due.book.expiry.symbol,
                    str(each.month),
                    each.direction,
                    from_cents(cents),
                )


def listing(books: Books, everything: bool) -> Json:
    ledger = books.ledger
    entries = ledger.all(BankEntry, **{} if everything else {"day": AtLeast(day_of(ledger.now - RECENT))})
    owners = Owners(books) if entries else None
    return {
        "entries": [
            {
                "id": each.label,
                "direction": each.direction,
                "amount": money(each.cents),
                "state": each.state,
                "date": str(each.day),
                "reference": each.bank_reference,
                "text": each.text,
                "booked_as": each.booked_as or None,
                "why": each.why or None,
                "likely": list(owners.of(each)) if owners and each.state in each.machine.unfinished else [],
            }
            for each in entries
        ],
        "instructions": [
            instruction_json(each)
            for each in ledger.all(Instruction)
            if everything or not each.exported_at or each.exported_at > ledger.now - RECENT
        ],
    }


def instruction_json(each: Instruction) -> Json:
    facts = {
        "party": each.party,
        "month": str(each.month),
        "amount": money(each.cents),
        "reference": each.reference,
    }
    return {"id": each.label, "state": each.state, **facts, "message": each.message or None}
