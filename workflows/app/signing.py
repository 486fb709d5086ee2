"""Having a confirmation signed, once sign-in is on.

1. The confirmation is executed with no signature. It gets as far as `require_signature`, which stops it and
   says what must be signed.
2. `present` stores a statement of that, and a page shows the statement.
3. The operator's passkey signs it, and `answer` executes the same confirmation with the signature.
4. This time `require_signature` works out afresh what is to be approved. If that is still what the statement
   says, it logs the signature and uses up the challenge, in the transaction that goes on to act.
"""

import secrets
from datetime import timedelta
from typing import Any, NamedTuple

from pydantic import BaseModel

from delivery.errors import DeliveryError, Refused, Unavailable
from workflows.actions.action import CATALOGUE, Action
from workflows.app import once
from workflows.app.gate import at_callers_time, bookkeeping
from workflows.app.office import Office, Operator
from workflows.app.second_person import Answer, SignatureNeeded, statement_for
from workflows.people import ceremonies, passkeys
from workflows.people.passkeys import NotVerified
from workflows.people.roster import roster_of
from workflows.people.signatures import APPROVE, ApprovalStatement, Assertion
from workflows.store.server_tables import Ceremony

__all__ = ["Assertion", "NotVerified", "SignatureNeeded"]

TIME_TO_SIGN = timedelta(minutes=10)


class Presented(NamedTuple):
    statement: ApprovalStatement
    options: dict[str, Any]  # for the browser's passkey


class _Asked(BaseModel):
    """The confirmation that waits behind a statement."""

    values: dict[str, Any]
    pinned: str  # a sandbox's caller's DELIVERY_NOW, which the browser that signs does not know


def present(
    office: Office, operator: Operator, request: Action[Any], needed: SignatureNeeded, pinned: str = ""
) -> str:
    """Store the statement, and return the id under which it can be signed."""
    now = office.real_time()
    with bookkeeping(office) as ledger:
        statement = ApprovalStatement(
            purpose=APPROVE,
            desk=ledger.head.desk,
            address=roster_of(ledger).address,
            action=request.action_name,
            decision="confirm",
            signer=operator.person,
            signer_name=operator.name,
            items=needed.items,
            log_events=ledger.head.seq,
            log_head=ledger.head.hash,
            nonce=secrets.token_urlsafe(32),
            expires=now + TIME_TO_SIGN,
        )
        ceremony = ceremonies.begin(ledger, APPROVE, statement.model_dump_json(), now, TIME_TO_SIGN)
        ceremony.request = _Asked(values=request.model_dump(mode="json"), pinned=pinned).model_dump()
        return ceremony.id


def presented(office: Office, operator: Operator, ceremony_id: str) -> Presented:
    with office.desk.read() as ledger:
        ceremony = ceremonies.waiting(ledger, ceremony_id, APPROVE, office.real_time())
        roster = roster_of(ledger)
    statement = statement_for(operator, ceremony)
    usable = roster.usable_passkeys(roster.people[operator.person])
    return Presented(statement, passkeys.options_to_sign(roster.address, ceremony.text, usable))


def answer(office: Office, operator: Operator, ceremony_id: str, assertion: Assertion) -> None:
    """Execute the confirmation. If the signature is not accepted, the statement stays open."""
    request, pinned = _request(office, operator, ceremony_id)
    try:
        with at_callers_time(office, pinned) as then:
            once.execute_once(then, request, operator, key_of(ceremony_id), Answer(ceremony_id, assertion))
    except (NotVerified, Unavailable):
        raise
    except DeliveryError as error:
        _give_up(office, operator, ceremony_id, request, error)
        raise


def cancel(office: Office, operator: Operator, ceremony_id: str) -> None:
    refusal = Refused("Not signed, so nothing was changed.", "Approve it again when you are ready.")
    request, _ = _request(office, operator, ceremony_id)
    _give_up(office, operator, ceremony_id, request, refusal)


def outcome(office: Office, operator: Operator, ceremony_id: str) -> once.KeptOutcome | None:
    """None while the statement waits to be signed."""
    try:
        _request(office, operator, ceremony_id)
    except ceremonies.Over:
        if ended := once.outcome_of(office, operator, key_of(ceremony_id)):
            return ended
        raise
    return None


def key_of(ceremony_id: str) -> str:
    """The idempotency key under which a signed confirmation is executed."""
    return f"signed-{ceremony_id}"


def _give_up(
    office: Office, operator: Operator, ceremony_id: str, request: Action[Any], error: DeliveryError
) -> None:
    """Close the statement, and tell a terminal that waits for it."""
    claim = once.Claim.of(office, request, operator, key_of(ceremony_id))
    claim.end(once.KeptOutcome.of_error(request, error))
    with bookkeeping(office) as ledger:
        for ceremony in ledger.all(Ceremony, id=ceremony_id):
            ceremony.is_answered = True


def _request(office: Office, operator: Operator, ceremony_id: str) -> tuple[Action[Any], str]:
    with office.desk.read() as ledger:
        ceremony = ceremonies.waiting(ledger, ceremony_id, APPROVE, office.real_time())
    action = CATALOGUE[statement_for(operator, ceremony).action]
    asked = _Asked(**ceremony.request)
    return action.of(**asked.values), asked.pinned
