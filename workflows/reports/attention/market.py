"""Where the market is not as the rulebook has it: a contract that it lacks, or another last trading day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from delivery.month import Month
from registries.profiles import day_of
from workflows.actions.imports import ImportPositions
from workflows.actions.rules import ShowCalendar
from workflows.engine.book import Books
from workflows.engine.expiries.no_terms import skipped_positions
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.imported_tables import Price
from workflows.store.queries import AtLeast
from workflows.words import some

_IMPORT = ImportPositions.step()


def of_market(books: Books, scope: Scope) -> Iterator[Need]:
    """The needs about skipped positions, and about last trading days that the exchange gives otherwise.

    Each need is listed until a month after delivery, by when it is too late to act.
    """
    since = Month.of(day_of(books.ledger.now)).plus(-1)
    yield from _of_skipped(books, scope)
    yield from _of_calendar(books, scope, since)


def _of_skipped(books: Books, scope: Scope) -> Iterator[Need]:
    for symbol, month, parties, text in skipped_positions(books):
        if _in_scope(scope, symbol, month) and any(map(scope.has_party, parties)):
            yield Need("no_terms", f"{symbol} {month}", text, _IMPORT, alarm=f"{symbol} {month}", urgent=True)


def _of_calendar(books: Books, scope: Scope, since: Month) -> Iterator[Need]:
    differing, rulebook = defaultdict(list), books.desk.rulebook
    for price in books.ledger.all(Price, exchange_last_day=AtLeast(date.min), month=AtLeast(since)):
        if rulebook.future_of(price.symbol) and _in_scope(scope, price.symbol, price.month):
            ours = rulebook.contract(price.symbol, price.month).dates.last_trading_day
            if ours != price.exchange_last_day:
                differing[price.month, price.exchange_last_day, ours].append(price.symbol)
    for (month, theirs, ours), symbols in differing.items():
        text = (
            f"The exchange's file ends trading in {some(symbols)} on {theirs}, and our calendar on {ours}. "
            "Ask the exchange which is right. "
            "Then mend [calendar] in rulebook.toml, or import a file with the right date."
        )
        yield Need(
            "calendar",
            str(month),
            text,
            ShowCalendar.step(symbol=symbols[0], month=month),
            alarm=text,
            urgent=True,
        )


def _in_scope(scope: Scope, symbol: str, month: Month) -> bool:
    return scope.month in (None, month) and (scope.symbol or symbol).upper() == symbol
