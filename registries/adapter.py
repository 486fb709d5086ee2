"""What the engine needs from a registry.

The engine hands an adapter `Instruction`s and gets back `Record`s, the registry's own account of each
transfer. No registry has an idempotency key: an instruction sent twice is two transfers, and its
`reference` is only echoed. So an adapter never repeats a call that can change something, and says
honestly which kind of failure it met: `NotReached` (certainly nothing happened) or `OutcomeUnknown`.

Calls take batches and answer in the same order. Each item stands or falls alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal, Protocol

from delivery.blocks import Block
from delivery.errors import Unavailable

Status = Literal["pending", "recorded", "refused", "expired", "withdrawn"]
Awaits = Literal["sender", "receiver", "registry", "operator"]


@dataclass(frozen=True, slots=True)
class Instruction:
    """Move these blocks, all or none. Price, date and contract are for the registries that ask."""

    reference: str
    sender: str
    receiver: str
    blocks: tuple[Block, ...]
    price: Decimal
    trade_date: date
    contract: str


@dataclass(frozen=True, slots=True)
class Record:
    """A transfer as the registry sees it. Only `pending` can still change; only `recorded` moved units."""

    id: str  # the registry's own; empty for a refusal that it kept no record of
    reference: str  # ours, echoed; empty on a transfer that someone else made without one
    sender: str
    receiver: str
    blocks: tuple[Block, ...]
    status: Status
    updated_at: datetime
    awaits: Awaits | None = None  # whose step a pending transfer is waiting for
    reason: str = ""  # the registry's words for a refusal, an expiry or a wait


@dataclass(frozen=True, slots=True)
class Condition:
    """What a registry says about itself."""

    can_transfer: bool = True
    reason: str = ""
    vintages: Mapping[str, frozenset[int]] | None = None  # by program; one left out has every vintage


class RegistryError(Unavailable):
    """A call gave no usable answer. `retry_after` is the wait that the registry asked for."""

    def __init__(self, message: str, advice: str = "", retry_after: timedelta | None = None) -> None:
        super().__init__(message, advice or "Try again when the registry answers.")
        self.retry_after = retry_after


class NotReached(RegistryError):
    """The call certainly changed nothing, and never will."""


class OutcomeUnknown(RegistryError):
    """The call may have taken effect, or may yet."""


class Adapter(Protocol):
    def condition(self) -> Condition:
        """Whether the registry can transfer now, and which vintages exist in it."""

    def holdings(self, accounts: Sequence[str]) -> Mapping[str, Sequence[Block]]:
        """Each account's blocks, those under a pending transfer included. Unknown accounts are left out."""

    def send(self, instructions: Sequence[Instruction]) -> Sequence[Record]:
        """Start each transfer, as its sender, in one request that is never repeated."""

    def advance(self, records: Sequence[Record]) -> Sequence[Record]:
        """Take the one step that each record awaits from its sender or receiver.

        A transfer that has moved on since is returned as it now is, with no step taken.
        """

    def withdraw(self, records: Sequence[Record]) -> Sequence[Record]:
        """Ask, as sender, to call off pending transfers. One that cannot be is returned as it now is."""

    def find(self, account: str, references: Sequence[str]) -> Sequence[Record]:
        """Every transfer to or from `account` that carries one of these references, oldest first."""

    def history(self, account: str, since: datetime | None) -> Sequence[Record]:
        """Every transfer to or from `account` made or changed at or after `since`, oldest first."""

    def close(self) -> None:
        """Release connections."""
