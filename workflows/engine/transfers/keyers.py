"""Who has a sheet open to key it. One clerk claims it, so that two cannot both key it.

A claim is an event. It never expires, because a clerk who has gone home may have keyed the sheet.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from delivery.errors import Refused
from workflows.actions.advice import advise
from workflows.actions.transfers import ClaimSheet
from workflows.people.authority import is_same_person
from workflows.people.roster import roster_of
from workflows.store.ledger import Ledger
from workflows.store.tables import Event, Transfer
from workflows.words import registry_called, when

_CLAIM, _RELEASE = "claim_sheet", "release_sheet"
_SECOND_KEYER = "second_keyer"


class Keyer(NamedTuple):
    name: str
    since: datetime

    def __str__(self) -> str:
        return f"{self.name} has had it open to key since {when(self.since)}."


def keyers(ledger: Ledger, labels: Iterable[str]) -> dict[str, Keyer]:
    """The clerk who has claimed each of these sheets, by the transfer's label."""
    events = ledger.cells(
        Event, "seq", "subject", "action", "actor", "at", subject=labels, action=(_CLAIM, _RELEASE)
    )
    latest = {subject: (action, Keyer(actor, at)) for _, subject, action, actor, at in sorted(events)}
    return {subject: keyer for subject, (action, keyer) in latest.items() if action == _CLAIM}


def is_this_operator(ledger: Ledger, name: str) -> bool:
    """An operator who is not on the roster is known only by name."""
    roster = roster_of(ledger)
    if person := roster.person_called(ledger.actor):
        return is_same_person(roster, name, person)
    return name.casefold() == ledger.actor.casefold()


def claim(ledger: Ledger, transfer: Transfer, why_taken_over: str = "") -> None:
    keyer = keyers(ledger, [transfer.label]).get(transfer.label)
    if keyer and is_this_operator(ledger, keyer.name):
        return
    if keyer and not why_taken_over:
        raise _claimed_by_a_colleague(transfer, keyer)
    taken = f" It is taken over from {keyer.name}: {why_taken_over}" if keyer else ""
    ledger.note(transfer, _CLAIM, f"{ledger.actor} has opened its sheet to key it.{taken}")


def release(ledger: Ledger, transfer: Transfer) -> None:
    keyer = keyers(ledger, [transfer.label]).get(transfer.label)
    if keyer and not is_this_operator(ledger, keyer.name):
        raise _claimed_by_a_colleague(transfer, keyer)
    if keyer and transfer.is_to_key:
        ledger.note(transfer, _RELEASE, f"{ledger.actor} has put its sheet back, and has not keyed it.")


def note_if_second(ledger: Ledger, transfer: Transfer) -> None:
    """Log it if a colleague has already reported on this sheet. Call it before this operator's report."""
    first = ledger.get(Event, transfer.reported_seq) if transfer.reported_seq else None
    if first and not is_this_operator(ledger, first.actor):
        ledger.note(transfer, _SECOND_KEYER, f"Both {first.actor} and {ledger.actor} say that it is keyed.")


def warnings(ledger: Ledger, transfers: Sequence[Transfer]) -> list[str]:
    """A warning for each of these sheets that two people say is keyed."""
    labels = [transfer.label for transfer in transfers]
    doubled = {subject for (subject,) in ledger.cells(Event, "subject", subject=labels, action=_SECOND_KEYER)}
    return [
        f"Two people say that {transfer.label} is keyed. Look in {registry_called(transfer.registry_name)} "
        "now. If it is there twice, withdraw one if you still can."
        for transfer in transfers
        if transfer.label in doubled
    ]


def _claimed_by_a_colleague(transfer: Transfer, keyer: Keyer) -> Refused:
    step = ClaimSheet.step("reason", id=transfer.label, over=True)
    return Refused(
        f"Do not key {transfer.label}. {keyer}",
        advise(f"Ask {keyer.name}.", step.only("they are away, and the registry does not show it")),
    )
