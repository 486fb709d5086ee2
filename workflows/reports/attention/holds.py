"""The holds that are needs in their own right. This only words them: the engine's list has the rules.

A waiting request and a disputed payment are needs already, so their holds are not told twice.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from workflows.actions.advice import advise
from workflows.actions.desk import Run
from workflows.actions.movements import DismissMovements, ListMovements
from workflows.engine.book import Book, Books
from workflows.engine.book.hold import Blocked, Cause, Hold
from workflows.engine.transfers.gate import Gate
from workflows.engine.transfers.holds import Holds
from workflows.reports.attention.concerns import about_transfers, obligation_ids, undelivered_ids
from workflows.reports.attention.deadlines import exchange_deadline, obligation_deadline
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.asked import subjects_of
from workflows.store.tables import Approval, Movement, Obligation, Transfer, table_of
from workflows.words import some

_MOST_OF_A_CAUSE = 20  # more movements than this are told as one need
_KINDS_OF_MOVEMENT = {
    Cause.OFFER_NOT_ACCEPTED: "offer",
    Cause.OFFER_UNEXPLAINED: "offer",
    Cause.OFFER_TO_ACCEPT: "accept",
    Cause.NOT_DELIVERABLE: "break",
}


def _need_of(hold: Hold, kind: str, subject: str, text: str) -> Need:
    return Need.with_steps(kind, subject, text, hold.steps, hold.cause)


def of_breaks(books: Books, holds: Holds, scope: Scope) -> Iterator[Need]:
    ledger, movements = books.ledger, defaultdict(list)
    asked = {label for approval in ledger.all(Approval, state="requested") for label in subjects_of(approval)}
    for hold in holds.all():
        if hold.cause is Cause.NO_ACCOUNT:
            yield from _of_account(books, hold, scope)
        elif not hold.story or hold.cause is Cause.CORRECTION_WAITS:
            continue
        elif table_of(hold.subject) is Transfer:
            yield from _of_dispute(books, holds, hold, scope)
        elif hold.subject not in asked and scope.has_movement(books, ledger.named(Movement, hold.subject)):
            movements[hold.cause].append(hold)
    for alike in movements.values():
        yield from (_of_movement(books, hold) for hold in alike[:_MOST_OF_A_CAUSE])
        if rest := alike[_MOST_OF_A_CAUSE:]:
            yield _of_many(rest)


def _of_account(books: Books, hold: Hold, scope: Scope) -> Iterator[Need]:
    row = books.ledger.named(Obligation, hold.subject)
    book = books[row.expiry_id]
    if scope.has_book(book) and scope.has_row(book, row):
        deadline = obligation_deadline(book, row, "tenders_due" if row.side == "seller" else "delivery_opens")
        need = _need_of(hold, "missing_accounts", row.label, hold.why)
        need = need._replace(value_cents=row.amount_cents, alarm=row.label)
        yield need.due_by(deadline).about(obligation_ids(book, [row]))


def _of_dispute(books: Books, holds: Holds, hold: Hold, scope: Scope) -> Iterator[Need]:
    transfer = books.ledger.named(Transfer, hold.subject)
    if scope.has_transfer(books, transfer):
        need = _need_of(hold, "break", transfer.label, hold.story)
        need = need._replace(alarm=f"{transfer.label} {transfer.dispute}", urgent=True)
        yield about_transfers(need, Gate(books.desk, books.ledger, [transfer], books, holds), [transfer])


def _of_movement(books: Books, hold: Hold) -> Need:
    need = _need_of(hold, _KINDS_OF_MOVEMENT.get(hold.cause, "set_aside"), hold.subject, hold.story)
    movement = books.ledger.named(Movement, hold.subject)
    if movement.state == "offered" and not movement.keyed_as:  # an adapter's offer lapses if it is left
        return need._replace(kind="offer", alarm=hold.subject if hold.cause is Cause.NOT_DELIVERABLE else "")
    return need._replace(alarm=hold.subject, urgent=True)


def _of_many(holds: Sequence[Hold]) -> Need:
    cause, labels = holds[0].cause, some(hold.subject for hold in holds)
    text = advise(
        f"{len(holds):,} more movements need attention for the same reason: {labels}.",
        DismissMovements.step().only("several of them are other business"),
    )
    kind = _KINDS_OF_MOVEMENT.get(cause, "set_aside")
    return Need(kind, "movements", text, ListMovements.step(), alarm=cause, urgent=True, cause=cause)


def of_restore(book: Book, holds: Holds) -> Iterator[Need]:
    if hold := holds.on_expiry(book):
        text = f"Nothing is sent for now. {hold.why}"
        yield Need("behind", book.expiry.name, text, Run.step(), urgent=True, cause=hold.cause)


def of_cut_off(book: Book, holds: Holds) -> Iterator[Need]:
    """Why the cut-off has passed and has not been applied."""
    name = book.expiry.name
    if book.ledger.now < book.terms.timetable.cut_off or all(
        row.units_are_over for row in book.obligations.values()
    ):
        return
    for hold in holds.on_cut_off(book):
        if hold.cause is Cause.PAYMENT_WAITS:
            need = _need_of(hold, "cut_off", name, hold.why)
            yield need.due_by(exchange_deadline(book, "cut_off")).about(undelivered_ids(book))
        elif hold.cause is not Cause.NOT_READ and not hold.blocking(Blocked.EXPIRY):  # a run sees to those
            text = (
                f"The cut-off has passed, but nobody is blamed, refunded or sent units back yet. {hold.why}"
            )
            need = _need_of(hold, "unseen", name, text)._replace(alarm=name, urgent=True)
            yield need.about(undelivered_ids(book))
