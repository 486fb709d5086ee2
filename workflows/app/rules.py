"""Questions about the rules, and about files."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from delivery.errors import BadInput, DeliveryError
from delivery.fallback import NeedsRate, NeedsReservePrice, quote
from delivery.rulebook import Contract
from workflows.actions.action import Rows
from workflows.actions.rules import (
    Calendar,
    CheckBlocks,
    Checked,
    Fallback,
    ListContracts,
    Listing,
    QuoteFallback,
    ReadStatement,
    ShowCalendar,
    StatementLine,
    StatementRead,
)
from workflows.app.work import Work, perform
from workflows.flags import Flag, Sentence
from workflows.words import deadlines_of


@perform.register
def _contracts(request: ListContracts, work: Work) -> Rows[Listing]:
    rulebook, symbol = work.office.rulebook, request.symbol
    listings = rulebook.listings()
    if symbol:
        listings = [rulebook.listing(symbol if rulebook.future_of(symbol) else symbol.upper())]
    families = sorted({listing.family for listing in listings})
    if request.family:
        listings = [listing for listing in listings if listing.family.upper() == request.family.upper()]
    if not listings:
        raise BadInput(f"There is no family {request.family!r}.", f"Choose from {', '.join(families)}.")
    return Rows[Listing].model_validate([listing._asdict() for listing in listings])


class _OnTheDesk(NamedTuple):
    """A contract with its expiry's own terms and deadlines."""

    contract: Contract
    extensions: list[str]
    lead_hours: int = 0


@perform.register
def _calendar(request: ShowCalendar, work: Work) -> Calendar:
    known, notes = _OnTheDesk(work.contract(request.symbol, request.month), []), []
    try:
        if work.office.has_desk:
            known = _as_on_the_desk(work, known.contract)
    except DeliveryError as error:
        notes.append(f"No extension is shown, since the desk cannot be read. {error.message}")
    contract = known.contract
    calendar = Calendar.model_validate(
        {
            "symbol": contract.symbol,
            "month": contract.month,
            "name": contract.name,
            "lot_size": contract.lot_size,
            **contract.dates._asdict(),
            "option_expiry": contract.dates.option_expiry if contract.has_options else None,
            "timetable": deadlines_of(contract, contract.timetable),
            "extensions": known.extensions,
            "lead_hours": known.lead_hours,
            "deliverable": contract.deliverable,
            "source": contract.source,
            "basis": contract.basis,
            "assumed": contract.assumptions,
            "warnings": contract.warnings,
            "notes": notes,
        }
    )
    if request.ics:
        from workflows.reports.ics import deadlines

        calendar.ics = deadlines(contract, datetime.now(UTC), known.extensions)
    return calendar


def _as_on_the_desk(work: Work, contract: Contract) -> _OnTheDesk:
    from workflows.store.asked import Extension
    from workflows.store.tables import Approval

    with work.reading() as books:
        if not (expiry := books.named(contract.symbol, contract.month)):
            return _OnTheDesk(contract, [])
        terms, settings = books.of(expiry).terms, work.desk.settings
        granted = books.ledger.all(Approval, kind="extend", subject=expiry.label, state="approved")
        return _OnTheDesk(
            replace(terms.contract, timetable=terms.timetable),
            [Extension.by(approval).deadline for approval in granted],
            settings.lead_hours if settings.is_member else 0,
        )


@perform.register
def _check(request: CheckBlocks, work: Work) -> Checked:
    from workflows.controls.file_check import FileCheck

    rulebook, contract = work.office.rulebook, work.contract(request.symbol, request.month)
    if request.vintage and not contract.takes_vintage:
        raise BadInput(
            f"{contract} has no vintage that goes with its month.",
            Sentence("Leave out ", Flag("vintage"), "."),
        )
    contract = rulebook.contract(contract.symbol, contract.month, request.vintage)
    if contract.needs_vintage:
        advice = Sentence(
            "Add ", Flag("vintage", "--vintage YEAR"), ". ICE's settlement file has it in the strip, as V26."
        )
        raise BadInput(f"{contract} delivers one vintage, which goes with its month.", advice)
    offsets = work.path_of(request.offsets) if request.offsets else None
    found = FileCheck(rulebook, contract, offsets, request.registry_vintages).of(
        work.path_of(request.file),
        account=request.account,
        program=request.program,
        summary=request.summary,
        lots=request.lots,
        policy=request.policy,
    )
    return Checked.model_validate(found)


@perform.register
def _quote(request: QuoteFallback, work: Work) -> Fallback:
    try:
        found = quote(
            work.office.rulebook,
            work.contract(request.symbol, request.month),
            request.price,
            rate_percent=request.rate_percent,
            reserve_price=request.reserve_price,
            cpi_percent=request.cpi_percent,
        )
    except (NeedsRate, NeedsReservePrice) as error:
        missing = Flag("rate_percent" if isinstance(error, NeedsRate) else "reserve_price")
        raise BadInput(error.message, Sentence(error.advice, " For a quote, add ", missing, ".")) from None
    return Fallback.model_validate(found._asdict())


@perform.register
def _read_statement(request: ReadStatement, work: Work) -> StatementRead:
    from workflows.app.bank_layouts import layouts_of, offering_to_map
    from workflows.intake.bank import read_statement

    with offering_to_map(request.file):
        parsed = read_statement(work.path_of(request.file), layouts_of(work.office))
    lines = [
        StatementLine(
            account=report.account or None,
            date=entry.day,
            amount=round(entry.amount, max(2, -int(entry.amount.normalize().as_tuple().exponent))),
            currency=entry.currency,
            direction=entry.direction,
            booked=entry.booked,
            reference=entry.reference,
            text=entry.text,
            reversal=entry.reversal,
        )
        for report in parsed.rows
        for entry in report.entries
    ]
    return StatementRead(entries=lines, notes=parsed.notes)
