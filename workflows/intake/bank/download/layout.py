"""A layout says what each column of one bank's download means. We ship some, and a desk may save its own."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from delivery.errors import BadInput, Problem
from workflows.home import BANK_LAYOUTS, read_text
from workflows.intake.table.columns import DOLLARS, Number, Text, read_code, read_name, squeezed

_MONEY = Number(-(10**13), 10**13, places=2, units=DOLLARS)
# What a column can be, and how its cells are then read. Any other column is part of the entry's text.
ROLES: dict[str, Text | Number] = {
    "date": Text(str, required=True),
    "description": Text(str),
    "amount": _MONEY,
    "debit": _MONEY,
    "credit": _MONEY,
    "fee": _MONEY,
    "direction": Text(str),
    "balance": _MONEY,
    "bank_reference": Text(read_name),
    "own_account": Text(read_name),
    "currency": Text(read_code),
    "status": Text(str),
}
AMOUNTS = ("amount", "debit", "credit")

# Keys that say something more of a column, which may have a role as well.
QUALIFIERS = ("direction_words", "pending_if_blank", "booked_if_blank")

Words = Annotated[
    tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]
Settings = Mapping[str, Any]  # some of a layout's keys


class BankLayout(BaseModel):
    """Where a role has several labels, the first that the file has is read."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    known_by: Words = Field(min_length=1)  # labels that every such file has
    always: dict[str, str] = {}  # what a column has in every row, for a file with no header

    date: Words = ()
    description: Words = ()
    amount: Words = ()
    debit: Words = ()
    credit: Words = ()
    fee: Words = ()  # which the bank takes besides the amount
    direction: Words = ()
    direction_words: Words = ()  # columns of text that say the direction among other words
    balance: Words = ()
    bank_reference: Words = ()
    own_account: Words = ()
    currency: Words = ()
    status: Words = ()
    text: Words = ()  # columns that are only text, whatever they look like

    date_order: Literal["month first", "day first"] | None = None
    sign: Literal["minus is out", "minus is in"] | None = None
    debits: Literal["positive", "negative"] | None = None  # one with the other sign is then money in
    credits: Literal["positive", "negative"] | None = None  # one with the other sign is then money out
    money_in: Words = ()
    money_out: Words = ()
    either_way: Words = ()  # types of entry that say nothing of the direction
    booked: Words = ()
    not_booked: Words = ()
    pending_if_blank: Words = ()  # columns whose blank cell marks a row as pending
    booked_if_blank: Words = ()  # columns whose blank cell does not, though it might
    pending_in_text: bool | None = None  # whether a text that starts or ends with "pending" marks its row
    total_in: Words = ()  # what a line above the header calls the sum of the money in
    total_out: Words = ()
    desk_account: str = ""  # what the file calls the desk's account, if not by its number

    def labels(self, key: str) -> tuple[str, ...]:
        labels: tuple[str, ...] = getattr(self, key)
        return labels

    def amended(self, settings: Settings) -> "BankLayout":
        """With these settings too. Lists are added to, and not replaced."""
        changes = {
            key: (*getattr(self, key), *value) if isinstance(value, tuple) else value
            for key, value in settings.items()
        }
        return self.model_copy(update=changes)


class NeedsLayout(BadInput):
    """A refusal that a layout could put right. Its advice ends with a layout to edit."""


class DeskKnowledge(NamedTuple):
    """What a desk brings to the reading of a download."""

    layouts: Sequence[BankLayout]  # of two that fit a file equally well, the first is used
    account: str  # its number at the bank; empty if it is not known


def is_among(cell: str, words: tuple[str, ...]) -> bool:
    """Whatever its case and punctuation, unless punctuation is all that it has."""
    return (squeezed(cell) or cell) in _spellings(words)


@lru_cache(maxsize=256)
def _spellings(words: tuple[str, ...]) -> frozenset[str]:
    return frozenset(squeezed(word) or word for word in words)


def plain_layout() -> BankLayout:
    return _shipped()[0]


def shipped_layouts() -> list[BankLayout]:
    return _shipped()[1:]


@cache
def _shipped() -> list[BankLayout]:
    return _layouts("layouts.toml", files(__package__).joinpath("layouts.toml").read_text("utf-8"))


def saved_layouts(home: Path) -> list[BankLayout]:
    path = home / BANK_LAYOUTS
    try:
        layouts = _layouts(BANK_LAYOUTS, read_text(path)) if path.exists() else []
    except OSError as error:
        raise BadInput(f"{path} cannot be read: {error.strerror}.", "Check its permissions.") from None
    if problems := [problem for layout in layouts for problem in _slips(layout)]:
        raise BadInput(f"{BANK_LAYOUTS} has a layout that cannot be used.", "Mend it.", problems)
    return layouts


def _layouts(file: str, text: str) -> list[BankLayout]:
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"{file} is not valid TOML: {error}.", "Mend that line.") from None
    layouts = []
    for name, table in tables.items():
        if not isinstance(table, dict):
            raise BadInput(f"{file} has {name} before any layout's name.", 'Start each as: ["My bank"]')
        try:
            layouts.append(BankLayout.model_validate(table | {"name": name}))
        except ValidationError as error:
            problems = [
                Problem(file, None, None, f"{fault['loc'][0]} of {name!r}: {fault['msg']}")
                for fault in error.errors()
            ]
            advice = "docs/files.md lists a layout's keys."
            raise BadInput(f"{file} has a layout that cannot be used.", advice, problems) from None
    return layouts


def _slips(layout: BankLayout) -> list[Problem]:
    """A misspelt label would otherwise leave its column to be guessed at."""
    causes = []
    keys_by_label: dict[str, str] = {}
    for key in (*ROLES, *QUALIFIERS, "text"):
        for label in layout.labels(key):
            if label not in layout.known_by:
                causes.append(f"{key} of {layout.name!r} is {label!r}, which is not in its known_by")
            elif key not in QUALIFIERS and keys_by_label.setdefault(label, key) != key:
                causes.append(f"{layout.name!r} has {label!r} as both {keys_by_label[label]} and {key}")
    return [Problem(BANK_LAYOUTS, None, None, cause) for cause in causes]


def toml_lines(settings: Settings) -> list[str]:
    """JSON and TOML spell strings, lists and truth values alike."""
    single = {
        key: value[0] if isinstance(value, tuple) and len(value) == 1 else value
        for key, value in settings.items()
    }
    return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in single.items()]
