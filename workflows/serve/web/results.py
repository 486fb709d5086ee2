"""Any result as labelled values and tables, for the actions that have no wording of their own on a page."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from pydantic import BaseModel, RootModel

from delivery.money import dollars, to_cents
from workflows.actions.parts import Event, NamedBlock
from workflows.actions.people import WaitingChange
from workflows.actions.rules import Verdict
from workflows.actions.tenders import Objection, PassedOver
from workflows.serve.web.wording import label_of, on_a_page
from workflows.words import registry_called, when

MOST_ROWS = 200
# These are for programs, or say again what another key says.
_LEFT_OUT = {"attachments", "command", "digest", "evidence", "hash", "ics", "next", "reasons", "steps"}
_PLAIN_NUMBERS = {"vintage", "serial_start", "serial_end", "row", "seq", "seed"}
# Only the desk's own ids and codes are put into words. Any other text may be a user's, and is shown as it is.
_REGISTRIES = {"registry", "registries"}
_BY_REGISTRY = {"accounts", "waiting"}  # the mappings whose keys are registries
_CODES = {"state", "kind", "leg", "side", "action", "cause", "fault"}
_WITH_A_CODE_FOR_REASON = Objection, PassedOver, Verdict  # any other reason is in somebody's own words


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[list[str]]]  # each cell has its lines
    left_out: int


class Layout(NamedTuple):
    values: list[tuple[str, list[str]]]
    tables: list[Table]


def kinds(result: BaseModel) -> set[str]:
    """The names of its class and of those above it, by which a template chooses its wording."""
    return {base.__name__ for base in type(result).__mro__}


def waits(result: BaseModel) -> bool:
    """Whether what it tells of takes effect only once a second person agrees."""
    parts = [result, *getattr(result, "tenders", ()), *getattr(result, "approvals", ())]
    states = {getattr(part, "state", None) for part in parts}
    return isinstance(result, WaitingChange) or not states.isdisjoint({"requested", "submitted"})


def laid_out(result: BaseModel) -> Layout:
    parts = {"": result.root} if isinstance(result, RootModel) else _parts(result)
    layout = Layout([], [])
    for name, value in parts.items():
        if isinstance(value, list) and value and isinstance(value[0], BaseModel):
            layout.tables.append(_table(name, value))
        elif lines := _lines(name, value):
            layout.values.append((label_of(name), lines))
    return layout


def _table(name: str, rows: list[BaseModel]) -> Table:
    cells = [{key: _lines(key, value) for key, value in _parts(row).items()} for row in rows[:MOST_ROWS]]
    keys = [key for key in cells[0] if any(row.get(key) for row in cells)]
    shown = [[row.get(key, []) for key in keys] for row in cells]
    return Table(label_of(name), list(map(label_of, keys)), shown, len(rows) - len(shown))


def _parts(model: BaseModel) -> dict[str, object]:
    """A block's `units` say in words what its other keys say."""
    said = set(NamedBlock.model_fields) - {"quantity", "units"} if isinstance(model, NamedBlock) else set()
    return {name: _spoken(model, name, value) for name, value in model if name not in _LEFT_OUT | said}


def _spoken(model: BaseModel, name: str, value: object) -> object:
    """A field's value, with the trade's name for a registry and with words for a code."""
    match value:
        case list() if name in _REGISTRIES:
            return [_spoken(model, name, item) for item in value]
        case Mapping() if name in _BY_REGISTRY:
            return {registry_called(registry): each for registry, each in value.items()}
        case str() if name in _REGISTRIES or (name == "subject" and _is_about_a_registry(model)):
            return registry_called(value)
        case str() if name in _CODES or (name == "reason" and isinstance(model, _WITH_A_CODE_FOR_REASON)):
            return value.replace("_", " ")
    return value


def _is_about_a_registry(model: BaseModel) -> bool:
    """Whether a `subject` that is spelt like a registry's id is that registry.

    The desk names every event's subject itself, except an alarm's, which may be a party or a file.
    """
    return isinstance(model, Event) and (model.action != "alarm" or "registry" in model.evidence)


def _lines(name: str, value: object) -> list[str]:
    match value:
        case None | "":
            return []
        case NamedBlock():
            return [f"{value.quantity:,} × {value.units}"]  # noqa: RUF001
        case BaseModel():
            parts = _parts(value).items()
            return [f"{label_of(key)}: {line}" for key, part in parts for line in _lines(key, part)]
        case Mapping():
            return [f"{key}: {line}" for key, each in value.items() for line in _lines(name, each)]
        case list():
            return [line for item in value for line in _lines(name, item)]
    return [_text(name, value)]


def _text(name: str, value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case int():
            return str(value) if name in _PLAIN_NUMBERS else f"{value:,}"
        case Decimal():
            return dollars(to_cents(value)) if value == round(value, 2) else f"${value:,}"
        case datetime():
            return when(value)
        case str():
            return on_a_page(value)
    return str(value)
