"""The desk at a glance, as the JSON that `status` prints. Pages and spreadsheets are drawn from it too."""

from collections import defaultdict
from typing import Any

from sqlalchemy import func
from sqlmodel import col, select

from delivery.calendar import NEW_YORK, Timetable
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.expiries.fallbacks import difference_cents
from workflows.engine.expiries.opening import Opening
from workflows.engine.expiries.position_limits import over_limit
from workflows.engine.expiries.prices import settlement_cents
from workflows.engine.transfers.holds import Holds
from workflows.machines import EXPIRY
from workflows.reports.attention import EVERYTHING, Scope, needs
from workflows.reports.attention.outlook import is_near
from workflows.reports.forecast import cash_ahead
from workflows.store.imported_tables import Price
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry, Obligation
from workflows.words import deadlines_of, money, registry_called, some

RECENT_MONTHS = 3

Json = dict[str, Any]


def status(desk: Desk, everything: bool = False, scope: Scope = EVERYTHING) -> Json:
    """Every unfinished expiry, and the finished ones of the latest few months or of all time."""
    with desk.read() as ledger:
        books = Books(desk, ledger)
        holds = Holds(books)
        needed = needs(desk, ledger, books, scope, holds)
        expiries = ledger.all(Expiry) if everything else recent_expiries(ledger)
        stored = ledger.ask(select(func.count(col(Expiry.id)))).scalar_one()
        older = stored - len(expiries)
        expiries = [
            e for e in expiries if everything or e.state != "waiting" or not Opening(books.of(e)).is_flat()
        ]
        expiries.sort(key=lambda expiry: (expiry.month, expiry.symbol))
        return {
            "now": ledger.now.astimezone(NEW_YORK).isoformat(),
            "sandbox": desk.settings.sandbox,
            "through": desk.settings.other_side("") or None,
            "brokers": desk.settings.brokers,
            "needs": [need.to_json(ledger.now) for need in needed],
            "holds": [hold.to_json() for hold in holds.all()],
            "expiries": [_with_obligations(books.of(expiry)) for expiry in expiries],
            "older_expiries": older,
        }


def _with_obligations(book: Book) -> Json:
    rows = [row for row in book.listed() if is_shown(book.desk, row.role)]
    return expiry_json(book) | {
        "money_held": money(held_cents(book)),
        "obligations": [obligation_json(row, book.expiry, _broker_of(book, row)) for row in rows],
    }


def expiry_json(book: Book) -> Json:
    """The expiry's terms and timetable."""
    expiry, waiting, settings = book.expiry, book.expiry.state == "waiting", book.desk.settings
    return {
        "id": expiry.label,
        "symbol": expiry.symbol,
        "month": str(expiry.month),
        "state": expiry.state,
        "lot_size": expiry.lot_size or book.terms.contract.lot_size,
        "price": None if waiting else money(expiry.price_cents),
        "indicative_price": _indicative(book) if waiting else None,
        "missing": _missing(book) if waiting else [],
        "forecast": cash_ahead(book) if waiting and is_near(book) else None,
        "timetable": _timetable(book, book.terms.timetable),
        "client_timetable": _timetable(book, book.deadlines()) if settings.is_member else None,
        "vintage": book.terms.contract.stated_vintage,
        "assumed": list(book.terms.contract.assumptions),
        "fallback": _fallback(expiry),
    }


def _missing(book: Book) -> list[str]:
    opening = Opening(book)
    missing = [gap.text for gap in opening.gaps()]
    if parties := opening.without_account():
        registries = " or ".join(map(registry_called, book.terms.contract.registries))
        missing.append(f"no {registries} account for {some(parties, 10)}")
    return missing


def is_shown(desk: Desk, role: str) -> bool:
    """Whether lists have an obligation of that role. A firm's deal is told once, from the firm's own side."""
    return role == "own" or not desk.settings.is_firm


def _broker_of(book: Book, row: Obligation) -> Obligation | None:
    return book.upstream_at(row.broker) if row.broker else None


def held_cents(book: Book) -> int:
    """Other people's money: paid in, less paid out, less the price of what the desk covered."""
    rows = () if book.desk.settings.is_firm else book.listed()
    held = sum(row.paid_cents if row.side == "buyer" else -row.paid_cents for row in rows)
    return held - sum(row.cents_for(row.delivered) for row in rows if row.is_cover)


def _timetable(book: Book, timetable: Timetable) -> Json:
    return {
        name: at and at.astimezone(NEW_YORK).isoformat()
        for name, at in deadlines_of(book.terms.contract, timetable).items()
    }


def _fallback(expiry: Expiry) -> Json | None:
    return expiry.fallback and {key: expiry.fallback[key] for key in ("kind", "price", "month")}


def _indicative(book: Book) -> str | None:
    price = book.ledger.get(Price, (book.expiry.symbol, book.expiry.month))
    return (
        money(price.settlement_cents)
        if price and price.settlement_cents and not settlement_cents(book)
        else None
    )


def obligation_json(row: Obligation, expiry: Expiry, broker: Obligation | None = None) -> Json:
    """A firm's money is its `broker`'s account, seen from the other side."""
    paid, balance = (
        (broker.paid_cents, -broker.balance_cents) if broker else (row.paid_cents, row.balance_cents)
    )
    difference = difference_cents(expiry, row)
    covered = f"The desk delivers {row.covered:,} in its place." if row.covered else ""
    return {
        "id": row.label,
        "party": row.party,
        "broker": row.broker or None,
        "side": row.side,
        "role": row.role,
        "lots": row.lots,
        "quantity": row.quantity,
        "delivered_quantity": row.delivered,
        "covered_quantity": row.covered,
        "amount": money(row.amount_cents),
        "state": row.state,
        "fallback": _fallback(expiry) if row.state in ("rolled", "cash_settled") else None,
        "cash_difference": None if difference is None else money(difference),
        "paid": money(paid),
        "due_to_party": money(max(balance, 0)),
        "due_from_party": money(max(-balance, 0)),
        "fault": row.fault,
        "note": f"{row.note} {covered}".strip(),
    }


def positions(desk: Desk) -> list[Json]:
    """Open futures: net lots by party, with the rolls and exercises that they came from."""
    found = []
    with desk.read() as ledger:
        expiries = sorted(ledger.all(Expiry, state=EXPIRY.unfinished), key=lambda e: (e.month, e.symbol))
        breaches = {breach[:3] for breach in over_limit(desk.rulebook, ledger, {e.month for e in expiries})}
        for expiry in expiries:
            book = Book(desk, ledger, expiry)
            opening = Opening(book)
            carried = defaultdict(list)
            for row in opening.positions:
                if row.origin != "file":
                    carried[row.holder].append(
                        {"origin": row.origin, "lots": row.lots, "price": money(row.price_cents or 0)}
                    )
            lots = {
                row.holder: row.net_lots
                for row in book.obligations.values()
                if not (row.ended or row.is_cover)
            }
            for holder, net in (opening.net_lots() if expiry.state == "waiting" else lots).items():
                party, broker = holder
                if desk.settings.sole_party not in ("", party):
                    continue
                prices = {part["price"] for part in carried[holder]}
                found.append(
                    {
                        "party": party,
                        "broker": broker or None,
                        "symbol": expiry.symbol,
                        "month": str(expiry.month),
                        "lots": net,
                        "price": prices.pop() if len(prices) == 1 else None,
                        "carried": carried[holder],
                        "over_limit": (party, book.terms.contract.limit_group, expiry.month) in breaches,
                    }
                )
    return found


def recent_expiries(ledger: Ledger) -> list[Expiry]:
    months = (
        select(Expiry.month).where(Expiry.state == "closed").distinct().order_by(col(Expiry.month).desc())
    )
    latest = ledger.ask(months.limit(RECENT_MONTHS)).scalars().all()
    return ledger.all(Expiry, state=EXPIRY.unfinished) + ledger.all(Expiry, month=latest, state="closed")
