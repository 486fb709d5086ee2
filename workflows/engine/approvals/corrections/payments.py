"""A payment that never was, was taken back, or was booked to the wrong party or contract."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from sqlmodel import col

from delivery.errors import BadInput, Refused
from delivery.month import Month
from workflows.engine.approvals.corrections.restating import correcting, tell
from workflows.engine.book import Books
from workflows.engine.book.parties import did_you_mean
from workflows.engine.book.terms import find_expiry
from workflows.engine.payments import booking
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Event, Obligation, Payment, VoidedPayment
from workflows.words import some

Booked = tuple[Payment | VoidedPayment, Obligation]


def correct(books: Books, approval: Approval) -> None:
    ledger, details = books.ledger, approval.details
    found, target = named(ledger, details["reference"], details["only"]), details["to"]
    if not target and isinstance(found[0][0], VoidedPayment):
        raise Refused(
            f"{details['reference']} is void already.", "To count it after all, name its party with --party."
        )
    moves = [(payment, row, _target(books, row, **target) if target else None) for payment, row in found]
    if all(row is to and isinstance(payment, Payment) for payment, row, to in moves):
        raise Refused(
            f"{details['reference']} is booked there already.",
            f"See it with: delivery log {found[0][1].label}",
        )
    with _correcting(books, [each for _, *rows in moves for each in rows if each], approval):
        for payment, row, to in moves:
            if row is not to or isinstance(payment, VoidedPayment):
                move(books, payment, row, to, approval)


def named(ledger: Ledger, reference: str, only: str = "") -> Sequence[Booked]:
    """What an operator means: all that is booked under a reference, or else what was last voided under it."""
    payments: Sequence[Payment | VoidedPayment] = ledger.all(Payment, Payment.reference == reference)
    if not payments:
        voided = ledger.all(VoidedPayment, VoidedPayment.reference == reference)
        payments = [each for each in voided if each.approval == voided[-1].approval]
    if only:
        payments = [each for each in payments if each.obligation_id == ledger.named(Obligation, only).id]
    if not payments:
        raise BadInput(
            f"There is no payment {reference}{f' of {only}' if only else ''}.",
            "An obligation's payments are in its story: delivery log ID",
        )
    rows = {
        row.id: row
        for row in ledger.among(Obligation, Obligation.id, (each.obligation_id for each in payments))
    }
    if len({row.party for row in rows.values()}) > 1:
        choices = some((f"{row.label} ({row.party})" for row in rows.values()), 10)
        raise BadInput(f"{reference} is shared by {choices}.", "Say which with --only ID.")
    return [(each, rows[each.obligation_id]) for each in payments]


def move(
    books: Books, payment: Payment | VoidedPayment, row: Obligation, to: Obligation | None, approval: Approval
) -> None:
    ledger, cents = books.ledger, payment.cents
    story = ledger.all(
        Event, Event.obligation_id == row.id, col(Event.evidence).contains(payment.reference, autoescape=True)
    )
    corrects = story[-1].seq if story else 0
    if isinstance(payment, Payment):
        booking.void(ledger, row, payment, approval.label)
        text = f"The payment of {booking.told(payment, row)} {'belongs elsewhere' if to else 'is void'}."
        tell(books[row.expiry_id], row, approval, text, corrects, payment=booking.evidence(payment, 0))
    if to is None:
        return
    if part := ledger.get(
        Payment, (to.id, payment.reference, payment.direction)
    ):  # another part of the same wire
        cents += part.cents
        booking.void(ledger, to, part, approval.label)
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
