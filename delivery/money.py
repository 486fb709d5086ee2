"""US dollars: `Decimal` in the rules, whole cents in storage, never a float."""

from decimal import ROUND_HALF_UP, Decimal

CENT = Decimal("0.01")


def round_to_cent(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, rounding=ROUND_HALF_UP)


def to_cents(amount: Decimal) -> int:
    cents = amount * 100
    if cents != cents.to_integral_value():
        raise ValueError(f"{amount} is not a whole number of cents")
    return int(cents)


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def dollars(cents: int) -> str:
    """For people: `$1,234.50`, `-$0.07`."""
    return f"{'-' if cents < 0 else ''}${from_cents(abs(cents)):,}"
