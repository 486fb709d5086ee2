"""Numbers as people and spreadsheets write them.

Most spellings have one reading. `1,234` and `1.234` have two, so they are read by the decimal mark that
the file's other numbers show, or else by what its format makes certain, or else refused.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from workflows.intake.table.values import Unreadable

SCIENTIFIC = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+[eE][-+]?|[eE][-+])[0-9]+")
LOST_DIGITS = (
    "is in scientific notation, so its digits cannot be recovered: "
    "export the file again, and keep this column as text"
)

_CURRENCY = re.compile(r"US\$|\$|USD", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>.+)\)|-(?P<after>.+)|(?P<before>.+)-|\+?(?P<positive>.+)")
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{gap} '\u2019])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<fraction>[0-9]+))?"
    )
    for mark, gap in (".,", ",.")
}


class Notation(NamedTuple):
    """What is known of how one file writes its numbers."""

    marks: frozenset[str] = frozenset()  # the decimal marks that its numbers show beyond doubt
    delimiter: str = ","  # empty for a workbook

    @classmethod
    def of(cls, texts: Iterable[str], delimiter: str) -> "Notation":
        readings = (_readings(text) for text in texts if not text.isdigit())
        return cls(frozenset(mark for found in readings if len(found) == 1 for mark in found), delimiter)

    def read(self, text: str, places: int = 0) -> Decimal:
        """`places` is how many decimal places matter."""
        if text.isdigit() and text.isascii():
            return Decimal(text)
        if SCIENTIFIC.fullmatch(text):
            return _scientific(text, places)
        readings = _readings(text)
        if not readings:
            raise Unreadable("is not a number")
        if "." not in readings and "." in self.marks:
            raise Unreadable("has a decimal comma or dots for thousands, unlike the file's other numbers")
        if len(set(readings.values())) == 1:
            return readings.popitem()[1]
        if mark := self._mark(text, whole=not places):
            return readings[mark]
        small, large = sorted(readings.values(), key=abs)
        raise Unreadable(f"could be {small.normalize():f} or {large}: write it without a thousands separator")

    def _mark(self, text: str, whole: bool) -> str | None:
        if self.marks:
            return min(self.marks) if len(self.marks) == 1 else None
        if self.delimiter == ";":  # saved where the comma may be decimal
            return None
        if whole:  # nobody counts to three decimal places unless the file shows it
            return "." if "," in text else None
        return "." if self.delimiter == "," or _CURRENCY.search(text) else None


def _scientific(text: str, places: int) -> Decimal:
    """Exact only if it spells out every digit that matters."""
    mantissa, _, power = text.upper().replace(",", ".").partition("E")
    if len(power) > 4 or len(mantissa.partition(".")[2]) - int(power) < places:
        raise Unreadable(LOST_DIGITS)
    return Decimal(f"{mantissa}E{power}")


def _readings(text: str) -> dict[str, Decimal]:
    """The text's value under each decimal mark that it could be written with."""
    bare = " ".join(_CURRENCY.sub("", text, 1).replace("\u2212", "-").replace("\u2013", "-").split())
    signed = _SIGNED.fullmatch(bare) if len(bare) <= 40 else None
    if not signed or not (digits := signed[signed.lastgroup or 0].strip()):
        return {}
    sign, found = "" if signed["positive"] else "-", {}
    for mark, pattern in _DIGITS.items():
        if match := pattern.fullmatch(digits):
            whole = match["whole"].replace(match["gap"] or " ", "")
            found[mark] = Decimal(f"{sign}{whole}.{match['fraction'] or ''}")
    return found
