"""Making a desk, running it, and keeping its data."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated, Literal

import typer

from delivery.errors import Unavailable
from workflows.cli import arguments, output
from workflows.cli.arguments import examples
from workflows.cli.output import Json
from workflows.home import SETTINGS, find_home

app = typer.Typer()

_MOST_ALARMS = 5


@app.command(epilog=examples("demo", "demo --folder rehearsal"))
def demo(
    folder: Annotated[Path | None, typer.Option(help="Where to make it; by default ./delivery-demo.")] = None,
) -> None:
    """Play a month on made-up data, and leave a desk to explore."""
    from workflows.demo import play

    left = play(
        folder, lambda depth, text: output.say([output.prose(text, 2 * depth, "" if depth else "bold")])
    )

    def describe(_: Json) -> Iterator[str]:
        yield ""
        yield "The registries were mocks: no real unit moved. The desk is yours to explore:"
        yield from (output.command(command, 2) for command in left["try"])

    output.emit(left, describe)


@app.command(
    epilog=examples(
        "init --as firm --name ACME --through BROKER",
        "init --as member --through CLEARING",
        "init --sandbox",
        "init --sandbox --manual",
    )
)
def init(
    role: Annotated[
        Literal["house", "member", "firm"] | None,
        typer.Option("--as", help="What this desk is; by default, a clearing house."),
    ] = None,
    name: Annotated[str, typer.Option(help="Your own, for paperwork. A firm must give it.")] = "",
    through: Annotated[str, typer.Option(metavar="PARTY", help="Your broker or clearing house.")] = "",
    sandbox: Annotated[
        bool, typer.Option("--sandbox", help="Use mock registries and a settable clock.")
    ] = False,
    manual: Annotated[
        bool, typer.Option("--manual", help="With --sandbox: rehearse a live desk, with no mocks.")
    ] = False,
) -> None:
    """Make a desk in this folder, or in DELIVERY_HOME."""
    from workflows.desk import create_desk, has_database, starter
    from workflows.desk.settings import new_settings

    place = {
        "role": role,
        "name": arguments.name(name, "--name"),
        "through": arguments.name(through, "--through"),
    }
    new = new_settings(sandbox=sandbox, manual=manual and sandbox, **place)
    joined = has_database(find_home())
    with closing(create_desk(find_home(), new)) as desk:
        templates, steps, settings = starter.write_templates(desk), starter.next_steps(desk), desk.settings
    by_hand = settings.manual or not sandbox
    document = {
        "home": str(desk.home),
        "sandbox": sandbox,
        "manual": by_hand,
        "role": settings.role or "house",
        "joined": joined,
    }

    def describe(_: Json) -> Iterator[str]:
        if joined:
            yield f"{desk.store.name} has a desk already, which {desk.home} now uses."
            yield f"Make {SETTINGS} and any rulebook here the same as that desk's. Then: delivery status"
            return
        how = "whose registries are worked by hand" if by_hand else "with mock registries"
        whose = f" for a {settings.role} that clears through {settings.upstream}" if settings.through else ""
        yield f"Made {'a sandbox' if sandbox else 'a live desk'}{whose}, {how}, in {desk.home}."
        yield f"Fill in the files in {desk.home / starter.FOLDER}, or use your own. Next:"
        for command, purpose in steps:
            yield output.command(command, 2)
            yield output.prose(purpose, 4)
        if settings.second_operator:
            yield f"It takes two operators. To work alone, set second_operator = false in {SETTINGS}."

    output.emit(document | {"templates": templates, "next": [command for command, _ in steps]}, describe)


@app.command(epilog=examples("run"))
def run() -> None:
    """Do everything that is due now. Safe to repeat."""
    from workflows.engine.run import run
    from workflows.reports.story import changes_since
    from workflows.serve.alarms import raise_alarms

    with arguments.desk() as desk, output.progress("Running"):
        with desk.read() as ledger:
            before = ledger.seq
        outcome = run(desk)
        with desk.read() as ledger:
            changes = changes_since(desk, ledger, before)
        alarms = raise_alarms(desk)

    def describe(_: Json) -> Iterator[str]:
        yield from changes or ["Nothing changed."]
        yield from outcome.notes
        yield from (output.prose(f"Waiting: {why}", style="yellow") for why in outcome.waits.values())
        yield from (output.prose(f"Alarm: {alarm}", style="red", hang=2) for alarm in alarms[:_MOST_ALARMS])
        yield "See what needs you: delivery status"

    output.emit(
        {"changes": changes, "waiting": outcome.waits, "notes": outcome.notes, "alarms": alarms}, describe
    )
    if outcome.waits:
        raise typer.Exit(3)


@app.command(epilog=examples("backup", "backup /backups/desk-monday.db"))
def backup(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="By default, a new one in backups/.")
    ] = None,
) -> None:
    """Copy the database, consistently, while work goes on."""
    from workflows.controls.audit import breaks_in_backup
    from workflows.desk import rehearse_restore
    from workflows.store.backup import back_up, unused_name
    from workflows.store.database import Store

    untried = list[str]()

    def check(copy: Store) -> list[str]:
        assert copy.path
        if breaks := breaks_in_backup(desk, copy):
            return breaks
        try:
            return rehearse_restore(desk, copy.path)
        except (Unavailable, OSError):  # a filling disk is no time to lose a backup
            untried.append("Warning: it was not restored on trial, since its disk is full or failing.")
            return []

    with arguments.desk() as desk, output.progress("Copying"):
        if file is None or file.is_dir():
            target = unused_name(file or desk.home / "backups", "delivery", desk.now())
        else:
            target = arguments.in_existing_folder(file)
        target, breaks = back_up(desk.store, target, check)
    output.done({"file": str(target), "breaks": breaks}, f"Backed up to {target}.")
    for warning in untried:
        output.warn(warning)
    if breaks:
        output.warn(f"But the record has been altered, so keep the older backups. {breaks[0]}")
        output.warn("Look for more: delivery audit verify")
        raise typer.Exit(1)


@app.command(epilog=examples("restore backups/delivery-20260128T150000Z.db"))
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `backup` wrote.")],
) -> None:
    """Fill an empty database from a backup."""
    from workflows.controls.audit import breaks_in
    from workflows.desk import restore_desk

    breaks = list[str]()
    with output.progress("Restoring"):
        differences = restore_desk(find_home(), file, audit=lambda ledger: breaks.extend(breaks_in(ledger)))
    if differences:
        output.warn(
            f"Warning: the backup's desk had other settings for {', '.join(differences)}. "
            "Put them back as they were before any other command."
        )
    output.done(
        {"restored": str(file), "settings_differ": differences, "breaks": breaks},
        f"Restored from {file}.",
        "Run nothing until every old worker has been stopped for three minutes. "
        "Enter again what was entered after the backup.",
        "Where a registry is worked by hand, import a new transactions export before keying any sheet.",
        f"Then: delivery audit verify{'' if breaks else '; delivery run; delivery status'}",
    )
    if breaks:
        output.warn(
            f"Warning: this backup's record has been altered. {breaks[0]} "
            "Key and pay nothing from it: move the database aside, and restore an older backup."
        )
