"""How far a registry's imported transactions exports reach. Beyond that, silence shows nothing."""

from collections.abc import Iterable
from datetime import date, datetime
from functools import cached_property

from delivery.blocks import Block
from registries.profiles import day_of
from workflows.store.export_tables import Statement
from workflows.store.ledger import Ledger

TRANSFERS = "the house's transfers"  # what a break that `reconcile` found in transactions is kept under
_HEADINGS = [name for name in Statement.model_fields if name != "rows"]


def import_command(registry: str) -> str:
    return f"delivery import transactions {registry} FILE --as-of TIME"


class Coverage:
    def __init__(self, ledger: Ledger, registry: str) -> None:
        self._ledger = ledger
        # Less their rows, and only to read.
        self.statements: list[Statement] = ledger.cells(Statement, *_HEADINGS, registry_name=registry)

    def covers(self, moment: datetime, blocks: Iterable[Block] = (), after: int = 0) -> bool:
        """Whether all that these units did up to then is known, by exports imported since event `after`."""
        return _reach((each for each in self.statements if each.of_house), moment, blocks, after)

    def seems_to_cover(
        self, moment: datetime, blocks: Iterable[Block], after: int = 0, begun_by: date = date.max
    ) -> bool:
        """A file with no row of the house's may be the wrong one. It raises doubts, and settles none."""
        begun = (each for each in self.statements if (each.first_day or day_of(each.made_at)) <= begun_by)
        return _reach(begun, moment, blocks, after)

    def is_newer(self, moment: datetime, after: int) -> bool:
        """Whether an export was made since then, though it may not be complete."""
        return any(each.seq > after and each.made_at >= moment for each in reversed(self.statements))

    @cached_property
    def last_restore(self) -> tuple[int, datetime | None]:
        """Its event's number and time."""
        seq = self._ledger.latest("desk", "restore")
        return seq, self._ledger.times([seq]).get(seq)

    @cached_property
    def restored(self) -> datetime | None:
        """When the database was restored, if no export covers that. It may have forgotten what was keyed."""
        seq, at = self.last_restore
        return at if at and not self.covers(at, after=seq) else None

    def restored_since(self, moment: datetime) -> datetime | None:
        """A restore can have lost nothing of an expiry that began after it."""
        return self.restored if self.restored and self.restored >= moment else None


def _reach(statements: Iterable[Statement], moment: datetime, blocks: Iterable[Block], after: int) -> bool:
    programs = {
        each.program
        for each in statements
        if each.seq > after and each.complete_until and each.complete_until >= moment
    }
    return "" in programs or (bool(programs) and all(block.kind.program in programs for block in blocks))
