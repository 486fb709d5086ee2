"""How a kind of file describes its columns: the labels that each goes by, and how its cells are read."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from workflows.intake.formats import size_limits
from workflows.intake.table.numbers import LOST_DIGITS, SCIENTIFIC, Notation
from workflows.intake.table.values import Unreadable

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u202a\u202c\xad\x1a"))
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_PLAIN = {**_INVISIBLE, **_FULL_WIDTH}
_NOTHING = {"n/a", "N/A", "NA", "-", "--", "- -", "\u2013", "\u2014", "NULL", "null", "None", "NaN", "nan"}
# The ways in which a CSV file tells a spreadsheet that a cell is text. Each has one group: the text.
_KEPT_AS_TEXT = re.compile(
    r"""
    ="(.*)"                 # a formula that gives the text
    | '([0-9][^']*)         # an apostrophe before a number
    | '(\s*[-+=@](?s:.*))   # an apostrophe before what could be a formula, as in our own CSV files
    """,
    re.VERBOSE,
)
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|[A-Z/0]+!|#+)")


DOLLARS = r"(in)?(us)?(d|dollars?)?((per)?(unit|allowance|credit|rec|ton|tonne|mt|t|mwh|tco2e?))?"


class Text(NamedTuple):
    parse: Callable[[str], Any]
    labels: str = ""  # besides the column's own name, separated by |
    required: bool = False
    last_resort: str = ""  # labels that mean it only in a file with none of the others

    def read(self, text: str, notation: Notation) -> Any:
        return self.parse(text)


class Number(NamedTuple):
    least: int | Decimal
    most: int
    labels: str = ""
    required: bool = False
    places: int = 0  # with none, it is read as an int
    percent: bool = False
    units: str = ""  # a pattern for what its label may have in brackets
    noisy: bool = False  # it may have been through a binary float

    def read(self, text: str, notation: Notation) -> int | Decimal:
        number = notation.read(text.removesuffix("%") if self.percent else text, self.places)
        if not self.least <= number <= self.most:
            raise Unreadable(f"is not between {self.least:,} and {self.most:,}")
        rounded = round(number, self.places)
        noise = self.noisy and number != round(number, 6) and abs(number - rounded) < number / 5_000_000
        if number != rounded and not noise:
            fault = {0: "is not a whole number", 2: "is not a whole number of cents"}
            raise Unreadable(fault.get(self.places, f"has more than {self.places} decimal places"))
        if not self.places:
            return int(number)
        return number if self.percent else rounded


class Layout(NamedTuple):
    what: str  # such as "a positions file"
    columns: Mapping[str, Text | Number]
    one_of: tuple[str, ...] = ()  # optional columns of which the file needs at least one
    all_of: tuple[str, ...] = ()  # columns that it needs, though their cells may be blank
    defaults: Mapping[str, Any] = {}  # for a column that is blank or absent
    rivals: tuple[str, ...] = ()  # of several labels for one of these, the first listed is read


def tidy(cell: str) -> str:
    """A cell without the padding and guards that spreadsheets add. Words for nothing become blank."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", cell.translate(_PLAIN))
    text = cell.strip()
    if guarded := _KEPT_AS_TEXT.fullmatch(text):
        text = (guarded[1] or guarded[2] or guarded[3] or "").strip()
    return "" if text in _NOTHING else text


@lru_cache(maxsize=4096)
def squeezed(label: str) -> str:
    """A label or keyword without its case, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", label).casefold()))


def read_name(text: str) -> str:
    if len(text) > size_limits.NAME_CHARACTERS:
        raise Unreadable(f"is longer than {size_limits.NAME_CHARACTERS} characters")
    if not text.isprintable() and any(unicodedata.category(character)[0] == "C" for character in text):
        raise Unreadable("has a line break, a control character or an invisible one in it")
    if "\ufffd" in text:
        raise Unreadable("has a character that was lost when the file was saved")
    if SCIENTIFIC.fullmatch(text):
        raise Unreadable(LOST_DIGITS)
    if number := re.fullmatch(r"([0-9]+|[1-9][0-9]{0,2}(?:[,\xa0\u202f][0-9]{3})+)(?:\.00?)?", text):
        return "".join(filter(str.isdigit, number[1]))  # an id that a spreadsheet dressed as a number
    return " ".join(text.split())


def read_code(text: str) -> str:
    return read_name(text).upper()


def account_in(registry: str | None, account: str) -> str:
    """EPA's account numbers have 12 characters, of which a spreadsheet drops the leading zeros."""
    if registry != "camd":
        return account
    if re.fullmatch(r"[0-9]+(?:[ .][0-9]{3})*", account):
        return re.sub("[ .]", "", account).zfill(12)
    return account.upper()


def choice(meanings: Mapping[Any, str]) -> Callable[[str], Any]:
    """A reader of keywords, given each meaning's spellings with the usual one first."""
    known = {word: meaning for meaning, words in meanings.items() for word in words.split("|")}
    usual = " or ".join(words.partition("|")[0] for words in meanings.values())

    def read(text: str) -> Any:
        if text.casefold() not in known:
            raise Unreadable(f"is not {usual}")
        return known[text.casefold()]

    return read
