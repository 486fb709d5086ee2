"""The messages between the HTTP adapter and the mocks. The format is our own: no registry publishes one.

A request is a JSON list of items, each with its account holder's token; the reply lists one answer for
each, in order. Both ends read strictly, so a damaged message is an error and never a guess.
"""

from dataclasses import dataclass, field
from typing import Generic, Literal, TypeVar

from pydantic import AwareDatetime, ConfigDict, TypeAdapter, ValidationError

from delivery.blocks import Block
from registries.adapter import Condition, Instruction, Record

CLOCK_HEADER = "X-Sandbox-Time"
MOST_ITEMS = 500

Act = Literal["sender", "receiver", "withdraw", "look"]
Cursor = tuple[str, int]
T = TypeVar("T")


@dataclass(slots=True)
class Item:
    account: str
    token: str = field(repr=False)


@dataclass(slots=True)
class Send(Item):
    instruction: Instruction


@dataclass(slots=True)
class Step(Item):
    id: str
    act: Act


@dataclass(slots=True)
class AskHoldings(Item):
    after: Cursor | None = None


@dataclass(slots=True)
class AskTransfers(Item):
    references: list[str] | None = None
    since: AwareDatetime | None = None
    after: int = 0


@dataclass(slots=True)
class Answer:
    """The transfer as it now is, or why the caller may not touch it."""

    record: Record | None = None
    denied: str = ""


@dataclass(slots=True)
class HoldingsPage:
    account: str
    blocks: list[Block] | None  # None for an unknown account
    next: Cursor | None
    denied: str


@dataclass(slots=True)
class TransfersPage:
    records: list[tuple[int, Record]]  # numbered in the order in which they were made
    next: int | None
    denied: str


@dataclass(slots=True)
class Opening:
    accounts: list[str]
    clearing: bool
    compliance: bool


class Garbled(ValueError):
    """A message is not what it should be."""

    @classmethod
    def of(cls, error: ValidationError) -> "Garbled":
        """Only the place and the cause: pydantic's own message quotes the input, tokens included."""
        first = error.errors()[0]
        return cls(f"{'.'.join(map(str, first['loc'])) or 'body'}: {first['msg']}")


class Codec(Generic[T]):
    def __init__(self, shape: type[T]) -> None:
        self._adapter = TypeAdapter(shape, config=ConfigDict(strict=True, defer_build=True))

    def write(self, message: T) -> bytes:
        return self._adapter.dump_json(message)

    def read(self, text: bytes) -> T:
        try:
            return self._adapter.validate_json(text)
        except ValidationError as error:
            raise Garbled.of(error) from None


SENDS = Codec(list[Send])
STEPS = Codec(list[Step])
ANSWERS = Codec(list[Answer])
HOLDINGS_ASKED = Codec(list[AskHoldings])
HOLDINGS = Codec(list[HoldingsPage])
TRANSFERS_ASKED = Codec(list[AskTransfers])
TRANSFERS = Codec(list[TransfersPage])
CONDITIONS = Codec(list[Condition])
OPENINGS = Codec(list[Opening])
ROWS = Codec(list[tuple[str, Block]])
RECORDS = Codec(list[Record])
