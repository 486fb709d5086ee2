"""Positions, from a desk's own list or a broker's export."""

from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Literal, NamedTuple

from delivery.errors import BadInput
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.intake.desk_rows import Values, read_rows
from workflows.intake.formats.flex import open_positions
from workflows.intake.formats.source import open_source
from workflows.intake.option_columns import (
    LOTS,
    LOTS_LABELS,
    MOST_LOTS,
    OPTION_TERMS,
    check_option,
    refuse_unread_options,
)
from workflows.intake.table.broker_column import BrokerColumn
from workflows.intake.table.columns import (
    Layout,
    Number,
    Text,
    choice,
    squeezed,
)
from workflows.intake.table.contract_columns import (
    CONTRACT,
    PARTY,
    VINTAGE,
    check_not_house,
    of_one_party,
    stated_vintage,
)
from workflows.intake.table.listed import Listings, listed_table
from workflows.intake.table.month_first import UsuallyMonthFirst
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import SIDE, Signs, column_at, lookalikes, refuse_lookalike
from workflows.intake.table.values import quoted
from workflows.words import some


class PositionRow(NamedTuple):
    row: int
    party: str
    symbol: str
    month: Month
    lots: int
    option: Literal["call", "put"] | None
    strike: Decimal | None
    vintage: int | None = None
    position_date: date | None = None
    broker: str = ""


POSITIONS_FILE = Layout(
    "a positions file",
    {
        "party": PARTY._replace(
            last_resort="client account id|client account|account|account id|account number"
        ),
        **CONTRACT,
        "lots": Number(-MOST_LOTS, MOST_LOTS, LOTS_LABELS, units=LOTS),
        "long": Number(0, MOST_LOTS, "long lots|long qty|long quantity|long position", units=LOTS),
        "short": Number(
            -MOST_LOTS, MOST_LOTS, "short lots|short qty|short quantity|short position", units=LOTS
        ),
        "side": Text(
            choice({1: "long|l|buy|b|buyer|bought", -1: "short|s|sell|seller|sold"}),
            "long/short|short/long|l/s|buy/sell|sell/buy|bought/sold|buyer/seller|b/s|direction",
        ),
        "vintage": VINTAGE,
        "position_date": Text(str, "date|as of|as of date|report date|business date|statement date|cob date"),
        **OPTION_TERMS,
    },
    one_of=("lots", "long", "short"),
)


def read_positions(
    path: Path,
    rulebook: Rulebook,
    sole: str = "",
    today: date | None = None,
    brokers: BrokerColumn | None = None,
) -> Parsed[PositionRow]:
    at = brokers or BrokerColumn()
    gross: Counter[tuple[str, str, Month]] = Counter()
    days: dict[date, int] = {}

    def position(number: int, values: Values) -> PositionRow:
        party, symbol, month = values["party"], values["symbol"], values["month"]
        option, strike = values["option"], values["strike"] or None
        check_not_house(party)
        vintage = None
        day = values["position_date"] and position_dates.read(values["position_date"])
        if not rulebook.lacks(symbol):
            check_option(rulebook, symbol, month, option, strike)
            vintage = stated_vintage(rulebook, symbol, month, values["vintage"])
        if day and days.setdefault(day, number) and day != (first := next(iter(days))):
            raise Fault(
                position_date=f"is {day}, but row {days[first]} is of {first}: keep one day's positions"
            )
        lots = _signed_lots(values, "side" in table.places)
        gross[party, symbol, month] += abs(lots)
        if gross[party, symbol, month] > MOST_LOTS:
            raise Fault(lots=f"{party}'s rows of {symbol} {month} come to more than {MOST_LOTS:,} lots")
        broker = at.required(table, values)
        return PositionRow(number, party, symbol, month, lots, option, strike, vintage, day, broker)

    def is_daily(number: int, cells: list[str]) -> bool:
        if daily := squeezed(table.label("month")) == "strip" and listings.is_daily(cells):
            table.remark(number, "Skipped {rows} of daily contracts")
        return daily

    with open_source(path) as source:
        sheets = open_positions(source.name, source.sheets, source.notes)
        layout = at.added_to(of_one_party(POSITIONS_FILE, sole))
        table = listed_table(source._replace(sheets=sheets), layout, rulebook)
        at.require_in(table)
        if table.places.keys().isdisjoint(("side", "long", "short")):
            refuse_lookalike(table, "side", SIDE)
        refuse_unread_options(table)
        _refuse_other_kinds(table)
        listings = Listings(table, rulebook, today)
        listings.refuse_unread_vintage()
        position_dates = UsuallyMonthFirst(table, "position_date", today)
        parsed = read_rows(table, rulebook, position, True, is_daily, today, positions=True)
    if _is_quantity(table):
        parsed.notes.append(f"The column {quoted(table.label('lots'))} was read as lots, not as allowances.")
    firsts: dict[tuple[object, ...], int] = {}
    if repeats := [
        row.row for row in parsed.rows if row.lots and firsts.setdefault(row[1:], row.row) != row.row
    ]:
        parsed.notes.append(f"Rows that repeat an earlier row were added to it: {some(repeats)}.")
    return parsed


def _refuse_other_kinds(table: Table) -> None:
    """Tenders and instructions have every column that positions need."""
    kinds = {"option instructions": Signs(words="exercise|abandon")}
    if _is_quantity(table):
        kinds["tenders"] = Signs(label="^serial|^program$|^issuance")
    for kind, signs in kinds.items():
        for place, cells in table.distinct(lookalikes(table, signs)).items():
            if not any(cells):  # A Flex report has a SerialNumber, for bars of metal.
                continue
            raise BadInput(
                f"{table.name} looks like {kind}, not positions: it has {column_at(table, place)}.",
                "Check the file. If it is the right one, remove that column.",
            )


def _is_quantity(table: Table) -> bool:
    return squeezed(table.label("lots")).endswith(("quantity", "qty"))


def _signed_lots(values: Values, has_sides: bool) -> int:
    lots: int | None = values["lots"]
    long, short, side = values["long"], values["short"], values["side"]
    if has_sides and lots:
        if side is None:
            raise Fault(side="is blank")
        if side > 0 > lots:
            raise Fault(lots=f"{lots:,} is short, but the side is long")
        lots = side * abs(lots)
    if long is None and short is None:
        if lots is None:
            raise Fault(lots="is blank")
        return lots
    net: int = (long or 0) - abs(short or 0)
    if lots not in (None, net):
        raise Fault(lots=f"is {lots:,}, but long less short is {net:,}")
    if side and side * net < 0:
        raise Fault(side=f"disagrees with long less short, which is {net:,}")
    return net
