"""A file of holdings, read a row at a time so that millions of rows fit in little memory."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache
from operator import itemgetter

from delivery.blocks import Kind, Series
from delivery.errors import BadInput
from delivery.rulebook import Rulebook
from workflows.intake.blocks.block_rows import (
    KIND_COLUMNS,
    MOST_QUANTITY,
    MOST_SERIAL,
    BlockReader,
    is_anothers,
    plain_account,
    refuse_unread_account,
)
from workflows.intake.blocks.overlaps import Ranges
from workflows.intake.blocks.status import skip_if_gone
from workflows.intake.table.columns import read_name
from workflows.intake.table.dates import refuse_several_days
from workflows.intake.table.rows import Fault, Table, is_total
from workflows.intake.table.values import Unreadable, quoted
from workflows.words import some

Holding = tuple[int, str | None, Kind, int, int | None]  # row, account, kind, quantity, first serial

_MOST_REMEMBERED = 100_000
_ZERO = re.compile(r"0+(?:[.,]0+)?")
_SERIAL_COLUMNS = ("serial_start", "serial_end", "serials")


class Holdings:
    """Large exports repeat a few kinds and accounts, so each spelling of one is read in full only once."""

    def __init__(
        self,
        table: Table,
        rulebook: Rulebook,
        program: str | None,
        account: str | None,
        ours: Collection[str] = (),
    ) -> None:
        """With an `account`, or any that are `ours`, a bad row of another is only skipped."""
        self._table, self._blocks = table, BlockReader(table, rulebook, program)
        self._registries, self.accounts = rulebook.programs, set[str | None]()  # all that the file has
        try:
            self._wanted = None if account is None else read_name(account.strip())
        except Unreadable as error:
            raise BadInput(f"The account {quoted(account or '')} {error}.", "Type it in full.") from None
        if account and "account" not in table.places:
            refuse_unread_account(table)
            table.notes.append(f"There is no account column, so every row was taken to be {self._wanted}'s.")
        refuse_several_days(table)
        self._ours = {plain_account(number) for number in ([self._wanted] if self._wanted else ours)}
        self._is_ours = cache(lambda name: not self._ours or not name or plain_account(name) in self._ours)
        table.is_others = lambda cells: is_anothers(table, cells, self._ours, "account")
        self._ranges: dict[Series, Ranges] = defaultdict(Ranges)
        # With the status among them, a retired row is never taken for an earlier one that is held.
        self._kind_cells = _cells_at(
            [table.places[name] for name in (*KIND_COLUMNS, "status") if name in table.places]
        )
        self._account_cell = _cells_at([table.places["account"]] if "account" in table.places else [])
        self._accounts: dict[str | None, dict[object, str | None]] = defaultdict(dict)  # by registry and cell
        self._kinds: dict[object, tuple[Kind, dict[object, str | None], Ranges]] = {}

    def __iter__(self) -> Iterator[Holding]:
        holdings = self._table.read(self._in_full, self._shortcut())
        return holdings if self._wanted is None else self._of_account(holdings, self._wanted)

    def _of_account(self, holdings: Iterator[Holding], wanted: str) -> Iterator[Holding]:
        matches: dict[tuple[str | None, str], bool] = {}
        for holding in holdings:
            _, account, kind, _, _ = holding
            if (key := (account, kind.program)) not in matches:
                matches[key] = account == self._blocks.account(kind, wanted)
            if matches[key]:
                yield holding
        if matches and not any(matches.values()):
            self._table.check()
            others = some(account for account, _ in matches)
            message = f"{self._table.name} has no row of the account {quoted(wanted)} that holds units."
            raise BadInput(message, f"Its accounts are {others}.")

    def report_overlaps(self) -> None:
        for ranges in self._ranges.values():
            ranges.report(self._table)

    def _in_full(self, row: int, cells: list[str]) -> Holding | None:
        if (
            skip_if_gone(self._table, row, cells)
            or self._blocks.qualifiers.skip(row, cells)
            or self._skip_if_empty(row, cells)
        ):
            return None
        values = self._table.values(cells)
        kind, quantity, start = self._blocks.block(values)
        name = values["account"] if "account" in self._table.places else self._wanted
        if self._wanted and not name:
            raise Fault(account=f"is blank, so these units may or may not be {self._wanted}'s")
        if start is None and not name and any(is_total(cell.strip()) for cell in cells):
            raise Fault(quantity="looks like a subtotal, which would count its units twice: remove the row")
        account = name and self._blocks.account(kind, name)
        self.accounts.add(account)
        if start is not None and self._is_ours(account):
            self._ranges[kind.series].add((start, start + quantity - 1, row))
        if len(self._kinds) < _MOST_REMEMBERED and not values["serials"]:
            accounts = self._accounts[self._registries.get(kind.program)]
            accounts[self._account_cell(cells)] = account
            self._kinds[self._kind_cells(cells)] = kind, accounts, self._ranges[kind.series]
        return row, account, kind, quantity, start

    def _skip_if_empty(self, row: int, cells: list[str]) -> bool:
        text = self._table.text
        if not _ZERO.fullmatch(text(cells, "quantity")) or any(text(cells, name) for name in _SERIAL_COLUMNS):
            return False
        self._table.remark(row, "Skipped {rows} with a quantity of 0")
        return True

    def _shortcut(self) -> Callable[[int, list[str]], Holding | None] | None:
        """For a row of a kind and account already seen, whose numbers are bare digits that agree."""
        places = self._table.places
        serials = [places[name] for name in ("serial_start", "serial_end") if name in places]
        if self._blocks.qualifiers or "serials" in places or "quantity" not in places or len(serials) == 1:
            return None
        size_at, serial_cells = places["quantity"], itemgetter(*serials) if serials else lambda _: ("", "")
        kinds, kind_cells, account_cell = self._kinds, self._kind_cells, self._account_cell
        everyones, is_ours = not self._ours, self._is_ours

        def shortcut(row: int, cells: list[str]) -> Holding | None:
            size, (first, last) = cells[size_at], serial_cells(cells)
            if not ((digits := size + first + last).isdigit() and digits.isascii() and len(digits) <= 40):
                return None
            try:
                kind, accounts, ranges = kinds[kind_cells(cells)]
                account = accounts[account_cell(cells)]
                quantity = int(size)
                if not first and not last:  # with no account or vintage either, it could be a total
                    is_sound = account and kind.vintage and 0 < quantity <= MOST_QUANTITY
                    return (row, account, kind, quantity, None) if is_sound else None
                start, end = int(first), int(last)
            except (KeyError, ValueError):
                return None
            if not (0 < quantity == end - start + 1 <= MOST_QUANTITY and end <= MOST_SERIAL):
                return None
            if everyones or is_ours(account):
                ranges.add((start, end, row))
            return row, account, kind, quantity, start

        return shortcut


def _cells_at(places: list[int]) -> Callable[[list[str]], object]:
    return itemgetter(*places) if places else lambda cells: None
