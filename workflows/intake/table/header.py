"""Finding a file's header: on which sheet, with which delimiter, and under how many title rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from difflib import SequenceMatcher
from itertools import islice
from typing import NamedTuple

from delivery.errors import BadInput, Problem
from workflows.intake.formats import size_limits
from workflows.intake.formats.sheet import Sheet, Torn
from workflows.intake.table.columns import Layout, Number, Text, squeezed
from workflows.intake.table.values import quoted

_BRACKETED = re.compile(r"(.{1,200}?) ?[(\[]([^()\[\]]{1,30})[)\]]")
_ZONE_OR_FORM = r"gmt|utc|[ecmp][sdp]?t|(eastern|central|pacific|local)(time)?|mm(dd)?y{2,4}|yyyy(mm(dd)?)?"
_OTHER_MONEY = re.compile("[\xa2-\xa5\u20a0-\u20cf]")


class Header(NamedTuple):
    sheet: Sheet
    row: int
    labels: list[str]
    claims: dict[str, list[int]]  # for each column, the places whose label could mean it
    is_made_up: bool = False  # for a file that has no header row

    @property
    def unread_places(self) -> list[int]:
        read = {places[0] for places in self.claims.values()}
        return [place for place in range(len(self.labels)) if place not in read]

    @property
    def unread(self) -> list[str]:
        return [self.labels[place] for place in self.unread_places if squeezed(self.labels[place])]

    def lacks(self, layout: Layout) -> list[str]:
        needed = [name for name, column in layout.columns.items() if column.required or name in layout.all_of]
        names = [name for name in needed if name not in self.claims]
        if layout.one_of and self.claims.keys().isdisjoint(layout.one_of):
            names.append(" or ".join(layout.one_of))
        return names


def find_header(name: str, sheets: Sequence[Sheet], layout: Layout) -> Header:
    candidates = list(likeliest_headers(name, sheets, layout))
    if not candidates:
        raise BadInput(f"{name} is empty.", "Export or save it again.")
    complete = [header for header in candidates if not header.lacks(layout)]
    if len(complete) > 1 and complete[0].sheet.title:
        titles = " and ".join(quoted(header.sheet.title) for header in complete)
        raise BadInput(
            f"{name} has more than one sheet that could be meant: {titles}.", "Save the right one alone."
        )
    header = max(complete or candidates, key=lambda header: (len(header.claims), len(header.labels)))
    if problems := [Problem(name, header.row, *fault) for fault in _faults(header, layout)]:
        needed = ", ".join(header._replace(claims={}).lacks(layout))
        advice = f"Give it a header row that names each of these once: {needed}."
        raise BadInput(f"{name} does not have the columns of {layout.what}.", advice, problems)
    return header


def likeliest_headers(name: str, sheets: Sequence[Sheet], layout: Layout) -> Iterator[Header]:
    """The likeliest header of each sheet that is not blank."""
    for sheet in sheets:
        if header := likeliest_header(name, sheet, layout):
            yield header


def likeliest_header(name: str, sheet: Sheet, layout: Layout) -> Header | None:
    """The row near the top that names the most columns. None if the sheet is blank."""
    meanings = _meanings(layout, "labels")
    headers, number = [], 0
    with closing(sheet.rows()) as rows:
        try:
            for number, cells in enumerate(islice(rows, size_limits.TITLE_ROWS + 1), 1):
                if any(map(str.strip, cells)):
                    labels = [" ".join(cell.split()) for cell in cells]
                    headers.append(Header(sheet, number, labels, _claims(labels, meanings, layout)))
                    if len(headers[-1].claims) > 1 and not headers[-1].lacks(layout):
                        return headers[-1]
        except Torn as error:
            if not headers and sheet.delimiter == ",":
                problem = Problem(name, number + 1, None, str(error))
                raise BadInput(f"{name} cannot be read.", "Mend that row.", [problem]) from None
    return max(headers, key=lambda header: len(header.claims), default=None)


def could_be_header(cells: list[str], layout: Layout) -> bool:
    """Whether a row names three of the layout's columns, or two and all that it needs, by any labels."""
    claims = _claims(cells, _meanings(layout, "labels"), layout)
    needed = {name for name, column in layout.columns.items() if column.required}
    return len(claims) > 2 or (len(claims) == 2 and needed <= claims.keys())


def _meanings(layout: Layout, which: str) -> dict[str, str]:
    return {
        squeezed(spelling): column
        for column, described in layout.columns.items()
        for label in (column, *getattr(described, which, "").split("|"))
        if label
        for spelling in (label, label.replace("/", " or "))
    }


def _key(label: str, meanings: dict[str, str], layout: Layout) -> str:
    """Without a unit or zone in brackets, if it is the one that the column is read in."""
    key = squeezed(label[: size_limits.NAME_CHARACTERS])
    found = _BRACKETED.fullmatch(label)
    if key in meanings or not found or (bare := squeezed(found[1])) not in meanings:
        return key
    column = layout.columns[meanings[bare]]
    units = column.units if isinstance(column, Number) else _ZONE_OR_FORM
    return bare if re.fullmatch(units, squeezed(found[2])) and not _OTHER_MONEY.search(found[2]) else key


def means(label: str, spelling: str, column: Text | Number) -> bool:
    """Whether a label is that spelling of a column's name, with or without the column's unit or zone."""
    if not squeezed(spelling):  # such as +/-
        return label == spelling
    meanings = dict.fromkeys((squeezed(spelling), squeezed(spelling.replace("/", " or "))), "column")
    return _key(label, meanings, Layout("", {"column": column})) in meanings


def _claims(labels: list[str], meanings: dict[str, str], layout: Layout) -> dict[str, list[int]]:
    claims = defaultdict(list)
    keys = [_key(label, meanings, layout) for label in labels]
    for place, key in enumerate(keys):
        if key in meanings:
            claims[meanings[key]].append(place)
    for column in claims.keys() & layout.rivals:
        claims[column] = [min(claims[column], key=lambda place: list(meanings).index(keys[place]))]
    others = _meanings(layout, "last_resort")
    claimed = set(claims)
    for place, key in enumerate(_key(label, others, layout) for label in labels):
        if key in others and key not in meanings and others[key] not in claimed:
            claims[others[key]].append(place)
    # A column's own name beats its other labels, so `lots` can stand beside `quantity`.
    return {
        column: [place for place in places if keys[place] == squeezed(column)] or places
        for column, places in claims.items()
    }


def _faults(header: Header, layout: Layout) -> Iterator[tuple[str | None, str]]:
    if lacking := header.lacks(layout):
        seen = ", ".join(quoted(label) for label in header.labels[:15] if label)
        yield None, f"there is no column for {', '.join(lacking)}; this row has {seen}"
    for column, places in header.claims.items():
        if len(places) > 1:
            labels = " and ".join(quoted(header.labels[place]) for place in places[:5])
            yield column, f"{labels} could each be this column: keep one"
    # Passing over a misspelt `option` would turn options into futures.
    meanings = _meanings(layout, "labels")
    for label in (label for label in header.unread if not squeezed(label).endswith("type")):
        found = _BRACKETED.fullmatch(label)
        meant = meanings.get(squeezed(found[1]), "") if found else ""
        if meant not in header.claims and isinstance(layout.columns.get(meant), Number):
            yield (
                None,
                f"{quoted(label)} is in a unit that is not known: convert it if need be, "
                f"and label it {meant}",
            )
        for column in layout.columns:
            if column not in header.claims and _is_a_slip(squeezed(label), squeezed(column)):
                yield None, f"{quoted(label)} looks like {column}: correct it, or give it a different name"


def _is_a_slip(typed: str, meant: str) -> bool:
    if typed[0] != meant[0] or abs(len(typed) - len(meant)) > 1:
        return False
    return sorted(typed) == sorted(meant) or SequenceMatcher(None, typed, meant).ratio() >= 0.85
