"""What a request shows of its sender. `app/gate.py` decides what that allows."""

from base64 import b64decode
from hmac import compare_digest
from urllib.parse import urlsplit

from fastapi import Request

from delivery.errors import BadInput
from registries.addresses import is_loopback
from workflows.actions import protocol
from workflows.actions.failure import NotAllowed, NotSignedIn
from workflows.app.gate import Credentials
from workflows.app.routine import BOARD_TOKEN_PLACES, Routine


class Access:
    """Who is admitted to the board: whoever has its token, or anyone on this machine if it has none."""

    def __init__(self, host: str, token: str | None) -> None:
        self.is_local, self._token = is_loopback(host), token

    @classmethod
    def checked(cls, host: str, routine: Routine) -> "Access":
        """A sandbox takes anyone's word for who they are, so it needs the token even with sign-in on."""
        has_sign_in = bool(routine.address) and not routine.settings.sandbox
        if not (is_loopback(host) or routine.board_token or has_sign_in):
            raise BadInput(
                f"Other machines could reach {host!r}, so the board needs a token there.",
                f"Set {BOARD_TOKEN_PLACES}; or leave out --host.",
            )
        return cls(host, routine.board_token)

    def credentials(self, request: Request, secret: str) -> Credentials:
        offered = request.headers.get(protocol.BOARD_TOKEN), authorization(request)
        has_token = any(self._is_the_token(token or "") for token in offered)
        is_open = not self._token and self.is_local and _is_from_this_machine(request)
        return Credentials(secret, has_board_token=has_token, is_admitted=has_token or is_open)

    def check(self, request: Request) -> None:
        """Refuse a request that is not admitted. It reads no database."""
        if self.credentials(request, "").is_admitted:
            return
        if self._token:
            raise NotSignedIn(
                "This desk needs its board's token.",
                "Give it to a browser as the password, with any name. "
                "For a command, set DELIVERY_TOKEN_BOARD.",
            )
        raise NotAllowed(
            "Open the board as localhost or 127.0.0.1.",
            "Any other name needs the board's token. So does a proxy.",
        )

    def _is_the_token(self, offered: str) -> bool:
        return bool(self._token) and compare_digest(offered.encode(), (self._token or "").encode())


def authorization(request: Request) -> str:
    """A bearer's token, or the password of basic authentication."""
    scheme, _, value = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return value.strip() if scheme.lower() == "bearer" else ""
    try:
        return b64decode(value).decode().partition(":")[2]
    except ValueError:
        return ""


def is_cross_site(request: Request) -> bool:
    """Whether a browser sent it for another site's page. A program sends neither of these headers."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("Host")


def _is_from_this_machine(request: Request) -> bool:
    """Another site can point its own name at 127.0.0.1, but cannot make a browser call it localhost.

    A proxy may call it so, on behalf of anyone.
    """
    is_relayed = "X-Forwarded-For" in request.headers or "Forwarded" in request.headers
    return not is_relayed and _names_loopback(request.headers.get("Host", ""))


def _names_loopback(header: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{header}").hostname or "")
    except ValueError:
        return False
