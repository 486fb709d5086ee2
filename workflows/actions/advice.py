"""A sentence that recommends steps, as an error's advice."""

from collections.abc import Sequence
from typing import Self

from workflows.actions.action import Step


class Advice(str):
    """It reads as text, with each step as its command. It keeps its parts for a page, which shows buttons."""

    steps: Sequence[Step]
    parts: Sequence[str | Step]

    def __new__(cls, text: str, steps: Sequence[Step] = (), parts: Sequence[str | Step] = ()) -> Self:
        advice = super().__new__(cls, text)
        advice.steps, advice.parts = steps, parts or [text]
        return advice


def advise(*parts: str | Step) -> str:
    """The parts in order, with each step as its command. A step that is only for one case says so first.

    No full stop follows a command at the end, so that the command can be copied.
    """
    text, steps, ends_in_command = "", list[Step](), False
    for part in filter(None, parts):
        if isinstance(part, Step):
            words = f"If {part.when}: {part}" if part.when else str(part)
            steps.append(part)
        else:
            words = part.strip()
            steps += steps_in(part)
        starts_sentence = not words[:1].islower()
        text += (". " if ends_in_command and starts_sentence else " ") + words
        ends_in_command = bool(steps) and text.endswith(steps[-1].command)
    return Advice(text.lstrip(), steps, [piece for part in filter(None, parts) for piece in parts_of(part)])


def one_of(steps: Sequence[Step]) -> str:
    """A line for each step, with the case in which it is the right one."""
    return Advice("\n".join(f"If {step.when}: {step}" for step in steps), steps, steps)


def steps_in(advice: str) -> Sequence[Step]:
    return advice.steps if isinstance(advice, Advice) else ()


def parts_of(advice: str | Step) -> Sequence[str | Step]:
    return advice.parts if isinstance(advice, Advice) else [advice]
