"""The exchange's decisions, as two operators enter them: a later deadline, or a fallback it has ordered."""

from datetime import datetime

from delivery.errors import Refused
from workflows.actions.advice import advise
from workflows.actions.decisions import ExtendDeadline
from workflows.actions.movements import AcceptMovement
from workflows.actions.views import ShowStatus
from workflows.engine.approvals.corrections.restating import correcting
from workflows.engine.book import Book
from workflows.engine.expiries import fallbacks
from workflows.engine.transfers.sheets import call_off, is_unkeyed
from workflows.store.tables import Approval, Transfer
from workflows.words import deadline_called, some, when

_ENDED = "closing", "closed"


def check_extension(book: Book, deadline: str, until: datetime) -> None:
    expiry, timetable = book.expiry, book.terms.timetable
    if expiry.fallback and expiry.state != "fallback_proposed":
        raise Refused(
            f"{expiry.name} ends in a fallback, so its deadlines no longer apply.",
            advise("See where it stands:", ShowStatus.step()),
        )
    if expiry.state in _ENDED and all(row.delivered >= row.due for row in book.obligations.values()):
        raise Refused(
            f"All of {expiry.name} is delivered, so its deadlines no longer apply.",
            advise("See where it stands:", ShowStatus.step()),
        )
    if expiry.state in _ENDED and deadline != "cut_off":
        raise Refused(f"The cut-off of {expiry.name} has been applied.", _extend_cut_off_first(book))
    current = getattr(timetable, deadline)
    if until <= current:
        message = f"{when(until)} is no later than {deadline_called(deadline)}, which is {when(current)}."
        raise Refused(message, "Give a later time.")
    if expiry.state in _ENDED and until <= book.ledger.now:
        raise Refused(
            f"{when(until)} has passed, so nothing could be delivered by then.",
            advise("Give a later time.", AcceptMovement.step("id").only("late units have come already")),
        )
    if deadline != "cut_off" and until > timetable.cut_off:
        raise Refused(
            f"{when(until)} is after the cut-off, {when(timetable.cut_off)}.", _extend_cut_off_first(book)
        )


def _extend_cut_off_first(book: Book) -> str:
    step = ExtendDeadline.step(symbol=book.expiry.symbol, month=book.expiry.month, deadline="cut_off")
    return advise("Extend the cut-off first:", step)


def resuming_told(book: Book) -> str:
    """The sentences that tell the second operator what else a later cut-off does.

    The text is empty while delivery is still going on.
    """
    if book.expiry.state not in _ENDED:
        return ""
    text = " The cut-off had been applied. Delivery resumes, and nobody is at fault for now."
    if sheets := some(transfer.label for transfer in going_back(book) if transfer.is_to_key):
        text += f" The sheets that send units back ({sheets}) are called off: say first if any was keyed."
    if buyers := some(
        obligation.party
        for obligation in book.obligations.values()
        if obligation.side == "buyer" and obligation.balance_cents > 0
    ):
        text += f" A refund to {buyers} may have been wired already. If so, record it first."
    return text


def extend(book: Book, deadline: str, until: datetime, reason: str, approval: Approval) -> None:
    expiry = book.expiry
    book.set_deadline(deadline, until)
    text = f"{deadline_called(deadline).capitalize()} is extended to {when(until)}: {reason}"
    book.ledger.note(expiry, "extend", text, facts=expiry.facts())
    if not fallbacks.is_too_late_to_wait(book):
        fallbacks.lapse_refusal(book, f"{approval.label} extended the cut-off.")
    if expiry.state in _ENDED:
        _resume(book, approval)


def _resume(book: Book, approval: Approval) -> None:
    """Undo the cut-off, as far as it can be. Units that have gone back must be tendered again."""
    why = f"{approval.label} extended the cut-off."
    book.ledger.move(book.expiry, "resume", why)
    with correcting(book, approval):
        for transfer in going_back(book):
            call_off(book.ledger, transfer, why)
        for row in book.obligations.values():
            row.fault, row.note = None, ""


def going_back(book: Book) -> list[Transfer]:
    """The returns, not keyed yet, of units that a buyer could still be given."""
    returns = (transfer for transfer in book.transfers() if transfer.leg == "return" and is_unkeyed(transfer))
    return [
        transfer for transfer in returns if not (transfer.dispute or book.terms.objection(transfer.blocks))
    ]


def check_open(book: Book) -> None:
    if book.expiry.state not in ("open", "fallback_proposed"):
        raise Refused(
            f"{book.expiry.name} is {book.expiry.state}; only an open expiry can fall back.",
            advise("See where it stands:", ShowStatus.step()),
        )
