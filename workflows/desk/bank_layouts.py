"""The layouts of banks' downloads that operators have saved.

They are kept as events, so that every server knows them, and the log says who chose which way money goes.
"""

import json

from workflows.intake.bank.download.layout import BankLayout
from workflows.intake.formats.source import Source
from workflows.store.ledger import Ledger
from workflows.store.tables import Event

_SUBJECT = "bank layouts"
_FORGET = "forget_layout"


def record(ledger: Ledger, layout: BankLayout, sample: Source, settings: list[str]) -> None:
    text = f"The layout {layout.name!r} was saved, from {sample.name}: {'; '.join(map(repr, settings))}."
    stored = layout.model_dump(mode="json", exclude_defaults=True)
    ledger.note(_SUBJECT, "save_layout", text, layout=stored, sample=sample.name, sample_digest=sample.digest)


def forget(ledger: Ledger, name: str) -> None:
    ledger.note(_SUBJECT, _FORGET, f"The layout {name!r} was forgotten.", name=name)


def standing(ledger: Ledger) -> list[BankLayout]:
    """The latest layout of each name that has not been forgotten since, newest first."""
    latest: dict[str, BankLayout | None] = {}
    events = ledger.cells(Event, "seq", "action", "evidence", subject=_SUBJECT)
    for _, action, evidence in sorted(events, reverse=True):
        if action == _FORGET:
            latest.setdefault(json.loads(evidence)["name"], None)
        else:
            layout = BankLayout.model_validate(json.loads(evidence)["layout"])
            latest.setdefault(layout.name, layout)
    return [layout for layout in latest.values() if layout is not None]
