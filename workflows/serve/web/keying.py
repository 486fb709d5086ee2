"""Keying: one sheet at a time. A sheet's fields are shown only to the clerk who has claimed it."""

from fastapi import APIRouter, Response

from delivery.errors import DeliveryError, Refused
from workflows.actions.parts import Block
from workflows.actions.transfers import ClaimSheet, MarkKeyed, ReleaseSheet, ShowSheets, ShowTransfer
from workflows.app import board, execute
from workflows.serve.site import status_of
from workflows.serve.web.paging import paged
from workflows.serve.web.rendering import see_other, uncached
from workflows.serve.web.visit import Submitted, Visit, Visiting

router = APIRouter()

_ROWS = 25


@router.get("/keying")
def sheets(visit: Visiting) -> Response:
    return _sheets(visit, None)


def _sheets(visit: Visit, error: DeliveryError | None) -> Response:
    page = paged(visit.request, board.sheet_ids(visit.office), size=_ROWS)
    listed = board.sheets(visit.office, page.rows)
    return visit.page(
        "keying.html",
        status_of(error) if error else 200,
        error=error,
        just_keyed=board.keyed_sheet(visit.office, visit.request.query_params.get("keyed", "")),
        page=page,
        ready=listed.sheets,
        held=listed.held,
    )


@router.post("/keying/{label}/claim")
def claim(label: str, visit: Visiting) -> Response:
    """This form needs no key, since claiming one's own sheet again changes nothing."""
    try:
        claimed = execute(visit.office, ClaimSheet(id=label), visit.operator)
    except DeliveryError as error:
        return _sheets(visit, error)
    return see_other(f"/keying/{claimed.id}")


@router.get("/keying/{label}")
def sheet(label: str, visit: Visiting) -> Response:
    """The sheet is checked again each time that it is shown. Back never shows an old copy to key from."""
    try:
        found = visit.read(ShowSheets(id=label))
    except Refused as refusal:
        return uncached(visit.page("sheet.html", sheet=None, held={"id": label, "why": refusal.message}))
    mine = next((listed for listed in found.sheets if listed.claimed_by), None)
    if not (mine or found.held):
        return see_other("/keying")
    blocks = visit.read(ShowTransfer(id=label)).blocks
    parts = {f"Block {number}": _figures(block) for number, block in enumerate(blocks, 1)}
    held = next(iter(found.held), None)
    return uncached(visit.page("sheet.html", sheet=mine, held=held, parts_of_blocks=parts))


def _figures(block: Block) -> dict[str, int]:
    """A registry's screen has a box for each of these, and takes only digits."""
    figures = {
        "Vintage": block.vintage,
        "Quantity": block.quantity,
        "First serial": block.serial_start,
        "Last serial": block.serial_end,
    }
    return {name: figure for name, figure in figures.items() if figure is not None}


@router.post("/keying/{label}/keyed")
def keyed(label: str, visit: Visiting, form: Submitted) -> Response:
    result, key = visit.do(MarkKeyed(ids=[label]), form)
    if result.notes:
        return see_other(f"/done/{key}")
    return see_other("/keying", keyed=result.transfers[0].id)


@router.post("/keying/{label}/release")
def release(label: str, visit: Visiting, form: Submitted) -> Response:
    visit.do(ReleaseSheet(id=label), form)
    return see_other("/keying")
