"""Making a desk, running it, and keeping its data."""

from contextlib import closing
from pathlib import Path

from delivery.errors import Unavailable
from workflows.actions.desk import BackedUp, BackUp, Made, MakeDesk, Ran, Restore, Restored, Run
from workflows.app.alarms import raise_alarms
from workflows.app.work import Work, perform
from workflows.controls.audit import breaks_in, breaks_in_backup
from workflows.desk import create_desk, has_database, rehearse_restore, restore_desk, starter
from workflows.desk.settings import new_settings
from workflows.engine.run import run
from workflows.people.roster import roster_of
from workflows.reports.story import changes_since
from workflows.store.backup import back_up, unused_name
from workflows.store.database import Store
from workflows.store.ledger import Ledger


@perform.register
def _make(request: MakeDesk, work: Work) -> Made:
    home, environment = work.office.home, work.office.environment
    new = new_settings(
        sandbox=request.sandbox,
        manual=request.manual and request.sandbox,
        role=request.role,
        name=request.name,
        through=request.through,
    )
    joined = has_database(home, environment)
    with closing(create_desk(home, new, environment)) as desk:
        settings, steps = desk.settings, starter.next_steps(desk)
        return Made(
            home=str(home),
            sandbox=request.sandbox,
            manual=settings.manual or not request.sandbox,
            role=settings.role or "house",
            through=next(iter(settings.upstreams), None),
            brokers=settings.brokers,
            second_operator=settings.second_operator,
            joined=joined,
            database=desk.store.name,
            templates=starter.write_templates(desk),
            next=[command for command, _ in steps],
            purposes=[purpose for _, purpose in steps],
        )


@perform.register
def do_what_is_due(request: Run, work: Work) -> Ran:
    with work.reading() as books:
        before = books.ledger.seq
    outcome = run(work.seat)
    with work.reading() as books:
        changes = changes_since(work.desk, books.ledger, before)
    return Ran(changes=changes, waiting=outcome.waits, notes=outcome.notes, alarms=raise_alarms(work.seat))


@perform.register
def _back_up(request: BackUp, work: Work) -> BackedUp:
    desk, warnings = work.desk, []

    def check(copy: Store) -> list[str]:
        assert copy.path
        if breaks := breaks_in_backup(desk, copy):
            return breaks
        try:
            return rehearse_restore(work.seat, copy.path)
        except (Unavailable, OSError):  # a filling disk is no time to lose a backup
            warnings.append("Warning: it was not restored on trial, since its disk is full or failing.")
            return []

    target, breaks = back_up(desk.store, _backup_path(request, work), check)
    is_attached = request.file and not request.file.path
    return BackedUp(file=target.name if is_attached else str(target), breaks=breaks, warnings=warnings)


def _backup_path(request: BackUp, work: Work) -> Path:
    named = work.path_for(request.file) if request.file else None
    if named and not named.is_dir():
        return named
    return unused_name(named or work.desk.home / "backups", "delivery", work.desk.now())


@perform.register
def _restore(request: Restore, work: Work) -> Restored:
    breaks, address = list[str](), ""

    def inspect(ledger: Ledger) -> None:
        nonlocal address
        breaks.extend(breaks_in(ledger))
        # An altered log may not give a roster at all, and nobody is to work from such a backup.
        address = "" if breaks else roster_of(ledger).address

    differences = restore_desk(work.office.home, work.path_of(request.file), work.office.environment, inspect)
    return Restored(
        restored=request.file.name, settings_differ=differences, breaks=breaks, address=address or None
    )
