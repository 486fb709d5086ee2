"""What becomes of a contract when its registry cannot transfer: a roll, cash settlement, or nothing."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from delivery.assumptions import Assumption
from delivery.errors import BadInput, Refused
from delivery.money import round_to_cent
from delivery.month import Month
from delivery.rulebook import Contract, Rulebook

_MOST_DOLLARS = Decimal(1_000_000_000)


class NeedsRate(BadInput):
    """A roll cannot be priced without the Treasury rate."""


class NeedsReservePrice(BadInput):
    """The rulebook lacks the reserve price at which the contract settles."""


class Quote(NamedTuple):
    kind: Literal["roll", "cash", "none"]
    price: Decimal | None
    month: Month | None  # where a roll lands
    sentence: str
    assumed: tuple[str, ...] = ()


def quote(
    rulebook: Rulebook,
    contract: Contract,
    price: Decimal,
    *,
    rate_percent: Decimal | None = None,
    reserve_price: Decimal | None = None,
    cpi_percent: Sequence[Decimal] | None = None,
    kind: Literal["roll", "cash"] | None = None,
) -> Quote:
    """Price the contract's own fallback, or the `kind` that the exchange has decided on.

    `price` is the final settlement price and `rate_percent` the 12-month Treasury rate. `reserve_price`
    replaces the rulebook's; `cpi_percent`, one a year, selects the formula for an undefined one.
    """
    _check_price("settlement price", price)
    own = contract.fallback
    if own and kind in (None, own.kind):
        kind, source, assumed = own.kind, contract.source, own.assumed
    elif kind:
        own, source, assumed = None, "the exchange's decision", ()
    else:
        outcome = "the delivery is delayed, then fails, unless the exchange decides otherwise"
        return Quote("none", None, None, f"{contract} has no fallback: {outcome} ({contract.source}).")

    if reserve_price is not None and cpi_percent is not None:
        raise BadInput("Both a reserve price and CPI rates were given.", "Give one or the other.")
    if kind == "roll":
        quoted = _roll(rulebook, contract, price, rate_percent)
    elif reserve_price is not None:
        _check_price("reserve price", reserve_price)
        if reserve_price != round_to_cent(reserve_price):
            raise BadInput(f"The reserve price {reserve_price} is not in whole cents.", "Write it as 27.94.")
        quoted = _cash(reserve_price, "the price given")
    elif own is None:
        raise BadInput(f"Cash settlement of {contract} needs a price.", "Give the exchange's price.")
    elif cpi_percent is not None:
        quoted = _cash_by_formula(rulebook, contract, cpi_percent)
    else:
        quoted = _cash_at_reserve_price(rulebook, contract)
    sentence = f"{contract} {quoted.sentence} ({source})."
    return quoted._replace(sentence=sentence, assumed=assumed + quoted.assumed)


def _roll(rulebook: Rulebook, contract: Contract, price: Decimal, rate_percent: Decimal | None) -> Quote:
    if rate_percent is None:
        raise NeedsRate(
            f"Rolling {contract} needs the 12-month Treasury rate at expiry.",
            "Give the rate in percent. "
            "A desk reads it from the treasury_rate_percent column of a prices file.",
        )
    _check_percent("Treasury rate", rate_percent)
    later = rulebook.contract(contract.symbol, contract.month.plus(12))
    if later.lot_size != contract.lot_size:
        raise Refused(
            f"{contract} cannot roll: its lot becomes {later.lot_size:,}, not {contract.lot_size:,}.",
            "Extend the deadline or settle in cash instead.",
        )
    carried = round_to_cent(price * (100 + rate_percent) / 100)
    clause = f"rolls to {later.month} at ${carried}, which is ${price} x (1 + {rate_percent}%)"
    return Quote("roll", carried, later.month, clause, (Assumption.ROUNDING.value,))


def _cash_at_reserve_price(rulebook: Rulebook, contract: Contract) -> Quote:
    year = contract.month.year
    reserve = rulebook.reserve_price(contract.programs[0], year)
    if reserve is None:
        raise NeedsReservePrice(
            f"{contract} settles at the auction reserve price for {year}, which the rulebook does not have.",
            "Give the price. A desk reads it from the reserve_price column of a prices file, "
            "or from its own rulebook file.",
        )
    return _cash(reserve.price, f"the auction reserve price for {year}", *reserve.assumed)


def _cash_by_formula(rulebook: Rulebook, contract: Contract, cpi_percent: Sequence[Decimal]) -> Quote:
    formula, year = rulebook.reserve_formula(contract.programs[0]), contract.month.year
    if formula is None or year < formula.year:
        raise BadInput(f"{contract} has no formula for its reserve price.", "Give the reserve price.")
    if len(cpi_percent) != year - formula.year:
        raise BadInput(
            f"The reserve price for {year} needs {year - formula.year} CPI rates, not {len(cpi_percent)}.",
            f"Give one for each year after {formula.year}, up to and including {year}.",
        )
    price = formula.price
    for inflation in cpi_percent:
        _check_percent("CPI rate", inflation)
        price = round_to_cent(price * (100 + formula.yearly_percent + inflation) / 100)
    how = f"${formula.price} in {formula.year} raised each year by {formula.yearly_percent}% plus inflation"
    return _cash(price, f"which is {how}", Assumption.YEARLY_ROUNDING.value)


def _cash(price: Decimal, why: str, *assumed: str) -> Quote:
    price = round_to_cent(price)
    return Quote("cash", price, None, f"settles in cash at ${price}, {why}", assumed)


def _check_price(name: str, price: Decimal) -> None:
    if not (price.is_finite() and 0 < price < _MOST_DOLLARS):
        raise BadInput(f"{price} cannot be a {name}.", "Give a positive price in dollars, such as 27.94.")


def _check_percent(name: str, percent: Decimal) -> None:
    if not (percent.is_finite() and abs(percent) < 100):
        raise BadInput(f"{percent}% cannot be a {name}.", "Give it in percent, such as 1.5.")
