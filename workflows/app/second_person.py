"""The last check before a confirmation acts: once sign-in is on, it must be signed. See `signing.py`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from delivery.errors import Refused
from workflows.actions.failure import NotAllowed
from workflows.app.office import Operator
from workflows.app.work import Work, changed_since_shown
from workflows.people import ceremonies
from workflows.people.roster import roster_of
from workflows.people.signatures import (
    APPROVE,
    SIGN,
    SIGNATURES,
    ApprovalStatement,
    Assertion,
    Item,
    Signature,
)
from workflows.store.ledger import Ledger
from workflows.store.server_tables import Ceremony
from workflows.words import some


class SignatureNeeded(Refused):
    def __init__(self, items: list[Item]) -> None:
        super().__init__("Sign-in is on, so this must be signed with a passkey.", "Approve it at the server.")
        self.items = items


class Answer(NamedTuple):
    ceremony: str  # its id
    assertion: Assertion


def require_signature(work: Work, ledger: Ledger, to_be_signed: Callable[[], list[Item]]) -> None:
    """Check and log the signature. Call this in the transaction that acts, just before acting."""
    roster = roster_of(ledger)
    if not roster.sign_in_is_on or not (items := to_be_signed()):
        return
    if work.answer is None:
        raise SignatureNeeded(items)
    from workflows.people import passkeys  # slow to load, and a local desk never needs it

    ceremony = ceremonies.use(ledger, work.answer.ceremony, APPROVE, work.office.real_time())
    statement, signer = statement_for(work.operator, ceremony), roster.people[work.operator.person]
    if _as_signed(statement.items) != _as_signed(items) or statement.address != roster.address:
        raise changed_since_shown()
    passkeys.verify(roster.address, ceremony.text, work.answer.assertion, signer)
    signature = Signature(
        statement=ceremony.text,
        assertion=work.answer.assertion,
        origin=roster.address,
        relying_party=roster.host,
    )
    text = f"{signer.name} signed for {some((item.id for item in items), 10)} with a passkey."
    ledger.note(SIGNATURES, SIGN, text, **signature.to_json())


def _as_signed(items: list[Item]) -> list[dict[str, Any]]:
    return [item.to_json() for item in items]


def statement_for(operator: Operator, ceremony: Ceremony) -> ApprovalStatement:
    statement = ApprovalStatement.model_validate_json(ceremony.text)
    if statement.signer != operator.person:
        raise NotAllowed(
            f"This is for {statement.signer_name} to sign, and you are {operator.name}.",
            "Sign out, and sign in as that person.",
        )
    return statement
