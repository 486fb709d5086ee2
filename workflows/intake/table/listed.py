"""A contract month as exchanges and brokers write it: `RJ6Z6`, a last trading day, `Apr27 V26`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from delivery.errors import BadInput
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.intake.formats.source import Source, open_source
from workflows.intake.table.columns import Layout, squeezed
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import Signs, lookalikes, refuse_lookalike
from workflows.intake.table.values import MONTH_CODES, TwoMonths, Unreadable, quoted, read_month

_MONTH = f"[{MONTH_CODES.upper()}][0-9]{{1,2}}|[A-Z]{{3}}[ -]?(?:20)?[0-9]{{2}}"
_WITH_MONTH = re.compile(rf"([A-Z0-9]{{3,12}}?)[ _-]?({_MONTH})( ?[CP] ?[0-9.]+)?")
_STRIP = re.compile(r"(.+?) (V|FH|BH) ?((?:20)?[0-9]{2})", re.IGNORECASE)
_DAILY = re.compile(r"[0-9]{1,2} [a-z]{3} [0-9]{2}( .*)?", re.IGNORECASE)
_ICES = {"strip", "contracttype", "hub"}
_VINTAGE = Signs(label="vint|(compliance|reporting|generation)year|^vy$")
_HALVES = {"FH": (1, 6), "BH": (7, 12)}


class Ticker(NamedTuple):
    symbol: str
    month: str = ""
    is_option: bool = False


class Listings:
    """Reads a row's symbol, month and vintage together, since each can say something of the others."""

    def __init__(self, table: Table, rulebook: Rulebook, today: date | None = None) -> None:
        self._table, self._rulebook, self._today = table, rulebook, today
        labels = table.header.labels
        self.is_exchanges = {"TRADE DATE", "CONTRACT"} <= {*labels} or not _ICES.isdisjoint(
            map(squeezed, labels)
        )

    def ticker(self, cells: list[str]) -> Ticker:
        text = " ".join(self._table.text(cells, "symbol").upper().split())
        found = None if self.is_known(text) else _WITH_MONTH.fullmatch(text)
        return (
            Ticker(found[1], found[2], bool(found[3])) if found and self.is_known(found[1]) else Ticker(text)
        )

    def is_known(self, symbol: str) -> bool:
        return bool(self._rulebook.future_of(symbol)) or self._rulebook.lacks(symbol)

    def is_daily(self, cells: list[str]) -> bool:
        """`01 Sep 26` is a day's contract in ICE's layout, and elsewhere a way to write September."""
        return self.is_exchanges and bool(_DAILY.fullmatch(self._table.text(cells, "month")))

    def refuse_unread_vintage(self) -> None:
        table, rulebook = self._table, self._rulebook
        if "vintage" not in table.places and lookalikes(table, _VINTAGE):
            for cells in (row for row in table.rows() if len(row) > max(table.places.values())):
                with suppress(Fault, BadInput):
                    month = self.month(cells)
                    if month and rulebook.contract(self.ticker(cells).symbol, month).takes_vintage:
                        break
            else:
                return
            refuse_lookalike(table, "vintage", _VINTAGE)

    def known(self, cells: list[str]) -> dict[str, Any]:
        ticker = self.ticker(cells)
        found = {"symbol": ticker.month and ticker.symbol, "month": self.month(cells)}
        return {name: value for name, value in found.items() if value}

    def values(self, cells: list[str]) -> dict[str, Any]:
        if "symbol" not in self._table.places:
            return self._table.values(cells)
        ticker = self.ticker(cells)
        values = self._table.values(cells, self.known(cells))
        if not values["month"]:
            raise Fault(month="is blank, and the symbol names none")
        if ticker.is_option and not values.get("option"):
            raise Fault(symbol="is an option's, so the row needs call or put, and a strike")
        if strip := _STRIP.fullmatch(self._table.text(cells, "month")):
            values["vintage"] = self._vintage(values, strip[2].upper(), 2000 + int(strip[3][-2:]))
        return values

    def month(self, cells: list[str]) -> Month | None:
        """None if the month's own cell must say what is wrong with it."""
        text = self._table.text(cells, "month")
        ticker = self.ticker(cells)
        text = strip[1] if (strip := _STRIP.fullmatch(text)) else text
        try:
            stated = read_month(text) if text else None
        except TwoMonths as doubt:
            if not (stated := self._expiring_on(ticker.symbol, doubt.days)):
                return None
        except Unreadable:
            return None
        return self._in_ticker(ticker, stated) if ticker.month else stated

    def _expiring_on(self, symbol: str, days: list[date]) -> Month | None:
        for day in days:
            with suppress(BadInput):
                dates = self._rulebook.contract(symbol, Month.of(day)).dates
                if day in (dates.last_trading_day, dates.option_expiry):
                    return Month.of(day)
        return None

    def _in_ticker(self, ticker: Ticker, stated: Month | None) -> Month:
        code = ticker.month
        if len(code) == 2:  # one digit of the year: the month's column says which decade, or else today
            if not (first := stated.year if stated else self._today and self._today.year - 1):
                raise Fault(
                    symbol=f"{quoted(ticker.symbol + code)} does not say which decade: add a month column"
                )
            code = f"{code[0]}{first + (int(code[1]) - first) % 10}"
        try:
            month = read_month(code)
        except Unreadable as error:
            raise Fault(symbol=f"{quoted(code)} {error}") from None
        if stated not in (None, month):
            raise Fault(month=f"is {stated}, but the symbol says {ticker.month}")
        return month

    def _vintage(self, values: dict[str, Any], mark: str, year: int) -> int:
        if values.get("vintage") not in (None, year):
            raise Fault(vintage=f"is {values['vintage']}, but the strip says {year}")
        if mark in _HALVES and self._rulebook.future_of(values["symbol"]):
            window = None
            with suppress(BadInput):
                window = self._rulebook.contract(
                    values["symbol"], values["month"], year
                ).specification.generated
            if window != tuple(Month(year, month) for month in _HALVES[mark]):
                raise Fault(month=f"names a half year that {values['symbol']} does not deliver")
        return year


@contextmanager
def open_listed(path: Path, layout: Layout, rulebook: Rulebook) -> Iterator[Table]:
    with open_source(path) as source:
        yield listed_table(source, layout, rulebook)


def listed_table(source: Source, layout: Layout, rulebook: Rulebook) -> Table:
    """A file whose symbols name their months needs no column of them."""
    try:
        return Table(source, source.sheets, layout)
    except BadInput as error:
        month = layout.columns["month"]._replace(required=False)
        try:
            table = Table(source, source.sheets, layout._replace(columns={**layout.columns, "month": month}))
        except BadInput:
            raise error from None
        listings, place = Listings(table, rulebook), table.places["symbol"]
        if not any(listings.ticker(cells).month for cells in table.rows() if len(cells) > place):
            raise
        return table
