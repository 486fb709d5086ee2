"""Files of blocks: holdings, tenders, and a registry's transactions."""

from collections import defaultdict
from datetime import date
from pathlib import Path
from typing import NamedTuple

from delivery.blocks import Block, Kind, total
from delivery.errors import BadInput
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.intake.blocks.block_rows import (
    ACCOUNT,
    BLOCK_COLUMNS,
    SIZE_COLUMNS,
    BlockReader,
    refuse_unread_account,
)
from workflows.intake.blocks.holding_rows import Holdings
from workflows.intake.blocks.overlaps import Ranges
from workflows.intake.blocks.status import STATUS, TRANSFER_STATUS, skip_if_gone
from workflows.intake.formats.source import open_source
from workflows.intake.table.columns import Layout, Number, Text, read_name, squeezed
from workflows.intake.table.contract_columns import CONTRACT, PARTY, check_future, report_subtotals
from workflows.intake.table.header import likeliest_header
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, Table, open_table
from workflows.intake.table.values import Unreadable, quoted, read_day
from workflows.words import count, some


class BlockRow(NamedTuple):
    row: int
    account: str | None
    block: Block


class TenderRow(NamedTuple):
    row: int
    party: str
    symbol: str
    month: Month
    account: str | None
    block: Block


class Transaction(NamedTuple):
    row: int  # its first
    id: str  # unique in the file, which EPA's own numbers are only within a program
    number: str  # as the registry prints it
    day: date
    sender: str
    receiver: str
    blocks: tuple[Block, ...]


_ENDS = {
    "sender": Text(
        read_name, "account number (transferor)|transferor|from|from account|sender account", True
    ),
    "receiver": Text(
        read_name, "account number (transferee)|transferee|to|to account|receiver account", True
    ),
}
_BLOCKS_FILE = Layout("a blocks file", {"account": ACCOUNT, "status": STATUS, **BLOCK_COLUMNS}, SIZE_COLUMNS)
_TENDERS_FILE = Layout("a tenders file", {"party": PARTY, **CONTRACT, **_BLOCKS_FILE.columns}, SIZE_COLUMNS)
_TRANSACTIONS_FILE = Layout(
    "a transactions file",
    {
        "transaction_id": Text(
            read_name, "transaction|transaction number|transfer id|id|number|reference", True
        ),
        "transaction_date": Text(str, "date|day|transfer date", True),
        **_ENDS,
        "transaction_total": Number(0, 10**15),
        "status": TRANSFER_STATUS,
        **BLOCK_COLUMNS,
    },
    SIZE_COLUMNS,
)


def read_blocks(
    path: Path, rulebook: Rulebook, program: str | None = None, account: str | None = None
) -> Parsed[BlockRow]:
    """`program` stands in for a missing column. So does `account`, which otherwise picks its own rows."""
    with open_table(path, _BLOCKS_FILE) as table:
        holdings = _holdings(table, rulebook, program, account)
        rows = [
            BlockRow(row, held_in, Block(kind, size, start)) for row, held_in, kind, size, start in holdings
        ]
        holdings.report_overlaps()
        return table.parsed(rows)


def tally_blocks(
    path: Path, rulebook: Rulebook, program: str | None = None, account: str | None = None
) -> Parsed[tuple[Kind, int]]:
    """The quantity of each kind that `read_blocks` would find, without keeping the rows."""
    with open_table(path, _BLOCKS_FILE) as table:
        holdings, quantities = _holdings(table, rulebook, program, account), defaultdict[Kind, int](int)
        for _, _, kind, quantity, _ in holdings:
            quantities[kind] += quantity
        holdings.report_overlaps()
        return table.parsed(list(quantities.items()))


def read_tenders(path: Path, rulebook: Rulebook) -> Parsed[TenderRow]:
    ranges: dict[object, Ranges] = defaultdict(Ranges)

    def tender(row: int, cells: list[str]) -> TenderRow | None:
        if skip_if_gone(table, row, cells):
            return None
        values = table.values(cells)
        party, symbol, month, account = values["party"], values["symbol"], values["month"], values["account"]
        check_future(rulebook, symbol, month)
        block = blocks.block(values)
        _add(ranges[party, symbol, month, block.kind.series], block, row)
        return TenderRow(row, party, symbol, month, account and blocks.account(block.kind, account), block)

    with open_table(path, _TENDERS_FILE) as table:
        blocks = BlockReader(table, rulebook)
        refuse_unread_account(table)
        rows = list(table.read(tender))
        report_subtotals(table, rulebook, {row.party: row.row for row in rows})
        for each in ranges.values():
            each.report(table)
        return table.parsed(rows)


def is_transactions(path: Path) -> bool:
    """Whether a registry's export lists transfers rather than holdings."""
    with open_source(path) as source:
        headers = (likeliest_header(source.name, sheet, _TRANSACTIONS_FILE) for sheet in source.sheets)
        return any(header and header.claims.keys() >= _ENDS.keys() for header in headers)


def read_transactions(path: Path, rulebook: Rulebook, program: str | None = None) -> Parsed[Transaction]:
    firsts: dict[str, Transaction] = {}
    moved: dict[str, dict[Block, int]] = defaultdict(dict)  # each transaction's blocks, with their rows
    stated_totals: dict[str, int | None] = {}
    ranges: dict[object, Ranges] = defaultdict(Ranges)

    def add(row: int, cells: list[str]) -> int | None:
        """Returns the row if it only repeats an earlier one, as when two exports are joined."""
        if skip_if_gone(table, row, cells, gone="cancel"):  # a retirement does move units
            return None
        values = table.values(cells)
        block, number = blocks.block(values), values["transaction_id"]
        sender, receiver = (blocks.account(block.kind, values[end]) for end in _ENDS)
        id_, day = f"{block.kind.program}:{number}", _day(values["transaction_date"], month_first)
        first = firsts.setdefault(id_, Transaction(row, id_, number, day, sender, receiver, ()))
        if (first.day, first.sender, first.receiver) != (day, sender, receiver):
            raise Fault(transaction_id=f"row {first.row} gives {number} another date, sender or receiver")
        if (earlier := moved[id_].setdefault(block, row)) != row:
            if block.serial_start is None:
                raise Fault(
                    quantity=f"may repeat row {earlier} or add to it: join the two rows, or remove one"
                )
            return row
        stated_totals[id_] = values["transaction_total"]
        _add(ranges[id_, block.kind.series], block, row)
        return None

    with open_table(path, _TRANSACTIONS_FILE) as table:
        blocks, month_first = BlockReader(table, rulebook, program), _month_first(table)
        if repeats := list(table.read(add)):
            table.notes.append(f"Counted once: {count(len(repeats), 'repeated row')} ({some(repeats)}).")
        for each in ranges.values():
            each.report(table)
        rows = [first._replace(blocks=tuple(moved[id_])) for id_, first in firsts.items()]
        if partial := [
            row.number for row in rows if stated_totals.get(row.id) not in (None, total(row.blocks))
        ]:
            table.notes.append(f"The blocks listed do not add up to the stated total of {some(partial)}.")
        return table.parsed(rows)


def _holdings(table: Table, rulebook: Rulebook, program: str | None, account: str | None) -> Holdings:
    labels = {squeezed(label) for label in table.header.labels}
    if all(labels & {name, *map(squeezed, end.labels.split("|"))} for name, end in _ENDS.items()):
        raise BadInput(f"{table.name} lists transactions, not holdings.", "Export what the accounts hold.")
    return Holdings(table, rulebook, program, account)


def _add(ranges: Ranges, block: Block, row: int) -> None:
    if block.serial_start is not None:
        ranges.add((block.serial_start, block.serial_start + block.quantity - 1, row))


def _month_first(table: Table) -> bool | None:
    orders = table.date_orders("transaction_date")
    if not orders and "transferor" in squeezed(table.label("sender")):
        return True  # EPA's own export
    return orders.pop() if len(orders) == 1 else None


def _day(text: str, month_first: bool | None) -> date:
    try:
        return read_day(text, month_first)
    except Unreadable as error:
        raise Fault(transaction_date=f"{quoted(text)} {error}") from None
