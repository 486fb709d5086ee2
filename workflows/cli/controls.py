"""Checks on the desk: before expiry, against the registries, and of its own record."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from delivery.errors import BadInput
from workflows.cli import arguments, output
from workflows.cli.arguments import OneAccount, OnlyMonth, OnlyParty, OnlySymbol, Program, examples
from workflows.cli.output import Json
from workflows.cli.views import narrowed

app = typer.Typer()
audit = arguments.group("Check the event log.")


@app.command(epilog=examples("readiness", "readiness --month 2026-01 --party ALDER"))
def readiness(party: OnlyParty = None, symbol: OnlySymbol = None, month: OnlyMonth = None) -> None:
    """Before expiry, find what would stop a delivery."""
    from workflows.controls.readiness import readiness

    with arguments.desk() as desk, output.progress("Asking the registries"):
        found = readiness(desk, arguments.month_of(month) if month else None)
    parties = narrowed(found["parties"], party, symbol)
    mine = [row for row in found["problems"] if not row["party"] or narrowed([row], party)]
    problems = narrowed(mine, None, symbol)

    def describe(_: Json) -> Iterator[str]:
        rows = [
            (
                row["party"],
                f"{row['symbol']} {row['month']}",
                row["side"],
                row["lots"],
                row["eligible_lots"],
                row["short_lots"] or None,
            )
            for row in parties
        ]
        headings = "PARTY", "EXPIRY", "SIDE", "LOTS OPEN", "HELD ELIGIBLE", "SHORT"
        yield from output.table(headings, rows) if rows else ["No positions are still to deliver."]
        yield from (
            output.prose(f"{p['symbol']} {p['month']}: {p['text']}", 0, "yellow", hang=2) for p in problems
        )
        yield from found["notes"]
        yield output.prose("Not ready." if problems else "Ready.", style="bold")

    output.emit(
        {"ready": not problems, "parties": parties, "problems": problems, "notes": found["notes"]}, describe
    )


@app.command(
    epilog=examples(
        "reconcile",
        "reconcile camd holdings.csv --as-of 2026-02-02T09:00-05:00",
        "reconcile camd transactions.csv",
    )
)
def reconcile(
    registry: Annotated[str | None, typer.Argument(metavar="[REGISTRY]", help="By default, all.")] = None,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A holdings or transactions export.")
    ] = None,
    as_of: Annotated[
        str | None, typer.Option(metavar="TIME", help="When it was exported; by default now.")
    ] = None,
    account: OneAccount = None,
    program: Program = None,
) -> None:
    """Hold the desk's record against a registry's.

    Exit 1 on a break.
    """
    from workflows.controls import reconcile
    from workflows.serve.alarms import raise_alarms

    if file is None and (as_of or account or program):
        raise BadInput(
            "--as-of, --account and --program describe an export.", "Name a registry and its file."
        )
    with arguments.desk() as desk, output.progress("Reconciling"):
        if registry:
            desk.check_registry(registry)
        if registry and file:
            moment = arguments.as_of(desk, as_of or "now")
            program = program or arguments.usual_program(registry)
            results = [reconcile.against_export(desk, registry, file, moment, account, program)]
        else:
            results = reconcile.against_registries(desk, registry)
        raise_alarms(desk)
    breaks = [each.to_json() for result in results for each in result.breaks]
    waiting = {result.registry: result.trouble for result in results if result.trouble}

    def describe(_: Json) -> Iterator[str]:
        for result in results:
            yield output.prose(result.summary, style="red" if result.breaks else "", hang=2)
            yield from (output.prose(each.text, 2, hang=2) for each in result.breaks)
            yield from (output.prose(note, 2, "dim", hang=2) for note in result.notes)
        if not results:
            yield "The desk has no registry account yet, so there is nothing to reconcile."

    registries = [
        {"registry": r.registry, "checked": r.checked, "summary": r.summary, "notes": r.notes}
        for r in results
    ]
    output.emit({"breaks": breaks, "registries": registries, "waiting": waiting}, describe)
    if breaks or waiting:
        raise typer.Exit(1 if breaks else 3)


@audit.command(epilog=examples("audit verify", "audit verify --head HASH"))
def verify(
    head: Annotated[
        str | None, typer.Option(metavar="HASH", help="A head hash that you kept earlier.")
    ] = None,
) -> None:
    """Check the hash chain, and each row against its events.

    Exit 1 on a break. Keep the head hash elsewhere: with it, a log that was rewritten whole shows too.
    """
    from workflows.controls.audit import verify

    with arguments.desk() as desk, output.progress("Verifying"):
        found = verify(desk, head)
    verdict = (
        "The record has been altered."
        if found["breaks"]
        else f"All {found['events']:,} events are intact, and every row agrees with them."
    )
    output.done(found, *found["breaks"], verdict, output.command(f"Head: {found['head']}"))
    if found["breaks"]:
        raise typer.Exit(1)
