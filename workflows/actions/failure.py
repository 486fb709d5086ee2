"""The errors that a front end tells apart, and how an error travels as JSON."""

from collections.abc import Sequence
from typing import Literal, Self

from delivery.errors import BadInput, DeliveryError, Problem, Refused, Unavailable
from workflows.actions.action import CATALOGUE, NextStep, Part, Step
from workflows.actions.advice import Advice, steps_in


class Changed(Refused):
    """What an operator is confirming is no longer what they were shown."""


class NotSignedIn(Refused):
    """The desk does not know who is asking."""


class NotAllowed(Refused):
    """The desk knows who is asking, and they may not."""


class NeedsProgram(BadInput):
    """One of several files is a registry's export that can be read once an operator gives its program."""


Kind = Literal["changed", "not_signed_in", "not_allowed", "refused", "bad_input", "unavailable"]
_KINDS: dict[Kind, type[DeliveryError]] = {  # the narrower kinds come first
    "changed": Changed,
    "not_signed_in": NotSignedIn,
    "not_allowed": NotAllowed,
    "refused": Refused,
    "bad_input": BadInput,
    "unavailable": Unavailable,
}


class BadRow(Part):
    file: str
    row: int | None
    column: str | None
    cause: str


class Failure(Part):
    kind: Kind
    error: str
    advice: str
    problems: list[BadRow]
    steps: list[NextStep]

    @classmethod
    def of(cls, error: DeliveryError) -> Self:
        return cls(
            kind=next(kind for kind, its_type in _KINDS.items() if isinstance(error, its_type)),
            error=error.message,
            advice=error.advice,
            problems=[BadRow(**problem._asdict()) for problem in error.problems],
            steps=[NextStep(**step.to_json()) for step in steps_in(error.advice)],
        )

    def as_error(self, parts_of_advice: Sequence[str | Step] = ()) -> DeliveryError:
        steps = [Step.of(step) for step in self.steps if step.action in CATALOGUE]
        problems = [Problem(**dict(row)) for row in self.problems]
        return _KINDS[self.kind](self.error, Advice(self.advice, steps, parts_of_advice), problems)
