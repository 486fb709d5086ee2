"""Prices, as they become known. A blank cell leaves what is stored alone."""

from decimal import Decimal

from delivery.money import to_cents
from workflows.desk import Desk
from workflows.engine.book.terms import find_expiry
from workflows.engine.expiries.opening import undo_exercise
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import PriceRow
from workflows.intake.table.parsed import Parsed
from workflows.store.ledger import Ledger
from workflows.store.tables import Expiry, Price

_FIELDS = {
    "settlement_price": "settlement_cents",
    "reserve_price": "reserve_cents",
    "option_settlement_price": "option_settlement_cents",
    "treasury_rate_percent": "treasury_rate_percent",
}


def import_prices(desk: Desk, ledger: Ledger, parsed: Parsed[PriceRow]) -> Receipt:
    receipt = Receipt.of(parsed)
    for row in parsed.rows:
        price = ledger.get(Price, (row.symbol, row.month)) or ledger.put(
            Price(symbol=row.symbol, month=row.month)
        )
        expiry = find_expiry(ledger, desk.rulebook.future_of(row.symbol) or row.symbol, row.month)
        changes = []
        for column, field in _FIELDS.items():
            given: Decimal | None = getattr(row, column)
            if given is None:
                continue
            old, new = (
                getattr(price, field),
                to_cents(given) if field.endswith("cents") else f"{given.normalize():f}",
            )
            if old == new:
                continue
            if old is not None and expiry and (used := _used(expiry, column)):
                receipt.refuse(row.row, column, f"the stored value for {expiry.name} cannot change: {used}")
            elif (
                expiry
                and column == "option_settlement_price"
                and expiry.state == "waiting"
                and undo_exercise(ledger, expiry)
            ):
                receipt.notes.append(f"The next run exercises the options on {expiry.name} afresh.")
                ledger.note(expiry, "undo_exercise", "The exercise is undone: its price was corrected.")
            setattr(price, field, new)
            changes.append(f"{column} {given}")
        if changes:
            text = f"{row.symbol} {row.month}: {', '.join(changes)}."
            ledger.note(expiry or "prices", "import_prices", text, **receipt.source)
        receipt.stored += bool(changes)
        receipt.unchanged += not changes
    return receipt.checked("Take those cells out of the file.")


def _used(expiry: Expiry, column: str) -> str:
    if column in ("settlement_price", "option_settlement_price"):
        return "invoices rest on it" if expiry.state != "waiting" else ""
    return "its fallback is confirmed" if expiry.fallback and expiry.state != "fallback_proposed" else ""
