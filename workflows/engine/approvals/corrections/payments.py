"""A payment that never was, was taken back, or was booked to the wrong party or contract."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from sqlmodel import col

from delivery.errors import BadInput, Refused
from delivery.money import dollars
from delivery.month import Month
from workflows.engine.approvals.corrections.restating import correcting, tell
from workflows.engine.book import Books
from workflows.engine.book.parties import did_you_mean
from workflows.engine.book.terms import find_expiry
from workflows.engine.payments import booking
from workflows.engine.payments.booked import recent_wires
from workflows.engine.payments.dues import Balances
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Event, Obligation, Payment, VoidedPayment, table_of
from workflows.words import some

Booked = tuple[Payment | VoidedPayment, Obligation]


def correct(books: Books, approval: Approval) -> None:
    ledger, details = books.ledger, approval.details
    found = named(ledger, details["reference"], details["only"], details.get("whole", False))
    target = details["to"]
    if parts(found) != details["parts"]:
        raise Refused(
            f"{details['reference']} is not booked as it was when this was asked for.",
            f"Ask afresh, after: delivery approval decline {approval.label} --reason REASON",
        )
    if not target and isinstance(found[0][0], VoidedPayment):
        raise Refused(
            f"{details['reference']} is void already.", "To count it after all, name its party with --party."
        )
    if details.get("elsewhere"):
        for payment, row in found:
            assert isinstance(payment, Payment)
            payment.elsewhere = True
            text = f"{booking.told(payment, row)} went through an account with no statement here."
            ledger.note(row, "vouch", text, approval=approval.label)
        return
    moves = [(payment, row, _target(books, row, **target) if target else None) for payment, row in found]
    if all(row is to and isinstance(payment, Payment) for payment, row, to in moves):
        raise Refused(
            f"{details['reference']} is booked there already.",
            f"See it with: delivery log {found[0][1].label}",
        )
    for payment, row, to in moves:
        if (
            to
            and to is not row
            and (to.side, payment.direction) == ("seller", "in")
            and payment.cents > to.paid_cents
        ):
            raise Refused(
                f"{to.party} is a seller, and has been paid only {dollars(to.paid_cents)} that it could send "
                "back.",
                "Name the buyer that sent it. See the parties: delivery status",
            )
    if (to := moves[0][2]) and (to.party != found[0][1].party or isinstance(found[0][0], VoidedPayment)):
        _refuse_twin(books, [payment for payment, _ in found], to)
    with _correcting(books, [each for _, *rows in moves for each in rows if each], approval):
        for payment, row, to in moves:
            if row is not to or isinstance(payment, VoidedPayment):
                move(books, payment, row, to, approval)


def _refuse_twin(books: Books, payments: Sequence[Payment | VoidedPayment], to: Obligation) -> None:
    """One wire, typed for one party and matched to another, must not end as two payments of either."""
    (first, *_), cents, month = payments, sum(it.cents for it in payments), books[to.expiry_id].expiry.month
    if cents <= Balances(books).owed(to.party, month, first.direction):
        return
    is_entry = table_of(first.reference) is BankEntry
    for wire in recent_wires(books):
        alike = (wire.direction, wire.month, wire.cents) == (first.direction, month, cents)
        if (
            alike
            and to.party in wire.parties
            and (not wire.entry if is_entry else table_of(wire.reference) is BankEntry)
        ):
            typed = wire.reference if is_entry else first.reference
            raise Refused(
                f"{first.reference} may be the wire that {to.party} has as {wire.reference}: "
                "it does not owe both.",
                f"Void the typed one: delivery correct payment {typed} --void --reason REASON. "
                "If they are two wires, enter it again afterwards, with --another.",
            )


def named(ledger: Ledger, reference: str, only: str = "", whole: bool = False) -> Sequence[Booked]:
    """What an operator means: all that is booked under a reference, or else what was last voided under it."""
    part = ledger.named(Obligation, only).id if only else None
    booked = ledger.all(Payment, reference=reference)
    payments: Sequence[Payment | VoidedPayment] = [it for it in booked if part in (None, it.obligation_id)]
    if not payments:
        voided = ledger.all(VoidedPayment, reference=reference)
        voided = [it for it in voided if part in (None, it.obligation_id) and not it.moved_to]
        payments = [it for it in voided if it.approval == voided[-1].approval]
    if not payments:
        raise BadInput(
            f"There is no payment {reference}{f' of {only}' if only else ''}.",
            "An obligation's payments are in its story: delivery log ID",
        )
    rows = {row.id: row for row in ledger.all(Obligation, id=(each.obligation_id for each in payments))}
    if not whole and len({row.party for row in rows.values()}) > 1:
        choices = some((f"{row.label} ({row.party})" for row in rows.values()), 10)
        raise BadInput(f"{reference} is shared by {choices}.", "Say which with --only ID.")
    return [(each, rows[each.obligation_id]) for each in payments]


def parts(found: Sequence[Booked]) -> list[list[object]]:
    """What a request is about, so that it does nothing to what was booked after it."""
    return sorted([row.label, it.direction, it.cents, isinstance(it, Payment)] for it, row in found)


def hand_over(books: Books, gone: Obligation, kept: Obligation, approval: Approval) -> None:
    """What was void under one name stays void under the other."""
    ledger = books.ledger
    for voided in ledger.all(VoidedPayment, obligation_id=gone.id):
        if not voided.moved_to:
            ledger.put(voided.but(id=ledger.number(VoidedPayment), obligation_id=kept.id))
            voided.moved_to = kept.id
    for payment in ledger.all(Payment, obligation_id=gone.id):
        move(books, payment, gone, kept, approval)


def move(
    books: Books, payment: Payment | VoidedPayment, row: Obligation, to: Obligation | None, approval: Approval
) -> None:
    ledger, cents = books.ledger, payment.cents
    story = ledger.all(
        Event, col(Event.evidence).contains(payment.reference, autoescape=True), obligation_id=row.id
    )
    corrects = story[-1].seq if story else 0
    if isinstance(payment, Payment):
        payment = booking.void(ledger, row, payment, approval.label)
        text = f"The payment of {booking.told(payment, row)} {'belongs elsewhere' if to else 'is void'}."
        tell(books[row.expiry_id], row, approval, text, corrects, payment=booking.evidence(payment, 0))
    if to is None:
        return
    payment.moved_to = to.id
    if part := ledger.get(Payment, (to.id, payment.reference, payment.direction)):  # of the same wire
        cents += part.cents
        booking.void(ledger, to, part, approval.label).moved_to = to.id
    booked = booking.put(ledger, to, payment.reference, payment.direction, cents, payment.at)
    text = f"The payment of {booking.told(booked, to)} is booked to {books[to.expiry_id].expiry.name}."
    tell(books[to.expiry_id], to, approval, text, corrects, payment=booking.evidence(booked, cents))


def _target(books: Books, row: Obligation, party: str = "", symbol: str = "", month: str = "") -> Obligation:
    now, party = books[row.expiry_id].expiry, party or row.party
    name = symbol or now.symbol, Month.parse(month) if month else now.month
    expiry = find_expiry(books.ledger, *name)
    if expiry is None or expiry.state == "waiting":
        raise BadInput(
            f"{name[0]} {name[1]} has not opened on this desk.", "See the expiries: delivery status"
        )
    parties = books.of(expiry).parties
    if party not in parties:
        advice = "If it is for another contract, add --symbol SYMBOL. See the parties: delivery status"
        raise BadInput(f"{party} has no obligation in {expiry.name}.{did_you_mean(party, parties)}", advice)
    return parties[party]


@contextmanager
def _correcting(books: Books, rows: Sequence[Obligation], approval: Approval) -> Iterator[None]:
    with ExitStack() as stack:
        for expiry_id in sorted({row.expiry_id for row in rows}):
            changed = stack.enter_context(correcting(books[expiry_id], approval))
            changed.update(row.id for row in rows if row.expiry_id == expiry_id)
        yield
