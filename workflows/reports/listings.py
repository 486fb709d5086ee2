"""Tenders, transfers and movements, as the JSON that their commands print."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import col, or_, select

from delivery.blocks import joined, total
from delivery.errors import BadInput
from workflows.desk import Desk
from workflows.engine.transfers.gate import Gate
from workflows.machines import MOVEMENT
from workflows.reports.status import recent_expiries
from workflows.store.ledger import Ledger, TrackedRow
from workflows.store.tables import Expiry, Movement, Obligation, Tender, Transfer
from workflows.words import block_json, money

Json = dict[str, Any]


def tenders(ledger: Ledger, state: str | None, everything: bool) -> list[Tender]:
    return _listed(ledger, Tender, col(Tender.expiry_id), state, everything)


def tender_ids(ledger: Ledger) -> list[int]:
    """The ids of the tenders that `tender list` has, in order."""
    is_recent = _is_recent(ledger, col(Tender.expiry_id))
    return sorted(ledger.ask(select(Tender.id).where(is_recent)).scalars())


def transfers(ledger: Ledger, state: str | None, everything: bool) -> list[Transfer]:
    return _listed(ledger, Transfer, col(Transfer.expiry_id), state, everything)


def worth_listing(desk: Desk, rows: Sequence[Transfer]) -> list[Transfer]:
    """A firm's book entries with itself are only how the desk keeps count."""
    return [row for row in rows if not (row.is_book_entry and desk.settings.is_firm)]


def tenders_json(ledger: Ledger, rows: Sequence[Tender]) -> list[Json]:
    prices = _prices(ledger, rows)
    return [
        {
            "id": row.label,
            "party": row.party,
            "broker": row.broker or None,
            "symbol": row.symbol,
            "month": str(row.month),
            "state": row.state,
            "reasons": list(dict.fromkeys(code for code, _ in row.objections)),
            "objections": [{"reason": code, "sentence": sentence} for code, sentence in row.objections],
            "warnings": row.warnings,
            "quantity": total(row.blocks),
            "value": money(total(row.blocks) * price) if (price := prices.get(row.expiry_id)) else None,
            "accounts": row.accounts,
            "sources": row.sources,
            "cover": bool(row.covers),
            "submitted_by": row.submitted_by,
            "claims": row.claims,
            "blocks": list(map(block_json, row.blocks)),
        }
        for row in rows
    ]


def value_cents(ledger: Ledger, rows: Sequence[Tender]) -> int:
    prices = _prices(ledger, rows)
    return sum(total(row.blocks) * prices.get(row.expiry_id, 0) for row in rows)


def transfers_json(desk: Desk, ledger: Ledger, rows: Sequence[Transfer]) -> list[Json]:
    expiries = {row.id: row for row in ledger.all(Expiry, id=[row.expiry_id for row in rows])}
    owners = {row.id: row for row in ledger.all(Obligation, id=[row.obligation_id for row in rows])}
    gate = Gate(desk, ledger, [row for row in rows if row.state not in row.machine.ends])
    found = []
    for row in rows:
        expiry = expiries.get(row.expiry_id or 0)
        owner = owners.get(row.obligation_id or 0)
        found.append(
            {
                "id": row.label,
                "state": row.state,
                "leg": row.leg,
                "party": owner and owner.party,
                "obligation": owner and owner.label,
                "symbol": expiry and expiry.symbol,
                "month": expiry and str(expiry.month),
                "registry": row.registry_name,
                "sender": row.sender,
                "receiver": row.receiver,
                "quantity": row.quantity,
                "reference": row.reference,
                "registry_reference": row.registry_reference or None,
                "registry_status": row.registry_status or None,
                "reason": row.reason or None,
                "dispute": row.dispute or None,
                "held": None if row.state in row.machine.ends else gate.signal(row).why or None,
                "blocks": list(map(block_json, joined(row.blocks))),
            }
        )
    return found


def movements_json(ledger: Ledger, everything: bool) -> list[Json]:
    return [
        {
            "id": row.label,
            "state": row.state,
            "registry": row.registry_name,
            "registry_reference": row.registry_reference,
            "sender": row.sender,
            "receiver": row.receiver,
            "blocks": list(map(block_json, row.blocks)),
            "unmatched": list(map(block_json, row.unmatched)),
        }
        for row in ledger.all(Movement, state=MOVEMENT.states if everything else MOVEMENT.unfinished)
    ]


def _listed(
    ledger: Ledger, table: type[TrackedRow], expiry_id: Any, state: str | None, everything: bool
) -> list[TrackedRow]:
    if state and state not in table.machine.states:
        raise BadInput(
            f"No {table.machine.name} is ever {state!r}.", f"Choose from {', '.join(table.machine.states)}."
        )
    conditions: list[object] = [table.state == state] if state else []
    if not everything:
        conditions.append(_is_recent(ledger, expiry_id))
    return ledger.all(table, *conditions)


def _is_recent(ledger: Ledger, expiry_id: Any) -> Any:
    return or_(expiry_id.is_(None), expiry_id.in_([row.id for row in recent_expiries(ledger)]))


def _prices(ledger: Ledger, rows: Sequence[Tender]) -> dict[int | None, int]:
    return {row.id: row.price_cents for row in ledger.all(Expiry, id=[row.expiry_id for row in rows])}
