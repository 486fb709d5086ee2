"""From bank entries to payments. An entry counts by our reference or by two operators, never by its amount.

`review` can run any number of times, so a wire may be typed before or after the bank shows it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property

from delivery import wires
from delivery.money import dollars
from delivery.month import Month
from registries.profiles import day_of
from workflows.engine.book import Book, Books
from workflows.engine.book.parties import former_names
from workflows.engine.payments import booking
from workflows.engine.payments.booked import RECENT, Booked, bears, recent_wires, typed
from workflows.engine.payments.dues import Balances
from workflows.store.bank_tables import BankEntry, BankStatement
from workflows.store.queries import AtLeast
from workflows.store.tables import Approval, Obligation
from workflows.words import some

Owner = tuple[str, Month]


class Matcher:
    def __init__(self, books: Books) -> None:
        self.books, self._ledger, self.accounts = books, books.ledger, Balances(books)
        self.wires = recent_wires(books)
        self._lines: list[booking.Line] = []

    def review(self) -> list[BankEntry]:
        """Returns the entries that are newly found to take a payment back."""
        ledger, returns = self._ledger, []
        recent = ledger.all(
            BankEntry, day=AtLeast(day_of(ledger.now - RECENT)), state=("unmatched", "matched", "withdrawn")
        )
        self._follow_corrections(recent)
        asked = {each.subject for each in ledger.all(Approval, state="requested", kind="match")}
        waiting = [
            it for it in recent if it.state == "unmatched" and not (it.why or it.undoes or it.label in asked)
        ]
        for entry in sorted(waiting, key=self._is_return):
            if not self._is_return(entry):
                self._match(entry)
            elif original := self._original(entry):
                entry.undoes = original.reference
                ledger.note(entry, "undo", f"It takes back {original.reference}.")
                returns.append(entry)
        self._dispute(recent)
        self.finish()
        return returns

    def quoted(self, entry: BankEntry) -> dict[Owner, set[str]]:
        """Whose references it has, and for which directions."""
        found: dict[Owner, set[str]] = defaultdict(set)
        for number, direction in wires.quotes(
            self._ledger.head.desk, f"{entry.text}\n{entry.bank_reference}"
        ):
            if (row := self._ledger.get(Obligation, number)) and row.role != "own":
                merged = self._former.get(row.party) if not row.lots else None
                party = merged.details["new"] if merged else row.party
                found[party, self.books[row.expiry_id].expiry.month].add(direction)
        return dict(found)

    def book(self, entry: BankEntry, owner: Owner, why: str, another: bool = False) -> None:
        """As the party's typed payment of that amount, unless it is `another` wire, or else as a new one."""
        if not another and (twins := self._twins(entry, owner)):
            self._link(entry, twins[0], why)
            return
        lines = list(self._spread(entry, owner))
        self._enter(
            entry,
            entry.label,
            owner[1],
            f"{why} It is {owner[0]}'s, for {some(line.book.expiry.name for line in lines)}.",
        )
        payments = [booking.record(line, entry=entry.label)[0] for line in lines]
        self.wires.append(Booked(entry.label, entry.direction, owner[1], {owner[0]}, payments, entry))
        self._lines += lines

    def finish(self) -> None:
        booking.follow(self._lines)
        self._lines = []

    @cached_property
    def _former(self) -> dict[str, Approval]:
        return former_names(self._ledger)

    def _match(self, entry: BankEntry) -> None:
        quoted = self.quoted(entry)
        for each in typed(self.wires, entry.direction):
            if (
                each.cents == entry.cents
                and bears(entry, each.reference)
                and all(it[0] in each.parties for it in quoted)
            ):
                self._link(entry, each, "It has the typed payment's reference.")
                return
        if len(quoted) != 1:
            return
        (owner,) = quoted
        theirs = [
            it for it in typed(self.wires, entry.direction) if owner[0] in it.parties and it.month == owner[1]
        ]
        fits, twins = entry.cents <= self.accounts.owed(*owner, entry.direction), self._twins(entry, owner)
        if theirs and fits == bool(twins) and not (twins and entry.direction == "out"):
            what = some(f"{each.reference} ({dollars(each.cents)})" for each in twins or theirs)
            entry.why = f"It may be the payment typed as {what}, or another."
            self._ledger.note(entry, "wait", entry.why)
        else:
            self.book(entry, owner, "It quotes our reference.")

    def _twins(self, entry: BankEntry, owner: Owner) -> list[Booked]:
        alike = (it for it in typed(self.wires, entry.direction) if it.cents == entry.cents)
        return [it for it in alike if owner[0] in it.parties and it.month == owner[1]]

    def _link(self, entry: BankEntry, wire: Booked, why: str) -> None:
        self._enter(
            entry,
            wire.reference,
            wire.month,
            f"{why} It is the payment typed as {wire.reference}, and counts once.",
        )
        self.wires = [each._replace(entry=entry) if each is wire else each for each in self.wires]

    def _enter(self, entry: BankEntry, reference: str, month: Month, text: str) -> None:
        entry.booked_as, entry.month, entry.why, entry.undoes = reference, str(month), "", ""
        self._ledger.move(entry, "match", text, facts=entry.facts())

    def _spread(self, entry: BankEntry, owner: Owner) -> Iterator[booking.Line]:
        """Contracts are paid in full, in the order of their symbols. The last has any excess."""
        rows, sign = self.accounts.rows(*owner), -1 if entry.direction == "in" else 1
        shares, left = dict[int, int](), entry.cents
        for limits in self._payable(entry, rows), {row.id: sign * row.balance_cents for _, row in rows}:
            for _, row in rows:
                if (cents := min(limits.get(row.id, 0) - shares.get(row.id, 0), left)) > 0:
                    shares[row.id], left = shares.get(row.id, 0) + cents, left - cents
        if left:
            usual = [row for _, row in rows if (row.side == "buyer") == (entry.direction == "in")]
            last = max(shares, default=(usual or [row for _, row in rows])[-1].id)
            shares[last] = shares.get(last, 0) + left
        return (
            booking.Line(book, row, entry.label, entry.direction, shares[row.id])
            for book, row in rows
            if row.id in shares
        )

    def _payable(self, entry: BankEntry, rows: Sequence[tuple[Book, Obligation]]) -> dict[int, int]:
        """A payout is first for what may be paid."""
        several = entry.direction == "out" and len(rows) > 1
        return {
            due.row.id: due.payable_cents for book, _ in rows if several for due in self.accounts.dues(book)
        }

    def _is_return(self, entry: BankEntry) -> bool:
        return entry.reversal or any(entry.direction not in ways for ways in self.quoted(entry).values())

    def _original(self, entry: BankEntry) -> Booked | None:
        """The one payment that it undoes, if its text says which."""
        undone = {each.undoes for each in self._ledger.all(BankEntry, state="unmatched")}
        alike = [
            it
            for it in self.wires
            if it.direction != entry.direction and it.cents == entry.cents and it.reference not in undone
        ]
        named = [
            it
            for it in alike
            if bears(entry, it.reference)
            or (
                it.entry
                and (it.entry.wire.numbers & entry.wire.numbers or bears(entry, it.entry.bank_reference))
            )
        ]
        quoted = self.quoted(entry)
        theirs = [it for it in alike if any((party, it.month) in quoted for party in it.parties)]
        found = named if len(named) == 1 else theirs
        return found[-1] if len({(*sorted(it.parties), it.month) for it in found}) == 1 else None

    def _follow_corrections(self, entries: Sequence[BankEntry]) -> None:
        standing = {(each.reference, each.direction) for each in self.wires}
        undone = {it.undoes: it for it in entries if it.state == "unmatched" and it.undoes}
        for entry in undone.values():
            if (entry.undoes, "out" if entry.direction == "in" else "in") not in standing:
                self._ledger.move(entry, "take_back", f"{entry.undoes}, which it takes back, is void.")
        for entry in entries:
            if entry.state == "matched" and (entry.booked_as, entry.direction) not in standing:
                if back := undone.get(entry.booked_as):
                    self._ledger.move(entry, "take_back", f"The bank took it back, as {back.label}.")
                else:
                    entry.booked_as, entry.why = "", f"Its payment, {entry.booked_as}, was voided."
                    self._ledger.move(entry, "unmatch", entry.why, facts=entry.facts())

    def _dispute(self, entries: Sequence[BankEntry]) -> None:
        """A payment that the bank's word contradicts releases nothing more."""
        since = AtLeast(self._ledger.now - RECENT)
        spans = [
            span
            for (its,) in self._ledger.cells(BankStatement, "whole_days", imported_at=since)
            for span in its
        ]
        gone = {
            it.undoes: f"The bank has taken it back, as {it.label}."
            for it in entries
            if it.state == "unmatched"
        }
        gone |= {
            it.booked_as: f"The bank has withdrawn its entry, {it.label}."
            for it in entries
            if it.state == "withdrawn"
        }
        for wire in self.wires:
            day, dispute = day_of(wire.payments[0].at), gone.get(wire.reference, "")
            if not (dispute or wire.entry or wire.payments[0].elsewhere) and _covers(spans, day):
                dispute = f"The bank's statement of {day}, when it was typed, does not show it."
            for payment in (each for each in wire.payments if each.dispute != dispute):
                payment.dispute, row = dispute, self._ledger.get(Obligation, payment.obligation_id)
                assert row
                text = f"{booking.told(payment, row)}: {dispute or 'No statement contradicts it.'}"
                self._ledger.note(row, "dispute" if dispute else "agree", text)


def _covers(spans: Sequence[Sequence[str]], day: date) -> bool:
    return any(first <= str(day) <= last for first, last in spans)
