"""Whose a waiting bank entry may be. These are hints for an operator, and match nothing."""

import re
import string
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from enum import StrEnum
from functools import cached_property

from delivery.wires import file_ids, plain
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.book.causes import Doubt
from workflows.engine.payments import entries
from workflows.engine.payments.accounts import AHEAD
from workflows.engine.payments.booking import FEE_CENTS, RECENT, Booked, lately, recent_wires
from workflows.engine.payments.dues import Amount, Kind
from workflows.engine.payments.references import SHORTEST_NAME, References
from workflows.store.money_tables import BankEntry, Instruction, Party, Payment
from workflows.store.queries import AtLeast, Not

_MOST_BY_AMOUNT = 5  # many parties can owe one amount, and a longer list helps nobody
_OWN_PART = 10  # of a reference, after the desk's prefix


class Sign(StrEnum):
    REFERENCE = "its reference"
    NEARLY_REFERENCE = "nearly its reference"
    NAME = "its name"
    AMOUNT = "the amount"
    NEARLY_AMOUNT = "nearly the amount"
    IN_QUESTION = "the payment that it puts in question"
    FORGOTTEN_FILE = "the id of a file of wires"
    RENUMBERED = "a reference from before a restore"


class Owners:
    """Each kind of sign is looked up in an index, so an entry costs no more for there being many parties."""

    def __init__(self, books: Books, amounts: Sequence[Amount]) -> None:
        self._ledger, self._references = books.ledger, References(books)
        self._upstreams = books.desk.settings.upstreams
        self._amounts = [amount for amount in amounts if amount.cents]

    def waiting(self) -> dict[BankEntry, int]:
        """The entries that may be a payment, each with its unmatched cents.

        An entry with no id of ours is looked at only if it is no older than something that is outstanding.
        """
        ledger = self._ledger
        state = entries.WAITING
        candidates = {*ledger.all(BankEntry, state=state, watched=True, day=lately(ledger))}
        candidates.update(ledger.all(BankEntry, state=("part_matched", "doubtful"), day=lately(ledger)))
        if self._sums:
            candidates.update(ledger.all(BankEntry, state=state, day=AtLeast(self._since)))
        self._references.prepare(entry.said for entry in candidates)
        return entries.unmatched_cents(ledger, sorted(candidates, key=lambda entry: entry.id))

    @property
    def _since(self) -> date:
        today = day_of(self._ledger.now)
        dues = [due for amount in self._amounts for due in amount.dues if due.cents > FEE_CENTS]
        days = {book.terms.contract.dates.last_trading_day for book in {due.book for due in dues} if book}
        days |= {wire.day for wire in self._typed}
        return max(min([today, *days]) - AHEAD, today - RECENT)

    def of(self, entry: BankEntry, cents: int, most: int | None = _MOST_BY_AMOUNT) -> dict[str, list[Sign]]:
        """The parties whose entry this may be, likeliest first, each with the signs that point to it.

        `cents` is the part of the entry that is unmatched.
        """
        signs: dict[str, list[Sign]] = defaultdict(list)
        way = entry.direction
        text = plain(entry.said)
        booked = {payment.party for payment in entries.payments_of(self._ledger, entry)}
        for party in dict.fromkeys(
            quote.party for quote in self._references.of(entry) if quote.party not in booked
        ):
            signs[party].append(Sign.REFERENCE)
        for party in self._nearly_quoted(way, text):
            if party not in signs and party not in booked:
                signs[party].append(Sign.NEARLY_REFERENCE)
        for party in self._named(way, text):
            signs[party].append(Sign.NAME)
        for party in self._questioned.get(entry.label, ()):
            signs[party].append(Sign.IN_QUESTION)
        for party in [*signs, *self._by_amount(way, cents, most)]:
            if (sign := self._sign_of_amount(way, party, cents)) and sign not in signs[party]:
                signs[party].append(sign)
        if sign := self._sign_of_any_payout(entry, is_quoted=bool(self._references.of(entry))):
            for party in [party for each_way, party in self._sums if each_way == "out"][:most]:
                signs[party].append(sign)
        # Margin goes to and from the party upstream every day, so its name counts only once it is late.
        for upstream in self._upstreams:
            if signs.get(upstream) == [Sign.NAME] and (way, upstream) not in self._late:
                del signs[upstream]
        return dict(sorted(signs.items(), key=lambda party_and_signs: -len(party_and_signs[1])))

    def outstanding(self, direction: str, party: str) -> int:
        return self._totals[direction, party]

    @cached_property
    def _totals(self) -> Counter[tuple[str, str]]:
        totals: Counter[tuple[str, str]] = Counter()
        for amount in self._amounts:
            totals[amount.direction, amount.party] += amount.cents
        return totals

    def perhaps_paid(self) -> dict[str, str]:
        """By party, a debit that may be its payout or refund."""
        debits: dict[str, str] = {}
        seen: set[int] = set()
        for entry, cents in self.waiting().items():
            if entry.direction == "in" or entry.cause == Doubt.RETURN:
                continue
            if cents > FEE_CENTS:
                # All the parties that are owed an amount are listed once, however many debits have it.
                most = 0 if cents in seen and not entry.watched else None
                seen.add(cents)
                parties = list(self.of(entry, cents, most))
            else:
                named = self.of(entry, cents, most=0)
                parties = [party for party in named if self._could_be_paid(party, cents)]
            debits |= dict.fromkeys(parties, entry.label)
        return debits

    def _could_be_paid(self, party: str, cents: int) -> bool:
        """Whether a small debit could be a payment to the party, and not the bank's fee.

        The debit must equal an amount that the party is owed, or be no more than the party's refund.
        """
        return cents in self._sums.get(("out", party), ()) or cents <= self._refunds[party]

    @cached_property
    def _refunds(self) -> Counter[str]:
        refunds: Counter[str] = Counter()
        for amount in self._amounts:
            refunds[amount.party] += sum(due.cents for due in amount.dues if due.kind is Kind.REFUND)
        return refunds

    @cached_property
    def _typed(self) -> list[Booked]:
        return [
            wire
            for wire in recent_wires(self._ledger, entry_id=None, elsewhere=False)
            if wire.day >= day_of(self._ledger.now - AHEAD)
        ]

    @cached_property
    def _sums(self) -> dict[tuple[str, str], set[int]]:
        """By direction and party, the amounts that a wire of theirs would have."""
        sums: dict[tuple[str, str], set[int]] = defaultdict(set)
        for amount in self._amounts:
            parts = amount.cents, amount.payable_cents, *(due.cents for due in amount.dues)
            sums[amount.direction, amount.party].update(filter(None, parts))
            sums[amount.direction, amount.party].update(wire.unpaid_cents for wire in amount.instructions)
        for wire in self._typed:
            for party in wire.parties:
                sums[wire.direction, party].add(wire.cents)
        return dict(sums)

    @cached_property
    def _late(self) -> set[tuple[str, str]]:
        now = self._ledger.now
        return {
            (amount.direction, amount.party)
            for amount in self._amounts
            for due in amount.dues
            if due.overdue_cents or (due.kind is Kind.UPSTREAM and due.deadline and due.deadline < now)
        }

    @cached_property
    def _in_order(self) -> list[tuple[str, int, str]]:
        return sorted((way, cents, party) for (way, party), sums in self._sums.items() for cents in sums)

    def _by_amount(self, way: str, cents: int, most: int | None) -> list[str]:
        """The parties that owe or are owed so much, or up to a bank's fee more."""
        fee = FEE_CENTS if cents > FEE_CENTS else 0
        first = bisect_left(self._in_order, (way, cents), key=lambda owed: owed[:2])
        last = bisect_right(self._in_order, (way, cents + fee), key=lambda owed: owed[:2])
        if most is not None:
            last = min(last, first + most)
        return [party for _, _, party in self._in_order[first:last]]

    def _sign_of_amount(self, way: str, party: str, cents: int) -> Sign | None:
        sums = self._sums.get((way, party), set())
        if cents in sums:
            return Sign.AMOUNT
        is_near = cents > FEE_CENTS and any(0 < expected - cents <= FEE_CENTS for expected in sums)
        return Sign.NEARLY_AMOUNT if is_near else None

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        parties = sorted({party for _, party in self._sums})
        legal = {
            party: details["name"]
            for party, details in self._ledger.cells(Party, "party", "details", party=parties)
        }
        names = defaultdict(list)
        for party in parties:
            for name in {plain(party), plain(legal.get(party, ""))}:
                if len(name) >= SHORTEST_NAME:
                    names[name].append(party)
        return dict(names)

    @cached_property
    def _lengths(self) -> dict[str, set[int]]:
        """The lengths of the names that start with each four letters."""
        lengths = defaultdict(set)
        for name in self._names:
            lengths[name[:SHORTEST_NAME]].add(len(name))
        return dict(lengths)

    def _named(self, way: str, text: str) -> list[str]:
        pieces = (
            text[at : at + length]
            for at in range(len(text))
            for length in sorted(self._lengths.get(text[at : at + SHORTEST_NAME], ()))
        )
        parties = (party for piece in pieces for party in self._names.get(piece, ()))
        return [party for party in dict.fromkeys(parties) if (way, party) in self._sums]

    @cached_property
    def _by_reference(self) -> dict[tuple[str, str], str]:
        return {(amount.direction, amount.reference[-_OWN_PART:]): amount.party for amount in self._amounts}

    def _nearly_quoted(self, way: str, text: str) -> list[str]:
        """The parties whose reference is in the text with one character wrong, or with two swapped."""
        after_prefix = re.findall(f"{self._ledger.head.desk}(.{{{_OWN_PART}}})", text)
        spellings = [
            *re.findall("[PR][0-9]{9}", text),
            *(spelling for part in after_prefix for spelling in _slips(part)),
        ]
        return list(
            dict.fromkeys(filter(None, (self._by_reference.get((way, spelling)) for spelling in spellings)))
        )

    @cached_property
    def _questioned(self) -> dict[str, list[str]]:
        """By entry, the parties whose payments it puts in question."""
        parties: dict[str, list[str]] = defaultdict(list)
        for payment in self._ledger.all(Payment, state="counted", dispute=Not("")):
            for label in payment.dispute_ids:
                if payment.party not in parties[label]:
                    parties[label].append(payment.party)
        return dict(parties)

    def _sign_of_any_payout(self, entry: BankEntry, is_quoted: bool) -> Sign | None:
        """A debit that is certainly a payout of ours, and does not say to whom."""
        if entry.direction == "in":
            return None
        if entry.cause == Doubt.RENUMBERED:
            return Sign.RENUMBERED
        ids = [] if is_quoted else file_ids(self._ledger.head.desk, entry.said)
        is_forgotten = ids and not self._ledger.cells(Instruction, "id", message=ids)
        return Sign.FORGOTTEN_FILE if is_forgotten else None


def _slips(text: str) -> Iterator[str]:
    for at in range(len(text)):
        yield from (f"{text[:at]}{other}{text[at + 1 :]}" for other in f"{string.digits}PR")
        yield f"{text[:at]}{text[at + 1 : at + 2]}{text[at]}{text[at + 2 :]}"
