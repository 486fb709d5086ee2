"""Questions about the rules. They need no desk."""

from collections.abc import Iterator, Sequence

from workflows.actions.action import Rows
from workflows.actions.rules import Calendar, CheckBlocks, Checked, ListContracts, Listing, ShowCalendar
from workflows.cli import output
from workflows.cli.presenting import describes
from workflows.words import count, deadline_name, some, when

_DAYS = "option_expiry", "last_trading_day", "notice_day", "first_delivery_day", "last_delivery_day"


@describes(ListContracts, "contracts --family RGGI", "contracts CCO")
def _contracts(request: ListContracts, listings: Rows[Listing]) -> Sequence[str]:
    if not request.symbol:
        rows = [
            (contract.symbol, contract.family, contract.lot_size, contract.basis, contract.name)
            for contract in listings.root
        ]
        return output.table(("SYMBOL", "FAMILY", "LOT", "BASIS", "NAME"), rows)
    (listing,) = listings.root
    shown = dict(listing) | {
        "programs": ", ".join(listing.programs),
        "registries": ", ".join(listing.registries),
        "vintage": str(listing.vintage or ""),
        "has_options": "yes" if listing.has_options else "no",
    }
    return output.fields((_label(key), value) for key, value in shown.items())


@describes(ShowCalendar, "calendar RJ6 2026-01", "calendar CB6 Dec-26 --ics > deadlines.ics")
def _calendar(_: ShowCalendar, calendar: Calendar) -> Iterator[str]:
    yield from map(output.Warn, calendar.notes)
    if calendar.ics:
        output.write_verbatim(calendar.ics)
        return
    yield output.prose(f"{calendar.symbol} {calendar.month}: {calendar.name}", style="bold")
    yield f"A lot is {calendar.lot_size:,}. Deliverable: {calendar.deliverable}"
    yield f"Source: {calendar.source} ({calendar.basis})."
    yield ""
    days = {name: getattr(calendar, name) for name in _DAYS}
    yield from output.fields((_label(name), f"{day:%a %Y-%m-%d}") for name, day in days.items() if day)
    yield ""
    yield from output.fields((_label(name), when(moment)) for name, moment in calendar.timetable if moment)
    if extensions := calendar.extensions:
        moved = f"{count(len(extensions), 'extension')} ({some(map(deadline_name, extensions), 10)})"
        yield f"These times have {moved}, whatever is assumed below."
    if calendar.lead_hours:
        yield f"Your clients must tender, deliver and pay {count(calendar.lead_hours, 'hour')} earlier."
    yield ""
    yield from (f"Warning: {warning}" for warning in calendar.warnings)
    yield from calendar.assumed


@describes(
    CheckBlocks,
    "check RJ6 2026-01 holdings.csv --lots 3",
    "check CCO 2026-01 credits.xlsx --offsets carb.xlsx",
    "check NOU 2026-01 epa.csv --account 000003FACLTY --summary",
)
def _checked(_: CheckBlocks, checked: Checked) -> Iterator[str]:
    if checked.blocks is not None:
        rows = [
            (block.row, block.quantity, block.reason or "eligible", block.units) for block in checked.blocks
        ]
        yield from output.table(("ROW", "QUANTITY", "VERDICT", "UNITS"), rows)
        yield ""
    for verdict in checked.verdicts:
        yield output.prose(f"{verdict.quantity:,} {verdict.reason or 'eligible'}: {verdict.sentence}", hang=2)
    yield from (f"Warning: {warning}" for warning in checked.warnings)
    yield from checked.assumed + checked.notes
    lots = count(checked.eligible_lots, "whole lot")
    totals = f"{checked.eligible_quantity:,} eligible ({lots}); {checked.ineligible_quantity:,} not."
    yield output.prose(f"{checked.symbol} {checked.month}: {totals}", style="bold")
    if checked.selection is not None:
        yield ""
        yield from output.table(
            ("PICKED", "UNITS"), [(block.quantity, block.units) for block in checked.selection]
        )
    if checked.short_lots:
        yield output.prose(f"Short by {checked.short_lots:,} of the lots asked for.", style="red")


def _label(key: str) -> str:
    return deadline_name(key).capitalize()
