"""Interactive Brokers' Flex reports, of which only the open positions count.

A report has a section for each thing that its owner asked for: positions, trades, cash and so on. The day's
trades are already in the positions. As CSV, each section has its own header, and the owner may have had the
sections named in either or both of two ways:

    "BOS","POST","Position"                     a row before the section, with an "EOS" row after it
    "HEADER","POST","Symbol","Quantity"         two cells before each row, with "DATA" in place of "HEADER"

Where nothing names a section, its labels tell what it is.
"""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from delivery.errors import BadInput
from workflows.intake.formats import size_limits
from workflows.intake.formats.markup import BadXml, parse_xml
from workflows.intake.formats.sheet import Rows, Sheet, Torn

MOST_XML_BYTES = 50_000_000
_POSITIONS = "POST"
_FRAMES = {"BOF", "BOA", "BOS", "EOS", "EOA", "EOF", "MSG"}
_FLEX_LABELS = {"ClientAccountID", "CurrencyPrimary", "AssetClass", "Conid", "LevelOfDetail"}
_OF_POSITIONS = {"MarkPrice", "PositionValue", "OpenPrice", "CostBasisPrice", "PercentOfNAV", "Side"}
_OF_MOVEMENTS = {
    *("TradePrice", "TradeID", "TransactionType", "Transaction Type", "Proceeds", "IBCommission"),
    *("TradeDate", "Buy/Sell", "DateTime", "Date/Time", "OrderTime", "Direction", "ActionID"),
}
_LABELS_IN_CSV = {"accountId": "ClientAccountID", "assetCategory": "AssetClass", "position": "Quantity"}
_ADVICE = "Add the section Open Positions to the Flex query, and run it again."


class _Section(NamedTuple):
    code: str  # empty if nothing names it
    labels: tuple[str, ...]


class _Row(NamedTuple):
    section: _Section | None  # None for a row that is no part of any section's table
    cells: list[str]
    is_header: bool = False


def is_xml(start: str) -> bool:
    return "<FlexQueryResponse" in start or "<FlexStatementResponse" in start


def xml_sheet(name: str, text: str) -> Sheet:
    """The open positions of a report in XML, as the table that its CSV would have."""
    try:
        report = parse_xml(text)
    except BadXml as fault:
        raise BadInput(f"{name} {fault}.", "Download it again.") from None
    if (answer := report.find("FlexStatementResponse")) is not None:
        said = answer.findtext("ErrorMessage") or answer.findtext("ErrorCode") or answer.findtext("Status")
        raise BadInput(
            f"{name} is Interactive Brokers' answer to a request, not the report: {(said or '')[:200]!r}.",
            "Download the report again.",
        )
    positions = [
        {"accountId": statement.get("accountId", ""), "reportDate": statement.get("toDate", "")}
        | position.attrib
        for statement in report.iter("FlexStatement")
        for position in statement.iterfind("OpenPositions/OpenPosition")
    ]
    if not positions:
        raise BadInput(f"{name} is a Flex report with no open positions.", _ADVICE)
    attributes = list(dict.fromkeys(attribute for position in positions for attribute in position))
    size_limits.check_sheet(name, "OpenPositions", len(positions), len(attributes))

    def rows() -> Rows:
        yield [_LABELS_IN_CSV.get(attribute, attribute) for attribute in attributes]
        for position in positions:
            yield [position.get(attribute, "") for attribute in attributes]

    return Sheet(rows, delimiter=",")


def open_positions(name: str, sheets: list[Sheet], notes: list[str]) -> list[Sheet]:
    """The sheets as they are, unless one is a Flex report with more in it than its open positions."""
    sheet = next(filter(is_flex, sheets), None)
    if sheet is None:
        return sheets
    try:
        rows = [row for row in _rows(name, sheet) if row.section]
    except Torn as error:
        raise BadInput(f"{name} cannot be read: {error}.", "Download it again.") from None
    different = list(dict.fromkeys(row.section for row in rows if row.section))
    if len(different) == 1 and not different[0].code and not _is_of_trades(different[0]):
        _check_is_one_section(name, rows)
        return sheets
    positions = _section_of_positions(name, different)
    _check_is_one_section(name, [row for row in rows if row.section == positions])
    if others := sum(row.section != positions and not row.is_header for row in rows):
        notes.append(f"Only the open positions were read. Rows of the report's other sections: {others:,}.")
    return [sheet._replace(rows=partial(_rows_of, name, sheet, positions))]


def _is_of_trades(section: _Section) -> bool:
    """A list of positions may give each one's side as `Buy/Sell` or `Direction`."""
    signs = _OF_MOVEMENTS.intersection(section.labels)
    return bool(signs - {"Buy/Sell", "Direction"})


def _check_is_one_section(name: str, rows: list[_Row]) -> None:
    """The header comes again for each account. With the same account under it, it starts another section."""
    earlier: set[str] = set()
    accounts: set[str] = set()
    for row in rows:
        if row.is_header:
            earlier |= accounts
        elif row.section and not row.section.code:
            account = dict(zip(row.section.labels, row.cells, strict=False)).get("ClientAccountID")
            if account in earlier:
                raise _several_sections(name)
            accounts.update(filter(None, [account]))


def _several_sections(name: str) -> BadInput:
    return BadInput(
        f"{name} has several sections that could each be the open positions.",
        "Keep one, or have the Flex query include section codes.",
    )


def is_flex(sheet: Sheet) -> bool:
    with closing(sheet.rows()) as rows, suppress(Torn):
        top = islice(rows, size_limits.TITLE_ROWS)
        return any(_is_named(cells) or not _FLEX_LABELS.isdisjoint(cells) for cells in top)
    return False


def _is_named(cells: list[str]) -> bool:
    return len(cells) > 2 and cells[0] in ("BOS", "HEADER") and bool(re.fullmatch("[A-Z]{4}", cells[1]))


def _is_header(cells: list[str]) -> bool:
    return not _FLEX_LABELS.isdisjoint(cells) or {"Symbol", "Quantity"} <= {*cells}


def _rows(name: str, sheet: Sheet) -> Iterator[_Row]:
    code = ""
    section: _Section | None = None
    is_unfinished = False
    for cells in sheet.rows():
        mark = cells[0] if cells else ""
        opens_a_frame = (mark == "BOF" and section is None) or (mark == "BOS" and _is_named(cells))
        if opens_a_frame or (mark in _FRAMES and (code or is_unfinished)):
            is_unfinished = mark == "BOF" or (is_unfinished and mark != "EOF")
            if mark == "BOS":
                code, section = "".join(cells[1:2]), None
            yield _Row(None, [])
            continue
        if mark in ("HEADER", "DATA"):
            code, cells = "".join(cells[1:2]), cells[2:]
        is_first_of_section = bool(code) and (section is None or section.code != code)
        if not any(cells):
            yield _Row(None, [])
            continue
        is_header = mark == "HEADER" or is_first_of_section or _is_header(cells)
        if is_header:
            section = _Section(code, tuple(_without_padding(cells, 0)))
        yield _Row(section, _without_padding(cells, len(section.labels) if section else 0), is_header)
    if is_unfinished:
        raise BadInput(f"{name} is cut off: it ends before its EOF row.", "Download it again.")


def _without_padding(cells: list[str], width: int) -> list[str]:
    """A spreadsheet saves every row as wide as the widest section."""
    last_filled = max((place for place, cell in enumerate(cells, 1) if cell), default=0)
    return cells[: max(width, last_filled)]


def _section_of_positions(name: str, sections: list[_Section]) -> _Section:
    if any(section.code for section in sections):
        candidates = [section for section in sections if section.code == _POSITIONS]
    else:
        candidates = [
            section
            for section in sections
            if {"Symbol", "Quantity"} <= {*section.labels} and _OF_MOVEMENTS.isdisjoint(section.labels)
        ]
        candidates = [
            section for section in candidates if not _OF_POSITIONS.isdisjoint(section.labels)
        ] or candidates
    if not candidates:
        raise BadInput(f"{name} is a broker's report with no section of open positions.", _ADVICE)
    if len(candidates) > 1:
        raise _several_sections(name)
    return candidates[0]


def _rows_of(name: str, sheet: Sheet, positions: _Section) -> Rows:
    """Other rows become blank, so that a message gives a row's number in the file."""
    for row in _rows(name, sheet):
        yield row.cells if row.section == positions else []
