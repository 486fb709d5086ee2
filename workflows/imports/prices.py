"""Prices, as they become known. A blank cell leaves what is stored alone.

A price's trade date is its row's, or else today. One from before the last day is kept as indicative.
"""

from datetime import date
from decimal import Decimal

from delivery.money import dollars, to_cents
from registries.profiles import day_of
from workflows.desk import Desk
from workflows.engine.approvals import mistakes, requests
from workflows.engine.book import Books
from workflows.engine.book.terms import Terms, find_expiry
from workflows.engine.expiries.opening import undo_exercise
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import PRICES, PriceRow
from workflows.intake.table.parsed import Parsed
from workflows.store.ledger import Ledger
from workflows.store.tables import Price
from workflows.words import some


def import_prices(desk: Desk, ledger: Ledger, parsed: Parsed[PriceRow]) -> Receipt:
    receipt, today = Receipt.of(parsed), day_of(ledger.now)
    blank, early = list[str](), dict[str, bool]()
    for row in sorted(parsed.rows, key=lambda row: row.trade_date or today):
        if all(getattr(row, column) is None for column in PRICES):
            blank.append(f"{row.symbol} {row.month}")
        elif row.trade_date and row.trade_date > today:
            receipt.bad(row.row, "trade_date", f"{row.trade_date} is in the future")
        else:
            entry = _Entry(Books(desk, ledger), row, receipt)
            entry.store()
            early[f"{row.symbol} {row.month}"] = entry.is_indicative
    if blank:
        receipt.notes.append(f"No price is given for {some(blank, 10)}, so nothing was stored for it.")
    if indicative := [name for name, is_early in early.items() if is_early]:
        receipt.notes.append(f"Indicative, being from before the last trading day: {some(indicative, 10)}.")
    return receipt.checked("Take those cells out of the file.")


class _Entry:
    """One row, beside what is stored."""

    def __init__(self, books: Books, row: PriceRow, receipt: Receipt) -> None:
        self._books, self._row, self._receipt = books, row, receipt
        ledger, rulebook = books.ledger, books.desk.rulebook
        future = rulebook.future_of(row.symbol) or row.symbol
        self._expiry = find_expiry(ledger, future, row.month)
        contract = (
            Terms(rulebook, ledger, self._expiry).contract
            if self._expiry
            else rulebook.contract(future, row.month)
        )
        self._dates, self._day = contract.dates, row.trade_date or day_of(ledger.now)
        self._price = ledger.get(Price, (row.symbol, row.month)) or Price(symbol=row.symbol, month=row.month)
        self._opened = bool(self._expiry and self._expiry.state != "waiting")
        self._changes: list[str] = []
        self.is_indicative = bool(row.settlement_price) and self._day < self._dates.last_trading_day

    def store(self) -> None:
        row, ledger = self._row, self._books.ledger
        if row.settlement_price:
            self._settlement(row.settlement_price)
        if row.option_settlement_price:
            self._option(row.option_settlement_price)
        elif row.settlement_price and self._day == self._dates.option_expiry and not self._opened:
            self._option(row.settlement_price)  # which is all that an option settlement price is
        if row.reserve_price:
            self._for_fallback("reserve_price", "reserve_cents", to_cents(row.reserve_price))
        if row.treasury_rate_percent is not None:
            self._for_fallback(
                "treasury_rate_percent", "treasury_rate_percent", f"{row.treasury_rate_percent.normalize():f}"
            )
        if self._changes:
            ledger.put(self._price)
            text = f"{row.symbol} {row.month}: {', '.join(self._changes)}."
            ledger.note(
                self._expiry or "prices",
                "import_prices",
                text,
                trade_date=str(self._day),
                **self._receipt.source,
            )
        self._receipt.stored += bool(self._changes)
        self._receipt.unchanged += not self._changes

    def _settlement(self, given: Decimal) -> None:
        price, row, last_day = self._price, self._row, self._dates.last_trading_day
        if row.trade_date and row.trade_date > last_day:
            self._receipt.bad(row.row, "trade_date", f"{row.symbol} {row.month} last traded on {last_day}")
        elif self._opened and row.symbol == (self._expiry and self._expiry.symbol):
            if not self.is_indicative and to_cents(given) != price.settlement_cents:
                self._draft(to_cents(given))
        elif day := self._newer(to_cents(given), price.settlement_cents, price.settlement_day, last_day):
            price.settlement_cents, price.settlement_day, price.settlement_dated = (
                to_cents(given),
                day,
                bool(row.trade_date),
            )
            self._changes.append(f"settlement_price {given}")

    def _option(self, given: Decimal) -> None:
        price, expiry, ledger = self._price, self._expiry, self._books.ledger
        old, cents = price.option_settlement_cents, to_cents(given)
        if not (day := self._newer(cents, old, price.option_day, self._dates.option_expiry)):
            return
        if expiry and self._opened and old not in (None, cents):
            cause = f"the options on {expiry.name} are exercised, and it has opened"
            remedy = "Give the futures that result: delivery correct positions FILE --reason REASON"
            self._receipt.refuse(self._row.row, "option_settlement_price", f"{cause}. {remedy}")
        elif expiry and not self._opened and old != cents and undo_exercise(ledger, expiry):
            self._receipt.notes.append(f"The next run exercises the options on {expiry.name} afresh.")
            ledger.note(expiry, "undo_exercise", "The exercise is undone: its price was corrected.")
        price.option_settlement_cents, price.option_day, price.option_dated = (
            cents,
            day,
            bool(self._row.trade_date),
        )
        self._changes.append(f"option_settlement_price {given}")

    def _newer(self, cents: int, old: int | None, old_day: date | None, last_day: date) -> date | None:
        """The day to store it under, unless it is no news. No price is later than the last day's."""
        day, old_day = min(self._day, last_day), min(old_day or last_day, last_day)
        return day if old is None or day > old_day or (day == old_day and cents != old) else None

    def _draft(self, cents: int) -> None:
        row, receipt = self._row, self._receipt
        if self._books.desk.settings.second_operator:
            approval = mistakes.price(self._books, row.symbol, row.month, cents, f"{receipt.file} gives it")
            receipt.notes.append(
                f"{row.symbol} {row.month} has opened at another price. {requests.describe(approval)}"
            )
        else:  # a draft would take effect unseen
            command = (
                f"delivery correct price {row.symbol} {row.month} --price {row.settlement_price} --reason "
                "REASON"
            )
            cause = f"{row.symbol} {row.month} has opened at {dollars(self._price.settlement_cents or 0)}"
            receipt.refuse(row.row, "settlement_price", f"{cause}. To change that: {command}")

    def _for_fallback(self, column: str, field: str, new: object) -> None:
        old, expiry = getattr(self._price, field), self._expiry
        if old == new:
            return
        if old is not None and expiry and expiry.fallback and expiry.state != "fallback_proposed":
            cause = f"the stored value for {expiry.name} cannot change: its fallback is confirmed"
            self._receipt.refuse(self._row.row, column, cause)
        setattr(self._price, field, new)
        self._changes.append(f"{column} {getattr(self._row, column)}")
