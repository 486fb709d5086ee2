"""The files that a desk keeps itself: accounts, positions, prices, payments and option instructions."""

import re
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Literal, NamedTuple

from delivery.money import CENT
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.intake.desk_rows import Values, read_rows
from workflows.intake.registry_names import registry_names
from workflows.intake.table.columns import (
    Layout,
    Number,
    Text,
    account_in,
    choice,
    read_name,
    squeezed,
)
from workflows.intake.table.contract_columns import (
    CONTRACT,
    PARTY,
    check_future,
    check_not_house,
    contract_of,
    of_one_party,
    read_real_name,
)
from workflows.intake.table.parsed import Parsed
from workflows.intake.table.rows import Fault, Table, open_table
from workflows.intake.table.unread import OPTION, SIDE, STRIKE, refuse_lookalike
from workflows.intake.table.values import quoted
from workflows.words import some


class AccountRow(NamedTuple):
    row: int
    party: str
    registry: str
    account: str
    operated: bool | None
    account_name: str | None = None
    entity_code: str | None = None
    representative: str | None = None


class PositionRow(NamedTuple):
    row: int
    party: str
    symbol: str
    month: Month
    lots: int
    option: Literal["call", "put"] | None
    strike: Decimal | None


class PriceRow(NamedTuple):
    row: int
    symbol: str
    month: Month
    settlement_price: Decimal | None
    treasury_rate_percent: Decimal | None
    reserve_price: Decimal | None
    option_settlement_price: Decimal | None
    trade_date: date | None = None


class PaymentRow(NamedTuple):
    row: int
    reference: str
    party: str
    symbol: str
    month: Month
    direction: Literal["in", "out"]
    amount: Decimal


class InstructionRow(NamedTuple):
    row: int
    party: str
    symbol: str
    month: Month
    option: Literal["call", "put"]
    strike: Decimal
    action: Literal["exercise", "abandon"]
    lots: int


# The largest position at the highest price still fits 64 bits as cents.
_MOST_LOTS, _MOST_PRICE, _MOST_AMOUNT = 10_000_000, 100_000, 10**13
_LOTS_LABELS = "net lots|position|net position|net|contracts|quantity|qty|net quantity|net qty"
_OPTION_LABELS = "option type|put/call|call/put|p/c|c/p"
_STRIKE_LABELS = "strike price|strike px|exercise price"
_OPTIONS = {"call": "call|c|calls", "put": "put|p|puts"}
_OPTION_TERMS: dict[str, Text | Number] = {
    "option": Text(choice({**_OPTIONS, None: "future|f|fut|futures"}), _OPTION_LABELS),
    "strike": Number(0, _MOST_PRICE, _STRIKE_LABELS, places=2),
}
PRICES = PriceRow._fields[3:-1]

_ACCOUNTS_FILE = Layout(
    "an accounts file",
    {
        "party": PARTY,
        "registry": Text(str.lower, required=True),
        "account": Text(read_name, "account number|account no|account id|registry account", True),
        "operated": Text(choice({True: "yes|y|true|1|1.0", False: "no|n|false|0|0.0"})),
        "account_name": Text(read_name),
        "entity_code": Text(read_name, "entity reference code|citss entity reference code"),
        "representative": Text(read_name, "account representative|authorized representative"),
    },
)
_POSITIONS_FILE = Layout(
    "a positions file",
    {
        "party": PARTY,
        **CONTRACT,
        "lots": Number(-_MOST_LOTS, _MOST_LOTS, _LOTS_LABELS),
        "long": Number(0, _MOST_LOTS, "long lots|long qty|long quantity|long position"),
        "short": Number(-_MOST_LOTS, _MOST_LOTS, "short lots|short qty|short quantity|short position"),
        "side": Text(
            choice({1: "long|l|buy|b|buyer|bought", -1: "short|s|sell|seller|sold"}),
            "long/short|short/long|l/s|buy/sell|sell/buy|bought/sold|buyer/seller|b/s|direction",
        ),
        **_OPTION_TERMS,
    },
    one_of=("lots", "long", "short"),
)
_PRICES_FILE = Layout(
    "a prices file",
    {
        **CONTRACT,
        "settlement_price": Number(CENT, _MOST_PRICE, "settlement|settle|settle price|price", places=2),
        "treasury_rate_percent": Number(-10, 100, "treasury rate|rate percent", places=8, percent=True),
        "reserve_price": Number(CENT, _MOST_PRICE, "auction reserve price", places=2),
        "option_settlement_price": Number(CENT, _MOST_PRICE, "option settlement", places=2),
        "trade_date": Text(str, "date|price date|settlement date|settle date|business date|as of"),
        **_OPTION_TERMS,
    },
    one_of=PRICES,
)
_PAYMENTS_FILE = Layout(
    "a payments file",
    {
        "reference": Text(read_real_name, "ref|payment reference|bank reference", True),
        "party": PARTY,
        **CONTRACT,
        "direction": Text(
            choice({"in": "in|incoming", "out": "out|outgoing"}),
            "in/out|incoming/outgoing|payment direction",
            True,
        ),
        "amount": Number(CENT, _MOST_AMOUNT, "amount usd", True, places=2),
    },
)
_INSTRUCTIONS_FILE = Layout(
    "an instructions file",
    {
        "party": PARTY,
        **CONTRACT,
        "option": Text(choice(_OPTIONS), _OPTION_LABELS, True),
        "strike": Number(CENT, _MOST_PRICE, _STRIKE_LABELS, True, places=2),
        "action": Text(
            choice({"exercise": "exercise", "abandon": "abandon"}), "instruction|exercise/abandon", True
        ),
        "lots": Number(0, _MOST_LOTS, _LOTS_LABELS, True),
    },
)


def read_accounts(path: Path, rulebook: Rulebook) -> Parsed[AccountRow]:
    known = registry_names(rulebook)
    seen: dict[tuple[str, str], AccountRow] = {}

    def account(number: int, values: Values) -> AccountRow | None:
        if not (registry := known.get(squeezed(values["registry"]))):
            raise Fault(
                registry=f"{quoted(values['registry'])} is not one of {', '.join(sorted({*known.values()}))}"
            )
        values |= {"registry": registry, "account": account_in(registry, values["account"])}
        row = AccountRow(number, **values)
        first = seen.setdefault((row.party, registry), row)
        if first.account != row.account:
            raise Fault(
                account=f"row {first.row} already gives {row.party} the {registry} account {first.account}"
            )
        if first.operated != row.operated:
            raise Fault(operated=f"row {first.row} says otherwise of the same account")
        return row if first is row else None

    with open_table(path, _ACCOUNTS_FILE) as table:
        return read_rows(table, rulebook, account)


def read_positions(path: Path, rulebook: Rulebook, sole: str = "") -> Parsed[PositionRow]:
    gross: Counter[tuple[str, str, Month]] = Counter()

    def position(number: int, values: Values) -> PositionRow:
        party, symbol, month = values["party"], values["symbol"], values["month"]
        option, strike = values["option"], values["strike"] or None
        check_not_house(party)
        _check_option(rulebook, symbol, month, option, strike)
        lots = _signed_lots(values, "side" in table.places)
        gross[party, symbol, month] += abs(lots)
        if gross[party, symbol, month] > _MOST_LOTS:
            raise Fault(lots=f"{party}'s rows of {symbol} {month} come to more than {_MOST_LOTS:,} lots")
        return PositionRow(number, party, symbol, month, lots, option, strike)

    with open_table(path, of_one_party(_POSITIONS_FILE, sole)) as table:
        if table.places.keys().isdisjoint(("side", "long", "short")):
            refuse_lookalike(table, "side", SIDE)
        _refuse_unread_options(table)
        parsed = read_rows(table, rulebook, position, only_ours=True)
    if squeezed(label := table.label("lots")).endswith(("quantity", "qty")):
        parsed.notes.append(f"The column {quoted(label)} was read as lots, not as allowances.")
    firsts: dict[tuple[object, ...], int] = {}
    if repeats := [
        row.row for row in parsed.rows if row.lots and firsts.setdefault(row[1:], row.row) != row.row
    ]:
        parsed.notes.append(f"Rows that repeat an earlier row were added to it: {some(repeats)}.")
    return parsed


def read_prices(path: Path, rulebook: Rulebook) -> Parsed[PriceRow]:
    seen: dict[object, tuple[int, Decimal]] = {}

    def price(number: int, values: Values) -> PriceRow:
        symbol, month, rate = values["symbol"], values["month"], values["treasury_rate_percent"]
        contract_of(rulebook, symbol, month)
        if rate and abs(rate) < Decimal("0.2") and table.header.sheet.hides_percent:
            cause = (
                f"this format does not show whether {rate} is {rate}% or {rate:%}: save it as .xlsx or CSV"
            )
            raise Fault(treasury_rate_percent=cause)
        day = table.day("trade_date", values["trade_date"]) if values["trade_date"] else None
        for column in PRICES:
            if values[column] is not None:
                first, stated = seen.setdefault((symbol, month, day, column), (number, values[column]))
                if stated != values[column]:
                    raise Fault(**{column: f"row {first} already gives {stated} for {symbol} {month}"})
        return PriceRow(number, symbol, month, *(values[column] for column in PRICES))._replace(
            trade_date=day
        )

    def is_premium(number: int, cells: list[str]) -> bool:
        symbol, option = table.text(cells, "symbol").upper(), table.text(cells, "option").lower()
        has_terms = option in "|".join(_OPTIONS.values()).split("|") or re.search(
            "[1-9]", table.text(cells, "strike")
        )
        own_symbol = rulebook.future_of(symbol) not in (None, symbol) and not table.text(
            cells, "option_settlement_price"
        )
        if has_terms or own_symbol:
            table.remark(number, f"Skipped {{rows}} of options on {rulebook.future_of(symbol) or symbol}")
        return bool(has_terms or own_symbol)

    with open_table(path, _PRICES_FILE) as table:
        _refuse_unread_options(table)
        return read_rows(table, rulebook, price, only_ours=True, skips=is_premium)


def read_payments(path: Path, rulebook: Rulebook, sole: str = "") -> Parsed[PaymentRow]:
    def payment(number: int, values: Values) -> PaymentRow:
        check_not_house(values["party"])
        check_future(rulebook, values["symbol"], values["month"])
        return PaymentRow(number, **values)

    with open_table(path, of_one_party(_PAYMENTS_FILE, sole)) as table:
        return read_rows(table, rulebook, payment)


def read_instructions(path: Path, rulebook: Rulebook, sole: str = "") -> Parsed[InstructionRow]:
    def instruction(number: int, values: Values) -> InstructionRow:
        row = InstructionRow(number, **values)
        check_not_house(row.party)
        _check_option(rulebook, row.symbol, row.month, row.option, row.strike)
        return row

    with open_table(path, of_one_party(_INSTRUCTIONS_FILE, sole)) as table:
        return read_rows(table, rulebook, instruction)


def _refuse_unread_options(table: Table) -> None:
    for name, signs in ("strike", STRIKE), ("option", OPTION):
        if name not in table.places:
            refuse_lookalike(table, name, signs)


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


def _check_option(
    rulebook: Rulebook, symbol: str, month: Month, option: str | None, strike: Decimal | None
) -> None:
    contract = contract_of(rulebook, symbol, month)
    own_symbol = contract.symbol != symbol
    if option and not (own_symbol or contract.has_options):
        raise Fault(option=f"{symbol} has no options")
    if option and not strike:
        raise Fault(strike=f"a {option} needs its strike")
    if strike and not option:
        raise Fault(option="there is a strike, so this must be call or put")
    if own_symbol and not option:
        raise Fault(
            option=f"{symbol} is an option on {contract.symbol}, so it needs call or put, and a strike"
        )
