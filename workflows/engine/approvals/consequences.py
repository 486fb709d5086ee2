"""What follows from an operator's work, drawn in the same transaction.

The work's own events say what it touched, so no action has to remember which follow-up it needs.
"""

from workflows.engine.approvals import bank, drafts
from workflows.engine.book import Books
from workflows.engine.transfers import recount
from workflows.engine.transfers.interventions import is_open_to
from workflows.machines import DISPOSALS
from workflows.store.asked import subjects_of
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Adjustment, BankEntry, Instruction, Payment
from workflows.store.tables import Approval, Movement, Transfer, table_of

_BEARS_ON_MONEY = Approval, BankEntry, Payment, Adjustment, Instruction
_WIDENS_A_DELIVERY = "extend", "correct_positions"  # rows that were set aside, in any registry, may count now


def draw(books: Books, maker: str = "") -> None:
    """Count the books afresh, then compare them with the exports and the bank's statements.

    Any draft that the bank's statements call for is `maker`'s request, or else this operator's.
    """
    desk, ledger = books.desk, books.ledger
    if not ledger.changed:
        return
    _lapse_overtaken_disposals(books)
    recount.follow(books)
    for registry in sorted(filter(desk.registries.is_manual, _registries_touched(books))):
        drafts.review(desk, ledger, registry)
    if any(table_of(subject) in _BEARS_ON_MONEY for subject in _subjects(ledger)):
        bank.review(desk, ledger, maker)


def _lapse_overtaken_disposals(books: Books) -> None:
    """Once a movement is dealt with, any other request to deal with it can no longer be granted."""
    ledger = books.ledger
    touched = {row.label: row for row in ledger.all(Movement, id=_ids(Movement, _subjects(ledger)))}
    for approval in ledger.all(Approval, state="requested", kind=DISPOSALS) if touched else ():
        movements = (touched[label] for label in subjects_of(approval) if label in touched)
        ended = [movement for movement in movements if not is_open_to(books, movement, approval.kind)]
        if ended:
            ledger.move(approval, "lapse", f"{ended[0].label} has been dealt with in another way.")


def _subjects(ledger: Ledger) -> set[str]:
    return {event.subject for event in ledger.events}


def _registries_touched(books: Books) -> set[str]:
    ledger = books.ledger
    subjects = _subjects(ledger)
    if any(event.action in _WIDENS_A_DELIVERY for event in ledger.events):
        return set(books.desk.rulebook.registries)
    subjects.update(subject for (subject,) in ledger.cells(Approval, "subject", id=_ids(Approval, subjects)))
    return {
        registry
        for table in (Transfer, Movement)
        for (registry,) in ledger.cells(table, "registry_name", id=_ids(table, subjects))
    }


def _ids(table: type[Approval | Transfer | Movement], labels: set[str]) -> list[int]:
    return [id_ for label in labels if (id_ := table.id_in(label))]
