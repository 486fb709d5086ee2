"""Finding a record by a party's name or account, an id, a reference, an amount or a serial number.

The database picks out the rows, except in two cases that are compared here. A serial number lies within a
block's range, so every block is read. And a database may ignore the case of English letters only.
"""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, Text, false, func, type_coerce
from sqlmodel import col, or_, select

from delivery import wires
from delivery.blocks import Block
from delivery.money import dollars, to_cents
from workflows.engine.book import Books
from workflows.engine.payments.accounts import MoneyAccounts
from workflows.engine.payments.dues import amounts
from workflows.reports.status import is_shown
from workflows.store.imported_tables import Account, Position
from workflows.store.ledger import TrackedRow
from workflows.store.money_tables import BankEntry, Instruction, Payment
from workflows.store.tables import Expiry, Obligation, Tender, Transfer
from workflows.words import count, held_at, registry_called, some

MOST_OF_A_KIND = 500  # the latest are kept
_SHORTEST_PART = 3  # of a name or a reference; fewer characters must be all of it
_LONGEST = 200
_SERIAL = re.compile(r"#?([0-9]{1,19})(?:-[0-9]{1,19})?")  # a range is found by its first serial
_AMOUNT = re.compile(r"\$?([0-9]{1,13}(?:\.[0-9]{2})?)")


class Hit(NamedTuple):
    what: str  # such as "Transfer X7"
    text: str
    # The kind of page that tells of it, and that page's name or id.
    place: Literal["party", "expiry", "obligation", "bank entry", "transfer"]
    key: str


def find(books: Books, typed: str) -> list[Hit]:
    wanted = " ".join(typed.split())
    if len(wanted) > _LONGEST or not wanted.isprintable():
        return []
    search = _Search(books, wanted)
    return [
        *search.parties(),
        *search.expiries(),
        *search.obligations(),
        *search.tenders(),
        *search.transfers(),
        *search.references(),
        *search.payments(),
        *search.wires(),
        *search.bank_entries(),
    ]


class _Search:
    def __init__(self, books: Books, wanted: str) -> None:
        self._books, self._ledger, self._wanted = books, books.ledger, wanted
        figures = wanted.replace(",", "")
        amount, serial = _AMOUNT.fullmatch(figures), _SERIAL.fullmatch(figures)
        self._cents = to_cents(Decimal(amount[1])) if amount else None
        self._serial = int(serial[1]) if serial else None
        self._parties = self._named_parties()

    # What is found

    def parties(self) -> Iterator[Hit]:
        for party in sorted(self._parties | self._holders_of_the_account())[:MOST_OF_A_KIND]:
            yield Hit(party, "Party: its account, obligations and notes.", "party", party)

    def expiries(self) -> Iterator[Hit]:
        name = col(Expiry.symbol) + " " + _text(Expiry.month)
        for expiry in self._rows(Expiry, self._is_in(name)):
            yield Hit(expiry.name, "Expiry.", "expiry", expiry.label)

    def obligations(self) -> Iterator[Hit]:
        parties = sorted(self._parties)[:MOST_OF_A_KIND]
        of_the_parties = or_(col(Obligation.party).in_(parties), self._is_a_broker(parties))
        for row in self._rows(Obligation, of_the_parties, self._is_the_amount(Obligation.amount_cents)):
            if is_shown(self._books.desk, row.role):
                name, lots = self._books[row.expiry_id].expiry.name, count(row.lots, "lot")
                text = f"{held_at(row.party, row.broker)}, {row.side} of {lots} in {name}."
                yield Hit(f"Obligation {row.label}", text, "obligation", row.label)

    def tenders(self) -> Iterator[Hit]:
        with_the_units = self._with_the_units(Tender, "blocks")
        for tender in self._rows(Tender, col(Tender.id).in_(with_the_units)):
            if tender.obligation_id:
                text = f"{tender.party} tendered {some(tender.blocks)} for {tender.symbol} {tender.month}."
                yield Hit(f"Tender {tender.label}", text, "obligation", _obligation(tender.obligation_id))

    def transfers(self) -> Iterator[Hit]:
        has_the_units = col(Transfer.id).in_(self._with_the_units(Transfer, "parcels"))
        references = map(self._is_in, (Transfer.reference, Transfer.keyed_as, Transfer.registry_id))
        for transfer in self._rows(Transfer, has_the_units, *references):
            if not (transfer.is_book_entry and self._books.desk.settings.is_firm):
                yield _of_transfer(transfer)

    def references(self) -> Iterator[Hit]:
        """One of the desk's own payment references names an obligation, and so a party and a month."""
        desk = self._ledger.head.desk
        for number, direction in sorted(wires.quotes(desk, self._wanted)):
            if not (row := self._ledger.get(Obligation, number)):
                continue
            month, whose = self._books[row.expiry_id].expiry.month, f"{_way(direction)} {row.party}"
            outstanding = amounts(MoneyAccounts(self._books), [row.party])
            cents = sum(due.cents for due in outstanding if (due.month, due.direction) == (month, direction))
            text = f"{dollars(cents) if cents else 'Nothing'} is due {whose} for {month}."
            yield Hit(f"Reference {wires.reference(desk, number, direction)}", text, "party", row.party)

    def payments(self) -> Iterator[Hit]:
        for payment in self._rows(
            Payment, self._is_in(Payment.reference), self._is_the_amount(Payment.cents)
        ):
            text = (
                f"{dollars(payment.cents)} {_way(payment.direction)} {payment.party}, as {payment.reference}."
            )
            void = " It is void." if payment.state == "void" else ""
            yield Hit(f"Payment {payment.label}", text + void, "party", payment.party)

    def wires(self) -> Iterator[Hit]:
        references = map(self._is_in, (Instruction.reference, Instruction.end_to_end))
        for wire in self._rows(Instruction, *references, self._is_the_amount(Instruction.cents)):
            text = f"{dollars(wire.cents)} to {wire.party}, {wire.state}."
            yield Hit(f"Wire {wire.label}", text, "party", wire.party)

    def bank_entries(self) -> Iterator[Hit]:
        said = map(self._is_in, (BankEntry.text, BankEntry.bank_reference))
        for entry in self._rows(BankEntry, *said, self._is_the_amount(BankEntry.cents)):
            text = f"{dollars(entry.cents)} {entry.direction} on {entry.day}: {entry.text}"
            yield Hit(f"Bank entry {entry.label}", text, "bank entry", entry.label)

    # How it is found

    def _rows(self, table: type[TrackedRow], *ways: ColumnElement[bool]) -> list[TrackedRow]:
        """The latest rows that have the wanted id, or that are found in any of those ways."""
        id_ = table.id_in(self._wanted) if self._wanted.upper().startswith(table.prefix) else None
        by_id = false() if id_ is None else col(table.id) == id_
        return self._ledger.first(table, MOST_OF_A_KIND, col(table.id).desc(), or_(by_id, *ways))

    def _is_in(self, column: Any) -> ColumnElement[bool]:
        if not self._wanted.isascii():
            texts = self._ledger.ask(select(_text(column)).distinct()).scalars()
            matching = [text for text in texts if text and self._is_part_of(text)]
            return _text(column).in_(matching[:MOST_OF_A_KIND])
        if len(self._wanted) < _SHORTEST_PART:
            return func.lower(column) == func.lower(self._wanted)
        return _text(column).icontains(self._wanted, autoescape=True)

    def _is_part_of(self, text: str) -> bool:
        wanted, whole = self._wanted.casefold(), text.casefold()
        return wanted == whole or (len(wanted) >= _SHORTEST_PART and wanted in whole)

    def _is_the_amount(self, column: Any) -> ColumnElement[bool]:
        return false() if self._cents is None else col(column) == self._cents

    def _is_a_broker(self, parties: Iterable[str]) -> ColumnElement[bool]:
        brokers = self._books.desk.settings.brokers
        return col(Obligation.broker).in_([party for party in parties if party in brokers])

    def _named_parties(self) -> set[str]:
        names = select(Account.party).union(select(Position.party), select(Obligation.party))
        known = (*self._ledger.ask(names).scalars(), *self._books.desk.settings.upstreams)
        return set(filter(self._is_part_of, known))

    def _holders_of_the_account(self) -> set[str]:
        wanted = self._wanted.casefold()
        has_it = (
            _text(column).icontains(wanted, autoescape=True) for column in (Account.account, Account.further)
        )
        listed = self._ledger.all(Account, or_(*has_it))
        return {
            row.party for row in listed if any(account.account.casefold() == wanted for account in row.every)
        }

    def _with_the_units(self, table: type[Tender | Transfer], column: str) -> list[int]:
        """The ids of the latest rows with a block that has the wanted serial number, batch or issuance."""
        units = getattr(table, column)
        query = select(table.id, units).order_by(col(table.id).desc())
        if self._serial is None and self._wanted.isascii():  # JSON escapes other letters
            query = query.where(_text(units).icontains(self._wanted, autoescape=True))
        ids = []
        for id_, stored in self._ledger.ask(query):
            blocks = stored if table is Tender else (parcel.block for parcel in stored)
            if any(map(self._has_the_units, blocks)):
                ids.append(id_)
        return ids[:MOST_OF_A_KIND]

    def _has_the_units(self, block: Block) -> bool:
        first, serial = block.serial_start, self._serial
        if first is not None and serial is not None and 0 <= serial - first < block.quantity:
            return True
        return any(self._is_part_of(name) for name in (block.kind.batch, block.kind.issuance_id) if name)


def _text(column: Any) -> ColumnElement[str]:
    """A column as the text that is stored, even where that is JSON or a month."""
    return type_coerce(column, Text)


def _of_transfer(transfer: Transfer) -> Hit:
    number = f", as {transfer.registry_reference}" if transfer.registry_reference else ""
    route = f"from {transfer.sender} to {transfer.receiver} in {registry_called(transfer.registry_name)}"
    what, text = f"Transfer {transfer.label}", f"{some(transfer.blocks)}, {route}{number}."
    if transfer.obligation_id:
        return Hit(what, text, "obligation", _obligation(transfer.obligation_id))
    return Hit(what, text, "transfer", transfer.label)


def _obligation(number: int) -> str:
    return f"{Obligation.prefix}{number}"


def _way(direction: str) -> str:
    return "from" if direction == "in" else "to"
