"""The templates of the pages. They share their style and their tables with the saved report."""

import secrets
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment

from workflows.actions.action import CATALOGUE, NextStep, Step
from workflows.actions.advice import parts_of
from workflows.actions.imports import ImportPayments
from workflows.actions.payments import ExpectedPayment
from workflows.app.board import pages
from workflows.serve.web import results, wording

_TEMPLATES = Path(__file__).with_name("templates")
_STYLE = pages.asset("board.css") + "".join(
    (_TEMPLATES / name).read_text("utf-8") for name in ("desk.css", "bank_layouts.css")
)
_SCRIPT = "".join(
    (_TEMPLATES / name).read_text("utf-8") for name in ("refresh.js", "forms.js", "sandbox.js", "passkeys.js")
)

POLICY = pages.policy_for(_STYLE, _SCRIPT)


def render(template: str, status: int = 200, **values: Any) -> HTMLResponse:
    return HTMLResponse(pages.render(template, _environment(), **values), status)


def uncached(page: HTMLResponse) -> HTMLResponse:
    """The browser keeps no copy of this page, so Back cannot show it again."""
    page.headers["Cache-Control"] = "no-store"
    return page


def new_key() -> str:
    """A form's key. The server acts once for each key, however often the form is sent."""
    return secrets.token_hex(16)


def see_other(path: str, **query: object) -> RedirectResponse:
    """After a form, so that reloading the next page sends nothing again."""
    return RedirectResponse(address(path, **query), 303)


def address(path: str, **query: object) -> str:
    given = {name: value for name, value in query.items() if value}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def _page_to_record(due: ExpectedPayment) -> str:
    """The form for typed payments, with a row for each contract. Only the reference is left to type."""
    alike = {"party": due.party, "month": str(due.month), "direction": due.direction}
    rows = [alike | {"symbol": part.symbol, "amount": str(part.amount)} for part in due.contracts]
    return address(
        ImportPayments.step().page, **{f"row.{name}": [row[name] for row in rows] for name in rows[0]}
    )


def _lead_and_rest(advice: str) -> tuple[str, Sequence[str | Step]]:
    """What a need says of itself, and then the other ways out that it offers.

    Words that lead up to a step stay with it, unless the step states its own condition.
    """
    parts = parts_of(advice)
    end = len(parts)
    for place, part in enumerate(parts):
        if isinstance(part, Step):
            end = place - 1 if place > 1 and not part.when else place
            break
    return " ".join(wording.on_a_page(part) for part in parts[:end] if isinstance(part, str)), parts[end:]


def _as_step(step: Step | NextStep) -> Step:
    return Step.of(step) if isinstance(step, NextStep) else step


@cache
def _environment() -> Environment:
    environment = pages.environment_with(_TEMPLATES)
    environment.finalize = wording.on_a_page  # it is given every value that a template prints
    environment.globals.update(
        style=_STYLE,
        script=_SCRIPT,
        address=address,
        step=lambda action_name, /, **values: CATALOGUE[action_name].step(**values),
        new_key=new_key,
    )
    environment.filters.update(
        as_step=_as_step,
        parts=parts_of,
        lead_and_rest=_lead_and_rest,
        title_of=wording.title_of,
        title_of_outcome=wording.title_of_outcome,
        label_of=wording.label_of,
        kind_of_file=wording.kind_of_file,
        laid_out=results.laid_out,
        kinds=results.kinds,
        waits=results.waits,
        page_to_record=_page_to_record,
    )
    return environment
