"""A contract month's vintage, from whichever file states it."""

from delivery.month import Month
from workflows.engine.approvals import mistakes, requests
from workflows.engine.book import Books
from workflows.engine.book.terms import find_expiry
from workflows.imports.receipt import Receipt
from workflows.store.tables import Approval, Price


def state_vintage(books: Books, symbol: str, month: Month, vintage: int, receipt: Receipt, row: int) -> None:
    """Once the expiry has opened, another vintage is only a draft for a second operator."""
    ledger, expiry = books.ledger, find_expiry(books.ledger, symbol, month)
    if expiry and expiry.state != "waiting":
        given = books.desk.rulebook.contract(symbol, month, vintage).specification.generated
        if given == books.of(expiry).terms.contract.specification.generated:
            return
        cause = f"{expiry.name} opened on another vintage than {vintage}"
        asked = ledger.all(
            Approval, kind="correct_vintage", subject=expiry.label, state=("requested", "approved")
        )
        if not books.desk.settings.second_operator:  # a draft would take effect unseen
            command = f"delivery correct vintage {expiry.name} --vintage {vintage} --reason REASON"
            receipt.refuse(row, "vintage", f"{cause}. To change that: {command}")
        else:
            approval = (
                asked[-1]
                if asked
                else mistakes.vintage(books, symbol, month, vintage, f"{receipt.file} gives it")
            )
            receipt.notes.append(f"{cause}. {requests.describe(approval)}")
        return
    price = ledger.get(Price, (symbol, month)) or Price(symbol=symbol, month=month)
    if price.vintage != vintage:
        text = f"{symbol} {month} is of vintage {vintage}{f', not {price.vintage}' if price.vintage else ''}."
        receipt.notes += [text] * bool(price.vintage)
        price.vintage = vintage
        ledger.put(price)
        ledger.note(expiry or "prices", "import_vintage", text, **receipt.source)
