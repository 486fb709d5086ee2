"""What a registry's exports say, however often and in whatever order they come.

A `Row` is one transaction as one export shows it. It is known by its program and number, since EPA's
numbers repeat across programs. Several exports can show the same one, and `prevails` says which to believe.
A holdings export is a picture at one time, and `not_yet_shown` says which transfers came after it.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from delivery.blocks import Block, Pool, Series, total

Status = Literal["completed", "pending", "failed"]  # only the first has moved units


def plain_number(number: str) -> str:
    """A registry's number without what a spreadsheet or a typist changes: case and leading zeros."""
    return (number.lstrip("0") or "0") if number.isdecimal() else number.casefold()


class Row(NamedTuple):
    number: str  # as the registry prints it
    day: date
    sender: str
    receiver: str
    blocks: tuple[Block, ...]  # all of one program
    status: Status = "completed"
    said: str = ""  # the export's own word for the status

    @property
    def key(self) -> tuple[str, str]:
        return self.blocks[0].kind.program, plain_number(self.number)


def prevails(new: Row, new_at: datetime, old: Row, old_at: datetime) -> bool:
    """Whether to believe `new` rather than `old`, given when each was exported."""
    if new.status != old.status and bool(new.said) != bool(old.said):
        return bool(new.said)  # a file with no status column only implied that it was completed
    if (new.status == "pending") != (old.status == "pending"):
        return old.status == "pending"  # a transaction that has ended is never pending again
    if (new.status, new.sender, new.receiver) == (old.status, old.sender, old.receiver):
        new_blocks, old_blocks = set(new.blocks), set(old.blocks)
        if new_blocks < old_blocks or old_blocks < new_blocks:
            return (
                old_blocks < new_blocks
            )  # an export that was cut short or filtered shows only some of its blocks
    return new_at >= old_at


class Change(NamedTuple):
    """A transfer as it bears on one account, and the span in which the registry can have made it."""

    label: str
    blocks: Sequence[Block]
    inward: bool
    earliest: datetime
    latest: datetime | None  # none while it is not known to have moved

    def is_before(self, moment: datetime) -> bool:
        return bool(self.latest and self.latest <= moment and self.earliest < moment)

    def may_be_either_side_of(self, moment: datetime) -> bool:
        return self.earliest <= moment and not self.is_before(moment)


def not_yet_shown(
    exports: Sequence[tuple[datetime, Sequence[Block]]], changes: Iterable[Change]
) -> list[Change]:
    """The changes that the last of an account's holdings exports, given oldest first, does not include.

    Times settle most. One that could be on either side of an export is in it if the export differs from the
    one before by those units.
    """
    waiting = list(changes)
    before = Counter[Series]()
    batched = {block.kind.program for _, blocks in exports for block in blocks if block.kind.batch}
    for as_of, blocks in exports:
        held, later, unsure = _tally(blocks), [], []
        gained = Counter(held)
        gained.subtract(before)
        for change in waiting:
            if change.earliest > as_of:
                later.append(change)
            elif change.is_before(as_of):
                gained.subtract(_signed(change, batched))
            else:
                unsure.append(change)
        for change in sorted(unsure, key=lambda change: -total(change.blocks)):
            if _shows(blocks, gained, change, batched):
                gained.subtract(_signed(change, batched))
            else:
                later.append(change)
        waiting, before = later, held
    return sorted(waiting, key=lambda change: (change.latest or change.earliest, not change.inward))


def _shows(held: Sequence[Block], gained: Counter[Series], change: Change, batched: set[str]) -> bool:
    by_quantity = held and all(block.serial_start is None for block in held)
    if not by_quantity and all(block.serial_start is not None for block in change.blocks):
        shown, missing = Pool(held).take_all(change.blocks)
        return not (missing if change.inward else shown)
    return all(
        gained[series] >= units if change.inward else gained[series] <= units
        for series, units in _signed(change, batched).items()
    )


def _signed(change: Change, batched: set[str]) -> dict[Series, int]:
    """As the holdings would show it, which name batches only in those programs."""
    units = Counter[Series]()
    for block in change.blocks:
        kind = block.kind if block.kind.program in batched else block.kind._replace(batch=None)
        units[kind.series] += block.quantity if change.inward else -block.quantity
    return units


def _tally(blocks: Iterable[Block]) -> Counter[Series]:
    units: Counter[Series] = Counter()
    for block in blocks:
        units[block.kind.series] += block.quantity
    return units
