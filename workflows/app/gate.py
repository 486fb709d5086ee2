"""The one gate. It says who a server's caller is, and it keeps everyone else from writing.

- With sign-in on, a caller is the person whose session or API token they show. The board's token only reads,
  and so does a local command.
- With sign-in off, a live desk's server only reads, for whoever is admitted to the board.
- With sign-in off, a sandbox takes such a caller's word for who they are.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from workflows.actions.action import Action, Permission
from workflows.actions.advice import advise
from workflows.actions.failure import NotAllowed
from workflows.actions.people import TurnSignInOn
from workflows.actions.tokens import SCOPES
from workflows.app.office import Office, Operator
from workflows.desk import only_in_a_sandbox, pinned_moment
from workflows.people import sessions
from workflows.people.authority import INBOX, SERVER
from workflows.people.roster import Roster, roster_of
from workflows.store.ledger import Ledger
from workflows.store.server_tables import OperatorSession

VISITOR = "A visitor"
_READING = frozenset({Permission.READ})
_LONGEST_NAME = 200


class Credentials(NamedTuple):
    """What a request shows of its sender."""

    secret: str = ""  # of a session or an API token
    # A browser's session can let a terminal in. So no other secret, such as a token's, may pass for one.
    is_for_a_page: bool = True
    has_board_token: bool = False
    is_admitted: bool = False  # to the board: by its token, or on loopback if it has none
    claims_to_be: str = ""  # only a sandbox takes their word
    usual_name: str = ""  # in a sandbox, if they claim none
    is_activity: bool = True  # a page that refreshes itself does not keep a session alive


def address_of(office: Office) -> str:
    """Where operators sign in. Empty while sign-in is off."""
    with office.desk.read() as ledger:
        return roster_of(ledger).address


def identify(office: Office, credentials: Credentials) -> Operator | None:
    """None for a caller who may not even read."""
    desk = office.desk
    with desk.read() as ledger:
        roster = roster_of(ledger)
        session = _session(office, ledger, credentials) if roster.sign_in_is_on else None
    if session and roster.people[session.person].permissions:
        _refuse_claim(office, credentials)
        return _signed_in(office, roster, session, credentials.is_activity)
    if not (credentials.has_board_token if roster.sign_in_is_on else credentials.is_admitted):
        return None
    if desk.settings.sandbox and not roster.sign_in_is_on:
        name = " ".join((credentials.claims_to_be or credentials.usual_name).split())[:_LONGEST_NAME]
        return Operator("".join(filter(str.isprintable, name)) or "maker", is_remote=True)
    _refuse_claim(office, credentials)
    advice = (
        "The board's token only reads. Sign in: delivery login"
        if roster.sign_in_is_on
        else advise(
            "A live desk's server only reads until sign-in is on.", TurnSignInOn.step("administrators")
        )
    )
    return Operator(VISITOR, _READING, is_remote=True, how_to_be_allowed=advice)


def last_signer(office: Office, credentials: Credentials) -> Operator | None:
    """The operator who had this session before sign-in was turned off.

    That operator may only learn how their signing ended.
    """
    with office.desk.read() as ledger:
        roster = roster_of(ledger)
        session = None if roster.sign_in_is_on else _session(office, ledger, credentials)
    if session is None:
        return None
    return Operator(roster.people[session.person].name, frozenset(), session.person, is_remote=True)


def _session(office: Office, ledger: Ledger, credentials: Credentials) -> OperatorSession | None:
    session = sessions.current(ledger, sessions.key_of(credentials.secret), office.real_time())
    return session if session and (session.kind == "browser") == credentials.is_for_a_page else None


def _refuse_claim(office: Office, credentials: Credentials) -> None:
    """A sandbox that rehearses sign-in ignores the claim, since a rehearsal's shell often has it set."""
    if credentials.claims_to_be and not office.desk.settings.sandbox:
        raise only_in_a_sandbox("DELIVERY_OPERATOR")


def _signed_in(office: Office, roster: Roster, session: OperatorSession, is_activity: bool) -> Operator:
    person, now = roster.people[session.person], office.real_time()
    if is_activity and not session.is_token and now - session.used_at >= sessions.NOTE_USE_EVERY:
        with bookkeeping(office) as ledger:
            if still_there := ledger.get(OperatorSession, session.key):
                still_there.used_at = now
    if session.is_token:
        permissions = person.permissions.intersection(SCOPES[session.scope])
        advice = f"This API token has the scope {session.scope}, and no token can approve or change people."
    else:
        permissions = person.permissions
        advice = f"Your roles are: {', '.join(person.roles)}. Two administrators can change them."
    return Operator(person.name, permissions, person.id, is_remote=True, how_to_be_allowed=advice)


@contextmanager
def at_callers_time(office: Office, pinned: str) -> Iterator[Office]:
    """A sandbox takes the caller's DELIVERY_NOW for one request."""
    if not pinned:
        yield office
    elif not office.desk.settings.sandbox:
        raise only_in_a_sandbox("DELIVERY_NOW")
    else:
        with office.at(pinned_moment(pinned)) as stopped:
            yield stopped


def check_may_write(ledger: Ledger, operator: Operator, action: type[Action[Any]]) -> None:
    """Refuse an operator who may not make this change.

    The roster is read in the transaction that writes, so a change to people takes effect at once.
    """
    roster = roster_of(ledger)
    if not roster.sign_in_is_on or (operator.name == INBOX and not operator.is_remote):
        return
    if not operator.person:
        raise NotAllowed(
            f"Sign-in is on, so only the server at {roster.address} changes this desk.",
            f"Work there in a browser. Or set DELIVERY_SERVER={roster.address}, and run: delivery login",
        )
    if action.permission not in roster.people[operator.person].permissions:
        raise NotAllowed(
            f"{operator.name} may no longer use `{action.action_name}`.", "Ask an administrator."
        )


@contextmanager
def bookkeeping(office: Office) -> Iterator[Ledger]:
    """A transaction for sessions, challenges and replies, which are no part of the record."""
    with office.desk.store.write(SERVER, office.desk.now) as ledger:
        yield ledger
