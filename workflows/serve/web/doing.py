"""Any action, in the browser: its form at `/do/...`, and its outcome at `/done/...`."""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import quote, urlencode
from zipfile import ZIP_DEFLATED, ZipFile

from fastapi import APIRouter, BackgroundTasks, HTTPException, Response
from starlette.datastructures import FormData

from delivery.errors import BadInput, DeliveryError
from workflows.actions.action import Action, Permission, parameters
from workflows.actions.catalogue import every_action
from workflows.actions.files import File
from workflows.actions.parts import Saved
from workflows.actions.payments import ListExpected
from workflows.app import board, once
from workflows.serve.site import status_of
from workflows.serve.web import wording
from workflows.serve.web.forms import PREVIEW, Form
from workflows.serve.web.rendering import new_key, see_other, uncached
from workflows.serve.web.visit import Submitted, Visit, Visiting, text_in

router = APIRouter()

# These have a page of their own, which shows more than their result would.
_PAGES = {
    "status": "/",
    "approval list": "/approvals",
    "tender list": "/tenders",
    "transfer sheet": "/keying",
    "payment expected": "/money",
    "payment list": "/money",
    "people list": "/people",
    "import files": "/files",
}
_LOOKED_AT_FIRST = "report", "check", "audit verify", "fallback quote", "calendar"  # unless values are given
_LATEST_EVENTS = "100"


@router.get("/do/{path:path}")
def offer(path: str, visit: Visiting) -> Response:
    """A question is answered at once. Anything that would change the desk waits for its button."""
    action, given = _action_at(path), visit.query
    if own_page := _own_page(action, given):
        return own_page
    if action.action_name == "payment account" and given.get("party"):
        return see_other("/party", name=given["party"])
    if action.action_name == "log" and not given:
        given = FormData(last=_LATEST_EVENTS)
    visit.operator.check_may(action)
    form = Form(visit, action, given)
    required = [name for name in parameters(action) if action.model_fields[name].is_required()]
    waits_for_values = not given and action.action_name in _LOOKED_AT_FIRST
    if _only_reads(action) and all(map(given.get, required)) and not waits_for_values:
        return _carry_out(form)
    if not _only_reads(action) and "key" not in given:
        # With its key in its address, a form is the same form whenever Back returns to it.
        return see_other(f"/do/{path}?{urlencode([*given.multi_items(), ('key', new_key())])}")
    return visit.page("form.html", form=form, result=None, form_key=text_in(given, "key"))


def _own_page(action: type[Action[Any]], given: FormData) -> Response | None:
    """A redirect to the action's own page, if it has one and no file is asked for."""
    page = _PAGES.get(action.action_name)
    return see_other(page) if page and not text_in(given, "output") else None


@router.post("/do/{path:path}")
def submit(path: str, visit: Visiting, typed: Submitted) -> Response:
    action = _action_at(path)
    visit.operator.check_may(action)
    own_page = _own_page(action, typed) if _only_reads(action) else None
    return own_page or _carry_out(Form(visit, action, typed))


def _carry_out(form: Form) -> Response:
    visit = form.visit
    try:
        request = form.request()
        if _only_reads(form.action) or getattr(request, PREVIEW, False):
            return _answered(form, visit.read(request))
        result, key = visit.do(request, form.typed)
    except DeliveryError as error:
        form.error = error
        form.hold_files()
        return visit.page("form.html", status_of(error), form=form, result=None)
    if result.is_secret:  # it is never stored, so there is no later page to show it on
        return uncached(visit.page("done.html", action=form.action.action_name, result=result, key=key))
    return see_other(f"/done/{key}")


def _answered(form: Form, result: Any) -> Response:
    if isinstance(result, Saved) and result.attachments:
        return download(result.attachments)
    form.hold_files()
    return form.visit.page("form.html", form=form, result=result)


def _only_reads(action: type[Action[Any]]) -> bool:
    return action.permission is Permission.READ or action.action_name == "token list"


def _action_at(path: str) -> type[Action[Any]]:
    for action in every_action():
        if action.path() == path and (action.action_name in wording.TITLES or action.is_local):
            return action
    raise HTTPException(404)


@router.get("/done/{key}")
def outcome(key: str, visit: Visiting, afterwards: BackgroundTasks) -> Response:
    afterwards.add_task(_prepare_what_comes_next, visit)
    return _of_outcome(
        visit, key, lambda action, result: visit.page("done.html", action=action, result=result, key=key)
    )


def _prepare_what_comes_next(visit: Visit) -> None:
    """Today and Money weigh every open obligation, so work them out while the clerk reads."""
    with suppress(DeliveryError):  # the page that needs them will meet the error itself, and say so
        board.overview_of(visit.office, visit.site.remembered)
        visit.read_shared(ListExpected())


@router.get("/done/{key}/file")
def file_of_outcome(key: str, visit: Visiting) -> Response:
    def attached(_: str, result: object) -> Response:
        if not (isinstance(result, Saved) and result.attachments):
            raise BadInput("That made no file.")
        return download(result.attachments)

    return _of_outcome(visit, key, attached)


def _of_outcome(visit: Visit, key: str, show: Callable[[str, Any], Response]) -> Response:
    """An outcome is kept for a day, and is shown only to the operator whose it is."""
    kept = once.outcome_of(visit.office, visit.operator, key)
    return show(kept.action, kept.again()) if kept else see_other("/")


def download(files: Sequence[File]) -> Response:
    """Several files come as one zip."""
    name, content = files[0].name, files[0].content
    if len(files) > 1:
        packed = io.BytesIO()
        with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
            for file in files:
                archive.writestr(file.name, file.content)
        name, content = "papers.zip", packed.getvalue()
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(
        content, headers={"Content-Disposition": disposition}, media_type="application/octet-stream"
    )
