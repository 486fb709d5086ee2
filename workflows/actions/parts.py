"""Parts that the results of several actions have."""

from typing import Any

from workflows.actions.action import NextStep, Part, Result, Step
from workflows.actions.advice import advise
from workflows.actions.files import File
from workflows.actions.remarks import Remark
from workflows.actions.values import DeliveryMonth, Moment, Money


class Block(Part):
    program: str
    vintage: int | None
    serial_start: int | None
    serial_end: int | None
    quantity: int
    issuance_id: str | None
    batch: str | None
    generated: DeliveryMonth | None
    eligibility: str | None


class NamedBlock(Block):
    units: str  # in words


class Event(Part):
    seq: int
    at: Moment
    actor: str
    subject: str
    action: str
    state: str | None
    text: str
    evidence: dict[str, Any]
    hash: str


class Timetable(Part):
    options_expire: Moment | None
    instructions_close: Moment | None
    positions_final: Moment
    tenders_due: Moment
    collection_opens: Moment
    collection_closes: Moment
    payments_due: Moment
    delivery_opens: Moment
    delivery_closes: Moment
    cut_off: Moment


class Standing(Result):
    """Where one thing stands after an action."""

    id: str
    state: str


class Refusal(Part):
    id: str
    why: str
    in_brief: str = ""  # the same without the commands that it advises, if it has any
    advice: list[NextStep | Remark] = []  # what `in_brief` leaves out, in its parts

    @property
    def for_a_page(self) -> str:
        """The same as `why`, with its steps and options kept apart, so that a page can show them its way."""
        parts = (Step.of(part) if isinstance(part, NextStep) else part for part in self.advice)
        return advise(self.in_brief or self.why, *parts)


class Compared(Part):
    """One thing that a request would change."""

    name: str
    old: str  # empty if there was none
    new: str


class WireToSign(Part):
    """A wire that a request asks for, with its whole destination."""

    party: str
    name: str
    amount: Money
    routing: str
    bank_account: str
    further_credit: str


class Request(Result):
    """Something that one operator has asked for, and that takes effect when another confirms it."""

    id: str
    state: str
    kind: str
    subject: str
    summary: str
    cause: str | None  # of a draft: a code for what the checker should look into
    requested_by: str


class Asked(Request):
    """A request, with the line that tells the operator of it."""

    told: str
    next: NextStep | None


class Rehearsed(Request):
    """A request, with what confirming it will do."""

    effects: list[str]
    notes: list[str]
    next: NextStep


class Saved(Result):
    """The result of an action that writes files. They are attached if their destination had no path."""

    attachments: list[File] = []
