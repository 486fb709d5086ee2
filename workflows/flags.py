"""A sentence that names an option of an action.

A terminal knows an option by its flag, and a form by its label. Such a sentence keeps its pieces apart, so
that a page can put in the label without searching a text that may quote a user.

Advice and a result's notes may be such sentences. A row's fault names no option, and nor does an error's
message, because they are stored and are joined to other text. `BadField` is the exception: it is about one.
"""

import shlex
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple, Self


class Flag(NamedTuple):
    """An option, by the name of its field."""

    field: str
    typed: str = ""  # as a terminal shows it, if that is not just the field's name: "--from" or "--price P"
    value: str = ""  # what to give for it
    action: str = ""  # the action's name, where its form has a label of its own for the field

    def __str__(self) -> str:
        flag = self.typed or f"--{self.field.replace('_', '-')}"
        return f"{flag} {shlex.quote(self.value)}" if self.value else flag


class Sentence(str):
    """A sentence with options in it. Its text shows each option as a terminal does.

    An f-string keeps only that text, so join a sentence to other words with another `Sentence`.
    """

    pieces: Sequence[str | Flag]

    def __new__(cls, *given: str | Flag) -> Self:
        pieces = [piece for part in given for piece in (part.pieces if isinstance(part, cls) else [part])]
        sentence = super().__new__(cls, worded(pieces, str, " "))
        sentence.pieces = pieces
        return sentence


def worded(pieces: Iterable[str | Flag], name_of: Callable[[Flag], str], between_flags: str) -> str:
    """The pieces as one text. `between_flags` separates flags that follow one another."""
    text = ""
    for are_flags, run in groupby(pieces, lambda piece: isinstance(piece, Flag)):
        words = (name_of(piece) if isinstance(piece, Flag) else piece for piece in run)
        text += (between_flags if are_flags else "").join(words)
    return text
