"""The event log, told."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from sqlmodel import col, or_, select

from delivery.calendar import NEW_YORK
from workflows.actions.advice import advise
from workflows.actions.views import ShowLog
from workflows.desk import Desk
from workflows.engine.payments.details import masked
from workflows.store.ledger import Ledger
from workflows.store.tables import Event, Expiry, Obligation, Transfer, table_of
from workflows.words import count, state_called

_MOST_CHANGES = 12


def events(desk: Desk, ledger: Ledger, label: str | None, last: int | None = None) -> list[dict[str, Any]]:
    """Oldest first. An obligation's story takes in its tenders, its transfers and its expiry."""
    about: list[object] = []
    if label:
        row = ledger.named(table_of(label) or Obligation, label)
        if isinstance(row, Obligation):
            shared = [f"{Expiry.prefix}{row.expiry_id}", *_onward(ledger, row)]
            ids = [obligation.id for obligation in (row, *brokers_of(desk, ledger, [row]))]
            about.append(or_(col(Event.obligation_id).in_(ids), col(Event.subject).in_(shared)))
        else:
            about.append(Event.subject == row.label)
    return [
        {
            "seq": event.seq,
            "at": event.at.astimezone(NEW_YORK).isoformat(),
            "actor": event.actor,
            "subject": event.subject,
            "action": event.action,
            "state": event.state,
            "text": event.text,
            "evidence": json.loads(event.evidence, object_hook=_masked),
            "hash": event.hash,
        }
        for event in reversed(ledger.first(Event, last, col(Event.seq).desc(), *about))
    ]


def _masked(told: dict[str, Any]) -> dict[str, Any]:
    if "statement" in told and "assertion" in told:
        return told | {"statement": "It may have whole bank accounts, so only a pack of evidence shows it."}
    return told | {"bank_account": masked(told)} if told.get("bank_account") else told


def brokers_of(desk: Desk, ledger: Ledger, rows: Sequence[Obligation]) -> list[Obligation]:
    """The other side of a firm's own obligations, which has their money and their transfers."""
    deals = {(row.expiry_id, row.broker) for row in rows if row.role == "own" and desk.settings.is_firm}
    return [
        row
        for row in ledger.all(Obligation, expiry_id=(id_ for id_, _ in deals), role="upstream")
        if (row.expiry_id, row.broker) in deals and (row.lots or row.paid_cents)
    ]


def _onward(ledger: Ledger, obligation: Obligation) -> list[str]:
    """The transfers that took a seller's units on to buyers."""
    if obligation.side != "seller":
        return []
    deliveries = ledger.all(Transfer, expiry_id=obligation.expiry_id, leg="deliver")
    return [
        transfer.label
        for transfer in deliveries
        if any(seller == obligation.id for seller, _ in transfer.parcels)
    ]


def changes_since(desk: Desk, ledger: Ledger, seq: int) -> list[str]:
    """What happened to expiries, in words, and to all else in numbers."""
    query = select(Event.subject, Event.state, Event.text).where(Event.seq > seq).order_by(col(Event.seq))
    told, latest = [], {}
    for subject, state, text in ledger.ask(query):
        table = table_of(subject) if subject.isupper() else None
        if table is Expiry:
            expiry = ledger.named(Expiry, subject)
            told.append(text if text.startswith(expiry.name) else f"{expiry.name}: {text}")
        elif table and state:
            latest[subject] = table.machine.name if table is not Obligation else "obligation", state
            if table is Transfer and state in ("refused", "in_doubt"):
                told.append(f"{subject}: {text}")
    for subject in list(latest) if desk.settings.is_firm else ():
        row = ledger.named(table_of(subject) or Obligation, subject)
        unseen = getattr(row, "is_book_entry", False) or getattr(row, "role", "") == "upstream"
        if unseen or latest[subject] == ("tender", "delivered"):  # by book entry: nothing has left yet
            del latest[subject]
    if len(told) > _MOST_CHANGES:
        told[_MOST_CHANGES:] = [advise(f"And {len(told) - _MOST_CHANGES:,} more:", ShowLog.step())]
    return told + [
        f"{count(number, noun)} now {state_called(state)}."
        for (noun, state), number in Counter(latest.values()).items()
    ]
