"""What sellers deliver: submitting it, and a second operator's word on it."""

from typing import Annotated

from workflows.actions.action import Action, Argument, Ending, NextStep, Option, Part, Permission, Result
from workflows.actions.files import TableFile
from workflows.actions.parts import Event, NamedBlock, Refusal, Standing
from workflows.actions.remarks import Remark
from workflows.actions.values import (
    Broker,
    Code,
    DeliveryMonth,
    Finished,
    Id,
    Money,
    Name,
    OnlyMonth,
    OnlyParty,
    OnlyState,
    OnlySymbol,
    OptionalMonth,
    PolicyOption,
    Reason,
)

Cover = Annotated[bool, Option("A member's own units, in those clients' place.")]


class Objection(Part):
    reason: str
    sentence: str


class Tender(Result):
    id: str
    party: str
    broker: str | None  # on a firm's desk
    symbol: str
    month: DeliveryMonth
    state: str
    reasons: list[str]
    objections: list[Objection]
    warnings: list[str]
    quantity: int
    value: Money | None
    accounts: dict[str, str]  # the first in each registry
    sources: list[str]  # each block's account, if they are in several of one registry
    cover: bool
    submitted_by: str
    claims: list[str]  # the ids of set-aside movements that came early, and may count for it
    blocks: list[NamedBlock]


class Tenders(Result):
    tenders: list[Tender]


class Submitted(Tenders):
    notes: list[Remark]
    next: NextStep | None

    @property
    def ending(self) -> Ending:
        return Ending.REFUSED if any(tender.state == "refused" for tender in self.tenders) else Ending.DONE


class SubmitTenders(Action[Submitted], name="tender submit"):
    """Check sellers' blocks; one tender a party and month.

    Columns: party, symbol, month, and those of the blocks. A tender that comes before its expiry opens is
    kept, and checked then. Exit 1 if any tender is refused.
    """

    file: TableFile
    party: Annotated[Name, Option("The seller, for a file with no party column.")] = ""
    symbol: Annotated[Code, Option("The contract, for a file with no symbol column.")] = ""
    month: Annotated[OptionalMonth, Option("The delivery month, for a file with no month column.")] = None
    broker: Broker = ""
    cover: Cover = False


class Shortage(Part):
    party: str
    symbol: str
    month: DeliveryMonth
    lots: int
    sentence: str
    broker: str | None


class PassedOver(NamedBlock):
    """Units that a seller holds, and that a proposal leaves."""

    party: str
    symbol: str
    month: DeliveryMonth
    reason: str  # why they are not eligible; or else kept_back or not_needed
    sentence: str


class Proposed(Submitted):
    shortages: list[Shortage]
    passed_over: list[PassedOver] = []  # only in a dry run


class ProposeTenders(Action[Proposed], name="tender propose"):
    """Pick from sellers' holdings, and submit.

    A seller that is short tenders the most whole lots that it can, and is told what is missing.
    """

    parties: Annotated[list[str], Argument("Sellers.", "PARTY")] = []
    everyone: Annotated[bool, Option("Every seller that still owes.", flag="--all")] = False
    policy: PolicyOption = "oldest"
    cover: Cover = False
    dry_run: Annotated[bool, Option("Show the blocks, and why others are left. Submit nothing.")] = False


class ListTenders(Action[Tenders], name="tender list", permission=Permission.READ):
    """List the tenders of recent expiries."""

    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None
    state: OnlyState = None
    finished: Finished = False


class TenderStory(Tender):
    events: list[Event]


class ShowTender(Action[TenderStory], name="tender show", permission=Permission.READ):
    """Show a tender's blocks, checks and history."""

    id: Id


class TendersConfirmed(Tenders):
    refused: list[Refusal]

    @property
    def ending(self) -> Ending:
        return Ending.REFUSED if self.refused else Ending.DONE


class TendersShown(TendersConfirmed):
    """What a second operator must see, and the digest by which to confirm just that."""

    value: Money
    digest: str


class ReviewTenders(Action[TendersShown], name="tender review", permission=Permission.CHECK):
    """Show a second operator what confirming these tenders would release."""

    ids: list[str] = []
    everything: bool = False


class ConfirmTenders(Action[TendersConfirmed], name="tender confirm", permission=Permission.CHECK):
    """As second operator, review tenders and release them.

    Exit 1 if any cannot be approved, such as one that you submitted; the others still are.
    """

    ids: Annotated[list[str], Argument("Tenders.", "ID")] = []
    everything: Annotated[bool, Option("Every submitted tender.", flag="--all")] = False
    digest: str = ""  # from `tender review`


class RejectTender(Action[Standing], name="tender reject", permission=Permission.CHECK):
    """Turn down a submitted tender. Its units are free again."""

    id: Id
    reason: Reason


class WithdrawTender(Action[Standing], name="tender withdraw"):
    """Take back a tender that has not gone to the registry."""

    id: Id
