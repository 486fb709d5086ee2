"""A desk's own layouts of banks' downloads: listing them, working one out, saving it, and forgetting it."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from delivery.errors import BadInput
from workflows.actions.action import BadField, Misread
from workflows.actions.advice import Advice
from workflows.actions.bank_layouts import BookedTotal, ForgetLayout, LayoutForgotten, LayoutSaved, SaveLayout
from workflows.actions.files import File
from workflows.app.office import Office, Operator
from workflows.app.work import Work, perform
from workflows.intake.bank.download.layout import BankLayout, DeskKnowledge, NeedsLayout, saved_layouts
from workflows.intake.bank.download.questions import ROLE_NAMES, Question
from workflows.intake.bank.mapping import MappedColumn, Mapping, Preview, map_columns
from workflows.words import some


class Worksheet(NamedTuple):
    """A layout in the making, for a page. It has a preview, or else a fault."""

    columns: list[MappedColumn]
    role_names: dict[str, str]
    questions: list[Question]
    settings: list[str]
    own_layout: str  # the name of the desk's layout that reads the file now, if there is one
    preview: Preview | None
    fault: BadInput | None


def layouts_of(office: Office) -> Iterator[BankLayout]:
    """The layouts in the log, newest first, and then the layouts in bank-layouts.toml.

    Nothing is read until a layout is wanted, so a slip in that file holds up only banks' files.
    """
    if office.has_desk:
        yield from layouts_in_the_log(office)
    yield from saved_layouts(office.home)


def layouts_in_the_log(office: Office) -> list[BankLayout]:
    from workflows.desk import bank_layouts

    with office.desk.read() as ledger:
        return bank_layouts.standing(ledger)


@contextmanager
def offering_to_map(file: File) -> Iterator[None]:
    """A terminal prints the refusal's layout to edit. A page shows a button in its place."""
    try:
        yield
    except NeedsLayout as error:
        parts = "If it is the right file, tell the desk how to read it.", SaveLayout.step(file=file.name)
        raise NeedsLayout(error.message, Advice(error.advice, parts=parts), error.problems) from None


def worksheet(office: Office, file: File, said: Sequence[str] | None) -> Worksheet:
    with Work(office, Operator()) as work:
        desk = _knowledge(office)
        mapping = map_columns(work.path_of(file), desk, said)
        preview, fault = None, None
        try:
            preview = mapping.preview()
        except BadInput as error:
            fault = error
    known = mapping.download.known
    own_layout = known.name if known and known in desk.layouts else ""
    return Worksheet(
        mapping.columns, ROLE_NAMES, mapping.questions, mapping.lines, own_layout, preview, fault
    )


@perform.register
def _save(request: SaveLayout, work: Work) -> LayoutSaved:
    from workflows.desk import bank_layouts

    mapping = map_columns(work.path_of(request.file), _knowledge(work.office), request.settings or None)
    try:
        preview = mapping.preview()
    except BadInput as error:
        raise BadInput(
            f"The layout was not saved. {error.message}", _advice(mapping), error.problems
        ) from None
    with work.changing() as books:
        for earlier in bank_layouts.standing(books.ledger):
            if earlier.name == request.name and not mapping.fits(earlier):
                complaint = "is that of a layout with other columns, which would be lost"
                raise BadField(SaveLayout, "name", Misread(complaint, "Give another name."))
        bank_layouts.record(books.ledger, mapping.layout(request.name), mapping.source, mapping.lines)
    return LayoutSaved(
        name=request.name,
        settings=mapping.lines,
        entries=len(preview.entries),
        totals=[BookedTotal(**total._asdict()) for total in preview.totals()],
    )


@perform.register
def _forget(request: ForgetLayout, work: Work) -> LayoutForgotten:
    from workflows.desk import bank_layouts

    with work.changing() as books:
        names = [layout.name for layout in bank_layouts.standing(books.ledger)]
        if request.name not in names:
            saved = f"The saved layouts are {some(map(repr, names))}." if names else "No layout is saved."
            raise BadInput(
                f"There is no saved layout called {request.name!r}.",
                f"{saved} To remove a layout that is in bank-layouts.toml, edit that file.",
            )
        bank_layouts.forget(books.ledger, request.name)
    return LayoutForgotten(name=request.name)


def _knowledge(office: Office) -> DeskKnowledge:
    from workflows.engine.payments.details import details_of

    with office.desk.read() as ledger:
        account = details_of(ledger, office.desk.house).get("bank_account", "")
    return DeskKnowledge(list(layouts_of(office)), account)


def _advice(mapping: Mapping) -> str:
    """For a terminal, the options that would answer each open question. A page asks the questions itself."""
    lines = []
    for question in mapping.questions:
        for choice in () if question.answer else question.choices:
            options = " ".join(f"--set {shlex.quote(line)}" for line in choice.lines)
            lines.append(f"{options}  ({choice.words})")
    if not lines:
        return "Check what each column is said to be."
    text = "\n".join(["Add the options of the right answer to each question:", *lines])
    return Advice(text, parts=["Answer each question."])
