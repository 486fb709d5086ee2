"""Files that the server holds between two pages, as between showing what an import would do and doing it.

They are in the database, so that any server can answer the next page. Only their sender can use them.
"""

import secrets
from collections.abc import Sequence
from contextlib import closing, suppress
from datetime import timedelta
from itertools import islice
from pathlib import PureWindowsPath
from typing import NamedTuple

from delivery.errors import BadInput, Problem
from workflows.actions.files import File
from workflows.app.bank_layouts import layouts_of
from workflows.app.gate import VISITOR, bookkeeping
from workflows.app.office import Office, Operator
from workflows.app.work import Work
from workflows.intake.desk_files import read_accounts
from workflows.intake.formats import size_limits
from workflows.intake.formats.sheet import Sheet, Torn
from workflows.intake.formats.source import open_source
from workflows.intake.kinds import FileKind, kinds_of
from workflows.store.imported_tables import Account
from workflows.store.queries import Above, AtMost
from workflows.store.server_tables import Upload

HELD_FOR = timedelta(hours=2)
_MOST_BAD_ROWS = 20


class Held(NamedTuple):
    id: str
    file: File


class Looked(NamedTuple):
    """A held file, and each kind that it could be."""

    id: str
    name: str
    size: int
    kinds: list[FileKind]


class BadRows(NamedTuple):
    """The rows of a file that have problems, as the file has them."""

    header: list[str]
    rows: list[tuple[int, list[str], list[Problem]]]


def hold(office: Office, operator: Operator, files: Sequence[File]) -> list[Held]:
    if operator.name == VISITOR:  # who may store nothing
        return []
    now = office.real_time()
    named = [File(name=_own_name(file), content=file.content) for file in files]
    held = [Held(secrets.token_hex(16), file) for file in named]
    with bookkeeping(office) as ledger:
        for old in ledger.all(Upload, expires=AtMost(now)):
            ledger.remove(old)
        for upload_id, file in held:
            owner, expires = _owner(operator), now + HELD_FOR
            ledger.put(
                Upload(id=upload_id, owner=owner, name=file.name, content=file.content, expires=expires)
            )
    return held


def held(office: Office, operator: Operator, ids: Sequence[str]) -> list[Held]:
    if not (ids := [upload_id for upload_id in ids if upload_id.isalnum()]):
        return []
    with office.desk.read() as ledger:
        rows = ledger.all(Upload, id=ids, owner=_owner(operator), expires=Above(office.real_time()))
    rows.sort(key=lambda row: ids.index(row.id))
    return [Held(row.id, File(name=row.name, content=row.content)) for row in rows]


def looked_at(office: Office, upload: Held) -> Looked:
    """A file that cannot be read has no kind. Its import says why."""
    kinds = []
    with Work(office, Operator()) as work, suppress(BadInput):
        kinds = kinds_of(work.path_of(upload.file), layouts_of(office), office.desk.settings.is_firm)
    return Looked(upload.id, upload.file.name, len(upload.file.content), kinds)


def programs_to_offer(office: Office, accounts_files: Sequence[Held]) -> list[str]:
    """The programs of each registry in which the desk has an account, or will once it has these files."""
    with office.desk.read() as ledger:
        registries = {registry for (registry,) in ledger.cells(Account, "registry_name")}
    for upload in accounts_files:
        with Work(office, Operator()) as work, suppress(BadInput):  # its import says what is wrong with it
            rows = read_accounts(work.path_of(upload.file), office.rulebook).rows
            registries.update(row.registry for row in rows)
    return sorted({program for registry in registries for program in office.rulebook.programs_in(registry)})


def bad_rows(office: Office, upload: Held, problems: Sequence[Problem]) -> BadRows | None:
    """None if no problem is in a row of this file, or if it is not plain which sheet has the rows."""
    by_row: dict[int, list[Problem]] = {}
    for problem in problems:
        if problem.file == upload.file.name and problem.row:
            by_row.setdefault(problem.row, []).append(problem)
    if not (numbers := sorted(by_row)[:_MOST_BAD_ROWS]):
        return None
    with (
        Work(office, Operator()) as work,
        suppress(BadInput),
        open_source(work.path_of(upload.file)) as source,
    ):
        if len(source.sheets) > 1 and source.sheets[0].title:
            return None
        # A text file has a sheet for each delimiter, of which the right one gives the most cells.
        readings = (_rows_of(sheet, numbers) for sheet in source.sheets)
        header, cells = max(readings, key=lambda reading: len(reading[0]))
        return BadRows(
            header, [(number, cells[number], by_row[number]) for number in numbers if number in cells]
        )
    return None


def _rows_of(sheet: Sheet, numbers: Sequence[int]) -> tuple[list[str], dict[int, list[str]]]:
    """The rows with those numbers, after the header. That is the first of the fullest rows at the top."""
    header, found = list[str](), {}
    with closing(sheet.rows()) as rows, suppress(Torn):
        for number, cells in enumerate(islice(rows, numbers[-1]), 1):
            if number <= min(numbers[0], size_limits.TITLE_ROWS) and _filled(cells) > _filled(header):
                header = cells
            if number in numbers:
                found[number] = cells
    return header, found


def _filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _own_name(file: File) -> str:
    return "".join(filter(str.isprintable, PureWindowsPath(file.name).name)) or "file"


def _owner(operator: Operator) -> str:
    return operator.person or operator.name
