"""`serve` and `mock serve`, which go on until they are told to stop."""

import os
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated

import typer

from delivery.errors import BadInput
from workflows.app import Office
from workflows.cli import collect_seldom, output
from workflows.home import find_home
from workflows.serve.stopping import stop_signal

if TYPE_CHECKING:
    from workflows.serve.scheduler import Scheduler

USUAL_PORT = 8600
EXAMPLES = (
    "serve",
    "serve --port 8080 --interval 30",
    "serve --host 0.0.0.0 --port 443 --certificate desk.pem --key desk.key",
    "serve --no-board",
)


def serve(
    interval: Annotated[
        float, typer.Option(metavar="SECONDS", help="How often to look for due work. 0 never does.")
    ] = 5,
    host: Annotated[
        str, typer.Option(help="Any other address needs sign-in, or DELIVERY_TOKEN_BOARD.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None, typer.Option(help=f"By default {USUAL_PORT}, or a free one if that is taken.")
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Speak TLS, with this PEM certificate chain.")
    ] = None,
    key: Annotated[Path | None, typer.Option(metavar="FILE", help="The certificate's private key.")] = None,
    board: Annotated[
        bool, typer.Option("--board/--no-board", help="Whether to serve the pages and the API.")
    ] = True,
) -> None:
    """Keep doing what is due, watch the inbox, and serve the desk."""
    if not (0.01 <= interval <= 86_400 or (interval == 0 and board)):
        raise BadInput(
            f"--interval is {interval:g}.", "Give it in seconds, from 0.01 to 86400. To serve only, give 0."
        )
    if key and not certificate:
        raise BadInput("--key is the key of a certificate.", "Add --certificate FILE.")
    collect_seldom(brief=False)
    with stop_signal() as stop, ExitStack() as stack:
        scheduler = stack.enter_context(closing(_scheduler(interval)))
        url = listen(stack, scheduler, host, port, certificate, key) if board else None
        address = scheduler.routine.address
        doing = f"what is due every {interval:g} s" if interval else "nothing by itself"
        output.done(
            {"url": url, "interval": interval, "address": address or None},
            *([f"The board is at {url}"] if url else []),
            *([f"Operators sign in at {address}"] if url and address else []),
            f"Doing {doing}. Stop with Ctrl-C.",
        )
        run_until(stop, scheduler)


def run_until(stop: Event, scheduler: "Scheduler") -> None:
    with scheduler.running():
        while not stop.wait(0.5):  # on Windows, a wait with no end hears no signal
            pass
        log("Stopping, once the calls under way have finished.")


def _scheduler(interval: float) -> "Scheduler":
    from workflows.serve.scheduler import Scheduler

    frozen = bool(os.environ.get("DELIVERY_NOW", "").strip())
    scheduler = Scheduler(lambda: Office(find_home()), interval, log, frozen_clock=frozen)
    if frozen:
        output.warn("DELIVERY_NOW is set, so the desk's clock stands still.")
    return scheduler


def listen(
    stack: ExitStack,
    scheduler: "Scheduler",
    host: str,
    port: int | None,
    certificate: Path | None = None,
    key: Path | None = None,
) -> str:
    from registries.serving import Certificate, PortTaken, serving
    from workflows.serve.access import Access
    from workflows.serve.server import application
    from workflows.serve.site import Site

    access = Access.checked(host, scheduler.routine)
    tls = Certificate(certificate, key) if certificate else None
    app = application(Site(scheduler, access))
    try:
        url = stack.enter_context(serving(app, host, USUAL_PORT if port is None else port, tls))
    except PortTaken:
        if port is not None or scheduler.routine.address:  # passkeys work only at the one address
            raise
        url = stack.enter_context(serving(app, host, 0, tls))
        output.warn(f"Port {USUAL_PORT} is taken, so the board has a free one.")
    if not (access.is_local or tls):
        output.warn(
            "This is plain HTTP, which can be overheard. Give --certificate, or put a TLS proxy in front."
        )
    return url


def log(text: str) -> None:
    output.warn(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} {text}")


def serve_mocks(
    host: Annotated[str, typer.Option(help="Any other address needs a TLS proxy in front.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="0 picks a free one.")] = 8700,
) -> None:
    """Serve this folder's mocks over HTTP, until stopped."""
    from registries.serving import answering, serving
    from workflows.app.mocks import mocks_in

    collect_seldom(brief=False)
    with (
        mocks_in(Office(find_home())) as mocks,
        stop_signal() as stop,
        serving(answering(mocks), host, port) as url,
    ):
        output.done({"url": url}, f"The mock registries are at {url}. Stop them with Ctrl-C.")
        stop.wait()
