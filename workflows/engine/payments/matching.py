"""From bank entries to payments. An entry counts by our reference or by two operators, never by its amount.

`review` can run any number of times, so a wire may be typed before or after the bank shows it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from delivery import wires
from delivery.errors import Refused
from delivery.money import dollars
from delivery.month import Month
from registries.profiles import day_of
from workflows.engine.book import Book, Books
from workflows.engine.book.parties import former_names
from workflows.engine.payments import booking, disputes
from workflows.engine.payments.booked import (
    FEE_CENTS,
    RECENT,
    Booked,
    bears,
    recent_wires,
    singles_out,
    typed,
)
from workflows.engine.payments.dues import Balances
from workflows.engine.payments.restored import Restored
from workflows.store.bank_tables import BankEntry
from workflows.store.queries import AtLeast
from workflows.store.tables import Approval, Obligation
from workflows.words import some

Owner = tuple[str, Month]
_TYPED = "It may be the payment typed as"
RENUMBERED = "Before the database was restored, its reference may have been another party's."


class Matcher:
    def __init__(self, books: Books) -> None:
        self.books, self._ledger, self.balances = books, books.ledger, Balances(books)
        self.wires = recent_wires(books)
        self._typed = [each for each in self.wires if not each.entry]
        self._contradicted: dict[str, str] = {}  # typed payments that an entry shows otherwise, by reference
        self._undone, self._reconsidered = set[str](), False
        self._lately = AtLeast(day_of(self._ledger.now - RECENT))
        self._lines: list[booking.Line] = []

    def review(self) -> list[BankEntry]:
        """Returns the entries that are newly found to take a payment back."""
        ledger, returns, self._reconsidered = self._ledger, [], False
        recent = ledger.all(
            BankEntry, day=self._lately, state=("unmatched", "doubtful", "matched", "withdrawn")
        )
        self._follow_corrections(recent)
        asked = {each.subject for each in ledger.all(Approval, state="requested", kind="match")}
        unmatched = [it for it in recent if it.state == "unmatched"]
        self._undone = {it.undoes for it in unmatched}
        waiting = [
            it
            for it in unmatched
            if not it.undoes and (not it.why or it.why.startswith(_TYPED) or self.is_return(it))
        ]
        for entry in sorted(waiting, key=self.is_return):
            if not self.is_return(entry):
                self._match(entry, may_book=entry.label not in asked)
            elif original := self._original(entry):
                entry.undoes = original.reference
                self._undone.add(original.reference)
                ledger.note(entry, "undo", f"It takes back {original.reference}.")
                returns.append(entry)
        misplaced = self.misplaced()
        unsettled = [it for it in recent if it.state in it.machine.unfinished]
        unsettled += [it.entry for it, _ in misplaced if it.entry]
        in_part = {
            (party, month, entry.direction): entry.label
            for entry in unsettled
            if not entry.undoes and entry.cents > FEE_CENTS
            for party, month in (self._returned_to(entry) if self.is_return(entry) else ())
        }
        disputes.mark(self.books, self.wires, recent, self._contradicted, in_part, misplaced)
        self.finish()
        return returns + (self.review() if self._reconsidered else [])

    def quoted(self, entry: BankEntry) -> dict[Owner, set[str]]:
        """Whose references it has, and for which directions."""
        found: dict[Owner, set[str]] = defaultdict(set)
        for number, direction in entry.quotes(self._ledger.head.desk):
            if (row := self._ledger.get(Obligation, number)) and row.role != "own":
                merged = self._former.get(row.party) if not row.lots else None
                party = merged.details["new"] if merged else row.party
                found[party, self.books[row.expiry_id].expiry.month].add(direction)
        return dict(found)

    def quoted_instead(self, wire: Booked) -> list[str]:
        """The parties whose references its entry has, if it is booked to none of them."""
        parties = {party for party, _ in self.quoted(wire.entry)} if wire.entry else set()
        return sorted(parties) if parties.isdisjoint(wire.parties) else []

    def objection(self, wire: Booked) -> str:
        """What its entry says against the way it is booked."""
        if others := self.quoted_instead(wire):
            return f"has the reference of {some(others)}"
        if (entry := wire.entry) and entry.reversal:
            return "is a reversal"
        return "may be a reversal" if entry and entry.wire.says_returned and not self.quoted(entry) else ""

    def misplaced(self) -> list[tuple[Booked, str]]:
        """Operators may overrule an objection, so only those whose correction waits or cannot be drafted."""
        asked = self._ledger.all(Approval, state="requested", kind="correct_payment")
        references = {each.details["reference"] for each in asked}
        references |= {  # several parties' wires, of which no void is drafted
            it.reference
            for it in self.wires
            if it.entry and len(it.parties) > 1 and it.cents > it.entry.cents
        }
        return [(it, why) for it in self.wires if it.reference in references and (why := self.objection(it))]

    def book(self, entry: BankEntry, owner: Owner, why: str, another: bool = False) -> None:
        """As the party's typed payment of that amount, unless it is `another` wire, or else as a new one."""
        theirs, twins = self._typed_by(entry, owner)
        if twins and not another:
            self._link(entry, twins[0], why)
            return
        named = self._singled_out(entry, theirs)
        if theirs and not another and (named or entry.cents > self.balances.owed(*owner, entry.direction)):
            theirs, clash = named or theirs, "shares a reference" if named else "is more than is outstanding"
            raise Refused(
                f"With {_told(theirs)}, which no statement shows, {entry.label} {clash}.",
                "If that was typed wrongly: "
                f"delivery correct payment {theirs[0].reference} --void --reason REASON. "
                "If they are two wires, add --another.",
            )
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

    @cached_property
    def _restored(self) -> Restored:
        return Restored(self.books)

    @property
    def _elsewhere(self) -> list[Booked]:
        return [it for it in self._typed if it.payments[0].elsewhere]

    def _match(self, entry: BankEntry, may_book: bool) -> None:
        quoted, unshown = self.quoted(entry), typed(self._typed, entry.direction)
        named = [it for it in unshown if bears(entry, it.reference)]
        named += self._singled_out(entry, [it for it in self._elsewhere if it.direction == entry.direction])
        for each in named:
            if each.cents == entry.cents and all(party in each.parties for party, _ in quoted):
                if may_book:
                    self._link(entry, each, "It has the typed payment's reference.")
                return
        if len(quoted) != 1:
            return
        (owner,) = quoted
        owed, (theirs, twins) = self.balances.owed(*owner, entry.direction), self._typed_by(entry, owner)
        fits, anothers = entry.cents <= owed, [it for it in named if owner[0] not in it.parties]
        if entry.cents > FEE_CENTS:  # that wire with another amount, as when a bank took its fee
            anothers = anothers or self._singled_out(entry, named)
        if anothers or (theirs and fits == bool(twins) and not (twins and entry.direction == "out")):
            doubted = anothers or twins or theirs
            self._wait(entry, f"{_TYPED} {_told(doubted)}, or another.")
            for each in doubted if anothers or not twins else ():
                self._contradicted[each.reference] = (
                    f"The bank shows {entry.label}, {dollars(entry.cents)} for {owner[0]}, "
                    "in its place or besides."
                )
        elif self._restored.may_have_renumbered(*owner, entry.direction, entry.cents):
            self._wait(entry, RENUMBERED)
        elif may_book and (
            twins or entry.direction == "in" or entry.cents > FEE_CENTS or entry.cents == owed
        ):
            self.book(entry, owner, "It quotes our reference.")

    def _wait(self, entry: BankEntry, why: str) -> None:
        if entry.why != why:
            entry.why = why
            self._ledger.note(entry, "wait", why)

    def _reconsider_returns(self, booked: BankEntry) -> None:
        """Whoever dismissed a return did not know of this wire, which it may take back."""
        for back in self._dismissed_returns.get(booked.cents, ()):
            if back.state == "dismissed" and back.direction != booked.direction and back.day >= booked.day:
                back.why = ""
                self._ledger.move(
                    back, "reconsider", f"It may take back {booked.label}, which is booked since."
                )
                self._reconsidered = True

    @cached_property
    def _dismissed_returns(self) -> dict[int, list[BankEntry]]:
        by_cents = defaultdict(list)
        for entry in self._ledger.all(BankEntry, day=self._lately, state="dismissed"):
            if entry.wire.says_returned or self.is_return(entry):
                by_cents[entry.cents].append(entry)
        return by_cents

    def _singled_out(self, entry: BankEntry, payments: Sequence[Booked]) -> list[Booked]:
        return [it for it in payments if singles_out(self._ledger.head.desk, it.reference, entry)]

    def _typed_by(self, entry: BankEntry, owner: Owner) -> tuple[list[Booked], list[Booked]]:
        """Its payments that no statement has shown, and those of them that are of this amount."""
        theirs = [
            it
            for it in typed(self._typed, entry.direction)
            if owner[0] in it.parties and it.month == owner[1]
        ]
        return theirs, [it for it in theirs if it.cents == entry.cents]

    def _link(self, entry: BankEntry, wire: Booked, why: str) -> None:
        self._enter(
            entry,
            wire.reference,
            wire.month,
            f"{why} It is the payment typed as {wire.reference}, and counts once.",
        )
        if not self._ledger.cells(BankEntry, "id", state="unmatched", undoes=wire.reference):
            shown, named = f"The bank shows it, as {entry.label}.", [party for party, _ in self.quoted(entry)]
            disputes.drop_requests(self._ledger, f"payment {wire.reference}", shown, named)
        self._typed = [each for each in self._typed if each is not wire]
        self.wires = [each._replace(entry=entry) if each is wire else each for each in self.wires]

    def _enter(self, entry: BankEntry, reference: str, month: Month, text: str) -> None:
        if entry.undoes:
            disputes.drop_requests(
                self._ledger, f"payment {entry.undoes}", f"{entry.label} is counted instead."
            )
        entry.booked_as, entry.month, entry.why, entry.undoes = reference, str(month), "", ""
        self._ledger.move(entry, "match", text, facts=entry.facts())
        self._reconsider_returns(entry)

    def _spread(self, entry: BankEntry, owner: Owner) -> Iterator[booking.Line]:
        """Contracts are paid in full, in the order of their symbols. The last has any excess."""
        rows, sign = self.balances.rows(*owner), -1 if entry.direction == "in" else 1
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
            due.row.id: due.payable_cents for book, _ in rows if several for due in self.balances.dues(book)
        }

    def is_return(self, entry: BankEntry) -> bool:
        return entry.reversal or any(entry.direction not in ways for ways in self.quoted(entry).values())

    def _is_in_doubt(self, owner: Owner, back: BankEntry) -> bool:
        """A return's reference is believed if that of the wire which it takes back would be."""
        return self._restored.may_have_renumbered(*owner, wires.opposite(back.direction), back.cents)

    def _returned_to(self, back: BankEntry) -> list[Owner]:
        """Those that it quotes; and if a restore may have changed that, all with a wire of its amount."""
        quoted = list(self.quoted(back))
        if any(self._is_in_doubt(it, back) for it in quoted):
            alike = [it for it in self.wires if it.direction != back.direction and it.cents == back.cents]
            quoted += [(party, it.month) for it in alike for party in it.parties]
        return quoted

    def _original(self, entry: BankEntry) -> Booked | None:
        """The one payment that it undoes, if its text says which."""
        alike = [
            it
            for it in self.wires
            if it.direction != entry.direction
            and it.cents == entry.cents
            and it.reference not in self._undone
            and not (it.entry and it.entry.day > entry.day)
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
        quoted = [it for it in self.quoted(entry) if not self._is_in_doubt(it, entry)]
        theirs = [it for it in alike if any((party, it.month) in quoted for party in it.parties)]
        found = named if len(named) == 1 else theirs
        return found[-1] if len({(*sorted(it.parties), it.month) for it in found}) == 1 else None

    def _follow_corrections(self, entries: Sequence[BankEntry]) -> None:
        standing = {(each.reference, each.direction) for each in self.wires}
        undone = {it.undoes: it for it in entries if it.state == "unmatched" and it.undoes}
        for entry in undone.values():
            if (entry.undoes, wires.opposite(entry.direction)) not in standing:
                self._ledger.move(entry, "take_back", f"{entry.undoes}, which it takes back, is void.")
        for wire in self.wires:
            if (
                wire.entry
                and wire.entry.booked_as != wire.entry.label
                and wire.entry.month != str(wire.month)
            ):
                wire.entry.month = str(wire.month)
        for entry in entries:
            if entry.state == "matched" and (entry.booked_as, entry.direction) not in standing:
                if back := undone.get(entry.booked_as):
                    self._ledger.move(entry, "take_back", f"The bank took it back, as {back.label}.")
                else:
                    entry.booked_as, entry.why = "", f"Its payment, {entry.booked_as}, was voided."
                    self._ledger.move(entry, "unmatch", entry.why, facts=entry.facts())


def _told(payments: Sequence[Booked]) -> str:
    return some(f"{each.reference} ({dollars(each.cents)})" for each in payments)
