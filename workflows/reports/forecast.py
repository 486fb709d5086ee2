"""`forecast`: what a delivery month will take in cash and units, on the prices and holdings known now."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from delivery.blocks import total
from delivery.calendar import NEW_YORK
from delivery.month import Month
from registries.adapter import RegistryError
from workflows.actions.advice import advise
from workflows.actions.imports import ImportPrices
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.book.commitments import Commitments, Progress
from workflows.engine.expiries.no_terms import skipped_positions
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.prices import settlement_cents
from workflows.engine.tenders.availability import Availability, Survey
from workflows.engine.tenders.choosing import Choice, choose, open_positions
from workflows.store.imported_tables import Price
from workflows.store.tables import Expiry
from workflows.words import block_json, money, some

Json = dict[str, Any]


class _Position(NamedTuple):
    party: str
    broker: str
    lots: int  # a seller's are negative
    cents: int | None  # still to be paid, if there is a price


def forecast(desk: Desk, month: Month | None = None) -> Json:
    """Registries with an adapter are asked what sellers hold."""
    with desk.read() as ledger:
        sellers, _ = open_positions(_coming(Books(desk, ledger), month))
        survey = Survey(ledger.seq)
        accounts = [account for owed in sellers for account in owed.accounts]
    silent = []
    for registry in sorted({account.registry_name for account in accounts}):
        try:
            survey.ask(desk, registry, accounts)
        except RegistryError as error:
            silent.append(error.message)
    with desk.read() as ledger:
        found = foresee(Books(desk, ledger), month, survey)
    return found | {"notes": found["notes"] + silent}


def foresee(books: Books, month: Month | None = None, survey: Survey | None = None) -> Json:
    """With no survey, only holdings that were imported are known."""
    coming = _coming(books, month)
    sellers, _ = open_positions(coming)
    survey = survey or Survey.of_exports(books, [account for owed in sellers for account in owed.accounts])
    chosen = choose(sellers, Availability(books, survey)) if sellers else []
    choices = {(choice.owed.book, choice.owed.party, choice.owed.broker): choice for choice in chosen}
    lines, cents = [], defaultdict[str, list[int]](lambda: [0, 0])
    for book in coming:
        for position in _positions(book):
            lines.append(_line(book, position, choices.get((book, position.party, position.broker))))
            cents[position.party][position.lots < 0] += position.cents or 0
    return {
        "month": str(coming[0].expiry.month) if coming else None,
        "parties": [
            {"party": party, "to_pay": money(to_pay), "to_receive": money(to_receive)}
            for party, (to_pay, to_receive) in sorted(cents.items())
        ],
        "contracts": list(map(_contract, coming)),
        "positions": sorted(lines, key=lambda line: (line["party"], line["symbol"])),
        "commitments": list(map(_commitment, Commitments(books.ledger).open)),
        "notes": [
            *(f"{skip.symbol} {skip.month}: {skip.text}" for skip in skipped_positions(books)),
            *(note for book in coming for note in _caveats(book)),
            *filter(None, (c.shortage for c in chosen if c.eligible_lots is not None)),
        ],
    }


def cash_ahead(book: Book) -> Json:
    """What an expiry that has not opened will take in cash, for `status`."""
    keys = "party", "broker", "side", "lots", "amount", "cash_due"
    lines = (_line(book, position, None) for position in _positions(book))
    return {"positions": [{key: line[key] for key in keys} for line in lines], "notes": list(_caveats(book))}


def _coming(books: Books, month: Month | None) -> list[Book]:
    """The books still to deliver in that month, or by default in the first month whose cut-off is ahead."""
    unfinished = map(books.of, books.ledger.all(Expiry, state=("waiting", "open", "fallback_proposed")))
    live = [book for book in unfinished if book.expiry.state != "waiting" or not Opening(book).is_flat()]
    ahead = [book for book in live if book.terms.timetable.cut_off > books.ledger.now]
    month = month or min((book.expiry.month for book in ahead), default=None)
    return sorted((book for book in live if book.expiry.month == month), key=lambda book: book.expiry.symbol)


def _price(book: Book) -> Price | None:
    price = book.ledger.get(Price, (book.expiry.symbol, book.expiry.month))
    return price if price and price.settlement_cents else None


def _positions(book: Book) -> Sequence[_Position]:
    if book.expiry.state == "waiting":
        price, lot = _price(book), book.terms.contract.lot_size
        found = [
            _Position(*holder, lots, abs(lots) * lot * (price.settlement_cents or 0) if price else None)
            for holder, lots in Opening(book).net_lots().items()
        ]
    else:
        found = [
            _Position(*row.holder, row.net_lots, max(row.cents_for(row.due) - standing.paid_cents, 0))
            for standing in book.standings().values()
            if not (row := standing.obligation).ended and not row.is_cover
        ]
    return [
        position for position in found if position.party != position.broker
    ]  # a firm's deal is told from its own side


def _commitment(progress: Progress) -> Json:
    commitment = progress.commitment
    return {
        "party": commitment.party,
        "counterparty": commitment.counterparty,
        "registry": commitment.registry_name,
        "account": commitment.account,
        "due": str(commitment.due),
        "quantity": total(commitment.blocks),
        "outstanding": list(map(block_json, progress.outstanding)),
    }


def _contract(book: Book) -> Json:
    price, contract = _price(book), book.terms.contract
    return {
        "symbol": contract.symbol,
        "month": str(contract.month),
        "state": book.expiry.state,
        "price": price and money(price.settlement_cents or 0),
        "price_date": price and price.settlement_day and str(price.settlement_day),
        "indicative": settlement_cents(book) is None,
        "last_trading_day": str(contract.dates.last_trading_day),
        "deliverable": contract.deliverable,
    }


def _line(book: Book, position: _Position, choice: Choice | None) -> Json:
    side, lot = "seller" if position.lots < 0 else "buyer", book.terms.contract.lot_size
    timetable = book.deadlines(book.role_of(position.party), side)
    cash_due = timetable.payments_due if side == "buyer" else timetable.delivery_closes
    if (book.role_of(position.party), side) == ("upstream", "seller"):
        cash_due = timetable.payments_due
    units_due = timetable.delivery_closes if side == "buyer" else timetable.collection_closes
    seen = choice if choice and choice.eligible_lots is not None else None
    return {
        "party": position.party,
        "broker": position.broker or None,
        "symbol": book.expiry.symbol,
        "month": str(book.expiry.month),
        "side": side,
        "lots": abs(position.lots),
        "quantity": abs(position.lots) * lot,
        "amount": None if position.cents is None else money(position.cents),
        "cash_due": cash_due.astimezone(NEW_YORK).isoformat(),
        "units_due": units_due.astimezone(NEW_YORK).isoformat(),
        "lots_to_tender": choice.owed.lots if choice else 0,
        "eligible_lots": seen and seen.eligible_lots,
        "short_lots": seen and seen.short_lots,
        "tender": list(map(block_json, choice.blocks)) if choice else [],
    }


def _caveats(book: Book) -> Iterator[str]:
    if book.expiry.state != "waiting":
        return
    opening, name = Opening(book), book.expiry.name
    if not _price(book):
        yield advise(
            f"{name} has no price, so its cash is left out. Any day's price will do.", ImportPrices.step()
        )
    if holders := some(row.party for row in opening.positions if row.option):
        yield (
            f"Options on {name} are not counted until they are exercised; {holders} may get more lots, "
            "or fewer."
        )
