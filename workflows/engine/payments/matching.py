"""From bank entries to payments. An entry counts by our reference or by two operators, never by its amount.

All of it can run any number of times, so a wire may be typed before or after the bank shows it.
"""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property

from delivery import wires
from delivery.errors import Refused
from delivery.money import dollars
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.corrections import CorrectPayment
from workflows.engine.book import Books
from workflows.engine.book.causes import Doubt, doubt_told
from workflows.engine.payments import booking, entries
from workflows.engine.payments.accounts import MoneyAccount, MoneyAccounts
from workflows.engine.payments.booking import FEE_CENTS, Booked, lately
from workflows.engine.payments.paid_wires import follow_payments
from workflows.engine.payments.references import Quoted, References
from workflows.engine.payments.restored import RestoreDoubts
from workflows.engine.payments.typed import Unshown
from workflows.flags import Flag, Sentence
from workflows.store.asked import PaymentCorrection
from workflows.store.money_tables import BankEntry, Instruction, Payment
from workflows.store.tables import Approval, Obligation, table_of
from workflows.words import some

_DECIDED = Doubt.VOIDED, Doubt.CARRIED  # only a person matches these


class Matcher:
    """Turns bank entries into payments, or says why an entry must wait for a person."""

    def __init__(self, books: Books) -> None:
        self.books, self._ledger = books, books.ledger
        self.references = References(books)
        self._accounts = MoneyAccounts(books)
        self.contradicted: dict[Payment, BankEntry] = {}  # typed payments that an entry shows otherwise

    def review(self) -> None:
        """Count each waiting entry that says whose it is, and give a cause to each that does not count."""
        ledger = self._ledger
        waiting = {"state": "unmatched", "day": lately(ledger)}
        typed_amounts = {wire.cents for wire in self._unshown.wires}
        candidates = {*ledger.all(BankEntry, watched=True, **waiting)}
        candidates.update(ledger.all(BankEntry, cents=typed_amounts, **waiting))
        awaiting_approval = {
            subject for (subject,) in ledger.cells(Approval, "subject", state="requested", kind="match")
        }
        self.references.prepare(entry.said for entry in candidates)
        for entry in sorted(candidates, key=lambda entry: (entry.day, entry.id)):
            if entry.cause not in _DECIDED and not self.is_return(entry):
                self._match(entry, may_book=entry.label not in awaiting_approval)

    def is_return(self, entry: BankEntry) -> bool:
        """Whether the bank marks the entry as a return, or it quotes a wire that went the other way."""
        if entry.reversal:
            return True
        goes_back = any(quote.direction != entry.direction for quote in self.references.of(entry))
        goes_on = any(quote.direction == entry.direction for quote in self.references.of(entry))
        is_fee = entry.direction == "out" and entry.cents <= FEE_CENTS and not entry.may_be_return
        return goes_back and not goes_on and not is_fee

    def may_take_back(self, entry: BankEntry) -> bool:
        """Whether the entry may be a return, by its mark or by its words.

        A download has no mark for a return, only words. Beside our reference, such words are taken to be a
        payer's name.
        """
        return self.is_return(entry) or (entry.may_be_return and not self.references.of(entry))

    def _match(self, entry: BankEntry, may_book: bool) -> None:
        """Count an entry, or give it a cause to wait. `may_book` is false if a match awaits approval."""
        quoted = self.references.of(entry)
        parties = sorted({quote.party for quote in quoted})
        typed_by_reference = self._unshown.named_by(entry)
        if len(parties) == 1:
            typed_by_reference += self._unshown.typed_under_our_reference(entry, parties[0], quoted[0].month)
        typed_twins = [
            wire
            for wire in typed_by_reference
            if wire.cents == entry.cents and wire.parties.issuperset(parties)
        ]
        instructed = self._wires_in(entry)
        if typed_twins:
            # The entry is a wire that an operator has typed already.
            if may_book:
                self._link(entry, typed_twins[0], "It has the typed payment's reference.")
        elif len(instructed) > 1 or (instructed and not parties):
            # The entry is a whole file of our wires, or one wire that quotes only its id.
            if may_book:
                self._book_wires(entry, instructed)
        elif not entry.final and (paid_by := self._already_shown_as(entry)):
            self._wait(entry, Doubt.MAY_REPEAT, paid_by)
        elif len(parties) > 1:
            self._wait(entry, Doubt.SEVERAL_PARTIES, parties)
        elif parties:
            self._match_to_party(entry, quoted[0], may_book)
        elif entry.cause != Doubt.POSSIBLE_RETURN:
            entries.set_cause(entry, None)

    def _match_to_party(self, entry: BankEntry, quoted: Quoted, may_book: bool) -> None:
        """Count an entry that quotes one party's reference, unless it may be a fee or a typed payment."""
        party, month = quoted.party, quoted.month
        typed_for_party = self._unshown.of_party(entry, party, month)
        typed_by_reference = self._unshown.named_by(entry)
        twins = [wire for wire in typed_for_party if wire.cents == entry.cents]
        if self._is_fee(entry, quoted) and not twins:
            self._wait(entry, Doubt.FEE)
        elif typed_by_reference:
            # It has a typed wire's reference, and another amount or party, as when a bank took its fee.
            self._wait_for_typed(entry, typed_by_reference, contradicts=True)
        elif twins and entry.direction == "in" and self._could_be_owed(entry.cents, party, "in"):
            # It may be the typed instalment, or the next one.
            self._wait_for_typed(entry, twins, contradicts=False)
        elif typed_for_party and not twins and not self._could_be_owed(entry.cents, party, entry.direction):
            # The party does not owe both, so the amount was probably typed wrongly.
            self._wait_for_typed(entry, typed_for_party, contradicts=True)
        elif self._restore_doubts.may_have_renumbered(party, month, entry.direction, entry.cents):
            self._wait(entry, Doubt.RENUMBERED)
        elif may_book and twins:
            self._link(entry, twins[0], "It quotes our reference.")
        elif may_book:
            self._book(entry, party, month, entry.cents, "It quotes our reference.")

    def _is_fee(self, entry: BankEntry, quoted: Quoted) -> bool:
        """Whether the entry is a bank's charge for a wire, which may quote that wire's reference."""
        if entry.direction == "in" or entry.cents > FEE_CENTS:
            return False
        if quoted.direction == "in":
            return True
        account = self._account(quoted.party)
        ids = wires.end_to_end_ids(self._ledger.head.desk, entry.said)
        if any(wire.end_to_end in ids for wire in account.instructions):
            # It is the wire that it names or the charge for that wire, whatever else the party is owed.
            return not any(
                wire.end_to_end in ids and wire.unpaid_cents == entry.cents for wire in account.unpaid_wires
            )
        if ids and self._has_counted_wire(quoted.party, ids):
            return True
        expected = [account.owed("out"), *(wire.unpaid_cents for wire in account.unpaid_wires)]
        return entry.cents not in expected

    def _has_counted_wire(self, party: str, ids: Collection[str]) -> bool:
        """Whether a counted debit has one of these end-to-end ids, as for a wire that a restore forgot."""
        desk = self._ledger.head.desk
        debits = (wire.entry for wire in booking.recent_wires(self._ledger, party=party, direction="out"))
        return any(id_ in ids for debit in debits if debit for id_ in wires.end_to_end_ids(desk, debit.said))

    def _could_be_owed(self, cents: int, party: str, direction: str) -> bool:
        """Whether so much is outstanding besides what has been typed."""
        return cents <= self._account(party).owed(direction)

    def _account(self, party: str) -> MoneyAccount:
        """The party's account, with all that has been matched so far."""
        follow_payments(self._ledger, party)
        return self._accounts.afresh(party)

    def _wires_in(self, entry: BankEntry) -> list[Instruction]:
        """The unpaid wires that a debit pays: one by its end-to-end id, or a whole file by the file's id."""
        if entry.direction == "in":
            return []
        desk = self._ledger.head.desk
        for id_ in *wires.end_to_end_ids(desk, entry.said), *wires.file_ids(desk, entry.said):
            instructed = self._end_to_end.get(id_) or self._files.get(id_, [])
            if instructed and sum(wire.unpaid_cents for wire in instructed) == entry.cents:
                return instructed
        return []

    def _already_shown_as(self, entry: BankEntry) -> list[str]:
        """The entries that have already paid the wire whose end-to-end id this entry quotes.

        An earlier intraday file may have shown the whole file of wires as one sum.
        """
        ids = wires.end_to_end_ids(self._ledger.head.desk, entry.said) if entry.cents > FEE_CENTS else ()
        paid = self._ledger.all(Instruction, state="paid", end_to_end=ids)
        return [reference for wire in paid for reference in wire.paid_by if table_of(reference) is BankEntry]

    @cached_property
    def _exported(self) -> list[Instruction]:
        return self._ledger.all(Instruction, state="exported")

    @cached_property
    def _end_to_end(self) -> dict[str, list[Instruction]]:
        return {wire.end_to_end: [wire] for wire in self._exported}

    @cached_property
    def _files(self) -> dict[str, list[Instruction]]:
        files: dict[str, list[Instruction]] = {}
        for wire in self._exported:
            files.setdefault(wire.message, []).append(wire)
        return files

    @cached_property
    def _unshown(self) -> Unshown:
        return Unshown(self._ledger)

    @cached_property
    def _restore_doubts(self) -> RestoreDoubts:
        return RestoreDoubts(self.books)

    def _wait(self, entry: BankEntry, cause: Doubt, ids: Sequence[str] = ()) -> None:
        if entries.set_cause(entry, cause, ids):
            self._ledger.note(entry, "wait", doubt_told(cause, ids), cause=cause)

    def _wait_for_typed(self, entry: BankEntry, typed: Sequence[Booked], contradicts: bool) -> None:
        self._wait(entry, Doubt.MAY_BE_TYPED, [wire.reference for wire in typed])
        if contradicts:
            self.contradicted |= {payment: entry for wire in typed for payment in wire.payments}

    def by_hand(
        self, entry: BankEntry, party: str, month: Month, cents: int, another: bool, why: str
    ) -> Callable[[], None]:
        """Check a match that two operators ask for, and return the function that makes it.

        The entry is the party's typed payment of that amount, unless it is `another` wire.
        """
        typed_for_party = [] if another else self._unshown.of_party(entry, party, month)
        twins = [wire for wire in typed_for_party if wire.cents == cents]
        typed_by_reference = [wire for wire in self._unshown.named_by(entry) if wire in typed_for_party]
        if (
            typed_for_party
            and not twins
            and (typed_by_reference or not self._could_be_owed(cents, party, entry.direction))
        ):
            typed = typed_by_reference or typed_for_party
            listed = some(f"{wire.reference} ({dollars(wire.cents)})" for wire in typed)
            was, it = ("was", "it") if len(typed) == 1 else ("were", "them")
            references = some(wire.reference for wire in typed)
            clash = (
                f"{entry.label} shares a reference with {it}, but the amount to match is {dollars(cents)}."
                if typed_by_reference
                else f"{references} and {dollars(cents)} of {entry.label} together "
                "are more than is outstanding."
            )
            first = typed[0].reference
            raise Refused(
                f"{listed} {was} typed for {party}, and no statement shows {it}. {clash}",
                advise(
                    CorrectPayment.step(reference=first, void=True).only(f"{first} was typed wrongly"),
                    Sentence("If they are two wires, add ", Flag("another"), "."),
                ),
            )

        def match() -> None:
            if not entry.is_believed:
                twin_lines = [self._ledger.named(BankEntry, label).line_id for label in entry.cause_ids]
                entry.apart = [line for line in (entry.line_id, *twin_lines) if line]
            if entry.state == "dismissed" or cents > entries.unmatched_cents(self._ledger, [entry])[entry]:
                entry.dismissed_cents = 0
            if twins:
                self._link(entry, twins[0], why)
            else:
                self._book(entry, party, month, cents, why)

        return match

    def is_counted_already(
        self, entry: BankEntry, party: str, month: Month, cents: int, another: bool
    ) -> bool:
        """Whether a match would only take the place of a payment that the party's account has already."""
        typed_for_party = [] if another else self._unshown.of_party(entry, party, month)
        is_typed = any(wire.cents == cents for wire in typed_for_party)
        return is_typed or bool(self._no_longer_shown.get((party, entry.direction, cents)))

    def _link(self, entry: BankEntry, typed: Booked, why: str) -> None:
        """Make a typed wire the entry's payment, so that the money counts once."""
        ledger = self._ledger
        earlier = entries.payments_of(ledger, entry)
        for payment in typed.payments:
            payment.entry_id, payment.day = entry.id, entry.day
            booking.touch(ledger, payment.party)
        entries.set_cause(entry, None)
        text = f"{why} It is the payment typed as {typed.reference}, and counts once."
        entries.recount(ledger, entry, text, [*earlier, *typed.payments])
        quoted_parties = {quote.party for quote in self.references.of(entry)}
        for approval in ledger.all(Approval, state="requested", subject=f"payment {typed.reference}"):
            asked = PaymentCorrection.by(approval)
            target = asked.to.get("party")
            moves_it_to_another = target and quoted_parties and target not in quoted_parties
            is_an_operators_void = not asked.to and not asked.cause
            if moves_it_to_another or is_an_operators_void:
                ledger.move(approval, "lapse", f"The bank shows it, as {entry.label}.")

    def _book_wires(self, entry: BankEntry, instructed: Sequence[Instruction]) -> None:
        """Book a payment for each unpaid wire. A wire that was typed is paid, so it cannot count twice."""
        for wire in instructed:
            self._book(entry, wire.party, wire.month, wire.unpaid_cents, f"It is the wire {wire.label}.")

    def _book(self, entry: BankEntry, party: str, month: Month, cents: int, why: str) -> None:
        """Make a new payment of some or all of the entry."""
        ledger = self._ledger
        earlier = entries.payments_of(ledger, entry)
        # A debit that takes a payment back is for a purchase, even if the party also sells that month.
        goes_back = entry.direction == "out" and self.may_take_back(entry)
        obligation = booking.obligation_named(
            self.books, party, "", month, "in" if goes_back else entry.direction
        )
        payment = Payment(
            state="counted",
            party=party,
            reference=entry.label,
            direction=entry.direction,
            cents=cents,
            month=month,
            symbol=self.books[obligation.expiry_id].expiry.symbol if obligation and goes_back else "",
            obligation_id=obligation.id if obligation else None,
            day=entry.day,
            at=ledger.now,
            entry_id=entry.id,
        )
        booking.record(ledger, payment, self._lateness(obligation, entry), entry=entry.label)
        if gone := self._no_longer_shown.get((party, entry.direction, cents)):
            self._take_the_place_of(gone.pop(), payment)
        entries.set_cause(entry, None)
        whose = f"It is {party}'s." if cents == entry.cents else f"{dollars(cents)} of it is {party}'s."
        entries.recount(ledger, entry, f"{why} {whose}", [*earlier, payment])

    @cached_property
    def _no_longer_shown(self) -> dict[tuple[str, str, int], list[Payment]]:
        """The counted payments whose entries the bank has dropped, by party, direction and amount."""
        payments: dict[tuple[str, str, int], list[Payment]] = {}
        for payment, _ in entries.no_longer_believed(self._ledger):
            payments.setdefault((payment.party, payment.direction, payment.cents), []).append(payment)
        return payments

    def _take_the_place_of(self, old: Payment, new: Payment) -> None:
        """Voids a payment whose entry the bank has dropped, now that it shows another of that amount.

        That happens when the bank renumbers or redates a wire. The party's balance stays the same, so nobody
        need confirm the void.
        """
        booking.void(self._ledger, old, new.reference, f"is now on the statement as {new.reference}")
        old.moved_to = new.id
        booking.relabel(self._ledger, old.party, old.label, new.label)
        entries.after_void(self._ledger, [old], is_draft=True)

    def _lateness(self, obligation: Obligation | None, entry: BankEntry) -> str:
        """A sentence if a buyer paid late. The bank's date decides, whenever the statement is imported."""
        if (
            not obligation
            or obligation.side != "buyer"
            or entry.direction != "in"
            or obligation.balance_cents >= 0
        ):
            return ""
        due = day_of(
            self.books[obligation.expiry_id].deadlines(obligation.role, obligation.side).payments_due
        )
        return f"Late: it was due on {due}, and the bank dates it {entry.day}." if entry.day > due else ""
