"""The operators of a served desk: inviting them, changing their records, and turning sign-in on and off."""

import re
from base64 import b32encode
from decimal import Decimal
from hashlib import sha256
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from delivery.errors import BadInput
from workflows.actions.action import Action, Argument, Misread, NextStep, Option, Part, Permission, Result
from workflows.actions.parts import Compared
from workflows.actions.values import Id, Moment, Money, Name, OptionalReason, Reason, Sum

OperatorRole = Literal["viewer", "maker", "checker", "administrator"]

_EVERYONE = Permission.READ, Permission.HOLD_TOKENS
PERMISSIONS: dict[OperatorRole, tuple[Permission, ...]] = {
    "viewer": _EVERYONE,
    "maker": (*_EVERYONE, Permission.RUN, Permission.RECEIVE, Permission.MAKE, Permission.DECLINE),
    "checker": (*_EVERYONE, Permission.RUN, Permission.CHECK, Permission.DECLINE),
    "administrator": (*_EVERYONE, Permission.ADMINISTER),
}
_ADMINISTER = Permission.ADMINISTER


def check_code(text: str) -> str:
    """Eight characters of a key's hash, which a person can read out or type."""
    letters = b32encode(sha256(text.encode()).digest()).decode()
    return f"{letters[:4]}-{letters[4:8]}"


def _persons_name(name: str) -> str:
    if not name or name.startswith("(") or re.fullmatch(r"[Pp][0-9]+", name):
        raise Misread(f"is {name!r}, which cannot be a person's name", "Give the name that colleagues use.")
    return name


def _address(typed: str) -> str:
    """As a browser writes an origin, since every signature is compared with it letter for letter."""
    advice = "Give it as https://desk.example.com. To try it on one machine, give http://localhost:8600."
    try:
        parts = urlsplit(typed.strip().lower())
        host, port = parts.hostname or "", parts.port
    except ValueError:
        raise Misread(f"is {typed!r}, which is not a web address", advice) from None
    if not re.fullmatch(r"([a-z0-9-]+\.)*[a-z][a-z0-9-]*", host):
        raise Misread("needs a host name, because a passkey does not work at an IP address", advice)
    if parts.scheme != "https" and (parts.scheme, host) != ("http", "localhost"):
        raise Misread("must start with https://, because a passkey needs TLS", advice)
    if parts.path.strip("/") or parts.query or parts.fragment or parts.username:
        raise Misread("must have nothing after its host name and port", advice)
    usual = 443 if parts.scheme == "https" else 80
    return f"{parts.scheme}://{host}{'' if port in (None, usual) else f':{port}'}"


def _limit(amount: Decimal) -> Decimal:
    if amount < 0:
        raise Misread("is negative", "Give the most that one request may be worth, as 5000000.")
    return amount


PersonsName = Annotated[Name, AfterValidator(_persons_name)]
Address = Annotated[str, AfterValidator(_address)]
Who = Annotated[Name, Argument("As `people list` shows it.", "NAME")]
Limit = Annotated[
    Annotated[Sum, AfterValidator(_limit)] | None,
    Option("The most that one request or tender may be worth, for a checker to approve it.", "DOLLARS"),
]
Accounts = Annotated[
    list[PersonsName],
    Option("A system account that this person used before sign-in.", "ACCOUNT", flag="--account"),
]
_ROLES = "viewer, maker, checker or administrator. Repeat it for each."


class Operator(Part):
    id: str
    name: str
    roles: list[OperatorRole]
    limit: Money | None
    known_as: list[str]  # former names, and system accounts
    disabled: bool
    passkeys: list[str]  # the code of each that works at the desk's address


class OpenInvitation(Part):
    name: str
    by: str | None  # nobody, if it was made from the machine
    expires: Moment


class WaitingChange(Result):
    id: str
    asked_by: str
    summary: str
    compared: list[Compared]
    notes: list[str]
    next: NextStep


class People(Result):
    address: str | None  # none while sign-in is off
    people: list[Operator]
    invitations: list[OpenInvitation]
    changes: list[WaitingChange]
    warnings: list[str]


class ListPeople(Action[People], name="people list", permission=Permission.READ):
    """List the operators, open invitations, and changes that wait."""


class InvitationLink(Part):
    name: str
    link: str
    expires: Moment


class Invited(Result):
    is_secret = True

    invitations: list[InvitationLink]
    notes: list[str]


class InvitePerson(Action[Invited], name="people invite", permission=_ADMINISTER):
    """Invite a new operator to enrol a passkey.

    The link works once, for three days. A second administrator then approves the person and the passkey.
    """

    name: Annotated[PersonsName, Argument("As it is to appear in the log.", "NAME")]
    roles: Annotated[list[OperatorRole], Field(min_length=1), Option(_ROLES, "ROLE", flag="--role")]
    limit: Limit = None
    accounts: Accounts = []


class InviteToAddPasskey(Action[Invited], name="people passkey", permission=_ADMINISTER):
    """Invite an operator to enrol another passkey.

    A second administrator then approves the new passkey.
    """

    name: Who
    lost: Annotated[bool, Option("The new passkey replaces every earlier one.")] = False
    reason: OptionalReason = None


class ChangePerson(Action[WaitingChange], name="people change", permission=_ADMINISTER):
    """Change an operator's roles, limit or name, with a second administrator."""

    name: Who
    roles: Annotated[
        list[OperatorRole], Option(f"Every role that they are to have: {_ROLES}", "ROLE", flag="--role")
    ] = []
    limit: Limit = None
    no_limit: Annotated[bool, Option("Take the limit away.")] = False
    accounts: Accounts = []
    new_name: Annotated[PersonsName | None, Option("The name that they are to have.", "NAME")] = None
    reason: Reason

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        if self.limit and self.no_limit:
            raise BadInput("A limit is given, and is also taken away.", "Give only one of the two.")
        return self


class DisablePerson(Action[WaitingChange], name="people disable", permission=_ADMINISTER):
    """End an operator's access, sessions and tokens, with a second administrator."""

    name: Who
    reason: Reason


class EnablePerson(Action[WaitingChange], name="people enable", permission=_ADMINISTER):
    """Let a disabled operator in again, with a second administrator."""

    name: Who
    reason: Reason


class Uninvited(Result):
    told: str


class WithdrawInvitation(Action[Uninvited], name="people uninvite", permission=_ADMINISTER):
    """Withdraw an invitation that has not been used. It lets nobody in, so one administrator is enough."""

    name: Annotated[PersonsName, Argument("Whose invitation it is.", "NAME")]
    reason: Reason


class ChangeShown(WaitingChange):
    digest: str


class ReviewChange(Action[ChangeShown], name="people review", permission=_ADMINISTER):
    """Show a second administrator what confirming a change would do."""

    id: str


class ChangeDecided(Result):
    id: str
    state: str
    summary: str


class ConfirmChange(Action[ChangeDecided], name="people confirm", permission=_ADMINISTER):
    """As second administrator, review a change and sign it."""

    id: Id
    digest: str = ""  # from `people review`


class DeclineChange(Action[ChangeDecided], name="people decline", permission=_ADMINISTER):
    """Turn down a change, or take back your own."""

    id: Id
    reason: Reason


class TurnSignInOn(Action[Invited], name="signin on", permission=_ADMINISTER, is_local=True):
    """At the server's machine: require passkeys, and invite the first two administrators.

    From then on, only `serve` changes the desk. A passkey works only at the host name where it was made,
    so choose the address with care.
    """

    administrators: Annotated[list[PersonsName], Argument("Two people, or more.", "NAME")] = []
    address: Annotated[Address, Option("Where operators open the desk, as https://desk.example.com.", "URL")]
    roles: Annotated[
        list[OperatorRole], Option("A further role for each: maker or checker.", "ROLE", flag="--role")
    ] = []


class TurnSignInOff(Action[WaitingChange], name="signin off", permission=_ADMINISTER):
    """Make this a local desk again, with a second administrator."""

    reason: Reason


class Recover(Action[Invited], name="signin recover", permission=_ADMINISTER, is_local=True):
    """At the server's machine: mend sign-in when two administrators cannot.

    Each person that it names loses every passkey, and gets a new invitation. A new name becomes an
    administrator. It is logged, and raises an alarm.
    """

    names: Annotated[list[PersonsName], Argument("Who must enrol.", "NAME")] = []
    roles: Annotated[
        list[OperatorRole], Option(f"Every role that they are to have: {_ROLES}", "ROLE", flag="--role")
    ] = []
    disable: Annotated[bool, Option("Disable these people instead.")] = False
    address: Annotated[
        Address | None, Option("The desk's new address. No passkey works at a new host name.", "URL")
    ] = None
    reason: Reason

    @model_validator(mode="after")
    def _mends_something(self) -> Self:
        if not (self.names or self.address):
            raise BadInput("Say what to mend.", "Name the people, or give --address.")
        return self


class Acknowledged(Result):
    changes: list[str]  # in the log's words
    waits_for: list[str]  # the administrators who have yet to acknowledge them


class Acknowledge(Action[Acknowledged], name="signin acknowledge", permission=_ADMINISTER):
    """Say that the changes to sign-in from the server's machine were meant.

    The warning ends once every administrator has said so. The audit still lists the changes.
    """

    event: Annotated[int, Argument("The number of the latest change that you have checked.", "EVENT")]


class Caller(Result):
    name: str
    id: str | None  # none unless signed in
    permissions: list[str]
    limit: Money | None
    address: str | None  # none while sign-in is off


class WhoAmI(Action[Caller], name="whoami", permission=Permission.READ):
    """Show whom the desk takes you for, and what you may do."""
