"""What a person does before the desk knows them: enrolling a passkey, and signing in."""

import json
import re
import secrets
from datetime import timedelta
from typing import Any, NamedTuple

from delivery.errors import BadInput, Refused
from workflows.actions.people import check_code
from workflows.app import tokens
from workflows.app.gate import bookkeeping
from workflows.app.office import Office, Operator
from workflows.desk import Seat
from workflows.people import ceremonies, changes, passkeys, sessions
from workflows.people.roster import Person, Roster, roster_of
from workflows.people.signatures import Assertion
from workflows.store.ledger import Ledger
from workflows.store.server_tables import Ceremony, OperatorSession

_ENROL, _SIGN_IN = "enrol", "sign in"
_TIME_TO_ANSWER = timedelta(minutes=5)


class Challenge(NamedTuple):
    ceremony: str  # its id
    options: dict[str, Any]  # for the browser's passkey


class Enrolled(NamedTuple):
    name: str
    code: str
    waits: bool  # for a second administrator


def invited_name(office: Office, secret: str) -> str:
    with office.desk.read() as ledger:
        roster = roster_of(ledger)
    return changes.name_in(roster, changes.invitation_for(roster, secret, office.real_time()).change)


def begin_enrolling(office: Office, secret: str) -> Challenge:
    with bookkeeping(office) as ledger:
        roster = roster_of(ledger)
        invitation = changes.invitation_for(roster, secret, office.real_time())
        change = invitation.change
        person = roster.people.get(change.person, Person(change.person)).after(change)
        ceremony = _begin(office, ledger, _ENROL, invitation=invitation.key)
        return Challenge(
            ceremony.id, passkeys.options_to_make(roster.address, ceremony.text, ledger.head.desk, person)
        )


def enrol(office: Office, secret: str, ceremony_id: str, credential: dict[str, Any]) -> Enrolled:
    name = invited_name(office, secret)
    now = office.real_time()
    with Seat(office.desk, name).write() as ledger:
        roster = roster_of(ledger)
        invitation = changes.invitation_for(roster, secret, now)
        passkey = passkeys.made(
            roster.address, ceremonies.use(ledger, ceremony_id, _ENROL, now).text, credential
        )
        changes.enrol(ledger, invitation, passkey)
    return Enrolled(name, passkey.code, waits=bool(invitation.by))


def begin_signing_in(office: Office) -> Challenge:
    with bookkeeping(office) as ledger:
        if not (address := roster_of(ledger).address):
            raise Refused("Sign-in is off on this desk.", "Open its first page.")
        ceremony = _begin(office, ledger, _SIGN_IN)
        return Challenge(ceremony.id, passkeys.options_to_sign(address, ceremony.text))


def sign_in(office: Office, ceremony_id: str, assertion: Assertion, old_secret: str) -> str:
    """Returns the secret of a new session. Any session that the browser had is ended."""
    secret = secrets.token_urlsafe(32)
    now = office.real_time()
    with bookkeeping(office) as ledger:
        roster = roster_of(ledger)
        ceremony = ceremonies.use(ledger, ceremony_id, _SIGN_IN, now)
        person = _owner(roster, assertion.passkey)
        passkeys.verify(roster.address, ceremony.text, assertion, person)
        if person.is_disabled:
            raise Refused(f"{person.name} is disabled on this desk.", "Ask an administrator.")
        sessions.end_all(ledger, key=sessions.key_of(old_secret), kind="browser")
        sessions.begin(ledger, sessions.key_of(secret), person.id, "browser", now)
    return secret


def _owner(roster: Roster, passkey_id: str) -> Person:
    for person in roster.people.values():
        if any(passkey.id == passkey_id for passkey in person.passkeys):
            return person
    raise passkeys.NotVerified(
        "The desk does not know it. A new passkey works only once a second administrator has approved it."
    )


def sign_out(office: Office, secret: str) -> None:
    """A session is no part of the record. But the log tells of each API token, so it tells of its end too."""
    key = sessions.key_of(secret)
    with bookkeeping(office) as ledger:
        session = ledger.get(OperatorSession, key)
        if session is None or not session.is_token:
            sessions.end_all(ledger, key=key)
            return
        owner = roster_of(ledger).people[session.person].name
    with Seat(office.desk, owner).write() as ledger:
        if token := ledger.get(OperatorSession, key):
            tokens.revoke(ledger, token)


def admit_terminal(office: Office, operator: Operator, key: str, typed_code: str) -> None:
    """A terminal makes its own secret, and sends only the hash. Its code shows that it is this person's."""
    if not operator.person or not re.fullmatch("[0-9a-f]{64}", key):
        raise BadInput("This is not a link that `delivery login` gave.", "Run that command again.")
    if re.sub(r"\W", "", typed_code).upper() != check_code(key).replace("-", ""):
        raise BadInput("That is not the code that the terminal shows.", "Type it again.")
    with bookkeeping(office) as ledger:
        if ledger.get(OperatorSession, key) is None:
            sessions.begin(ledger, key, operator.person, "terminal", office.real_time())


def _begin(office: Office, ledger: Ledger, purpose: str, **more: str) -> Ceremony:
    text = json.dumps(
        {"purpose": purpose, "desk": ledger.head.desk, "nonce": secrets.token_urlsafe(32), **more}
    )
    return ceremonies.begin(ledger, purpose, text, office.real_time(), _TIME_TO_ANSWER)
