"""Today: what needs me, by when and for how much. Below that, the expiries and their obligations."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from workflows.app import board, queue
from workflows.app.board import Need, Overview
from workflows.app.records import Brief
from workflows.serve.web.paging import paged
from workflows.serve.web.records import obligations_page
from workflows.serve.web.visit import Visit, Visiting

router = APIRouter()

_FIRST_NEEDS = 12
_FORECAST_ROWS = 20
_FILTERS = "find", "expiry", "side", "state"


@router.api_route("/", methods=["GET", "HEAD"])
def today(visit: Visiting) -> Response:
    view, request = visit.overview, visit.request
    own_work = queue.own_work(visit.office, visit.operator)
    is_mine = [_is_mine(visit, need, own_work) for need in view.needs]
    filters = {name: request.query_params.get(name, "").strip() for name in _FILTERS}
    forecast = view.forecast["positions"] if view.forecast else []
    return visit.page(
        "today.html",
        view=view,
        mine=[need for need, mine in zip(view.needs, is_mine, strict=True) if mine],
        others=[need for need, mine in zip(view.needs, is_mine, strict=True) if not mine],
        most_needs=None if request.query_params.get("needs") == "all" else _FIRST_NEEDS,
        start=board.getting_started(visit.office),
        forecast=paged(request, forecast, "forecast", _FORECAST_ROWS, at="forecast"),
        filters=filters,
        listing=obligations_page(visit, _filtered(view, filters)),
        states=board.states_on(visit.office),
    )


def _is_mine(visit: Visit, need: Need, own_work: frozenset[str]) -> bool:
    """A need is a colleague's if this operator may not meet it, or would be confirming their own work."""
    if not visit.may(need.step.action):
        return False
    ids = need.step.values.get("ids", [])
    is_confirmation = "digest" in need.step.action.model_fields
    return not (is_confirmation and isinstance(ids, list) and ids and own_work.issuperset(ids))


def _filtered(view: Overview, filters: Mapping[str, str]) -> list[Brief]:
    find = filters["find"].casefold()
    return [
        row
        for delivery in view.deliveries
        if filters["expiry"] in ("", delivery.name)
        for row in delivery.obligations
        if (not find or find in row.party.casefold() or find == row.label.casefold())
        and filters["side"] in ("", row.side)
        and filters["state"] in ("", row.state)
    ]
