"""A download's columns: where its header is, if it has one, and what each column holds."""

import re
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import islice

from delivery.errors import BadInput
from workflows.intake.bank.download.labels import Content, content_of, words_of
from workflows.intake.bank.download.layout import AMOUNTS, ROLES, BankLayout, plain_layout
from workflows.intake.bank.entries import EntryCounter, NoEntries
from workflows.intake.formats import size_limits
from workflows.intake.formats.sheet import Sheet, Torn
from workflows.intake.formats.source import Source
from workflows.intake.table.columns import tidy
from workflows.intake.table.header import Header, means
from workflows.intake.table.numbers import Notation
from workflows.intake.table.values import Unreadable, orders_shown, quoted, read_day

PENDING = re.compile(r"\W*pending\b(?: transaction\b)?\W*|\W+pending\W*$|^processing$", re.IGNORECASE)
_OF_SIGNS = re.compile(r"\b(sign|direction|indicator|ind|minus)\b|[+\xb1]\W*$", re.IGNORECASE)
_DIGIT = re.compile("[0-9]")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_MARK = re.compile(r"-?[0-9]|[^0-9 ]+(?: [^0-9 ]+){0,2}")
_MOST_COLUMNS = 200


@dataclass(eq=False)
class Column:
    place: int
    name: str  # its label, or such as "column 3" if it has none of its own
    cells: list[str]  # one for each row that may be an entry
    is_under_a_header: bool = True

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def words(self) -> set[str]:
        """Those of its label."""
        return set(words_of(self.name))

    @cached_property
    def content(self) -> Content:
        return content_of(self.name)

    @cached_property
    def numbers(self) -> list[Decimal | None]:
        """Good for signs and zeros only. None for a cell that is blank, or is no number."""
        return [number_in(cell) for cell in self.cells]

    @cached_property
    def has_only_numbers(self) -> bool:
        return bool(self.values) and all(number_in(value) is not None for value in self.values)

    @cached_property
    def has_only_dates(self) -> bool:
        return bool(self.values) and all(map(is_date, self.values))

    @cached_property
    def has_only_marks(self) -> bool:
        """Whether each value is short enough to name a kind of row: a sign, a digit, or up to three words."""
        return bool(self.values) and all(map(_MARK.fullmatch, self.values))

    @cached_property
    def orders_shown(self) -> set[bool]:
        """Whether its dates put the month first: no answer, one, or both."""
        return orders_shown(self.values)

    def is_called(self, label: str, role: str = "description") -> bool:
        return means(self.name, label, ROLES[role])


def number_in(cell: str) -> Decimal | None:
    if _PLAIN_NUMBER.fullmatch(cell):
        return Decimal(cell)
    for mark in ".,":
        with suppress(Unreadable):
            return Notation(frozenset(mark)).read(cell, 2) if cell else None
    return None


def is_date(cell: str) -> bool:
    """Or the word that some banks write in place of one."""
    return days_meant(cell)[0] is not None or bool(PENDING.fullmatch(cell))


@lru_cache(maxsize=4096)
def days_meant(cell: str) -> tuple[date | None, date | None]:
    """The day if the month is first, and the day if it is second."""
    try:
        return read_day(PENDING.sub("", cell), True), read_day(PENDING.sub("", cell), False)
    except Unreadable:
        return None, None


class _Evidence(IntEnum):
    """Why a row is taken for the header, the weakest reason first."""

    NO_HEADER = 1
    ABOVE_AN_ENTRY = 2
    KNOWN_LABELS = 3


def locate_header(source: Source, layouts: Sequence[BankLayout]) -> Header:
    """The header of a file that has none is labelled "column 1" and so on."""
    found = [header for sheet in source.sheets if (header := _header_of(source.name, sheet, layouts))]
    if not found:
        raise NoEntries(
            f"{source.name} is not a bank statement that the desk can read: "
            "no row near its top has both a date and an amount.",
            "Download it as CSV, Excel, OFX, BAI2, camt or MT940.",
        )
    strongest = max(evidence for evidence, _ in found)
    headers = [header for evidence, header in found if evidence == strongest]
    if len(headers) > 1 and headers[0].sheet.title:
        titles = " and ".join(quoted(header.sheet.title) for header in headers)
        raise BadInput(
            f"{source.name} has more than one sheet that could be meant: {titles}.",
            "Save the right one alone.",
        )
    return max(headers, key=lambda header: len(header.labels))


def _header_of(name: str, sheet: Sheet, layouts: Sequence[BankLayout]) -> tuple[_Evidence, Header] | None:
    top: list[Header] = []
    with closing(sheet.rows()) as rows, suppress(Torn):
        for number, cells in enumerate(islice(rows, size_limits.TITLE_ROWS + 1), 1):
            labels = [" ".join(cell.split()) for cell in cells]
            if sum(map(bool, labels)) < 2:  # a blank row, or a title
                continue
            top.append(Header(sheet, number, labels, {}))
            if _has_known_labels(labels, layouts):
                return _Evidence.KNOWN_LABELS, top[-1]
    is_entry = [_is_entry(row.labels) for row in top]
    headers = [
        row
        for row, is_above_an_entry in zip(top, is_entry[1:], strict=False)
        if is_above_an_entry
        and not any(is_date(label) or number_in(label) is not None for label in row.labels)
    ]
    if headers:  # A summary above the entries may have a header too, with fewer columns.
        return _Evidence.ABOVE_AN_ENTRY, max(headers, key=lambda row: sum(map(bool, row.labels)))
    if top and is_entry[0]:
        _check_is_no_summary(name, top)
        labels = [_unlabelled(place) for place in range(len(top[0].labels))]
        return _Evidence.NO_HEADER, Header(sheet, top[0].row - 1, labels, {}, is_made_up=True)
    return None


def _check_is_no_summary(name: str, top: list[Header]) -> None:
    """With no header, the first line must stand for the others."""
    first, *others = top
    places_of_dates = [{place for place, cell in enumerate(row.labels) if is_date(cell)} for row in top[:2]]
    if others and _is_entry(others[0].labels) and places_of_dates[0].isdisjoint(places_of_dates[1]):
        raise BadInput(
            f"{name} has no header, and its row {first.row} has other columns than the rows below it.",
            "If that row is a summary, check that it names the desk's account, and delete it.",
        )


def _has_known_labels(labels: list[str], layouts: Sequence[BankLayout]) -> bool:
    columns = [Column(place, label, []) for place, label in enumerate(labels[:_MOST_COLUMNS]) if label]
    return has_plain_labels(columns) or any(fits(layout, columns) for layout in layouts)


def has_plain_labels(columns: Sequence[Column]) -> bool:
    """Whether the date and some column of money go by the plain layout's labels."""

    def has(role: str) -> bool:
        return any(
            column.is_called(label, role) for label in plain_layout().labels(role) for column in columns
        )

    return has("date") and any(map(has, AMOUNTS))


def _is_entry(labels: list[str]) -> bool:
    cells = [tidy(label) for label in labels[:_MOST_COLUMNS]]
    return any(map(is_date, cells)) and any(
        number_in(cell) is not None and not is_date(cell) for cell in cells
    )


def _unlabelled(place: int) -> str:
    return f"column {place + 1}"


def has_no_header(columns: Sequence[Column]) -> bool:
    return not any(column.is_under_a_header for column in columns)


def fits(layout: BankLayout, columns: Sequence[Column]) -> bool:
    names = {_bare(column.name) for column in columns}
    wanted = set(map(_bare, layout.known_by))
    if not wanted <= names or (has_no_header(columns) and wanted != names):
        return False
    return all(
        column.values == {layout.always[column.name]} for column in columns if column.name in layout.always
    )


def _bare(label: str) -> str:
    return "".join(label.casefold().split())


def read_columns(name: str, header: Header) -> list[Column]:
    """Of the rows that have figures in two cells, as a date and an amount are. It stops at the limit."""
    size_limits.check(name, sum(map(bool, header.labels)), _MOST_COLUMNS, "columns")
    rows = []
    counter = EntryCounter()
    with closing(header.sheet.rows()) as all_rows, suppress(Torn):  # Reading the rows reports a torn one.
        for cells in islice(all_rows, header.row, None):
            if any(cells):
                counter.add_one()
            if sum(bool(_DIGIT.search(cell) or PENDING.match(cell)) for cell in cells) > 1:
                rows.append(cells)
    rows = _dated_rows(rows)
    columns: list[Column] = []
    width = max(place for place, label in enumerate(header.labels, 1) if label)
    for place, label in enumerate(header.labels[:width]):
        is_own = label and _bare(label) not in (_bare(column.name) for column in columns)
        cells = [kept_sign(row[place]) if place < len(row) else "" for row in rows]
        if "+" not in cells and not _OF_SIGNS.search(label):
            cells = ["" if cell == "-" else cell for cell in cells]
        columns.append(Column(place, label if is_own else _unlabelled(place), cells, not header.is_made_up))
    return columns


def kept_sign(cell: str) -> str:
    """A tidy cell. A lone minus usually stands for nothing, but in a column of directions it means out."""
    return "-" if cell.strip().lstrip("'") in ("-", "\u2212", "\u2013") else tidy(cell)


def _dated_rows(rows: list[list[str]]) -> list[list[str]]:
    """Less totals and footnotes."""
    return [cells for cells in rows if any(is_date(tidy(cell)) for cell in cells)]
