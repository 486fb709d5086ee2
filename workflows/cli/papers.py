"""Files for people: `report` and `paperwork`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from delivery.errors import BadInput
from workflows.cli import arguments, output
from workflows.cli.arguments import OnlyMonth, OnlyParty, OnlySymbol, examples
from workflows.cli.output import Json

app = typer.Typer()

Everything = Annotated[bool, typer.Option("--all", help="Every expiry, however old.")]

_MOST_NAMED = 10


@app.command(
    epilog=examples(
        "report --output desk.html", "report --output desk.xlsx --all", "report --journal --output money.csv"
    )
)
def report(
    file: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Ending .html, .csv or .xlsx.")
    ],
    everything: Everything = False,
    journal: Annotated[
        bool, typer.Option("--journal", help="A month's money instead, in double entry.")
    ] = False,
    month: Annotated[str | None, typer.Option(help="The journal's; by default the latest.")] = None,
) -> None:
    """Save the board as HTML, CSV or Excel; or a month's journal."""
    from workflows.reports.export import write_journal, write_report
    from workflows.words import count

    if month and not journal:
        raise BadInput("--month is for a journal.", "Add --journal, or leave it out.")
    if journal:
        with arguments.desk() as desk:
            of, lines = write_journal(desk, file, arguments.month_of(month) if month else None)
        output.done(
            {"file": str(file), "month": str(of), "lines": lines},
            f"Wrote {file}: {count(lines, 'line')} of {of}.",
        )
        return

    with arguments.desk() as desk, output.progress("Writing"):
        view = write_report(desk, file, everything)
    document = {"file": str(file), "expiries": len(view.deliveries), "obligations": len(view.obligations)}
    output.done(document, f"Wrote {file}, with {count(len(view.obligations), 'obligation')}.")


@app.command(epilog=examples("paperwork", "paperwork --party ALDER --month 2026-01 --output out"))
def paperwork(
    folder: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="By default, the desk's paperwork/."),
    ] = None,
    party: OnlyParty = None,
    symbol: OnlySymbol = None,
    month: OnlyMonth = None,
    everything: Everything = False,
) -> None:
    """Write each party's notice, statement and confirmation."""
    from workflows.reports.paperwork import write_paperwork
    from workflows.words import count

    only = arguments.month_of(month) if month else None
    with arguments.desk() as desk, output.progress("Writing"):
        folder = folder or desk.home / "paperwork"
        written, notes = write_paperwork(desk, folder, party, symbol, only, everything)

    files = list(dict.fromkeys(Path(each["file"]).name for each in written))

    def describe(_: Json) -> Iterator[str]:
        yield f"Wrote {count(len(files), 'file')} in {folder}, to print from a browser:"
        yield from (output.prose(name, 2) for name in files[:_MOST_NAMED])
        if len(files) > _MOST_NAMED:
            yield output.prose(f"and {len(files) - _MOST_NAMED:,} more", 2)
        yield from notes

    output.emit({"folder": str(folder), "papers": written, "notes": notes}, describe)
