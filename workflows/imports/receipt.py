"""What an import did, and the faults that stop one."""

from dataclasses import dataclass, field
from typing import Any

from delivery.errors import BadInput, Problem, Refused
from workflows.intake.table.parsed import Parsed


@dataclass
class Receipt:
    file: str
    digest: str
    notes: list[str]
    stored: int = 0
    unchanged: int = 0
    details: dict[str, Any] = field(default_factory=dict)
    _faults: list[tuple[bool, Problem]] = field(default_factory=list)

    @classmethod
    def of(cls, parsed: Parsed[Any]) -> "Receipt":
        return cls(parsed.name, parsed.digest, list(parsed.notes))

    @property
    def source(self) -> dict[str, str]:
        """The evidence for an event that rests on this file."""
        return {"file": self.file, "digest": self.digest}

    def bad(self, row: int, column: str, cause: str) -> None:
        self._faults.append((True, Problem(self.file, row, column, cause)))

    def refuse(self, row: int, column: str, cause: str) -> None:
        self._faults.append((False, Problem(self.file, row, column, cause)))

    def checked(self, advice: str) -> "Receipt":
        """Raise all the faults at once, which rolls the import back."""
        if self._faults:
            error = BadInput if any(bad for bad, _ in self._faults) else Refused
            raise error(
                f"Nothing was imported from {self.file}.", advice, [problem for _, problem in self._faults]
            )
        return self
