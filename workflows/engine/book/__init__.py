"""One expiry's obligations, tenders and transfers, loaded together inside a unit of work.

Tenders and transfers are the facts. What each party has delivered and what the house holds are counted
from them afresh, never adjusted, so the two cannot drift apart.

Units pass only between obligations that have the same `broker`. A firm has a pair of obligations at each of
its brokers: its own, and the broker's on the other side. On any other desk no obligation has a broker, so all
deliver to one another.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property
from hashlib import sha256

from delivery.blocks import Block, Pool, total
from delivery.calendar import Timetable
from delivery.month import Month
from registries.profiles import day_of
from workflows.desk import Desk
from workflows.engine.book import deadlines
from workflows.engine.book.registry_accounts import Accounts, load_accounts
from workflows.engine.book.standing import Standing
from workflows.engine.book.terms import Terms, find_expiry
from workflows.machines import EXPIRY, IN_FLIGHT, TENDER
from workflows.store.columns import Parcel
from workflows.store.imported_tables import RegistryAccount
from workflows.store.ledger import Ledger
from workflows.store.queries import Not
from workflows.store.tables import Expiry, Holder, Obligation, Tender, Transfer
from workflows.words import count, registry_called

UNDER_WAY = tuple(state for state in EXPIRY.unfinished if state != "waiting")


def expiries_under_way(ledger: Ledger) -> list[Expiry]:
    return ledger.all(Expiry, state=UNDER_WAY)


def reference_prefix(ledger: Ledger, expiry: Expiry | None) -> str:
    """A reference names its desk and expiry, so a registry's record is enough to place a transfer."""
    return f"{ledger.head.desk}-{expiry.symbol}-{expiry.month}-X" if expiry else f"{ledger.head.desk}-"


def give_reference(ledger: Ledger, transfer: Transfer, expiry: Expiry | None) -> None:
    # Numbers are used again after a backup is restored, so a number alone could name another transfer.
    transfer.id = ledger.number(Transfer)
    content = f"{ledger.head.hash}{ledger.now}{transfer.sender}{transfer.receiver}{transfer.parcels}"
    transfer.reference = (
        f"{reference_prefix(ledger, expiry)}{transfer.id}-{sha256(content.encode()).hexdigest()[:6]}"
    )


class Book:
    def __init__(self, desk: Desk, ledger: Ledger, expiry: Expiry) -> None:
        self.desk, self.ledger, self.expiry = desk, ledger, expiry
        self.planned: set[str] = set()  # the registries in which this unit of work has added a transfer
        self.corrected: list[Transfer] = []  # whose outcomes it has corrected, and is yet to count afresh
        self._deadlines: dict[tuple[str, str], Timetable] = {}

    @cached_property
    def terms(self) -> Terms:
        return Terms(self.desk.rulebook, self.ledger, self.expiry)

    def set_deadline(self, name: str, until: datetime) -> None:
        self.expiry.deadlines = {**self.expiry.deadlines, name: until.isoformat()}
        self.terms.timetable = replace(self.terms.timetable, **{name: until})
        self._deadlines.clear()

    @cached_property
    def obligations(self) -> dict[int, Obligation]:
        return {row.id: row for row in self.ledger.all(Obligation, expiry_id=self.expiry.id)}

    @cached_property
    def holders(self) -> dict[Holder, Obligation]:
        return {obligation.holder: obligation for obligation in self.obligations.values()}

    @property
    def parties(self) -> set[str]:
        return {holder.party for holder in self.holders}

    def obligation_of(self, party: str) -> Obligation | None:
        """The obligation of a client or of a party upstream. Use `own_at` for a firm's own obligation."""
        return self.holders.get(Holder(party, party if self.desk.settings.is_firm else ""))

    @property
    def brokers(self) -> list[str]:
        return sorted({row.broker for row in self.obligations.values()})

    def listed(self) -> list[Obligation]:
        """The obligations, less any that a correction has removed and that has no money outstanding."""
        return [row for row in self.obligations.values() if row.lots or row.paid_cents]

    @property
    def units_are_over(self) -> bool:
        """Whether only money keeps the expiry open. Money that is left over must affect no unit."""
        if self.expiry.state in ("waiting", "closed"):
            return self.expiry.state == "closed"
        return (
            all(row.units_are_over for row in self.obligations.values())
            and all(transfer.state == "recorded" for transfer in self.transfers())
            and not self.disputed()
            and not (self.by_hand and self.expiry.state == "closing" and self.to_go_back())
        )

    @property
    def upstreams(self) -> list[Obligation]:
        """The clearing house's obligation, or each broker's."""
        brokers = self.brokers if self.desk.settings.upstreams else ()
        return [row for broker in brokers if (row := self.upstream_at(broker))]

    def upstream_at(self, broker: str = "") -> Obligation | None:
        return self._having("upstream", broker)

    def own_at(self, broker: str = "") -> Obligation | None:
        """A firm's position at that broker, or what a member covers for its clients."""
        return self._having("own", broker)

    def _having(self, role: str, broker: str) -> Obligation | None:
        rows = self.obligations.values() if self.desk.settings.upstreams else ()
        having = (row for row in rows if row.role == role and row.broker == broker)
        return max(having, key=lambda row: row.lots, default=None)

    def role_of(self, party: str) -> str:
        settings = self.desk.settings
        if party == self.desk.house:
            return "own"
        return "upstream" if settings.is_firm or party in settings.upstreams else "client"

    def name_at(self, broker: str) -> str:
        return f"{self.expiry.name}{self.desk.settings.at(broker)}"

    def deadlines(self, role: str = "client", side: str = "") -> Timetable:
        if (role, side) not in self._deadlines:
            settings, timetable = self.desk.settings, self.terms.timetable
            if role == "upstream":
                timetable = deadlines.of_upstream(timetable, side)
            elif role == "client" and settings.is_member:
                timetable = deadlines.of_clients(timetable, self.terms.contract.calendar, settings.lead_hours)
            self._deadlines[role, side] = timetable
        return self._deadlines[role, side]

    def lots_paid_for(self, buyer: Obligation) -> int:
        """The lots that a buyer's money covers."""
        lots = min(buyer.lots, max(buyer.paid_cents, 0) // (self.expiry.lot_size * self.expiry.price_cents))
        return lots if lots == buyer.lots or self.desk.settings.part_payment == "deliver" else 0

    def lots_released(self, buyer: Obligation) -> int:
        """The lots that may go to a buyer now. Only a client must pay before it receives units."""
        return self.lots_paid_for(buyer) if buyer.role == "client" else buyer.lots

    @cached_property
    def accounts(self) -> Accounts:
        return load_accounts(self.ledger, self.terms.contract.registries)

    def has_account(self, party: str) -> bool:
        """Whether the party and the desk both have an account in one of the contract's registries."""
        registries, house = self.terms.contract.registries, self.desk.house
        return any((party, name) in self.accounts and (house, name) in self.accounts for name in registries)

    def shares_account(self, row: Obligation, block: Block) -> bool:
        """Whether such units would pass between the obligation's party and the desk by book entry."""
        registry = self.terms.registry_of(block)
        return self.accounts[row.party, registry].account == self.accounts[self.desk.house, registry].account

    @cached_property
    def by_hand(self) -> list[str]:
        """The contract's registries in which people key the transfers."""
        return [name for name in self.terms.contract.registries if self.desk.registries.is_manual(name)]

    def disputed(self) -> list[Transfer]:
        """The transfers that a registry's exports contradict, including cancelled transfers."""
        if not self.by_hand:
            return []
        return self.ledger.all(Transfer, expiry_id=self.expiry.id, dispute=Not(""))

    @cached_property
    def tenders(self) -> list[Tender]:
        """The tenders that were unfinished when the book was loaded, and any made since."""
        return self.ledger.all(Tender, expiry_id=self.expiry.id, state=TENDER.unfinished)

    @cached_property
    def _transfers(self) -> list[Transfer]:
        return self.ledger.all(Transfer, expiry_id=self.expiry.id, state=Not("cancelled"))

    def transfers(self, *states: str) -> list[Transfer]:
        """The transfers in the given states. With no states, all that are not cancelled."""
        if states:
            return [transfer for transfer in self._transfers if transfer.state in states]
        return [transfer for transfer in self._transfers if transfer.state != "cancelled"]

    def moved(self) -> list[Transfer]:
        """The transfers whose units have changed accounts."""
        return [transfer for transfer in self.transfers("recorded") if not transfer.is_book_entry]

    def revive(self, transfer: Transfer) -> None:
        """Count a cancelled transfer again, whenever the book was loaded."""
        if all(known is not transfer for known in self._transfers):
            self._transfers.append(transfer)

    def owner(self, row: Transfer | Tender) -> Obligation:
        return self.obligations[row.obligation_id or 0]

    def standings(self) -> dict[int, Standing]:
        """Count what each obligation has offered, moved and paid. The result is by the obligation's id."""
        is_cut_off = self.expiry.state in ("closing", "closed")
        standings = {id_: Standing(row, is_cut_off, row.paid_cents) for id_, row in self.obligations.items()}
        # A firm's money is its broker's account, and a member's cover is paid for by none.
        for own in (row for row in self.obligations.values() if row.role == "own"):
            broker = self.upstream_at(own.broker) if own.broker else None
            standings[own.id].paid_cents = broker.paid_cents if broker else own.amount_cents
        for tender in self.tenders:
            if tender.state == "submitted":
                standings[tender.obligation_id or 0].offered += total(tender.blocks)
        for transfer in self.transfers():
            standing = standings[transfer.obligation_id or 0]
            state, leg = transfer.state, transfer.leg
            if leg == "return":
                standing.delivered -= transfer.quantity
                continue
            if state == "recorded":
                standing.delivered += transfer.quantity
            else:
                standing.moving += transfer.quantity
                standing.in_flight |= state in IN_FLIGHT
            for seller, block in transfer.parcels if leg == "deliver" else ():
                source = standings[seller or 0]
                source.passed_on += block.quantity if state == "recorded" else 0
                source.in_flight |= state in IN_FLIGHT
        return standings

    def stock(self) -> dict[tuple[int, str], list[Block]]:
        """What the house has collected and not promised onward, by seller's obligation and program."""
        pools: dict[tuple[int, str], Pool] = defaultdict(Pool)
        transfers = self.transfers()
        for transfer in transfers:
            if transfer.leg == "collect" and transfer.state == "recorded":
                for seller, block in transfer.parcels:
                    pools[seller or 0, block.kind.program].add(block)
        lacking: dict[tuple[int, str], list[Block]] = defaultdict(list)
        for transfer in transfers:
            if transfer.leg != "collect":
                for seller, block in transfer.parcels:
                    key = seller or 0, block.kind.program
                    if missing := pools[key].take(block).missing:
                        if not self.by_hand:
                            raise RuntimeError(f"{transfer.label} moves units that the desk never collected")
                        lacking[key] += missing
        # An export can name serials or a batch that a tender did not. The rest was falsely reported in.
        for key, blocks in lacking.items():
            pools[key].take_like(blocks)
        return {key: list(pool) for key, pool in pools.items() if pool}

    def stock_at(self, broker: str) -> dict[tuple[int, str], list[Block]]:
        return {
            key: blocks for key, blocks in self.stock().items() if self.obligations[key[0]].broker == broker
        }

    def to_go_back(self) -> dict[tuple[int, str], list[Block]]:
        """The stock that returns to sellers once delivery has ended.

        Units from upstream stay with the desk, which has paid for them.
        """
        return {
            key: blocks for key, blocks in self.stock().items() if self.obligations[key[0]].role != "upstream"
        }

    def left_with_the_desk(self) -> list[Block]:
        """The units from upstream that no buyer took, which the desk keeps once delivery has ended."""
        stock = self.stock().items()
        return [
            block
            for (seller, _), blocks in stock
            if self.obligations[seller].role == "upstream"
            for block in blocks
        ]

    def plan(
        self,
        leg: str,
        obligation: Obligation,
        parcels: Iterable[Parcel],
        why: str,
        *,
        tender_id: int | None = None,
        ours: bool = True,
        source: str = "",
    ) -> Transfer:
        """Store a transfer between a party and the house.

        A transfer that is not `ours` to send gets no reference. Units go to the receiver's receiving account.
        They come from `source`, if the sender has that account.
        """
        parcels = tuple(parcels)
        registry = self.terms.registry_of(parcels[0].block)
        parties = obligation.party, self.desk.house
        giver, taker = parties if leg == "collect" else reversed(parties)
        sender = self.accounts.named(giver, registry, source) or self.accounts[giver, registry]
        receiver = self.accounts[taker, registry]
        transfer = Transfer(
            state="planned" if sender.operated or sender.account == receiver.account else "awaited",
            expiry_id=self.expiry.id,
            obligation_id=obligation.id,
            tender_id=tender_id,
            leg=leg,
            registry_name=registry,
            sender=sender.account,
            receiver=receiver.account,
            parcels=parcels,
            price_cents=self.expiry.price_cents,
        )
        if ours and transfer.state == "planned":
            give_reference(self.ledger, transfer, self.expiry)
        self._transfers.append(transfer)
        self.planned.add(registry)
        units = count(transfer.quantity, "unit")
        route = f"{units} from {transfer.sender} to {transfer.receiver} in {registry_called(registry)}"
        if transfer.is_book_entry:
            route = f"{units}, by book entry within {transfer.sender}"
        return self.ledger.create(transfer, f"{why}: {route}.")

    def plan_again(self, old: Transfer) -> Transfer:
        """The same units between today's accounts, under a new reference, so the two are never confused."""
        return self.plan_like(old, old.parcels, f"In place of {old.label}")

    def plan_like(self, old: Transfer, parcels: Iterable[Parcel], why: str, ours: bool = True) -> Transfer:
        """Another transfer for the same party and purpose. A collection keeps its tender and its account."""
        source = old.sender if old.leg == "collect" else ""
        return self.plan(
            old.leg, self.owner(old), parcels, why, tender_id=old.tender_id, ours=ours, source=source
        )

    def sending_account(self, collection: Transfer) -> RegistryAccount:
        party, registry = self.owner(collection).party, collection.registry_name
        return self.accounts.named(party, registry, collection.sender) or self.accounts[party, registry]

    def sources_of(self, tender: Tender) -> list[str]:
        """The account that each of the tender's blocks is in, or "" for a block that has no account."""
        homes = self.terms.contract.homes
        by_registry = (tender.accounts.get(homes.get(block.kind.program, ""), "") for block in tender.blocks)
        return tender.sources or list(by_registry)

    def follow(self) -> None:
        """Move each obligation to the state that the facts call for."""
        for standing in self.standings().values():
            obligation = standing.obligation
            if obligation.delivered != standing.counted:
                obligation.delivered = standing.counted
            self.ledger.follow(obligation, standing)
            # A note of fault stands until delivery is complete. Any other note is about a tender.
            is_mended = standing.is_complete if obligation.fault else standing.is_tendered
            if obligation.note and is_mended:
                obligation.fault, obligation.note = None, ""


class Books(dict[int, Book]):
    """Books by expiry number, each loaded once in a unit of work."""

    def __init__(self, desk: Desk, ledger: Ledger) -> None:
        self.desk, self.ledger = desk, ledger
        self._named: dict[tuple[str, Month], Expiry | None] = {}

    def __missing__(self, expiry_id: int) -> Book:
        (expiry,) = self.ledger.all(Expiry, id=expiry_id)
        return self.of(expiry)

    def named(self, symbol: str, month: Month) -> Expiry | None:
        if (symbol, month) not in self._named:
            self._named[symbol, month] = find_expiry(self.ledger, symbol, month)
        return self._named[symbol, month]

    def under_way(self) -> list[Book]:
        return [self.of(expiry) for expiry in expiries_under_way(self.ledger)]

    def delivering_since(self, day: date) -> list[Book]:
        """The books that are under way, and the closed books whose cut-off was on or after that day."""
        return [
            self.of(expiry)
            for expiry in self.ledger.all(Expiry, state=Not("waiting"))
            if expiry.state != "closed" or day_of(datetime.fromisoformat(expiry.deadlines["cut_off"])) >= day
        ]

    def of(self, expiry: Expiry) -> Book:
        if expiry.id not in self:
            self[expiry.id] = Book(self.desk, self.ledger, expiry)
        return self[expiry.id]

    def follow(self) -> None:
        for book in self.values():
            book.follow()
