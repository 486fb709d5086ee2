"""HTML from templates. Every value is escaped, and a page can load nothing but the style and script in it."""

import re
from base64 import b64encode
from datetime import datetime
from decimal import Decimal
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from delivery.calendar import NEW_YORK
from delivery.money import dollars, to_cents
from workflows import words
from workflows.actions.advice import parts_of

_TEMPLATES = Path(__file__).with_name("templates")
_MISLEADING = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")  # such as text reversers
_TONES = {
    "begun": ("tendered", "submitted", "sending", "requested"),
    "moving": ("confirmed", "paid", "pending", "keyed", "on its way", "exported"),
    "near": ("at_house", "allocated"),
    "unpaid": ("awaiting_payout",),
    "waits": ("waiting to be keyed",),
    "done": ("settled", "recorded", "delivered", "approved", "matched", "counted"),
    "wrong": ("failed", "refused", "rejected", "stopped", "unknown", "in_doubt", "not delivered"),
    "aside": ("rolled", "cash_settled"),
}


def render(template: str, environment: Environment | None = None, /, **values: Any) -> str:
    page = (environment or _environment()).get_template(template).render(values)
    return _MISLEADING.sub(lambda match: ascii(match[0])[1:-1], page)


def policy(style: str, own_style: str = "") -> str:
    """For a page that is saved as a file: it admits that asset, and any CSS of the page's own."""
    return _policy([asset(style), own_style])


def policy_for(css: str, script: str) -> str:
    """The Content-Security-Policy of a page that is served."""
    return f"{_policy([css])}; script-src {_source(script)}; connect-src 'self'; form-action 'self'"


def _policy(styles: list[str]) -> str:
    """A Content-Security-Policy that admits these styles by their hashes, and nothing from elsewhere."""
    sources = " ".join(_source(css) for css in styles if css)
    return f"default-src 'none'; style-src {sources}; img-src data:; base-uri 'none'"


@cache
def asset(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


def _source(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _css_text(text: str) -> str:
    """For the inside of a CSS string. Nothing is left that could end the string or the style element."""
    return re.sub("[^A-Za-z0-9]", lambda match: f"\\{ord(match[0]):x} ", text)


def _usd(amount: int | str | Decimal) -> str:
    """Whole cents; or dollars, as a result or its JSON has them."""
    return dollars(amount if isinstance(amount, int) else to_cents(Decimal(amount)))


def _without_steps(advice: str) -> str:
    """The words that the advice has before it recommends any step."""
    first = parts_of(advice)[0]
    return first if isinstance(first, str) else advice


def _clock(moment: datetime | str) -> str:
    local = (datetime.fromisoformat(moment) if isinstance(moment, str) else moment).astimezone(NEW_YORK)
    return f"{local:%a} {local.day} {local:%b %H:%M %Z}"


@cache
def _environment() -> Environment:
    return environment_with()


def environment_with(*folders: Path) -> Environment:
    """A Jinja environment that finds the reports' templates, and also the templates in these folders."""
    environment = Environment(
        loader=FileSystemLoader([*folders, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(asset=asset, policy=policy)
    environment.filters.update(
        usd=_usd,
        css_text=_css_text,
        clock=_clock,
        when=words.when,
        time_left=words.time_left,
        counted=words.count,
        held_at=words.held_at,
        number="{:,}".format,
        tone=lambda state: next((f"is-{tone}" for tone, states in _TONES.items() if state in states), ""),
        spoken=words.state_called,
        without_steps=_without_steps,
        registry=words.registry_called,
        new_york=lambda moment: moment.astimezone(NEW_YORK),
    )
    return environment
