"""`run`: everything that is due now. It is safe to repeat, to race and to kill.

Each registry has a lane of its own, and lanes run side by side, so a slow registry holds up no other.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from delivery.errors import BadInput
from registries.adapter import Condition, RegistryError
from registries.profiles import profile
from workflows.desk import Desk, Seat
from workflows.engine.advance import advance_all
from workflows.engine.approvals import bank, drafts
from workflows.engine.book import Book, Books
from workflows.engine.book.causes import Dispute
from workflows.engine.book.rounds import MOST_ROUNDS, rounds
from workflows.engine.expiries import fallbacks
from workflows.engine.expiries.opening import open_what_is_due
from workflows.engine.tenders import early
from workflows.engine.transfers import movements
from workflows.engine.transfers.courier import Courier, contact_with, resend_time
from workflows.engine.transfers.gate import Gate
from workflows.engine.transfers.issuing import issue_sheets
from workflows.machines import TRANSFER
from workflows.store.imported_tables import Account
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Payment
from workflows.store.tables import Contact, Movement, Transfer
from workflows.words import count, not_before, registry_called

FAILED_CALLS_PER_RUN = 5
GLANCES_AT_OTHERS = 8  # a live worker answers for its claim in a moment; a killed one never does
FIRST_BACK_OFF = timedelta(seconds=5)
LONGEST_BACK_OFF = timedelta(minutes=5)
LONGEST_RETRY_AFTER = timedelta(hours=1)


@dataclass
class RunOutcome:
    waits: dict[str, str] = field(default_factory=dict)  # why due work had to wait, by registry
    notes: list[str] = field(default_factory=list)
    claimed: bool = False  # it waits only for transfers that another worker is sending


def run(seat: Seat) -> RunOutcome:
    due = start(seat)
    outcomes: dict[str, RunOutcome] = {}
    glances = GLANCES_AT_OTHERS
    for _ in rounds("passing work between registries", MOST_ROUNDS + GLANCES_AT_OTHERS):
        if not due:
            break
        lanes = [Lane(seat, registry) for registry in due]
        outcomes.update(zip(due, _side_by_side(lanes), strict=True))
        # Where an expiry spans registries, a lane can plan work for one that has already finished.
        handed = {registry for lane in lanes for registry in lane.planned if registry != lane.registry}
        due = [registry for registry, outcome in outcomes.items() if registry in handed and not outcome.waits]
        claimed_by_others = [registry for registry, outcome in outcomes.items() if outcome.claimed]
        if not due and glances and claimed_by_others:
            due = claimed_by_others
            glances -= 1
            time.sleep(0.25)
    waits = {registry: why for outcome in outcomes.values() for registry, why in outcome.waits.items()}
    return RunOutcome(waits, [note for outcome in outcomes.values() for note in outcome.notes])


def _side_by_side(lanes: list["Lane"]) -> list[RunOutcome]:
    with ThreadPoolExecutor(len(lanes)) as pool:
        try:
            return list(pool.map(Lane.run, lanes))
        except KeyboardInterrupt:
            for lane in lanes:
                lane.stopping = lambda: True
            raise


def start(seat: Seat) -> list[str]:
    """Open what is due, and name the registries that have work."""
    desk = seat.desk
    with seat.write() as ledger:
        open_what_is_due(desk, ledger)
        # A payment can come before its expiry opens. An upgrade leaves its disputes to be worked out again.
        if ledger.changed or ledger.cells(Payment, "id", state="counted", dispute=Dispute.CARRIED.value):
            bank.review(desk, ledger)
        books = Books(desk, ledger).under_way()
        busy = {registry for book in books for registry in book.terms.contract.registries}
        strays = ledger.all(Transfer, state=TRANSFER.unfinished, expiry_id=None)
        # Offers can outlast an expiry, and only an adapter can be asked about them.
        offers = ledger.all(Movement, state="offered", keyed_as="")
        busy.update([row.registry_name for row in strays], [row.registry_name for row in offers])
        return [name for name in sorted(busy) if ledger.get(Account, (desk.house, name))]


@dataclass
class Lane:
    seat: Seat
    registry: str
    scheduled: bool = False  # a person who types `run` means now; only the scheduler backs off
    stopping: Callable[[], bool] = lambda: False
    planned: set[str] = field(default_factory=set)  # the registries that it has planned transfers in
    _seen: object = None  # what things were like when it last did all that it could

    @property
    def desk(self) -> Desk:
        return self.seat.desk

    @property
    def _is_manual(self) -> bool:
        return self.desk.registries.is_manual(self.registry)

    def run(self) -> RunOutcome:
        with self.desk.read() as ledger:
            contact = ledger.get(Contact, self.registry) or Contact(registry_name=self.registry)
            (house,) = ledger.all(Account, party=self.desk.house, registry_name=self.registry)
            since = contact.read_until or self._first_expiry_day(ledger)
        holds = [contact.retry_after, contact.back_off_until if self.scheduled else None]
        if until := max((hold for hold in holds if hold and hold > ledger.now), default=None):
            self._advance()
            return self._outcome(f"{contact.trouble} The next call is at {not_before(until)}.")
        try:
            outage = self._work(house.account, since)
        except (RegistryError, BadInput) as error:  # BadInput: this registry's token or address is wrong
            self._record_failure(error)
            self._advance()
            if isinstance(error, BadInput):
                raise
            return self._outcome(error.message)
        if contact.failures:
            self._record_recovery()
        return self._outcome(outage=outage)

    def _work(self, house: str, since: datetime | None) -> str:
        """Do what is due in this registry. Returns why the registry cannot transfer, if it cannot."""
        courier = None if self._is_manual else Courier(self.seat, self.registry, house, self.stopping)
        if courier:
            condition = self.desk.registries.adapter(self.registry).condition()
            courier.read_history(since)
            courier.look()
        else:
            condition = profile(self.registry).condition(self.desk.now())
        outage = "" if condition.can_transfer else condition.reason or "it gave no reason"
        early.check_due(self.seat, self.registry)
        with self.desk.read() as ledger:
            seen = ledger.moment, condition
        if seen != self._seen:
            self._take_in(condition, outage)
            if not courier:
                self._by_hand(outage)
            elif outage:
                self._advance()
            else:
                self._talk(courier)
            self._seen = seen
        return outage

    def _by_hand(self, outage: str) -> None:
        """Nothing can be asked, so the exports stand in for answers, and sheets for requests."""
        for _ in rounds(f"working {registry_called(self.registry)}"):
            if self.stopping():
                break
            has_more = self._advance()
            with self.seat.write() as ledger:
                drafts.review(self.desk, ledger, self.registry)  # under the same lock: it may show them keyed
                if not outage:
                    issue_sheets(self.desk, ledger, self.registry)
                if not (has_more or ledger.changed):
                    break

    def _talk(self, courier: Courier) -> None:
        failures = 0
        for _ in rounds(f"working {registry_called(self.registry)}"):
            if self.stopping():
                break
            try:
                for _ in rounds(f"sending to {registry_called(self.registry)}"):
                    if not courier.work():
                        break
            except RegistryError as error:
                failures += 1
                if error.retry_after is not None or failures >= FAILED_CALLS_PER_RUN:
                    raise
                courier.look()
                continue
            if not self._advance():
                break

    def _take_in(self, condition: Condition, outage: str) -> None:
        with self.seat.write() as ledger:
            contact = contact_with(ledger, self.registry)
            if contact.outage != outage:
                said = f"cannot transfer: {outage}" if outage else "can transfer again."
                ledger.note(self.registry, "outage", f"{registry_called(self.registry)} {said}")
                contact.outage = outage
            self._place(ledger)
            for book in self._books(ledger):
                fallbacks.learn_vintages(book, self.registry, condition)
                fallbacks.consider(book, self.registry, condition)

    def _advance(self) -> bool:
        """Draw the consequences, and say whether they left anything new to take to the registry."""
        with self.seat.write() as ledger:
            self._place(ledger)
            placed = ledger.changed
            books = Books(self.desk, ledger)
            here = self._books(ledger, books)
            repaid = [book for book in advance_all(books, here) if not book.units_are_over]
            for book in here:
                self.planned |= book.planned
            for book in repaid:
                self.planned.update(
                    name for name in book.terms.contract.registries if self._works(book, name)
                )
            return placed or bool(repaid) or any(book.planned for book in here)

    def _works(self, book: Book, registry: str) -> bool:
        return (self.desk.house, registry) in book.accounts

    def _place(self, ledger: Ledger) -> None:
        if not self._is_manual:
            movements.place(self.desk, ledger, self.registry)

    def _outcome(self, trouble: str = "", outage: str = "") -> RunOutcome:
        """Trouble with a registry makes the run incomplete; an outage does so only if a transfer was due."""
        outcome = RunOutcome({self.registry: trouble} if trouble else {})
        with self.desk.read() as ledger:
            if outage:
                waiting = ledger.all(Transfer, registry_name=self.registry, state=("planned", "pending"))
                gate = Gate(self.desk, ledger, waiting)
                text = f"{registry_called(self.registry)} cannot transfer: {outage}"
                if any(gate.signal(transfer).aspect == "go" for transfer in waiting):
                    outcome.waits[self.registry] = text
                else:
                    outcome.notes.append(text)
            if unsure := ledger.all(Transfer, registry_name=self.registry, state=("sending", "unknown")):
                again = not_before(max(resend_time(self.desk, transfer) for transfer in unsure))
                text = (
                    f"{registry_called(self.registry)} has not answered for "
                    f"{count(len(unsure), 'transfer')}. "
                    f"A run at {again} or later finds out what happened."
                )
                outcome.claimed = not outcome.waits and all(row.state == "sending" for row in unsure)
                outcome.waits.setdefault(self.registry, text)
        return outcome

    def _record_failure(self, error: RegistryError | BadInput) -> None:
        with self.seat.write() as ledger:
            contact = contact_with(ledger, self.registry)
            if not contact.failures:
                ledger.note(self.registry, "trouble", error.message)
            contact.trouble, contact.failures = error.message, contact.failures + 1
            back_off = FIRST_BACK_OFF * 2 ** min(contact.failures - 1, 10)
            contact.back_off_until = ledger.now + min(back_off, LONGEST_BACK_OFF)
            if isinstance(error, RegistryError) and error.retry_after:
                contact.retry_after = ledger.now + min(error.retry_after, LONGEST_RETRY_AFTER)

    def _record_recovery(self) -> None:
        with self.seat.write() as ledger:
            contact = contact_with(ledger, self.registry)
            if contact.failures:
                ledger.note(self.registry, "recover", f"{registry_called(self.registry)} answers again.")
            contact.trouble, contact.failures, contact.back_off_until = "", 0, None

    def _books(self, ledger: Ledger, books: Books | None = None) -> list[Book]:
        under_way = (Books(self.desk, ledger) if books is None else books).under_way()
        return [book for book in under_way if self.registry in book.terms.contract.registries]

    def _first_expiry_day(self, ledger: Ledger) -> datetime | None:
        """The time from which to read the account's history. Anything earlier is not this desk's business."""
        days = [book.terms.timetable.positions_final - timedelta(days=1) for book in self._books(ledger)]
        return min(days, default=None)
