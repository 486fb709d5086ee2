"""Who owes what, shown with the form that matches a bank entry. These are hints, and match nothing."""

from decimal import Decimal
from typing import NamedTuple

from workflows.actions.action import Step
from workflows.actions.payments import BankEntry, ExpectedPayment, ListExpected, ListPayments, MatchEntry
from workflows.serve.web.visit import Visit

_MOST_SHOWN = 8


class LikelyParties(NamedTuple):
    entry: BankEntry
    to_match: Decimal
    choices: list[tuple[ExpectedPayment, Step]]  # each outstanding amount, with the match that pays it
    left_out: int


def likely_parties(visit: Visit, label: str) -> LikelyParties | None:
    """The parties that the entry points to come first, and then those whose amounts are nearest to it.

    None if the Money page does not list the entry, or nothing of it can be matched.
    """
    entries = visit.read_shared(ListPayments()).entries
    entry = next((candidate for candidate in entries if candidate.id == label.strip().upper()), None)
    if not entry or not (entry.unmatched or entry.state == "dismissed"):
        return None
    to_match = entry.unmatched or entry.amount
    places = {party: place for place, party in enumerate(entry.likely)}
    dues = [due for due in visit.read_shared(ListExpected()).payments if due.direction == entry.direction]
    dues.sort(key=lambda due: (places.get(due.party, len(places)), abs(due.amount - to_match)))
    choices = [(due, _match(entry, to_match, due)) for due in dues[:_MOST_SHOWN]]
    return LikelyParties(entry, to_match, choices, len(dues) - len(choices))


def _match(entry: BankEntry, to_match: Decimal, due: ExpectedPayment) -> Step:
    """An entry for more than is outstanding is split, so that its rest can go to another party."""
    part = {"amount": due.amount} if due.amount < to_match else {}
    return MatchEntry.step(id=entry.id, party=due.party, month=due.month, **part)
