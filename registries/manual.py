"""The adapter for a registry that people key by hand.

Sending writes an instruction sheet into the desk's notebook, where it waits for an operator to key it
and record the outcome. Holdings are the last imported export, brought forward by those outcomes.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Protocol

from delivery.blocks import Block, Pool, total
from registries.adapter import Condition, Instruction, Record
from registries.profiles import profile


class Notebook(Protocol):
    """What the desk keeps about one registry."""

    def snapshots(self, accounts: Sequence[str]) -> Mapping[str, tuple[datetime, Sequence[Block]]]:
        """The latest imported holdings of each account that has any, with their as-of time."""

    def records(
        self,
        *,
        account: str | None = None,
        references: Sequence[str] | None = None,
        ids: Sequence[str] | None = None,
        since: datetime | None = None,
    ) -> list[Record]:
        """The transfers that meet every filter given, oldest first. `since` is inclusive, on `updated_at`."""

    def issue(self, instructions: Sequence[Instruction]) -> list[Record]:
        """Store a sheet for each: pending, awaiting "operator", with an id that never changes."""

    def recall(self, ids: Sequence[str]) -> list[Record]:
        """Mark pending sheets "do not key". They stay pending, since one may already have been keyed."""


class ManualRegistry:
    def __init__(self, name: str, notebook: Notebook, clock: Callable[[], datetime]) -> None:
        self._profile, self._notebook, self._clock = profile(name), notebook, clock

    def condition(self) -> Condition:
        closed = self._profile.closure(self._clock())
        return Condition(not closed, closed or "")

    def holdings(self, accounts: Sequence[str]) -> Mapping[str, Sequence[Block]]:
        return {account: list(pool) for account, pool in self._held(accounts).items()}

    def _held(self, accounts: Sequence[str]) -> dict[str, Pool]:
        snapshots = self._notebook.snapshots(accounts)
        if not snapshots:
            return {}
        pools = {account: Pool(blocks) for account, (_, blocks) in snapshots.items()}
        records = self._notebook.records(since=min(as_of for as_of, _ in snapshots.values()))
        for record in sorted(records, key=lambda record: record.updated_at):
            if record.status != "recorded":
                continue
            if record.sender in pools and record.updated_at > snapshots[record.sender][0]:
                pools[record.sender].take_all(record.blocks)
            if record.receiver in pools and record.updated_at > snapshots[record.receiver][0]:
                _add(pools[record.receiver], record.blocks)
        return pools

    def send(self, instructions: Sequence[Instruction]) -> Sequence[Record]:
        now = self._clock()
        senders = list(dict.fromkeys(instruction.sender for instruction in instructions))
        held = self._held(senders)
        outboxes = {sender: _Outbox(held.get(sender), self._on_sheets(sender)) for sender in senders}
        sheets, refusals = [], {}
        for place, it in enumerate(instructions):
            try:
                self._check(it, now)
                sheets.append(replace(it, blocks=outboxes[it.sender].reserve(it)))
            except _Refusal as refusal:
                refusals[place] = Record(
                    "", it.reference, it.sender, it.receiver, it.blocks, "refused", now, reason=str(refusal)
                )
        issued = iter(self._notebook.issue(sheets) if sheets else ())
        return [refusals.get(place) or next(issued) for place in range(len(instructions))]

    def _check(self, it: Instruction, now: datetime) -> None:
        if not it.blocks or any(block.quantity <= 0 for block in it.blocks):
            raise _Refusal("A transfer needs at least one block, and each block at least one unit.")
        distinct = Pool()
        _add(distinct, it.blocks)
        if total(distinct) != total(it.blocks):
            raise _Refusal("The transfer names a serial number twice.")
        if it.sender == it.receiver:
            raise _Refusal(f"Account {it.sender} cannot transfer to itself.")
        if obstacles := self._profile.obstacles(it.sender, it.receiver, it.blocks, now):
            raise _Refusal(" ".join(obstacles))

    def _on_sheets(self, sender: str) -> list[Block]:
        return [
            block
            for record in self._notebook.records(account=sender)
            if record.status == "pending" and record.sender == sender
            for block in record.blocks
        ]

    def advance(self, records: Sequence[Record]) -> Sequence[Record]:
        """Every step here is a person's, so this only reports."""
        ids = [record.id for record in records if record.id]
        current = {record.id: record for record in self._notebook.records(ids=ids)} if ids else {}
        return [current.get(record.id, record) for record in records]

    def withdraw(self, records: Sequence[Record]) -> Sequence[Record]:
        if ids := [record.id for record in self.advance(records) if record.status == "pending"]:
            self._notebook.recall(ids)
        return self.advance(records)

    def find(self, account: str, references: Sequence[str]) -> Sequence[Record]:
        return self._notebook.records(account=account, references=references) if references else []

    def history(self, account: str, since: datetime | None) -> Sequence[Record]:
        return self._notebook.records(account=account, since=since)

    def close(self) -> None:
        """The notebook belongs to the desk, which closes it."""


class _Refusal(Exception):
    pass


class _Outbox:
    """What one account can still put on a sheet."""

    def __init__(self, held: Pool | None, on_sheets: Sequence[Block]) -> None:
        self._free, self._named = held, Pool()
        _add(self._named, _with_serials(on_sheets))
        if held is not None:
            held.take_all(on_sheets)

    def reserve(self, instruction: Instruction) -> tuple[Block, ...]:
        """Set the instruction's units aside, all or none, and describe them as the export did."""
        blocks = instruction.blocks
        if clashes := self._named.take_all(_with_serials(blocks)).found:
            _add(self._named, clashes)
            raise _Refusal(f"{clashes[0]} is already on a sheet that is waiting to be keyed.")
        if self._free is not None:
            found, missing = self._free.take_all(blocks)
            if missing:
                _add(self._free, found)
                raise _Refusal(
                    f"By its last imported holdings, account {instruction.sender} does not hold "
                    f"{missing[0]} free of other sheets."
                )
            blocks = tuple(found)
        _add(self._named, _with_serials(blocks))
        return blocks


def _with_serials(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if block.serial_start is not None]


def _add(pool: Pool, blocks: Iterable[Block]) -> None:
    """A serial counts once, even if an export already showed it."""
    for block in blocks:
        if block.serial_start is not None:
            pool.take(block)
        pool.add(block)
