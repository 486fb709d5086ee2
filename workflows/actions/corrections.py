"""Putting a mistake right. Each asks a second operator, and shows what would change."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from delivery.errors import BadInput
from workflows.actions.action import Action, Argument, Option
from workflows.actions.files import TableFile
from workflows.actions.parts import Rehearsed
from workflows.actions.values import (
    Broker,
    Code,
    Id,
    MonthArgument,
    Name,
    OptionalMonth,
    Price,
    Reason,
    RegistryNumber,
    Sum,
    SymbolArgument,
)
from workflows.flags import Flag, Sentence


class CorrectPrice(Action[Rehearsed], name="correct price"):
    """Correct a settlement price, and restate the invoices."""

    symbol: SymbolArgument
    month: MonthArgument
    price: Annotated[Price, Option("The right settlement price.")]
    reason: Reason


class CorrectVintage(Action[Rehearsed], name="correct vintage"):
    """Correct the vintage of a REC expiry that has opened."""

    symbol: SymbolArgument
    month: MonthArgument
    vintage: Annotated[int, Field(ge=1990, le=2100), Option("The right one.", "YEAR")]
    reason: Reason


class CorrectPositions(Action[Rehearsed], name="correct positions"):
    """Correct the positions of expiries that have opened.

    The file gives the whole book of each contract month that it names, as for `import positions`.
    """

    file: TableFile
    reason: Reason
    broker: Broker = ""


class CloseOut(Action[Rehearsed], name="correct closed-out"):
    """Say that a contract has no positions left, as when the final file has no row of it."""

    symbol: SymbolArgument
    month: MonthArgument
    reason: Reason
    broker: Broker = ""


class CorrectPayment(Action[Rehearsed], name="correct payment"):
    """Void a payment, or move it to another party or contract.

    For a wrong amount, void it and import the right one.
    """

    reference: Annotated[Name, Argument("As it was typed; or a bank entry's or an adjustment's id.")]
    only: Annotated[str, Option("Only this payment, or the part that shows on this obligation.", "ID")] = ""
    void: Annotated[bool, Option("It never was, or the bank took it back.")] = False
    party: Annotated[Name, Option("Move it to this party.")] = ""
    symbol: Annotated[Code, Option("Move it to this contract.")] = ""
    month: Annotated[OptionalMonth, Option("Move it to this delivery month.")] = None
    elsewhere: Annotated[bool, Option("It went through an account with no statement here.")] = False
    amount: Annotated[Sum | None, Option("Only this much of it. The rest stays.")] = None
    reason: Reason

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        moves = bool(self.party or self.symbol or self.month)
        if self.void + self.elsewhere + moves != 1 or (self.elsewhere and self.amount):
            raise BadInput(
                "Say what is wrong with it, in one way.",
                Sentence(
                    "Give ",
                    Flag("void"),
                    ", ",
                    Flag("elsewhere"),
                    ", or where it belongs: ",
                    Flag("party"),
                    ", ",
                    Flag("symbol"),
                    " or ",
                    Flag("month"),
                    ".",
                ),
            )
        return self


class CorrectTransfer(Action[Rehearsed], name="correct transfer"):
    """Correct a transfer's number, or say whether it moved."""

    id: Id
    reference: Annotated[RegistryNumber, Option("It moved, under this number.", "NUMBER")] = ""
    not_moved: Annotated[bool, Option("It did not move.")] = False
    reason: Reason

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.not_moved == bool(self.reference):
            raise BadInput(
                "Say whether it moved.",
                Sentence(
                    "Give either ",
                    Flag("reference", "--reference NUMBER", action=self.action_name),
                    " or ",
                    Flag("not_moved"),
                    ".",
                ),
            )
        return self


class CorrectParty(Action[Rehearsed], name="correct party"):
    """Correct a party's name, or merge two spellings of it."""

    old: Annotated[Name, Argument("As the desk has it.")]
    new: Annotated[Name, Argument("If the desk has this too, they are merged.")]
    reason: Reason

    @model_validator(mode="after")
    def _has_both_names(self) -> Self:
        if not (self.old and self.new):
            raise BadInput("A party's name is empty.", "Give the old name and the new one.")
        return self
