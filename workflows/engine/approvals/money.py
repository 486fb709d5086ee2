"""What two operators must agree on about money. Each kind changes the books, or refuses.

The caller then has the accounts settled.
"""

from collections.abc import Callable

from delivery.errors import BadInput, Refused
from delivery.money import dollars
from workflows.actions.advice import advise
from workflows.actions.approvals import DeclineRequest
from workflows.actions.corrections import CorrectPayment
from workflows.actions.payments import ListPayments
from workflows.engine.book import Books
from workflows.engine.payments import adjustments, booking, details, entries, instructions, typed
from workflows.engine.payments.matching import Matcher
from workflows.flags import Flag, Sentence
from workflows.store.asked import Asked, BankDetails, Match, TypedPayments
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Instruction, Payment
from workflows.store.tables import Approval


def prepare_match(matcher: Matcher, approval: Approval) -> Callable[[], None]:
    """Check a match, and return the function that makes it.

    Any refusal comes before any change, so that many matches can share one unit of work.
    """
    ledger = matcher.books.ledger
    asked = Match.by(approval)
    entry = ledger.named(BankEntry, approval.subject)
    cents = part_to_match(ledger, entry, asked.cents)
    why = f"Matched by {approval.label}."
    return matcher.by_hand(entry, asked.party, asked.month, cents, asked.another, why)


def part_to_match(ledger: Ledger, entry: BankEntry, cents: int | None, spoken_for: int = 0) -> int:
    """The cents of an entry to match. With no `cents`, all of the entry that is no party's yet.

    A part that was dismissed can be matched after all. `spoken_for` is what waiting requests would match.
    """
    free = entries.unmatched_cents(ledger, [entry])[entry] + entry.dismissed_cents - spoken_for
    if entry.state in ("returned", "withdrawn"):
        raise Refused(
            f"{entry.label} is {entry.state}.", advise("See the bank's entries:", ListPayments.step())
        )
    if free <= 0:
        raise Refused(
            f"All of {entry.label} is matched{', or waits to be' if spoken_for else ''}.",
            advise(
                CorrectPayment.step("party", reference=entry.label).only("it is another party's"),
                Sentence("If only part of it is, add ", Flag("amount"), "."),
            ),
        )
    if cents is not None and cents > free:
        raise BadInput(
            f"{entry.label} has only {dollars(free)} left to match, which is less than {dollars(cents)}.",
            Sentence("Give a smaller ", Flag("amount"), ", or none for all that is left."),
        )
    return free if cents is None else cents


def check_waiting(entry: BankEntry) -> None:
    if entry.state not in entries.WAITING:
        void = advise(
            CorrectPayment.step(reference=entry.label, void=True).only("it is none of ours"),
            Sentence("If only part of it is, add ", Flag("amount"), "."),
        )
        raise Refused(
            f"{entry.label} is {entry.state}.",
            void if entry.state == "matched" else advise("See the bank's entries:", ListPayments.step()),
        )


def _match(books: Books, approval: Approval) -> None:
    prepare_match(Matcher(books), approval)()


def _typed(books: Books, approval: Approval) -> None:
    ledger = books.ledger
    asked = TypedPayments.by(approval)
    payments = booking.asked_for(books, approval)
    earlier = ledger.all(Payment, state="counted", reference=(payment.reference for payment in payments))
    counted = set(map(typed.row_key, earlier))
    payments = [payment for payment in payments if typed.row_key(payment) not in counted]
    same, doubts = ({}, {}) if asked.another else typed.already_shown(books, payments)
    owners = typed.owners(earlier)
    for payment in payments:
        doubt = doubts.get(typed.Key.of(payment))
        if doubt or (owners[payment.reference] - {payment.party} and not asked.shared):
            raise Refused(
                f"{payment.reference} cannot be counted: "
                f"{doubt or 'it has since been booked to another party'}.",
                advise(
                    "Decline this request, and then import the payment again:",
                    DeclineRequest.step(id=approval.label),
                ),
            )
    for payment in payments:
        if typed.Key.of(payment) not in same:
            booking.record(
                ledger, payment, typed.lateness(books, payment), approval=approval.label, **dict(asked.source)
            )


def _details(books: Books, approval: Approval) -> None:
    asked = BankDetails.by(approval)
    details.store(books.ledger, asked.party, asked.new, approval=approval.label)


def _cancel(books: Books, approval: Approval) -> None:
    instructions.cancel(books, books.ledger.named(Instruction, approval.subject), Asked.by(approval).reason)


def _dismiss(books: Books, approval: Approval) -> None:
    entry = books.ledger.named(BankEntry, approval.subject)
    check_waiting(entry)
    entries.dismiss(books.ledger, entry, Asked.by(approval).reason)


KINDS: dict[str, Callable[[Books, Approval], None]] = {
    "match": _match,
    "dismiss_entry": _dismiss,
    "payments": _typed,
    "adjust": adjustments.approve,
    details.KIND: _details,
    "instruct": instructions.approve,
    "cancel_instruction": _cancel,
}
