"""Lots, calls and puts, as positions, prices and instructions all write them."""

from decimal import Decimal

from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.intake.table.columns import (
    DOLLARS,
    Number,
    Text,
    choice,
)
from workflows.intake.table.contract_columns import (
    contract_of,
)
from workflows.intake.table.rows import Fault, Table
from workflows.intake.table.unread import OPTION, STRIKE, refuse_lookalike

# The largest position at the highest price still fits 64 bits as cents.
MOST_LOTS, MOST_PRICE = 10_000_000, 100_000
LOTS_LABELS = "net lots|position|net position|net|contracts|quantity|qty|net quantity|net qty"
OPTION_LABELS = "option type|put/call|call/put|p/c|c/p"
STRIKE_LABELS = "strike price|strike px|exercise price"
OPTIONS = {"call": "call|c|calls", "put": "put|p|puts"}
OPTION_TERMS: dict[str, Text | Number] = {
    "option": Text(
        choice({**OPTIONS, None: "future|f|fut|futures"}), OPTION_LABELS, last_resort="contract type"
    ),
    "strike": Number(0, MOST_PRICE, STRIKE_LABELS, places=2, units=DOLLARS),
}
LOTS = "(in|net)?(lots?|contracts?)"  # what the label may have in brackets


def refuse_unread_options(table: Table) -> None:
    for name, signs in ("strike", STRIKE), ("option", OPTION):
        if name not in table.places:
            refuse_lookalike(table, name, signs)


def check_option(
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
