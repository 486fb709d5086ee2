"""Enrolling a passkey, signing in and out, and letting a terminal in."""

import asyncio
import json
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ValidationError
from starlette.datastructures import FormData

from delivery.errors import BadInput, DeliveryError
from workflows.app import gate, signing_in
from workflows.app.signing import Assertion
from workflows.serve.site import SignInNeeded, site_of, status_of
from workflows.serve.web.rendering import render, see_other
from workflows.serve.web.visit import (
    LOCAL_SESSION_COOKIE,
    SECURE_SESSION_COOKIE,
    Submitted,
    Visit,
    Visiting,
    own_path,
    session_secret,
    text_in,
)

router = APIRouter()

OPEN_TO_STRANGERS = "/sign-in", "/enrol/"


async def _strangers_form(request: Request) -> FormData:
    """Each try waits a little longer than the last, until one succeeds."""
    await asyncio.sleep(site_of(request).throttle.delay_for(_address_of(request)))
    return await request.form(max_files=0, max_fields=10)


StrangersForm = Annotated[FormData, Depends(_strangers_form)]


def _address_of(request: Request) -> str:
    return request.client.host if request.client else ""


class _Response(BaseModel):
    authenticatorData: str
    clientDataJSON: str
    signature: str


class _Credential(BaseModel):
    """As a browser's `PublicKeyCredential.toJSON()` writes it."""

    id: str
    response: _Response


def assertion_in(form: FormData) -> Assertion:
    try:
        credential = _Credential.model_validate_json(text_in(form, "credential"))
    except ValidationError:
        raise _no_answer() from None
    return Assertion(
        passkey=credential.id,
        authenticator_data=credential.response.authenticatorData,
        client_data=credential.response.clientDataJSON,
        signature=credential.response.signature,
    )


def _no_answer() -> BadInput:
    return BadInput(
        "The browser sent no passkey's answer.", "Allow this page's script to run, and try again."
    )


def _elsewhere(request: Request, then: str) -> Response | None:
    """A passkey works only at the desk's own address, so a browser that came by another is sent there."""
    address = gate.address_of(site_of(request).office)
    if not address:
        return see_other("/")
    if request.url.hostname != urlsplit(address).hostname and "moved" not in request.query_params:
        return see_other(f"{address}{request.url.path}", then=then, moved="yes")
    return None


# Signing in


@router.get("/sign-in")
def sign_in_page(request: Request, then: str = "/") -> Response:
    return _elsewhere(request, then) or render("sign_in.html", then=own_path(then), error=None)


@router.post("/sign-in/challenge")
def sign_in_challenge(request: Request, _: StrangersForm) -> Response:
    return JSONResponse(signing_in.begin_signing_in(site_of(request).office)._asdict())


@router.post("/sign-in")
def sign_in(request: Request, form: StrangersForm) -> Response:
    site = site_of(request)
    then = own_path(text_in(form, "then"))
    try:
        secret = signing_in.sign_in(
            site.office, text_in(form, "ceremony"), assertion_in(form), session_secret(request)
        )
    except DeliveryError as error:
        return render("sign_in.html", status_of(error), then=then, error=error)
    site.throttle.forgive(_address_of(request))
    is_secure = gate.address_of(site.office).startswith("https://")
    response = see_other(then)
    name = SECURE_SESSION_COOKIE if is_secure else LOCAL_SESSION_COOKIE
    response.set_cookie(name, secret, secure=is_secure, httponly=True, samesite="lax")
    return response


@router.post("/sign-out")
def sign_out(visit: Visiting) -> Response:
    signing_in.sign_out(visit.office, session_secret(visit.request))
    response = see_other("/sign-in")
    response.delete_cookie(SECURE_SESSION_COOKIE, secure=True)
    response.delete_cookie(LOCAL_SESSION_COOKIE)
    response.headers["Clear-Site-Data"] = '"cache"'  # so that Back shows the next person nothing
    return response


# Enrolling


@router.get("/enrol/{secret}")
def enrol_page(request: Request, secret: str) -> Response:
    name = signing_in.invited_name(site_of(request).office, secret)
    return render("enrol.html", name=name, secret=secret, enrolled=None, error=None)


@router.post("/enrol/{secret}/challenge")
def enrol_challenge(request: Request, secret: str, _: StrangersForm) -> Response:
    return JSONResponse(signing_in.begin_enrolling(site_of(request).office, secret)._asdict())


@router.post("/enrol/{secret}")
def enrol(request: Request, secret: str, form: StrangersForm) -> Response:
    site = site_of(request)
    name = signing_in.invited_name(site.office, secret)
    try:
        enrolled = signing_in.enrol(site.office, secret, text_in(form, "ceremony"), _new_credential(form))
    except DeliveryError as error:
        return render("enrol.html", status_of(error), name=name, secret=secret, enrolled=None, error=error)
    site.throttle.forgive(_address_of(request))
    return render("enrol.html", name=name, enrolled=enrolled, error=None)


def _new_credential(form: FormData) -> dict[str, Any]:
    try:
        return dict(json.loads(text_in(form, "credential")))
    except (ValueError, TypeError, RecursionError):
        raise _no_answer() from None


# A terminal


@router.get("/terminal")
def terminal_page(visit: Visiting, key: str = "") -> Response:
    _check_signed_in(visit)
    return visit.page("terminal.html", terminal=key, is_admitted=False, error=None)


@router.post("/terminal")
def admit_terminal(visit: Visiting, form: Submitted) -> Response:
    _check_signed_in(visit)
    terminal = text_in(form, "terminal")
    try:
        signing_in.admit_terminal(visit.office, visit.operator, terminal, text_in(form, "code"))
    except BadInput as error:
        return visit.page("terminal.html", 400, terminal=terminal, is_admitted=False, error=error)
    return visit.page("terminal.html", is_admitted=True, error=None)


def _check_signed_in(visit: Visit) -> None:
    if not visit.operator.person:
        raise SignInNeeded("Sign in first.")
