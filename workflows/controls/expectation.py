"""What the desk believes has happened in one registry, in a shape that can be held against the registry."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from sqlmodel import select

from delivery.blocks import Block, Pool
from workflows.desk import Desk
from workflows.engine.book import Book
from workflows.engine.book.holdings import Exported, exported_holdings, landed_movements, recorded_since
from workflows.engine.book.registry_accounts import load_accounts
from workflows.engine.transfers.strays import is_our_business
from workflows.machines import IN_FLIGHT, LEFT_BE
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry, Transfer


class Known(NamedTuple):
    """One transfer in the desk's record."""

    number: str  # the registry's own
    sender: str
    receiver: str
    blocks: Sequence[Block]
    label: str
    at: datetime | None = None  # when the desk learned that it was recorded


class Expected(NamedTuple):
    held: Pool
    gone: Pool  # serials that have left the account
    maybe: list[Block]  # may or may not be there
    complete: Collection[str] | None  # the programs of which `held` is all it should hold; none for all


class Expectation:
    """The expiries that are unfinished or were the last to use this registry, as things stood at `as_of`."""

    def __init__(self, desk: Desk, ledger: Ledger, registry: str, as_of: datetime) -> None:
        self.registry, accounts = registry, load_accounts(ledger, [registry])
        self.house = accounts[desk.house, registry].account
        self.accounts = sorted({row.account for row in accounts.every()})
        self.house_is_shared = len(accounts.holders(registry, self.house)) > 1
        self.shortcuts = accounts.shortcuts(desk.house, desk.settings.brokers, registry)
        self.is_ours = partial(is_our_business, desk, accounts, registry)
        # A firm's account has other business, so it must only still hold what it is about to send.
        unsent = ledger.all(Transfer, registry_name=registry, sender=self.house, state="planned")
        self._to_send = (
            [block for transfer in unsent for block in transfer.blocks] if desk.settings.is_firm else None
        )
        self._as_of = as_of
        self.since = _start(desk, ledger, registry)
        self._exports = exported_holdings(ledger, registry, self.accounts, as_of)
        self.entries: list[Known] = []  # oldest first
        self.undecided: list[Known] = []  # under way, or recorded after `as_of`
        self.set_aside: list[Known] = []
        self._not_ours: list[Block] = []
        earliest = min(
            [self.since, *(at for export in self._exports.values() for at in export.as_of.values())]
        )
        self._add_transfers(ledger, earliest, as_of)
        self._add_movements(ledger, earliest, as_of)
        self.entries.sort(key=lambda entry: entry.at or as_of)
        self._by_account: dict[str, list[Known]] = defaultdict(list)
        for entry in self.entries + self.undecided:
            self._by_account[entry.sender].append(entry)
            self._by_account[entry.receiver].append(entry)

    def of(self, account: str) -> Expected:
        """An account's last exports brought forward; for a program with none, what the desk moved."""
        exported = self._exports.get(account, Exported())
        held = Pool(exported.blocks)
        gone = Pool()
        unshown = {change.label for change in exported.since}
        maybe = list(self._not_ours) if account == self.house else []
        for change in exported.other_business:
            if change.earliest > self._as_of:
                continue
            if change.latest and change.latest > self._as_of:
                maybe += change.blocks
            elif change.inward:
                held.add_once(change.blocks)
            else:
                held.take_like(change.blocks)
        for entry in self._by_account[account]:
            if entry.at is None:
                maybe += entry.blocks
                continue
            blocks = [
                block
                for block in entry.blocks
                if (entry.label in unshown if block.kind.program in exported.as_of else entry.at > self.since)
            ]
            if entry.receiver == account:
                gone.take_all(blocks)
                held.add_once(blocks)
            else:
                held.take_like(blocks)
                gone.add_once(block for block in blocks if block.serial_start is not None)
        if self._to_send is not None:
            return Expected(Pool(self._to_send if account == self.house else ()), gone, maybe, ())
        everything = account == self.house and not self.house_is_shared
        return Expected(held, gone, maybe, None if everything else exported.as_of.keys())

    def _add_transfers(self, ledger: Ledger, earliest: datetime, as_of: datetime) -> None:
        here = Transfer.registry_name == self.registry, Transfer.sender != Transfer.receiver
        for transfer, at in recorded_since(ledger, self.registry, earliest):
            self._enter(_entry(transfer), at, as_of)
        self.undecided += map(_entry, ledger.all(Transfer, *here, state=(*IN_FLIGHT, "awaited")))

    def _add_movements(self, ledger: Ledger, earliest: datetime, as_of: datetime) -> None:
        for movement, arrived in landed_movements(ledger, self.registry):
            route = movement.sender, movement.receiver, movement.unmatched
            entry = Known(movement.registry_reference, *route, movement.label)
            if movement.state == "set_aside":
                self.set_aside.append(entry)
            if movement.state in LEFT_BE and movement.incoming:
                self._not_ours += movement.unmatched
            if arrived >= earliest:
                self._enter(entry, arrived, as_of)
            elif movement.state == "set_aside":
                self._not_ours += movement.unmatched

    def _enter(self, entry: Known, at: datetime, as_of: datetime) -> None:
        if at <= as_of:
            self.entries.append(entry._replace(at=at))
        else:
            self.undecided.append(entry)


def _entry(transfer: Transfer) -> Known:
    return Known(
        transfer.registry_reference, transfer.sender, transfer.receiver, transfer.blocks, transfer.label
    )


def _start(desk: Desk, ledger: Ledger, registry: str) -> datetime:
    using_it = select(Transfer.expiry_id).where(Transfer.registry_name == registry).distinct()
    expiries = ledger.all(Expiry, id=set(ledger.ask(using_it).scalars()))
    latest = max((expiry.month for expiry in expiries), default=None)
    current = [
        expiry
        for expiry in expiries
        if expiry.month == latest or not Book(desk, ledger, expiry).units_are_over
    ]
    opened = (Book(desk, ledger, expiry).terms.timetable.positions_final for expiry in current)
    return min(opened, default=ledger.now) - timedelta(days=1)
