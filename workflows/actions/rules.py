"""Questions about the rules, and about files. They need no desk."""

from datetime import date
from typing import Annotated

from pydantic import Field

from workflows.actions.action import Action, Argument, Ending, Option, Part, Permission, Result, Rows
from workflows.actions.files import BankFile, File, TableFile
from workflows.actions.parts import NamedBlock, Timetable
from workflows.actions.remarks import Remark
from workflows.actions.values import (
    DeliveryMonth,
    Direction,
    Money,
    MonthArgument,
    Number,
    Numbers,
    OneAccount,
    PolicyOption,
    Program,
    SymbolArgument,
    Years,
)

Rate = Annotated[Number | None, Option("The 12-month Treasury rate, as 0.16.", "RATE")]


class Listing(Part):
    symbol: str
    name: str
    family: str
    lot_size: int
    unit: str
    programs: list[str]
    registries: list[str]
    vintage: int | None
    has_options: bool
    spot_limit: int | None
    source: str
    basis: str


class ListContracts(Action[Rows[Listing]], name="contracts", permission=Permission.READ):
    """List the contracts in the rulebook."""

    symbol: Annotated[str | None, Argument("Show one in full.")] = None
    family: Annotated[str | None, Option("Only this family, as CCA.")] = None


class Calendar(Result):
    symbol: str
    month: DeliveryMonth
    name: str
    lot_size: int
    option_expiry: date | None
    last_trading_day: date
    notice_day: date
    first_delivery_day: date
    last_delivery_day: date
    timetable: Timetable
    extensions: list[str]  # the deadline that each of this desk's extensions moved
    lead_hours: int  # by which a member's clients must be earlier
    deliverable: str
    source: str
    basis: str
    assumed: list[str]
    warnings: list[str]
    notes: list[str]
    ics: str | None = None


class ShowCalendar(Action[Calendar], name="calendar", permission=Permission.READ):
    """Show a contract month's dates, deadlines and deliverable."""

    symbol: SymbolArgument
    month: MonthArgument
    ics: Annotated[bool, Option("Print the deadlines as an iCalendar file.")] = False


class Verdict(Part):
    quantity: int
    eligible: bool
    reason: str | None
    sentence: str
    warning: str | None
    assumed: list[str]
    qualifies_from: str | None


class JudgedBlock(NamedBlock, Verdict):
    row: int
    account: str | None


class Checked(Result):
    symbol: str
    month: DeliveryMonth
    eligible_quantity: int
    eligible_lots: int
    ineligible_quantity: int
    verdicts: list[Verdict]
    carb_edition: str | None
    assumed: list[str]
    warnings: list[Remark]
    notes: list[Remark]
    blocks: list[JudgedBlock] | None = None
    selection: list[NamedBlock] | None = None
    short_lots: int = 0

    @property
    def ending(self) -> Ending:
        return Ending.REFUSED if self.short_lots else Ending.DONE


class CheckBlocks(Action[Checked], name="check", permission=Permission.READ):
    """Say which blocks in a file are deliverable, and why."""

    symbol: SymbolArgument
    month: MonthArgument
    file: TableFile
    offsets: Annotated[File | None, Option("CARB's issuance table.", "TABLE")] = None
    account: OneAccount = None
    program: Program = None
    registry_vintages: Annotated[
        Years | None, Option("The vintages that the registry says exist, as 2015,2016.", "YEARS")
    ] = None
    lots: Annotated[int | None, Field(ge=1), Option("Pick this many lots; exit 1 if too few.", "N")] = None
    policy: PolicyOption = "oldest"
    vintage: Annotated[
        int | None, Field(ge=1990, le=2100), Option("For a REC whose vintage goes with the month.", "YEAR")
    ] = None
    summary: Annotated[bool, Option("Totals only.")] = False


class Fallback(Result):
    kind: str
    price: Money | None
    month: DeliveryMonth | None
    rate_percent: str | None = None
    sentence: str
    assumed: list[str]


class QuoteFallback(Action[Fallback], name="fallback quote", permission=Permission.READ):
    """Price a contract's fallback. It needs no desk."""

    symbol: SymbolArgument
    month: MonthArgument
    price: Annotated[Number, Option("The final settlement price.")]
    rate_percent: Rate = None
    reserve_price: Annotated[Number | None, Option("The year's auction reserve price.", "PRICE")] = None
    cpi_percent: Annotated[
        Numbers | None,
        Option("Inflation, one a year from 2014: use the formula for no reserve price.", "RATES"),
    ] = None


class StatementLine(Part):
    account: str | None
    date: date | None
    amount: Money
    currency: str
    direction: Direction
    booked: bool
    reference: str
    text: str
    reversal: bool


class StatementRead(Result):
    entries: list[StatementLine]
    notes: list[str]


class ReadStatement(Action[StatementRead], name="payment read", permission=Permission.READ):
    """Show a bank statement's entries. It needs no desk."""

    file: BankFile
