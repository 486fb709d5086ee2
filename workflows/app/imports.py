"""Bringing in a file, or a morning's files: all, or none.

An importer draws its own consequences, since its receipt tells of them.
"""

from typing import Any

from delivery.errors import BadInput, DeliveryError
from workflows.actions.advice import advise
from workflows.actions.desk import Run
from workflows.actions.imports import (
    DismissRefusal,
    FilesImported,
    Import,
    Imported,
    ImportFiles,
    RefusalDismissed,
)
from workflows.actions.views import ShowStatus
from workflows.app.importers import Known, read, store
from workflows.app.work import Work, perform
from workflows.desk import inbox_refusals


@perform.register(Import)
def _import(request: Import[Any], work: Work) -> Imported:
    with work.reading() as books:
        known = Known.of(books.ledger)
    parsed = read(request, work, known)
    with work.seat.write(rehearsal=request.dry_run) as ledger:
        receipt = store(ledger, request, work, parsed)
    if not request.dry_run:
        parsed.once_committed()
    return parsed.result.model_validate(
        {**receipt.source, **receipt.outcome, "dry_run": request.dry_run, **receipt.details}
    )


@perform.register
def _import_files(request: ImportFiles, work: Work) -> FilesImported:
    from workflows.app.desk import do_what_is_due
    from workflows.app.several_files import take_files

    taken = take_files(request, work)
    if request.dry_run or not request.then_run:
        return FilesImported(files=taken, dry_run=request.dry_run, run=None)
    try:
        return FilesImported(files=taken, dry_run=False, run=do_what_is_due(Run(), work))
    except DeliveryError as error:
        message = f"The files were imported, but what is due could not be done. {error.message}"
        raise type(error)(message, error.advice, error.problems) from None


@perform.register
def _dismiss(request: DismissRefusal, work: Work) -> RefusalDismissed:
    with work.changing() as books:
        named = [
            refusal
            for refusal in inbox_refusals.standing(books.ledger).values()
            if refusal.name == request.name
        ]
        if not named:
            advice = advise("See the names:", ShowStatus.step())
            raise BadInput(
                f"No file called {request.name!r} waits among those that the inbox refused.", advice
            )
        for refusal in named:
            inbox_refusals.clear(books.ledger, refusal, f"is dismissed: {request.reason}")
    return RefusalDismissed(file=request.name)
