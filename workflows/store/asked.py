"""What each kind of request asks for. An approval stores one of these as its JSON `details`.

That JSON is hashed into the log, so it is never rewritten. Each model must therefore go on reading what every
release has stored: a key that was added later has a default.
"""

from collections.abc import Collection
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator

from delivery.month import Month

if TYPE_CHECKING:
    from workflows.store.tables import Approval

_Month = Annotated[Month, PlainValidator(lambda value: Month.parse(str(value))), PlainSerializer(str)]
_Moment = Annotated[datetime, PlainSerializer(datetime.isoformat, when_used="json")]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, validate_by_name=True)


class Asked(_Part):
    kind: ClassVar[str]

    reason: str = ""
    cause: str = ""  # of a draft: a code for what the checker should look into
    tentative: bool = False  # it is the desk's own guess, which waits even where one operator is enough

    def __init_subclass__(cls, kind: str = "", **rest: Any) -> None:
        super().__init_subclass__(**rest)
        if kind:
            cls.kind, _MODELS[kind] = kind, cls

    @classmethod
    def by(cls, approval: "Approval") -> Self:
        asked = _MODELS[approval.kind].model_validate(approval.details)
        if not isinstance(asked, cls):
            raise TypeError(f"{approval.label} is a request of the kind {approval.kind}")
        return asked

    def to_json(self) -> dict[str, Any]:
        return {**self.model_dump(mode="json", by_alias=True, exclude_unset=True), "reason": self.reason}

    def is_same_as(self, other: "Asked") -> bool:
        return self.model_dump() == other.model_dump()


_MODELS: dict[str, type[Asked]] = {}


class OfParty(Asked):
    """A request that concerns one party."""

    party: str


class Source(_Part):
    """The file that a request came from."""

    file: str
    digest: str


# The exchange's decisions. The subject is an expiry.


class Extension(Asked, kind="extend"):
    deadline: str
    until: _Moment


class OrderedFallback(Asked, kind="fallback"):
    terms: dict[str, Any]  # as the expiry will store them


class FallbackRefusal(Asked, kind="refuse_fallback"):
    """To decline a proposed fallback after the cut-off, and so let the delivery fail."""


# Transfers and movements. The subject is the transfer or the movement.


class Report(Asked, kind="outcome"):
    """What became of a sheet."""

    reference: str  # the registry's number
    status: str = ""  # one that settles an adapter's doubt has none
    pieces: list[tuple[str, list[dict[str, Any]]]] = []  # the blocks that moved under each number
    statement: int | None = None  # the latest export, if an import drafted it


class Resolution(Report, kind="resolve"):
    """A report that corrects an outcome, or settles a doubt."""


class Disposal(Asked):
    price_cents: int = 0


class Return(Disposal, kind="return"):
    pass


class Dismissal(Disposal, kind="dismiss"):
    along_with: list[str] = []  # the other movements that are dismissed with the subject, or not at all


class Purchase(Disposal, kind="keep"):
    party: str = ""  # whose the units are, if operators have said


class Acceptance(OfParty, kind="accept"):
    expiry: str  # its id
    quantity: int
    until: _Moment | None  # the new cut-off, if the old one has passed


def subjects_of(approval: "Approval") -> list[str]:
    """The request's subject, and any movements that it would dismiss along with the subject."""
    others = Dismissal.by(approval).along_with if approval.kind == Dismissal.kind else []
    return [approval.subject, *others]


# Parties


class AccountChange(OfParty, kind="account"):
    registry_name: str
    account: str
    operated: bool
    tenders: bool = True
    further: list[list[Any]] = []  # as the account will store them
    account_name: str = ""
    entity_code: str = ""
    representative: str = ""
    file: str = ""
    digest: str = ""


class BankDetails(OfParty, kind="bank_details"):
    new: dict[str, str]  # as the party will store them


# Money


class Match(OfParty, kind="match"):
    """The subject is a bank entry."""

    month: _Month
    another: bool  # it is not the party's typed payment of the same amount
    cents: int | None = None  # by default, all of the entry that is nobody's


class EntryDismissal(Asked, kind="dismiss_entry"):
    pass


class TypedPayment(NamedTuple):
    payer: int | tuple[str, str, str]  # an obligation's number; or else a party, a symbol and a month
    reference: str
    direction: str
    cents: int


class TypedPayments(Asked, kind="payments"):
    lines: list[TypedPayment]
    source: Source
    shared: bool  # one reference does cover several parties
    another: bool  # they are not wires that a statement has shown


class AccountAdjustment(OfParty, kind="adjust"):
    what: str = Field(serialization_alias="as", validation_alias="as")  # such as a write-off
    cents: int | None  # by default, what is outstanding
    month: _Month | None
    size: list[int]  # what was outstanding when it was asked for


class WireLine(_Part):
    party: str
    month: _Month
    cents: int
    to: str  # the bank account, masked


class Wires(Asked, kind="instruct"):
    lines: list[WireLine]
    day: date | None = Field(default=None, serialization_alias="date", validation_alias="date")

    @property
    def parties(self) -> Collection[str]:
        return [line.party for line in self.lines]


class WireCancellation(Asked, kind="cancel_instruction"):
    pass


# Corrections


class PriceCorrection(Asked, kind="correct_price"):
    price_cents: int
    file: str = ""  # these two are set if a file drafted it
    digest: str = ""


class VintageCorrection(Asked, kind="correct_vintage"):
    vintage: int


class PositionsCorrection(Asked, kind="correct_positions"):
    positions: dict[str, dict[str, list[Any]]]  # the file's rows, by expiry and then by symbol
    broker: str = ""  # a firm's, for an expiry or a row that names none
    source: Source


class PaymentCorrection(Asked, kind="correct_payment"):
    """With nowhere `to` move the payment, it is a void."""

    reference: str
    only: str
    to: dict[str, str]  # any of party, symbol and month
    parts: list[list[Any]]  # how the payment was booked when this was asked for
    payments: list[int] | None = None  # the ids of those parts, since schema 0008
    cents: int | None = None  # only this much of it
    elsewhere: bool = False  # it stays, having gone through an account with no statement here
    cause_ids: list[str] = []  # with a `cause`, which is what the bank says against the payment
    whole: bool = False  # every party's share; only in a void that was drafted before schema 0008

    def is_about(self, ids: Collection[int]) -> bool:
        return self.payments is None or any(payment_id in ids for payment_id in self.payments)


class AdjustmentVoid(Asked, kind="void_adjustment"):
    pass


class Renaming(Asked, kind="correct_party"):
    old: str
    new: str
    merging: bool
