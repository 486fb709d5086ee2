"""What two operators must agree on about money. Each kind changes the books, or refuses."""

from collections.abc import Callable

from delivery.errors import BadInput, Refused
from delivery.month import Month
from workflows.engine.book import Books
from workflows.engine.payments import booking, details, instructions, statements, typed
from workflows.engine.payments.matching import Matcher
from workflows.store.bank_tables import BankEntry, Instruction
from workflows.store.tables import Approval, Obligation, Payment


def _match(books: Books, approval: Approval) -> None:
    entry, asked, matcher = books.ledger.named(BankEntry, approval.subject), approval.details, Matcher(books)
    if not entry.machine.allows(entry.state, "match"):
        advice = (
            "If it is the wrong party's: "
            f"delivery correct payment {entry.booked_as} --party PARTY --reason REASON"
        )
        raise Refused(
            f"{entry.label} is {entry.state}.",
            advice if entry.state == "matched" else "See: delivery payment list",
        )
    owner = asked["party"], Month.parse(asked["month"])
    if not matcher.balances.rows(*owner):
        raise BadInput(
            f"{owner[0]} has no obligation in {owner[1]}.", "See who owes what: delivery payment expected"
        )
    matcher.book(entry, owner, f"Matched by {approval.label}.", asked["another"])
    matcher.finish()


def _typed(books: Books, approval: Approval) -> None:
    ledger, lines = books.ledger, []
    for id_, reference, direction, cents in approval.details["lines"]:
        row = ledger.named(Obligation, str(id_))
        if not ledger.get(Payment, (id_, reference, direction)):
            lines.append(booking.Line(books[row.expiry_id], row, reference, direction, cents))
    same, doubts = ({}, {}) if approval.details["another"] else typed.already_shown(books, lines)
    owners = booking.owners(ledger, [line.reference for line in lines])
    for line in lines:
        doubt = doubts.get(typed.key_of(line))
        if doubt or (owners[line.reference] - {line.row.party} and not approval.details["shared"]):
            raise Refused(
                f"{line.reference} cannot be counted: "
                f"{doubt or 'it has since been booked to another party'}.",
                f"Import it afresh, after: delivery approval decline {approval.label} --reason REASON",
            )
    lines = [line for line in lines if typed.key_of(line) not in same]
    for line in lines:
        booking.record(line, approval=approval.label, **approval.details["source"])
    booking.follow(lines)


def _details(books: Books, approval: Approval) -> None:
    details.store(books.ledger, approval.details["party"], approval.details["new"], approval=approval.label)


def _cancel(books: Books, approval: Approval) -> None:
    instructions.cancel(books, books.ledger.named(Instruction, approval.subject), approval.details["reason"])


def _dismiss(books: Books, approval: Approval) -> None:
    entry = books.ledger.named(BankEntry, approval.subject)
    if entry.state not in entry.machine.unfinished:
        raise Refused(
            f"{entry.label} is {entry.state}.",
            f"Drop this: delivery approval decline {approval.label} --reason REASON",
        )
    statements.dismiss(books.ledger, entry, approval.details["reason"])


KINDS: dict[str, Callable[[Books, Approval], None]] = {
    "match": _match,
    "dismiss_entry": _dismiss,
    "payments": _typed,
    details.KIND: _details,
    "instruct": instructions.approve,
    "cancel_instruction": _cancel,
}
