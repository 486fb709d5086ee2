"""An action's form: a box for each of its fields, and the request that a filled form makes."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

from starlette.datastructures import FormData, UploadFile

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput, DeliveryError, Problem
from delivery.month import Month
from workflows.actions import fields
from workflows.actions.action import Action, BadField, Misread, parameters
from workflows.actions.files import Destination, File
from workflows.actions.payments import MatchEntry
from workflows.actions.values import read_moment
from workflows.app import board, uploads
from workflows.serve.web import wording
from workflows.serve.web.likely_parties import LikelyParties, likely_parties
from workflows.serve.web.visit import Visit, text_in, texts_in
from workflows.words import TYPED_ROWS

PREVIEW = "dry_run"  # this field is a button, and has no box
_FILE_NAMES = {
    "report": {
        "desk.xlsx": "The desk, as an Excel workbook",
        "desk.html": "The desk, as a page to print",
        "desk.csv": "The obligations or the journal, as CSV",
        "pack.zip": "A month's pack of evidence",
    },
    "payment export": {"wires.xml": ""},
}
_BLANK_ROWS = 2


class Box(NamedTuple):
    name: str
    label: str
    help: str
    kind: str  # an input's type; or select, ticks, moment or upload
    is_required: bool
    values: Sequence[str]
    options: Mapping[str, str] = {}  # by value: what is offered, or for a text only suggested
    complaint: str = ""
    takes_several: bool = False

    @property
    def value(self) -> str:
        return ", ".join(self.values)


@dataclass
class Form:
    """It holds all that was typed, so that a refusal loses nothing. The server holds its files."""

    visit: Visit
    action: type[Action[Any]]
    typed: FormData
    error: DeliveryError | None = None
    held: dict[str, list[uploads.Held]] = field(default_factory=dict)  # by field

    def __post_init__(self) -> None:
        for name in self._file_fields():
            ids = texts_in(self.typed, f"{name}.held")
            self.held[name] = uploads.held(self.visit.office, self.visit.operator, ids)

    @property
    def about(self) -> list[str]:
        return wording.about(self.action)

    @property
    def has_preview(self) -> bool:
        return PREVIEW in self.action.model_fields

    def subjects(self) -> list[tuple[str, str]]:
        """What each id that the form was given stands for, so that nobody corrects a bare number."""
        typed = (text for name in ("id", "ids", "reference") for text in self._list(name))
        return board.introduced(self.visit.office, list(typed))

    def likely_parties(self) -> LikelyParties | None:
        """Who may have paid the bank entry, if this form matches one."""
        return likely_parties(self.visit, text_in(self.typed, "id")) if self.action is MatchEntry else None

    def example_of(self, column: str) -> str:
        return wording.EXAMPLES.get(column, "")

    # Why it was refused

    @property
    def is_about_a_box(self) -> bool:
        return isinstance(self.error, BadField)

    @property
    def advice_on_the_box(self) -> str:
        return self.error.misread.advice if isinstance(self.error, BadField) else ""

    @property
    def held_by_name(self) -> dict[str, str]:
        return {upload.file.name: upload.id for files in self.held.values() for upload in files}

    def faults_in_typed_rows(self) -> list[str]:
        """Each by its row and its box on the form. The operator knows nothing of the file that they made."""
        problems = self.error.problems if self.error else ()
        return [_on_the_form(problem) for problem in problems if problem.file == TYPED_ROWS]

    def bad_rows(self) -> list[tuple[str, uploads.BadRows]]:
        problems = self.error.problems if self.error else ()
        held = (upload for files in self.held.values() for upload in files)
        found = ((upload.file.name, uploads.bad_rows(self.visit.office, upload, problems)) for upload in held)
        return [(name, rows) for name, rows in found if rows]

    # From the form to the request

    def request(self) -> Action[Any]:
        given = {name: self._value(name) for name in parameters(self.action)}
        given["digest"] = text_in(self.typed, "digest") if "digest" in self.action.model_fields else ""
        return self.action.of(**{name: value for name, value in given.items() if value not in (None, "", [])})

    def _value(self, name: str) -> object:
        annotation = self._annotation(name)
        text = text_in(self.typed, name)
        kind = fields.of_each(annotation)
        if kind is File:
            files = self._files(name)
            return files if fields.is_list(annotation) else next(iter(files), None)
        if kind is Destination:
            return Destination(name=text) if text else None
        if kind is bool:
            return text != "no" if text else None
        if kind is datetime:
            return "now" if text_in(self.typed, f"{name}.now") else text and _with_zone(text)
        if fields.is_list(annotation):
            return self._list(name)
        return text

    def _list(self, name: str) -> list[str]:
        """Only ids and accounts are typed with commas between. A party's name may have a comma in it."""
        texts = texts_in(self.typed, name)
        if name == "parties":
            return texts
        return [value.strip() for text in texts for value in text.split(",") if value.strip()]

    def _files(self, name: str) -> list[File]:
        """A file that was just chosen comes first, then typed rows, then a file that the server holds."""
        if chosen := chosen_files(self.typed, name):
            return chosen
        if rows := self.typed_rows():
            text = io.StringIO()
            csv.writer(text).writerows([self.columns, *rows])
            return [File(name=TYPED_ROWS, content=text.getvalue().encode())]
        return [upload.file for upload in self.held[name]]

    def hold_files(self) -> None:
        """A browser cannot choose a file again by itself, so the server keeps it for the next try."""
        for name in self._file_fields():
            if chosen := chosen_files(self.typed, name):
                self.held[name] = uploads.hold(self.visit.office, self.visit.operator, chosen)

    # Rows that are typed in place of a file

    @cached_property
    def columns(self) -> list[str]:
        return board.columns_to_type(self.visit.office, self.action)

    def typed_rows(self) -> list[Sequence[str]]:
        cells = ([str(cell).strip() for cell in self.typed.getlist(f"row.{name}")] for name in self.columns)
        return [row for row in zip_longest(*cells, fillvalue="") if any(row)]

    @property
    def hint_for_rows(self) -> str:
        return wording.HINTS_FOR_ROWS.get(self.action.action_name, "")

    def rows_to_show(self) -> list[Sequence[str]]:
        rows = self.typed_rows()
        return rows or [[""] * len(self.columns)] * _BLANK_ROWS

    # From the action to the form

    def boxes(self) -> Iterator[Box]:
        choices = board.choices(self.visit.office, self.visit.site.remembered)
        wanted = [name for name in parameters(self.action) if name != PREVIEW]
        for name in sorted(wanted, key=lambda name: name in ("reason", "text")):
            if (name != "broker" or len(choices["broker"]) > 1) and (box := self._box(name, choices)):
                yield box

    def _box(self, name: str, choices: Mapping[str, Mapping[str, str]]) -> Box | None:
        annotation, about = self._annotation(name), self.action.model_fields[name]
        kind = fields.of_each(annotation)
        values = texts_in(self.typed, name)
        box = Box(
            name,
            wording.label_in(self.action.action_name, name),
            wording.help_for(self.action, name),
            "text",
            about.is_required(),
            values,
            choices.get(name, {}),
            str(self.error.misread) if isinstance(self.error, BadField) and self.error.field == name else "",
            fields.is_list(annotation),
        )
        if kind is Destination:
            names = _FILE_NAMES.get(self.action.action_name, {})
            if len(names) == 1:
                return box._replace(kind="hidden", values=list(names))
            return box._replace(kind="select", options=names) if names else None
        if kind is datetime:
            is_now = values == ["now"] or text_in(self.typed, f"{name}.now")
            return box._replace(kind="moment", values=["now"] if is_now else list(map(_without_zone, values)))
        if offered := fields.choices(annotation):
            options = {choice: wording.choice_called(choice) for choice in offered}
            usual = [about.default] if isinstance(about.default, str) else []
            how = "ticks" if box.takes_several else "select"
            return box._replace(kind=how, options=options, values=values or usual)
        if kind is bool and box.is_required:  # an empty tick box would not show that "no" is being said
            return box._replace(kind="select", options=wording.yes_and_no(name))
        if name in ("registry", "broker"):
            return box._replace(kind="select")
        kinds = {File: "upload", bool: "checkbox", date: "date", Month: "month"}
        return box._replace(kind=kinds.get(kind, "text"))

    def _annotation(self, name: str) -> Any:
        return self.action.model_fields[name].annotation

    def _file_fields(self) -> list[str]:
        return [name for name in parameters(self.action) if fields.of_each(self._annotation(name)) is File]


def _on_the_form(problem: Problem) -> str:
    row = f"Row {problem.row}" if problem.row else ""
    box = f"“{wording.label_of(problem.column)}”" if problem.column else ""
    place = ", ".join(filter(None, [row, box]))
    return f"{place}: {problem.cause}" if place else problem.cause


def chosen_files(typed: FormData, name: str) -> list[File]:
    files = []
    for upload in typed.getlist(name):
        if isinstance(upload, UploadFile) and upload.filename:
            upload.file.seek(0)
            files.append(File(name=upload.filename, content=upload.file.read()))
    return files


def moment_in_new_york(typed: str) -> datetime:
    try:
        return read_moment(_with_zone(typed))
    except Misread:
        raise BadInput(f"{typed!r} is not a date and a time.", "Choose them again.") from None


def _with_zone(typed: str) -> str:
    """A browser's date and time have no zone, and every form says that they are New York's."""
    try:
        moment = datetime.fromisoformat(typed)
    except ValueError:
        return typed  # the action says what is wrong with it
    return (moment if moment.tzinfo else moment.replace(tzinfo=NEW_YORK)).isoformat()


def _without_zone(typed: str) -> str:
    try:
        return f"{moment_in_new_york(typed).astimezone(NEW_YORK):%Y-%m-%dT%H:%M}"
    except BadInput:
        return ""
