"""Working out which `import` each of a morning's files is for."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, Literal, NamedTuple

from delivery.blocks import Block
from delivery.errors import BadInput, Problem
from workflows.actions import imports
from workflows.actions.action import CATALOGUE, Action, Step
from workflows.actions.advice import advise, one_of
from workflows.actions.files import File
from workflows.actions.tenders import SubmitTenders
from workflows.app.bank_layouts import layouts_of
from workflows.app.importers import Known
from workflows.app.work import Work, usual_program
from workflows.flags import Flag, Sentence
from workflows.intake.block_files import read_blocks
from workflows.intake.blocks.block_rows import NamesNoProgram
from workflows.intake.kinds import FileKind, kinds_of
from workflows.intake.transactions import read_transactions
from workflows.words import count, registry_called

_NAMES = {FileKind.KEPT: "units to keep back", FileKind.OWNERS: "owners' units"}
_NO_KIND = "its columns are not those of any file that the desk reads"


class Recognised(NamedTuple):
    file: File
    kind: FileKind
    program: str | None = None  # as an operator gave it, for an export that names none

    @property
    def is_an_export(self) -> bool:
        return self.kind in (FileKind.HOLDINGS, FileKind.TRANSACTIONS)

    @property
    def action(self) -> type[Action[Any]]:
        return SubmitTenders if self.kind is FileKind.TENDERS else CATALOGUE[f"import {self.kind}"]

    def step(self, is_doubtful: bool = False, **values: object) -> Step:
        """The command that takes this file as this kind. A doubtful file may not name its contract."""
        to_fill = ["symbol", "month"] if self.kind is FileKind.TENDERS and is_doubtful else []
        if self.program:
            values["program"] = self.program
        return self.action.step(*to_fill, file=self.file.name, **values).only(
            f"it holds {_NAMES.get(self.kind, self.kind)}"
        )

    def request(
        self, work: Work, known: Known, as_of: datetime | Literal["now"] | None
    ) -> imports.Import[Any]:
        if self.kind is FileKind.HOLDINGS:
            registry = self._registry(work, known, as_of)
            if as_of is None:
                raise BadInput(
                    f"{self.file.name} is a holdings export, and does not say when it was made.",
                    Sentence(
                        "Give ",
                        Flag("as_of"),
                        " the time at which it was exported. If that was a moment ago, use ",
                        Flag("as_of", value="now"),
                        ".",
                    ),
                )
            return imports.ImportHoldings(
                file=self.file, registry=registry, as_of=as_of, program=self._program_for(work, registry)
            )
        if self.kind is FileKind.TRANSACTIONS:
            registry = self._registry(work, known, as_of)
            return imports.ImportTransactions(
                file=self.file, registry=registry, as_of=as_of, program=self._program_for(work, registry)
            )
        action = self.action
        assert issubclass(action, imports.Import)
        return action.of(file=self.file)

    def names_no_program(self, work: Work, known: Known) -> bool:
        try:
            self._accounts_and_blocks(work, known, None)
        except BadInput as error:  # any other fault is told when the file is read for its import
            return isinstance(error, NamesNoProgram)
        return False

    def _program_for(self, work: Work, registry: str) -> str | None:
        """The program that the operator gave, if the file is read as that registry's export.

        A registry with only one program ignores any other, which must be meant for another export.
        """
        has_one_program = bool(usual_program(registry))
        if has_one_program and self.program not in work.desk.rulebook.programs_in(registry):
            return None
        return self.program

    def _registry(self, work: Work, known: Known, as_of: datetime | Literal["now"] | None) -> str:
        registries = sorted({registry for _, registry in known.accounts})
        if not registries:
            raise BadInput(
                f"{self.file.name} is a registry's export, and the desk has no registry account yet.",
                advise("Import the accounts first, or with it:", imports.ImportAccounts.step()),
            )
        if len(registries) > 1:
            registries = self._registries_with_rows(work, known, registries) or registries
        if len(registries) > 1:
            given = {"as_of": as_of} if as_of else {}
            raise BadInput(
                f"Its rows could be from {' or from '.join(map(registry_called, registries))}.",
                one_of(
                    [
                        self._replace(program=self._program_for(work, name))
                        .step(False, registry=name, **given)
                        .only(f"it is from {registry_called(name)}")
                        for name in registries
                    ]
                ),
            )
        return registries[0]

    def _registries_with_rows(self, work: Work, known: Known, registries: Sequence[str]) -> list[str]:
        """The registries for which a row names one of the desk's accounts.

        Raises the fault of a file that cannot be read.
        """
        with suppress(BadInput):
            # A sound file that states each row's program reads the same whichever registry it is from.
            moved = self._accounts_and_blocks(work, known, None)
            return [registry for registry in registries if _has_ours(work, known, registry, moved)]
        found, errors = [], []
        for registry in registries:
            try:
                if _has_ours(work, known, registry, self._accounts_and_blocks(work, known, registry)):
                    found.append(registry)
            except BadInput as error:
                errors.append(error)
        if errors and not found:
            raise errors[0]
        return found

    def _accounts_and_blocks(self, work: Work, known: Known, registry: str | None) -> list[tuple[str, Block]]:
        """Each block, with each account that its row names, if the file is read as that registry's."""
        path, rulebook = work.path_of(self.file), work.desk.rulebook
        program = (self._program_for(work, registry) or usual_program(registry)) if registry else None
        if self.kind is FileKind.HOLDINGS:
            registries = [registry] if registry else rulebook.registries
            ours = {account for name in registries for account in known.accounts_in(name)}
            rows = read_blocks(path, rulebook, program, None, ours).rows
            return [(row.account, row.block) for row in rows if row.account]
        house = known.receiving_account(work.desk.house, registry) if registry else ""
        return [
            (account, block)
            for _, row in read_transactions(path, rulebook, program, house).rows
            for account in (row.sender, row.receiver)
            for block in row.blocks
        ]


def _has_ours(work: Work, known: Known, registry: str, listed: Sequence[tuple[str, Block]]) -> bool:
    ours = known.accounts_in(registry)
    programs = work.desk.rulebook.programs_in(registry)
    return any(account in ours and block.kind.program in programs for account, block in listed)


def recognise_all(work: Work, files: Sequence[File]) -> list[Recognised]:
    """Recognise each file's kind. All the files are refused if any is of no kind, or could be of two."""
    recognised, problems, steps = [], [], list[Step]()
    for file in files:
        kinds = kinds_of(work.path_of(file), layouts_of(work.office), work.desk.settings.is_firm)
        readings = [Recognised(file, kind) for kind in kinds if kind is not FileKind.TRADES]
        if cause := why_not_importable(kinds):
            problems.append(Problem(file.name, None, None, cause))
            steps += [reading.step(is_doubtful=len(kinds) > 1) for reading in readings]
        else:
            recognised += readings
    if problems:
        advice = (
            "Leave it out. To see which columns it lacks, import it alone as the kind of file that it is."
        )
        message = f"Nothing was imported, because of {count(len(problems), 'file')}."
        raise BadInput(message, one_of(steps) if steps else advice, problems)
    return recognised


def why_not_importable(kinds: Sequence[FileKind]) -> str:
    if not kinds:
        return _NO_KIND
    if len(kinds) > 1:
        return f"it could be a file of {' or of '.join(_NAMES.get(kind, kind) for kind in kinds)}"
    if kinds == [FileKind.TENDERS]:
        return "it holds tenders, which are submitted and not imported"
    return ""
