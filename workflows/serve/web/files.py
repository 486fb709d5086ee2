"""Files: drop several, see what each was taken for and what would change, and then import them all."""

from fastapi import APIRouter, HTTPException, Response
from starlette.datastructures import FormData

from delivery.calendar import NEW_YORK
from delivery.errors import BadInput, DeliveryError
from workflows.actions.failure import NeedsProgram
from workflows.actions.imports import ImportFiles
from workflows.app import bank_layouts, board, uploads
from workflows.serve.site import status_of
from workflows.serve.web.doing import download
from workflows.serve.web.forms import PREVIEW, Form, chosen_files
from workflows.serve.web.rendering import see_other
from workflows.serve.web.visit import Submitted, Visit, Visiting, text_in, texts_in

router = APIRouter()


@router.get("/files")
def files(visit: Visiting) -> Response:
    """With files that the server holds, it rehearses their import."""
    form = _form(visit, FormData([*visit.request.query_params.multi_items(), (PREVIEW, "yes")]))
    if not form.held["files"]:
        return _page(form, None)
    try:
        return _page(form, visit.read(form.request()))
    except DeliveryError as error:
        form.error = error
        return _page(form, None)


@router.post("/files")
def drop(visit: Visiting, typed: Submitted) -> Response:
    return _preview_again(visit, typed)


def _preview_again(visit: Visit, typed: FormData, *, instead_of_import: bool = False) -> Response:
    """New files join those that are held already."""
    visit.operator.check_may(ImportFiles)
    form = Form(visit, ImportFiles, typed)
    kept = [upload for upload in form.held["files"] if upload.id != text_in(typed, "remove")]
    form.held["files"] = []
    form.hold_files()
    newest = {
        upload.file.name: upload.id for upload in (*kept, *form.held["files"])
    }  # a mended file replaces its old one
    return see_other(
        "/files",
        **{"files.held": list(newest.values())},
        as_of=_time_of_export(visit, typed),
        program=text_in(typed, "program") if newest else "",
        changed="yes" if instead_of_import else "",
    )


@router.post("/files/import")
def import_all(visit: Visiting, typed: Submitted) -> Response:
    if _differs_from_preview(typed):
        return _preview_again(visit, typed, instead_of_import=True)
    form = _form(visit, typed)
    try:
        if len(form.held["files"]) != len(texts_in(typed, "files.held")):
            raise BadInput(
                "The server no longer holds these files, so nothing was imported.", "Drop them again."
            )
        _, key = visit.do(form.request(), typed)
    except DeliveryError as error:
        form.error = error
        return _page(form, None)
    return see_other(f"/done/{key}")


@router.get("/files/templates/{name}")
def template(name: str, visit: Visiting) -> Response:
    if not (file := board.templates(visit.office).get(name)):
        raise HTTPException(404)
    return download([file])


def _form(visit: Visit, typed: FormData) -> Form:
    return Form(visit, ImportFiles, typed)


def _differs_from_preview(typed: FormData) -> bool:
    """The Import button sends the boxes as they stand on screen, with the values that were previewed."""
    if "previewed.as_of" not in typed:
        return False
    is_retyped = any(
        text_in(typed, name) != text_in(typed, f"previewed.{name}") for name in ("as_of", "program")
    )
    return is_retyped or bool(text_in(typed, "as_of.now") or chosen_files(typed, "files"))


def _time_of_export(visit: Visit, typed: FormData) -> str:
    """The time of "just now" is fixed as the files are dropped, since they may be imported much later."""
    if text_in(typed, "as_of.now"):
        return f"{board.heading(visit.office).now.astimezone(NEW_YORK):%Y-%m-%dT%H:%M}"
    return text_in(typed, "as_of")


def _page(form: Form, preview: object) -> Response:
    visit, error = form.visit, form.error
    program = text_in(form.typed, "program")
    asks_for_program = program or isinstance(error, NeedsProgram)
    held = form.held["files"]
    files = [uploads.looked_at(visit.office, upload) for upload in held]
    accounts_files = [
        upload for upload, looked in zip(held, files, strict=True) if "accounts" in looked.kinds
    ]
    programs = uploads.programs_to_offer(visit.office, accounts_files) if asks_for_program else []
    return visit.page(
        "files.html",
        status_of(error) if error else 200,
        form=form,
        preview=preview,
        was_changed=bool(text_in(form.typed, "changed")),
        files=files,
        time_of_export={"as_of": text_in(form.typed, "as_of")},
        program=program,
        programs={name: name for name in programs},
        layouts=bank_layouts.layouts_in_the_log(visit.office),
        templates=board.templates(visit.office),
    )
