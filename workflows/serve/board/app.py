"""The board's addresses, as a WSGI application. Nothing here writes."""

import json
import threading
from collections.abc import Iterable
from typing import Any, Protocol
from wsgiref.types import StartResponse, WSGIEnvironment

from werkzeug import Request, Response
from werkzeug.exceptions import HTTPException, NotFound
from werkzeug.routing import Map, Rule

from delivery.errors import BadInput, DeliveryError
from workflows.desk import Desk
from workflows.reports import pages
from workflows.reports.dossiers import dossiers
from workflows.reports.overview import STATES, Overview, overview
from workflows.serve.board.access import Access
from workflows.serve.board.listing import listing
from workflows.serve.board.metrics import metrics
from workflows.serve.scheduler import Pulse
from workflows.store.tables import Obligation

REFRESH_SECONDS = 5
_FIRST_NEEDS = 12

_ROUTES = Map(
    Rule(path, endpoint=name, methods=["GET"])
    for path, name in {
        "/": "_home",
        "/obligations/<label>": "_obligation",
        "/healthz": "_health",
        "/metrics": "_metrics",
    }.items()
)
_HEADERS = {
    "Content-Security-Policy": f"{pages.policy('board.css', 'refresh.js')}; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Served(Protocol):
    """What the board needs of the scheduler."""

    desk: Desk

    def pulses(self) -> list[Pulse]: ...


class Board:
    def __init__(self, served: Served, access: Access, refresh_seconds: float = REFRESH_SECONDS) -> None:
        self._served, self._access, self._refresh_seconds = served, access, refresh_seconds
        self._latest: tuple[object, Overview] | None = None
        self._reading = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        response = self._answer(Request(environ))
        response.headers.update(_HEADERS)
        return response(environ, start_response)

    def _answer(self, request: Request) -> Response:
        try:
            self._access.check(request)
            name, values = _ROUTES.bind("").match(request.path, request.method)
            response: Response = getattr(self, name)(request, **values)
        except HTTPException as error:
            return Response(f"{error.description}\n", error.code, error.get_headers(), mimetype="text/plain")
        except DeliveryError as error:
            return self._page("trouble.html", 503, error=error)
        return response

    def _home(self, request: Request) -> Response:
        view = self._overview()
        absent = ("at_house", "awaiting_units") if self._served.desk.settings.is_firm else ()
        return self._page(
            "board.html",
            view=view,
            most_needs=None if request.args.get("needs") == "all" else _FIRST_NEEDS,
            listing=listing(view.obligations, request.args),
            states=[state for state in STATES if state not in absent],
        )

    def _obligation(self, request: Request, label: str) -> Response:
        desk = self._served.desk
        with desk.read() as ledger:
            try:
                row = ledger.named(Obligation, label)
            except BadInput as error:
                raise NotFound(error.message) from None
            (dossier,) = dossiers(desk, ledger, [row.label])
            view = Overview(ledger.now, ledger.head.desk, ledger.head.sandbox, [], [], [])
        return self._page("obligation.html", view=view, dossier=dossier)

    def _health(self, request: Request) -> Response:
        """It reads no database, so it answers even when that hangs."""
        problems = self._problems()
        document = json.dumps({"ok": not problems, "problems": problems})
        return Response(f"{document}\n", 503 if problems else 200, mimetype="application/json")

    def _metrics(self, request: Request) -> Response:
        try:
            view = self._overview()
        except DeliveryError:
            view = None
        text = metrics(view, self._served.pulses())
        return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")

    def _overview(self) -> Overview:
        """Read once for all viewers, and again only when there is a new event or a new minute."""
        desk = self._served.desk
        with self._reading, desk.read() as ledger:
            key = desk, ledger.head.hash, ledger.now.replace(second=0, microsecond=0)
            if self._latest is None or self._latest[0] != key:
                self._latest = key, overview(desk, ledger)
            return self._latest[1]

    def _problems(self) -> list[str]:
        return [pulse.problem for pulse in self._served.pulses() if pulse.problem]

    def _page(self, template: str, status: int = 200, **values: Any) -> Response:
        page = pages.render(template, problems=self._problems(), refresh=self._refresh_seconds, **values)
        return Response(page, status, mimetype="text/html")
