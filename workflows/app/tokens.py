"""API tokens, with which a script acts for an operator."""

import secrets
from datetime import timedelta

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput, Refused
from workflows.actions.action import Permission
from workflows.actions.advice import advise
from workflows.actions.tokens import ApiToken, ApiTokens, ListTokens, MakeToken, RevokeToken, TokenMade
from workflows.app.work import Work, perform
from workflows.people import sessions
from workflows.people.roster import roster_of
from workflows.store.ledger import Ledger
from workflows.store.queries import Above
from workflows.store.server_tables import OperatorSession

_TOKENS = "tokens"  # the subject of their events
_ID_CHARACTERS = 8


@perform.register
def _make(request: MakeToken, work: Work) -> TokenMade:
    if not work.operator.person:
        raise Refused(
            "Sign-in is off, so this desk has no API tokens.", "Run a script at the desk's machine."
        )
    secret = secrets.token_urlsafe(32)
    now = work.office.real_time()
    token = OperatorSession(
        key=sessions.key_of(secret),
        person=work.operator.person,
        kind="token",
        name=request.name,
        scope=request.scope,
        used_at=now,
        expires=now + timedelta(days=request.days),
    )
    with work.seat.write() as ledger:
        told = _told(ledger, ledger.put(token))
        text = f"{told.owner} made the API token {told.id} ({told.name}), with the scope {told.scope}."
        ledger.note(_TOKENS, "make_token", text)
    return TokenMade(**dict(told), token=secret)


@perform.register
def _list(request: ListTokens, work: Work) -> ApiTokens:
    with work.seat.read() as ledger:
        return ApiTokens(tokens=[_told(ledger, token) for token in _within_reach(work, ledger)])


@perform.register
def _revoke(request: RevokeToken, work: Work) -> ApiTokens:
    with work.seat.write() as ledger:
        tokens = {token.key[:_ID_CHARACTERS]: token for token in _within_reach(work, ledger)}
        if not (ended := tokens.pop(request.id.strip().lower(), None)):
            raise BadInput(f"You have no token {request.id}.", advise("See them:", ListTokens.step()))
        revoke(ledger, ended)
        return ApiTokens(tokens=[_told(ledger, token) for token in tokens.values()])


def revoke(ledger: Ledger, token: OperatorSession) -> None:
    told = _told(ledger, token)
    ledger.remove(token)
    ledger.note(_TOKENS, "revoke_token", f"{told.owner}'s API token {told.id} ({told.name}) is revoked.")


def _within_reach(work: Work, ledger: Ledger) -> list[OperatorSession]:
    whose = {} if Permission.ADMINISTER in work.operator.permissions else {"person": work.operator.person}
    return ledger.all(OperatorSession, kind="token", expires=Above(work.office.real_time()), **whose)


def _told(ledger: Ledger, token: OperatorSession) -> ApiToken:
    return ApiToken(
        id=token.key[:_ID_CHARACTERS],
        name=token.name,
        owner=roster_of(ledger).people[token.person].name,
        scope=token.scope,
        expires=token.expires.astimezone(NEW_YORK),
    )
