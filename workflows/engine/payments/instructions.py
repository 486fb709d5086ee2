"""Wires for the bank to make: what may be instructed, and instructing it once two operators agree."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from hashlib import sha256
from itertools import count
from typing import NamedTuple

from delivery.errors import Refused
from delivery.money import dollars
from delivery.month import Month
from delivery.wires import plain
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.actions.approvals import DeclineRequest, ListRequests
from workflows.actions.imports import ImportParties, ImportStatement
from workflows.actions.payments import DismissEntries, InstructWires, ListPayments, MatchEntry
from workflows.engine.book import Books
from workflows.engine.book.causes import Dispute
from workflows.engine.book.hold import confirm
from workflows.engine.payments import booking, details
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.dues import Amount, Kind, amounts
from workflows.engine.payments.owners import Owners
from workflows.engine.payments.restored import RestoreDoubts
from workflows.engine.payments.statements import has_statements
from workflows.store.asked import Match, WireLine, Wires
from workflows.store.columns import encode
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Instruction, Payment
from workflows.store.tables import Approval
from workflows.words import some

MAY_BE_HELD = "The database was restored: ask the bank whether it holds any of these already."


class Obstacle(NamedTuple):
    """Why a wire must not go, and the steps that can clear the way. The first step is the usual one."""

    why: str
    steps: Sequence[Step] = ()


class Obstacles:
    """Why no wire can be made out to a party."""

    def __init__(self, books: Books, outstanding: Sequence[Amount]) -> None:
        self._books, self._ledger, self._outstanding = books, books.ledger, outstanding
        self._changing = details.changing(books.ledger)

    def of(self, party: str) -> Obstacle | None:
        for name in self._books.desk.house, party:
            if label := self._changing.get(name):
                return Obstacle(f"{name}'s new bank details need approval ({label}).", [confirm(label)])
            if not details.has_bank(details.details_of(self._ledger, name)):
                return Obstacle(advise(f"{name} has no bank details. Import them:", ImportParties.step()))
        if label := self._typed.get(party):
            return Obstacle(f"A typed payment to {party} needs approval ({label}).", [confirm(label)])
        if match := self._matches_of_debits.get(party):
            why = f"The match of {match.subject}, as a payment to {party}, needs approval ({match.label})."
            return Obstacle(why, [confirm(match.label)])
        if party in self._perhaps_paid:
            return self._of_unmatched_debit(party)
        if reference := self._misplaced.get(party):
            why = f"The payment {reference} quotes {party}'s reference, and its correction needs approval."
            return Obstacle(why, [ListRequests.step()])
        return None

    def _of_unmatched_debit(self, party: str) -> Obstacle:
        entry = self._perhaps_paid[party]
        # If the debit may be another party's too, the operator must say whose it is.
        is_shared = self._parties_per_debit[entry] > 1
        match = MatchEntry.step(id=entry) if is_shared else MatchEntry.step(id=entry, party=party)
        dismiss = DismissEntries.step(ids=[entry])
        if self._ledger.named(BankEntry, entry).cents <= booking.FEE_CENTS:
            return Obstacle(
                f"{entry}, on the bank's statement, may be the bank's fee or a small payment to {party}: "
                "dismiss or match it first.",
                [dismiss.only("it is the bank's fee"), match.only(f"it is a payment to {party}")],
            )
        return Obstacle(
            f"{entry}, on the bank's statement, may be a payment to {party}: match or dismiss it first.",
            [match, dismiss.only(f"{entry} is no delivery's payment")],
        )

    @cached_property
    def _typed(self) -> dict[str, str]:
        """By party, the waiting request that has a typed payment to the party."""
        return {
            payment.party: approval.label
            for approval in self._ledger.all(Approval, state="requested", kind="payments")
            for payment in booking.asked_for(self._books, approval)
            if payment.direction == "out"
        }

    @cached_property
    def _misplaced(self) -> dict[str, str]:
        """By party, a debit that quotes the party's reference and is booked to another party."""
        debits = self._ledger.all(
            Payment, state="counted", direction="out", dispute=Dispute.OTHER_PARTY.value
        )
        return {party: payment.reference for payment in debits for party in payment.dispute_ids}

    @cached_property
    def _matches_of_debits(self) -> dict[str, Approval]:
        """By party, the waiting request to count a debit as a payment to the party."""
        return {
            Match.by(approval).party: approval
            for approval in self._ledger.all(Approval, state="requested", kind="match")
            if self._ledger.named(BankEntry, approval.subject).direction == "out"
        }

    @cached_property
    def _perhaps_paid(self) -> dict[str, str]:
        """By party, a debit that looks like the party's payout."""
        return Owners(self._books, self._outstanding).perhaps_paid()

    @cached_property
    def _parties_per_debit(self) -> Counter[str]:
        return Counter(self._perhaps_paid.values())


class Payable(NamedTuple):
    """One wire that can be instructed now."""

    amount: Amount
    payee: str  # its account, masked

    @property
    def line(self) -> WireLine:
        amount = self.amount
        return WireLine(party=amount.party, month=amount.month, cents=amount.to_instruct, to=self.payee)


def payable(books: Books, party: str = "") -> tuple[list[Payable], list[str]]:
    """The wires that can be instructed now, to one party or to all, and notes on the money that is held."""
    outstanding = amounts(MoneyAccounts(books))
    obstacles = Obstacles(books, outstanding)
    wires = []
    notes = []
    overpaying = {
        amount.party: amount.instructions[0].label for amount in outstanding if amount.to_instruct < 0
    }
    for amount in outstanding:
        if amount.direction != "out" or party not in ("", amount.party):
            continue
        obstacle = obstacles.of(amount.party) if amount.to_instruct > 0 else None
        if amount.party in overpaying and not obstacle:
            obstacle = Obstacle(f"{overpaying[amount.party]} is for more than may now be paid.")
        if held := obstacle or next((due.hold for due in amount.dues if due.hold), None):
            notes.append(advise(f"The wire to {amount.party} is held.", held.why))
        if amount.withheld_cents:
            notes.append(withheld_told(amount))
        if amount.to_instruct > 0 and not obstacle:
            wires.append(Payable(amount, details.masked(details.details_of(books.ledger, amount.party))))
    return wires, list(dict.fromkeys(notes))


def withheld_told(amount: Amount) -> str:
    return (
        f"{dollars(amount.withheld_cents)} is withheld from {amount.party} for {amount.month}, "
        "because it owes the desk that much."
    )


def unconfirmed_told(books: Books, amount: Amount) -> str:
    """A warning before a refund, if a wire from the party may have been counted twice.

    A refund cannot be recalled, and only a whole day's statement proves how many wires came.
    """
    ledger = books.ledger
    if not any(due.kind is Kind.REFUND for due in amount.dues) or not has_statements(ledger):
        return ""
    receipts = booking.recent_wires(ledger, party=amount.party, direction="in", elsewhere=False)
    unconfirmed = some(wire.reference for wire in receipts if not (wire.entry and wire.entry.final))
    if len(receipts) < 2 or not unconfirmed:
        return ""
    return (
        f"No whole day's statement shows {unconfirmed} yet. "
        f"Before you refund {amount.party}, make sure that none of its wires is counted twice."
    )


def after_restore(books: Books, wires: Sequence[Payable], bank_asked: bool) -> str:
    """Refuse wires that the bank may have made before a restore. Otherwise return any warning."""
    restore_doubts = RestoreDoubts(books)
    if not any(restore_doubts.touching(wire.amount.party, wire.amount.month) for wire in wires):
        return ""
    if bank_asked:
        return (
            "The database was restored. "
            "Approve only if the bank says that it has made and holds none of these."
        )
    if hold := next(filter(None, (wire.amount.hold for wire in wires)), None):
        raise Refused(
            hold.why,
            advise(
                "First import the bank's statement:",
                ImportStatement.step(),
                "If there is no statement yet, ask the bank whether it has made or holds "
                "any of these wires, and then:",
                InstructWires.step(bank_asked=True),
            ),
        )
    return MAY_BE_HELD


def lapse_outdated(books: Books) -> None:
    """A request to instruct lapses when what it would pay may no longer be paid."""
    waiting = books.ledger.all(Approval, state="requested", kind="instruct")
    current = _payable_now(books) if waiting else {}
    for approval in waiting:
        if why := _outdated(books.ledger, approval, current):
            books.ledger.move(approval, "lapse", why)


def _payable_now(books: Books) -> dict[tuple[str, Month, str], Amount]:
    """The amounts that can be instructed now, by party, month and the payee's masked account."""
    wires, _ = payable(books)
    return {(wire.amount.party, wire.amount.month, wire.payee): wire.amount for wire in wires}


def _outdated(ledger: Ledger, approval: Approval, current: Mapping[tuple[str, Month, str], Amount]) -> str:
    """Why a request to instruct wires can no longer be granted, or "" if it can."""
    asked_at = ledger.latest(approval.label, "create")
    if asked_at and asked_at < ledger.latest("desk", "restore"):
        return "The database has been restored since this was asked for."
    changed = []
    for line in Wires.by(approval).lines:
        amount = current.get((line.party, line.month, line.to))
        if amount is None or amount.to_instruct < line.cents:
            changed.append(line.party)
    if changed:
        return f"What may be paid to {some(changed)}, or the account, has changed since this was asked for."
    return ""


def approve(books: Books, approval: Approval) -> None:
    """Store the wires that a request asks for, unless the request is out of date."""
    ledger = books.ledger
    current = _payable_now(books)
    if why := _outdated(ledger, approval, current):
        raise Refused(
            why, advise("Decline this request, and then ask again:", DeclineRequest.step(id=approval.label))
        )
    asked = Wires.by(approval)
    ids = _Ids(ledger, list(asked.parties))
    for line in asked.lines:
        amount = current[line.party, line.month, line.to]
        wire = Instruction(
            state="approved",
            party=amount.party,
            month=amount.month,
            cents=line.cents,
            reference=amount.reference,
            payee=details.details_of(ledger, amount.party),
            payer=details.details_of(ledger, books.desk.house),
            key=ids.of(amount, line),
            approved_at=ledger.now,
            settles=_lines_paid(amount, line.cents),
            paid_before=ids.payouts[amount.party],
            execution_day=asked.day,
        )
        text = (
            f"Pay {wire.payee['name']} ({wire.party}) {dollars(wire.cents)} for {wire.month}, to {line.to}."
        )
        if amount.withheld_cents:
            text += f" {withheld_told(amount)}"
        ledger.create(wire, text, approval=approval.label)
        booking.touch(ledger, wire.party)


def _lines_paid(amount: Amount, cents: int) -> dict[str, int]:
    """The sales and spare money that a new wire is for.

    The wire stays with those lines, whatever becomes payable later.
    """
    instructed: Counter[str] = Counter()
    for wire in amount.instructions:
        instructed.update(wire.settles)
    settles = {}
    for due in amount.dues:
        if (part := min(due.payable_cents - instructed[due.line], cents)) > 0:
            settles[due.line] = part
            cents -= part
    return settles


class _Ids:
    """A wire's id comes from its facts alone, so a wire that a restore forgot gets the same id again."""

    def __init__(self, ledger: Ledger, parties: Sequence[str]) -> None:
        self._ledger = ledger
        # The cents of each party's earlier payouts, by reference.
        self.payouts: dict[str, dict[str, int]] = {party: {} for party in parties}
        self._made: dict[tuple[str, Month], set[str]] = {}
        for payout in ledger.all(Payment, party=parties, state="counted", direction="out"):
            self.payouts[payout.party][payout.reference] = (
                self.payouts[payout.party].get(payout.reference, 0) + payout.cents
            )
            self._made.setdefault((payout.party, payout.month), set()).add(payout.reference)
        wires = ledger.all(Instruction, party=parties)
        self._used = {wire.key for wire in wires if wire.message or wire.state != "cancelled"}
        returned = ledger.cells(BankEntry, "text", state="returned", direction="out")
        self._returned = [plain(text) for (text,) in returned]

    def of(self, amount: Amount, line: WireLine) -> str:
        made = len(self._made.get((amount.party, amount.month), ())) + len(amount.instructions)
        made += sum(amount.reference in text for text in self._returned)
        facts = amount.reference, line.cents, line.to, made
        keys = (id_from(self._ledger, "W", [*facts, attempt]) for attempt in count())
        return next(key for key in keys if key not in self._used)


def id_from(ledger: Ledger, letter: str, facts: Sequence[object]) -> str:
    return f"{ledger.head.desk}{letter}{sha256(encode(facts).encode()).hexdigest()[:16].upper()}"


def cancel(books: Books, wire: Instruction, reason: str) -> None:
    if wire.state not in wire.machine.unfinished:
        raise Refused(f"{wire.label} is {wire.state}.", advise("See the instructions:", ListPayments.step()))
    books.ledger.move(wire, "cancel", f"Cancelled: {reason}")
    booking.touch(books.ledger, wire.party)
