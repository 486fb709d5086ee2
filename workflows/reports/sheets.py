"""Instruction sheets: what a person keys into a registry, in the fields that its screen asks for."""

from datetime import datetime
from typing import Any

from delivery.errors import Refused
from registries.profiles import profile
from workflows.desk import Desk
from workflows.engine.transfers.courier import instruction_for
from workflows.engine.transfers.gate import Gate
from workflows.reports.attention import transfer_due
from workflows.reports.status import money
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Event, Expiry, Transfer
from workflows.words import when


def sheets(desk: Desk, ledger: Ledger, label: str | None = None) -> dict[str, Any]:
    """Each is checked again as it is shown. One that must not be keyed now is listed without its fields."""
    transfers = ledger.all(Transfer, Transfer.state == "pending", Transfer.awaits == "operator")
    if label:
        named = ledger.named(Transfer, label)
        if not (transfers := [transfer for transfer in transfers if transfer.id == named.id]):
            advice = f"See where it stands: delivery transfer show {named.label}"
            raise Refused(f"{named.label} is {named.state}, and has no sheet to key.", advice)
    gate = Gate(desk, ledger, transfers)
    reported = {row.subject: row.label for row in ledger.all(Approval, Approval.state == "requested")}
    ready, held = [], []
    for transfer in transfers:
        outcome = reported.get(transfer.label)
        if (
            why := f"Its outcome is reported, and waits as {outcome}."
            if outcome
            else gate.signal(transfer).why
        ):
            held.append({"id": transfer.label, "why": why})
            continue
        registry = profile(transfer.registry_name)
        due = transfer_due(gate.books[transfer.expiry_id] if transfer.expiry_id else None, transfer)
        ready.append(
            {
                "id": transfer.label,
                "registry": registry.name,
                "title": registry.title,
                "warning": _restore_warning(ledger, transfer),
                "due": due and when(due),
                "quantity": transfer.quantity,
                "value": money(transfer.quantity * transfer.price_cents),
                "fields": dict(registry.sheet(instruction_for(gate, transfer, ledger.now))),
            }
        )
    return {"sheets": ready, "held": held}


def _restore_warning(ledger: Ledger, transfer: Transfer) -> str | None:
    """The desk's database is the only record of what was keyed, and a restored one may have forgotten."""
    restores = ledger.all(Event, Event.subject == "desk", Event.action == "restore")
    expiry = ledger.get(Expiry, transfer.expiry_id) if transfer.expiry_id else None
    if not restores or (
        expiry and restores[-1].at < datetime.fromisoformat(expiry.deadlines["positions_final"])
    ):
        return None
    return (
        f"The database was restored at {when(restores[-1].at)}. Look in the registry first: "
        "if this was keyed already, record its number and do not key it again."
    )
