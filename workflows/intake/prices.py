"""Prices, from a desk's own list or ICE's daily settlement file."""

import re
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from delivery.errors import BadInput
from delivery.money import CENT
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.intake.desk_rows import Values, read_rows
from workflows.intake.option_columns import (
    MOST_PRICE,
    OPTION_TERMS,
    OPTIONS,
    refuse_unread_options,
)
from workflows.intake.table.columns import (
    DOLLARS,
    Layout,
    Number,
    Text,
    squeezed,
)
from workflows.intake.table.contract_columns import (
    CONTRACT,
    VINTAGE,
    stated_vintage,
)
from workflows.intake.table.dates import dated_places
from workflows.intake.table.listed import Listings, open_listed
from workflows.intake.table.month_first import UsuallyMonthFirst
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import column_at


class PriceRow(NamedTuple):
    row: int
    symbol: str
    month: Month
    settlement_price: Decimal | None
    treasury_rate_percent: Decimal | None
    reserve_price: Decimal | None
    option_settlement_price: Decimal | None
    trade_date: date | None = None
    vintage: int | None = None
    expiration_date: date | None = None  # the exchange's own last trading day


PRICES = "settlement_price", "treasury_rate_percent", "reserve_price", "option_settlement_price"
_SPREAD = re.compile(
    r"(?i)[fb]h[0-9]{2} .*|[a-z]{3} ?[0-9]{2}\b.*\b[a-z]{3} ?[0-9]{2}\b.*|(cal|q[1-4]|bal)\b.*|cal[0-9]{2}"
)
_PRICE = partial(Number, CENT, MOST_PRICE, places=2, units=DOLLARS, noisy=True)
PRICES_FILE = Layout(
    "a prices file",
    {
        **CONTRACT,
        "settlement_price": _PRICE("settlement|settle|settle price|price"),
        "treasury_rate_percent": Number(
            -10, 100, "treasury rate|rate percent", places=8, percent=True, units="|percent|pct"
        ),
        "reserve_price": _PRICE("auction reserve price"),
        "option_settlement_price": _PRICE("option settlement"),
        "trade_date": Text(str, "date|price date|settlement date|settle date|business date|as of"),
        "vintage": VINTAGE,
        "expiration_date": Text(str, "last trading day|last trade date"),
        **OPTION_TERMS,
    },
    one_of=(*PRICES, "vintage"),
)


def read_prices(
    path: Path, rulebook: Rulebook, held: Collection[tuple[str, Month]] = (), today: date | None = None
) -> Parsed[PriceRow]:
    """`held` are the desk's futures. In a file of the whole market, only a bad row of those refuses it."""
    with open_listed(path, PRICES_FILE, rulebook) as table:
        reader = _Reader(table, rulebook, held, today)
        refuse_unread_options(table)
        for place in dated_places(table) if "trade_date" not in table.places else ():
            raise BadInput(
                f"{table.name} has {column_at(table, place)} that is not read, "
                "but may say which day's prices they are.",
                "Label it trade_date, or remove it if it means something else.",
            )
        if held or reader.is_exchanges:
            table.is_others = reader.is_others
        if reader.is_exchanges:
            table.is_others_misfit = reader.names_none_held
        parsed = read_rows(table, rulebook, reader.price, only_ours=True, skips=reader.skips, today=today)
    parsed.rows[:] = [row for row in parsed.rows if row.row not in reader.contradicted]
    return parsed


class _Reader:
    def __init__(
        self, table: Table, rulebook: Rulebook, held: Collection[tuple[str, Month]], today: date | None
    ) -> None:
        self._table, self._rulebook, self._held = table, rulebook, held
        self._listings = Listings(table, rulebook, today)
        self._seen = dict[object, tuple[int, object]]()
        self.is_exchanges, self.contradicted = self._listings.is_exchanges, set[int]()
        self._listings.refuse_unread_vintage()
        self._exchanges_dates = {
            "trade_date": UsuallyMonthFirst(table, "trade_date", today),
            "expiration_date": UsuallyMonthFirst(table, "expiration_date"),
        }

    def price(self, number: int, values: Values) -> PriceRow:
        symbol, month, rate = values["symbol"], values["month"], values["treasury_rate_percent"]
        values["vintage"] = stated_vintage(self._rulebook, symbol, month, values["vintage"])
        if rate and abs(rate) < Decimal("0.2") and self._table.header.sheet.hides_percent:
            cause = (
                f"this format does not show whether {rate} is {rate}% or {rate:%}: save it as .xlsx or CSV"
            )
            raise Fault(treasury_rate_percent=cause)
        for column in "trade_date", "expiration_date":
            values[column] = values[column] and self._day(column, values[column])
        for column in ("vintage", *PRICES):
            if values[column] is not None:
                key = symbol, month, values["trade_date"], column
                first, stated = self._seen.setdefault(key, (number, values[column]))
                if stated != values[column]:
                    self.contradicted.add(first)
                    raise Fault(**{column: f"row {first} already gives {stated} for {symbol} {month}"})
        return PriceRow(number, *(values[column] for column in PriceRow._fields[1:]))

    def skips(self, number: int, cells: list[str]) -> bool:
        if what := self._other_kind(cells):
            self._table.remark(number, f"Skipped {{rows}} of {what}")
        return bool(what)

    def names_none_held(self, cells: list[str]) -> bool:
        futures = {self._rulebook.future_of(squeezed(cell).upper()) for cell in cells} - {None}
        return not futures or (bool(self._held) and futures.isdisjoint(symbol for symbol, _ in self._held))

    def is_others(self, cells: list[str]) -> bool:
        if self.is_exchanges and not self._table.text(cells, "symbol"):
            return True
        future = self._rulebook.future_of(squeezed(self._listings.ticker(cells).symbol).upper())
        try:
            month = self._listings.month(cells)
        except Fault:
            month = None
        return bool(future) and not any(
            symbol == future and month in (None, held_month) for symbol, held_month in self._held
        )

    def _day(self, column: str, text: str) -> date:
        if self.is_exchanges:
            return self._exchanges_dates[column].read(text)
        return self._table.day(column, text)

    def _other_kind(self, cells: list[str]) -> str:
        """What it is, unless the price of a month's future."""
        text = partial(self._table.text, cells)
        ticker = self._listings.ticker(cells)
        future = self._rulebook.future_of(ticker.symbol)
        kind = text("option").lower()
        premium = (
            kind in "|".join(OPTIONS.values()).split("|")
            or ticker.is_option
            or re.search("[1-9]", text("strike"))
        )
        if self._rulebook.lacks(ticker.symbol):
            return "contracts with no terms here"
        if premium or (future not in (None, ticker.symbol) and not text("option_settlement_price")):
            return "options" if self.is_exchanges else f"options on {future or ticker.symbol}"
        if kind == "d" or self._listings.is_daily(cells):
            return "daily contracts"
        return "spreads and longer strips" if _SPREAD.fullmatch(text("month")) else ""
