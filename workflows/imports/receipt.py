"""What an import did, and the faults that stop one."""

from dataclasses import dataclass, field
from typing import Any

from delivery.errors import BadInput, Problem, Refused
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.intake.table.parsed import Parsed

_MOST_REMEDIES = 5  # a file may have thousands of bad rows


@dataclass
class Receipt:
    file: str
    digest: str
    notes: list[str]
    stored: int = 0
    unchanged: int = 0
    details: dict[str, Any] = field(default_factory=dict)
    _faults: list[tuple[bool, Problem]] = field(default_factory=list)
    _remedies: dict[str, Step] = field(default_factory=dict)  # by command, so that each is offered once
    _hints: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, parsed: Parsed[Any]) -> "Receipt":
        return cls(parsed.name, parsed.digest, list(parsed.notes))

    @property
    def source(self) -> dict[str, str]:
        """The evidence for an event that rests on this file."""
        return {"file": self.file, "digest": self.digest}

    def bad(self, row: int, column: str, cause: str, *remedies: Step) -> None:
        """A cause names no command or option. Its `remedies` go into the error's advice."""
        self._faults.append((True, Problem(self.file, row, column, cause)))
        self.offer(*remedies)

    def refuse(self, row: int, column: str, cause: str, *remedies: Step) -> None:
        self._faults.append((False, Problem(self.file, row, column, cause)))
        self.offer(*remedies)

    def offer(self, *remedies: Step) -> None:
        for step in remedies:
            self._remedies.setdefault(step.command, step)

    def hint(self, sentence: str) -> None:
        """Advise an option that gets past a fault. The error says it once, for any number of rows."""
        if sentence not in self._hints:
            self._hints.append(sentence)

    def checked(self, advice: str) -> "Receipt":
        """Raise all the faults at once, which rolls the import back."""
        if self._faults:
            error = BadInput if any(bad for bad, _ in self._faults) else Refused
            remedies = list(self._remedies.values())[:_MOST_REMEDIES]
            problems = [problem for _, problem in self._faults]
            advice = advise(advice, *self._hints, *remedies)
            raise error(f"Nothing was imported from {self.file}.", advice, problems)
        return self
