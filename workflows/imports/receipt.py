"""What an import did, and the faults that stop one."""

from dataclasses import dataclass, field
from typing import Any

from delivery.errors import BadInput, Problem, Refused
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.intake.table.parsed import Parsed

_MOST_REMEDIES = 5  # a file may have thousands of bad rows
_MOST_FIGURES = 20


@dataclass
class Receipt:
    file: str
    digest: str
    notes: list[str]
    stored: int = 0
    unchanged: int = 0
    waiting: int = 0  # rows that are stored only once a second operator approves them
    figures: dict[str, str] = field(default_factory=dict)  # by contract, for an operator to check by eye
    warnings: list[str] = field(default_factory=list)  # each is among the notes too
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

    @property
    def outcome(self) -> dict[str, Any]:
        """What every import's result says."""
        figures = [f"{contract}: {told}." for contract, told in self.figures.items()]
        if len(figures) > _MOST_FIGURES + 1:
            figures[_MOST_FIGURES:] = [f"And {len(figures) - _MOST_FIGURES:,} more contracts."]
        counts = {"stored": self.stored, "unchanged": self.unchanged, "waiting": self.waiting}
        return {**counts, "figures": figures, "notes": self.notes, "warnings": self.warnings}

    def warn(self, *sentences: str) -> None:
        """Add notes which say that the file may be wrong, or that something is at risk."""
        self.notes += sentences
        self.warnings += sentences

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
