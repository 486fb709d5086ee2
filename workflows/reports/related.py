"""The payments, notes and corrections that bear on one obligation, expiry or party."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from workflows.actions.notes import Note
from workflows.engine.book import Books
from workflows.reports.notes import every_note
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Adjustment, Payment
from workflows.store.tables import Approval, Expiry, Obligation, Transfer

_CORRECTIONS = (
    *("correct_price", "correct_vintage", "correct_positions", "correct_payment", "correct_party"),
    *("resolve", "extend", "fallback", "refuse_fallback", "account", "adjust", "void_adjustment"),
)


class Related(NamedTuple):
    payments: Sequence[Payment]  # void ones too
    notes: list[Note]  # the latest first
    corrections: list[Approval]  # whatever became of them


def to_obligation(books: Books, row: Obligation) -> Related:
    """Money belongs to a party, so these are all the party's payments that name the month."""
    ledger, expiry = books.ledger, books[row.expiry_id].expiry
    payer = row.broker or row.party
    payments = [
        payment
        for payment in ledger.all(Payment, party=payer, month=expiry.month)
        if payment.symbol in ("", expiry.symbol)
    ]
    sides = ledger.cells(Obligation, "id", expiry_id=expiry.id, party={row.party, payer}, broker=row.broker)
    transfers = _labels(ledger, Transfer, obligation_id=[id_ for (id_,) in sides])
    notes = [note for note in _notes(ledger) if note.subject in (row.label, row.party, payer, *transfers)]
    subjects = {expiry.label, *transfers, *_of_payments(payments)}
    return Related(payments, notes, _corrections(ledger, subjects))


def to_expiry(books: Books, expiry: Expiry) -> Related:
    ledger = books.ledger
    payments = ledger.all(Payment, month=expiry.month, symbol=["", expiry.symbol])
    transfers = _labels(ledger, Transfer, expiry_id=expiry.id)
    notes = [note for note in _notes(ledger) if note.subject == expiry.name]
    return Related(payments, notes, _corrections(ledger, {expiry.label, *transfers, *_of_payments(payments)}))


def to_party(books: Books, party: str) -> Related:
    ledger = books.ledger
    payments = ledger.all(Payment, party=party)
    notes = [note for note in _notes(ledger) if party in (note.subject, note.party)]
    subjects = {*_of_payments(payments), *_labels(ledger, Adjustment, party=party)}
    return Related(payments, notes, _corrections(ledger, subjects, party))


def _notes(ledger: Ledger) -> list[Note]:
    return every_note(ledger)[::-1]


def _labels(ledger: Ledger, table: type[Transfer | Adjustment], **wanted: object) -> set[str]:
    return {f"{table.prefix}{id_}" for (id_,) in ledger.cells(table, "id", **wanted)}


def _of_payments(payments: Sequence[Payment]) -> set[str]:
    """The subjects under which corrections of these payments are asked for."""
    return {f"payment {payment.reference}" for payment in payments}


def _corrections(ledger: Ledger, subjects: Collection[str], party: str | None = None) -> list[Approval]:
    def is_related(approval: Approval) -> bool:
        told = approval.details
        is_the_partys = party is not None and party in (told.get("party"), told.get("old"), told.get("new"))
        return (
            is_the_partys
            or approval.subject in subjects
            or any(subject in subjects for subject in told.get("positions", ()))
        )

    return [approval for approval in ledger.all(Approval, kind=_CORRECTIONS)[::-1] if is_related(approval)]
