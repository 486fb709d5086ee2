"""A bound on a whole call. httpx bounds each socket operation, so a slow peer could draw one out for ever."""

import socket
import struct
import sys
from contextlib import suppress
from threading import Event, Timer
from typing import Any
from weakref import WeakSet

import httpx

_RESET_ON_CLOSE = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)


class Bounded(httpx.BaseTransport):
    """At the deadline it breaks all its connections, and drops what they have yet to send.

    A name look-up cannot be broken off. If one outlasts the deadline, nothing is sent after it.
    """

    def __init__(self, inner: httpx.BaseTransport, seconds: float) -> None:
        self._inner, self._seconds, self._sockets = inner, seconds, WeakSet[socket.socket]()

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        expired = Event()

        def trace(event: str, details: dict[str, Any]) -> None:
            if event.endswith(("connect_tcp.complete", "start_tls.complete")):
                self._sockets.add(details["return_value"].get_extra_info("socket"))
            elif event.endswith("send_request_headers.started") and expired.is_set():
                raise httpx.ConnectTimeout("timed out")

        request.extensions = {**request.extensions, "trace": trace}
        timer = Timer(self._seconds, self._expire, [expired])
        timer.daemon = True
        timer.start()
        try:
            response = self._inner.handle_request(request)
            response.read()
        except (httpx.NetworkError, httpx.ProtocolError) as error:
            if not expired.is_set() or isinstance(error, httpx.ConnectError):
                raise
        finally:
            timer.cancel()
        if expired.is_set():  # a reply that ends with its connection would look whole
            raise httpx.ReadTimeout("timed out")
        return response

    def close(self) -> None:
        self._inner.close()

    def _expire(self, expired: Event) -> None:
        expired.set()
        for connection in list(self._sockets):
            with suppress(OSError):
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
                socket.socket.shutdown(
                    connection, socket.SHUT_RDWR
                )  # below TLS, which another thread is using
