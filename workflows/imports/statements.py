"""Keeping an export, and folding its rows into what is believed of each transaction."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from delivery.statements import Row, prevails
from workflows.engine.book import matches
from workflows.imports.receipt import Receipt
from workflows.store.export_tables import Statement, Transaction
from workflows.store.ledger import Ledger
from workflows.words import count, some, when


def keep(ledger: Ledger, statement: Statement, rows: Sequence[Row], receipt: Receipt) -> None:
    registry, until = statement.registry_name, statement.complete_until
    statement.id, statement.seq = ledger.number(Statement), ledger.seq + 1
    statement.rows = [
        [
            row.number,
            str(row.day),
            row.sender,
            row.receiver,
            row.status,
            row.said,
            [b.to_json() for b in row.blocks],
        ]
        for row in rows
    ]
    text = (
        f"An export of {count(len(rows), 'transaction')}, "
        f"complete up to {when(until) if until else 'no known time'}."
    )
    ledger.note(registry, "import_transactions", text, statement=statement.id, **receipt.source)
    ledger.put(statement)
    known_rows = ledger.all(Transaction, registry_name=registry, plain_number=(row.key[1] for row in rows))
    known = {(transaction.program, transaction.plain_number): transaction for transaction in known_rows}
    changed = []
    for row in rows:
        old, at = known.get(row.key), statement.made_at
        # A row that does not touch the house is compared with nothing.
        settled = statement.account not in (row.sender, row.receiver)
        believed = {**row._asdict(), "statement_id": statement.id, "settled": settled}
        if old is None:
            key: dict[str, Any] = {
                "registry_name": registry,
                "program": row.key[0],
                "plain_number": row.key[1],
            }
            known[row.key] = ledger.put(Transaction(**key | believed, first_shown=at, last_shown=at))
            receipt.stored += 1
        elif _weigh(old, row, at, receipt):
            for name, value in believed.items():
                setattr(old, name, value)
            changed.append(old.plain_number)
            receipt.stored += 1
        else:
            receipt.unchanged += 1
        if row.status == "pending":
            known[row.key].pending_on = min(known[row.key].pending_on or row.day, row.day)
    matches.forget_rows(ledger, registry, changed)


def _weigh(old: Transaction, row: Row, at: datetime, receipt: Receipt) -> bool:
    """Notes when it was shown, and any contradiction. Says whether the new row is now to be believed."""
    same = _substance(row) == _substance(old.row)
    wins = prevails(row, at, old.row, old.last_shown) and not (same and row.day == old.day)
    (earlier, _), (later, _) = sorted([(old.row, old.last_shown), (row, at)], key=lambda shown: shown[1])
    if not same and not (earlier.status == "pending" and later.status != "pending"):
        kept, dropped = (row, old.row) if wins else (old.row, row)
        receipt.warn(
            f"Two exports differ on {row.number}. The desk believes {_told(kept)}, and not {_told(dropped)}."
        )
    if row.status == old.status and (same or wins):
        old.first_shown, old.last_shown = min(old.first_shown, at), max(old.last_shown, at)
    elif wins:
        old.first_shown = old.last_shown = at
    return wins


def _substance(row: Row) -> object:
    return row.sender, row.receiver, row.status, set(row.blocks)


def _told(row: Row) -> str:
    return f"{some(row.blocks)} from {row.sender} to {row.receiver} ({row.status})"
