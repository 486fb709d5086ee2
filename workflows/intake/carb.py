"""CARB's offset credit issuance table, as its workbook or as the data sheet saved alone."""

import datetime
import re
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from delivery.errors import BadInput
from delivery.offsets import Issuance, OffsetTable, issuance_key
from workflows.intake.formats.sheet import Sheet
from workflows.intake.formats.source import Source, open_source
from workflows.intake.table.columns import Layout, Number, Text, read_name, squeezed, tidy
from workflows.intake.table.numbers import Notation
from workflows.intake.table.rows import Fault, Table, is_total
from workflows.intake.table.values import MONTH_NAMES, Unreadable, quoted, read_day
from workflows.words import count


class Edition(NamedTuple):
    name: str
    digest: str
    date: datetime.date | None
    table: OffsetTable
    notes: list[str]


_INVALIDATED = "INVALIDATED"
_ID, _CREDITS = "CARB Issuance ID", "ARB Offset Credits Issued"
_TIMEFRAME, _START = "Invalidation Timeframe", "Start of Invalidation Timeframe"
_CANCELED = "Invalidated or Canceled"
_NOT_ISSUANCES = ("REVERSAL", "ZERO", "REFORESTDEFER")
_AN_ID = re.compile(r"\b[A-Z]{4}-?[0-9]{4}-[A-Z]+[0-9]*\b")
OFFSETS_FILE = Layout(
    "CARB's issuance table",
    {
        _ID: Text(lambda text: issuance_key(read_name(text)), "ARB Issuance ID|Issuance ID"),
        _CREDITS: Number(0, 2**31 - 1, "CARB Offset Credits Issued|Offset Credits Issued"),
        _TIMEFRAME: Text(str.upper),
        _START: Text(str.upper),
        _CANCELED: Number(0, 2**31 - 1, "Invalidated or Cancelled"),
        "Vintage": Number(1970, 2199),
        "Comment": Text(str, "Comments"),
    },
    all_of=(_ID, _CREDITS, _TIMEFRAME, _START),
)


def read_offsets(path: Path, edition_date: datetime.date | None = None) -> Edition:
    """`edition_date` is for a file that states none, or the wrong one."""
    with open_source(path) as source:
        table = Table(source, _titled(source, "offsetcreditissuance") or source.sheets, OFFSETS_FILE)
        issuances = _read_issuances(table)
        _check_sum(source, sum(issuance.credits for issuance in issuances.values()), table.notes)
        stated = _stated_date(source)
    dated = edition_date or stated
    if stated and dated != stated:
        table.notes.append(f"The file says that it was updated on {stated}; {dated} was used instead.")
    if not dated:
        table.notes.append("The file states no edition date, so it cannot be told from an older edition.")
    label = str(dated) if dated else f"{source.name} ({source.digest[:8]})"
    return Edition(source.name, source.digest, dated, OffsetTable(label, issuances), table.notes)


def _titled(source: Source, ending: str) -> list[Sheet]:
    return [sheet for sheet in source.sheets if squeezed(sheet.title).endswith(ending)]


def _read_issuances(table: Table) -> dict[str, Issuance]:
    orders = table.date_orders(_START)
    rows = dict[str, int]()
    month_first = orders.pop() if len(orders) == 1 else None
    others = list[int]()

    def issuance(row: int, cells: list[str]) -> Issuance | None:
        if not _is_an_issuance(table.text(cells, _ID)):
            if not table.text(cells, _ID) and re.search("[1-9]", table.text(cells, _CREDITS)):
                raise Fault(**{_ID: "is blank, though credits were issued"})
            others.append(row)
            return None
        found = _issuance(table.values(cells), month_first)
        if (first := rows.setdefault(found.id, row)) != row:
            raise Fault(**{_ID: f"{found.id} is also in row {first}"})
        return found

    found = table.parsed(list(table.read(issuance))).rows
    if others:
        table.notes.append(
            f"Skipped {count(len(others), 'row')} of reversals, deferrals and periods with no credits."
        )
    return {issuance.id: issuance for issuance in found}


def _is_an_issuance(text: str) -> bool:
    suffix = re.sub(r"^[A-Z]+[0-9]+", "", squeezed(text[:100]).upper())
    return bool(text) and "(" not in text and not get_close_matches(suffix, _NOT_ISSUANCES, cutoff=0.7)


def _issuance(values: dict[str, Any], month_first: bool | None) -> Issuance:
    id_, credits, canceled = values[_ID], values[_CREDITS], values[_CANCELED]
    if credits is None:
        raise Fault(**{_CREDITS: "is blank"})
    years = _years(values[_TIMEFRAME])
    start = _start(values[_START], month_first)
    warning = _own_invalidation(id_, values["Comment"] or "")
    invalidated = (
        _INVALIDATED in (values[_TIMEFRAME], values[_START]) or f"invalidated all {credits:,} " in warning
    )
    if canceled:
        invalidated |= canceled >= credits
        warning = warning or f"{canceled:,} of {id_}'s {credits:,} credits were invalidated or canceled."
    return Issuance(
        id_, credits, values["Vintage"], start, years, invalidated, "" if invalidated else warning
    )


def _years(text: str | None) -> int | None:
    if text is None or text == _INVALIDATED:
        return None
    if match := re.fullmatch(r"([1-9][0-9]?)(?:\.0)?[-\s]*(?:YEARS?|YRS?)?", text):
        return int(match[1])
    raise Fault(**{_TIMEFRAME: f"{quoted(text)} is not a number of years, n/a or {_INVALIDATED}"})


def _start(text: str | None, month_first: bool | None) -> datetime.date | None:
    try:
        return None if text is None or text == _INVALIDATED else read_day(text, month_first)
    except Unreadable as error:
        raise Fault(**{_START: f"{quoted(text or '')} {error}"}) from None


def _own_invalidation(id_: str, comment: str) -> str:
    """Comments also tell of credits that were retired to make good other issuances' invalidations."""
    for sentence in re.split(r"(?<=\.) ", " ".join(comment.split())):
        named = {issuance_key(found) for found in _AN_ID.findall(sentence)}
        if "invalidated" in sentence.lower() and (id_ in named or not named):
            return "".join(filter(str.isprintable, sentence))
    return ""


def _check_sum(source: Source, credits: int, notes: list[str]) -> None:
    summaries = _titled(source, "summarybytype")
    if not summaries:
        notes.append("There is no Summary by Type sheet, so nothing shows whether the table is complete.")
        return
    stated, totals = 0, set[int]()
    for cells in summaries[0].rows():
        texts = [tidy(cell) for cell in cells]
        if is_total(next(filter(None, texts), "")):
            continue
        totals |= {place for place, text in enumerate(texts) if is_total(text)}
        for place, text in enumerate(texts):
            with suppress(Unreadable):  # a label
                stated += 0 if place in totals else int(Notation().read(text))
    if stated != credits:
        raise BadInput(
            f"{source.name} lists {credits:,} credits, but its Summary by Type sheet adds up to {stated:,}.",
            "Rows have been lost or changed: download the table from CARB again.",
        )


def _stated_date(source: Source) -> datetime.date | None:
    cells = (cell for sheet in _titled(source, "introduction") for cells in sheet.rows() for cell in cells)
    for cell in cells:
        # Either word may be misspelt.
        if match := re.match(
            r"\W*(?:last )?(u\w+)\W+(?:on )?([a-z]+)\W*(\d\d?)(?:st|nd|rd|th)?\W+(\d{4})\b", cell.lower()
        ):
            word, month, day, year = match.groups()
            months = [name for name in MONTH_NAMES if name.startswith(month)] or get_close_matches(
                month, MONTH_NAMES, 2, 0.75
            )
            if get_close_matches(word, ["updated"]) and len(months) == 1:
                with suppress(Unreadable):
                    return read_day(f"{day} {months[0]} {year}")
    return None
