"""Positions that were skipped for want of terms, and may go to delivery all the same."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from delivery.month import Month
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.book.terms import find_expiry
from workflows.store.tables import Event
from workflows.words import some


class Skipped(NamedTuple):
    symbol: str
    month: Month
    parties: list[str]
    text: str


def skipped_positions(books: Books) -> Iterator[Skipped]:
    """The positions that were skipped because the rulebook had no terms for their contract.

    A position is listed until a month after delivery, by when it is too late to act.
    """
    latest, since = {}, Month.of(day_of(books.ledger.now)).plus(-1)
    for (evidence,) in books.ledger.cells(Event, "evidence", subject="positions", action="skip"):
        told = json.loads(evidence)
        latest[told["symbol"], Month.parse(told["month"])] = told["parties"]
    for (symbol, month), parties in latest.items():
        if parties and month >= since and not find_expiry(books.ledger, symbol, month):
            how = (
                "Add the terms to rulebook.toml, and import the position again. "
                "If it has been closed out, import it with 0 lots."
                if books.desk.rulebook.lacks(symbol)
                else "The rulebook has its terms now, so import it again."
            )
            text = (
                f"The position of {some(parties)} was skipped, "
                "because the rulebook had no terms for the contract. It may still go to delivery."
            )
            yield Skipped(symbol, month, parties, f"{text} {how}")
