"""Which payments the bank's returns take back, or may."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from delivery import wires
from workflows.engine.book.causes import Dispute, Doubt, Question, doubt_told
from workflows.engine.payments import entries
from workflows.engine.payments.booking import FEE_CENTS, Booked, lately, recent_wires
from workflows.engine.payments.matching import Matcher
from workflows.engine.payments.references import SHORTEST_NAME, Quoted, bears
from workflows.engine.payments.restored import RestoreDoubts
from workflows.store.asked import EntryDismissal
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Payment
from workflows.store.tables import Approval


def reconsider_dismissed(ledger: Ledger, booked: Sequence[Payment]) -> None:
    """Undo the dismissal of an entry that may take back a newly booked wire, or lapse the request for it.

    The operator who dismissed the entry did not know of that wire.
    """
    newest = {(payment.cents, payment.direction): payment for payment in booked}
    amounts = (cents for cents, _ in newest)
    states = "dismissed", "unmatched"
    for back in ledger.all(BankEntry, state=states, watched=True, cents=amounts, day=lately(ledger)):
        payment = newest.get((back.cents, wires.opposite(back.direction)))
        if not payment or payment.day > back.day:
            continue
        why = f"{back.label} may take back {payment.reference}, which has been booked since."
        if back.state == "dismissed":
            entries.reconsider(ledger, back, why)
        for approval in ledger.all(Approval, state="requested", kind=EntryDismissal.kind, subject=back.label):
            ledger.move(approval, "lapse", why)


class Returns:
    def __init__(self, matcher: Matcher) -> None:
        self._matcher, self._ledger = matcher, matcher.books.ledger
        self._restore_doubts = RestoreDoubts(matcher.books)
        self._wires: dict[tuple[str, int | None], list[Booked]] = defaultdict(list)

    def questions(self, reversals: Iterable[int]) -> dict[Payment, Question]:
        """`reversals` are counted entries that have proved to be reversals, and whose voids wait."""
        if not (returns := self._waiting_returns(reversals)):
            return {}
        for wire in recent_wires(self._ledger):
            for cents in {None, wire.cents, (wire.entry or wire).cents}:  # part of an entry has two amounts
                self._wires[wire.direction, cents].append(wire)
        certain: dict[Payment, Question] = {}
        suspected: dict[Payment, list[str]] = defaultdict(list)
        for back in returns:
            alike = [wire for wire in self._earlier(back, back.cents) if wire.payments[0] not in certain]
            if original := self._original(back, alike):
                certain |= dict.fromkeys(original.payments, Question(Dispute.RETURNED, [back.label]))
                self._give_cause(back, Doubt.RETURN, [original.reference])
                continue
            suspects = self._suspects(back, alike)
            for payment in {payment for wire in suspects for payment in wire.payments}:
                suspected[payment].append(back.label)
            if suspects or self._matcher.is_return(back):
                self._give_cause(back, Doubt.POSSIBLE_RETURN, [])
        return {
            payment: Question(Dispute.POSSIBLE_RETURN, labels) for payment, labels in suspected.items()
        } | certain

    def _waiting_returns(self, reversals: Iterable[int]) -> list[BankEntry]:
        ledger = self._ledger
        waiting = ledger.all(BankEntry, state=entries.WAITING, watched=True, day=lately(ledger))
        waiting += ledger.all(BankEntry, id=reversals, state="matched")
        return [entry for entry in waiting if self._matcher.may_take_back(entry)]

    def _earlier(self, back: BankEntry, cents: int | None = None) -> list[Booked]:
        """The wires that went the other way, of one amount or of any.

        A wire may be typed after its return.
        """
        other_way = self._wires[wires.opposite(back.direction), cents]
        return [wire for wire in other_way if not wire.entry or wire.entry.day <= back.day]

    def _original(self, back: BankEntry, alike: Sequence[Booked]) -> Booked | None:
        """The one wire that the entry takes back, if the bank says that it is a return, and of what."""
        if back.state != "unmatched" or not self._matcher.is_return(back):
            return None
        same_amount = [wire for wire in alike if (wire.entry or wire).cents == back.cents]
        cited = [wire for wire in same_amount if self._cites(back, wire)]
        if len(cited) == 1:
            return cited[0]
        # A party's equal wires of one month leave it with the same balance, whichever of them went back.
        quoted = _of_the_quoted(same_amount, self._believed_quotes(back))
        if len({(*sorted(wire.parties), wire.payments[0].month) for wire in quoted}) == 1:
            return max(quoted, key=lambda wire: (wire.day, wire.payments[0].id))
        return None

    def _cites(self, back: BankEntry, wire: Booked) -> bool:
        if not wire.entry:
            return bears(back, wire.reference)
        desk = self._ledger.head.desk
        shares_a_number = wires.numbers(desk, back.said) & wires.numbers(desk, wire.entry.said)
        return bool(shares_a_number) or bears(back, wire.entry.bank_reference) or bears(back, wire.reference)

    def _suspects(self, back: BankEntry, alike: Sequence[Booked]) -> Sequence[Booked]:
        """The wires that the entry may take back.

        They are the wires that the entry cites, or else the wires of the parties that it quotes, or else any
        wires of about its amount. A return may be less a fee.
        """
        if back.cents <= FEE_CENTS:
            candidates = list(alike)
        else:
            candidates = [wire for wire in self._earlier(back) if (wire.entry or wire).cents >= back.cents]
        if cited := [wire for wire in candidates if self._cites(back, wire)]:
            return cited
        if quotes := self._believed_quotes(back):
            return _of_the_quoted(candidates, quotes)
        near = alike or [wire for wire in candidates if wire.cents - back.cents <= FEE_CENTS]
        return [wire for wire in near if _names_its_party(back, wire)] or near

    def _believed_quotes(self, back: BankEntry) -> list[Quoted]:
        """The references that a return quotes, or none if a restore may have renumbered any of them.

        A return's reference is believed only if the same reference on the original wire would be.
        """
        quotes = self._matcher.references.of(back)
        original_way = wires.opposite(back.direction)
        renumbered = (
            self._restore_doubts.may_have_renumbered(quote.party, quote.month, original_way, back.cents)
            for quote in quotes
        )
        return [] if any(renumbered) else quotes

    def _give_cause(self, back: BankEntry, cause: Doubt, ids: list[str]) -> None:
        if back.state == "unmatched" and entries.set_cause(back, cause, ids):
            self._ledger.note(back, "wait", doubt_told(cause, ids), cause=cause)
            if cause is Doubt.RETURN:  # a request about the entry was made without knowing this
                entries.drop_requests(self._ledger, back, f"The bank now shows that it takes back {ids[0]}.")


def _of_the_quoted(booked: Iterable[Booked], quotes: Sequence[Quoted]) -> list[Booked]:
    """The quoted parties' wires for the quoted months, or if there are none for any month."""
    parties, months = {quote.party for quote in quotes}, {quote.month for quote in quotes}
    theirs = [wire for wire in booked if wire.parties & parties]
    return [wire for wire in theirs if wire.payments[0].month in months] or theirs


def _names_its_party(back: BankEntry, wire: Booked) -> bool:
    names = (wires.plain(party) for party in wire.parties)
    return any(len(name) >= SHORTEST_NAME and name in wires.plain(back.text) for name in names)
