"""What accounts hold in a registry worked by hand: the last export of each program, brought forward.

It is brought forward by the desk's transfers, by movements, and by every other row of a transactions export.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from sqlmodel import select

from delivery.blocks import Block, Pool
from delivery.statements import Change, not_yet_shown, plain_number
from registries.profiles import day_of, end_of, start_of
from workflows.engine.book import matches
from workflows.machines import LEFT_BE
from workflows.store.export_tables import Snapshot, Transaction
from workflows.store.ledger import Ledger
from workflows.store.queries import Above, AtLeast, AtMost, Not
from workflows.store.tables import Event, Movement, Transfer

_LONG_AGO = datetime(1990, 1, 1, tzinfo=UTC)
_COMPARED_WITHIN = timedelta(days=30)  # of the last export; earlier ones tell what it already shows


@dataclass
class Exported:
    """One account's holdings."""

    as_of: dict[str, datetime] = field(default_factory=dict)  # by program
    blocks: list[Block] = field(default_factory=list)
    since: list[Change] = field(default_factory=list)  # what has moved, and the exports do not show
    other_business: list[Change] = field(default_factory=list)  # the part of that which is not in the books
    early: list[Change] = field(default_factory=list)  # what they show, and is not yet known to have moved
    # Units that are left out only on a guess at which side of an export one of the desk's transfers fell.
    in_doubt: list[Block] = field(default_factory=list)

    def at_most(self) -> Pool:
        pool = self.brought_forward()
        pool.add_once(self.in_doubt)
        return pool

    def brought_forward(self) -> Pool:
        """The account's holdings as the books have them now. Units on a sheet are still with their sender."""
        pool = Pool(self.blocks)
        for changes, forward in (self.early, False), (self.since, True):
            for change in changes:
                if change.inward == forward:
                    pool.add_once(change.blocks)
                else:
                    pool.take_like(change.blocks)
        return pool


def exported_holdings(
    ledger: Ledger, registry: str, accounts: Collection[str], until: datetime | None = None
) -> dict[str, Exported]:
    """The holdings of each of these accounts that has an export."""
    exports: dict[tuple[str, str], list[Snapshot]] = defaultdict(list)
    for snapshot in ledger.all(
        Snapshot, registry_name=registry, as_of=AtMost(until or ledger.now), account=accounts
    ):
        exports[snapshot.account, snapshot.program].append(snapshot)
    if not exports:
        return {}
    for snapshots in exports.values():
        old = sum(snapshot.as_of < snapshots[-1].as_of - _COMPARED_WITHIN for snapshot in snapshots)
        del snapshots[: max(old - 1, 0)]
    changes: dict[tuple[str, str], list[Change]] = defaultdict(list)
    oldest = min(snapshots[0].as_of for snapshots in exports.values())
    others = list(_other_business(ledger, registry, oldest))
    not_in_books = {change.label for _, change in others}
    for account, change in *_changes(ledger, registry, oldest), *others:
        changes[account, change.blocks[0].kind.program].append(change)
    by_account: dict[str, Exported] = defaultdict(Exported)
    for (account, program), snapshots in exports.items():
        its, exported = changes[account, program], by_account[account]
        unshown = not_yet_shown([(snapshot.as_of, snapshot.blocks) for snapshot in snapshots], its)
        labels = {change.label for change in unshown}
        exported.as_of[program] = snapshots[-1].as_of
        exported.blocks += snapshots[-1].blocks
        exported.since += [change for change in unshown if change.latest]
        exported.other_business += [change for change in unshown if change.label in not_in_books]
        exported.early += [change for change in its if not change.latest and change.label not in labels]
        exported.in_doubt += [
            block
            for change in its
            if change.label not in not_in_books and change.may_be_either_side_of(snapshots[-1].as_of)
            if _lowers_the_count(change, is_shown=change.label not in labels)
            for block in change.blocks
            if block.serial_start is None  # serial numbers leave no doubt
        ]
    return dict(by_account)


def _lowers_the_count(change: Change, is_shown: bool) -> bool:
    """An arrival is not added if the export seems to show it. A departure is deducted if it seems not to."""
    return is_shown if change.inward else bool(change.latest) and not is_shown


class _Move(NamedTuple):
    row: Transfer | Movement
    blocks: tuple[Block, ...]
    issued: datetime | None
    learned: datetime | None  # that it had moved


def _changes(ledger: Ledger, registry: str, since: datetime) -> Iterator[tuple[str, Change]]:
    """Both ends of each transfer. An export of transactions narrows the time in which it moved."""
    moves = list(_moves(ledger, registry, since))
    numbers = (plain_number(move.row.keyed_as) for move in moves if move.row.keyed_as)
    shown = {
        t.row.key: t
        for t in ledger.all(Transaction, registry_name=registry, status="completed", plain_number=numbers)
    }
    for row, blocks, issued, learned in moves:
        for program in dict.fromkeys(block.kind.program for block in blocks):
            earliest, latest = issued or _LONG_AGO, learned
            if learned and (transaction := shown.get((program, plain_number(row.keyed_as)))):
                latest = min(learned, transaction.first_shown, end_of(transaction.day))
                earliest = max(start_of(transaction.day), earliest if earliest <= latest else _LONG_AGO)
            units = [block for block in blocks if block.kind.program == program]
            yield row.sender, Change(row.label, units, False, earliest, latest)
            yield row.receiver, Change(row.label, units, True, earliest, latest)


def _other_business(ledger: Ledger, registry: str, since: datetime) -> Iterator[tuple[str, Change]]:
    wanted = {"registry_name": registry, "status": "completed", "in_books": False}
    for row in ledger.all(Transaction, day=AtLeast(day_of(since)), **wanted):
        label = f"{row.program} {row.number}"
        period = (start_of(row.day), min(row.first_shown, end_of(row.day)))
        yield row.sender, Change(label, row.blocks, False, *period)
        yield row.receiver, Change(label, row.blocks, True, *period)


def recorded_since(ledger: Ledger, registry: str, since: datetime) -> list[tuple[Transfer, datetime]]:
    """The transfers between two of the registry's accounts that the desk has recorded since that time.

    Each transfer comes with the time at which it was recorded, and the earliest is first.
    """
    query = select(Transfer.id, Event.at).where(
        Event.seq == Transfer.recorded_seq,
        Event.at >= since,
        Transfer.registry_name == registry,
        Transfer.sender != Transfer.receiver,
    )
    times: dict[int, datetime] = dict(ledger.ask(query).all())
    transfers = sorted(ledger.all(Transfer, id=times), key=lambda transfer: transfer.recorded_seq or 0)
    return [(transfer, times[transfer.id]) for transfer in transfers]


def _moves(ledger: Ledger, registry: str, since: datetime) -> Iterator[_Move]:
    """What the desk has learned of since then, and what is under way."""
    for transfer, at in recorded_since(ledger, registry, since):
        yield _Move(transfer, transfer.blocks, transfer.claimed_at, at)
    for transfer in ledger.all(Transfer, registry_name=registry, state="pending"):
        yield _Move(transfer, transfer.blocks, transfer.claimed_at, None)
    for movement, at in landed_movements(ledger, registry):
        if at >= since:
            yield _Move(movement, movement.unmatched, None, at)


def landed_movements(ledger: Ledger, registry: str) -> list[tuple[Movement, datetime]]:
    """The movements whose units moved and are in no transfer, each with when the desk learned of it."""
    states = "set_aside", "returned", *LEFT_BE
    movements = {row.label: row for row in ledger.all(Movement, registry_name=registry, state=states)}
    events = ledger.all(Event, subject=movements, state="set_aside")
    first = {event.subject: event.at for event in reversed(events)}
    return [(movement, first[label]) for label, movement in movements.items() if label in first]


def offers_that_may_have_landed(ledger: Ledger) -> Iterator[Movement]:
    """Unexplained arrivals that were pending when last exported. Newer holdings may include their units."""
    for offer in ledger.all(Movement, state="offered", incoming=True, keyed_as=Not("")):
        place = {"registry_name": offer.registry_name, "account": offer.receiver}
        for row in matches.rows_of(ledger, offer.registry_name, [offer]).values():
            if ledger.cells(Snapshot, "as_of", program=row.program, as_of=Above(row.last_shown), **place):
                yield offer
