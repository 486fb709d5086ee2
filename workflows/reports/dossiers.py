"""All that is known of an obligation: its tenders and their checks, its transfers and its history."""

import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from workflows.desk import Desk
from workflows.reports import progress
from workflows.reports.listings import tenders_json, transfers_json, worth_listing
from workflows.reports.status import Json, obligation_json
from workflows.reports.story import brokers_of
from workflows.store.ledger import Ledger
from workflows.store.tables import Event, Expiry, Obligation, Tender, Transfer
from workflows.words import money


class Told(NamedTuple):
    seq: int
    at: datetime
    actor: str
    subject: str
    state: str | None
    text: str


class Dossier(NamedTuple):
    obligation: Json
    tenders: list[Json]
    transfers: list[Json]
    history: list[Told]  # as `log` tells it


def dossiers(desk: Desk, ledger: Ledger, labels: Sequence[str]) -> list[Dossier]:
    """A few queries, however many obligations there are."""
    ids = [Obligation.id_of(label) for label in labels]
    rows = {row.id: row for row in ledger.all(Obligation, id=ids)}
    expiries = {row.id: row for row in ledger.all(Expiry, id=(r.expiry_id for r in rows.values()))}
    upstream = {(row.expiry_id, row.broker): row for row in brokers_of(desk, ledger, list(rows.values()))}
    brokers = {
        id_: upstream[deal] for id_, row in rows.items() if (deal := (row.expiry_id, row.broker)) in upstream
    }
    found = {
        row.id: Dossier(_heading(row, expiries[row.expiry_id], brokers.get(row.id)), [], [], [])
        for row in map(rows.__getitem__, ids)
    }
    told_in = found | {broker.id: found[id_] for id_, broker in brokers.items()}

    for id_, *event in ledger.cells(Event, "obligation_id", *Told._fields, obligation_id=told_in):
        told_in[id_].history.append(Told(*event))
    subjects = _shared_subjects(ledger, list(rows.values()))
    told = defaultdict(list)
    shared = (name for names in subjects.values() for name in names)
    for event in map(Told._make, ledger.cells(Event, *Told._fields, subject=shared)):
        told[event.subject].append(event)
    for id_, dossier in found.items():
        dossier.history.extend(event for subject in subjects[id_] for event in told[subject])
        dossier.history[:] = sorted(set(dossier.history))

    tenders = ledger.all(Tender, obligation_id=ids)
    labels = [tender.label for tender in tenders]
    evidence = dict(ledger.cells(Event, "subject", "evidence", subject=labels, action="create"))
    stages = progress.of_tenders(desk, ledger, tenders)
    for tender, shown in zip(tenders, tenders_json(ledger, tenders), strict=True):
        rested_on = json.loads(evidence.get(tender.label, "{}"))
        checks = {key: rested_on.get(key) for key in ("rule", "carb_edition")}
        found[tender.obligation_id or 0].tenders.append(shown | checks | {"progress": stages[tender.label]})
    transfers = worth_listing(desk, ledger.all(Transfer, obligation_id=told_in))
    for transfer, shown in zip(transfers, transfers_json(desk, ledger, transfers), strict=True):
        told_in[transfer.obligation_id or 0].transfers.append(
            shown | {"progress": progress.of_transfer(transfer)}
        )
    return list(found.values())


def _shared_subjects(ledger: Ledger, rows: Sequence[Obligation]) -> dict[int, set[str]]:
    """An obligation's expiry, and the transfers that took a seller's units on to buyers."""
    subjects = {row.id: {f"{Expiry.prefix}{row.expiry_id}"} for row in rows}
    selling = (row.expiry_id for row in rows if row.side == "seller")
    for transfer in ledger.all(Transfer, expiry_id=selling, leg="deliver"):
        for seller, _ in transfer.parcels:
            if seller in subjects:
                subjects[seller].add(transfer.label)
    return subjects


def _heading(row: Obligation, expiry: Expiry, broker: Obligation | None) -> Json:
    terms = {
        "expiry": expiry.label,
        "symbol": expiry.symbol,
        "month": str(expiry.month),
        "price": money(expiry.price_cents),
        "ending": (expiry.fallback or {}).get("sentence"),
    }
    return obligation_json(row, expiry, broker) | terms
