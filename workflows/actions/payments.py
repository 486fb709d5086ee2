"""Parties' accounts, the bank's entries, and wires. The desk sends nothing to any bank."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import model_validator

from delivery.errors import BadInput
from workflows.actions.action import Action, Argument, NextStep, Option, Part, Permission, Result
from workflows.actions.files import Destination
from workflows.actions.parts import Asked, Rehearsed, Saved, Standing
from workflows.actions.values import (
    Day,
    DeliveryMonth,
    Direction,
    Id,
    Ids,
    Moment,
    Money,
    Name,
    OnlyParty,
    OptionalMonth,
    OptionalReason,
    Reason,
    Sum,
)
from workflows.flags import Flag, Sentence

PartyArgument = Annotated[Name, Argument("As the desk spells it.", "PARTY")]
Adjustment = Literal["write-off", "fee", "interest", "set-off", "futures-account"]


class ContractAmount(Part):
    symbol: str
    amount: Money


class ExpectedPayment(Part):
    party: str
    month: DeliveryMonth
    direction: Direction
    amount: Money
    reference: str
    due: Moment | None
    payable: Money | None
    withheld: Money | None
    held: Money | None  # it may have been paid before a restore
    held_because: str | None
    instructions: list[str]
    contracts: list[ContractAmount]


class ExpectedPayments(Saved):
    payments: list[ExpectedPayment]


class ListExpected(Action[ExpectedPayments], name="payment expected", permission=Permission.READ):
    """List what each party is to pay and receive, with its reference."""

    party: OnlyParty = None
    output: Annotated[Destination | None, Option("Save them as a payments file.", "FILE", short="-o")] = None


class AccountLine(Part):
    date: date
    id: str
    kind: str
    amount: Money
    text: str


class MoneyAccount(Result):
    party: str
    settlement: str
    balance: Money  # positive when the party owes the desk
    lines: list[AccountLine]


class ShowAccount(Action[MoneyAccount], name="payment account", permission=Permission.READ):
    """Show a party's running account, across contracts and months."""

    party: PartyArgument


class AdjustAccount(Action[Rehearsed], name="payment adjust"):
    """Put a line on a party's account that no bank shows, with a second operator."""

    party: PartyArgument
    kind: Annotated[
        Adjustment, Option("write-off, fee, interest, set-off or futures-account.", "KIND", flag="--as")
    ]
    amount: Annotated[
        Sum | None,
        Option("Positive in the party's favour, negative to charge it. By default, what is outstanding."),
    ] = None
    month: Annotated[OptionalMonth, Option("Only what is outstanding for this delivery month.")] = None
    reason: Reason


class BankEntry(Part):
    id: str
    direction: Direction
    amount: Money
    unmatched: Money
    state: str
    final: bool
    date: date
    reference: str
    text: str
    booked_as: str | None
    cause: str | None
    why: str | None
    likely: list[str]


class Wire(Part):
    id: str
    state: str
    party: str
    month: DeliveryMonth
    amount: Money
    reference: str
    end_to_end_id: str | None
    date: date | None
    message: str | None


class EntriesAndWires(Result):
    entries: list[BankEntry]
    instructions: list[Wire]


class ListPayments(Action[EntriesAndWires], name="payment list", permission=Permission.READ):
    """List the bank's entries, and the wires instructed."""

    everything: Annotated[bool, Option("Not only the last 90 days'.", flag="--all")] = False


class MatchEntry(Action[Rehearsed], name="payment match"):
    """Say whose a bank entry is, for a second operator."""

    id: Id
    party: Annotated[Name, Option("Whose it is.")]
    amount: Annotated[Sum | None, Option("Only this much of it. Match or dismiss the rest afterwards.")] = (
        None
    )
    month: Annotated[OptionalMonth, Option("The delivery month that it pays first.")] = None
    another: Annotated[bool, Option("It is not the party's typed payment of that amount.")] = False
    reason: OptionalReason = None

    @model_validator(mode="after")
    def _has_no_sign(self) -> Self:
        if self.amount is not None and self.amount < 0:
            raise BadInput(
                f"The amount is {self.amount}, and part of an entry has no sign.",
                Sentence("Give a positive ", Flag("amount"), "."),
            )
        return self


class EntriesDismissed(Result):
    entries: list[Standing]
    left_out: list[str]  # the entries, or the rests of them, that needed no second operator
    requests: list[str]
    approvals: list[Asked]


class DismissEntries(Action[EntriesDismissed], name="payment dismiss"):
    """Mark bank entries as none of the desk's business, or as repeats."""

    ids: Ids
    reason: Reason


class InstructWires(Action[Rehearsed], name="payment instruct"):
    """Ask a second operator to approve what is due to be paid."""

    party: Annotated[Name, Option("Only this party's wires.")] = ""
    day: Annotated[
        Day | None, Option("When the bank is to pay. By default, as soon as it can.", "DATE", flag="--date")
    ] = None
    bank_asked: Annotated[
        bool, Option("After a restore: the bank has made and holds none of these wires.")
    ] = False


class WiresExported(Saved):
    file: str
    message: str
    again: bool
    advice: str
    warnings: list[str]
    instructions: list[Wire]


class ExportWires(Action[WiresExported], name="payment export"):
    """Write approved wires as a pain.001 file.

    With none that is new, it writes the last file again, with the same ids.
    """

    id: Annotated[str | None, Argument("Write this instruction's file again.")] = None
    output: Annotated[Destination, Option("For you to give the bank.", "FILE", short="-o")]
    version: Annotated[Literal["09", "03"], Option("Of pain.001; 03 for an older bank.")] = "09"


class Cancellation(Result):
    """A wire that was never exported is cancelled at once. For any other, this is the request."""

    state: str
    told: str
    id: str | None = None
    kind: str | None = None
    subject: str | None = None
    summary: str | None = None
    cause: str | None = None
    requested_by: str | None = None
    next: NextStep | None = None


class CancelWire(Action[Cancellation], name="payment cancel"):
    """Cancel an instruction; once exported, with a second operator."""

    id: Id
    reason: Reason
