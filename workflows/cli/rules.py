"""Questions about the rules. They need no desk."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from delivery.errors import BadInput, DeliveryError
from workflows.cli import arguments, output
from workflows.cli.arguments import File, MonthText, OneAccount, Program, Symbol, Vintage, examples
from workflows.cli.output import Json
from workflows.home import SETTINGS, find_home
from workflows.words import count, deadline_name, deadlines_of, some, when

if TYPE_CHECKING:
    from delivery.rulebook import Contract

app = typer.Typer()

Policy = Annotated[Literal["oldest", "fewest-blocks"], typer.Option(help="Which eligible blocks go first.")]


@app.command(epilog=examples("contracts --family RGGI", "contracts CCO"))
def contracts(
    symbol: Annotated[str | None, typer.Argument(metavar="[SYMBOL]", help="Show one in full.")] = None,
    family: Annotated[str | None, typer.Option(help="Only this family, as CCA.")] = None,
) -> None:
    """List the contracts in the rulebook."""
    rules = arguments.rulebook()
    listings = rules.listings()
    if symbol:
        listings = [rules.listing(symbol if rules.future_of(symbol) else symbol.upper())]
    families = sorted({listing.family for listing in listings})
    if family and not (listings := [each for each in listings if each.family.upper() == family.upper()]):
        raise BadInput(f"There is no family {family!r}.", f"Choose from {', '.join(families)}.")

    def describe(rows: list[Json]) -> list[output.Line]:
        if not symbol:
            keys = "symbol", "family", "lot_size", "basis", "name"
            return output.table(
                ("SYMBOL", "FAMILY", "LOT", "BASIS", "NAME"), [[r[k] for k in keys] for r in rows]
            )
        shown = {**rows[0], "has_options": "yes" if rows[0]["has_options"] else "no"}
        return output.fields((_label(key), _plain(key, value)) for key, value in shown.items())

    output.emit([listing._asdict() for listing in listings], describe)


@app.command(epilog=examples("calendar RJ6 2026-01", "calendar CB6 Dec-26 --ics > deadlines.ics"))
def calendar(
    symbol: Symbol,
    month: MonthText,
    ics: Annotated[bool, typer.Option("--ics", help="Print the deadlines as an iCalendar file.")] = False,
) -> None:
    """Show a contract month's dates, deadlines and deliverable."""
    contract = arguments.contract_of(arguments.rulebook(), symbol, month)
    contract, extensions, lead_hours = _as_on_the_desk(contract)
    timetable = deadlines_of(contract, contract.timetable)
    days = contract.dates._asdict() | ({} if contract.has_options else {"option_expiry": None})
    document = {
        "symbol": contract.symbol,
        "month": str(contract.month),
        "lot_size": contract.lot_size,
        **{name: day and day.isoformat() for name, day in days.items()},
        "timetable": {name: moment and moment.isoformat() for name, moment in timetable.items()},
        "deliverable": contract.deliverable,
        "source": contract.source,
        "basis": contract.basis,
        "assumed": contract.assumptions,
        "warnings": contract.warnings,
    }
    if ics:
        import io
        import sys
        from datetime import UTC, datetime

        from workflows.reports.ics import deadlines

        text = deadlines(contract, datetime.now(UTC), extensions)
        if not output.wants_json():
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8", newline="")
            return output.write(text, sys.stdout)
        document["ics"] = text

    def describe(_: Json) -> Iterator[str]:
        yield output.prose(f"{contract}: {contract.name}", style="bold")
        yield f"A lot is {contract.lot_size:,}. Deliverable: {contract.deliverable}"
        yield f"Source: {contract.source} ({contract.basis})."
        yield ""
        yield from output.fields((_label(k), f"{day:%a %Y-%m-%d}") for k, day in days.items() if day)
        yield ""
        yield from output.fields((_label(name), when(moment)) for name, moment in timetable.items() if moment)
        if extensions:
            moved = f"{count(len(extensions), 'extension')} ({some(map(deadline_name, extensions), 10)})"
            yield f"These times have {moved}, whatever is assumed below."
        if lead_hours:
            yield f"Your clients must tender, deliver and pay {count(lead_hours, 'hour')} earlier."
        yield ""
        yield from (f"Warning: {warning}" for warning in contract.warnings)
        yield from contract.assumptions

    return output.emit(document, describe)


def _as_on_the_desk(contract: "Contract") -> tuple["Contract", list[str], int]:
    """With any expiry's own terms and deadlines; what each extension moved; and a member's lead hours."""
    if not (find_home() / SETTINGS).exists():
        return contract, [], 0
    from dataclasses import replace

    from workflows.engine.book.terms import Terms, find_expiry
    from workflows.store.tables import Approval

    try:
        with arguments.desk() as desk, desk.read() as ledger:
            if not (expiry := find_expiry(ledger, contract.symbol, contract.month)):
                return contract, [], 0
            terms = Terms(desk.rulebook, ledger, expiry)
            granted = ledger.all(Approval, kind="extend", subject=expiry.label, state="approved")
            extensions = [each.details["deadline"] for each in granted]
            lead_hours = desk.settings.lead_hours if desk.settings.is_member else 0
            return replace(terms.contract, timetable=terms.timetable), extensions, lead_hours
    except DeliveryError as error:
        output.warn(f"No extension is shown, since the desk cannot be read. {error.message}")
        return contract, [], 0


@app.command(
    epilog=examples(
        "check RJ6 2026-01 holdings.csv --lots 3",
        "check CCO 2026-01 credits.xlsx --offsets carb.xlsx",
        "check NOU 2026-01 epa.csv --account 000003FACLTY --summary",
    )
)
def check(
    symbol: Symbol,
    month: MonthText,
    file: File,
    offsets: Annotated[Path | None, typer.Option(metavar="TABLE", help="CARB's issuance table.")] = None,
    account: OneAccount = None,
    program: Program = None,
    registry_vintages: Annotated[
        str | None, typer.Option(help="The vintages that the registry says exist, as 2015,2016.")
    ] = None,
    lots: Annotated[int | None, typer.Option(min=1, help="Pick this many lots; exit 1 if too few.")] = None,
    policy: Policy = "oldest",
    vintage: Vintage = None,
    summary: Annotated[bool, typer.Option("--summary", help="Totals only.")] = False,
) -> None:
    """Say which blocks in a file are deliverable, and why."""
    from workflows.controls.file_check import FileCheck

    rules = arguments.rulebook()
    contract = arguments.contract_of(rules, symbol, month)
    if vintage and not contract.takes_vintage:
        raise BadInput(f"{contract} has no vintage that goes with its month.", "Leave out --vintage.")
    if (contract := rules.contract(contract.symbol, contract.month, vintage)).needs_vintage:
        advice = "Add --vintage YEAR. ICE's settlement file has it in the strip, as V26."
        raise BadInput(f"{contract} delivers one vintage, which goes with its month.", advice)
    with output.progress(f"Reading {file.name}"):
        checking = FileCheck(rules, contract, offsets, _years(registry_vintages))
        document = checking.of(
            file, account=account, program=program, summary=summary, lots=lots, policy=policy
        )
    output.emit(document, _describe_check)
    if document.get("short_lots"):
        raise typer.Exit(1)


def _describe_check(found: Json) -> Iterator[str]:
    if "blocks" in found:
        rows = [(b["row"], b["quantity"], b["reason"] or "eligible", b["units"]) for b in found["blocks"]]
        yield from output.table(("ROW", "QUANTITY", "VERDICT", "UNITS"), rows)
        yield ""
    for verdict in found["verdicts"]:
        yield output.prose(
            f"{verdict['quantity']:,} {verdict['reason'] or 'eligible'}: {verdict['sentence']}", hang=2
        )
    yield from (f"Warning: {warning}" for warning in found["warnings"])
    yield from found["assumed"] + found["notes"]
    lots = f"{found['eligible_lots']:,} whole lot{'' if found['eligible_lots'] == 1 else 's'}"
    totals = f"{found['eligible_quantity']:,} eligible ({lots}); {found['ineligible_quantity']:,} not."
    yield output.prose(f"{found['symbol']} {found['month']}: {totals}", style="bold")
    if "selection" in found:
        yield ""
        yield from output.table(
            ("PICKED", "UNITS"), [(b["quantity"], b["units"]) for b in found["selection"]]
        )
        if found["short_lots"]:
            yield output.prose(f"Short by {found['short_lots']:,} of the lots asked for.", style="red")


def _years(text: str | None) -> list[int] | None:
    if text is None:
        return None
    years = text.replace(",", " ").replace(";", " ").split()
    if not years or not all(len(year) == 4 and year.isdecimal() for year in years):
        raise BadInput(f"--registry-vintages is {text!r}, not a list of years.", "Write it as 2015,2016.")
    return [int(year) for year in years]


def _label(key: str) -> str:
    return deadline_name(key).capitalize()


def _plain(key: str, value: object) -> object:
    return ", ".join(value) if isinstance(value, tuple) else str(value or "") if key == "vintage" else value
