"""A second operator's word on what another has asked for."""

from typing import Annotated

from workflows.actions.action import Action, Argument, Ending, NextStep, Option, Part, Permission, Result
from workflows.actions.parts import Compared, Refusal, Request, WireToSign
from workflows.actions.values import Id, Money, Reason


class Waiting(Part):
    """Something that waits for a person, and that has a command of its own."""

    id: str
    by: str
    summary: str
    value: Money | None
    next: NextStep


class Requests(Result):
    approvals: list[Request]
    tenders: list[Waiting]
    fallbacks: list[Waiting]


class ListRequests(Action[Requests], name="approval list", permission=Permission.READ):
    """List what waits for a second operator: requests, tenders and fallbacks."""

    finished: Annotated[bool, Option("Include the requests that are decided.", flag="--all")] = False


class RequestShown(Request):
    effects: list[str]
    value: Money  # what a checker's limit is compared with
    compared: list[Compared]
    wires: list[WireToSign]


class RequestsShown(Result):
    """What a second operator must see, and the digest by which to confirm just that."""

    approvals: list[RequestShown]
    refused: list[Refusal]
    digest: str


class ReviewRequests(Action[RequestsShown], name="approval review", permission=Permission.CHECK):
    """Show a second operator what confirming these requests would do."""

    ids: list[str] = []
    everything: bool = False


class RequestsConfirmed(Result):
    """If one request was named, its own keys are here too."""

    id: str | None = None
    state: str | None = None
    kind: str | None = None
    subject: str | None = None
    summary: str | None = None
    cause: str | None = None
    requested_by: str | None = None
    approvals: list[Request]
    vouched: list[str]  # drafts from the inbox, which now wait for one more operator
    refused: list[Refusal]
    next: NextStep | None

    @property
    def ending(self) -> Ending:
        return Ending.REFUSED if self.refused else Ending.DONE


class ConfirmRequests(Action[RequestsConfirmed], name="approval confirm", permission=Permission.CHECK):
    """As second operator, review requests and agree to them."""

    ids: Annotated[list[str], Argument("As A1.", "ID")] = []
    everything: Annotated[
        bool, Option("Every request that waits, but no tender or fallback.", flag="--all")
    ] = False
    digest: str = ""  # from `approval review`


class RequestDeclined(Request):
    taken_back: bool = False  # it was this operator's own request


class DeclineRequest(Action[RequestDeclined], name="approval decline", permission=Permission.DECLINE):
    """Turn down a request, or take back your own."""

    id: Id
    reason: Reason
