"""Making a desk, running it, and keeping its data."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from workflows.actions.desk import BackedUp, BackUp, Made, MakeDesk, Ran, Restore, Restored, Run
from workflows.cli import output
from workflows.cli.presenting import describes
from workflows.home import SETTINGS

_MOST_ALARMS = 5


def demo(
    folder: Annotated[Path | None, typer.Option(help="Where to make it; by default ./delivery-demo.")] = None,
) -> None:
    """Play a month on made-up data, and leave a desk to explore."""
    from workflows.demo import play

    def narrate(depth: int, text: str) -> None:
        output.say([output.prose(text, 2 * depth, "" if depth else "bold")])

    left = play(folder, narrate)
    output.done(
        left,
        "",
        "The registries were mocks: no real unit moved. The desk is yours to explore. In a terminal:",
        *(output.command(command, 2) for command in left["try"]),
        "",
        "Or open it in a browser, where you can act as each operator and move the clock:",
        output.command(left["open"], 2),
    )


@describes(
    MakeDesk,
    "init --as firm --name ACME --through BROKER",
    "init --as member --through CLEARING",
    "init --sandbox",
    "init --sandbox --manual",
)
def _made(_: MakeDesk, made: Made) -> Iterator[str]:
    if made.joined:
        yield f"{made.database} has a desk already, which {made.home} now uses."
        yield f"Make {SETTINGS} and any rulebook here the same as that desk's. Then: delivery status"
        return
    how = "whose registries are worked by hand" if made.manual else "with mock registries"
    through = " and ".join(made.brokers) or made.through
    whose = f" for a {made.role} that clears through {through}" if through else ""
    yield f"Made {'a sandbox' if made.sandbox else 'a live desk'}{whose}, {how}, in {made.home}."
    yield f"Fill in the files in {Path(made.templates[0]).parent}, or use your own. Next:"
    for command, purpose in zip(made.next, made.purposes, strict=True):
        yield output.command(command, 2)
        yield output.prose(purpose, 4)
    yield "`delivery import files FILE...` takes several of these files at once."
    how = "delivery rehearse" if made.sandbox else "delivery signin on --help"
    yield f"All of this can be done in a browser instead. Start with: {how}"
    if made.second_operator:
        yield f"It takes two operators. To work alone, set second_operator = false in {SETTINGS}."


@describes(Run, "run")
def _ran(_: Run, ran: Ran) -> Iterator[str]:
    return describe_ran(ran, "Nothing changed.")


def describe_ran(ran: Ran, if_nothing: str) -> Iterator[str]:
    yield from ran.changes or [if_nothing]
    yield from ran.notes
    yield from (output.prose(f"Waiting: {why}", style="yellow") for why in ran.waiting.values())
    yield from (output.prose(f"Alarm: {alarm}", style="red", hang=2) for alarm in ran.alarms[:_MOST_ALARMS])
    yield "See what needs you: delivery status"


@describes(BackUp, "backup", "backup /backups/desk-monday.db")
def _backed_up(_: BackUp, backup: BackedUp) -> Iterator[str]:
    yield f"Backed up to {backup.file}."
    yield from map(output.Warn, backup.warnings)
    if backup.breaks:
        yield output.Warn(f"But the record has been altered, so keep the older backups. {backup.breaks[0]}")
        yield output.Warn("Look for more: delivery audit verify")


@describes(Restore, "restore backups/delivery-20260128T150000Z.db")
def _restored(_: Restore, restore: Restored) -> Iterator[str]:
    yield f"Restored from {restore.restored}."
    yield (
        "Run nothing until every old worker has been stopped for three minutes. "
        "Enter again what was entered after the backup."
    )
    yield "Where a registry is worked by hand, import a new transactions export before keying any sheet."
    if restore.breaks:
        yield "Then: delivery audit verify"
    elif restore.address:
        yield "Sign-in is on, so only the server changes this desk. Every session and API token has ended."
        yield "Start the server so that it does nothing by itself. Add its usual options:"
        yield output.command("delivery audit verify; delivery serve --interval 0", 2)
        yield f"Sign in at {restore.address}, and disable again anyone who has left since the backup."
        yield "Enter what was lost, and do what is due. Then restart the server without `--interval 0`."
    else:
        yield "Then: delivery audit verify; delivery run; delivery status"
    if restore.settings_differ:
        yield output.Warn(
            f"Warning: the backup's desk had other settings for {', '.join(restore.settings_differ)}. "
            "Put them back as they were before any other command."
        )
    if restore.breaks:
        yield output.Warn(
            f"Warning: this backup's record has been altered. {restore.breaks[0]} "
            "Key and pay nothing from it: move the database aside, and restore an older backup."
        )
