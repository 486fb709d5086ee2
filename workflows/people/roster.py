"""Who the desk's operators are.

The roster has no table. It is replayed from the log's events about people, by one pure function. So the
gate, the audit and the check of a pack all read the same roster, and no row can be edited to grant a role.

A person's record changes in one of two ways:

- One administrator asks for a change, and another signs it. A new passkey is such a change too. An
  invitation lets its holder offer a passkey, which counts only once a second administrator has signed for it.
- Someone at the server's own machine makes the change. That is how the first administrators are set up, and
  how a desk recovers. Nobody signs it, so the roster lists it for the alarms and the audit.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from functools import lru_cache, reduce
from typing import Any, NamedTuple, Self
from urllib.parse import urlsplit
from weakref import WeakKeyDictionary

from pydantic import BaseModel, ConfigDict

from workflows.actions.action import Permission
from workflows.actions.people import PERMISSIONS, OperatorRole, check_code
from workflows.store.ledger import Ledger
from workflows.store.tables import Event

PEOPLE = "people"  # the subject of the events


class Happened(StrEnum):
    """The actions of those events."""

    SET_ADDRESS = "set_address"  # from the machine; it also turns sign-in on
    RECOVER = "recover"  # from the machine
    INVITE = "invite"
    UNINVITE = "uninvite"
    ENROL = "enrol"
    ASK = "ask"
    AGREE = "agree"
    DECLINE = "decline"
    ACKNOWLEDGE = "acknowledge"  # an administrator has checked what was done from the machine


# An alarm's subject can be a party's name, so an event is known by its action too.
HAPPENINGS = tuple(happened.value for happened in Happened)


class Record(BaseModel):
    """Its JSON is hashed into the log, so a key that is added later needs a default."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)


class Passkey(Record):
    id: str  # this and the public key are in base64url
    public_key: str
    host: str  # a passkey works only at the host name where it was made

    @property
    def code(self) -> str:
        return check_code(self.public_key)


class Change(Record):
    """A change to one person's record, or else the end of sign-in. What it leaves out stays as it is."""

    person: str = ""  # the permanent id
    name: str | None = None
    roles: tuple[OperatorRole, ...] | None = None
    limit_cents: int | None = None
    lifts_limit: bool = False
    accounts: tuple[str, ...] = ()  # the system accounts that the person used before sign-in
    is_disabled: bool | None = None
    drops_passkeys: bool = False
    passkey: Passkey | None = None
    turns_sign_in_off: bool = False
    reason: str = ""


@dataclass(frozen=True)
class Person:
    id: str
    name: str = ""
    roles: tuple[OperatorRole, ...] = ()
    limit_cents: int | None = None
    is_disabled: bool = False
    passkeys: tuple[Passkey, ...] = ()
    known_as: tuple[str, ...] = ()  # every name and system account that the log may have for this person

    @property
    def permissions(self) -> frozenset[Permission]:
        roles = () if self.is_disabled else self.roles
        return frozenset(permission for role in roles for permission in PERMISSIONS[role])

    def may_approve(self, cents: int) -> bool:
        return Permission.CHECK in self.permissions and (
            self.limit_cents is None or cents <= self.limit_cents
        )

    def after(self, change: Change) -> Self:
        name = change.name or self.name
        kept = () if change.drops_passkeys else self.passkeys
        return replace(
            self,
            name=name,
            roles=self.roles if change.roles is None else change.roles,
            limit_cents=None if change.lifts_limit else change.limit_cents or self.limit_cents,
            is_disabled=self.is_disabled if change.is_disabled is None else change.is_disabled,
            passkeys=(*kept, change.passkey) if change.passkey else kept,
            known_as=tuple(dict.fromkeys([*self.known_as, name, *change.accounts])),
        )


class Invitation(Record):
    key: str  # the hash of the secret in its link
    change: Change
    expires: datetime
    by: str = ""  # an administrator's id; empty if it was made from the machine


class AskedChange(Record):
    id: str
    change: Change
    by: str  # an administrator's id


class PeopleEvent(NamedTuple):
    seq: int
    at: datetime
    action: str
    text: str
    evidence: str


@dataclass(frozen=True)
class Roster:
    address: str = ""  # where operators open the desk; empty while sign-in is off
    people: Mapping[str, Person] = field(default_factory=dict)  # by id
    invitations: Mapping[str, Invitation] = field(default_factory=dict)  # the unused ones, by key
    waiting: Mapping[str, AskedChange] = field(default_factory=dict)  # by id
    from_the_machine: tuple[PeopleEvent, ...] = ()
    acknowledged: Mapping[str, int] = field(default_factory=dict)  # up to which event, by administrator's id
    acknowledged_by_all: int = 0  # kept, so that a new administrator does not bring an old warning back
    ids_given: frozenset[str] = frozenset()
    changes_asked: int = 0

    @property
    def sign_in_is_on(self) -> bool:
        return bool(self.address)

    @property
    def host(self) -> str:
        return urlsplit(self.address).hostname or ""

    @property
    def next_person_id(self) -> str:
        return f"P{len(self.ids_given) + 1}"

    @property
    def next_change_id(self) -> str:
        return f"C{self.changes_asked + 1}"

    def person_called(self, name: str) -> Person | None:
        """The person behind a name in the log, which may be a former name or a system account."""
        wanted = name.casefold()
        return next(
            (person for person in self.people.values() if wanted in map(str.casefold, person.known_as)), None
        )

    def usable_passkeys(self, person: Person) -> list[Passkey]:
        return [passkey for passkey in person.passkeys if passkey.host == self.host]

    def able_to(self, permission: Permission) -> list[Person]:
        """The people who have that permission, and a passkey with which to sign in."""
        return [
            person
            for person in self.people.values()
            if permission in person.permissions and self.usable_passkeys(person)
        ]

    def yet_to_acknowledge(self, event: PeopleEvent) -> list[Person]:
        """The administrators who can sign in, and have not acknowledged this change from the machine."""
        administrators = self.able_to(Permission.ADMINISTER)
        return [
            administrator
            for administrator in administrators
            if self.acknowledged.get(administrator.id, 0) < event.seq
        ]

    def is_acknowledged(self, event: PeopleEvent) -> bool:
        """It takes every administrator, because the change may itself have made one of them."""
        return event.seq <= self._latest_acknowledged_by_all()

    def _latest_acknowledged_by_all(self) -> int:
        reached = (
            self.acknowledged.get(administrator.id, 0)
            for administrator in self.able_to(Permission.ADMINISTER)
        )
        return max(self.acknowledged_by_all, min(reached, default=0))

    def after(self, event: PeopleEvent) -> "Roster":
        told = json.loads(event.evidence)
        match Happened(event.action):
            case Happened.SET_ADDRESS:
                return replace(self._unsigned(event), address=told["address"])
            case Happened.RECOVER:
                return self._unsigned(event).changed(Change.model_validate(told["change"]))
            case Happened.INVITE:
                return self._invited(event, Invitation.model_validate(told["invitation"]))
            case Happened.UNINVITE:
                others = {key: kept for key, kept in self.invitations.items() if key != told["invitation"]}
                return replace(self, invitations=others)
            case Happened.ENROL:
                return self._enrolled(event, told["invitation"], Passkey.model_validate(told["passkey"]))
            case Happened.ASK:
                return self._asked(Change.model_validate(told["change"]), told["by"])
            case Happened.AGREE:
                return self._decided(told["change_id"]).changed(self.waiting[told["change_id"]].change)
            case Happened.DECLINE:
                return self._decided(told["change_id"])
            case Happened.ACKNOWLEDGE:
                roster = replace(self, acknowledged={**self.acknowledged, told["by"]: told["up_to"]})
                return replace(roster, acknowledged_by_all=roster._latest_acknowledged_by_all())

    def changed(self, change: Change) -> "Roster":
        if change.turns_sign_in_off:
            return replace(self, address="", invitations={}, waiting={})
        person = self.people.get(change.person, Person(change.person)).after(change)
        roster = replace(self, people={**self.people, person.id: person})
        if not change.is_disabled:
            return roster
        # A leaver may still have a link: one to their own record, or one that they made for somebody else.
        kept = {
            key: invitation
            for key, invitation in self.invitations.items()
            if person.id not in (invitation.change.person, invitation.by)
        }
        return replace(roster, invitations=kept)

    def _unsigned(self, event: PeopleEvent) -> "Roster":
        return replace(self, from_the_machine=(*self.from_the_machine, event))

    def _invited(self, event: PeopleEvent, invitation: Invitation) -> "Roster":
        """A new invitation takes the place of any earlier one for the same person."""
        person = invitation.change.person
        others = {
            key: earlier for key, earlier in self.invitations.items() if earlier.change.person != person
        }
        return replace(
            self if invitation.by else self._unsigned(event),
            invitations=others | {invitation.key: invitation},
            ids_given=self.ids_given | {person},
        )

    def _enrolled(self, event: PeopleEvent, key: str, passkey: Passkey) -> "Roster":
        invitations = dict(self.invitations)
        invitation = invitations.pop(key)
        change = invitation.change.model_copy(update={"passkey": passkey})
        roster = replace(self, invitations=invitations)
        return (
            roster._asked(change, invitation.by) if invitation.by else roster._unsigned(event).changed(change)
        )

    def _asked(self, change: Change, by: str) -> "Roster":
        asked = AskedChange(id=self.next_change_id, change=change, by=by)
        return replace(self, waiting={**self.waiting, asked.id: asked}, changes_asked=self.changes_asked + 1)

    def _decided(self, change_id: str) -> "Roster":
        return replace(
            self, waiting={key: request for key, request in self.waiting.items() if key != change_id}
        )


_BY_UNIT_OF_WORK = WeakKeyDictionary[Ledger, Roster]()


def roster_of(ledger: Ledger) -> Roster:
    if ledger not in _BY_UNIT_OF_WORK:
        events = ledger.cells(Event, *PeopleEvent._fields, subject=PEOPLE, action=HAPPENINGS)
        _BY_UNIT_OF_WORK[ledger] = _replayed(tuple(map(PeopleEvent._make, events)))
    return _BY_UNIT_OF_WORK[ledger]


@lru_cache(maxsize=4)
def _replayed(events: tuple[PeopleEvent, ...]) -> Roster:
    return reduce(Roster.after, events, Roster())


def record(ledger: Ledger, happened: Happened, text: str, **evidence: Any) -> Roster:
    """Log an event about people, and return the roster as it then stands."""
    before = roster_of(ledger)
    ledger.note(PEOPLE, happened.value, text, **evidence)
    event = PeopleEvent(ledger.seq, ledger.now, happened, text, ledger.events[-1].evidence)
    _BY_UNIT_OF_WORK[ledger] = before.after(event)
    return _BY_UNIT_OF_WORK[ledger]
