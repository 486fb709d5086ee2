"""All the mock registries as one web application: routes, status codes, and faults as a caller sees them."""

import errno
import json
import sqlite3
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import httpx

from delivery.errors import BadInput
from registries.mock.access import admin_token, matches
from registries.mock.office import ADMIN_ROUTES, HOLDER_ROUTES, Office, ServedCall
from registries.profiles import PROFILES
from registries.wire import CLOCK_HEADER, Garbled

_RETRY_AFTER_SECONDS = 5
_Reply = tuple[int, bytes]


class Mocks:
    """Keeps each registry's books in `folder`, or in memory if that is None. They open on first use."""

    def __init__(self, folder: Path | None, secret: str, clock: Callable[[], datetime]) -> None:
        if not secret:
            raise BadInput("The mock registries need a secret.", "Give them a long random one.")
        self._secret, self._clock = secret, clock
        self._offices = {name: Office(name, folder and folder / f"{name}.db", secret) for name in PROFILES}

    def close(self) -> None:
        for office in self._offices.values():
            office.close()

    def __call__(self, request: httpx.Request, sleep: Callable[[float], None] = time.sleep) -> httpx.Response:
        """A host that only pretends to wait gives its own `sleep`."""
        status, body = self._respond(request, sleep)
        headers = {"Content-Type": "application/json"}
        if status == 429:
            headers["Retry-After"] = str(_RETRY_AFTER_SECONDS)
        return httpx.Response(status, headers=headers, content=body)

    def _respond(self, request: httpx.Request, sleep: Callable[[float], None]) -> _Reply:
        name, _, route = request.url.path.lstrip("/").partition("/")
        admin = route.startswith("admin/")
        route = route.removeprefix("admin/")
        if name not in self._offices or route not in (ADMIN_ROUTES if admin else HOLDER_ROUTES):
            return _error(404, f"No such route. The mock registries are {', '.join(self._offices)}.")
        method = "GET" if route == "condition" else "POST"
        if request.method != method:
            return _error(405, f"Use {method}.")
        body = request.read()
        given = request.headers.get("Authorization", "")
        if admin and not matches(given, f"Bearer {admin_token(self._secret, name)}"):
            return _error(401, "That is not the secret of these mock registries.")
        try:
            if admin:
                return 200, self._offices[name].administer(route, body, self._now(request))
            served = self._offices[name].serve(route, body, self._now(request))
        except Garbled as error:
            return _error(400, f"The request cannot be read ({error}).")
        except BadInput as error:
            return 200, json.dumps({"bad_input": [error.message, error.advice]}).encode()
        except (sqlite3.Error, OSError) as error:
            return _error(500, f"The mock's books cannot be used: {error}.")
        if served.delay:
            sleep(served.delay)
        return _as_seen(served)

    def _now(self, request: httpx.Request) -> datetime:
        if CLOCK_HEADER not in request.headers:
            return self._clock().astimezone(UTC)
        try:
            now = datetime.fromisoformat(request.headers[CLOCK_HEADER])
        except ValueError:
            raise Garbled(f"{CLOCK_HEADER} is not a time") from None
        if now.tzinfo is None:
            raise Garbled(f"{CLOCK_HEADER} has no zone")
        return now.astimezone(UTC)


def _as_seen(served: ServedCall) -> _Reply:
    match served.fault:
        case "rate_limits":
            return _error(429, "Too many requests.")
        case "errors":
            return _error(503, "The registry could not take the request.")
        case "late_arrivals":
            return _error(504, "The request timed out on its way.")
        case "lost_replies":  # the server takes this for a broken socket, and hangs up in silence
            raise ConnectionResetError(errno.ECONNRESET, "The reply was lost.")
        case "malformed":
            return 200, served.body[: len(served.body) // 2]
    return _error(503, served.outage) if served.outage else (200, served.body)


def _error(status: int, message: str) -> _Reply:
    certain = {} if status in (500, 504) else {"changed": False}
    return status, json.dumps({"error": {"message": message, **certain}}).encode()
