"""Mapping a bank's download: say what each column is, look at the preview, and save the layout.

The page keeps nothing on the server but the file. Each select and each answer has some of the layout's
settings as its value, so a form that is sent gives the whole layout.
"""

from typing import Any
from urllib.parse import unquote

from fastapi import APIRouter, Response
from pydantic import RootModel
from starlette.datastructures import FormData

from delivery.errors import BadInput, DeliveryError
from workflows.actions.bank_layouts import MOST_CHARACTERS, SaveLayout
from workflows.actions.failure import Changed
from workflows.app import bank_layouts
from workflows.app.bank_layouts import Worksheet
from workflows.app.work import digest_of
from workflows.serve.site import status_of
from workflows.serve.web.forms import Form
from workflows.serve.web.rendering import address, see_other
from workflows.serve.web.visit import Submitted, Visit, Visiting, text_in, texts_in

router = APIRouter()


@router.get("/bank-layout")
@router.get(SaveLayout.step().page)
def offer(visit: Visiting) -> Response:
    form = _form(visit, visit.query)
    return _page(form, _worksheet(form, None))


@router.post("/bank-layout")
def preview_or_save(visit: Visiting, typed: Submitted) -> Response:
    form = _form(visit, typed)
    sheet = _worksheet(form, _said(typed))
    if sheet and text_in(typed, "save"):
        try:
            _save(form, sheet)
        except DeliveryError as error:
            form.error = error
        else:
            return see_other("/files", **_way_back(form))
    return _page(form, sheet)


def _form(visit: Visit, typed: FormData) -> Form:
    visit.operator.check_may(SaveLayout)
    return Form(visit, SaveLayout, typed)


def _said(typed: FormData) -> list[str]:
    """The answers come last, since an answer about what a column is overrules that column's select."""
    names = [name for prefix in ("column.", "answer.") for name in typed if name.startswith(prefix)]
    return [unquote(setting) for name in names for setting in text_in(typed, name).split()]


def _worksheet(form: Form, said: list[str] | None) -> Worksheet | None:
    """None if there is no file with columns to show. The form then has the reason."""
    try:
        if form.held["file"]:
            return bank_layouts.worksheet(form.visit.office, form.held["file"][0].file, said)
        if text_in(form.typed, "file.held"):
            raise BadInput("The server no longer holds that file.", "Drop it on the Files page again.")
    except BadInput as error:
        form.error = error
    return None


def _save(form: Form, sheet: Worksheet) -> None:
    """A wrong layout can reverse the direction of money, so only one that was previewed is saved."""
    if sheet.fault:
        raise BadInput(
            "The layout was not saved, because the file cannot be read by it. The preview says why."
        )
    if text_in(form.typed, "previewed") != _digest(sheet):
        raise Changed(
            "The layout was not saved yet, because you changed it after the last preview.",
            "Check the new preview, and then save.",
        )
    file, name = form.held["file"][0].file, text_in(form.typed, "name")
    form.visit.do(SaveLayout.of(file=file, name=name, settings=sheet.settings), form.typed)


def _digest(sheet: Worksheet) -> str:
    return digest_of(RootModel(sheet.settings))


def _way_back(form: Form) -> dict[str, Any]:
    """What the Files page had, with this file among it."""
    held = [*texts_in(form.typed, "files.held"), *(upload.id for upload in form.held["file"])]
    about_exports = {name: text_in(form.typed, name) for name in ("as_of", "program")}
    return {"files.held": list(dict.fromkeys(held)), **about_exports}


def _page(form: Form, sheet: Worksheet | None) -> Response:
    way_back = _way_back(form)
    return form.visit.page(
        "bank_layouts.html",
        status_of(form.error) if form.error else 200,
        form=form,
        sheet=sheet,
        previewed=sheet and _digest(sheet),
        name=text_in(form.typed, "name") or (sheet and sheet.own_layout),
        longest_name=MOST_CHARACTERS,
        way_back=way_back,
        files_page=address("/files", **way_back),
    )
