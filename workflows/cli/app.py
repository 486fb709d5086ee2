"""The command tree, and its help."""

from functools import cache
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from workflows.cli import (  # noqa: F401 (each describes its actions as it is imported)
    approvals,
    bank_layouts,
    controls,
    corrections,
    forecast,
    imports,
    keying,
    login,
    mocks,
    movements,
    notes,
    output,
    papers,
    payments,
    people,
    rehearsing,
    rules,
    running,
    serving,
    status,
    tenders,
    transfers,
    views,
)
from workflows.cli.commands import command_for, examples
from workflows.cli.presenting import PRESENTATIONS

_TASKS = {
    "Every day": ("status", "import", "tender", "transfer", "payment", "approval", "note", "run"),
    "Before expiry": ("forecast", "readiness", "positions", "calendar", "check", "contracts"),
    "When something goes wrong": ("correct", "movement", "decision", "fallback", "inbox", "reconcile"),
    "Records": ("log", "paperwork", "report", "audit"),
    "On a served desk": ("login", "logout", "whoami", "people", "token", "signin"),
    "Setting up": ("demo", "rehearse", "init", "serve", "backup", "restore", "mock"),
}
_GROUPS = {
    "import": "Bring in files: all of them, or none.",
    "tender": "Submit, review and confirm what sellers deliver.",
    "transfer": "Follow transfers, and key them by hand.",
    "payment": "Keep parties' accounts, match the bank, and instruct wires.",
    "approval": "Confirm or decline what another operator asked for.",
    "note": "Leave notes for colleagues, and read theirs.",
    "correct": "Put a mistake right, with a second operator.",
    "movement": "Deal with transfers that the desk did not expect.",
    "decision": "Enter the exchange's decision, for a second operator.",
    "fallback": "Price, confirm or decline a roll or a cash settlement.",
    "inbox": "Deal with files that the inbox refused.",
    "audit": "Check the event log, or a month's pack of evidence.",
    "people": "Invite operators, and change their roles and limits.",
    "token": "Make and revoke API tokens for scripts.",
    "signin": "Turn sign-in on or off, or recover it.",
    "mock": "Set up the mock registries, and make them misbehave.",
}
_EPILOG = """\b
Start with:  delivery demo
Every command takes --json, and --help for examples. The desk is the
current folder, or DELIVERY_HOME, or the server at DELIVERY_SERVER.

\b
Exit status: 0 done; 1 refused by a rule; 2 bad input or usage;
3 work had to wait for a registry, the database or the server.
"""
_HELP_WIDTH = 64


class _ByTask(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return [name for names in _TASKS.values() for name in names]

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        widest = max(map(len, self.commands))
        for task, names in _TASKS.items():
            with formatter.section(task):
                helps = (self.commands[name].get_short_help_str(_HELP_WIDTH) for name in names)
                formatter.write_dl(
                    [(name.ljust(widest), text) for name, text in zip(names, helps, strict=True)]
                )


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        number = version("allowance-delivery")
        output.done({"version": number}, f"allowance-delivery {number}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Carries `--version`, whose callback does the work."""


@cache
def tree(only: str = "") -> Any:
    """With `only`, the first word of a command, the other commands are left out, which starts sooner."""
    app = typer.Typer(
        cls=_ByTask,
        callback=_options,
        help="Take expiring environmental futures through physical delivery.",
        epilog=_EPILOG,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    groups = {"": app}
    for name, summary in _GROUPS.items():
        groups[name] = typer.Typer(help=summary, no_args_is_help=True, rich_markup_mode=None)
        app.add_typer(groups[name], name=name)

    for action, presentation in PRESENTATIONS.items():
        if only in ("", action.action_name.split()[0]):
            group, _, name = action.action_name.rpartition(" ")
            groups[group].command(name, epilog=examples(*presentation.examples))(command_for(action))

    # These are programs of their own, not actions.
    app.command(epilog=examples("demo", "demo --folder rehearsal"))(running.demo)
    app.command(epilog=examples(*serving.EXAMPLES))(serving.serve)
    app.command(epilog=examples("rehearse delivery-demo"))(rehearsing.rehearse)
    app.command(epilog=examples("login"))(login.login)
    app.command(epilog=examples("logout"))(login.logout)
    groups["mock"].command("serve", epilog=examples("mock serve --port 8700"))(serving.serve_mocks)
    return typer.main.get_command(app)


def tree_for(words: list[str]) -> Any:
    is_command = words and any(words[0] in names for names in _TASKS.values())
    return tree(words[0] if is_command else "")
