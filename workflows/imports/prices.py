"""Prices, as they become known. A blank cell leaves what is stored alone.

A price's trade date is its row's, or else today. One from before the last day is kept as indicative.
"""

from datetime import date
from decimal import Decimal

from delivery.money import dollars, to_cents
from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.corrections import CorrectPositions, CorrectPrice
from workflows.desk import Desk, second_operator
from workflows.engine.approvals import mistakes, requests
from workflows.engine.book import Books
from workflows.engine.book.terms import Terms, find_expiry, named_expiry
from workflows.engine.expiries.opening import undo_exercise
from workflows.imports.receipt import Receipt
from workflows.imports.vintages import state_vintage
from workflows.intake.prices import PRICES, PriceRow
from workflows.intake.table.parsed import Parsed
from workflows.store.asked import PriceCorrection
from workflows.store.imported_tables import Price
from workflows.store.ledger import Ledger
from workflows.store.queries import Not
from workflows.store.tables import Approval, Expiry
from workflows.words import some

_SUSPECT_FACTOR = 5  # between a price and every other month's of its contract


def futures_held(ledger: Ledger) -> set[tuple[str, Month]]:
    return set(map(tuple, ledger.cells(Expiry, "symbol", "month", state=Not("closed"))))


def import_prices(desk: Desk, ledger: Ledger, parsed: Parsed[PriceRow]) -> Receipt:
    receipt = Receipt.of(parsed)
    today = day_of(ledger.now)
    blank = list[str]()
    early = dict[str, bool]()
    for row in sorted(parsed.rows, key=lambda row: row.trade_date or today):
        if all(getattr(row, column) is None for column in (*PRICES, "vintage")):
            blank.append(f"{row.symbol} {row.month}")
        elif row.trade_date and row.trade_date > today:
            receipt.bad(row.row, "trade_date", f"{row.trade_date} is in the future")
        else:
            to_store = _RowToStore(Books(desk, ledger), row, receipt)
            to_store.store()
            early[f"{row.symbol} {row.month}"] = to_store.is_indicative
    if blank:
        receipt.notes.append(f"No price is given for {some(blank, 10)}, so nothing was stored for it.")
    if indicative := [name for name, is_early in early.items() if is_early]:
        receipt.notes.append(
            "These prices are from before the last trading day, so they are only indicative: "
            f"{some(indicative, 10)}."
        )
    return receipt.checked("Take those cells out of the file.")


class _RowToStore:
    """One row, beside what is stored."""

    def __init__(self, books: Books, row: PriceRow, receipt: Receipt) -> None:
        self._books, self._row, self._receipt = books, row, receipt
        ledger, rulebook = books.ledger, books.desk.rulebook
        self._future = future = rulebook.future_of(row.symbol) or row.symbol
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
        before = self._price.vintage
        if row.vintage:
            self._vintage(row.vintage)
        if row.expiration_date and row.symbol == self._future:
            self._last_day(row.expiration_date)
        if row.settlement_price:
            self._settlement(row.settlement_price)
            self._query_size(to_cents(row.settlement_price))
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
            contract, changes = f"{row.symbol} {row.month}", ", ".join(self._changes)
            self._receipt.figures[contract] = changes
            ledger.note(
                self._expiry or "prices",
                "import_prices",
                f"{contract}: {changes}.",
                trade_date=str(self._day),
                **self._receipt.source,
            )
        changed = bool(self._changes) or self._price.vintage != before
        self._receipt.stored += changed
        self._receipt.unchanged += not changed

    def _vintage(self, given: int) -> None:
        if self._day >= (self._price.settlement_day or self._day) or not self._price.vintage:
            state_vintage(
                self._books, self._future, self._row.month, given, self._receipt, self._row.row, "prices"
            )
            self._price = self._books.ledger.get(Price, (self._row.symbol, self._row.month)) or self._price

    def _last_day(self, theirs: date) -> None:
        row, differing = self._row, None if theirs == self._dates.last_trading_day else theirs
        if differing != self._price.exchange_last_day:
            self._price.exchange_last_day = differing
            self._changes.append(f"last trading day {theirs}")
        if differing:
            note = (
                f"The file ends trading in {row.month} on {theirs}, "
                f"and our calendar on {self._dates.last_trading_day}."
            )
            if note not in self._receipt.notes:
                self._receipt.warn(note)

    def _settlement(self, given: Decimal) -> None:
        price, row, last_day = self._price, self._row, self._dates.last_trading_day
        if row.trade_date and row.trade_date > last_day and row.expiration_date:
            return  # the exchange's file lists it still, or the calendars differ, which is a need
        if row.trade_date and row.trade_date > last_day:
            self._receipt.bad(row.row, "trade_date", f"{row.symbol} {row.month} last traded on {last_day}")
        elif to_cents(given) != price.settlement_cents and self._is_corrected():
            self._receipt.notes.append(
                f"The price of {row.symbol} {row.month} was corrected after this file came, and stays "
                f"{dollars(price.settlement_cents or 0)}. To change it, ask for a price correction."
            )
        elif self._opened and row.symbol == (self._expiry and self._expiry.symbol):
            if not self.is_indicative:
                self._draft(to_cents(given))
        elif day := self._newer(
            to_cents(given), price.settlement_cents, price.settlement_day, price.settlement_dated, last_day
        ):
            price.settlement_cents = to_cents(given)
            price.settlement_day = day
            price.settlement_dated = bool(row.trade_date)
            self._changes.append(f"settlement price {_price(given)}")

    def _query_size(self, cents: int) -> None:
        """A slipped decimal point would otherwise go straight onto every invoice."""
        row = self._row
        prices = self._books.ledger.all(Price, symbol=row.symbol)
        others = {price.month: price.settlement_cents for price in prices if price.month != row.month}
        known = {month: other for month, other in others.items() if other}
        if known and all(
            max(cents, other) >= _SUSPECT_FACTOR * min(cents, other) for other in known.values()
        ):
            self._receipt.warn(
                f"Check the price of {row.symbol} {row.month}: {dollars(cents)} is far from "
                f"{dollars(known[max(known)])}, its price for {max(known)}."
            )

    def _option(self, given: Decimal) -> None:
        price, expiry, ledger = self._price, self._expiry, self._books.ledger
        old, cents = price.option_settlement_cents, to_cents(given)
        if not (
            day := self._newer(cents, old, price.option_day, price.option_dated, self._dates.option_expiry)
        ):
            return
        if expiry and self._opened and old not in (None, cents):
            cause = (
                f"the options on {expiry.name} are exercised, and it has opened. "
                "Ask for a positions correction, with the futures that result from this price"
            )
            remedy = CorrectPositions.step().only("the options were exercised at the wrong price")
            self._receipt.refuse(self._row.row, "option_settlement_price", cause, remedy)
        elif expiry and not self._opened and old != cents and undo_exercise(ledger, expiry):
            self._receipt.notes.append(f"The next run exercises the options on {expiry.name} afresh.")
            ledger.note(expiry, "undo_exercise", "The exercise is undone: its price was corrected.")
        price.option_settlement_cents = cents
        price.option_day = day
        price.option_dated = bool(self._row.trade_date)
        self._changes.append(f"option settlement price {_price(given)}")

    def _newer(
        self, cents: int, old: int | None, old_day: date | None, dated: bool, last_day: date
    ) -> date | None:
        """The day to store it under, unless it is no news. No price is later than the last day's."""
        row = self._row
        day = min(self._day, last_day)
        old_day = min(old_day or last_day, last_day)
        if old is None or day > old_day:
            return day
        if day < old_day or cents == old:
            return None
        was = f"{row.symbol} {row.month} had {dollars(old)} for {day}"
        if dated and not row.trade_date and self._day > last_day:
            self._receipt.notes.append(
                f"{was}, and keeps it. To change it, put {day} in the row's trade_date column."
            )
            return None
        if day == last_day:
            self._receipt.notes.append(f"{was}, and now has {dollars(cents)}.")
        return day

    def _is_corrected(self) -> bool:
        """A file that comes again does not undo a correction."""
        ledger, expiry = self._books.ledger, self._expiry
        if not expiry or expiry.symbol != self._row.symbol or self.is_indicative:
            return False
        corrected = ledger.latest(expiry.label, "correct_price")
        return (
            bool(corrected)
            and 0 < ledger.first_citing(self._receipt.digest, expiry.label, "prices") < corrected
        )

    def _draft(self, cents: int) -> None:
        """The latest file speaks for all files, and never over an operator."""
        row, receipt, ledger, old = self._row, self._receipt, self._books.ledger, self._price.settlement_cents
        expiry = named_expiry(ledger, row.symbol, row.month)
        for waiting in ledger.all(Approval, state="requested", kind="correct_price", subject=expiry.label):
            asked = PriceCorrection.by(waiting)
            if asked.price_cents == cents or not asked.digest:
                receipt.notes.append(f"{receipt.file} gives {dollars(cents)}. {requests.standing(waiting)}")
                return
            ledger.move(waiting, "lapse", f"{receipt.file} gives {dollars(cents)}.")
            receipt.notes.append(f"{waiting.label} has lapsed: {receipt.file} gives {dollars(cents)}.")
        if cents == old:
            return
        cause = f"{expiry.name} has opened at {dollars(old or 0)}"
        if not second_operator.is_required(self._books.desk, ledger):  # a draft would take effect unseen
            cause += ". To change that, ask for a price correction"
            correction = CorrectPrice.step(symbol=row.symbol, month=row.month, price=row.settlement_price)
            receipt.refuse(row.row, "settlement_price", cause, correction.only(f"{dollars(cents)} is right"))
            return
        ledger.note(expiry, "contradict", f"{cause}, and a file gives {dollars(cents)}.", **receipt.source)
        reason = f"{receipt.file} gives it"
        approval = mistakes.price(self._books, row.symbol, row.month, cents, reason, **receipt.source)
        receipt.notes.append(f"{cause}. {requests.standing(approval)}")

    def _for_fallback(self, column: str, field: str, new: object) -> None:
        old, expiry = getattr(self._price, field), self._expiry
        if old == new:
            return
        if old is not None and expiry and expiry.fallback and expiry.state != "fallback_proposed":
            cause = f"the stored value for {expiry.name} cannot change: its fallback is confirmed"
            self._receipt.refuse(self._row.row, column, cause)
        setattr(self._price, field, new)
        given = getattr(self._row, column)
        is_price = column == "reserve_price"
        self._changes.append(f"reserve price {_price(given)}" if is_price else f"Treasury rate {given}%")


def _price(given: Decimal) -> str:
    return dollars(to_cents(given))
