"""Money in and out. The desk records payments; a bank makes them."""

from delivery.money import dollars, to_cents
from delivery.month import Month
from workflows.desk import Desk
from workflows.engine.advance import close_if_done
from workflows.engine.book import Book, Books
from workflows.engine.book.standing import Standing
from workflows.engine.book.terms import find_expiry
from workflows.engine.transfers.holds import Holds
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import PaymentRow
from workflows.intake.table.parsed import Parsed
from workflows.store.ledger import Ledger
from workflows.store.tables import Obligation, Payment
from workflows.words import when


def import_payments(
    desk: Desk, ledger: Ledger, parsed: Parsed[PaymentRow], overpaid: bool = False
) -> Receipt:
    """A payment is known by its reference, obligation and direction, and is never counted twice."""
    receipt, books, holds = Receipt.of(parsed), Books(desk, ledger), Holds(ledger)
    named: dict[tuple[str, Month], Book] = {}
    for name in dict.fromkeys((row.symbol, row.month) for row in parsed.rows):
        if (expiry := find_expiry(ledger, *name)) and expiry.state != "waiting":
            named[name] = books.of(expiry)
    standings = {id_: standing for book in books.values() for id_, standing in book.standings().items()}
    earlier = ledger.among(Payment, Payment.obligation_id, standings)
    seen = {
        (payment.obligation_id, payment.reference, payment.direction): payment.cents for payment in earlier
    }
    for row in parsed.rows:
        book, cents = named.get((row.symbol, row.month)), to_cents(row.amount)
        if book is None:
            receipt.bad(
                row.row,
                "symbol",
                f"{row.symbol} {row.month} has not opened on this desk, so nothing is invoiced",
            )
        elif (obligation := book.parties.get(row.party)) is None:
            receipt.bad(row.row, "party", f"{row.party} has no obligation in {book.expiry.name}")
        elif (key := (obligation.id, row.reference, row.direction)) in seen:
            if seen[key] != cents:
                receipt.bad(
                    row.row, "amount", f"{row.reference} is already recorded for {dollars(seen[key])}"
                )
            receipt.unchanged += 1
        elif row.direction == "out" and not overpaid and (why := holds.on_money(obligation)):
            receipt.refuse(row.row, "amount", f"what is due to {row.party} is held. {why.rstrip('.')}")
        elif cause := _objection(book, standings[obligation.id], row.direction, cents, overpaid):
            receipt.refuse(row.row, "amount", cause)
        else:
            seen[key] = cents
            _record(book, obligation, row, cents, receipt)
    receipt.checked(
        "Mend those rows. If the bank did pay what is held, or a seller more than is due, add --overpaid."
    )
    for book in books.values():
        if book.expiry.state == "closed" and any(row.balance_cents for row in book.obligations.values()):
            ledger.move(book.expiry, "reopen", "Money has moved since it closed.")
        book.follow()
        close_if_done(book)
    if receipt.unchanged:
        receipt.notes.append(
            "Payments that were already recorded under the same reference were not counted again."
        )
    return receipt


def _objection(book: Book, standing: Standing, direction: str, cents: int, overpaid: bool) -> str:
    obligation, price = standing.obligation, book.expiry.price_cents
    party, paid = obligation.party, obligation.paid_cents
    if obligation.side == "buyer":
        free = paid - (standing.moving + standing.delivered) * price
        if direction == "out" and cents > free:
            return f"{party} is a buyer, and only {dollars(max(free, 0))} of its money can be refunded"
    elif direction == "in":
        if cents > paid:
            return f"{party} is a seller, and has been paid only {dollars(paid)} that it could send back"
    elif cents > (due := standing.delivered * price - paid) and not overpaid:
        return (
            f"only {dollars(max(due, 0))} is due to {party}: "
            f"the house has received {standing.delivered:,} from it"
        )
    return ""


def _record(book: Book, obligation: Obligation, row: PaymentRow, cents: int, receipt: Receipt) -> None:
    ledger, incoming = book.ledger, row.direction == "in"
    ledger.put(
        Payment(
            obligation_id=obligation.id,
            reference=row.reference,
            direction=row.direction,
            cents=cents,
            at=ledger.now,
        )
    )
    if obligation.paid_cents < obligation.amount_cents:
        obligation.paid_at = ledger.now
    obligation.paid_cents += cents if incoming == (obligation.side == "buyer") else -cents
    text = f"{dollars(cents)} {'from' if incoming else 'to'} {obligation.party} ({row.reference})."
    remarks, balance = [], obligation.balance_cents
    if obligation.side == "buyer" and incoming:
        if ledger.now > (due := book.terms.timetable.payments_due):
            remarks.append(f"Late: it was due {when(due)}.")
        if balance:
            remarks.append(
                f"A refund of {dollars(balance)} is due."
                if balance > 0
                else f"{dollars(-balance)} is still owed."
            )
    elif balance < 0 and not incoming:
        remarks.append(f"{obligation.party} now owes {dollars(-balance)}.")
    if obligation.side == "buyer" and not incoming and book.behind():
        remarks.append("It may have had its units since the backup: run, then check what it owes.")
    payment = {"reference": row.reference, "direction": row.direction, "cents": cents}
    ledger.note(obligation, "payment", " ".join([text, *remarks]), payment=payment, **receipt.source)
    if remarks:
        receipt.notes.append(" ".join([text, *remarks]))
    receipt.stored += 1
