"""Which kind a file is, told from its columns and never from its name.

Kinds overlap: a file of option instructions has every column that positions need. So each rule below names
the columns that tell its kind from the others. Where nothing tells two kinds apart, it gives both. A file
that fits no rule may still be a bank's.
"""

from collections.abc import Iterable
from contextlib import suppress
from enum import StrEnum
from pathlib import Path

from delivery.errors import BadInput
from workflows.intake.bank import read_statement
from workflows.intake.bank.download.layout import BankLayout
from workflows.intake.bank.entries import NotABankFile
from workflows.intake.block_files import TENDERS_FILE
from workflows.intake.blocks.block_rows import ENDS, SIZE_COLUMNS
from workflows.intake.carb import OFFSETS_FILE
from workflows.intake.desk_files import ACCOUNTS_FILE, INSTRUCTIONS_FILE, PAYMENTS_FILE
from workflows.intake.formats.flex import is_flex
from workflows.intake.formats.source import Source, open_source
from workflows.intake.kept import COMMITMENTS_FILE
from workflows.intake.parties import PARTIES_FILE
from workflows.intake.positions import POSITIONS_FILE
from workflows.intake.prices import PRICES, PRICES_FILE
from workflows.intake.table.columns import Layout, Text
from workflows.intake.table.header import likeliest_headers
from workflows.intake.transactions import TRANSACTIONS_FILE


class FileKind(StrEnum):
    """In the order in which it is safe to import them: each may rest on those above it."""

    ACCOUNTS = "accounts"
    PARTIES = "parties"
    OFFSETS = "offsets"
    POSITIONS = "positions"
    INSTRUCTIONS = "instructions"
    PRICES = "prices"
    KEPT = "kept"
    OWNERS = "owners"
    HOLDINGS = "holdings"
    PAYMENTS = "payments"
    STATEMENT = "statement"
    TRANSACTIONS = "transactions"
    TENDERS = "tenders"
    TRADES = "trades"  # which the desk does not read

    @property
    def rank(self) -> int:
        return list(FileKind).index(self)


# A position can have a quantity and a vintage too, but only a block of units has one of these.
_OF_BLOCKS = {"program", "issuance_id", "batch", "serials", "serial_start", "serial_end"}
# A broker lists open trades, which are positions, with the same columns as the day's trades, which are not.
_OF_TRADES = Layout(
    "a list of trades",
    {
        "trade_price": Text(str, "fill price|execution price|exec price"),
        "trade_id": Text(str, "trade number|order id|order number|execution id|exec id"),
        "trade_time": Text(str, "execution time|fill time"),
        "commission": Text(str, "commissions|comm"),
    },
)


def kinds_of(path: Path, layouts: Iterable[BankLayout], is_firm: bool) -> list[FileKind]:
    """Every kind that the file could be. The desk's `layouts` are looked at only if it may be a bank's."""
    is_a_table = False
    with suppress(BadInput), open_source(path) as source:  # a zip is no table, but may hold statements
        if kinds := _kinds_of_table(source, is_firm):
            return kinds
        is_a_table = True
    try:
        read_statement(path, layouts)
    except NotABankFile:
        return []
    except BadInput:
        if not is_a_table:
            raise
        # It is a bank's download. Its import knows the desk's account, which may settle the doubt.
    return [FileKind.STATEMENT]


def _kinds_of_table(source: Source, is_firm: bool) -> list[FileKind]:
    if any(map(is_flex, source.sheets)):
        return [FileKind.POSITIONS]
    if _columns(source, OFFSETS_FILE) >= set(OFFSETS_FILE.all_of):
        return [FileKind.OFFSETS]
    if _columns(source, PAYMENTS_FILE) >= {"symbol", "month", "direction", "amount"}:
        return [FileKind.PAYMENTS]
    if _columns(source, INSTRUCTIONS_FILE) >= {"symbol", "option", "strike", "action"}:
        return [FileKind.INSTRUCTIONS]

    transactions = _columns(source, TRANSACTIONS_FILE)
    if transactions >= ENDS.keys() and not transactions.isdisjoint(SIZE_COLUMNS):
        return [FileKind.TRANSACTIONS]

    blocks = _columns(source, TENDERS_FILE)
    has_size = not blocks.isdisjoint(SIZE_COLUMNS)
    if has_size and "symbol" in blocks and blocks & _OF_BLOCKS:
        return [FileKind.TENDERS]
    if has_size and "symbol" not in blocks and _columns(source, COMMITMENTS_FILE) >= {"counterparty", "due"}:
        return [FileKind.KEPT]
    if blocks >= {"symbol", "month", "vintage", "quantity"}:  # of lots, or of units
        return [FileKind.POSITIONS, FileKind.TENDERS]
    if has_size and "symbol" not in blocks and blocks & {*_OF_BLOCKS, "vintage", "generated"}:
        return _kinds_of_units(blocks, is_firm)
    return [*_kinds_of_market_file(source), *_kinds_of_party_list(source)]


def _kinds_of_units(columns: set[str], is_firm: bool) -> list[FileKind]:
    """A list of units that names no contract. `tender submit` takes the contract as an option."""
    if "account" in columns:
        return [FileKind.HOLDINGS, FileKind.TENDERS] if "party" in columns else [FileKind.HOLDINGS]
    fits = {
        FileKind.HOLDINGS: "party" not in columns,
        FileKind.KEPT: "party" in columns or is_firm,
        FileKind.OWNERS: "party" in columns and not is_firm,
        FileKind.TENDERS: True,
    }
    return [kind for kind in fits if fits[kind]]


def _kinds_of_market_file(source: Source) -> list[FileKind]:
    positions, prices = _columns(source, POSITIONS_FILE), _columns(source, PRICES_FILE)
    has_lots = not positions.isdisjoint(POSITIONS_FILE.one_of)
    has_prices = not prices.isdisjoint(PRICES) or ("vintage" in prices and not has_lots)
    has_trades = has_lots and bool(_columns(source, _OF_TRADES))
    fits = {FileKind.POSITIONS: has_lots, FileKind.PRICES: has_prices, FileKind.TRADES: has_trades}
    return [kind for kind in fits if fits[kind] and "symbol" in positions | prices]


def _kinds_of_party_list(source: Source) -> list[FileKind]:
    parties = _columns(source, PARTIES_FILE)
    fits = {
        FileKind.ACCOUNTS: _columns(source, ACCOUNTS_FILE) >= {"party", "registry", "account"},
        # A bank's download can name a counterparty and a beneficiary too, but it has amounts.
        FileKind.PARTIES: parties >= {"party", "name"} and "amount" not in _columns(source, PAYMENTS_FILE),
    }
    return [kind for kind in fits if fits[kind]]


def _columns(source: Source, layout: Layout) -> set[str]:
    """Those of the layout's columns that the file has, on the sheet that has most of them."""
    headers = likeliest_headers(source.name, source.sheets, layout)
    return max((set(header.claims) for header in headers), key=len, default=set())
