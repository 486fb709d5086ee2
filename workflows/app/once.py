"""Executing a request at most once, however often it is sent, and to whichever server.

1. The caller gives each request a key, and sends the same key again if the reply is lost.
2. The first transaction that the action commits also stores the key. So the key is stored exactly if the
   request has had an effect, even if the server is killed.
3. When the action ends, its outcome is stored with the key.
4. A retry that finds the key executes nothing, and is given that outcome.
"""

import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from hashlib import sha256
from typing import TYPE_CHECKING, Any, Self

from pydantic import BaseModel

from delivery.errors import BadInput, DeliveryError, Refused, Unavailable
from workflows.actions.action import CATALOGUE, Action, NextStep, ResultType, Step, as_json
from workflows.actions.advice import advise, parts_of
from workflows.actions.failure import Failure
from workflows.actions.remarks import IN_PIECES, Remark
from workflows.actions.views import ShowLog
from workflows.app import carry_out
from workflows.app.gate import bookkeeping
from workflows.app.office import Office, Operator
from workflows.app.work import Work
from workflows.store.ledger import Ledger
from workflows.store.queries import AtMost
from workflows.store.server_tables import Reply

if TYPE_CHECKING:
    from workflows.app.second_person import Answer

KEYS_LAST = timedelta(days=1)
WAIT_SECONDS = 15.0  # for the outcome of a try that is still under way
_LOOK_EVERY_SECONDS = 0.1


class KeptOutcome(BaseModel):
    """How a request ended. A secret result is not kept, so it has neither a result nor a failure."""

    action: str
    result: Any = None
    failure: Failure | None = None
    advice: list[NextStep | Remark] = []  # the failure's advice in its parts, for a page

    @classmethod
    def of_error(cls, request: Action[Any], error: DeliveryError) -> Self:
        parts = [
            NextStep(**part.to_json()) if isinstance(part, Step) else part for part in parts_of(error.advice)
        ]
        return cls(action=request.action_name, failure=Failure.of(error), advice=parts)

    def again(self) -> Any:
        """Return the result, or raise the error, as the first time."""
        if self.failure:
            raise self.failure.as_error(
                [Step.of(part) if isinstance(part, NextStep) else part for part in self.advice]
            )
        if self.result is None:
            raise Refused(
                "This was done already, and the desk shows a link or a token only once.",
                "If you did not get it, ask for a new one.",
            )
        return CATALOGUE[self.action].result_type().model_validate(self.result)


class _AnotherTryCameFirst(Exception):
    pass


@dataclass(frozen=True)
class Claim:
    """One try's claim to an idempotency key."""

    office: Office
    key: str
    request: str
    attempt: str = field(default_factory=lambda: secrets.token_hex(16))

    @classmethod
    def of(cls, office: Office, request: Action[Any], operator: Operator, key: str) -> "Claim":
        asked = f"{request.action_name} {request.model_dump_json()}"
        return cls(office, _stored_key(operator, key), sha256(asked.encode()).hexdigest())

    def take(self, ledger: Ledger) -> None:
        reply = ledger.get(Reply, self.key)
        now = self.office.real_time()
        if reply is None:
            for old in ledger.all(Reply, expires=AtMost(now)):
                ledger.remove(old)
            ledger.put(
                Reply(key=self.key, request=self.request, attempt=self.attempt, expires=now + KEYS_LAST)
            )
        elif reply.attempt != self.attempt:
            raise _AnotherTryCameFirst

    def stored(self) -> Reply | None:
        with self.office.desk.read() as ledger:
            return ledger.get(Reply, self.key)

    def end(self, outcome: KeptOutcome) -> None:
        """Store the request's outcome under the key, if the database allows.

        The work is already committed, so the caller is told of it even if the outcome cannot be stored.
        """
        with suppress(Unavailable, _AnotherTryCameFirst), bookkeeping(self.office) as ledger:
            self.take(ledger)
            (reply,) = ledger.all(Reply, key=self.key)
            reply.outcome = outcome.model_dump_json(context=IN_PIECES)


def execute_once(
    office: Office, request: Action[ResultType], operator: Operator, key: str, answer: "Answer | None" = None
) -> ResultType:
    operator.check_may(type(request))
    claim = Claim.of(office, request, operator, key)
    if claim.stored() is None:
        try:
            result = carry_out(request, Work(office, operator, claim.take, answer))
        except _AnotherTryCameFirst:
            pass
        except DeliveryError as error:
            reply = claim.stored()
            if reply and reply.attempt == claim.attempt:  # it had some effect before it failed
                claim.end(KeptOutcome.of_error(request, error))
            if reply is None or reply.attempt == claim.attempt:
                raise
        else:
            kept = None if result.is_secret else as_json(result, IN_PIECES)
            claim.end(KeptOutcome(action=request.action_name, result=kept))
            return result
    earlier: ResultType = _awaited(claim.stored, claim.request).again()
    return earlier


def outcome_of(office: Office, operator: Operator, key: str) -> KeptOutcome | None:
    """The outcome of this operator's earlier request. None if the request has had no effect."""
    claim = Claim(office, _stored_key(operator, key), request="")
    return _awaited(claim.stored, reply.request) if (reply := claim.stored()) else None


def _awaited(stored: Callable[[], Reply | None], request: str) -> KeptOutcome:
    give_up = time.monotonic() + WAIT_SECONDS
    while reply := stored():
        if reply.request != request:
            raise KeyReused(
                "This idempotency key was used for a different request, so nothing was done.",
                "Give each request a key of its own.",
            )
        if reply.outcome:
            return KeptOutcome.model_validate_json(reply.outcome)
        if time.monotonic() >= give_up:
            break
        time.sleep(_LOOK_EVERY_SECONDS)
    raise Unavailable(
        "An earlier try of this request was stored, so it was not done again. "
        "That try is still under way, or the server stopped before it could reply.",
        advise("Do not repeat it. See what it did:", ShowLog.step()),
    )


class KeyReused(BadInput):
    pass


def _stored_key(operator: Operator, key: str) -> str:
    """One operator's key never finds another's reply."""
    return sha256(f"{operator.person or operator.name}\n{key}".encode(errors="replace")).hexdigest()
