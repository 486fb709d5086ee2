"""The event log, told."""

import json
from collections import Counter
from typing import Any

from sqlmodel import col, or_, select

from delivery.calendar import NEW_YORK
from workflows.store.ledger import Ledger
from workflows.store.tables import TRACKED, Event, Expiry, Obligation, Transfer
from workflows.words import count

_TABLES = {table.prefix: table for table in TRACKED}
_MOST_CHANGES = 12


def events(ledger: Ledger, label: str | None, last: int | None = None) -> list[dict[str, Any]]:
    """Oldest first. An obligation's story takes in its tenders, its transfers and its expiry."""
    query = select(Event).order_by(col(Event.seq).desc()).limit(last)
    if label:
        row = ledger.named(_TABLES.get(label.strip()[:1].upper(), Obligation), label)
        if isinstance(row, Obligation):
            shared = [f"{Expiry.prefix}{row.expiry_id}", *_onward(ledger, row)]
            query = query.where(or_(Event.obligation_id == row.id, col(Event.subject).in_(shared)))
        else:
            query = query.where(Event.subject == row.label)
    return [
        {
            "seq": event.seq,
            "at": event.at.astimezone(NEW_YORK).isoformat(),
            "actor": event.actor,
            "subject": event.subject,
            "action": event.action,
            "state": event.state,
            "text": event.text,
            "evidence": json.loads(event.evidence),
            "hash": event.hash,
        }
        for event in reversed(ledger.session.exec(query).all())
    ]


def _onward(ledger: Ledger, obligation: Obligation) -> list[str]:
    """The transfers that took a seller's units on to buyers."""
    if obligation.side != "seller":
        return []
    deliveries = ledger.all(Transfer, expiry_id=obligation.expiry_id, leg="deliver")
    return [each.label for each in deliveries if any(seller == obligation.id for seller, _ in each.parcels)]


def changes_since(ledger: Ledger, seq: int) -> list[str]:
    """What happened to expiries, in words, and to all else in numbers."""
    query = select(Event.subject, Event.state, Event.text).where(Event.seq > seq).order_by(col(Event.seq))
    told, latest = [], {}
    for subject, state, text in ledger.session.exec(query):
        table = _TABLES.get(subject[0]) if subject[1:].isdecimal() else None
        if table is Expiry:
            expiry = ledger.named(Expiry, subject)
            told.append(text if text.startswith(expiry.name) else f"{expiry.name}: {text}")
        elif table and state:
            latest[subject] = table.__name__.lower(), state
            if table is Transfer and state in ("refused", "in_doubt"):
                told.append(f"{subject}: {text}")
    if len(told) > _MOST_CHANGES:
        told[_MOST_CHANGES:] = [f"And {len(told) - _MOST_CHANGES:,} more: delivery log"]
    return told + [
        f"{count(number, noun)} now {state}." for (noun, state), number in Counter(latest.values()).items()
    ]
