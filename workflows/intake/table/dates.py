"""Unread columns of dates, which may show that a file is of another day, or of several."""

import re
from collections.abc import Sequence
from contextlib import suppress

from delivery.errors import BadInput
from workflows.intake.table.rows import Table
from workflows.intake.table.unread import column_at, identity, key_at, unknown_places
from workflows.intake.table.values import Unreadable, read_day
from workflows.words import some

_OF_A_DAY = re.compile("date|asof|asat|timestamp|snapshot|^day$|^cob")
_OF_THE_FILE = re.compile(
    "asof|asat|report|business|position|statement|valuation|snapshot|cob|^da(te|y)$|^run"
)
_OF_THE_CONTRACT = re.compile("expir|^exp(date|dt)?$|maturity|lasttrad|ltd|deliver|notice")
_WEEKDAY_AND_TIME = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |(;\d{4,6}|[t, ]+\d\d?:\d\d).*")


def labelled_as_dates(table: Table) -> list[int]:
    """The places whose label speaks of a day, whether or not they are read."""
    keys = {place: key_at(table, place) for place in range(len(table.header.labels))}
    return [place for place, key in keys.items() if _OF_A_DAY.search(key) or _OF_THE_CONTRACT.search(key)]


def dated_places(table: Table) -> list[int]:
    """Less those that are a contract's own."""
    places = [place for place in unknown_places(table) if not _OF_THE_CONTRACT.search(key_at(table, place))]
    return [
        place
        for place, cells in table.distinct(places).items()
        if 2 * sum(bool(_day(table, place, cell)) for cell in cells) >= len(cells - {""}) > 0
    ]


def refuse_several_days(table: Table, rows: Sequence[list[str]] | None = None) -> None:
    """Of a file that tells how things stand, or of those `rows` of it. Dates that are each row's own pass."""
    for place in dated_places(table):
        cells = table.distinct([place])[place] if rows is None else {row[place].strip() for row in rows}
        days = {_day(table, place, cell) for cell in cells} - {""}
        if len(days) > 1 and (_OF_THE_FILE.search(key_at(table, place)) or _repeats(table, place, rows)):
            raise BadInput(
                f"{table.name} has {column_at(table, place)} with several days ({some(sorted(days))}), "
                "so it may count the same thing twice.",
                "Keep one day's rows. If they all count, remove the column.",
            )


def _repeats(table: Table, place: int, rows: Sequence[list[str]] | None) -> bool:
    if not table.places.keys().isdisjoint(("serials", "serial_start")):
        return False  # a repeat would overlap
    first: dict[object, str] = {}
    whole = (cells for cells in rows or table.rows() if len(cells) > max(place, *table.places.values()))
    return any(first.setdefault(identity(table, cells), cells[place]) != cells[place] for cells in whole)


def _day(table: Table, place: int, cell: str) -> str:
    """Under a date's label, one that cannot be read stands for itself."""
    if not 5 <= len(cell) <= 40:
        return ""
    text = _WEEKDAY_AND_TIME.sub("", cell)
    with suppress(Unreadable):
        return str(read_day(text, True))
    return text if _OF_A_DAY.search(key_at(table, place)) and re.search("[0-9]", text) else ""
