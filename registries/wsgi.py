"""Serves a WSGI application on background threads, for the mocks and for the desk's web page."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from wsgiref.types import WSGIApplication

from cheroot.wsgi import Server

from delivery.errors import BadInput


@contextmanager
def serving(app: WSGIApplication, host: str, port: int) -> Iterator[str]:
    """Yield the base URL, already listening. Port 0 picks a free one. Calls under way finish on exit."""
    if not host or not 0 <= port <= 65535:
        raise BadInput(f"Cannot listen on {host!r}, port {port}.", "Give a host, and a port from 0 to 65535.")
    server = Server((host, port), app, request_queue_size=128)
    server.expiration_interval = 0.05  # also how long the server takes to notice that it must stop
    try:
        server.prepare()
    except (OSError, UnicodeError) as error:
        raise BadInput(
            f"Cannot listen on {host} port {port}: it is taken, or is not this machine's to use.",
            "Choose another port, or stop the program that has it.",
        ) from error
    thread = threading.Thread(target=server.serve, name="wsgi", daemon=True)
    thread.start()
    try:
        yield f"http://{f'[{host}]' if ':' in host else host}:{server.bind_addr[1]}"
    finally:
        server.stop()
        thread.join()
