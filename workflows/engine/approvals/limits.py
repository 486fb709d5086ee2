"""Telling the desk early whose limit something is above, or that nobody can approve it and who could."""

from collections.abc import Callable, Iterator, Sequence

from delivery.money import dollars
from workflows.actions.action import Permission
from workflows.engine.approvals.worth import worth_cents
from workflows.engine.book import Books
from workflows.engine.tenders import submission
from workflows.people import authority
from workflows.people.roster import roster_of
from workflows.store.tables import Approval, Tender
from workflows.words import some


def of_request(books: Books, approval: Approval) -> str:
    """Empty while some checker can approve it. So it is always empty while sign-in is off."""
    return _if_nobody_can(books, approval.requested_by, lambda: worth_cents(books, approval))


def of_tender(books: Books, tender: Tender) -> str:
    return _if_nobody_can(books, tender.submitted_by, lambda: submission.worth_cents(books, tender))


def exceeded_by(books: Books, waiting: Sequence[Approval | Tender]) -> Iterator[str]:
    """A sentence for each checker whose limit is too low. It names them, since all read the same view."""
    roster = roster_of(books.ledger)
    limited = [checker for checker in roster.able_to(Permission.CHECK) if checker.limit_cents is not None]
    if not (roster.sign_in_is_on and limited):
        return
    worth = {
        request.label: worth_cents(books, request)
        if isinstance(request, Approval)
        else submission.worth_cents(books, request)
        for request in waiting
    }
    for checker in limited:
        if labels := [label for label, cents in worth.items() if not checker.may_approve(cents)]:
            limit = dollars(checker.limit_cents or 0)
            yield f"{checker.name}'s limit of {limit} is too low for {some(labels)}."


def _if_nobody_can(books: Books, maker: str, worth: Callable[[], int]) -> str:
    roster = roster_of(books.ledger)
    if not roster.sign_in_is_on or authority.approvers(roster, maker, cents := worth()):
        return ""
    return authority.who_could_approve(roster, maker, cents)
