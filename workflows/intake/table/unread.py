"""Columns that were not read. One may be a missing column under a label that is new to us."""

import re
from typing import NamedTuple

from delivery.errors import BadInput
from workflows.intake.table.columns import squeezed
from workflows.intake.table.rows import Table
from workflows.intake.table.values import quoted
from workflows.words import some


class Signs(NamedTuple):
    """What gives a column away, as patterns for text without case, spacing or punctuation."""

    label: str = ""  # anywhere in its label
    words: str = ""  # as half or more of its different values
    letters: str = ""  # as all of them, since a letter could stand for anything
    neutral: str = ""  # values that count neither way
    anchor: str = ""  # one value must be this, since the words alone are common ones
    unless: str = ""  # anywhere in the label of a column that it is not

    def shown_by(self, cells: set[str]) -> bool:
        if self.anchor and not any(re.fullmatch(self.anchor, squeezed(cell)) for cell in cells):
            return False
        values = [text for text in set(map(squeezed, cells)) if not re.fullmatch(self.neutral + "|", text)]
        words = sum(bool(re.fullmatch(self.words, text)) for text in values)
        letters = sum(bool(re.fullmatch(self.letters, text)) for text in values)
        return bool(values) and (2 * words >= len(values) or words + letters == len(values))


SIDE = Signs(
    words="(buy|sell|buyer|seller|bought|bot|sold|sld|long|short|purchase|sale)s?(toopen|toclose|short)?",
    letters="[bsl]",
)
OPTION = Signs(
    words="(american|european)?(call|put)s?(option)?|opt|options?|oof",
    letters="[cp]",
    neutral="f|fut|futures?",
)
STRIKE = Signs(label="strike|strk|exercisep")


def refuse_lookalike(table: Table, name: str, signs: Signs, *others: str) -> None:
    """For a file that lacks the column `name`, and any `others` that the same signs could mean."""
    for place in lookalikes(table, signs):
        (cells,) = table.distinct([place]).values()
        fitting = " or ".join(column for column in (name, *others) if table.reads(column, cells))
        message = (
            f"{table.name} has {column_at(table, place)} that is not read, but looks like {fitting or name}."
        )
        advice = (
            f"Label it {fitting}"
            if fitting
            else f"Write its values as docs/files.md shows and label it {name}"
        )
        raise BadInput(message, f"{advice}, or remove it if it means something else.")


def lookalikes(table: Table, signs: Signs) -> list[int]:
    unread = table.header.unread_places
    found = [place for place in unread if signs.label and re.search(signs.label, key_at(table, place))]
    if signs.words:
        places = [place for place in unknown_places(table) if place not in found]
        found += [place for place, cells in table.distinct(places).items() if signs.shown_by(cells)]
    return [place for place in found if not (signs.unless and re.search(signs.unless, key_at(table, place)))]


def identity(table: Table, cells: list[str]) -> tuple[str, ...]:
    """What a row is about, whatever its size."""
    sizes = "lots", "long", "short", "side", "quantity", "amount", "serials", "serial_start", "serial_end"
    return tuple(table.text(cells, name).upper() for name in table.places if name not in sizes)


def unknown_places(table: Table) -> list[int]:
    return [place for place in table.header.unread_places if key_at(table, place) not in _HARMLESS]


def column_at(table: Table, place: int) -> str:
    label = table.header.labels[place]
    return f"a column {quoted(label)}" if label else f"an unlabelled column, number {place + 1},"


def note_unread(table: Table, *, is_export: bool = False) -> None:
    """A registry's export has columns that say nothing of its blocks, and those go unmentioned."""
    harmless = _HARMLESS - (set() if "account" in table.places else _OF_AN_ACCOUNT) if is_export else set()
    unread = (
        table.header.labels[place] for place in table.header.unread_places if place not in table.understood
    )
    if labels := [label for label in unread if squeezed(label) not in {"", *harmless}]:
        table.notes.append(f"Columns not read: {some(map(quoted, labels), most=12)}.")


def key_at(table: Table, place: int) -> str:
    return squeezed(table.header.labels[place])


_EPA_PARTY = ("account name", "account type", "facility id", "facility name", "state", "epa region", "owner")
_OF_AN_ACCOUNT = {"accountname", "accountholder"}
_HARMLESS = {
    squeezed(label)
    for label in (
        *("facility id", "facility id (orispl)", "facility name", "state", "epa region", "owner/operator"),
        *("account type", "transaction type", "account name", "account holder"),
        *(f"{label} ({end})" for label in _EPA_PARTY for end in ("transferor", "transferee")),
        *("unit id", "unit name", "plant name", "fuel type"),  # GATS
        *("project id", "project name", "project type", "project site state", "project site country"),
    )
}
