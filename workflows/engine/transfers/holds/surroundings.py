"""What the books and the exports know that bears on a movement."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property

from delivery.blocks import Block, same_units, total
from delivery.matching import Matching
from registries.profiles import day_of
from workflows.actions.action import Step
from workflows.actions.corrections import CorrectTransfer
from workflows.actions.movements import (
    DismissMovements,
    KeepMovements,
)
from workflows.engine.book import Book, Books
from workflows.engine.book.coverage import Coverage
from workflows.engine.book.matches import RowKey, row_key, rows_of
from workflows.engine.book.omnibus import omnibus_accounts
from workflows.engine.book.parties import requested_accounts
from workflows.engine.book.registry_accounts import Accounts, load_accounts
from workflows.engine.book.restore import untold_since
from workflows.engine.expiries.shortage import not_made_good
from workflows.engine.tenders.claims import EarlyArrivals
from workflows.engine.transfers import netting, recount, upstream
from workflows.engine.transfers.owing import Debt, Owing, takes_any
from workflows.engine.transfers.statements import Comparison, may_send_back
from workflows.store.export_tables import Transaction
from workflows.store.tables import Approval, Movement, Transfer
from workflows.words import some

_MOST_COMPARED = 20  # of the movements that went the other way; it is only a hint


class Surroundings:
    """Looks up the facts around the movements of one registry. Each fact is looked up only once."""

    def __init__(self, books: Books, registry: str, movements: Sequence[Movement]) -> None:
        self._books, self._ledger, self._registry, self._movements = books, books.ledger, registry, movements
        self.owing = Owing(books, registry)

    def objection(self, movement: Movement) -> str:
        """Why units from upstream are no part of what upstream owes, or "" if upstream owes none."""
        if not (debts := self.owed_by_upstream(movement)):
            return ""
        books = [debt.book for debt in debts]
        if unfit := [
            block for block in movement.unmatched if not any(takes_any(book, [block]) for book in books)
        ]:
            return " ".join(book.terms.objection(unfit) for book in books)
        arrival = upstream.Arrival(self._registry, movement.sender, self._day(movement), movement.unmatched)
        if movement.state == "offered" and not self._expected.fits(arrival):
            return f"That is more than the {sum(debt.undelivered for debt in debts):,} that it still owes."
        return ""

    def owed_by_upstream(self, movement: Movement) -> list[Debt]:
        """Upstream's debts that this movement came in time for."""
        return [
            debt
            for debt in self.owing.on_route(movement.sender, movement.receiver)
            if debt.is_upstream
            and debt.sells
            and debt.book.expiry.state != "waiting"
            and upstream.is_in_time(debt.book, self._day(movement))
        ]

    def was_sent_early(self, movement: Movement, debt: Debt) -> bool:
        """Only a firm can deliver early. Any other desk has nothing to deliver until it has collected."""
        is_near = self._day(movement) >= debt.earliest_day
        is_early = self.is_early(movement, debt) or debt.book.expiry.state == "waiting"
        return self._books.desk.settings.is_firm and not debt.sells and is_near and is_early

    def is_likely_delivery(self, movement: Movement) -> bool:
        """Whether the desk would advise counting it: a firm's early send, or upstream's units."""
        return any(
            (debt.sells and debt.is_upstream) or self.was_sent_early(movement, debt)
            for debt in self.owing.could_be(movement.sender, movement.receiver, movement.unmatched)
        )

    def acceptable(self, debts: Sequence[Debt]) -> list[Debt]:
        """The debts for which `movement accept` works today."""
        is_firm = self._books.desk.settings.is_firm
        return [debt for debt in debts if debt.book.expiry.state != "waiting" and (debt.sells or is_firm)]

    def opposites(self, movement: Movement) -> list[Movement]:
        """The other movements between the same two accounts that, with this movement, come to nothing."""
        back = self.by_route.get((movement.receiver, movement.sender), [])[:_MOST_COMPARED]
        if twin := next((other for other in back if same_units(other.unmatched, movement.unmatched)), None):
            return [twin]
        there = self.by_route.get((movement.sender, movement.receiver), [])[:_MOST_COMPARED] if back else []
        if movement not in there:
            return []
        # A row of other units says nothing of whether these units have come back.
        linked = netting.linked_by_units(movement, [*there, *back])
        went = [block for stray in linked if stray.sender == movement.sender for block in stray.unmatched]
        came = [block for stray in linked if stray.sender != movement.sender for block in stray.unmatched]
        return [other for other in linked if other is not movement] if same_units(went, came) else []

    def same_units_sent(self, movement: Movement) -> list[str]:
        """The ids of the movements and recent deliveries that took these very units to this sender."""
        deliveries = [
            transfer
            for transfer in self._on_route(movement.receiver, movement.sender)
            if (transfer.leg, transfer.state) == ("deliver", "recorded")
            and same_units(transfer.blocks, movement.unmatched)
        ]
        departures = [other for other in self.opposites(movement) if other.receiver == movement.sender]
        return [sent.label for sent in (*departures, *deliveries)]

    def deposits(self, movement: Movement) -> list[Step]:
        """The step for a deposit in a shared house account. It names the client if just one is short."""
        clients = self._omnibus.get((self._registry, movement.receiver), set()) - {self._books.desk.house}
        short = dict.fromkeys(
            debt.party
            for debt in (self.owing.debts if clients else ())
            if debt.sells and debt.party in clients and takes_any(debt.book, movement.unmatched)
        )
        if len(short) == 1:
            (party,) = short
            return [KeepMovements.step(ids=[movement.label], party=party).only(f"{party} deposited them")]
        anyones = KeepMovements.step("party", ids=[movement.label]).only("a client deposited them")
        return [anyones] if clients else []

    def is_claimed_at_next_run(self, movement: Movement) -> bool:
        """A collection that was planned since the exports were last compared may be this very row."""
        on_route = self._on_route(movement.sender, movement.receiver) if movement.keyed_as else ()
        new = [
            transfer.label
            for transfer in on_route
            if transfer.leg == "collect" and transfer.state in ("planned", "awaited")
        ]
        if not new:
            return False
        key, findings = row_key(movement), self._matching.findings
        rows = (
            row
            for finding in (findings[label] for label in new if label in findings)
            for row in (*(share.row for share in finding.shares), *finding.candidates)
        )
        is_claimed = any(row.key == key for row in rows)
        return is_claimed and not same_units(self._unexplained.get(key, ()), movement.unmatched)

    def is_early(self, movement: Movement, debt: Debt) -> bool:
        return self._day(movement) < debt.book.terms.contract.dates.last_trading_day

    def is_late(self, movement: Movement, debt: Debt) -> bool:
        """On the cut-off's own day a row counts by itself, if anything expects it."""
        return self._day(movement) >= day_of(debt.book.terms.timetable.cut_off)

    def was_pending_at_cut_off(self, movement: Movement, book: Book) -> bool:
        row = self._row(movement)
        return bool(
            row and row.pending_on and row.pending_on <= day_of(book.terms.timetable.cut_off) < row.day
        )

    def upstream_sender(self, movement: Movement) -> str:
        """The party upstream whose account the movement came from, or "" if it came from another account."""
        upstreams = self._books.desk.settings.upstreams
        return next(
            (party for party in upstreams if self._accounts.named(party, self._registry, movement.sender)), ""
        )

    def reason_to_buy(self, movement: Movement) -> str:
        for book, purpose in self._shortages.items():
            if takes_any(book, movement.unmatched):
                return purpose
        return ""

    def twin(self, movement: Movement) -> str:
        """A file can be mistyped too, and then corrected."""
        row = self._row(movement)
        alike = self._alike.get(_likeness(row), {}) if row else {}
        return next((number for shown, number in alike.items() if row and shown != row.last_shown), "")

    def keyed_with_other_units(self, movement: Movement) -> list[Step]:
        """The step to take if the movement is an open transfer that was keyed with other eligible units."""
        for transfer in self._on_route(movement.sender, movement.receiver) if movement.keyed_as else ():
            revived = self._is_withdrawn_sheet(transfer) and total(movement.unmatched) == transfer.quantity
            unsettled = transfer.state in transfer.machine.unfinished or transfer.dispute or revived
            if unsettled and recount.stand_ins(self._books, transfer, movement.unmatched, transfer.quantity):
                step = CorrectTransfer.step(id=transfer.label, reference=movement.keyed_as)
                return [step.only(f"it is {transfer.label}, keyed early or with other units")]
        return []

    def _is_withdrawn_sheet(self, transfer: Transfer) -> bool:
        if transfer.state != "cancelled" or not transfer.attempt:
            return False
        return self._books[transfer.expiry_id or 0].expiry.state == "open" and recount.has_room(
            self._books, transfer
        )

    def undoing(self, movement: Movement) -> list[Step]:
        """The step to take if the movement undoes a collection, or undoes another movement."""
        if opposites := [opposite.label for opposite in self.opposites(movement)]:
            together = DismissMovements.step(ids=[movement.label, *opposites])
            return [together.only(f"it and {some(opposites)} only undo each other")]
        for transfer in reversed(self._on_route(movement.receiver, movement.sender)):
            if movement.keyed_as and transfer.state == "recorded" and may_send_back(movement, transfer):
                case = f"it sends {transfer.label} back, which then no longer counts"
                return [CorrectTransfer.step(id=transfer.label, not_moved=True).only(case)]
        return []

    def collecting(self, movement: Movement) -> str:
        """Name the open collections of such units from the account that the movement went to."""
        series = {block.kind.series for block in movement.unmatched}
        return some(
            transfer.label
            for transfer in self._on_route(movement.receiver, movement.sender)
            if transfer.leg == "collect"
            and transfer.state in ("planned", "pending")
            and self._ledger.now < self._books[transfer.expiry_id or 0].terms.timetable.cut_off
            and any(block.kind.series in series for block in transfer.blocks)
        )

    def _day(self, movement: Movement) -> date:
        row = self._row(movement)
        return row.day if row else day_of(self._ledger.now)

    def _row(self, movement: Movement) -> Transaction | None:
        return self._rows.get(row_key(movement)) if movement.keyed_as else None

    def _on_route(self, sender: str, receiver: str) -> list[Transfer]:
        return self._transfers.get((sender, receiver), [])

    @cached_property
    def _matching(self) -> Matching:
        coverage = Coverage(self._ledger, self._registry)
        return Comparison(self._books, coverage, self._registry, reported={}).matching

    @cached_property
    def _unexplained(self) -> dict[RowKey, Sequence[Block]]:
        return {row.key: blocks for row, blocks in self._matching.unexplained}

    @cached_property
    def _rows(self) -> dict[RowKey, Transaction]:
        return rows_of(self._ledger, self._registry, self._movements)

    @cached_property
    def early(self) -> EarlyArrivals:
        return EarlyArrivals(self._ledger)

    @cached_property
    def _omnibus(self) -> dict[tuple[str, str], set[str]]:
        return omnibus_accounts(self._ledger)

    @cached_property
    def by_route(self) -> dict[tuple[str, str], list[Movement]]:
        by_route = defaultdict(list)
        for movement in (stray for stray in self._movements if stray.state == "set_aside"):
            by_route[movement.sender, movement.receiver].append(movement)
        return by_route

    @cached_property
    def _alike(self) -> dict[object, dict[datetime, str]]:
        """The numbers of rows that differ in nothing else, by the last export that showed each."""
        days = {row.day for row in self._rows.values()}
        alike = defaultdict[object, dict[datetime, str]](dict)
        for row in self._ledger.all(Transaction, registry_name=self._registry, status="completed", day=days):
            alike[_likeness(row)].setdefault(row.last_shown, row.number)
        return alike

    @cached_property
    def _transfers(self) -> dict[tuple[str, str], list[Transfer]]:
        """The transfers of recent expiries, by route."""
        expiries = (book.expiry.id for book in self.owing.books)
        by_route = defaultdict(list)
        for transfer in self._ledger.all(Transfer, registry_name=self._registry, expiry_id=expiries):
            by_route[transfer.sender, transfer.receiver].append(transfer)
        return by_route

    @cached_property
    def _shortages(self) -> dict[Book, str]:
        """The expiries for which the desk has reason to buy units, and that reason."""
        shortages = {}
        for debt in self.owing.debts if self._books.desk.settings.is_member else ():
            if debt.sells and not (debt.is_upstream or debt.is_overdue):
                shortages[debt.book] = f"to cover a client in {debt.book.expiry.name}"
        for book in self.owing.books:
            if not_made_good(book):
                shortages[book] = f"to make good its shortage in {book.expiry.name}"
        return shortages

    @cached_property
    def _accounts(self) -> Accounts:
        return load_accounts(self._ledger, [self._registry])

    @cached_property
    def party_accounts(self) -> set[str]:
        return {account.account for account in self._accounts.every()}

    @cached_property
    def requested(self) -> dict[str, Approval]:
        return requested_accounts(self._ledger, self._registry)

    @cached_property
    def restored(self) -> datetime | None:
        return untold_since(self._ledger, self._registry, by_hand=True)

    @cached_property
    def _expected(self) -> upstream.Expected:
        return upstream.Expected(book for book in self.owing.books if book.expiry.state != "waiting")


def _likeness(row: Transaction) -> object:
    return row.day, row.sender, row.receiver, frozenset(row.blocks)
