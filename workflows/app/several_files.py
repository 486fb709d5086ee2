"""Importing several files as one: all of them, or none.

1. Each file's kind is told from its columns.
2. Each file is read, before the database is locked.
3. The files are put in a safe order: by kind, and then by their own dates.
4. They are stored in one transaction. Each is a unit of work of its own, as if it were imported alone.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import combinations
from typing import Any, NamedTuple

from delivery.errors import BadInput, Refused
from workflows.actions.advice import advise, steps_in
from workflows.actions.approvals import ConfirmRequests
from workflows.actions.failure import NeedsProgram
from workflows.actions.imports import FileTaken, Import, ImportFiles
from workflows.app.importers import Known, ParsedFile, read, store
from workflows.app.recognising import Recognised, recognise_all
from workflows.app.work import Work
from workflows.desk import Seat
from workflows.flags import Flag, Sentence
from workflows.intake.blocks.block_rows import NamesNoProgram
from workflows.intake.kinds import FileKind
from workflows.words import registry_called

_NEEDED_TO_READ_OTHERS = FileKind.ACCOUNTS, FileKind.PARTIES, FileKind.POSITIONS


class _ReadFile(NamedTuple):
    recognised: Recognised
    request: Import[Any]
    parsed: ParsedFile

    @property
    def name(self) -> str:
        return self.recognised.file.name

    @property
    def registry(self) -> str | None:
        return getattr(self.request, "registry", None)

    @property
    def place(self) -> tuple[int, date]:
        """A file that states no date is of today, so it comes after those that do."""
        return self.recognised.kind.rank, self.parsed.day or date.max


def take_files(request: ImportFiles, work: Work) -> list[FileTaken]:
    files = _read_all(request, work)
    _refuse_rivals(files)
    _refuse_unused_program(files)
    with work.seat.together(rehearsal=request.dry_run) as seat:
        taken = _store_all(work, seat, files)
    if not request.dry_run:
        for file in files:
            file.parsed.once_committed()
    return taken


def _read_all(request: ImportFiles, work: Work) -> list[_ReadFile]:
    recognised = recognise_all(work, request.files)
    for file in recognised:
        work.operator.check_may(file.action)

    def read_in_order(some: Sequence[Recognised], known: Known) -> list[_ReadFile]:
        files = []
        for file in some:
            with _blaming(file):
                files.append(_read_one(file, request, work, known))
        return sorted(files, key=lambda file: file.place)

    with work.reading() as books:
        known = Known.of(books.ledger)
    first = read_in_order([file for file in recognised if file.kind in _NEEDED_TO_READ_OTHERS], known)
    others = [file for file in recognised if file.kind not in _NEEDED_TO_READ_OTHERS]
    if first and others:
        known = _known_after(work, first)
    return sorted(first + read_in_order(others, known), key=lambda file: file.place)


def _read_one(file: Recognised, request: ImportFiles, work: Work, known: Known) -> _ReadFile:
    """The operator's program goes only to an export that names none.

    Given to any other export, it would empty that program's holdings, or narrow what the export covers.
    """
    if request.program and file.is_an_export and file.names_no_program(work, known):
        file = file._replace(program=request.program)
    try:
        single = file.request(work, known, request.as_of).model_copy(update={"dry_run": request.dry_run})
        return _ReadFile(file, single, read(single, work, known))
    except NamesNoProgram as error:
        if not file.is_an_export:
            raise
        advice = Sentence("Give ", Flag("program"), ", or add a program column to the file.")
        raise NeedsProgram(error.message, advice) from None


def _known_after(work: Work, files: Sequence[_ReadFile]) -> Known:
    """What the desk would know once it had those files."""
    with work.seat.together(rehearsal=True) as rehearsing:
        _store_all(work, rehearsing, files)
        with rehearsing.read() as ledger:
            return Known.of(ledger)


def _refuse_rivals(files: Sequence[_ReadFile]) -> None:
    """Of two files that disagree, the later must win. Their names do not say which that is."""
    for one, other in combinations(files, 2):
        ours, theirs = one.parsed.says, other.parsed.says
        disputed = [name for name in ours if name in theirs and ours[name] != theirs[name]]
        if disputed and one.place == other.place:
            raise BadInput(
                f"Nothing was imported. {one.name} and {other.name} give different {one.recognised.kind} "
                f"of {disputed[0]}, and do not show which is newer.",
                "Leave out the older file.",
            )


def _refuse_unused_program(files: Sequence[_ReadFile]) -> None:
    """Refuse the operator's program if exports were offered it, and none could use it.

    The export of a registry with only one program ignores any other. That is safe only if the program was
    meant for another of the exports.
    """
    offered = [file for file in files if file.recognised.program]
    if offered and not any(getattr(file.request, "program", None) for file in offered):
        file = offered[0]
        raise BadInput(
            f"Nothing was imported. {file.name} has your accounts in {registry_called(file.registry or '')}, "
            f"which does not hold {file.recognised.program}.",
            Sentence("Check that it is the right file, or leave out ", Flag("program"), "."),
        )


def _store_all(work: Work, seat: Seat, files: Sequence[_ReadFile]) -> list[FileTaken]:
    taken = list[FileTaken]()
    for file in files:
        with _blaming(file.recognised), _advising_apart(file, taken), seat.write() as ledger:
            receipt = store(ledger, file.request, work, file.parsed)
        taken.append(
            FileTaken(
                file=file.name,
                kind=file.recognised.kind,
                registry=file.registry,
                **receipt.outcome,
            )
        )
    return taken


@contextmanager
def _blaming(file: Recognised) -> Iterator[None]:
    """Say which file an error is of, and what it was taken for."""
    try:
        yield
    except (BadInput, Refused) as error:
        message = f"No file was imported, because of {file.file.name}, read as {file.kind}. {error.message}"
        raise type(error)(message, error.advice, error.problems) from None


@contextmanager
def _advising_apart(file: _ReadFile, earlier: Sequence[FileTaken]) -> Iterator[None]:
    """An importer's advice is for a file that was imported alone, by the command of its kind."""
    try:
        yield
    except (BadInput, Refused) as error:
        # A request that it names may be an earlier file's, and is then rolled back with that file.
        if earlier and any(step.action is ConfirmRequests for step in steps_in(error.advice)):
            step = ImportFiles.step(files=[earlier_file.file for earlier_file in earlier])
            advice = advise("Import the files that it rests on, and have their requests approved:", step)
        else:
            given = file.request.model_dump(include={"registry", "as_of"}, exclude_none=True)
            advice = advise(error.advice, file.recognised.step(False, **given).only("it needs an option"))
        raise type(error)(error.message, advice, error.problems) from None
