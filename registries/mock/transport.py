"""Reaches the mocks inside this process, with the errors that a socket would give and none of the waiting."""

import io
from collections.abc import Callable

import httpx

from registries.mock.app import SLEEP, Mocks

EMBEDDED_URL = "https://mocks.invalid"  # a reserved name, which no host can have


def embedded(mocks: Mocks) -> httpx.BaseTransport:
    """A transport for `connect` and `Admin`. Closing it leaves the mocks open."""
    return _Embedded(mocks)


class _Embedded(httpx.BaseTransport):
    def __init__(self, mocks: Mocks) -> None:
        self._mocks = mocks

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        timeout = request.extensions.get("timeout", {}).get("read")
        started: list[tuple[int, list[tuple[str, str]]]] = []

        def sleep(seconds: float) -> None:
            if timeout is not None and seconds >= timeout:
                raise httpx.ReadTimeout("timed out", request=request)

        def start_response(
            status: str, headers: list[tuple[str, str]], _: object = None, /
        ) -> Callable[[bytes], object]:
            started.append((int(status[:3]), headers))
            return len

        content = request.read()
        environ = {
            **{f"HTTP_{key.upper().replace('-', '_')}": value for key, value in request.headers.items()},
            "REQUEST_METHOD": request.method,
            "PATH_INFO": request.url.path,
            "CONTENT_LENGTH": str(len(content)),
            "wsgi.input": io.BytesIO(content),
            SLEEP: sleep,
        }
        try:
            body = b"".join(self._mocks(environ, start_response))
        except ConnectionResetError:
            raise httpx.RemoteProtocolError("Server disconnected without a reply.", request=request) from None
        status, headers = started[0]
        if status == 504:
            raise httpx.ReadTimeout("timed out", request=request)
        return httpx.Response(status, headers=headers, stream=httpx.ByteStream(body))
