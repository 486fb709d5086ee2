"""One thing that needs a person."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from delivery.blocks import Block
from delivery.money import from_cents
from workflows.actions.action import Step
from workflows.actions.advice import advise, steps_in
from workflows.reports.attention.deadlines import Deadline
from workflows.words import block_json, registry_called, time_left


class Need(NamedTuple):
    kind: str
    subject: str  # an expiry's name, an id, a registry, a party or a file
    text: str  # if it is `Advice`, its steps are the other ways out
    step: Step  # the usual way out
    due: datetime | None = None
    value_cents: int = 0
    alarm: str = ""  # names this occurrence, if it is alarming whatever the time
    urgent: bool = False  # do it now, whatever its deadline, rather than when convenient
    cause: str = ""  # a code, where needs of one kind have different causes
    ids: Sequence[str] = ()  # of the transfers that it is about
    blocks: Sequence[Block] = ()  # the units that the house lacks, if it is short
    deadline: str = ""  # whose deadline `due` is, in words for a label
    obligations: Sequence[str] = ()  # the ids of those that it is about
    is_of_a_registry: bool = False  # its subject is a registry's id, and not a name that is spelt alike

    @classmethod
    def with_steps(cls, kind: str, subject: str, text: str, steps: Sequence[Step], cause: str = "") -> "Need":
        """The first step is the usual one, and the text ends with the others."""
        usual, *others = steps
        return cls(kind, subject, advise(text, *others), usual, cause=cause)

    def due_by(self, deadline: Deadline | None) -> "Need":
        """The way to set `due`, so that it never goes without its label."""
        return self._replace(due=deadline.due, deadline=deadline.label) if deadline else self

    def about(self, obligations: Iterable[str]) -> "Need":
        return self._replace(obligations=list(dict.fromkeys(obligations)))

    @property
    def heading(self) -> str:
        """The need's subject, as a page shows it."""
        return registry_called(self.subject) if self.is_of_a_registry else self.subject

    @property
    def command(self) -> str:
        return self.step.command

    @property
    def steps(self) -> list[Step]:
        return [self.step, *steps_in(self.text)]

    def to_json(self, now: datetime) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "cause": self.cause or None,
            "subject": self.subject,
            "ids": list(self.ids),
            "obligations": list(self.obligations),
            "blocks": list(map(block_json, self.blocks)),
            "text": self.text,
            "command": self.command,
            "steps": [step.to_json() for step in self.steps],
            "due": self.due.isoformat() if self.due else None,
            "deadline": self.deadline or None,
            "late": bool(self.due and self.due < now),
            "time_left": time_left(self.due, now) if self.due else "now" if self.urgent else "",
            "value": str(from_cents(self.value_cents)) if self.value_cents else None,
        }
