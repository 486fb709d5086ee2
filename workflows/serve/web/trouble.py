"""The page for a request that could not be answered."""

from fastapi import Request, Response

from delivery.errors import BadInput, DeliveryError
from workflows.actions.action import BadField
from workflows.actions.failure import NotSignedIn
from workflows.serve.site import SignInNeeded
from workflows.serve.web.rendering import render, see_other

_HEADINGS = {
    401: "Who are you?",
    403: "That is not allowed",
    404: "Not found",
    413: "Too large",
    503: "The desk cannot be read",
}


def failed(request: Request, error: DeliveryError, status: int) -> Response:
    """It reads nothing of the desk, since the desk may be what has failed."""
    if isinstance(error, SignInNeeded) and request.method == "GET":
        return see_other("/sign-in", then=f"{request.url.path}?{request.url.query}".rstrip("?"))
    if isinstance(error, BadField):  # without advice of its own, it would point to a command's help
        error = BadInput(error.message, error.misread.advice)
    response = render(
        "trouble.html",
        status,
        error=error,
        heading=_HEADINGS.get(status, "That was not done"),
        keeps_trying=status == 503 and request.method == "GET",
        must_sign_in=isinstance(error, SignInNeeded),
    )
    if isinstance(error, NotSignedIn) and not isinstance(error, SignInNeeded):
        response.headers["WWW-Authenticate"] = 'Basic realm="delivery board", charset="UTF-8"'
    return response
