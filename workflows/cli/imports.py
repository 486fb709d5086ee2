"""`delivery import` and `delivery inbox`."""

from collections.abc import Iterator
from typing import Any

from workflows.actions import imports
from workflows.actions.action import Action, Step
from workflows.actions.approvals import ConfirmRequests
from workflows.actions.imports import DismissRefusal, FilesImported, Imported, ImportFiles, RefusalDismissed
from workflows.actions.views import ShowStatus
from workflows.cli import output
from workflows.cli.presenting import describes
from workflows.cli.running import describe_ran
from workflows.words import registry_called

_EXAMPLES: dict[type[Action[Any]], list[str]] = {
    imports.ImportAccounts: [
        "import accounts accounts.csv",
        "import accounts new.csv --reason 'letter of 28 January'",
    ],
    imports.ImportPositions: ["import positions positions.xlsx --dry-run"],
    imports.ImportPrices: ["import prices prices.csv"],
    imports.ImportOffsets: ["import offsets arboc_issuance.xlsx"],
    imports.ImportPayments: ["import payments bank.csv"],
    imports.ImportParties: ["import parties parties.csv"],
    imports.ImportStatement: ["import statement statement.bai"],
    imports.ImportInstructions: ["import instructions instructions.csv"],
    imports.ImportKept: ["import kept kept.csv"],
    imports.ImportOwners: ["import owners owners.csv"],
    imports.ImportHoldings: ["import holdings camd holdings.csv --as-of 2026-01-27T17:00-05:00"],
    imports.ImportTransactions: ["import transactions camd transactions.csv --as-of 2026-01-29T17:00-05:00"],
}


@describes(ImportFiles, "import files positions.csv prices.csv", "import files downloads/* --as-of now")
def _files(_: ImportFiles, imported: FilesImported) -> Iterator[str]:
    for file in imported.files:
        taken_for = f"{registry_called(file.registry)} {file.kind}" if file.registry else file.kind
        yield from _receipt(f"{file.file}, read as {taken_for}", file, imported.dry_run)
    if imported.run:
        yield ""
        yield from describe_ran(imported.run, "Nothing else is due.")


def _file(_: Action[Any], imported: Imported) -> Iterator[str]:
    yield from _receipt(imported.file, imported, imported.dry_run)
    if not imported.dry_run and (step := _next_step(imported)):
        yield output.command(f"Next: {step}", 2)


def _next_step(imported: Imported) -> Step | None:
    """The notes name no command, because a page shows them too."""
    match imported:
        case imports.TransactionsImported(drafts=[_, *_]) | imports.PartiesImported(requests=[_, *_]):
            return ConfirmRequests.step(everything=True)
        case imports.StatementImported(drafts=[_, *_]) | imports.StatementImported(rejected=[_, *_]):
            return ShowStatus.step()
        case imports.TransactionsImported(breaks=[_, *_]):
            return ShowStatus.step()
    return None


for action, examples in _EXAMPLES.items():
    describes(action, *examples)(_file)


def _receipt(what: str, file: imports.FileOutcome, dry_run: bool) -> Iterator[str]:
    waiting = (
        f", {file.waiting:,} {'would wait' if dry_run else 'waiting'} for approval" if file.waiting else ""
    )
    same = f", {file.unchanged:,} unchanged" if file.unchanged else ""
    yield f"{what}: {file.stored:,} {'would be stored' if dry_run else 'stored'}{waiting}{same}."
    if dry_run:
        yield from (output.prose(figure, 2, hang=2) for figure in file.figures)
    for note in file.notes:
        yield output.prose(note, 2, "yellow" if note in file.warnings else "", hang=2)


@describes(DismissRefusal, "inbox dismiss statement.pdf --reason 'the bank sent the CSV too'")
def _dismissed(_: DismissRefusal, dismissed: RefusalDismissed) -> Iterator[str]:
    yield f"{dismissed.file} no longer needs you. Nothing was imported from it."
