"""Looking at the desk, on the screen or in a file."""

from datetime import date
from typing import Annotated, Self

from pydantic import Field, model_validator

from delivery.errors import BadInput
from workflows.actions.action import Action, Argument, NextStep, Option, Part, Permission, Result, Rows
from workflows.actions.files import Destination
from workflows.actions.notes import Note
from workflows.actions.parts import Event, NamedBlock, Saved, Timetable
from workflows.actions.values import (
    DeliveryMonth,
    Moment,
    Money,
    OnlyMonth,
    OnlyParty,
    OnlySymbol,
    OptionalMonth,
    Side,
)
from workflows.flags import Flag, Sentence

Everything = Annotated[bool, Option("Every expiry, however old.", flag="--all")]


class Need(Part):
    kind: str
    cause: str | None
    subject: str
    ids: list[str]  # of the transfers that it is about
    obligations: list[str]  # the ids of those that it is about; a firm's own, and never its broker's
    blocks: list[NamedBlock]  # the units that the house lacks, if it is short
    text: str
    command: str  # that of the first step
    steps: list[NextStep]
    due: Moment | None
    deadline: str | None  # whose deadline `due` is, in words for a label
    late: bool
    time_left: str
    value: Money | None


class Blocked(Part):
    kind: str
    name: str
    registry: str | None


class Hold(Part):
    cause: str
    subject: str
    text: str
    blocks: list[Blocked]
    steps: list[NextStep]


class FallbackTerms(Part):
    kind: str
    price: Money | None
    month: DeliveryMonth | None


class Obligation(Part):
    id: str
    party: str
    broker: str | None  # on a firm's desk
    side: Side
    role: str
    lots: int
    quantity: int
    delivered_quantity: int
    covered_quantity: int
    amount: Money
    state: str
    fallback: FallbackTerms | None
    cash_difference: Money | None
    paid: Money
    due_to_party: Money
    due_from_party: Money
    fault: str | None
    note: str


class Cash(Part):
    party: str
    broker: str | None  # on a firm's desk
    side: Side
    lots: int
    amount: Money | None
    cash_due: Moment


class CashAhead(Part):
    positions: list[Cash]
    notes: list[str]


class Expiry(Part):
    id: str
    symbol: str
    month: DeliveryMonth
    state: str
    lot_size: int
    price: Money | None
    indicative_price: Money | None
    missing: list[str]
    forecast: CashAhead | None
    timetable: Timetable
    client_timetable: Timetable | None
    vintage: int | None
    assumed: list[str]
    fallback: FallbackTerms | None
    money_held: Money
    obligations: list[Obligation]


class Status(Result):
    now: Moment
    sandbox: bool
    through: str | None  # the first, if there are several
    brokers: list[str]
    needs: list[Need]
    holds: list[Hold]
    expiries: list[Expiry]
    older_expiries: int
    notes: list[Note] = []


class ShowStatus(Action[Status], name="status", permission=Permission.READ):
    """Show what needs you and by when, then each expiry."""

    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None
    everything: Annotated[bool, Option("Every expiry and obligation, however old.", flag="--all")] = False


class Carried(Part):
    origin: str
    lots: int
    price: Money


class Position(Part):
    party: str
    broker: str | None  # on a firm's desk
    symbol: str
    month: DeliveryMonth
    lots: int
    price: Money | None
    carried: list[Carried]
    over_limit: bool


class ListPositions(Action[Rows[Position]], name="positions", permission=Permission.READ):
    """List open futures, with those from rolls and options."""

    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None


class ShowLog(Action[Rows[Event]], name="log", permission=Permission.READ):
    """Tell one obligation's whole story, or the latest events."""

    id: Annotated[str | None, Argument("An obligation, or anything else with an id.")] = None
    last: Annotated[int | None, Field(ge=1, le=10**9), Option("Only so many of the latest events.", "N")] = (
        None
    )
    evidence: Annotated[bool, Option("Show what each decision rested on.")] = False


class PartyForecast(Part):
    party: str
    to_pay: Money
    to_receive: Money


class ContractForecast(Part):
    symbol: str
    month: DeliveryMonth
    state: str
    price: Money | None
    price_date: date | None
    indicative: bool
    last_trading_day: date
    deliverable: str


class PositionForecast(Cash):
    symbol: str
    month: DeliveryMonth
    quantity: int
    units_due: Moment
    lots_to_tender: int
    eligible_lots: int | None
    short_lots: int | None
    tender: list[NamedBlock]


class Commitment(Part):
    party: str
    counterparty: str
    registry: str
    account: str
    due: date
    quantity: int
    outstanding: list[NamedBlock]


class Forecast(Result):
    month: DeliveryMonth | None
    parties: list[PartyForecast]
    contracts: list[ContractForecast]
    positions: list[PositionForecast]
    commitments: list[Commitment]  # outside the exchange, whenever they fall due
    notes: list[str]


class ShowForecast(Action[Forecast], name="forecast", permission=Permission.READ):
    """Before expiry: the cash and units that it will take."""

    party: OnlyParty = None
    month: Annotated[OptionalMonth, Option("By default, the next delivery month.")] = None


class ReportSaved(Saved):
    """The board has expiries and obligations, a journal has a month and lines, and a pack all but lines."""

    file: str
    expiries: int = 0
    obligations: int = 0
    month: DeliveryMonth | None = None
    lines: int = 0
    sources: int = 0  # the imported files that a pack holds
    fingerprint: str = ""
    head: str = ""
    notes: list[str] = []


class SaveReport(Action[ReportSaved], name="report", permission=Permission.READ):
    """Save the desk as it stands, as HTML, CSV or Excel; or a month's journal, or its evidence as a zip."""

    output: Annotated[Destination, Option("Ending .html, .csv, .xlsx or .zip.", "FILE", short="-o")]
    everything: Everything = False
    journal: Annotated[bool, Option("A month's money instead, in double entry.")] = False
    month: Annotated[OptionalMonth, Option("Of a journal or a zip; by default the latest.")] = None

    @property
    def is_pack(self) -> bool:
        return self.output.name.lower().endswith(".zip") and not self.journal

    @model_validator(mode="after")
    def _options_fit_the_file(self) -> Self:
        if self.month and not (self.journal or self.is_pack):
            advice = Sentence(
                "Add ", Flag("journal"), ", end the file's name with .zip, or leave ", Flag("month"), " out."
            )
            raise BadInput("A month is for a journal, or for a pack of evidence.", advice)
        if self.everything and self.is_pack:
            raise BadInput(
                "A pack of evidence is of one month.",
                Sentence("Give ", Flag("month"), " in place of ", Flag("everything", "--all"), "."),
            )
        return self


class Paper(Part):
    id: str
    party: str
    symbol: str
    month: DeliveryMonth
    file: str


class TenderWorkbook(Part):
    party: str
    month: DeliveryMonth
    file: str


class PaperworkSaved(Saved):
    folder: str
    papers: list[Paper]
    workbooks: list[TenderWorkbook]
    notes: list[str]


class SavePaperwork(Action[PaperworkSaved], name="paperwork", permission=Permission.READ):
    """Write each party's notice, statement and confirmation, and each seller's tender workbook."""

    output: Annotated[
        Destination | None, Option("By default, the desk's paperwork/.", "FOLDER", short="-o")
    ] = None
    party: OnlyParty = None
    symbol: OnlySymbol = None
    month: OnlyMonth = None
    everything: Everything = False
