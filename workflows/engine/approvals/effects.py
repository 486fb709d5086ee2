"""What a correction would do: the events of a rehearsal of it, which is rolled back."""

from collections.abc import Callable

from workflows.desk import Desk
from workflows.engine.approvals import bank, requests
from workflows.engine.book import Books
from workflows.engine.payments import details
from workflows.engine.transfers import recount
from workflows.store.chain import Entry
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Transfer, table_of

Ask = Callable[[Books], Approval]


def ask_showing_effects(desk: Desk, ask: Ask) -> tuple[Approval, list[str]]:
    """What could not be done is refused now, and leaves no request."""
    effects = rehearse(desk, ask)
    with desk.write() as ledger:
        approval = ask(Books(desk, ledger))
        bank.review(desk, ledger)
        return approval, effects


def of_request(desk: Desk, approval: Approval) -> list[str]:
    """As things stand now, which may not be as they stood when it was asked for."""
    if approval.kind == details.KIND:
        with desk.read() as ledger:
            return details.side_by_side(ledger, approval)
    return rehearse(desk, lambda books: books.ledger.named(Approval, approval.label))


def rehearse(desk: Desk, ask: Ask) -> list[str]:
    with desk.write(rehearsal=True) as ledger:
        approval = ask(Books(desk, ledger))
        if approval.state == "requested":
            books = Books(desk, ledger)
            requests.prepare(books, approval)()
            recount.follow(books)
        told = (
            each for each in ledger.events if each.subject != approval.label and each.action not in _ROUTINE
        )
        return [line for each in told if (line := _line(desk, ledger, each))]


def _line(desk: Desk, ledger: Ledger, event: Entry) -> str:
    line = f"{event.subject}{f' {event.state}' if event.state else ''}: {event.text}"
    if table_of(event.subject) is Transfer and ledger.named(Transfer, event.subject).is_book_entry:
        return "" if desk.settings.is_firm else line
    return f"{line} Its sheet is out: say first if it was keyed." if event.action == "call_off" else line


_ROUTINE = ("report", "keyed", "attest", "restate", "instruct")
