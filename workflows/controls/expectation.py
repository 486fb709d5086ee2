"""What the desk believes has happened in one registry, in a shape that can be held against the registry."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlmodel import col, select

from delivery.blocks import Block, Pool
from workflows.desk import Desk
from workflows.engine.book import Book, load_accounts
from workflows.home import HOUSE
from workflows.machines import IN_FLIGHT
from workflows.store.ledger import Ledger
from workflows.store.notebook import sheet_number
from workflows.store.tables import Event, Expiry, Movement, Sheet, Snapshot, Transfer


class Entry(NamedTuple):
    """One transfer, in our record or the registry's."""

    number: str  # the registry's own
    sender: str
    receiver: str
    blocks: Sequence[Block]
    label: str = ""
    at: datetime | None = None  # when the desk learned that it was recorded


class Expected(NamedTuple):
    held: Pool
    gone: Pool  # serials that have left the account
    maybe: list[Block]  # may or may not be there
    complete: bool  # whether `held` is all that it should hold


class Expectation:
    """The expiries that are unfinished or were the last to use this registry, as things stood at `as_of`."""

    def __init__(self, desk: Desk, ledger: Ledger, registry: str, as_of: datetime) -> None:
        self.registry, accounts = registry, load_accounts(ledger, [registry])
        self.house = accounts[HOUSE, registry].account
        self.accounts = sorted({row.account for row in accounts.values()})
        self.house_is_shared = sum(row.account == self.house for row in accounts.values()) > 1
        self.since = _start(desk, ledger, registry)
        exports = ledger.all(Snapshot, Snapshot.registry_name == registry, Snapshot.as_of <= as_of)
        self._exports = {export.account: (export.as_of, export.blocks) for export in exports}
        self.entries: list[Entry] = []  # oldest first
        self.undecided: list[Entry] = []  # under way, or recorded after `as_of`
        self.set_aside: list[Entry] = []
        self._not_ours: list[Block] = []
        earliest = min([self.since, *(taken for taken, _ in self._exports.values())])
        self._add_transfers(ledger, earliest, as_of)
        self._add_movements(desk, ledger, earliest, as_of)
        self.entries.sort(key=lambda entry: entry.at or as_of)
        self._by_account: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.entries + self.undecided:
            self._by_account[entry.sender].append(entry)
            self._by_account[entry.receiver].append(entry)

    def of(self, account: str) -> Expected:
        """An account's last export brought forward; with none, only what the desk moved in and out."""
        taken, blocks = self._exports.get(account, (self.since, ()))
        held, gone = Pool(blocks), Pool()
        maybe = list(self._not_ours) if account == self.house else []
        for entry in self._by_account[account]:
            if entry.at is None:
                maybe += entry.blocks
            elif entry.at > taken:
                source, target = (gone, held) if entry.receiver == account else (held, gone)
                source.take_all(entry.blocks)
                _add(target, (b for b in entry.blocks if target is held or b.serial_start is not None))
        complete = account in self._exports or (account == self.house and not self.house_is_shared)
        return Expected(held, gone, maybe, complete)

    def _add_transfers(self, ledger: Ledger, earliest: datetime, as_of: datetime) -> None:
        here = Transfer.registry_name == self.registry, Transfer.sender != Transfer.receiver
        timed = select(Transfer, Event.at).join(Event, col(Event.seq) == Transfer.recorded_seq)
        for transfer, at in ledger.session.exec(
            timed.where(*here, Event.at >= earliest).order_by(col(Event.seq))
        ):
            self._enter(_entry(transfer), at, as_of)
        self.undecided += map(_entry, ledger.among(Transfer, Transfer.state, (*IN_FLIGHT, "awaited"), *here))

    def _add_movements(self, desk: Desk, ledger: Ledger, earliest: datetime, as_of: datetime) -> None:
        states = "set_aside", "returned", "dismissed"
        for movement in ledger.among(
            Movement, Movement.state, states, Movement.registry_name == self.registry
        ):
            sheet = desk.registries.is_manual(self.registry) and ledger.get(
                Sheet, sheet_number(movement.registry_id)
            )
            number = sheet.keyed_as if sheet else movement.registry_id
            entry = Entry(number, movement.sender, movement.receiver, movement.unmatched, movement.label)
            arrived = ledger.all(Event, Event.subject == movement.label, Event.state == "set_aside")[0].at
            if movement.state == "set_aside":
                self.set_aside.append(entry)
            if movement.state == "dismissed" and movement.incoming:
                self._not_ours += movement.unmatched
            if arrived >= earliest:
                self._enter(entry, arrived, as_of)
            elif movement.state == "set_aside":
                self._not_ours += movement.unmatched

    def _enter(self, entry: Entry, at: datetime, as_of: datetime) -> None:
        if at <= as_of:
            self.entries.append(entry._replace(at=at))
        else:
            self.undecided.append(entry)


def _entry(transfer: Transfer) -> Entry:
    return Entry(
        transfer.registry_reference, transfer.sender, transfer.receiver, transfer.blocks, transfer.label
    )


def _add(pool: Pool, blocks: Iterable[Block]) -> None:
    for block in blocks:
        if block.serial_start is not None:
            pool.take(block)  # an export may have shown it already
        pool.add(block)


def _start(desk: Desk, ledger: Ledger, registry: str) -> datetime:
    used = select(Transfer.expiry_id).where(Transfer.registry_name == registry).distinct()
    expiries = ledger.among(Expiry, Expiry.id, ledger.session.exec(used))
    latest = max((expiry.month for expiry in expiries), default=None)
    current = [expiry for expiry in expiries if expiry.state != "closed" or expiry.month == latest]
    opened = (Book(desk, ledger, expiry).terms.timetable.positions_final for expiry in current)
    return min(opened, default=ledger.now) - timedelta(days=1)
