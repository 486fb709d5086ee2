"""Payments in the books. One that was wrong is moved to the voided, and an event says so."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from delivery.money import dollars
from workflows.engine.book import Book
from workflows.engine.expiries.closing import close_if_done
from workflows.engine.payments.payouts import covered_cents
from workflows.engine.transfers import recount
from workflows.store.ledger import Ledger
from workflows.store.tables import Obligation, Payment, VoidedPayment
from workflows.words import when


class Line(NamedTuple):
    """A wire, or its part for one obligation."""

    book: Book
    row: Obligation
    reference: str
    direction: str
    cents: int


def record(line: Line, **source: str) -> tuple[Payment, str]:
    """Also returns what an operator should be told of it, if anything. The caller then calls `follow`."""
    book, row, ledger, incoming = line.book, line.row, line.book.ledger, line.direction == "in"
    payment = put(ledger, row, *line[2:], ledger.now)
    remarks, balance = [], row.balance_cents
    if row.side == "buyer" and incoming:
        if ledger.now > (due := book.deadlines(row.role, row.side).payments_due):
            remarks.append(f"Late: it was due {when(due)}.")
        if balance:
            remarks.append(
                f"A refund of {dollars(balance)} is due."
                if balance > 0
                else f"{dollars(-balance)} is still owed."
            )
    elif row.role == "upstream" and not incoming and balance > 0:
        remarks.append(f"{dollars(balance)} is still to pay.")
    elif balance < 0 and not incoming:
        remarks.append(f"{row.party} now owes {dollars(-balance)}.")
    if row.side == "buyer" and not incoming and book.may_have_forgotten():
        remarks.append("It may have had its units since the backup: catch up, then check what it owes.")
    text = " ".join([f"{told(payment, row)}.", *remarks])
    ledger.note(row, "payment", text, payment=evidence(payment, line.cents), **source)
    return payment, text if remarks else ""


def follow(lines: Sequence[Line]) -> list[str]:
    """Bring the books into line with payments just recorded. Returns warnings."""
    warnings: list[str] = []
    for book in dict.fromkeys(line.book for line in lines):
        paid_out = {it.row.id: it.row for it in lines if it.book is book and it.direction == "out"}.values()
        if book.expiry.state == "closed" and any(row.balance_cents for row in book.obligations.values()):
            book.ledger.move(book.expiry, "reopen", "Money has moved since it closed.")
        if any(row.side == "buyer" for row in paid_out):
            recount.after_correction(book, [], "Its money was sent back.")
        book.follow()
        warnings += _early_payouts(book, [row for row in paid_out if row.side == "seller"])
        close_if_done(book)
    return warnings


def _early_payouts(book: Book, sellers: Sequence[Obligation]) -> Iterator[str]:
    covered = covered_cents(book) if sellers else {}
    for row in sellers:
        if (early := min(row.paid_cents, row.delivered * book.expiry.price_cents) - covered[row.id]) > 0:
            text = (
                f"Warning: {dollars(early)} of the payout to {row.party} is for lots that no buyer has paid "
                "for in full."
            )
            book.ledger.note(row, "early_payout", text)
            yield text


def owners(ledger: Ledger, references: Sequence[str]) -> dict[str, set[str]]:
    """The parties that each reference is booked to."""
    booked, found = (
        ledger.cells(Payment, "reference", "obligation_id", reference=references),
        defaultdict(set),
    )
    parties = dict(ledger.cells(Obligation, "id", "party", id=(id_ for _, id_ in booked)))
    for reference, id_ in booked:
        found[reference].add(parties[id_])
    return found


def put(
    ledger: Ledger, obligation: Obligation, reference: str, direction: str, cents: int, at: datetime
) -> Payment:
    """The caller writes its event, with `evidence`."""
    if obligation.paid_cents < obligation.amount_cents:
        obligation.paid_at = at
    count(obligation, direction, cents)
    return ledger.put(
        Payment(obligation_id=obligation.id, reference=reference, direction=direction, cents=cents, at=at)
    )


def void(ledger: Ledger, obligation: Obligation, payment: Payment, approval: str) -> VoidedPayment:
    """The caller writes its event, with `evidence` of no cents."""
    count(obligation, payment.direction, -payment.cents)
    booked = {name: it for name, it in payment.cells().items() if name in VoidedPayment.model_fields}
    voided = VoidedPayment(id=ledger.number(VoidedPayment), approval=approval, **booked)
    ledger.put(voided)
    ledger.remove(payment)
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


def count(obligation: Obligation, direction: str, cents: int) -> None:
    obligation.paid_cents += cents if (direction == "in") == (obligation.side == "buyer") else -cents
