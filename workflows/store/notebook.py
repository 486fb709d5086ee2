"""The desk's database as the notebook of a registry worked by hand."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import datetime
from typing import cast

from sqlmodel import col, or_

from delivery.blocks import Block
from registries.adapter import Instruction, Record, Status
from workflows.store.ledger import Ledger
from workflows.store.tables import Sheet, Snapshot

DO_NOT_KEY = "do not key; if it was keyed already, record that"

Opener = Callable[[], AbstractContextManager[Ledger]]


class StoredNotebook:
    def __init__(self, registry: str, read: Opener, write: Opener) -> None:
        self._registry, self._read, self._write = registry, read, write

    def snapshots(self, accounts: Collection[str]) -> Mapping[str, tuple[datetime, Sequence[Block]]]:
        with self._read() as ledger:
            found = ledger.among(
                Snapshot, Snapshot.account, accounts, Snapshot.registry_name == self._registry
            )
            return {snapshot.account: (snapshot.as_of, snapshot.blocks) for snapshot in found}

    def records(
        self,
        *,
        account: str | None = None,
        references: Collection[str] | None = None,
        ids: Collection[str] | None = None,
        since: datetime | None = None,
    ) -> list[Record]:
        conditions: list[object] = [Sheet.registry_name == self._registry]
        if account is not None:
            conditions.append(or_(Sheet.sender == account, Sheet.receiver == account))
        if since is not None:
            conditions.append(Sheet.updated_at >= since)
        if ids is not None:
            conditions.append(col(Sheet.id).in_(map(sheet_number, ids)))
        with self._read() as ledger:
            if references is None:
                sheets = ledger.all(Sheet, *conditions)
            else:
                sheets = ledger.among(Sheet, Sheet.reference, references, *conditions)
            return [as_record(sheet) for sheet in sorted(sheets, key=lambda sheet: sheet.id)]

    def issue(self, instructions: Sequence[Instruction]) -> list[Record]:
        with self._write() as ledger:
            sheets = [
                Sheet(
                    id=ledger.number(Sheet),
                    registry_name=self._registry,
                    reference=instruction.reference,
                    sender=instruction.sender,
                    receiver=instruction.receiver,
                    blocks=instruction.blocks,
                    status="pending",
                    updated_at=ledger.now,
                )
                for instruction in instructions
            ]
            return [as_record(ledger.put(sheet)) for sheet in sheets]

    def recall(self, ids: Sequence[str]) -> list[Record]:
        with self._write() as ledger:
            sheets = {sheet.id: sheet for sheet in ledger.among(Sheet, Sheet.id, map(sheet_number, ids))}
            for sheet in sheets.values():
                if sheet.status == "pending" and sheet.reason != DO_NOT_KEY:
                    sheet.reason, sheet.updated_at = DO_NOT_KEY, ledger.now
            return [as_record(sheets[sheet_number(id_)]) for id_ in ids]


def sheet_number(record_id: str) -> int:
    """The sheet behind a record's id, or 0 if it is some other adapter's id."""
    number = record_id.removeprefix("S")
    return int(number) if number != record_id and number.isdecimal() else 0


def as_record(sheet: Sheet) -> Record:
    status = cast(Status, sheet.status)
    return Record(
        f"S{sheet.id}",
        sheet.reference,
        sheet.sender,
        sheet.receiver,
        sheet.blocks,
        status,
        sheet.updated_at,
        "operator" if status == "pending" else None,
        sheet.reason,
    )
