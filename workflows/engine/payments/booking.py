"""Payments in the books. One that was wrong is moved to the voided, and an event says so."""

from datetime import datetime
from typing import Any

from delivery.money import dollars
from workflows.store.ledger import Ledger
from workflows.store.tables import Obligation, Payment, VoidedPayment


def put(
    ledger: Ledger, obligation: Obligation, reference: str, direction: str, cents: int, at: datetime
) -> Payment:
    """The caller writes its event, with `evidence`."""
    if obligation.paid_cents < obligation.amount_cents:
        obligation.paid_at = at
    _count(obligation, direction, cents)
    return ledger.put(
        Payment(obligation_id=obligation.id, reference=reference, direction=direction, cents=cents, at=at)
    )


def void(ledger: Ledger, obligation: Obligation, payment: Payment, approval: str) -> VoidedPayment:
    """The caller writes its event, with `evidence` of no cents."""
    _count(obligation, payment.direction, -payment.cents)
    voided = VoidedPayment(id=ledger.number(VoidedPayment), approval=approval, **payment.model_dump())
    ledger.put(voided)
    ledger.session.delete(payment)
    ledger.session.flush()  # its key may be used again at once
    return voided


def whereabouts(ledger: Ledger, voided: VoidedPayment) -> VoidedPayment:
    """The last that was voided or moved in its place, following it wherever it went."""
    for later in ledger.all(VoidedPayment, reference=voided.reference):
        place = voided.moved_to or voided.obligation_id, voided.direction
        if later.id > voided.id and (later.obligation_id, later.direction) == place:
            voided = later
    return voided


def evidence(payment: Payment | VoidedPayment, cents: int) -> dict[str, Any]:
    return {"reference": payment.reference, "direction": payment.direction, "cents": cents}


def told(payment: Payment | VoidedPayment, obligation: Obligation) -> str:
    way = "from" if payment.direction == "in" else "to"
    return f"{dollars(payment.cents)} {way} {obligation.party} ({payment.reference})"


def _count(obligation: Obligation, direction: str, cents: int) -> None:
    obligation.paid_cents += cents if (direction == "in") == (obligation.side == "buyer") else -cents
