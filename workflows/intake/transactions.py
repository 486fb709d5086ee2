"""A registry's transactions export: one row for each block of each transaction."""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from delivery.blocks import Block, total
from delivery.rulebook import Rulebook
from delivery.statements import Row, Status, plain_number
from workflows.intake.blocks.block_rows import (
    BLOCK_COLUMNS,
    ENDS,
    SIZE_COLUMNS,
    BlockReader,
    is_anothers,
    plain_account,
)
from workflows.intake.blocks.overlaps import Ranges
from workflows.intake.formats.source import open_source
from workflows.intake.table.columns import Layout, Number, Text, read_name, squeezed
from workflows.intake.table.header import likeliest_header
from workflows.intake.table.month_first import UsuallyMonthFirst
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, Table, open_table
from workflows.intake.table.unread import Signs, refuse_lookalike
from workflows.intake.table.values import quoted
from workflows.words import count, some


class Listed(NamedTuple):
    row: int  # its first in the file
    transaction: Row


# "Approved" is left out on purpose: in CITSS it is a step on the way, and elsewhere it is the end.
_STATUSES: dict[Status, str] = {
    "completed": "completed?|recorded|accepted|confirmed|transferred|settled|processed|executed|retired",
    "pending": "(pending|awaiting)[a-z]*|proposed|submitted|initiated|inprogress",
    "failed": "rejected|refused|declined|denied|expired|cancell?ed|withdrawn|void|voided|failed",
}
_STATUS_SIGNS = Signs(label="status|outcome", words="|".join(_STATUSES.values()))
TRANSACTIONS_FILE = Layout(
    "a transactions file",
    {
        "transaction_id": Text(
            read_name, "transaction|transaction number|transfer id|id|number|reference", True
        ),
        "transaction_date": Text(
            str,
            "date|day|transfer date",
            True,
            "transfer completion date|completion date|confirmation date|date completed",
        ),
        **ENDS,
        "transaction_total": Number(0, 10**15),
        "status": Text(read_name, "transaction status|transfer status"),
        **BLOCK_COLUMNS,
    },
    SIZE_COLUMNS,
)


def is_transactions(path: Path) -> bool:
    """Whether a registry's export lists transfers rather than holdings."""
    with open_source(path) as source:
        headers = (likeliest_header(source.name, sheet, TRANSACTIONS_FILE) for sheet in source.sheets)
        return any(header and header.claims.keys() >= ENDS.keys() for header in headers)


def read_transactions(
    path: Path, rulebook: Rulebook, program: str | None = None, house: str = "", today: date | None = None
) -> Parsed[Listed]:
    """Two exports may have been joined, so a transaction can be listed as pending and again as ended."""
    firsts: dict[object, Listed] = {}
    moved: dict[object, dict[Block, int]] = defaultdict(dict)  # each transaction's blocks, with their rows
    stated_totals: dict[object, int | None] = {}
    ranges: dict[object, Ranges] = defaultdict(Ranges)

    def add(row: int, cells: list[str]) -> int | None:
        """Returns the row if it only repeats an earlier one."""
        if squeezed(table.text(cells, "status")) == "retired" and not table.text(cells, "receiver"):
            cells[table.places["receiver"]] = "retired"  # they left, and went to nobody
        if blocks.qualifiers.skip(row, cells):
            return None
        values = table.values(cells)
        block, number = blocks.block(values), values["transaction_id"]
        sender, receiver = (blocks.account(block.kind, values[end]) for end in ENDS)
        status = _status(values["status"]) if "status" in table.places else "completed"
        day = read_date(values["transaction_date"])
        key = block.kind.program, plain_number(number), status == "pending"
        first = firsts.setdefault(
            key, Listed(row, Row(number, day, sender, receiver, (), status, values["status"] or ""))
        )
        if first.transaction[1:4] != (day, sender, receiver):
            raise Fault(transaction_id=f"row {first.row} gives {number} another date, sender or receiver")
        if first.transaction.status != status:
            raise Fault(status=f"row {first.row} gives {number} as {first.transaction.said}")
        if (earlier := moved[key].setdefault(block, row)) != row:
            if block.serial_start is None:
                raise Fault(
                    quantity=f"may repeat row {earlier} or add to it: join the two rows, or remove one"
                )
            return row
        stated_totals[key] = values["transaction_total"]
        # Naming a serial twice may be the very reason that it was rejected.
        if status == "completed" and not table.is_others(cells):
            ranges[key, block.kind.series].add_block(block, row)
        return None

    with open_table(path, TRANSACTIONS_FILE) as table:
        if "status" not in table.places:
            refuse_lookalike(table, "status", _STATUS_SIGNS)
        blocks = BlockReader(table, rulebook, program, "moves")
        table.is_others = lambda cells: is_anothers(
            table, cells, [plain_account(house)] if house else (), *ENDS
        )
        read_date = _date_reader(table, today)
        if repeats := list(table.read(add)):
            table.notes.append(f"Counted once: {count(len(repeats), 'repeated row')} ({some(repeats)}).")
        for serial_ranges in ranges.values():
            serial_ranges.report(table)
        listed = {
            key: Listed(row, transaction._replace(blocks=tuple(moved[key])))
            for key, (row, transaction) in firsts.items()
        }
        if incomplete := [
            transaction.number
            for key, (_, transaction) in listed.items()
            if stated_totals.get(key) not in (None, total(transaction.blocks))
        ]:
            table.notes.append(f"The blocks listed do not add up to the stated total of {some(incomplete)}.")
        return table.parsed(list(listed.values()), may_be_empty=True)


def _date_reader(table: Table, today: date | None) -> Callable[[str], date]:
    labels = squeezed(table.label("sender") + table.label("serials"))
    if re.search("transferor|offsetcredit|certificate", labels):  # These labels are a US registry's own.
        return UsuallyMonthFirst(table, "transaction_date", today).read
    return partial(table.day, "transaction_date")


def _status(text: str | None) -> Status:
    for status, words in _STATUSES.items():
        if re.fullmatch(words, squeezed(text or "")):
            return status
    cause = f"{quoted(text)} is not a status that this desk knows" if text else "is blank"
    raise Fault(status=f"{cause}: ask the registry, then write Completed, Pending or Rejected")
