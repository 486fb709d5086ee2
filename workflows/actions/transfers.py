"""Following transfers, keying them by hand, and mending them."""

from typing import Annotated, Self

from pydantic import model_validator

from delivery.errors import BadInput
from workflows.actions.action import Action, Argument, NextStep, Option, Part, Permission, Result
from workflows.actions.files import Destination
from workflows.actions.parts import Asked, Event, NamedBlock, Saved, Standing
from workflows.actions.values import (
    DeliveryMonth,
    Finished,
    Id,
    Ids,
    Money,
    OnlyMonth,
    OnlyParty,
    OnlyState,
    OnlySymbol,
    OptionalReason,
    Reason,
    RegistryNumber,
)
from workflows.flags import Flag, Sentence


class Transfer(Result):
    id: str
    state: str
    leg: str
    party: str | None
    obligation: str | None
    symbol: str | None
    month: DeliveryMonth | None
    registry: str
    sender: str
    receiver: str
    quantity: int
    reference: str | None
    registry_reference: str | None
    registry_status: str | None
    reason: str | None
    dispute: str | None
    held: str | None
    blocks: list[NamedBlock]


class Transfers(Result):
    transfers: list[Transfer]


class ListTransfers(Action[Transfers], name="transfer list", permission=Permission.READ):
    """List the transfers of recent expiries."""

    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None
    state: OnlyState = None
    finished: Finished = False


class TransferStory(Transfer):
    events: list[Event]


class ShowTransfer(Action[TransferStory], name="transfer show", permission=Permission.READ):
    """Show a transfer, the registry's last word, and its history."""

    id: Id


class SheetHeading(Part):
    id: str
    registry: str
    leg: str
    party: str | None
    symbol: str | None
    month: DeliveryMonth | None
    purpose: str


class Sheet(SheetHeading):
    title: str
    warning: None  # a sheet that would need one is held instead
    due: str | None
    quantity: int
    value: Money
    fields: dict[str, str]
    claimed_by: str | None  # who has it open to key


class HeldSheet(SheetHeading):
    why: str


class Sheets(Saved):
    sheets: list[Sheet]
    held: list[HeldSheet]
    left_out: int  # by a filter
    file: str | None = None


class ShowSheets(Action[Sheets], name="transfer sheet", permission=Permission.READ):
    """Show or print what to key into a registry worked by hand."""

    id: Annotated[str | None, Argument("Only this one.")] = None
    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None
    registry: Annotated[str | None, Option("Only this registry.")] = None
    output: Annotated[Destination | None, Option("Save them as HTML, to print.", "FILE", short="-o")] = None


class SheetClaimed(Result, Sheet):
    pass


class ClaimSheet(Action[SheetClaimed], name="transfer claim"):
    """Open one sheet to key it, so that no colleague is shown it meanwhile."""

    id: Id
    over: Annotated[
        bool,
        Option("Take it from a colleague who is away. Check the registry first: they may have keyed it."),
    ] = False
    reason: OptionalReason = None

    @model_validator(mode="after")
    def _says_why(self) -> Self:
        if self.over and not self.reason:
            raise BadInput(
                "Taking over a colleague's sheet needs a reason.",
                Sentence("Add ", Flag("reason", "--reason REASON"), "."),
            )
        return self


class ReleaseSheet(Action[Standing], name="transfer release"):
    """Put back a sheet that you have claimed and have not keyed."""

    id: Id


class Keyed(Result):
    transfers: list[Standing]
    next: list[NextStep]
    notes: list[str] = []


class MarkKeyed(Action[Keyed], name="transfer keyed"):
    """Say that sheets are keyed, so that nobody keys them again."""

    ids: Ids


class RecordTransfer(Action[Asked], name="transfer record"):
    """Report what became of a sheet, for a second operator."""

    id: Id
    reference: Annotated[RegistryNumber, Option("The registry's own number for the transfer.", "NUMBER")] = ""
    refused: Annotated[bool, Option("The registry refused it, or let it expire.")] = False
    not_keyed: Annotated[bool, Option("Nobody keyed it, and nobody will.")] = False
    reason: OptionalReason = None

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.not_keyed == bool(self.reference or self.refused):
            advice = Sentence(
                "Give ",
                Flag("reference", "--reference NUMBER", action=self.action_name),
                " if the units moved; otherwise ",
                Flag("refused"),
                " or ",
                Flag("not_keyed"),
                ".",
            )
            raise BadInput("Say what became of it, in one way.", advice)
        if self.refused and not self.reason:
            raise BadInput(
                "A refusal needs the registry's reason.",
                Sentence("Add ", Flag("reason", "--reason REASON"), "."),
            )
        return self


class Retried(Standing):
    """It stands for the first of the new transfers."""

    transfers: list[Standing]


class RetryTransfers(Action[Retried], name="transfer retry"):
    """Try refused or expired transfers again."""

    ids: Ids


class ResolveTransfer(Action[Asked], name="transfer resolve"):
    """The same as `correct transfer`, without showing the effects."""

    id: Id
    moved: Annotated[RegistryNumber, Option("It moved, under this registry number.", "NUMBER")] = ""
    not_moved: Annotated[bool, Option("It did not move, and never will.")] = False
    reason: Reason

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.not_moved == bool(self.moved):
            raise BadInput(
                "Say whether it moved.",
                Sentence("Give either ", Flag("moved", "--moved NUMBER"), " or ", Flag("not_moved"), "."),
            )
        return self
