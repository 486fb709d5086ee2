"""The rows under a header. A bad row is noted and reading goes on, so that one error can list them all."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import UTC, date, datetime, time
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, TypeVar

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput, Problem
from workflows.intake.formats import size_limits
from workflows.intake.formats.sheet import Sheet, Torn
from workflows.intake.formats.source import Source, open_source
from workflows.intake.table.columns import SPREADSHEET_ERROR, Layout, Number, tidy
from workflows.intake.table.header import Header, could_be_header, find_header
from workflows.intake.table.numbers import Notation
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.values import Unreadable, orders_shown, quoted, read_day, time_of
from workflows.words import TYPED_ROWS, count, some

T = TypeVar("T")

_TOTAL = re.compile(
    r"[^\w=@+]*(?:.+[ _-]|sub)?(?:totals?|sum)(?: ?:.*| ?\(.*\)| (?:for|of|all|-) .+| all)?\W*", re.IGNORECASE
)
# Nothing real is called this, whatever else its row says.
_SURELY_TOTAL = re.compile(r"\b(?:sub|grand)[ -]?totals?\b", re.IGNORECASE)
_GROUPED_BY = ("party", "account", "program", "symbol")
_DIGIT = re.compile("[0-9]")
_NUMERIC = re.compile(r"[-+$(0-9., )\xa0]+")
# What UTF-8, or a code page for another alphabet, looks like when it is read as Windows-1252.
_GARBLED = re.compile(r"[\xc2\xc3\xe2][^\0-\x7f\xc0-\xff]|[^\0-\x7f]{3}")
_SAMPLE_ROWS = 1_000
_MOST_DISTINCT = 2_000
_IN_UTC = re.compile(r"[(\[](gmt|utc)[)\]]", re.IGNORECASE)
_NOTE = re.compile(
    r"(?i)(notes?|source|generated|report|printed|exported|disclaimer|page)\b.*|[^,]{2,40}:|\*.*"
)


class Fault(Exception):
    """What is wrong with the row being read, as a cause for each column."""

    def __init__(self, **causes: str) -> None:
        self.causes = causes


class _SecondTable(Exception):
    """The row is a header with other columns or its own title, so the rows below mean something else."""


@contextmanager
def open_table(path: Path, layout: Layout) -> Iterator["Table"]:
    with open_source(path) as source:
        yield Table(source, source.sheets, layout)


class Table:
    def __init__(
        self, source: Source, sheets: Sequence[Sheet], layout: Layout, header: Header | None = None
    ) -> None:
        """The header is looked for on these sheets, unless the caller has found it."""
        self.name, self.notes, self._digest = source.name, list(source.notes), source.digest
        self.header = header or find_header(source.name, sheets, layout)
        self.places = {column: places[0] for column, places in self.header.claims.items()}
        self._columns, self._blank = layout.columns, dict.fromkeys(layout.columns) | dict(layout.defaults)
        self._numbers = [
            place for name, place in self.places.items() if isinstance(layout.columns[name], Number)
        ]
        self._named = max(place for place, label in enumerate(self.header.labels, 1) if label)
        self._labels_read = {self.header.labels[place] for place in self.places.values()}
        self._layout = layout
        self._is_under_a_title = False  # whether the last row had only a word or two, and no number
        self._problems: list[Problem] = []
        self._unlisted = 0
        self._orders: dict[str, set[bool]] = {}
        self._distinct: dict[int, set[str]] = {}
        self._totals: list[int] = []
        self._remarked: dict[str, list[int]] = defaultdict(list)
        self.is_others: Callable[[list[str]], bool] = lambda _: False  # a fault in such a row only skips it
        self.is_others_misfit: Callable[[list[str]], bool] = lambda _: False  # whose cells may have slid
        self.understood: set[int] = set()  # places that are no column of the layout, and are heeded
        self._excused: list[tuple[int, str]] = []
        self._groups = [self.places[name] for name in _GROUPED_BY if name in self.places]
        sample = list(self._peek(_SAMPLE_ROWS))
        self._width = self._usual_width(sample)
        self._may_omit_blanks = all(cells[-1].strip() for cells in sample if len(cells) > 1)
        numbers = (tidy(cell).removesuffix("%") for cells in sample for cell in _at(cells, self._numbers))
        self._notation = Notation.of(numbers, self.header.sheet.delimiter)

    def read(
        self,
        build: Callable[[int, list[str]], T | None],
        shortcut: Callable[[int, list[str]], T | None] | None = None,
    ) -> Iterator[T]:
        """What `build` makes of each row's number and cells. It may raise `Fault`, or skip with None.

        `shortcut` is tried first on well-formed rows, and returns None for any that it is not sure of.
        """
        width, named = self._width, self._named
        number = 0 if self.name == TYPED_ROWS else self.header.row  # a form has no header to count
        remarks: list[int] = []  # lines of prose, which are harmless only below the last row
        short = 0
        try:
            below = islice(self.header.sheet.rows(), self.header.row, None)
            for number, cells in enumerate(below, number + 1):  # noqa: B020
                fits = len(cells) == width and (width == named or not any(cells[named:]))
                found = shortcut(number, cells) if shortcut and fits else None
                if found is None:
                    if self._is_filler(number, cells):
                        continue
                    if _is_remark(cells):
                        if _is_row_with_spaces(cells, named):
                            self.fault(number, None, "there is a line of text among the rows")
                            continue
                        remarks.append(number)
                        continue
                    if len(cells) < named and self._may_omit_blanks:
                        short = number
                    found = self._build(build, number, cells)
                while remarks:
                    self.fault(remarks.pop(), None, "there is a line of text among the rows")
                if found is not None:
                    yield found
        except Torn as error:
            self.fault(number + 1, None, str(error))
        except _SecondTable:
            self.fault(number, None, "a second table starts here: keep only the table that you mean")
        if short == number and self.header.sheet.ends_mid_line:
            self.fault(number, None, "the file stops in the middle of this row, as if cut off")
        if remarks:
            self.notes.append(f"Skipped the text below the table, from row {remarks[0]}.")
        if self._excused:
            (row, cause), rows = self._excused[0], [row for row, _ in self._excused]
            self.notes.append(
                f"Skipped {count(len(rows), 'row')} that cannot be used, and that this desk does not need "
                f"(row {some(rows)}). In row {row}, {cause}."
            )
        if self._totals:
            self.notes.append(f"Skipped {count(len(self._totals), 'total row')} (row {some(self._totals)}).")
        for note, rows in self._remarked.items():
            self.notes.append(f"{note.replace('{rows}', count(len(rows), 'row'))} (row {some(rows)}).")

    def remark(self, row: int, note: str) -> None:
        """Rows with the same note share it, and `{rows}` in it becomes their number."""
        self._remarked[note].append(row)

    @property
    def has_remarks(self) -> bool:
        return bool(self._remarked or self._excused)

    def distinct(self, places: list[int]) -> dict[int, set[str]]:
        """The different values at each place, or enough of them."""
        if unseen := [place for place in places if place not in self._distinct]:
            self._distinct |= self._gather(unseen)
        return {place: self._distinct[place] for place in places}

    def _gather(self, places: list[int]) -> dict[int, set[str]]:
        found: dict[int, set[str]] = {place: set() for place in places}
        for cells in self.rows():
            for place, cell in zip(places, _at(cells, places), strict=False):
                if cell != self.header.labels[place] and len(found[place]) < _MOST_DISTINCT:
                    found[place].add(cell)
        return {place: set(map(tidy, cells)) for place, cells in found.items()}

    def rows(self) -> Iterator[list[str]]:
        """For a look ahead."""
        return (cells for cells in self._peek(None) if len(cells) > 1)

    def text(self, cells: list[str], column: str) -> str:
        return tidy(cells[self.places[column]]) if column in self.places else ""

    def reads(self, column: str, cells: Iterable[str]) -> bool:
        """Whether that column could have these."""
        try:
            return all(self._columns[column].read(text, self._notation) is not None for text in cells if text)
        except Unreadable:
            return False

    def values(self, cells: list[str], known: Mapping[str, Any] = {}) -> dict[str, Any]:
        """Every column's value, None where it is blank or absent. Those that are `known` are not read."""
        values, causes = {**self._blank, **known}, {}
        for name, place in self.places.items():
            if name in known:
                continue
            column, text = self._columns[name], tidy(cells[place])
            if not text:
                if column.required:
                    causes[name] = "is blank"
            elif SPREADSHEET_ERROR.fullmatch(text):
                causes[name] = f"{quoted(text)} is a spreadsheet's error, or a formula with no saved result"
            elif self.header.sheet.guessed_encoding and _GARBLED.search(text):
                causes[name] = f"{quoted(text)} is not Windows-1252 text: save the whole file as UTF-8"
            else:
                try:
                    values[name] = column.read(text, self._notation)
                except Unreadable as error:
                    causes[name] = f"{quoted(text)} {error}"
        if causes:
            raise Fault(**causes)
        return values

    def label(self, column: str) -> str:
        """What this file calls a column."""
        return self.header.labels[self.places[column]] if column in self.places else column

    def date_orders(self, *columns: str) -> set[bool]:
        """Whether these columns' dates put the month first: no answer, one, or both."""
        places = [self.places[column] for column in columns if column in self.places]
        return orders_shown({tidy(cell) for cells in self._peek(None) for cell in _at(cells, places)})

    def day(self, column: str, text: str, month_first: bool | None = None) -> date:
        """The column's other dates settle 03/04/2026. If they show no order, `month_first` does."""
        if column not in self._orders:
            self._orders[column] = self.date_orders(column)
        if orders := self._orders[column]:
            month_first = next(iter(orders)) if len(orders) == 1 else None
        try:
            day = read_day(text, month_first)
        except Unreadable as error:
            raise Fault(**{column: f"{quoted(text)} {error}"}) from None
        # Midnight is how a bare day is written.
        if _IN_UTC.search(self.label(column)) and (at := time_of(text)) and at != time.min:
            return datetime.combine(day, at, UTC).astimezone(NEW_YORK).date()
        return day

    def fault(self, row: int, column: str | None, cause: str) -> None:
        if len(self._problems) < size_limits.LISTED_PROBLEMS:
            self._problems.append(Problem(self.name, row, column and self.label(column), cause))
        else:
            self._unlisted += 1

    def check(self) -> None:
        """Raise everything that is wrong so far."""
        if self._problems:
            problems = sorted(self._problems, key=lambda problem: problem.row or 0)
            message = (
                f"{self.name} has {count(len(problems) + self._unlisted, 'problem')}, so none of it was used."
            )
            if self._unlisted:
                problems.append(Problem(self.name, None, None, f"and {self._unlisted:,} more"))
            raise BadInput(message, "Mend those rows and try again.", problems)

    def parsed(self, rows: list[T], may_be_empty: bool = False) -> Parsed[T]:
        self.check()
        if not rows and (self._remarked or (self._excused and not may_be_empty)):
            raise BadInput(f"{self.name} has no row that can be used.", " ".join(self.notes))
        if not rows and not may_be_empty:
            raise BadInput(f"{self.name} has a header but no rows.", "Check that the export was complete.")
        return Parsed(self.name, self._digest, rows, self.notes)

    def _peek(self, most: int | None) -> Iterator[list[str]]:
        # `read` reports a torn row when it gets there.
        with closing(self.header.sheet.rows()) as rows, suppress(Torn):
            below = islice(rows, self.header.row, None)
            yield from (cells for cells in islice(below, most) if any(map(str.strip, cells)))

    def _usual_width(self, sample: list[list[str]]) -> int:
        """The header's width, unless every row ends in the same empty cells and none hides a split number."""
        width = len(self.header.labels)
        rows = [cells for cells in sample if len(cells) >= self._named]
        if len({len(cells) for cells in rows}) != 1 or any(any(cells[self._named :]) for cells in rows):
            return width
        split = self.header.sheet.delimiter == "," and all(map(_has_split_number, rows))
        return width if len(rows[0]) > width and (split or width > self._named) else len(rows[0])

    def _is_filler(self, number: int, cells: list[str]) -> bool:
        """Whether a row is blank, a total, or the header again. Another table's header stops the reading."""
        filled = {place: text for place, cell in enumerate(cells) if cell and (text := tidy(cell))}
        if not filled:
            return True
        if self._is_total(filled):
            self._totals.append(number)
            return True
        is_under_a_title = self._is_under_a_title
        self._is_under_a_title = (
            len(filled) <= 2 and bool(self._numbers) and filled.keys().isdisjoint(self._numbers)
        )
        if not self._is_a_header(list(filled.values())):
            return False
        if is_under_a_title or _words(filled) != _words(dict(enumerate(self.header.labels))):
            raise _SecondTable
        self._is_under_a_title = False
        return True

    def _is_a_header(self, texts: list[str]) -> bool:
        """Whether a row has most of the header's labels, or other labels for the columns that are needed."""
        repeated = len(self._labels_read.intersection(texts))
        if repeated >= min(2, len(self._labels_read)) and repeated > len(self._labels_read) / 2:
            return True
        return len(texts) > 1 and not _DIGIT.search("".join(texts)) and could_be_header(texts, self._layout)

    def _is_total(self, filled: dict[int, str]) -> bool:
        """A party could be called Total, so that word is sure only on a row with nothing else but numbers."""
        if any(_SURELY_TOTAL.search(filled.get(place, "")) for place in self._groups):
            return True
        read = {place: filled[place] for place in self.places.values() if place in filled}
        if words := [text for text in read.values() if not _NUMERIC.fullmatch(text)]:
            return all(map(is_total, words))
        return is_total(filled[min(filled)]) and all(place in self._numbers for place in read)

    def _build(self, build: Callable[[int, list[str]], T | None], number: int, cells: list[str]) -> T | None:
        if cause := self._misfit(cells):
            if len(cells) > self._width and self.is_others_misfit(cells):
                self._excused.append((number, cause))
            else:
                self.fault(number, None, cause)
            return None
        try:
            return build(number, cells + [""] * (self._width - len(cells)))
        except Fault as fault:
            if self.is_others(cells + [""] * (self._width - len(cells))):
                column, cause = next(iter(fault.causes.items()))
                self._excused.append((number, f"{self.label(column)} {cause}"))
                return None
            for column, cause in fault.causes.items():
                self.fault(number, column, cause)
            return None

    def _misfit(self, cells: list[str]) -> str:
        """Why a row's cells may not be under the right labels."""
        fields = f"the row has {count(len(cells), 'field')} where the header has {len(self.header.labels)}"
        if len(cells) > self._width:
            return f"{fields}: look for a stray quotation mark, or a separator inside a value"
        if len(cells) < self._named and not self._may_omit_blanks:
            return f"{fields}: a separator is missing"
        stray = next(filter(None, map(tidy, cells[self._named :])), "")
        return stray and f"{quoted(stray)} is beyond the last column: the row has a field too many"


def is_total(text: str) -> bool:
    return len(text) <= size_limits.NAME_CHARACTERS and bool(_TOTAL.fullmatch(text))


def totalled(text: str) -> str:
    """What `Total X` would be the total of. Blank for any other text."""
    match = re.fullmatch(r"totals?\W+(.+)", text, re.IGNORECASE)
    return match[1] if match else ""


def _words(labels: Mapping[int, str]) -> dict[int, str]:
    """Labels without their figures, since a header on each page may have the page's number."""
    letters = {place: "".join(filter(str.isalpha, label)).casefold() for place, label in labels.items()}
    return {place: word for place, word in letters.items() if word}


def _at(cells: list[str], places: list[int]) -> Iterator[str]:
    return (cells[place] for place in places if place < len(cells))


def _is_remark(cells: list[str]) -> bool:
    """Prose in one cell, or under a heading in two."""
    filled = [text for cell in cells if (text := cell.strip())]
    text = filled[0]
    if len(filled) > 1:
        return len(filled) == 2 < len(cells) and bool(_NOTE.fullmatch(text))
    if len(cells) == 1 and len(re.findall("[,;|\t]", text)) > 1:
        return False
    if _NOTE.fullmatch(text) or text.lower() in ("confidential", "end", "eof", "draft", "unaudited"):
        return True
    return " " in text or text.startswith(("#", "*")) or text.endswith(":") or not any(map(str.isalnum, text))


def _is_row_with_spaces(cells: list[str], width: int) -> bool:
    words = " ".join(cells).split()
    is_prose = _NOTE.fullmatch(" ".join(words)) or any(word.endswith(":") for word in words)
    return len(words) == width > 2 and not is_prose and bool(re.fullmatch("[-+]?[0-9.]+", words[-1]))


def _has_split_number(cells: list[str]) -> bool:
    pairs = (f"{left},{right}" for left, right in pairwise(cells))
    return any(re.fullmatch(r"[-$(]*[0-9]{1,3},[0-9]{2,3}(?:\.[0-9]+)?\)?", pair) for pair in pairs)
