"""What periods a registry's imported transactions exports cover. Outside them, silence shows nothing.

An export ends at its `--as-of`, and begins at its `--from`. The file itself does not say where it begins,
so without `--from` the desk assumes a start 14 days before its first row. That lets a short export, made
just after a cut-off, cover the delivery. Many exports are of one calendar month, though, so a start that is
assumed in the month before never contradicts what two operators have reported.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, timedelta

from delivery.blocks import Block
from registries.profiles import day_of
from workflows.store.export_tables import Statement
from workflows.store.ledger import Ledger

TRANSFERS = "the house's transfers"  # what a break that `reconcile` found in transactions is kept under
_HEADINGS = [name for name in Statement.model_fields if name != "rows"]
# Assumed: longer than one delivery, and shorter than the time between two.
_QUIET_START = timedelta(days=14)
_Start = Callable[[Statement], date]  # the day on which an export is taken to begin


class Coverage:
    def __init__(self, ledger: Ledger, registry: str) -> None:
        # Less their rows, and only to read.
        self.statements: list[Statement] = ledger.cells(Statement, *_HEADINGS, registry_name=registry)
        self._stated_starts = {
            _file_and_day(statement): statement.from_day
            for statement in self.statements
            if statement.from_day
        }

    def covers(self, first: date, last: datetime, blocks: Iterable[Block] = (), after: int = 0) -> bool:
        """Whether the exports imported since event `after` show all that these units did in that period."""
        later = [statement for statement in self.statements if statement.of_house and statement.seq > after]
        return _span(later, first, last, blocks, self.begins)

    def seems_to_cover(self, first: date, last: datetime, blocks: Iterable[Block]) -> bool:
        """A file with no row of the house's may be the wrong one. It raises doubts, and settles none."""
        return _span(self.statements, first, last, blocks, self.begins)

    def should_show(self, issued: date, reported: datetime, blocks: Iterable[Block], after: int) -> bool:
        """Whether an export made since a report would show that transfer, if the report were true."""
        later = [statement for statement in self.statements if statement.seq > after]
        return _span(later, issued, reported, blocks, self.surely_begun_by)

    def covers_restore(self, backed_up: date, restored: datetime, after: int) -> bool:
        """A registry can be idle for months, so here only `--from` says that an export begins too late."""
        later = [statement for statement in self.statements if statement.of_house and statement.seq > after]
        return _join_up(
            later, backed_up, restored, lambda statement: self._stated_start(statement) or date.min
        )

    def is_newer(self, moment: datetime, after: int) -> bool:
        """Whether an export was made since then, though it may not be complete."""
        return any(
            statement.seq > after and statement.made_at >= moment for statement in reversed(self.statements)
        )

    def begins(self, statement: Statement) -> date:
        return self._stated_start(statement) or _first_day_seen(statement) - _QUIET_START

    def surely_begun_by(self, statement: Statement) -> date:
        """As `begins`, but an assumed start stays within the export's own calendar month."""
        first_of_month = _first_day_seen(statement).replace(day=1)
        return self._stated_start(statement) or max(self.begins(statement), first_of_month)

    def _stated_start(self, statement: Statement) -> date | None:
        """An operator who forgot `--from` can give it by importing the same file again that day."""
        return statement.from_day or self._stated_starts.get(_file_and_day(statement))


def _first_day_seen(statement: Statement) -> date:
    return statement.first_day or day_of(statement.made_at)


def _file_and_day(statement: Statement) -> tuple[str, str, date]:
    return statement.digest, statement.program, day_of(statement.made_at)


def _span(
    statements: Sequence[Statement], first: date, last: datetime, blocks: Iterable[Block], start: _Start
) -> bool:
    """Whether the exports cover the period for every program of these blocks.

    An export that names no program covers every program.
    """
    programs = {block.kind.program for block in blocks} or {""}
    return all(
        _join_up(
            [statement for statement in statements if statement.program in ("", program)], first, last, start
        )
        for program in programs
    )


def _join_up(statements: Iterable[Statement], first: date, last: datetime, start: _Start) -> bool:
    """Whether the exports' periods run from `first` to `last`, with no whole day left out."""
    needed_from = first
    for statement in sorted(statements, key=start):
        if statement.complete_until and start(statement) <= needed_from:
            if statement.complete_until >= last:
                return True
            needed_from = max(needed_from, day_of(statement.complete_until) + timedelta(days=1))
    return False
