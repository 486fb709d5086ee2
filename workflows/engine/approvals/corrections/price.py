"""A wrong settlement price. Invoices are restated, and what was paid becomes a balance."""

from delivery.errors import Refused
from delivery.money import dollars
from registries.profiles import day_of
from workflows.actions.advice import advise
from workflows.actions.imports import ImportPrices
from workflows.actions.views import ShowStatus
from workflows.engine.approvals.corrections.restating import correcting, tell
from workflows.engine.book import Books
from workflows.engine.expiries import fallbacks
from workflows.engine.transfers.sheets import is_unkeyed
from workflows.store.asked import PriceCorrection
from workflows.store.imported_tables import Price
from workflows.store.tables import Approval, Expiry


def correct(books: Books, approval: Approval) -> None:
    ledger, cents = books.ledger, PriceCorrection.by(approval).price_cents
    book = books.of(expiry := ledger.named(Expiry, approval.subject))
    last_day, key = book.terms.contract.dates.last_trading_day, (expiry.symbol, expiry.month)
    if expiry.state == "waiting" and day_of(ledger.now) < last_day:
        raise Refused(
            f"{expiry.name} has no settlement price until {last_day}.",
            advise("To give an indicative price:", ImportPrices.step()),
        )
    if cents == expiry.price_cents:
        raise Refused(
            f"The price of {expiry.name} is {dollars(cents)} already.",
            advise("See it with:", ShowStatus.step()),
        )
    price = ledger.get(Price, key) or ledger.put(Price(symbol=expiry.symbol, month=expiry.month))
    was = f", not {dollars(price.settlement_cents)}" if price.settlement_cents else ""
    price.settlement_cents, price.settlement_day, price.settlement_dated = cents, last_day, True
    text = f"The settlement price is {dollars(cents)}{was}."
    corrects = ledger.latest(expiry.label, "import_prices", "correct_price")
    if expiry.state == "waiting":
        ledger.note(expiry, "correct_price", text, approval=approval.label, corrects=corrects or None)
        return
    with correcting(book, approval):
        expiry.price_cents = cents
        fallbacks.reprice(book)
        ledger.note(
            expiry,
            "correct_price",
            text,
            facts=expiry.facts(),
            approval=approval.label,
            corrects=corrects or None,
        )
        for row in book.listed():
            old, row.amount_cents = row.amount_cents, row.quantity * cents
            restated = (
                f"{row.party}'s {row.quantity:,} units come to {dollars(row.amount_cents)}, "
                f"not {dollars(old)}."
            )
            tell(
                book,
                row,
                approval,
                f"{text} {restated} {fallbacks.difference_told(expiry, row)}".strip(),
                corrects,
            )
        for transfer in filter(is_unkeyed, book.transfers()):  # the others keep their registry's price
            transfer.price_cents = cents
