"""Files of blocks: holdings and tenders."""

from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from delivery.blocks import Block, Kind
from delivery.errors import BadInput
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.flags import Flag, Sentence
from workflows.intake.blocks.block_rows import (
    ACCOUNT,
    BLOCK_COLUMNS,
    ENDS,
    SIZE_COLUMNS,
    BlockReader,
    refuse_unread_account,
)
from workflows.intake.blocks.holding_rows import Holdings
from workflows.intake.blocks.overlaps import Ranges
from workflows.intake.blocks.status import STATUS, skip_if_gone
from workflows.intake.table.broker_column import BrokerColumn
from workflows.intake.table.columns import Layout, squeezed
from workflows.intake.table.contract_columns import (
    CONTRACT,
    PARTY,
    check_future,
    report_subtotals,
    with_given,
)
from workflows.intake.table.dates import refuse_several_days
from workflows.intake.table.listed import Listings
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, Table, open_table
from workflows.intake.tender_form import TenderForm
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
    broker: str = ""


BLOCKS_FILE = Layout("a blocks file", {"account": ACCOUNT, "status": STATUS, **BLOCK_COLUMNS}, SIZE_COLUMNS)
TENDERS_FILE = Layout("a tenders file", {"party": PARTY, **CONTRACT, **BLOCKS_FILE.columns}, SIZE_COLUMNS)


def read_blocks(
    path: Path,
    rulebook: Rulebook,
    program: str | None = None,
    account: str | None = None,
    ours: Collection[str] = (),
) -> Parsed[BlockRow]:
    """`program` stands in for a missing column. So does `account`, which otherwise picks its own rows."""
    with open_table(path, BLOCKS_FILE) as table:
        holdings = _holdings(table, rulebook, program, account, ours)
        rows = [
            BlockRow(row, held_in, Block(kind, size, start)) for row, held_in, kind, size, start in holdings
        ]
        holdings.report_overlaps()
        return table.parsed(rows)


def tally_blocks(
    path: Path, rulebook: Rulebook, program: str | None = None, account: str | None = None
) -> Parsed[tuple[Kind, int]]:
    """The quantity of each kind that `read_blocks` would find, without keeping the rows."""
    with open_table(path, BLOCKS_FILE) as table:
        holdings = _holdings(table, rulebook, program, account)
        quantities = defaultdict[Kind, int](int)
        for _, _, kind, quantity, _ in holdings:
            quantities[kind] += quantity
        holdings.report_overlaps()
        table.notes += pooled(1 if account else len(holdings.accounts))
        return table.parsed(list(quantities.items()))


def pooled(accounts: int) -> list[str]:
    note = Sentence(
        f"These are the units of {accounts:,} accounts together; ", Flag("account"), " takes one."
    )
    return [note] if accounts > 1 else []


def read_tenders(
    path: Path,
    rulebook: Rulebook,
    party: str = "",
    symbol: str = "",
    month: Month | None = None,
    brokers: BrokerColumn | None = None,
) -> Parsed[TenderRow]:
    """`party`, `symbol` and `month` each stand in for their column."""
    given = {
        name: setting
        for name, setting in {"party": party, "symbol": symbol, "month": month}.items()
        if setting
    }
    at = brokers or BrokerColumn()
    layout = at.added_to(TENDERS_FILE)
    for name, value in given.items():
        layout = with_given(layout, name, value)
    ranges: dict[object, Ranges] = defaultdict(Ranges)

    def tender(row: int, cells: list[str]) -> TenderRow | None:
        if (
            form.skip_if_unused(row, cells)
            or skip_if_gone(table, row, cells)
            or blocks.qualifiers.skip(row, cells)
        ):
            return None
        cells = form.completed(cells)
        values = table.values(cells, listings.known(cells))
        for name, value in given.items():  # a cell such as CB6F26 is read apart, and can disagree too
            if values[name] != value:
                raise Fault(**{name: f"is {values[name]}, but {value} was given for the whole file"})
        party, symbol, month, account = values["party"], values["symbol"], values["month"], values["account"]
        check_future(rulebook, symbol, month)
        block = blocks.block(values)
        ranges[party, symbol, month, block.kind.series].add_block(block, row)
        held_in = account and blocks.account(block.kind, account)
        return TenderRow(row, party, symbol, month, held_in, block, at.read(table, values))

    with open_table(path, layout) as table:
        blocks = BlockReader(table, rulebook)
        listings = Listings(table, rulebook)
        form = TenderForm(table)
        refuse_unread_account(table)
        refuse_several_days(table)
        rows = list(table.read(tender))
        report_subtotals(table, rulebook, {row.party: row.row for row in rows})
        for serial_ranges in ranges.values():
            serial_ranges.report(table)
        table.check()
        if form.unused and not rows and not table.has_remarks:
            raise BadInput(
                f"{table.name} has no units filled in, so it tenders nothing.",
                "Give each block's vintage, quantity and any serial numbers, and save the file.",
            )
        if form.unused:
            table.notes.append(
                f"Skipped {count(len(form.unused), 'row')} with no units filled in (row {some(form.unused)})."
            )
        return table.parsed(rows)


def _holdings(
    table: Table, rulebook: Rulebook, program: str | None, account: str | None, ours: Collection[str] = ()
) -> Holdings:
    labels = {squeezed(label) for label in table.header.labels}
    if all(labels & {name, *map(squeezed, end.labels.split("|"))} for name, end in ENDS.items()):
        raise BadInput(f"{table.name} lists transactions, not holdings.", "Export what the accounts hold.")
    # The Reserve's, in which every row is gone.
    if "statuseffective" in labels and "status" not in table.places:
        raise BadInput(
            f"{table.name} lists retired or cancelled units, not holdings.", "Export what the accounts hold."
        )
    return Holdings(table, rulebook, program, account, ours)
