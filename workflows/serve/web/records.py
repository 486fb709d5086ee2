"""Records: a page for each expiry, party and obligation, and a search that finds them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fastapi import APIRouter, HTTPException, Response

from delivery.errors import BadInput
from workflows.app import records
from workflows.app.records import Brief, Json
from workflows.app.tenders import ways_to_withdraw
from workflows.serve.web.paging import PAGE_SIZE, Page, paged
from workflows.serve.web.visit import Visit, Visiting

router = APIRouter()

_ROWS = 24


@router.get("/records")
def index(visit: Visiting, find: str = "") -> Response:
    hits = records.search(visit.office, find) if find.strip() else []
    return visit.page(
        "records.html",
        find=find,
        hits=paged(visit.request, hits, "hits", at="hits"),
        months=paged(visit.request, records.months(visit.office), "months", _ROWS, at="months"),
    )


@router.api_route("/obligations/{label}", methods=["GET", "HEAD"])
def obligation(label: str, visit: Visiting) -> Response:
    with _or_not_found():
        dossier, related = records.obligation(visit.office, label)
    ways = ways_to_withdraw(visit.office, {tender["id"]: tender["progress"] for tender in dossier.tenders})
    return visit.page("obligation.html", dossier=dossier, related=related, ways=ways)


@router.get("/expiries/{label}")
def expiry(label: str, visit: Visiting) -> Response:
    with _or_not_found():
        found = records.expiry(visit.office, label)
    return visit.page(
        "expiry.html",
        **found._asdict(),
        listing=obligations_page(visit, found.delivery.obligations),
        payments=paged(visit.request, found.related.payments, "payments", _ROWS, at="payments"),
    )


@router.get("/party")
def party(visit: Visiting, name: str = "") -> Response:
    """The name is in the query, since it may have a slash or be only dots."""
    with _or_not_found():
        found = records.party(visit.office, name)
    lines = found.account["lines"][::-1] if found.account else []
    return visit.page(
        "party.html",
        party=found,
        listing=paged(visit.request, found.obligations, at="obligations"),
        lines=paged(visit.request, lines, "lines", at="account"),
    )


def obligations_page(
    visit: Visit, briefs: Sequence[Brief], name: str = "page", size: int = PAGE_SIZE, at: str = "obligations"
) -> Page[Json]:
    page = paged(visit.request, briefs, name, size, at)
    return page.showing(records.obligations(visit.office, page.rows))


@contextmanager
def _or_not_found() -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise HTTPException(404, error.message.rstrip(".")) from None
