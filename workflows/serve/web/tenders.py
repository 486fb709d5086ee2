"""Tenders: who has yet to tender, what the desk would pick for them, and what has been tendered."""

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from delivery.errors import DeliveryError
from workflows.actions.failure import Changed
from workflows.actions.tenders import Proposed, ProposeTenders
from workflows.app import board
from workflows.app.tenders import ways_to_withdraw
from workflows.app.work import digest_of
from workflows.serve.site import status_of
from workflows.serve.web.forms import PREVIEW, Form
from workflows.serve.web.paging import paged
from workflows.serve.web.records import obligations_page
from workflows.serve.web.rendering import see_other
from workflows.serve.web.visit import Submitted, Visit, Visiting, text_in

router = APIRouter()

_ROWS = 20
_WHAT_IS_PICKED = {"party", "broker", "symbol", "month", "blocks", "sources"}


@router.get("/tenders")
def tenders(visit: Visiting) -> Response:
    owing, ids = board.tendering(visit.office)
    page = paged(visit.request, ids, "page", _ROWS, at="tenders")
    listed = page.showing(board.tenders(visit.office, page.rows))
    progress = board.tender_progress(visit.office, [tender.id for tender in listed.rows])
    return visit.page(
        "tenders.html",
        owing=obligations_page(visit, owing, "owing", _ROWS, at="owing"),
        tenders=listed,
        progress=progress,
        ways=ways_to_withdraw(visit.office, progress),
    )


@router.get("/do/tender/propose")
def proposal(visit: Visiting) -> Response:
    """This page shows the blocks before anything is submitted."""
    given = visit.query.multi_items()
    if "parties" not in visit.query:
        given.append(("everyone", "yes"))
    form = _dry_run(visit, FormData(given))
    return _shown(form, _picked(form))


@router.post("/do/tender/propose")
def submit(visit: Visiting, typed: Submitted) -> Response:
    """The desk picks afresh, and submits only if it picks what was shown."""
    form = _dry_run(visit, typed)
    if not (proposed := _picked(form)):
        return _shown(form, None)
    if _fingerprint(proposed) != text_in(typed, "shown"):
        form.error = Changed("The holdings or the tenders have changed, so this submitted nothing.")
        return _shown(form, proposed)
    _, key = visit.do(Form(visit, ProposeTenders, typed).request(), typed)
    return see_other(f"/done/{key}")


def _dry_run(visit: Visit, typed: FormData) -> Form:
    visit.operator.check_may(ProposeTenders)
    return Form(visit, ProposeTenders, FormData([*typed.multi_items(), (PREVIEW, "yes")]))


def _picked(form: Form) -> Proposed | None:
    try:
        proposed: Proposed = form.visit.read(form.request())
    except DeliveryError as error:
        form.error = error
        return None
    return proposed


def _fingerprint(proposed: Proposed) -> str:
    return digest_of(*proposed.tenders, only=_WHAT_IS_PICKED)


def _shown(form: Form, proposed: Proposed | None) -> Response:
    visit, status = form.visit, status_of(form.error) if form.error else 200
    if not proposed:
        return visit.page("proposal.html", status, form=form, proposed=None)
    page = paged(visit.request, proposed.tenders, size=_ROWS)
    # Those of the sellers on this page, and of any seller for whom nothing could be picked.
    elsewhere = {tender.party for tender in proposed.tenders} - {tender.party for tender in page.rows}
    return visit.page(
        "proposal.html",
        status,
        form=form,
        proposed=proposed,
        fingerprint=_fingerprint(proposed),
        tenders=page,
        passed_over=[left for left in proposed.passed_over if left.party not in elsewhere],
    )
