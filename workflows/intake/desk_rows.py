"""What all of a desk's files share: other contracts' rows, and one spelling for each party."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar

from delivery.errors import BadInput
from delivery.rulebook import Rulebook
from workflows.intake.table.columns import (
    SPREADSHEET_ERROR,
    squeezed,
)
from workflows.intake.table.contract_columns import (
    report_subtotals,
)
from workflows.intake.table.dates import refuse_several_days
from workflows.intake.table.listed import Listings
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.qualifiers import Qualifiers
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import note_unread
from workflows.intake.table.values import quoted
from workflows.words import count, some

T = TypeVar("T")
Values = dict[str, Any]


def read_rows(
    table: Table,
    rulebook: Rulebook,
    make: Callable[[int, Values], T | None],
    only_ours: bool = False,
    skips: Callable[[int, list[str]], bool] | None = None,
    today: date | None = None,
    positions: bool = False,
) -> Parsed[T]:
    """With `only_ours`, rows of contracts outside the rulebook are skipped unread: their terms differ."""
    skipped: Counter[str] = Counter()
    spellings: dict[str, tuple[int, str]] = {}
    listings = Listings(table, rulebook, today)
    counted = list[list[str]]()
    qualifiers = Qualifiers(
        table,
        *(("level", "currency") if "symbol" in table.places else ("standing",)),
        *(("exchange", "asset", "goods") if only_ours else ()),
        *(("measure",) if positions else ()),
    )

    def build(number: int, cells: list[str]) -> T | None:
        symbol = listings.ticker(cells).symbol
        if only_ours and not rulebook.lacks(symbol) and _is_another_contract(rulebook, symbol):
            skipped[symbol] += 1
            return None
        if (skips and skips(number, cells)) or qualifiers.skip(number, cells):
            return None
        values = listings.values(cells)
        if party := values.get("party"):
            first, spelling = spellings.setdefault(party.casefold(), (number, party))
            if spelling != party:
                raise Fault(
                    party=f"{quoted(party)} is written {quoted(spelling)} in row {first}: use one spelling"
                )
        counted.extend([cells] * positions)
        return make(number, values)

    rows = list(table.read(build))
    report_subtotals(table, rulebook, {party: row for row, party in spellings.values()})
    table.check()
    if positions:
        refuse_several_days(table, counted)
    if skipped:
        symbols = some((f"{symbol} ({times:,})" for symbol, times in sorted(skipped.items())), most=200)
        if not rows and not table.has_remarks:
            message = f"{table.name} has no row of a contract that is delivered here, only {symbols}."
            raise BadInput(message, "Check the file's symbols against the list of contracts.")
        table.notes.append(f"Skipped {count(skipped.total(), 'row')} of other contracts: {symbols}.")
    note_unread(table)
    return table.parsed(rows)


def _is_another_contract(rulebook: Rulebook, symbol: str) -> bool:
    """Not so a slip for one of ours, such as `RJ 6`, nor a month that has slid under the wrong label."""
    if rulebook.future_of(symbol) or rulebook.future_of(squeezed(symbol).upper()):
        return False
    damaged = len(symbol) > 60 or not symbol.isprintable() or SPREADSHEET_ERROR.fullmatch(symbol)
    return not damaged and not re.fullmatch(r"|[0-9]+[-/][0-9]+", symbol)
