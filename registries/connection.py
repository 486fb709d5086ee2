"""The one long-lived HTTP client, and the verdict on each way in which a call can fail.

A failure is `NotReached` only on proof that the registry did nothing. All else is `OutcomeUnknown`.
"""

import json
import ssl
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar

import httpx

from delivery.errors import BadInput
from registries.adapter import NotReached, OutcomeUnknown, RegistryError
from registries.addresses import is_loopback, proxy_for
from registries.deadline import Bounded
from registries.wire import CLOCK_HEADER

T = TypeVar("T")

_READ_TRIES = 4
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
_TURNED_AWAY = (400, 401, 403, 404, 405, 413, 429)


class _Failure(Exception):
    def __init__(self, error: RegistryError, *, quick: bool) -> None:
        self.error = error
        self.quick = quick  # cheap enough, and likely enough to pass, for a read to try again at once


class Connection:
    def __init__(
        self,
        title: str,
        url: str,
        *,
        timeout: float,
        headers: Mapping[str, str] | None = None,
        transport: httpx.BaseTransport | None = None,
        clock: Callable[[], datetime] | None = None,
    ) -> None:
        self._title, self._clock = title, clock
        self._url = _checked(title, url)
        self._headers = {"Content-Type": "application/json", **(headers or {})}
        self._urls: dict[str, httpx.URL] = {}  # parsing one costs as much as a small embedded call
        self._client = httpx.Client(
            transport=transport or _over_the_network(self._url, timeout),
            timeout=timeout,
            follow_redirects=False,
            trust_env=False,
        )

    def now(self) -> datetime:
        return self._clock() if self._clock else datetime.now(UTC)

    def change(self, path: str, body: bytes, parse: Callable[[bytes], T], secrets: Collection[str]) -> T:
        """Post once. `parse` raises ValueError for a reply that is not an answer to this request."""
        return self._call(self._request("POST", path, body), parse, secrets, tries=1)

    def read(self, path: str, body: bytes, parse: Callable[[bytes], T], secrets: Collection[str]) -> T:
        """Post a question: it changes nothing, so a quick failure is tried again."""
        return self._call(self._request("POST", path, body), parse, secrets, _READ_TRIES)

    def get(self, path: str, parse: Callable[[bytes], T], secrets: Collection[str] = (), **query: str) -> T:
        return self._call(self._request("GET", path, b"", query), parse, secrets, _READ_TRIES)

    def close(self) -> None:
        self._client.close()

    def _request(
        self, method: str, path: str, body: bytes, query: Mapping[str, str] | None = None
    ) -> httpx.Request:
        if path not in self._urls:
            self._urls[path] = httpx.URL(f"{str(self._url).rstrip('/')}{path}")
        headers = {**self._headers, CLOCK_HEADER: self._clock().isoformat()} if self._clock else self._headers
        return httpx.Request(method, self._urls[path], params=query or None, headers=headers, content=body)

    def _call(
        self, request: httpx.Request, parse: Callable[[bytes], T], secrets: Collection[str], tries: int
    ) -> T:
        while True:
            tries -= 1
            try:
                return self._attempt(request, parse)
            except _Failure as failure:
                if failure.quick and tries:
                    continue
                error = failure.error
            # Raised afresh and unchained, since the other end may have quoted a token back.
            raise type(error)(redacted(error.message, secrets)[:500], error.advice, error.retry_after)

    def _attempt(self, request: httpx.Request, parse: Callable[[bytes], T]) -> T:
        try:
            response = self._client.send(request)
        except httpx.RequestError as error:
            cause = str(error) or type(error).__name__
            quick = not isinstance(error, httpx.TimeoutException)
            if isinstance(error, _NEVER_SENT):
                raise _Failure(NotReached(f"Cannot reach {self._title}: {cause}"), quick=quick) from None
            raise _Failure(OutcomeUnknown(f"No reply from {self._title}: {cause}"), quick=quick) from None
        if response.status_code != 200:
            raise self._failure(response)
        try:
            return parse(response.content)
        except (ValueError, RecursionError) as error:
            message = f"{self._title} sent a reply that cannot be trusted ({error})."
            raise _Failure(OutcomeUnknown(message), quick=True) from None

    def _failure(self, response: httpx.Response) -> _Failure:
        status, body = response.status_code, _error_body(response)
        wait = _retry_after(response.headers.get("Retry-After", ""), self.now())
        reason = body.get("message") or response.reason_phrase
        reason = "; ".join(map(str, reason)) if isinstance(reason, list) else reason
        # A proxy's 503 may follow a request that it passed on; only the registry's own proves anything.
        untouched = status in _TURNED_AWAY or (status == 503 and body.get("changed") is False)
        advice = "Check the registry's address and the token." if status in (401, 403, 404) else ""
        verdict = NotReached if untouched else OutcomeUnknown
        return _Failure(
            verdict(f"{self._title} answered {status}: {reason}", advice, wait),
            quick=status in (500, 502, 503) and wait is None,
        )


def redacted(text: str, secrets: Collection[str]) -> str:
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        text = text.replace(secret, "[hidden]")
    return text


def _error_body(response: httpx.Response) -> dict[str, Any]:
    """The object that holds the message: the body itself, or its `error`."""
    with suppress(ValueError, RecursionError):
        if isinstance(body := json.loads(response.content), dict):
            return inner if isinstance(inner := body.get("error"), dict) else body
    return {}


def _retry_after(header: str, now: datetime) -> timedelta | None:
    try:
        if header.isdecimal():
            return timedelta(seconds=int(header))
        moment = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return None
    return max(moment.replace(tzinfo=moment.tzinfo or UTC) - now, timedelta())


def _checked(title: str, text: str) -> httpx.URL:
    """The messages leave the address out, in case it holds a secret."""
    advice = "Use an address like https://host/path; plain http is only for this machine (127.0.0.1)."
    try:
        url = httpx.URL(text)
    except httpx.InvalidURL:
        raise BadInput(f"The address of {title} cannot be read.", advice) from None
    if url.scheme not in ("http", "https") or not url.host or (url.port or 0) > 65535:
        raise BadInput(f"The address of {title} is not a web address.", advice)
    if url.userinfo or url.query or url.fragment:
        raise BadInput(f"The address of {title} must hold no password, query or fragment.", advice)
    if url.scheme == "http" and not is_loopback(url.host):
        raise BadInput(f"Plain HTTP to {url.host} would expose the tokens for {title}.", advice)
    return url


def _over_the_network(url: httpx.URL, timeout: float) -> httpx.BaseTransport:
    # Plain HTTP needs no certificate authorities, and loading them is slow.
    verify = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT) if url.scheme == "http" else True
    proxy = proxy_for(url.host, url.port)
    remote = not is_loopback(url.host)
    return Bounded(httpx.HTTPTransport(verify=verify, trust_env=remote, proxy=proxy), timeout)
