"""Money in and out. The desk records payments; a bank makes them."""

import shlex
from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import String, func
from sqlmodel import select

from delivery.money import dollars, to_cents
from delivery.month import Month
from workflows.desk import Desk
from workflows.engine.approvals import bank, requests
from workflows.engine.book import Book, Books
from workflows.engine.book.parties import did_you_mean, former_names, renaming_told
from workflows.engine.book.standing import Standing
from workflows.engine.book.terms import find_expiry
from workflows.engine.payments import booking, typed
from workflows.engine.payments.booking import Line
from workflows.engine.transfers.holds import Holds
from workflows.imports.receipt import Receipt
from workflows.intake.desk_files import PaymentRow
from workflows.intake.table.parsed import Parsed
from workflows.machines import UNSENT
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.store.queries import among, in_chunks
from workflows.store.tables import Obligation, Payment, VoidedPayment, table_of
from workflows.words import some


def import_payments(
    desk: Desk,
    ledger: Ledger,
    parsed: Parsed[PaymentRow],
    overpaid: bool = False,
    shared: bool = False,
    another: bool = False,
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
    owners, lines = booking.owners(ledger, references), list[Line]()
    fresh = (
        Line(its, whose, row.reference, row.direction, to_cents(row.amount))
        for row in parsed.rows
        if (its := named.get((row.symbol, row.month)))
        and (whose := its.parties.get(row.party))
        and (whose.id, row.reference, row.direction) not in seen
    )
    shown, doubts = ({}, {}) if another else typed.already_shown(books, fresh)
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
        elif entry := shown.get(wire := (row.reference, row.direction, row.party, row.month)):
            receipt.unchanged += 1
            receipt.notes.append(
                f"{row.reference} is {entry.label} on the bank's statement. If it is not, add --another."
            )
        elif doubt := doubts.get(wire):
            receipt.refuse(row.row, "reference", f"{doubt}. If it is another wire, add --another")
        elif table_of(row.reference) is BankEntry:
            receipt.bad(
                row.row,
                "reference",
                f"{row.reference} would be a bank entry's id: give the bank's own reference",
            )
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
            lines.append(Line(book, obligation, row.reference, row.direction, cents))
            booking.count(obligation, row.direction, cents)  # for now: later rows are checked against it
    forced = " If the bank did pay what is held, or a seller more than is due, add --overpaid."
    receipt.checked(f"Mend those rows.{forced if any(row.direction == 'out' for row in parsed.rows) else ''}")
    for line in lines:
        booking.count(line.row, line.direction, -line.cents)
    if lines and desk.settings.confirm_payments and desk.settings.second_operator:
        _ask(books, lines, receipt, shared=shared, another=another)
    else:
        _enter(books, lines, receipt)
    if receipt.unchanged:
        receipt.notes.append(
            "Payments that were already recorded under the same reference were not counted again."
        )
    return receipt


def _correct(row: PaymentRow) -> str:
    return f"delivery correct payment {shlex.quote(row.reference)}"


def _spellings(ledger: Ledger, references: Sequence[str]) -> dict[str, set[str]]:
    """The references on the desk, void or not, that are these in any case."""
    found = defaultdict(set)
    for column in Payment.reference, VoidedPayment.reference:
        query = select(column).where(among(ledger.dialect, func.upper(column, type_=String), "upper"))
        for upper in in_chunks([*references, *map(str.upper, references)]):
            for (reference,) in ledger.ask(query, {"upper": upper}):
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


def _objection(book: Book, standing: Standing, direction: str, cents: int, overpaid: bool) -> str:
    obligation, price = standing.obligation, book.expiry.price_cents
    party, paid = obligation.party, obligation.paid_cents
    if obligation.role == "own":
        upstream = book.desk.settings.upstream
        return f"{party} is this desk, which does not pay itself. Is it a payment with {upstream}?"
    if obligation.side == "buyer":
        if direction == "in":
            return ""
        # A sheet that is out may have been keyed, though nobody has said so.
        unsent = sum(t.quantity for t in book.transfers(*UNSENT) if t.obligation_id == obligation.id)
        if cents > (free := paid - (standing.moving + standing.delivered - unsent) * price):
            return (
                f"{party} is a buyer, and only {dollars(max(free, 0))} of its money can be refunded. "
                "`out` is money that left this desk. If the bank took a payment back: "
                "delivery correct payment REFERENCE --void --reason REASON"
            )
    elif direction == "in":
        if cents > paid:
            return (
                f"{party} is a seller, and has been paid only {dollars(paid)} that it could send back. "
                "`in` is money that came to this desk"
            )
    elif obligation.role == "upstream":
        if cents > obligation.balance_cents and not overpaid:
            return f"only {dollars(max(obligation.balance_cents, 0))} is due to {party}"
    elif cents > (due := standing.delivered * price - paid) and not overpaid:
        return (
            f"only {dollars(max(due, 0))} is due to {party}: "
            f"the desk has received {standing.delivered:,} from it"
        )
    return ""


def _enter(books: Books, lines: list[Line], receipt: Receipt) -> None:
    for line in lines:
        receipt.notes += filter(None, [booking.record(line, **receipt.source)[1]])
    receipt.stored += len(lines)
    receipt.notes += booking.follow(lines)
    receipt.notes += map(requests.describe, bank.review(books.desk, books.ledger))


def _ask(books: Books, lines: list[Line], receipt: Receipt, shared: bool, another: bool) -> None:
    what = some(
        f"{dollars(it.cents)} {'from' if it.direction == 'in' else 'to'} {it.row.party} ({it.reference})"
        for it in lines
    )
    rows, subject = [[line.row.id, *line[2:]] for line in lines], f"payments {receipt.digest[:8]}"
    approval = requests.ask(
        books,
        "payments",
        subject,
        f"Count {what}.",
        "",
        lines=rows,
        source=receipt.source,
        shared=shared,
        another=another,
    )
    receipt.notes.append(requests.describe(approval))
