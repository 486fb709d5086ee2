"""Payments that the bank's word puts in question. They release nothing more until that is settled.

Every dispute is worked out afresh from the entries as they stand, so it ends by itself when its cause does.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from delivery.fedwire import is_fedwire_day
from workflows.engine.book.bank_reports import reports_of
from workflows.engine.book.causes import Dispute, Question, dispute_told
from workflows.engine.payments import booking, entries, returns
from workflows.engine.payments.booking import Booked, as_wires, lately
from workflows.engine.payments.matching import Matcher
from workflows.store.asked import PaymentCorrection
from workflows.store.ledger import Ledger
from workflows.store.money_tables import Payment
from workflows.store.queries import Not
from workflows.store.tables import Approval

CERTAIN = Dispute.RETURNED, Dispute.WITHDRAWN, Dispute.REPEATED  # for these the desk drafts the void


def review(matcher: Matcher) -> list[Booked]:
    """Marks every payment that is in question, and frees the others.

    Returns the wires that the bank has newly taken back or withdrawn.
    """
    ledger = matcher.books.ledger
    returns.reconsider_dismissed(ledger, booking.just_recorded(ledger))
    # Where a payment has several, the later is the more certain.
    questions = dict(_typed_and_not_listed(ledger))
    questions |= {
        payment: Question(Dispute.OTHER_AMOUNT, [entry.label])
        for payment, entry in matcher.contradicted.items()
    }
    objections = dict(_awaiting_a_decision(ledger))
    reversals = [
        payment.entry_id or 0
        for payment, question in objections.items()
        if question.cause is Dispute.REVERSAL
    ]
    questions |= objections
    questions |= returns.Returns(matcher).questions(reversals)
    questions |= dict(_no_longer_believed(ledger))
    newly_certain = []
    for payment in dict.fromkeys([*ledger.all(Payment, state="counted", dispute=Not("")), *questions]):
        cause, ids = questions.get(payment, ("", []))
        if (cause, ids) != (payment.dispute, payment.dispute_ids):
            payment.dispute, payment.dispute_ids = str(cause), ids
            text = f"{booking.told(payment)}: {dispute_told(cause, ids) or 'No statement contradicts it.'}"
            ledger.note(payment, "dispute" if cause else "agree", text, cause=cause or None)
            booking.touch(ledger, payment.party)
            if cause in CERTAIN:
                newly_certain.append(payment)
    return as_wires(ledger, newly_certain)


def objection(matcher: Matcher, wire: Booked) -> Question | None:
    """What a counted entry now says against the way that its wire is booked.

    A person may overrule the objection.
    """
    assert wire.entry
    quoted = sorted({quote.party for quote in matcher.references.of(wire.entry)})
    if matcher.may_take_back(wire.entry):
        return Question(Dispute.REVERSAL, [wire.entry.label])
    if quoted and wire.parties.isdisjoint(quoted):
        return Question(Dispute.OTHER_PARTY, quoted)
    return None


def _typed_and_not_listed(ledger: Ledger) -> Iterator[tuple[Payment, Question]]:
    typed = ledger.all(Payment, state="counted", entry_id=None, elsewhere=False, day=lately(ledger))
    typed += ledger.all(Payment, state="counted", entry_id=None, elsewhere=False, dispute=Not(""))
    if not typed:
        return
    days = {day: _last_wire_day(day) for day in {payment.day for payment in typed}}
    reports = reports_of(ledger, min(days.values()), max(days))
    for payment in typed:
        for day in payment.day, days[payment.day]:
            if reports.statement_of(day):
                yield payment, Question(Dispute.NOT_ON_STATEMENT, [str(day)])
                break


def _last_wire_day(day: date) -> date:
    while not is_fedwire_day(day):
        day -= timedelta(days=1)
    return day


def _awaiting_a_decision(ledger: Ledger) -> Iterator[tuple[Payment, Question]]:
    """An objection holds its payment while the void that was drafted for it waits."""
    for approval in ledger.all(Approval, state="requested", kind="correct_payment"):
        asked = PaymentCorrection.by(approval)
        if asked.tentative:
            question = Question(Dispute(asked.cause or Dispute.CARRIED), asked.cause_ids)
            for payment in ledger.all(Payment, state="counted", reference=asked.reference):
                if asked.is_about([payment.id]):
                    yield payment, question


def _no_longer_believed(ledger: Ledger) -> Iterator[tuple[Payment, Question]]:
    for payment, entry in entries.no_longer_believed(ledger):
        cause = Dispute.WITHDRAWN if entry.state == "withdrawn" else Dispute.REPEATED
        yield payment, Question(cause, [entry.label])
