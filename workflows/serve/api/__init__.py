"""Every action over HTTP: `POST /api/tender/confirm` takes the request as JSON, and gives its result.

A route reads its body only once the gate has passed its caller. So no route declares its models to FastAPI,
which would read first; `description.py` puts them in the OpenAPI document.
"""

from collections.abc import Awaitable, Callable
from functools import cache
from typing import Annotated, Any
from urllib.parse import unquote

from fastapi import APIRouter, Depends, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from delivery.errors import BadInput, DeliveryError
from workflows.actions import protocol
from workflows.actions.action import Action, Permission
from workflows.actions.catalogue import every_action
from workflows.actions.failure import Failure, NotSignedIn
from workflows.actions.views import ShowStatus
from workflows.app import Office, Operator, execute, gate, once, signing, signing_in
from workflows.serve.access import authorization
from workflows.serve.api import description
from workflows.serve.site import site_of

_LONGEST_KEY = 200


def _credentials(request: Request) -> gate.Credentials:
    shown = site_of(request).access.credentials(request, authorization(request))
    return shown._replace(
        is_for_a_page=False,
        claims_to_be=_header(request, protocol.OPERATOR),
        usual_name=_header(request, protocol.ACCOUNT),
    )


def _caller(request: Request) -> Operator:
    site = site_of(request)
    return site.identify(request, site.office, _credentials(request))


Caller = Annotated[Operator, Depends(_caller)]


@cache
def router() -> APIRouter:
    routes = APIRouter()
    for action in every_action():
        path = f"{protocol.API}/{action.path()}"
        routes.add_api_route(path, _endpoint(action), methods=["POST"], **description.of_action(action))
    routes.get(f"{protocol.SIGNINGS}/{{id}}", **description.OF_SIGNING)(_signing)
    routes.delete(protocol.SESSION, **description.OF_SIGNING_OUT)(_sign_out)

    @routes.get(f"{protocol.API}/openapi.json", include_in_schema=False, dependencies=[Depends(_caller)])
    def openapi() -> Response:
        return JSONResponse(description.document(router))

    return routes


def _endpoint(action: type[Action[Any]]) -> Callable[..., Awaitable[Response]]:
    async def endpoint(request: Request, operator: Caller) -> Response:
        operator.check_may(action)
        body = await request.body()
        return await run_in_threadpool(_answer, request, operator, action, body)

    return endpoint


def _answer(request: Request, operator: Operator, action: type[Action[Any]], body: bytes) -> Response:
    site = site_of(request)
    asked = action.of_json(body or b"{}")
    pinned = _header(request, protocol.NOW)
    with gate.at_callers_time(site.office, pinned) as office:
        if action is ShowStatus:  # many clients poll it
            name = asked.model_dump_json(), pinned
            return _json(site.remembered.view(office, name, lambda: _text(execute(office, asked, operator))))
        if action.permission is Permission.READ or action.is_a_review():
            return _json(_text(execute(office, asked, operator)))
        try:
            return _json(_text(once.execute_once(office, asked, operator, _idempotency_key(request))))
        except signing.SignatureNeeded as needed:
            return _awaiting(office, signing.present(office, operator, asked, needed, pinned))


def _idempotency_key(request: Request) -> str:
    key = request.headers.get(protocol.IDEMPOTENCY_KEY, "").strip()
    if not 0 < len(key) <= _LONGEST_KEY:
        raise BadInput(
            f"A write needs an {protocol.IDEMPOTENCY_KEY} header, of up to {_LONGEST_KEY} characters.",
            "Make up a new key, such as a UUID, for each request. Send the same key when you retry.",
        )
    return key


def _signing(request: Request, ceremony_id: Annotated[str, Path(alias="id")]) -> Response:
    office = site_of(request).office
    operator = gate.last_signer(office, _credentials(request)) or _caller(request)
    outcome = signing.outcome(office, operator, ceremony_id)
    return _json(_text(outcome.again())) if outcome else _awaiting(office, ceremony_id)


def _awaiting(office: Office, ceremony_id: str) -> Response:
    waiting = protocol.AwaitingSignature(id=ceremony_id, url=f"{gate.address_of(office)}/sign/{ceremony_id}")
    return _json(_text(waiting), 202)


def _sign_out(request: Request, operator: Caller) -> Response:
    if operator.person:
        signing_in.sign_out(site_of(request).office, authorization(request))
    return Response(status_code=204)


def failed(request: Request, error: DeliveryError, status: int) -> Response:
    response = _json(_text(Failure.of(error)), status)
    if isinstance(error, NotSignedIn):
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _header(request: Request, name: str) -> str:
    return unquote(request.headers.get(name, "")).strip()


def _text(model: BaseModel) -> str:
    return model.model_dump_json(exclude_unset=True)


def _json(text: str, status: int = 200) -> Response:
    return Response(text, status, media_type="application/json")
