"""The tables of money at the bank: what it has shown, what it has been told to pay, and to whom."""

from datetime import date, datetime
from typing import Any, cast

from sqlalchemy import BigInteger, Text
from sqlmodel import Field

from delivery.month import Month
from delivery.wires import Direction, Quote, Wire, quotes
from workflows import machines
from workflows.store.columns import JsonColumn, MonthColumn
from workflows.store.stored import Stored
from workflows.store.tracked import Tracked, known_states, numbered


class Party(Stored, table=True):
    party: str = Field(primary_key=True)
    details: dict[str, str] = Field(sa_type=JsonColumn)  # under a parties file's column names


class BankStatement(Stored, table=True):
    """What one file shows of the desk's account, as it came. It never changes."""

    __tablename__ = "bank_statement"

    id: int = numbered()
    file: str
    digest: str = Field(index=True)
    account: str
    whole_days: list[list[str]] = Field(sa_type=JsonColumn)  # spans of which it lists every entry
    replaces: dict[str, str] = Field(sa_type=JsonColumn)  # days that the bank restated, with when it did
    # Each is its direction, cents, day, reference, text, final and reversal.
    entries: list[list[Any]] = Field(sa_type=JsonColumn)
    imported_at: datetime


class BankEntry(Tracked, table=True):
    """One wire, however many statements show it."""

    __tablename__ = "bank_entry"
    __table_args__ = (known_states(machines.BANK_ENTRY),)
    prefix = "BK"
    machine = machines.BANK_ENTRY

    direction: str
    cents: int = Field(sa_type=BigInteger)
    day: date = Field(index=True)
    bank_reference: str
    text: str = Field(sa_type=Text)
    final: bool
    reversal: bool
    imported_by: str
    booked_as: str = Field(default="", index=True)  # its payments' reference: its own id, or a typed one
    month: str = ""  # the delivery month of those
    typed_as: str = ""  # a typed payment that came after it, and was not counted again
    undoes: str = ""  # the reference of the payments that it takes back
    why: str = ""  # it waits for people, and is not matched by itself
    back_dated: bool = False
    part_of: str = ""  # the entry that was taken for its batch

    @property
    def wire(self) -> Wire:
        seen = self.day, self.bank_reference, self.text, self.final, self.back_dated, self.reversal
        return Wire(cast(Direction, self.direction), self.cents, *seen)

    def quotes(self, desk: str) -> set[Quote]:
        """That desk's references, wherever the bank has put them."""
        return quotes(desk, f"{self.text}\n{self.bank_reference}")

    @property
    def caution(self) -> str:
        """What whoever would match it should know."""
        said = "The bank marks it as a reversal." if self.reversal else "Its text may mean a reversal."
        return f"{self.why} {said * self.wire.says_returned}".strip()

    @property
    def is_gone(self) -> bool:
        return self.state in ("duplicate", "withdrawn")

    @property
    def may_repeat(self) -> bool:
        """It may be another entry, as another file put it."""
        return self.is_gone or self.state == "doubtful"

    def facts(self) -> dict[str, Any]:
        return {"direction": self.direction, "cents": self.cents, "booked_as": self.booked_as}


class Instruction(Tracked, table=True):
    """One wire for the bank to make."""

    __tablename__ = "payment_instruction"
    __table_args__ = (known_states(machines.INSTRUCTION),)
    prefix = "I"
    machine = machines.INSTRUCTION

    party: str
    month: Month = Field(sa_type=MonthColumn)
    cents: int = Field(sa_type=BigInteger)
    reference: str
    payee: dict[str, str] = Field(sa_type=JsonColumn)  # both as they were approved
    payer: dict[str, str] = Field(sa_type=JsonColumn)
    key: str  # its id at the bank
    approved_at: datetime
    paid_before: dict[str, int] = Field(sa_type=JsonColumn)  # earlier payouts, which are not it
    paid_by: dict[str, int] = Field(default_factory=dict, sa_type=JsonColumn)
    message: str = ""  # the id of the file that it is in
    exported_at: datetime | None = None  # or paid, if it never was

    @property
    def unpaid_cents(self) -> int:
        return self.cents - sum(self.paid_by.values())

    def facts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("cents", "reference", "payee", "payer", "message")}
