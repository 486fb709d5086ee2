"""A download's rows, read by a layout. Each ends as an entry, as a counted skip, or as an error."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from delivery.wires import Direction
from workflows.intake.bank.download.balances import BalanceChange, Gap, first_gap
from workflows.intake.bank.download.columns import PENDING, Column, kept_sign
from workflows.intake.bank.download.directions import direction_named, directions_said
from workflows.intake.bank.download.headings import Headings
from workflows.intake.bank.download.layout import AMOUNTS, ROLES, BankLayout, is_among
from workflows.intake.bank.download.status_words import SAYS_PENDING, is_booked_status
from workflows.intake.bank.download.summaries import is_summary
from workflows.intake.bank.entries import Faulty, FileEntry
from workflows.intake.formats.source import Source
from workflows.intake.table.columns import Layout, tidy
from workflows.intake.table.header import Header
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.values import quoted

_COLUMNS = Layout("a bank statement", ROLES)
_LIKE_MONEY = re.compile(r"(?:[A-Z]{3} ?)?[-+($ ]*[0-9][0-9,]*\.[0-9]{2}\)?-?(?: ?[A-Z]{2,3})?")
Values = dict[str, Any]


class Row(NamedTuple):
    number: int
    account: str
    day: date | None
    entry: FileEntry | None  # None if it has no amount, as when it only brings a balance forward
    balance: Decimal | None

    @property
    def is_booked(self) -> bool:
        return self.entry is not None and self.entry.booked


def gap_in(rows: Iterable[Row]) -> Gap | None:
    """The first place where an account's balances do not follow. Only a booked entry moves a balance."""
    by_account = defaultdict(list)
    for row in rows:
        by_account[row.account].append(row)
    return next(filter(None, map(_gap_in_account, by_account.values())), None)


def _gap_in_account(rows: Sequence[Row]) -> Gap | None:
    """An account may keep a balance for each currency."""
    changes = []
    by_currency = defaultdict(list)
    for row in rows:
        changes.append(
            BalanceChange(
                row.day, row.entry.signed if row.entry and row.is_booked else Decimal(), row.balance
            )
        )
        by_currency[row.entry and row.entry.currency].append(changes[-1])
    gap = first_gap(changes)
    if gap and len(by_currency.keys() - {None}) > 1:
        return next(filter(None, map(first_gap, by_currency.values())), None)
    return gap


def _is_a_summary(values: Values, texts: list[str]) -> bool:
    """A payee may be called Total. Its row then has other words, or moves the running balance."""
    description = values["description"] or "".join(texts[:1])
    figures = [values[role] for role in AMOUNTS if values[role]]
    if not figures or not is_summary(description):
        return False
    if description.lower() == "total" and len(texts) > 1:
        return False
    return values["balance"] is None or values["balance"] in figures or len(figures) > 1


class RowReader:
    def __init__(
        self,
        source: Source,
        header: Header,
        headings: Headings,
        columns: Sequence[Column],
        layout: BankLayout,
    ) -> None:
        """`layout` names the columns as `columns` do, with one label for each role."""
        self._layout = layout
        self._headings = headings
        self._places = {column.name: column.place for column in columns}
        claims = {role: [self._places[labels[0]]] for role in ROLES if (labels := layout.labels(role))}
        self.table = Table(source, source.sheets, _COLUMNS, header._replace(claims=claims))
        self._text_places = sorted([*claims.get("description", ()), *self.table.header.unread_places])

    def rows(self) -> list[Row]:
        """The table keeps the faults of those that cannot be read."""
        return list(self.table.read(self._row))

    def check_last_amount(self) -> None:
        """With no totals, a file that stops inside a number is known only by that number's missing cents."""
        table = self.table
        last = len(table.header.labels) - 1
        if table.header.sheet.ends_mid_line and last in map(table.places.get, AMOUNTS):
            cells = [row[last].strip() if last < len(row) else "" for row in table.rows()] or [""]
            whole = [bool(re.search(r"[.,][0-9]{2}(?![0-9])\D*$", cell)) for cell in cells if cell]
            if cells[-1] and len(whole) > 1 and all(whole[:-1]) and not whole[-1]:
                raise Faulty(
                    f"is cut off: it stops at {quoted(cells[-1])}, and every other amount has its cents"
                )

    def _row(self, number: int, cells: list[str]) -> Row:
        is_marked_pending = any(PENDING.search(self.table.text(cells, role)) for role in ("date", "balance"))
        known: Values = {"balance": None} if is_marked_pending else {}
        if not self.table.text(cells, "date"):
            known["date"] = ""
        values = self.table.values(cells, known)
        account = self._account(number, values)
        day = None
        if written_day := PENDING.sub("", values["date"]):
            day = self.table.day("date", written_day, self._layout.date_order != "day first")
        texts = [text for place in self._text_places if place < len(cells) and (text := tidy(cells[place]))]
        if _is_a_summary(values, texts):
            self.table.remark(number, "Skipped {rows} with a total or a balance in place of an entry")
            return Row(number, account, day, None, values["balance"])
        signed = self._signed(values, cells)
        why_not_booked = (
            "marked as pending" if is_marked_pending else self._why_not_booked(number, cells, values, texts)
        )
        if not values["date"] and not why_not_booked:
            raise Fault(date="is blank")
        if signed is None:
            self._check_no_unread_money(cells)
            what = "with no amount" if values["balance"] is None else "with a balance and no amount"
            self.table.remark(number, f"Skipped {{rows}} {what}")
            return Row(number, account, day, None, values["balance"])
        if why_not_booked:
            self.table.remark(number, f"Not booked: {{rows}} {why_not_booked}")
        entry = FileEntry(
            "in" if signed >= 0 else "out",
            abs(signed),
            values["currency"] or "USD",
            day,
            not why_not_booked,
            values["bank_reference"] or "",
            "\n".join(texts),
        )
        return Row(number, account, day, entry, values["balance"])

    def _account(self, number: int, values: Values) -> str:
        """Empty for the desk's own, or if the file does not say."""
        account: str = values["own_account"] or self._headings.above(number).account
        if self._layout.desk_account:
            return "" if is_among(account, (self._layout.desk_account,)) else account or "unnamed"
        return account

    def _check_no_unread_money(self, cells: list[str]) -> None:
        for label, place in self._places.items():
            is_unread = place in self.table.header.unread_places and label not in self._layout.text
            if is_unread and _LIKE_MONEY.fullmatch(text := tidy(cells[place])):
                raise Fault(**{label: f"{quoted(text)} looks like money, and the row has no other amount"})

    def _why_not_booked(self, number: int, cells: list[str], values: Values, texts: list[str]) -> str:
        """Words for a note, which follow "1 row". Empty for a row that is booked."""
        layout = self._layout
        if status := values["status"]:
            booked = is_booked_status(status, layout)
            if booked is None:
                raise Fault(status=f"{quoted(status)} is not a status that is known to mean booked or not")
            return "" if booked else f"with {quoted(status)} under {quoted(layout.status[0])}"
        if self._headings.above(number).is_pending:
            return "under a heading that says so"
        for label in layout.pending_if_blank:
            if not tidy(cells[self._places[label]]):
                return f"with nothing under {quoted(label)}"
        if (
            values["balance"] is None
            and layout.pending_in_text is not False
            and any(map(SAYS_PENDING.search, texts))
        ):
            return "with 'pending' in the text"
        return ""

    def _signed(self, values: Values, cells: list[str]) -> Decimal | None:
        """What the row adds to the account."""
        signed = self._before_fee(values, cells)
        if values["fee"]:
            fee: Decimal = abs(values["fee"])
            return (signed or Decimal()) - fee
        return signed

    def _before_fee(self, values: Values, cells: list[str]) -> Decimal | None:
        amount: Decimal | None = values["amount"]
        if values["debit"] and values["credit"]:
            raise Fault(debit="and the credit are both filled in")
        if values["debit"]:
            return self._debit(values["debit"])
        if values["credit"]:
            return self._credit(values["credit"], "credit")
        if not amount:
            return amount
        direction = self._direction(amount, cells)
        if direction is None:
            return -amount if self._layout.sign == "minus is in" else amount
        return self._debit(amount) if direction == "out" else self._credit(amount, "amount")

    def _debit(self, amount: Decimal) -> Decimal:
        if self._layout.debits is None:
            return -abs(amount)
        return -amount if self._layout.debits == "positive" else amount

    def _credit(self, amount: Decimal, role: str) -> Decimal:
        if self._layout.credits == "negative":
            return -amount
        if amount < 0 and self._layout.credits is None and self._layout.debits is None:
            raise Fault(**{role: "is a credit, but the amount is negative"})
        return amount

    def _direction(self, amount: Decimal, cells: list[str]) -> Direction | None:
        """None if the amount's own sign is to say it."""
        layout = self._layout
        if layout.direction:
            word = kept_sign(cells[self.table.places["direction"]])
            if direction := direction_named(word, layout):
                return direction
            if word:
                raise Fault(direction=f"{quoted(word)} is not debit or credit")
            if amount > 0 and layout.sign is None:
                raise Fault(direction="is blank, and the amount has no sign")
        if not layout.direction_words or (amount < 0 and layout.debits is None):
            return None
        said = {
            label: directions_said(label, tidy(cells[self._places[label]]), layout)
            for label in layout.direction_words
        }
        # A column of types outranks a description, which may name a credit union.
        types = [label for label in layout.direction_words if label not in layout.description]
        for labels in types, layout.direction_words:
            if len(directions := set[Direction]().union(*(said[label] for label in labels))) == 1:
                return directions.pop()
        raise Fault(amount="has no sign, and its row does not say if it came or went: add a direction column")
