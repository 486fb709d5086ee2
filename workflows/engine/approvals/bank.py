"""What an operator asks for about the bank, and following its statements after any change to the money."""

import re
from collections.abc import Sequence
from contextlib import suppress

from delivery.errors import BadInput, Refused
from delivery.money import dollars
from delivery.month import Month
from workflows.desk import Desk
from workflows.engine.approvals import mistakes, requests
from workflows.engine.approvals.corrections import payments
from workflows.engine.book import Books
from workflows.engine.book.parties import did_you_mean
from workflows.engine.payments import instructions, statements
from workflows.engine.payments.matching import Matcher
from workflows.engine.payments.news import News
from workflows.store.bank_tables import BankEntry, BankStatement, Instruction
from workflows.store.ledger import Ledger
from workflows.store.queries import Not
from workflows.store.tables import Approval, Expiry, Obligation, Payment
from workflows.words import count, some


def review(desk: Desk, ledger: Ledger) -> list[Approval]:
    """Returns the corrections that it drafts. Each is the request of whoever imported the evidence."""
    drafted = []
    while ledger.cells(BankStatement, "id"):
        books = Books(desk, ledger)
        if not (returns := Matcher(books).review()):
            break
        for entry in returns:
            reason = f"the bank took it back, as {entry.label}"
            drafted += _draft_void(books, entry.undoes, entry.cents, reason, entry.imported_by)
    instructions.follow(Books(desk, ledger))
    return drafted


def draft_contradicted(books: Books, news: News) -> list[Approval]:
    """The voiding of each payment whose entry is gone, or proves to be a reversal or another party's."""
    maker, drafted = books.desk.operator, []
    if news.explained:
        matcher = Matcher(books)
        for wire in matcher.wires:
            if wire.entry and wire.entry in news.explained and (objection := matcher.objection(wire)):
                reason = f"the bank now shows that it {objection}"
                rightful = [] if matcher.is_return(wire.entry) else matcher.quoted_instead(wire)
                drafted += _draft_void(
                    books, wire.reference, wire.entry.cents, reason, maker, rightful, tentative=True
                )
    for entry, reason in news.withdrawn.items():
        drafted += _draft_void(books, entry.booked_as, entry.cents, reason, maker)
    return drafted


def _draft_void(
    books: Books,
    reference: str,
    cents: int,
    reason: str,
    maker: str,
    rightful: Sequence[str] = (),
    tentative: bool = False,
) -> list[Approval]:
    """Of one wire. It replaces any other correction that waits, but for a move to a `rightful` party."""
    ledger = books.ledger
    if not (shares := ledger.cells(Payment, "cents", reference=reference)):
        return []  # it is void already
    booked = sum(it for (it,) in shares)
    whole = booked <= cents
    tentative = tentative or booked != cents  # another wire may have the reference too
    with suppress(BadInput, Refused):  # as when other parties' wires have it: it is held as a break
        payments.named(ledger, reference, whole=whole)  # refuses before any request lapses
        for waiting in ledger.all(Approval, state="requested", subject=f"payment {reference}"):
            asked = waiting.details
            if asked["to"].get("party") in rightful or not any(map(asked.get, ("to", "only", "elsewhere"))):
                return []
            ledger.move(waiting, "lapse", f"It is overtaken: {reason}.")
        return [mistakes.payment(books, reference, "", {}, reason, maker, whole=whole, tentative=tentative)]
    return []


def ask_to_match(
    books: Books, label: str, party: str, month: Month | None, another: bool, reason: str
) -> Approval:
    ledger = books.ledger
    entry, rows = (
        ledger.named(BankEntry, label),
        ledger.all(Obligation, party=party, role=("client", "upstream")),
    )
    if not rows:
        known = {name for (name,) in ledger.cells(Obligation, "party", role=("client", "upstream"))}
        raise BadInput(
            f"No payment is expected with {party}.{did_you_mean(party, known)}",
            "See: delivery payment expected",
        )
    months = {each.id: each.month for each in ledger.all(Expiry, id=(row.expiry_id for row in rows))}
    owing = {months[row.expiry_id] for row in rows if row.balance_cents} or {max(months.values())}
    if not month and len(owing) > 1:
        raise BadInput(f"{party} has money outstanding in {some(sorted(owing))}.", "Say which with --month.")
    month, way = month or owing.pop(), "from" if entry.direction == "in" else "to"
    summary = (
        f"Count {entry.label}, {dollars(entry.cents)} on {entry.day}, as {way} {party} for {month}. "
        f"{entry.caution}"
    ).strip()
    return requests.ask(
        books, "match", entry.label, summary, reason, party=party, month=str(month), another=another
    )


def dismiss(desk: Desk, labels: Sequence[str], reason: str) -> tuple[list[BankEntry], list[Approval]]:
    """It takes one operator, since it counts nothing; but two if a payment is held because of the entry."""
    with desk.write() as ledger:
        entries = list(
            {each.id: each for each in (ledger.named(BankEntry, label) for label in labels)}.values()
        )
        asked, disputes = [], " ".join(it for (it,) in ledger.cells(Payment, "dispute", dispute=Not("")))
        for entry in entries:
            subjects = entry.label, f"payment {entry.undoes}"
            for waiting in ledger.all(Approval, state="requested", subject=subjects):
                raise requests.already_waits(waiting)
            if entry.state not in ("unmatched", "doubtful"):
                advice = (
                    f"If it is none of ours: delivery correct payment {entry.booked_as} --void --reason "
                    "REASON"
                )
                raise Refused(
                    f"{entry.label} is {entry.state}.",
                    advice if entry.state == "matched" else "See: delivery payment list",
                )
            if re.search(rf"\b{entry.label}\b", disputes):
                summary = (
                    f"Dismiss {entry.label}, {dollars(entry.cents)} {entry.direction}, "
                    "which frees the payment that it puts in question."
                )
                asked.append(requests.ask(Books(desk, ledger), "dismiss_entry", entry.label, summary, reason))
            else:
                statements.dismiss(ledger, entry, reason)
        review(desk, ledger)
        return entries, asked


def ask_to_instruct(books: Books, bank_asked: bool = False) -> Approval:
    instructions.follow(books)  # a request from before a restore must not stand in the way
    lines, notes = instructions.lines(books)
    if not lines:
        raise Refused(
            " ".join(["Nothing can be paid that is not instructed already.", *notes]),
            "See: delivery payment expected",
        )
    total = dollars(sum(line["cents"] for line in lines))
    summary = (
        f"Instruct {count(len(lines), 'wire')}, of {total} in all, "
        f"to {some(line['party'] for line in lines)}."
    )
    summary = f"{summary} {instructions.after_restore(books, lines, bank_asked)}".strip()
    return requests.ask(books, "instruct", "payouts", summary, "", lines=lines)


def cancel(books: Books, label: str, reason: str) -> Approval | None:
    """Once it is in a file the bank may have it, and cancelling would let it be paid twice."""
    instruction = books.ledger.named(Instruction, label)
    if instruction.state != "exported":
        instructions.cancel(books, instruction, reason)
        return None
    summary = (
        f"Cancel {instruction.label}, {dollars(instruction.unpaid_cents)} to {instruction.party}. "
        f"It was exported in {instruction.message}: make sure that the bank will not pay it."
    )
    return requests.ask(books, "cancel_instruction", instruction.label, summary, reason)
