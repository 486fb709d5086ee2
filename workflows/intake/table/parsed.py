"""What every reader returns."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Parsed(Generic[T]):
    name: str  # the file's, without its folder
    digest: str  # SHA-256 of its bytes
    rows: list[T]
    notes: list[str]  # what was skipped or assumed, for the user to see
