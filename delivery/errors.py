"""The three ways in which work stops. Each says what happened and what to do next."""

from collections.abc import Sequence
from typing import NamedTuple


class Problem(NamedTuple):
    """One fault in a user's file. `row` counts as a spreadsheet does, from 1."""

    file: str
    row: int | None
    column: str | None
    cause: str

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.cause}"


class DeliveryError(Exception):
    """Something a user can act on: `advice` is the next thing to do."""

    def __init__(self, message: str, advice: str = "", problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.advice = advice
        self.problems = tuple(problems)

    def __str__(self) -> str:
        return "\n".join([self.message, *map(str, self.problems)])


class Refused(DeliveryError):
    """The request is understood, and a rule forbids it."""


class BadInput(DeliveryError):
    """A file, argument or setting cannot be understood."""


class Unavailable(DeliveryError):
    """A registry or the database did not answer. The same request may work later."""
