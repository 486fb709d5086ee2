"""Inviting people and changing their records. `roster.py` explains the two ways in which a record changes."""

import secrets
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from delivery.errors import BadInput, Refused
from delivery.money import dollars
from workflows.actions.advice import advise
from workflows.actions.parts import Compared
from workflows.actions.people import DeclineChange, ListPeople
from workflows.actions.views import ShowStatus
from workflows.people import sessions
from workflows.people.roster import (
    AskedChange,
    Change,
    Happened,
    Invitation,
    Passkey,
    PeopleEvent,
    Person,
    Roster,
    record,
    roster_of,
)
from workflows.store.ledger import Ledger

INVITATIONS_LAST = timedelta(days=3)


class Link(NamedTuple):
    url: str
    expires: datetime


def named(roster: Roster, name: str) -> Person:
    if person := roster.person_called(name) or roster.people.get(name.upper()):
        return person
    raise BadInput(f"The desk has no operator called {name}.", advise("See them:", ListPeople.step()))


def id_for(roster: Roster, name: str) -> str:
    """The id for a new person. Someone who is invited again keeps the id of the first invitation."""
    invited = (
        invitation.change
        for invitation in roster.invitations.values()
        if invitation.change.person not in roster.people
    )
    same = (change.person for change in invited if (change.name or "").casefold() == name.casefold())
    return next(same, roster.next_person_id)


def invite(ledger: Ledger, change: Change, by: Person | None, now: datetime) -> Link:
    """With no administrator `by`, it is made from the machine, and needs no second administrator."""
    roster = roster_of(ledger)
    secret = secrets.token_urlsafe(32)
    _check_names_are_free(roster, change)
    if by:
        _check_nothing_waits(roster, change)
    invitation = Invitation(
        key=sessions.key_of(secret), change=change, expires=now + INVITATIONS_LAST, by=by.id if by else ""
    )
    who = by.name if by else f"At the server's machine, {ledger.actor}"
    text = f"{who} invited {name_in(roster, change)} to enrol a passkey. {told(roster, change)}"
    record(ledger, Happened.INVITE, text.strip(), invitation=invitation.to_json())
    return Link(f"{roster.address}/enrol/{secret}", invitation.expires)


def uninvite(ledger: Ledger, name: str, reason: str) -> str:
    """End the link that was made for this name. Returns what was done, in words."""
    roster = roster_of(ledger)
    for invitation in roster.invitations.values():
        if (invited := name_in(roster, invitation.change)).casefold() == name.casefold():
            text = f"The invitation for {invited} is withdrawn, and its link no longer works."
            record(ledger, Happened.UNINVITE, f"{text}{_because(reason)}", invitation=invitation.key)
            return text
    raise BadInput(f"{name} has no invitation.", advise("See the invitations:", ListPeople.step()))


def invitation_for(roster: Roster, secret: str, now: datetime) -> Invitation:
    invitation = roster.invitations.get(sessions.key_of(secret))
    if invitation is None or invitation.expires <= now:
        raise Refused(
            "This invitation has been used, has expired, or was replaced or withdrawn.",
            "Ask an administrator for a new one. If you never used it, tell them so.",
        )
    return invitation


def enrol(ledger: Ledger, invitation: Invitation, passkey: Passkey) -> None:
    roster, change = roster_of(ledger), invitation.change
    _check_names_are_free(roster, change)
    known = [enrolled for person in roster.people.values() for enrolled in person.passkeys]
    known += [request.change.passkey for request in roster.waiting.values() if request.change.passkey]
    if any(passkey.id == enrolled.id or passkey.public_key == enrolled.public_key for enrolled in known):
        raise Refused("The desk has this passkey already.", "Make a new one.")
    text = f"{name_in(roster, change)} made the passkey {passkey.code}. " + (
        f"It waits for a second administrator, as {roster.next_change_id}."
        if invitation.by
        else "The invitation came from the server's machine, so no second administrator has signed for it."
    )
    record(ledger, Happened.ENROL, text, invitation=invitation.key, passkey=passkey.to_json())


def ask(ledger: Ledger, change: Change, by: Person) -> AskedChange:
    roster = roster_of(ledger)
    _check_names_are_free(roster, change)
    if change.is_disabled:  # a leaver must not be able to hold this up with a request of their own
        for asked in list(roster.waiting.values()):
            if asked.change.person == change.person and not asked.change.is_disabled:
                decline(ledger, asked, f"{by.name} has asked to disable this operator.")
        roster = roster_of(ledger)
    _check_nothing_waits(roster, change)
    if not compared(roster, change):
        raise BadInput("That would change nothing.", advise("See how things stand:", ListPeople.step()))
    change_id = roster.next_change_id
    text = f"{by.name} asks, as {change_id}: {summary(roster, change)}"
    return record(ledger, Happened.ASK, text, change=change.to_json(), by=by.id).waiting[change_id]


def waiting(roster: Roster, change_id: str) -> AskedChange:
    if asked := roster.waiting.get(f"C{change_id.strip().upper().removeprefix('C')}"):
        return asked
    raise Refused(f"No change {change_id} waits.", advise("See what waits:", ListPeople.step()))


def agree(ledger: Ledger, asked: AskedChange) -> None:
    roster = roster_of(ledger)
    _check_names_are_free(roster, asked.change)
    text = f"{asked.id} is approved: {summary(roster, asked.change)}"
    record(ledger, Happened.AGREE, text, change_id=asked.id)
    _end_sessions(ledger, asked.change)


def decline(ledger: Ledger, asked: AskedChange, reason: str) -> None:
    record(ledger, Happened.DECLINE, f"{asked.id} is declined: {reason}", change_id=asked.id)


def recover(ledger: Ledger, change: Change) -> None:
    """Make a change at once, from the machine."""
    roster = roster_of(ledger)
    _check_names_are_free(roster, change)
    text = f"At the server's machine, {ledger.actor} made a change. {summary(roster, change)}"
    record(ledger, Happened.RECOVER, text, change=change.to_json())
    _end_sessions(ledger, change)


def set_address(ledger: Ledger, address: str, reason: str = "") -> None:
    was_on = roster_of(ledger).sign_in_is_on
    if not was_on:
        sessions.end_all(ledger)
    did = "moved sign-in to" if was_on else "turned sign-in on, at"
    text = f"At the server's machine, {ledger.actor} {did} {address}.{_because(reason)}"
    record(ledger, Happened.SET_ADDRESS, text, address=address)


def acknowledge(ledger: Ledger, up_to: int, by: Person) -> list[PeopleEvent]:
    """Returns the changes from the machine, as far as that event, that `by` had not yet acknowledged."""
    roster = roster_of(ledger)
    events = [
        event for event in roster.from_the_machine if roster.acknowledged.get(by.id, 0) < event.seq <= up_to
    ]
    if up_to not in (event.seq for event in roster.from_the_machine):
        advice = advise("See which event waits:", ShowStatus.step())
        raise BadInput(f"Event {up_to} is not a change to sign-in from the server's machine.", advice)
    if not events:
        raise Refused(f"You have acknowledged event {up_to} already.", "Each administrator does so once.")
    text = f"{by.name} acknowledged the changes to sign-in from the server's machine, up to event {up_to}."
    record(ledger, Happened.ACKNOWLEDGE, text, by=by.id, up_to=up_to)
    return events


def _end_sessions(ledger: Ledger, change: Change) -> None:
    if change.turns_sign_in_off:  # a terminal's session now allows nothing, but one waits to hear of this
        sessions.end_all(ledger, kind="browser")
        sessions.end_all(ledger, kind="token")
    elif change.is_disabled or change.drops_passkeys:
        sessions.end_all(ledger, person=change.person)


def _check_names_are_free(roster: Roster, change: Change) -> None:
    """A name or an account is one person's for good, because the log and the requests hold names."""
    for name in filter(None, [change.name, *change.accounts]):
        if (owner := roster.person_called(name)) and owner.id != change.person:
            raise Refused(
                f"{name} already stands for {owner.name} ({owner.id}), and cannot stand for anyone else.",
                advise("See the operators:", ListPeople.step()),
            )


def _check_nothing_waits(roster: Roster, change: Change) -> None:
    for asked in roster.waiting.values():
        if asked.change.person == change.person:
            advice = advise("Have it approved, or:", DeclineChange.step(id=asked.id))
            raise Refused(f"{asked.id} already waits. {summary(roster, asked.change)}", advice)


# In words


def name_in(roster: Roster, change: Change) -> str:
    person = roster.people.get(change.person)
    return person.name if person else change.name or ""


def summary(roster: Roster, change: Change) -> str:
    if change.turns_sign_in_off:
        return f"Turn sign-in off. Whoever can write the database is then trusted.{_because(change.reason)}"
    verb = "Change" if change.person in roster.people else "Add"
    return f"{verb} {name_in(roster, change)}. {told(roster, change)}"


def told(roster: Roster, change: Change) -> str:
    is_new = change.person not in roster.people
    sentences = (
        f"{row.name}: {row.new}{'' if is_new else f' (was {row.old})'}."
        for row in compared(roster, change)
        if not (is_new and row.name == "Name")
    )
    return f"{' '.join(sentences)}{_because(change.reason)}".strip()


def compared(roster: Roster, change: Change) -> list[Compared]:
    """Each part of the record that the change alters, old beside new."""
    if change.turns_sign_in_off:
        return [Compared(name="Sign-in", old="on", new="off")]
    known = roster.people.get(change.person)
    old = dict(_described(known)) if known else {}
    new = _described((known or Person(change.person)).after(change))
    return [
        Compared(name=name, old=old.get(name, ""), new=text)
        for name, text in new
        if text != old.get(name) and (known or text not in ("none", "no"))
    ]


def _described(person: Person) -> Iterator[tuple[str, str]]:
    yield "Name", person.name
    yield "Roles", ", ".join(person.roles) or "none"
    if "checker" in person.roles or person.limit_cents:
        yield "Limit", dollars(person.limit_cents) if person.limit_cents else "unlimited"
    yield (
        "Earlier names and accounts",
        ", ".join(name for name in person.known_as if name != person.name) or "none",
    )
    yield "Disabled", "yes" if person.is_disabled else "no"
    yield "Passkeys", ", ".join(passkey.code for passkey in person.passkeys) or "none"


def _because(reason: str) -> str:
    return f" Reason: {reason.rstrip('.')}." if reason else ""
