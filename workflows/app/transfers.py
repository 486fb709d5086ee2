"""Following transfers, keying them by hand, and mending them."""

from collections.abc import Mapping

from delivery.errors import Refused
from workflows.actions.advice import advise
from workflows.actions.imports import ImportTransactions
from workflows.actions.parts import Asked, Standing
from workflows.actions.transfers import (
    ClaimSheet,
    HeldSheet,
    Keyed,
    ListTransfers,
    MarkKeyed,
    RecordTransfer,
    ReleaseSheet,
    ResolveTransfer,
    Retried,
    RetryTransfers,
    Sheet,
    SheetClaimed,
    SheetHeading,
    Sheets,
    ShowSheets,
    ShowTransfer,
    Transfer,
    Transfers,
    TransferStory,
)
from workflows.app.asking import as_next, asked
from workflows.app.narrowing import narrowed
from workflows.app.work import Work, perform
from workflows.engine.approvals import reports
from workflows.engine.transfers import interventions, keyers
from workflows.engine.transfers.outcomes import Outcome
from workflows.reports import listings, story
from workflows.reports.sheets import Json, sheets, write_sheets
from workflows.store import tables
from workflows.store.ledger import Ledger


@perform.register
def _list(request: ListTransfers, work: Work) -> Transfers:
    with work.reading() as books:
        stored = listings.transfers(books.ledger, request.state, request.finished or bool(request.month))
        listed = listings.transfers_json(work.desk, books.ledger, listings.worth_listing(work.desk, stored))
    transfers = map(Transfer.model_validate, listed)
    return Transfers(
        transfers=narrowed(transfers, party=request.party, symbol=request.symbol, month=request.month)
    )


@perform.register
def _show(request: ShowTransfer, work: Work) -> TransferStory:
    with work.reading() as books:
        transfer = books.ledger.named(tables.Transfer, request.id)
        (listed,) = listings.transfers_json(work.desk, books.ledger, [transfer])
        return TransferStory.model_validate(
            listed | {"events": story.events(work.desk, books.ledger, transfer.label)}
        )


@perform.register
def _sheets(request: ShowSheets, work: Work) -> Sheets:
    registry = work.registry(request.registry) if request.registry else None
    wanted = {"party": request.party, "symbol": request.symbol, "month": request.month}
    with work.reading() as books:
        every_sheet = _for_this_operator(
            books.ledger, with_claims(books.ledger, sheets(work.desk, books.ledger, request.id, registry))
        )
        ready = narrowed(every_sheet.sheets, **wanted)
        result = Sheets(
            sheets=ready,
            held=narrowed(every_sheet.held, **wanted),
            left_out=len(every_sheet.sheets) - len(ready),
        )
        if request.output:
            printed = [sheet.model_dump(mode="json") for sheet in ready]
            write_sheets(books.ledger, printed, work.path_for(request.output))
            result.file = request.output.name
    return result


def with_claims(ledger: Ledger, listing: Mapping[str, list[Json]]) -> Sheets:
    """The sheets as no particular operator sees them. Each sheet says who has claimed it."""
    claims = keyers.keyers(ledger, (sheet["id"] for sheet in listing["sheets"]))
    claimed_by = {transfer: keyer.name for transfer, keyer in claims.items()}
    ready = [
        Sheet.model_validate(sheet | {"claimed_by": claimed_by.get(sheet["id"])})
        for sheet in listing["sheets"]
    ]
    return Sheets(sheets=ready, held=list(map(HeldSheet.model_validate, listing["held"])), left_out=0)


def _for_this_operator(ledger: Ledger, every_sheet: Sheets) -> Sheets:
    """A sheet that a colleague has claimed is held, and so is shown without its fields."""
    claims = keyers.keyers(ledger, (sheet.id for sheet in every_sheet.sheets if sheet.claimed_by))
    colleagues_claims = {
        label: keyer for label, keyer in claims.items() if not keyers.is_this_operator(ledger, keyer.name)
    }
    held = [
        HeldSheet(
            **{name: value for name, value in sheet if name in SheetHeading.model_fields},
            why=str(colleagues_claims[sheet.id]),
        )
        for sheet in every_sheet.sheets
        if sheet.id in colleagues_claims
    ]
    return Sheets(
        sheets=[sheet for sheet in every_sheet.sheets if sheet.id not in colleagues_claims],
        held=every_sheet.held + held,
        left_out=0,
    )


@perform.register
def _claim(request: ClaimSheet, work: Work) -> SheetClaimed:
    with work.seat.write() as ledger:
        offered = with_claims(ledger, sheets(work.desk, ledger, request.id))
        if offered.held:
            held = offered.held[0]
            raise Refused(f"Do not key {held.id}. {held.why}", advise("See the sheets:", ShowSheets.step()))
        (sheet,) = offered.sheets
        why_taken_over = (request.reason or "") if request.over else ""
        keyers.claim(ledger, ledger.named(tables.Transfer, sheet.id), why_taken_over)
        return SheetClaimed.model_validate(dict(sheet) | {"claimed_by": ledger.actor})


@perform.register
def _release(request: ReleaseSheet, work: Work) -> Standing:
    with work.seat.write() as ledger:
        transfer = ledger.named(tables.Transfer, request.id)
        keyers.release(ledger, transfer)
    return Standing(id=transfer.label, state=transfer.state)


@perform.register
def _keyed(request: MarkKeyed, work: Work) -> Keyed:
    with work.changing() as books:
        transfers = reports.keyed(books, request.ids)
    with work.reading() as books:
        warnings = keyers.warnings(books.ledger, transfers)
    registries = sorted({transfer.registry_name for transfer in transfers})
    return Keyed(
        transfers=[Standing(id=transfer.label, state=transfer.state) for transfer in transfers],
        next=[as_next(ImportTransactions.step("as_of", registry=name)) for name in registries],
        notes=warnings,
    )


@perform.register
def _record(request: RecordTransfer, work: Work) -> Asked:
    if request.refused:
        status = "refused"
    elif request.not_keyed:
        status = "withdrawn"
    else:
        status = "recorded"
    with work.changing() as books:
        approval = reports.record(books, request.id, Outcome(status, request.reference, request.reason or ""))
    return asked(approval)


@perform.register
def _retry(request: RetryTransfers, work: Work) -> Retried:
    with work.changing() as books:
        planned = interventions.retry(books, request.ids)
    transfers = [Standing(id=transfer.label, state=transfer.state) for transfer in planned]
    return Retried(**dict(transfers[0]), transfers=transfers)


@perform.register
def _resolve(request: ResolveTransfer, work: Work) -> Asked:
    with work.changing() as books:
        approval = reports.correct(books, request.id, request.moved, request.reason)
    return asked(approval)
