"""A serial range in one cell, as each registry prints it."""

import re
from typing import NamedTuple

from workflows.intake.table.values import Unreadable

_RANGE = r"(?P<first>[0-9]{1,15})(?: ?- ?| ?TO ?)(?P<last>[0-9]{1,15})"
_WORDED = r"(?P<first>[0-9]{1,15}) TO (?P<last>[0-9]{1,15})"
_VINTAGE_AND_BATCH = r"(?P<vintage>(?:19|20)[0-9]{2})-(?P<batch>[0-9]+)-"
_SPELLINGS = tuple(
    re.compile(spelling)
    for spelling in (
        _RANGE,
        rf"(?P<batch>[0-9]+)(?: - | ){_RANGE}",  # GIS and GATS
        rf"(?P<batch>[0-9]+) ?- ?{_WORDED}",
        rf"CAR-(?P<unit>[A-Z0-9]+)-(?:[A-Z0-9]*-){{5}}{_VINTAGE_AND_BATCH}{_WORDED}",
        rf"(?:\.\.\.-)?{_VINTAGE_AND_BATCH}{_WORDED}",
    )
)


class Serials(NamedTuple):
    first: int
    last: int
    batch: str | None = None
    vintage: int | None = None
    program: str | None = None


def read_serials(text: str) -> Serials:
    plain = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(text.upper().split()))
    match = next(filter(None, (spelling.fullmatch(plain) for spelling in _SPELLINGS)), None)
    if match is None:
        raise Unreadable("is not one serial range, such as 1 to 500 or 4086133 - 24 to 137")
    parts = match.groupdict()
    first = int(parts["first"])
    last = int(parts["last"])
    vintage = parts.get("vintage")
    unit = parts.get("unit")
    if last < first:
        raise Unreadable("ends before it starts")
    # Of the Climate Action Reserve's unit types only 1 is a CRT.
    program = unit and ("CRT" if unit == "1" else f"CAR-{unit}")
    return Serials(first, last, parts.get("batch"), int(vintage) if vintage else None, program)
