"""What needs a person once sign-in is on: changes to people, too few people, and what nobody can approve."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from workflows.actions.advice import advise
from workflows.actions.people import Acknowledge, ChangePerson, ConfirmChange, InvitePerson, ListPeople
from workflows.engine.approvals import limits
from workflows.engine.book import Books
from workflows.people import authority, changes
from workflows.people.roster import Roster, roster_of
from workflows.reports.attention.need import Need
from workflows.store.tables import Approval, Tender
from workflows.words import count

_HEADING = "Sign-in"
_MACHINE_TOLD_FOR = timedelta(days=3)


def of_people(books: Books) -> Iterator[Need]:
    ledger = books.ledger
    roster = roster_of(ledger)
    if not roster.sign_in_is_on:
        return
    yield from _of_the_machine(roster, ledger.now)
    for asked in roster.waiting.values():
        asker, summary = roster.people[asked.by].name, changes.summary(roster, asked.change)
        text = f"{asker} needs a second administrator: {summary}"
        yield Need("people", asked.id, text, ConfirmChange.step(id=asked.id), urgent=True)
    for text in authority.shortages(roster):
        yield Need("too_few_people", _HEADING, text, InvitePerson.step(), alarm=text, urgent=True)
    yield from _of_waiting_work(books)


def _of_the_machine(roster: Roster, now: datetime) -> Iterator[Need]:
    recent = [event for event in roster.from_the_machine if now - event.at < _MACHINE_TOLD_FOR]
    unchecked = [event for event in recent if not roster.is_acknowledged(event)]
    if not unchecked:
        return
    latest = unchecked[-1]
    text = f"Check that this was meant, since no administrator signed it. {latest.text}"
    if len(unchecked) > 1:
        text += f" The log has {count(len(unchecked) - 1, 'more such change')} from the last three days."
    if administrators := roster.yet_to_acknowledge(latest):
        names = " and ".join(person.name for person in administrators)
        step = Acknowledge.step(event=latest.seq).only("it was meant")
        text = advise(text, f"It waits to be acknowledged by {names}.", step)
    yield Need("sign_in", _HEADING, text, ListPeople.step(), alarm=f"event {latest.seq}")


def _of_waiting_work(books: Books) -> Iterator[Need]:
    requests = books.ledger.all(Approval, state="requested")
    tenders = books.ledger.all(Tender, state="submitted")
    stuck = {request.label: limits.of_request(books, request) for request in requests}
    stuck |= {tender.label: limits.of_tender(books, tender) for tender in tenders}
    for label, why in stuck.items():
        if why:
            yield Need("limit", label, why, ChangePerson.step("limit"), alarm=label, urgent=True)
    roster = roster_of(books.ledger)
    for maker in sorted(
        {request.requested_by for request in requests} | {tender.submitted_by for tender in tenders}
    ):
        if authority.is_unlinked(roster, maker):
            text = (
                f"Work by the system account {maker} cannot be approved until that account is linked to the "
                "person who used it, or who answers for it."
            )
            yield Need("unlinked", _HEADING, text, ChangePerson.step(accounts=[maker]), urgent=True)
