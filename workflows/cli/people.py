"""`delivery people`, `signin`, `token` and `whoami`."""

from collections.abc import Iterator
from typing import Any

from workflows.actions import people, tokens
from workflows.actions.action import Action
from workflows.cli import output
from workflows.cli.output import usd
from workflows.cli.presenting import Clerk, describes, prepares
from workflows.words import when


@describes(people.ListPeople, "people list")
def _people(_: people.ListPeople, found: people.People) -> Iterator[str]:
    yield f"Sign-in is on, at {found.address}" if found.address else "Sign-in is off."
    rows = [
        (
            person.id,
            person.name,
            "disabled" if person.disabled else ", ".join(person.roles),
            usd(person.limit),
            ", ".join(person.passkeys),
            ", ".join(person.known_as),
        )
        for person in found.people
    ]
    if rows:
        yield from output.table(("ID", "NAME", "ROLES", "LIMIT", "PASSKEYS", "ALSO KNOWN AS"), rows)
    for invitation in found.invitations:
        by = invitation.by or "the server's machine"
        yield f"{invitation.name} has an invitation from {by}, until {when(invitation.expires)}."
    for change in found.changes:
        yield from _waiting(change)
    yield from (output.prose(warning, style="yellow") for warning in found.warnings)


@describes(
    people.Recover,
    "signin recover NAME --reason 'lost the only passkey'",
    "signin recover NAME --disable --reason 'left the firm'",
    "signin recover NAME OTHER --address https://desk.example.com --reason 'new host name'",
)
@describes(
    people.TurnSignInOn,
    "signin on NAME OTHER --address https://desk.example.com",
    "signin on NAME OTHER --address http://localhost:8600 --role maker --role checker",
)
@describes(people.InviteToAddPasskey, "people passkey NAME", "people passkey NAME --lost")
@describes(
    people.InvitePerson,
    "people invite NAME --role maker --account jdoe",
    "people invite NAME --role checker --limit 5000000",
)
def _invited(_: Action[Any], invited: people.Invited) -> Iterator[str]:
    for invitation in invited.invitations:
        yield f"The link for {invitation.name}, until {when(invitation.expires)}:"
        yield output.command(invitation.link, 2)
    yield from invited.notes


@describes(people.TurnSignInOff, "signin off --reason 'back to a local desk'")
@describes(people.EnablePerson, "people enable NAME --reason 'back from leave'")
@describes(people.DisablePerson, "people disable NAME --reason 'left the firm'")
@describes(
    people.ChangePerson,
    "people change NAME --limit 10000000 --reason 'December'",
    "people change NAME --role maker --role checker --reason 'covers for leave'",
    "people change NAME --account jdoe --reason 'used before sign-in'",
)
def _asked(_: Action[Any], change: people.WaitingChange) -> Iterator[str]:
    return _waiting(change)


def _waiting(change: people.WaitingChange) -> Iterator[str]:
    yield from _in_full(change)
    yield output.command(change.next.command, 2)


def _in_full(change: people.WaitingChange) -> Iterator[str]:
    yield output.prose(f"{change.id}  {change.asked_by} asks: {change.summary}", hang=2)
    yield from (output.prose(note, 2) for note in change.notes)


@prepares(people.ConfirmChange)
def _show_change(request: people.ConfirmChange, clerk: Clerk) -> people.ConfirmChange:
    shown = clerk.execute(people.ReviewChange(id=request.id))
    output.say(_in_full(shown))
    clerk.ask(f"Approve {shown.id}?")
    return request.model_copy(update={"digest": shown.digest})


@describes(people.WithdrawInvitation, "people uninvite NAME --reason 'sent to the wrong address'")
def _uninvited(_: people.WithdrawInvitation, uninvited: people.Uninvited) -> Iterator[str]:
    yield uninvited.told


@describes(people.DeclineChange, "people decline C1 --reason 'the code differs'")
@describes(people.ConfirmChange, "people confirm C1")
def _decided(_: Action[Any], decided: people.ChangeDecided) -> Iterator[str]:
    yield f"{decided.id} is {decided.state}."


@describes(people.Acknowledge, "signin acknowledge 14")
def _acknowledged(_: people.Acknowledge, acknowledged: people.Acknowledged) -> Iterator[str]:
    yield "You have acknowledged these changes:"
    yield from (output.prose(change, 2) for change in acknowledged.changes)
    if acknowledged.waits_for:
        yield f"The warning stays until they are also acknowledged by {', '.join(acknowledged.waits_for)}."


@describes(people.WhoAmI, "whoami")
def _caller(_: people.WhoAmI, caller: people.Caller) -> Iterator[str]:
    signed_in = f"signed in as {caller.id}" if caller.id else "not signed in"
    yield f"{caller.name}, {signed_in}. Sign-in is {f'on, at {caller.address}' if caller.address else 'off.'}"
    yield f"You may: {', '.join(name.replace('_', ' ') for name in caller.permissions)}."
    if caller.limit:
        yield f"Your limit is {usd(caller.limit)}."


@describes(tokens.MakeToken, "token create 'nightly files' --scope receive --days 180")
def _token(_: tokens.MakeToken, made: tokens.TokenMade) -> Iterator[str]:
    yield f"Token {made.id} acts as {made.owner}, with the scope {made.scope}, until {when(made.expires)}."
    yield "It is not shown again. Give it to the script as DELIVERY_TOKEN_SERVER:"
    yield output.command(made.token, 2)


@describes(tokens.RevokeToken, "token revoke 3f9a1c07")
@describes(tokens.ListTokens, "token list")
def _tokens(request: Action[Any], found: tokens.ApiTokens) -> Iterator[str]:
    if isinstance(request, tokens.RevokeToken):
        yield f"{request.id} is revoked."
    rows = [(token.id, token.owner, token.scope, when(token.expires), token.name) for token in found.tokens]
    yield from (
        output.table(("ID", "OWNER", "SCOPE", "UNTIL", "FOR"), rows) if rows else ["No token is in use."]
    )
