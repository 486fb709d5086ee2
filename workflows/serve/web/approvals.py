"""One queue of all that waits for a second person, the page that reviews it, and the page that signs it."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from delivery.errors import BadInput, DeliveryError
from workflows.actions.action import Action
from workflows.actions.approvals import ConfirmRequests
from workflows.actions.decisions import ConfirmFallback
from workflows.actions.people import ConfirmChange
from workflows.actions.tenders import ConfirmTenders
from workflows.app import queue, signing
from workflows.serve.site import status_of
from workflows.serve.web.forms import Form
from workflows.serve.web.paging import paged
from workflows.serve.web.rendering import see_other
from workflows.serve.web.signing_in import assertion_in
from workflows.serve.web.visit import Submitted, Visit, Visiting, text_in

router = APIRouter()

_CARDS = 10  # of each kind on one page. Each request is rehearsed, to show its effects.


@router.get("/approvals")
def approvals(visit: Visiting) -> Response:
    office, operator = visit.office, visit.operator
    waiting = queue.waiting(office)
    requests = paged(visit.request, waiting.requests, "requests", _CARDS, at="requests")
    tenders = paged(visit.request, waiting.tenders, "tenders", _CARDS, at="tenders")
    return visit.page(
        "approvals.html",
        requests=requests.showing(queue.request_cards(office, operator, requests.rows)),
        tenders=tenders.showing(queue.tender_cards(office, operator, tenders.rows)),
        fallbacks=queue.fallback_cards(office, operator),
        changes=waiting.changes,
    )


def _review(form: Form) -> Response:
    """What confirming would do, with the digest by which just that is confirmed."""
    visit = form.visit
    visit.operator.check_may(form.action)
    shown = queue.review(visit.office, visit.operator, _request(form, reason="not yet given"))
    status = status_of(form.error) if form.error else 200
    return visit.page("review.html", status, form=form, shown=shown)


def _confirm(form: Form) -> Response:
    """Where a passkey is to sign, the statement is itself the review, so the queue goes straight to it."""
    visit = form.visit
    visit.operator.check_may(form.action)
    has_review = bool(text_in(form.typed, "digest"))
    if not has_review and not visit.operator.person:
        return _review(form)
    try:
        request = _request(form)
        if not has_review:
            shown = queue.review(visit.office, visit.operator, request)
            if shown.refused or not shown.items:
                return _review(form)
            request = request.model_copy(update={"digest": shown.digest})
        _, key = visit.do(request, form.typed)
    except signing.SignatureNeeded as needed:
        return see_other(f"/sign/{signing.present(visit.office, visit.operator, request, needed)}")
    except DeliveryError as error:
        form.error = error
        return _review(form)
    return see_other(f"/done/{key}")


def _request(form: Form, **unless_typed: str) -> Action[Any]:
    wanted = {name: text for name, text in unless_typed.items() if name in form.action.model_fields}
    typed = FormData([*form.typed.multi_items(), *wanted.items()])
    request = Form(form.visit, form.action, typed).request()
    if isinstance(request, ConfirmRequests | ConfirmTenders) and not (request.ids or request.everything):
        raise BadInput("Nothing was ticked, so nothing was approved.", "Go back, and tick what you approve.")
    return request


def _routes_for(action: type[Action[Any]]) -> tuple[Callable[..., Response], Callable[..., Response]]:
    def review(visit: Visiting) -> Response:
        return _review(Form(visit, action, visit.query))

    def confirm(visit: Visiting, typed: Submitted) -> Response:
        return _confirm(Form(visit, action, typed))

    return review, confirm


for confirmation in ConfirmRequests, ConfirmTenders, ConfirmFallback, ConfirmChange:
    review_route, confirm_route = _routes_for(confirmation)
    router.get(f"/do/{confirmation.path()}")(review_route)
    router.post(f"/do/{confirmation.path()}")(confirm_route)


# Signing


@router.get("/sign/{ceremony}")
def statement(ceremony: str, visit: Visiting) -> Response:
    if signing.outcome(visit.office, visit.operator, ceremony):
        return see_other(f"/done/{signing.key_of(ceremony)}")
    return _statement(visit, ceremony, None)


@router.post("/sign/{ceremony}")
def sign(ceremony: str, visit: Visiting, form: Submitted) -> Response:
    try:
        signing.answer(visit.office, visit.operator, ceremony, assertion_in(form))
    except signing.NotVerified as error:
        return _statement(visit, ceremony, error)
    return see_other(f"/done/{signing.key_of(ceremony)}")


@router.post("/sign/{ceremony}/cancel")
def cancel(ceremony: str, visit: Visiting) -> Response:
    signing.cancel(visit.office, visit.operator, ceremony)
    return see_other("/approvals")


def _statement(visit: Visit, ceremony: str, error: DeliveryError | None) -> Response:
    presented = signing.presented(visit.office, visit.operator, ceremony)
    status = status_of(error) if error else 200
    return visit.page("sign.html", status, ceremony=ceremony, error=error, **presented._asdict())
