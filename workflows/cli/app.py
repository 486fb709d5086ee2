"""The command tree."""

from functools import cache
from typing import Annotated, Any

import typer

from workflows.cli import (
    approvals,
    controls,
    corrections,
    forecast,
    imports,
    mocks,
    output,
    papers,
    payments,
    rules,
    running,
    serving,
    tenders,
    transfers,
    views,
)

EPILOG = """\b
Start with:  delivery demo
Every command takes --json, and --help for examples. The desk is the
current folder, or DELIVERY_HOME.

\b
Exit status: 0 done; 1 refused by a rule; 2 bad input or usage;
3 work had to wait for a registry or the database.
"""

app = typer.Typer(
    help="Take expiring environmental futures through physical delivery.",
    epilog=EPILOG,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        number = version("allowance-delivery")
        output.done({"version": number}, f"allowance-delivery {number}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Carries `--version`, whose callback does the work."""


for commands in (running, rules, views, forecast, papers, controls):
    for command in commands.app.registered_commands:
        app.registered_commands.append(command)
        if command.callback is running.run:
            app.registered_commands += serving.app.registered_commands
app.add_typer(imports.app, name="import")
app.add_typer(tenders.app, name="tender")
app.add_typer(transfers.app, name="transfer")
app.add_typer(transfers.movement, name="movement")
app.add_typer(payments.app, name="payment")
app.add_typer(approvals.fallback, name="fallback")
app.add_typer(approvals.decision, name="decision")
app.add_typer(corrections.app, name="correct")
app.add_typer(approvals.app, name="approval")
app.add_typer(controls.audit, name="audit")
app.add_typer(mocks.app, name="mock")


@cache
def tree() -> Any:
    return typer.main.get_command(app)
