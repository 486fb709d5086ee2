"""Dealing with transfers that the desk did not expect."""

from collections.abc import Sequence
from decimal import Decimal

from delivery.money import to_cents
from workflows.actions.movements import (
    AcceptMovement,
    AskedForEach,
    DismissMovements,
    KeepMovements,
    ListMovements,
    Movements,
    ReturnMovement,
)
from workflows.actions.parts import Rehearsed
from workflows.app.asking import asked, rehearsed
from workflows.app.work import Work, perform
from workflows.engine.approvals import requests
from workflows.reports import listings
from workflows.store.asked import Purchase, Return
from workflows.store.tables import Approval


@perform.register
def _list(request: ListMovements, work: Work) -> Movements:
    with work.reading() as books:
        return Movements.model_validate(
            {"movements": listings.movements_json(books.ledger, request.finished)}
        )


@perform.register
def _return(request: ReturnMovement, work: Work) -> AskedForEach:
    price_cents = to_cents(request.price or Decimal())
    return _dispose(work, [request.id], Return(price_cents=price_cents, reason=request.reason))


@perform.register
def _dismiss(request: DismissMovements, work: Work) -> AskedForEach:
    with work.changing() as books:
        approvals = requests.request_dismissals(books, request.ids, request.reason)
    return _asked_for_each(approvals)


@perform.register
def _keep(request: KeepMovements, work: Work) -> AskedForEach:
    return _dispose(work, request.ids, Purchase(party=request.party, reason=request.reason))


@perform.register
def _accept(request: AcceptMovement, work: Work) -> Rehearsed:
    return rehearsed(
        work,
        lambda books: requests.ask_to_accept(
            books, request.id, request.party, request.symbol, request.month, request.reason
        ),
    )


def _dispose(work: Work, labels: Sequence[str], disposal: Return | Purchase) -> AskedForEach:
    with work.changing() as books:
        approvals = requests.request_disposals(books, labels, disposal)
    return _asked_for_each(approvals)


def _asked_for_each(approvals: Sequence[Approval]) -> AskedForEach:
    results = list(map(asked, approvals))
    return AskedForEach(**dict(results[0]), approvals=results)
