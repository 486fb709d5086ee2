"""Money in and out. The desk records payments; a bank makes them."""

import shlex
from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import func
from sqlmodel import select

from delivery.money import dollars, to_cents
from delivery.month import Month
from workflows.desk import Desk
from workflows.engine.book import Book, Books
from workflows.engine.book.parties import did_you_mean, former_names, renaming_told
from workflows.engine.book.standing import Standing
from workflows.engine.book.terms import find_expiry
from workflows.engine.expiries.closing import close_if_done
from workflows.engine.payments import booking
from workflows.engine.payments.payouts import covered_cents
from workflows.engine.transfers import recount
from workflows.engine.transfers.holds import Holds
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import PaymentRow
from workflows.intake.table.parsed import Parsed
from workflows.machines import UNSENT
from workflows.store.ledger import Ledger
from workflows.store.queries import in_chunks
from workflows.store.tables import Obligation, Payment, VoidedPayment
from workflows.words import some, when


def import_payments(
    desk: Desk, ledger: Ledger, parsed: Parsed[PaymentRow], overpaid: bool = False, shared: bool = False
) -> Receipt:
    """A payment is known by its reference, obligation and direction, and is never counted twice."""
    receipt, books, holds = Receipt.of(parsed), Books(desk, ledger), Holds(ledger)
    named: dict[tuple[str, Month], Book] = {}
    for name in dict.fromkeys((row.symbol, row.month) for row in parsed.rows):
        if (expiry := find_expiry(ledger, *name)) and expiry.state != "waiting":
            named[name] = books.of(expiry)
    standings = {id_: standing for book in books.values() for id_, standing in book.standings().items()}
    earlier = ledger.all(Payment, obligation_id=standings)
    seen = {
        (payment.obligation_id, payment.reference, payment.direction): payment.cents for payment in earlier
    }
    references = [row.reference for row in parsed.rows]
    voided = {
        (v.obligation_id, v.reference, v.direction, v.cents): v
        for v in ledger.all(VoidedPayment, reference=references)
    }
    former, spelt = former_names(ledger), _spellings(ledger, references)
    owners, paid_out = _owners(ledger, references), list[tuple[Book, Obligation]]()
    for row in parsed.rows:
        book, cents = named.get((row.symbol, row.month)), to_cents(row.amount)
        if book is None:
            receipt.bad(
                row.row,
                "symbol",
                f"{row.symbol} {row.month} has not opened on this desk, so nothing is invoiced",
            )
        elif (renaming := former.get(row.party)) and not (
            row.party in book.parties and book.parties[row.party].lots
        ):
            if row.reference in spelt[row.reference.upper()]:
                receipt.unchanged += 1
                receipt.notes.append(
                    f"{renaming_told(renaming)}, and {row.reference} is on the desk already."
                )
            else:
                receipt.bad(row.row, "party", renaming_told(renaming))
        elif (obligation := book.parties.get(row.party)) is None:
            receipt.bad(
                row.row,
                "party",
                f"{row.party} has no obligation in "
                f"{book.expiry.name}.{did_you_mean(row.party, book.parties)}".rstrip("."),
            )
        elif (key := (obligation.id, row.reference, row.direction)) in seen:
            if seen[key] != cents:
                receipt.bad(
                    row.row,
                    "amount",
                    f"{row.reference} is already recorded for {dollars(seen[key])}. If that is wrong, first: "
                    f"{_correct(row)} --only {obligation.label} --void --reason REASON",
                )
            receipt.unchanged += 1
        elif void := voided.get((*key, cents)):
            receipt.unchanged += 1
            receipt.notes.append(_not_again(ledger, row, obligation, void))
        elif row.direction == "out" and not overpaid and (why := holds.on_money(book, obligation)):
            receipt.refuse(row.row, "amount", f"what is due to {row.party} is held. {why.rstrip('.')}")
        elif cause := _objection(book, standings[obligation.id], row.direction, cents, overpaid):
            receipt.refuse(row.row, "amount", cause)
        elif not shared and (alike := spelt[row.reference.upper()] - {row.reference}):
            cause = f"did you mean {some(sorted(alike))}? {row.reference} differs from it only in case"
            receipt.refuse(row.row, "reference", f"{cause}. If it is another wire, add --shared")
        elif not shared and (others := owners[row.reference] - {row.party}):
            move = f"{_correct(row)} --party {shlex.quote(row.party)} --reason REASON"
            cause = f"{row.reference} is already booked to {some(sorted(others))}"
            receipt.refuse(
                row.row,
                "reference",
                f"{cause}. If one wire did pay for both, add --shared. If it is {row.party}'s alone: {move}",
            )
        else:
            seen[key] = cents
            owners[row.reference].add(row.party)
            spelt[row.reference.upper()].add(row.reference)
            paid_out += [(book, obligation)] * (row.direction == "out")
            _record(book, obligation, row, cents, receipt)
    forced = " If the bank did pay what is held, or a seller more than is due, add --overpaid."
    receipt.checked(f"Mend those rows.{forced if any(row.direction == 'out' for row in parsed.rows) else ''}")
    for book in books.values():
        if book.expiry.state == "closed" and any(row.balance_cents for row in book.obligations.values()):
            ledger.move(book.expiry, "reopen", "Money has moved since it closed.")
        if any(each is book and row.side == "buyer" for each, row in paid_out):
            recount.after_correction(book, [], "Its money was sent back.")
        book.follow()
        _warn_of_early_payouts(book, [row for each, row in paid_out if each is book], receipt)
        close_if_done(book)
    if receipt.unchanged:
        receipt.notes.append(
            "Payments that were already recorded under the same reference were not counted again."
        )
    return receipt


def _correct(row: PaymentRow) -> str:
    return f"delivery correct payment {shlex.quote(row.reference)}"


def _owners(ledger: Ledger, references: Sequence[str]) -> dict[str, set[str]]:
    """The parties that each reference is booked to."""
    payments, owners = ledger.all(Payment, reference=references), defaultdict(set)
    rows = ledger.all(Obligation, id=(each.obligation_id for each in payments))
    parties = {row.id: row.party for row in rows}
    for payment in payments:
        owners[payment.reference].add(parties[payment.obligation_id])
    return owners


def _spellings(ledger: Ledger, references: Sequence[str]) -> dict[str, set[str]]:
    """The references on the desk, void or not, that are these in any case."""
    found = defaultdict(set)
    for upper in in_chunks([*references, *map(str.upper, references)]):
        for column in Payment.reference, VoidedPayment.reference:
            for reference in ledger.session.scalars(select(column).where(func.upper(column).in_(upper))):
                found[reference.upper()].add(reference)
    return found


def _not_again(ledger: Ledger, row: PaymentRow, obligation: Obligation, void: VoidedPayment) -> str:
    now = booking.whereabouts(ledger, void)
    again = (
        f"{_correct(row)} --only O{now.moved_to or now.obligation_id} --party {shlex.quote(row.party)} "
        f"--symbol {row.symbol} --month {row.month} --reason REASON"
    )
    return (
        f"{booking.told(void, obligation)} was corrected by {void.approval}, and is not counted again. "
        f"If it should be: {again if now.cents == void.cents else 'give it a reference of its own.'}"
    )


def _warn_of_early_payouts(book: Book, paid: Sequence[Obligation], receipt: Receipt) -> None:
    sellers = {row.id: row for row in paid if row.side == "seller"}
    covered = covered_cents(book) if sellers else {}
    for row in sellers.values():
        if (early := min(row.paid_cents, row.delivered * book.expiry.price_cents) - covered[row.id]) > 0:
            text = (
                f"Warning: {dollars(early)} of the payout to {row.party} is for lots that no buyer has paid "
                "for in full."
            )
            book.ledger.note(row, "early_payout", text)
            receipt.notes.append(text)


def _objection(book: Book, standing: Standing, direction: str, cents: int, overpaid: bool) -> str:
    obligation, price = standing.obligation, book.expiry.price_cents
    party, paid = obligation.party, obligation.paid_cents
    if obligation.role == "own":
        upstream = book.desk.settings.upstream
        return f"{party} is this desk, which does not pay itself. Is it a payment with {upstream}?"
    if obligation.side == "buyer":
        # A sheet that is out may have been keyed, though nobody has said so.
        unsent = (t.quantity for t in book.transfers(*UNSENT) if t.obligation_id == obligation.id)
        free = (
            paid - (standing.moving + standing.delivered - sum(unsent)) * price
            if direction == "out"
            else cents
        )
        if cents > free:
            return (
                f"{party} is a buyer, and only {dollars(max(free, 0))} of its money can be refunded. "
                "If the bank took a payment back: delivery correct payment REFERENCE --void --reason REASON"
            )
    elif direction == "in":
        if cents > paid:
            return f"{party} is a seller, and has been paid only {dollars(paid)} that it could send back"
    elif obligation.role == "upstream":
        if cents > obligation.balance_cents and not overpaid:
            return f"only {dollars(max(obligation.balance_cents, 0))} is due to {party}"
    elif cents > (due := standing.delivered * price - paid) and not overpaid:
        return (
            f"only {dollars(max(due, 0))} is due to {party}: "
            f"the desk has received {standing.delivered:,} from it"
        )
    return ""


def _record(book: Book, obligation: Obligation, row: PaymentRow, cents: int, receipt: Receipt) -> None:
    ledger, incoming = book.ledger, row.direction == "in"
    payment = booking.put(ledger, obligation, row.reference, row.direction, cents, ledger.now)
    text = f"{booking.told(payment, obligation)}."
    remarks, balance = [], obligation.balance_cents
    if obligation.side == "buyer" and incoming:
        if ledger.now > (due := book.deadlines(obligation.role, obligation.side).payments_due):
            remarks.append(f"Late: it was due {when(due)}.")
        if balance:
            remarks.append(
                f"A refund of {dollars(balance)} is due."
                if balance > 0
                else f"{dollars(-balance)} is still owed."
            )
    elif obligation.role == "upstream" and not incoming and balance > 0:
        remarks.append(f"{dollars(balance)} is still to pay.")
    elif balance < 0 and not incoming:
        remarks.append(f"{obligation.party} now owes {dollars(-balance)}.")
    if obligation.side == "buyer" and not incoming and book.behind():
        remarks.append("It may have had its units since the backup: run, then check what it owes.")
    ledger.note(
        obligation,
        "payment",
        " ".join([text, *remarks]),
        payment=booking.evidence(payment, cents),
        **receipt.source,
    )
    if remarks:
        receipt.notes.append(" ".join([text, *remarks]))
    receipt.stored += 1
