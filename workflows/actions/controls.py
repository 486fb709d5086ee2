"""Checks on the desk: before expiry, against the registries, and of its own record."""

from typing import Annotated, Self

from pydantic import model_validator

from delivery.errors import BadInput
from workflows.actions.action import Action, Argument, Ending, Option, Part, Permission, Result
from workflows.actions.files import File
from workflows.actions.parts import Block
from workflows.actions.values import (
    DeliveryMonth,
    MomentOrNow,
    OneAccount,
    OnlyMonth,
    OnlyParty,
    OnlySymbol,
    Program,
    Side,
)
from workflows.flags import Flag, Sentence


class PartyReadiness(Part):
    party: str
    broker: str | None  # on a firm's desk
    symbol: str
    month: DeliveryMonth
    side: Side
    lots: int
    eligible_lots: int | None
    short_lots: int | None


class Obstacle(Part):
    symbol: str
    month: DeliveryMonth
    party: str | None
    kind: str
    text: str


class Readiness(Result):
    ready: bool
    parties: list[PartyReadiness]
    problems: list[Obstacle]
    notes: list[str]


class CheckReadiness(Action[Readiness], name="readiness", permission=Permission.READ):
    """Before expiry, find what would stop a delivery."""

    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None


class Break(Block):
    registry: str
    kind: str
    account: str
    text: str


class RegistryChecked(Part):
    registry: str
    checked: str
    summary: str
    notes: list[str]


class Reconciled(Result):
    breaks: list[Break]
    registries: list[RegistryChecked]
    waiting: dict[str, str]

    @property
    def ending(self) -> Ending:
        if self.breaks:
            return Ending.REFUSED
        return Ending.WAITING if self.waiting else Ending.DONE


class Reconcile(Action[Reconciled], name="reconcile"):
    """Hold the desk's record against a registry's.

    Exit 1 on a break.
    """

    registry: Annotated[str | None, Argument("By default, all.")] = None
    file: Annotated[File | None, Argument("A holdings or transactions export.")] = None
    as_of: Annotated[MomentOrNow | None, Option("When it was exported; by default now.", "TIME")] = None
    account: OneAccount = None
    program: Program = None

    @model_validator(mode="after")
    def _options_describe_a_file(self) -> Self:
        if self.file is None and (self.as_of or self.account or self.program):
            raise BadInput(
                "A time, an account and a program describe an export, and none was given.",
                Sentence(
                    "Name a registry and its file, or leave out ",
                    Flag("as_of"),
                    ", ",
                    Flag("account"),
                    " and ",
                    Flag("program"),
                    ".",
                ),
            )
        return self


class PackChecked(Part):
    """What a pack says of itself, and what checking it shows."""

    desk: str
    sandbox: bool
    month: str
    files: int
    first_event: int  # of the unbroken run that ends at the head
    last_event: int
    fingerprint: str
    notes: list[str]
    proves: list[str]
    does_not_prove: list[str]


class Verified(Result):
    ok: bool
    events: int
    head: str
    breaks: list[str]
    signatures: int = 0  # that were checked
    unsigned: list[str] = []  # what was done to sign-in from the server's machine
    pack: PackChecked | None = None  # only for a pack that has passed

    @property
    def ending(self) -> Ending:
        return Ending.DONE if self.ok else Ending.REFUSED


class VerifyAudit(Action[Verified], name="audit verify", permission=Permission.READ):
    """Check the desk's log, rows, signatures and kept files; or a month's pack.

    Exit 1 on a break. Keep the head hash elsewhere: with it, a log that was rewritten whole shows too.
    """

    head: Annotated[str | None, Option("A head hash that you kept earlier.", "HASH")] = None
    pack: Annotated[File | None, Option("Check this pack instead. It needs no desk.", "FILE")] = None
