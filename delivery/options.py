"""The expiry of one contract month's options into futures (ICE Futures U.S. rules 18.02 to 18.04).

A series is the calls, or the puts, of one strike. Holders are long and writers short.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

from delivery.allocation import share
from delivery.errors import Refused

Option = Literal["call", "put"]


class OptionPosition(NamedTuple):
    party: str
    option: Option
    strike: Decimal
    lots: int  # held positive, written negative


class Contrary(NamedTuple):
    party: str
    option: Option
    strike: Decimal
    action: Literal["exercise", "abandon"]
    lots: int


class Exercised(NamedTuple):
    party: str
    option: Option
    strike: Decimal
    lots: int  # futures at the strike: long positive, short negative
    sentence: str


def exercise(
    positions: Iterable[OptionPosition], instructions: Iterable[Contrary], settlement_price: Decimal
) -> list[Exercised]:
    """The futures that holders and writers end with. Parties that get none are left out.

    A holder's instructions against the default add up, to at most the lots it holds. Others do nothing.
    """
    books: dict[tuple[Option, Decimal], Counter[str]] = defaultdict(Counter)
    for position in positions:
        books[position.option, position.strike][position.party] += position.lots
    if unbalanced := [
        f"the {strike} {option}s net to {book.total():+,} lots"
        for (option, strike), book in sorted(books.items())
        if book.total()
    ]:
        raise Refused(
            f"Options cannot be exercised: {'; '.join(unbalanced)}.",
            "Import positions in which each series has as many lots written as held.",
        )

    contrary: dict[tuple[Option, Decimal], Counter[str]] = defaultdict(Counter)
    for party, option, strike, action, lots in instructions:
        if lots > 0 and (action == "abandon") == _in_the_money(option, strike, settlement_price):
            contrary[option, strike][party] += lots
    return [
        exercised
        for series in sorted(books)
        for exercised in _expire(*series, books[series], contrary[series], settlement_price)
    ]


def _in_the_money(option: Option, strike: Decimal, price: Decimal) -> bool:
    return price > strike if option == "call" else price < strike


def _expire(
    option: Option, strike: Decimal, book: Counter[str], contrary: Counter[str], price: Decimal
) -> Iterator[Exercised]:
    automatic = _in_the_money(option, strike, price)
    money = f"{'in' if automatic else 'out of'} the money at ${price}"

    def result(party: str, lots: int, how: str) -> Exercised:
        futures = lots if option == "call" else -lots
        outcome = f"{'long' if futures > 0 else 'short'} {abs(futures):,} at ${strike}"
        options = f"{abs(lots):,} of its {abs(book[party]):,} ${strike} {option}s"
        sentence = f"{party} {'exercised' if lots > 0 else 'was assigned'} {options} ({how}): {outcome}."
        return Exercised(party, option, strike, futures, sentence)

    exercised = 0
    for party, held in sorted((+book).items()):
        instructed = min(contrary[party], held)
        if lots := held - instructed if automatic else instructed:
            exercised += lots
            note = f"; {instructed:,} {'abandoned' if automatic else 'exercised'} on instruction"
            yield result(party, lots, money + note if instructed else money)
    for party, lots in sorted(share(exercised, -book).items()):
        if lots:
            yield result(party, -lots, f"its share of {exercised:,} exercised, assumed to be pro rata")
