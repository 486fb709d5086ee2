"""Where the bank's word and the books differ: payments in question, and entries that are nobody's yet."""

from collections.abc import Iterator, Mapping, Sequence

from sqlmodel import col, select

from delivery.money import dollars, from_cents
from workflows.actions.action import Step
from workflows.actions.advice import advise
from workflows.actions.approvals import DeclineRequest
from workflows.actions.corrections import CorrectPayment
from workflows.actions.imports import ImportStatement
from workflows.actions.payments import DismissEntries, ListPayments, MatchEntry
from workflows.engine.book import Books
from workflows.engine.book.causes import Dispute, Doubt, dispute_told
from workflows.engine.book.hold import RUN, confirm
from workflows.engine.payments import booking, entries
from workflows.engine.payments.booking import lately
from workflows.engine.payments.dues import Amount
from workflows.engine.payments.owners import Owners, Sign
from workflows.reports.attention.concerns import obligation_ids
from workflows.reports.attention.need import Need
from workflows.reports.attention.scope import Scope
from workflows.store.money_tables import BankEntry, Payment
from workflows.store.queries import Not
from workflows.store.tables import Obligation
from workflows.words import some

_MOST_NAMED = 4


def of_disputed_payments(books: Books, scope: Scope, asked: Mapping[str, str]) -> Iterator[Need]:
    disputed = books.ledger.all(Payment, state="counted", dispute=Not(""))
    for payment in {
        (disputed_payment.reference, disputed_payment.party): disputed_payment
        for disputed_payment in reversed(disputed)
    }.values():
        row = books.ledger.get(Obligation, payment.obligation_id) if payment.obligation_id else None
        if not scope.has_money(books, payment.party) or (row and not scope.has_book(books[row.expiry_id])):
            continue
        why, subject = dispute_told(payment.dispute, payment.dispute_ids), f"payment {payment.reference}"
        lookalike = _lookalike(books, payment)
        text = advise(
            f"{booking.told(payment)} is in question. {why} Units and payouts that depend on it are held.",
            f"The bank shows that amount as {lookalike.label}, which is not counted yet."
            if lookalike
            else "",
            _other_ways(books, payment, asked.get(subject)),
            _correction(books, payment, void=True).only("it was never paid") if lookalike else "",
        )
        if subject in asked:
            step = confirm(asked[subject])
        elif lookalike:
            step = _match(lookalike.label, payment.party, asked)
        else:
            step = _usual_way(books, payment, asked)
        need = Need(
            "break",
            subject,
            text,
            step,
            value_cents=payment.cents,
            alarm=why,
            urgent=True,
            cause=payment.dispute,
        )
        yield need.about(obligation_ids(books[row.expiry_id], [row]) if row else ())


def _usual_way(books: Books, payment: Payment, asked: Mapping[str, str]) -> Step:
    if payment.dispute == Dispute.CARRIED:
        return RUN
    if payment.dispute == Dispute.POSSIBLE_RETURN:
        # One way only: voiding the payment and also matching its return would take the money off twice.
        return _match(payment.dispute_ids[0], payment.party, asked)
    return _correction(books, payment, void=True)


def _lookalike(books: Books, payment: Payment) -> BankEntry | None:
    """The one unmatched entry that has the amount of a typed payment which the statement does not show."""
    if payment.dispute != Dispute.NOT_ON_STATEMENT:
        return None
    ledger = books.ledger
    alike = ledger.all(
        BankEntry, state=entries.WAITING, direction=payment.direction, cents=payment.cents, day=lately(ledger)
    )
    return alike[0] if len(alike) == 1 else None


def _match(entry: str, party: str, asked: Mapping[str, str]) -> Step:
    return confirm(asked[entry]) if entry in asked else MatchEntry.step(id=entry, party=party)


def _correction(books: Books, payment: Payment, **how: bool) -> Step:
    parties = {party for (party,) in books.ledger.cells(Payment, "party", reference=payment.reference)}
    only = {"only": payment.label} if len(parties) > 1 else {}
    return CorrectPayment.step(reference=payment.reference, **only, **how)


def _other_ways(books: Books, payment: Payment, request: str | None) -> str:
    match payment.dispute:
        case Dispute.OTHER_PARTY | Dispute.REVERSAL if request:
            return advise(DeclineRequest.step(id=request).only("the bank is wrong"))
        case Dispute.POSSIBLE_RETURN:
            entry = payment.dispute_ids[0]
            return advise(
                f"If {entry} is the return of this payment, match {entry} to {payment.party}.",
                DismissEntries.step(ids=[entry]).only(f"{entry} is not its return"),
            )
        case Dispute.WITHDRAWN:
            return advise(ImportStatement.step().only("the bank has moved it to a later day's statement"))
        case Dispute.NOT_ON_STATEMENT | Dispute.OTHER_AMOUNT:
            return advise(
                "If it is one of the bank's unmatched entries, match that entry.",
                ImportStatement.step().only("it is on an earlier day's statement"),
                _correction(books, payment, elsewhere=True).only("it went through another account"),
            )
    return ""


def of_entries(
    books: Books, scope: Scope, outstanding: Sequence[Amount], asked: Mapping[str, str]
) -> Iterator[Need]:
    owners = Owners(books, outstanding)
    named: set[str] = set()
    for entry, cents in owners.waiting().items():
        if entry.label in asked or entry.cause == Doubt.RETURN:
            named.add(entry.label)
            continue
        likely = owners.of(entry, cents)
        if any(scope.has_money(books, party) for party in likely):
            named.add(entry.label)
            yield _of_entry(owners, entry, cents, likely)
    if not books.desk.settings.is_firm and not any(scope):  # a firm's account is full of other business
        yield from _of_nobodys(
            books, named | {label for label in asked if label.startswith(BankEntry.prefix)}
        )


def _of_entry(owners: Owners, entry: BankEntry, cents: int, likely: Mapping[str, Sequence[Sign]]) -> Need:
    what = dollars(cents) if cents == entry.cents else f"{dollars(cents)} of {dollars(entry.cents)}"
    whose = some(f"{party}'s (going by {' and '.join(signs)})" for party, signs in likely.items())
    way = "received" if entry.direction == "in" else "paid out"
    text = advise(
        f"The bank shows {what} {way} on {entry.day} ({entry.label}), which is not counted yet.",
        entries.caution(entry),
        f"It may be {whose}.",
    )
    match = _matching(owners, entry, cents, likely)
    dismiss = DismissEntries.step(ids=[entry.label])
    if entry.cause == Doubt.FEE:
        steps = [dismiss, match.only("it is a payment to the party")]
    else:
        steps = [match, dismiss.only("it is a repeat" if entry.state == "doubtful" else "it is none of ours")]
    need = Need.with_steps("entry", entry.label, text, steps, entry.cause)
    return need._replace(value_cents=cents, urgent=True)


def _matching(owners: Owners, entry: BankEntry, cents: int, likely: Mapping[str, Sequence[Sign]]) -> Step:
    party = next(iter(likely))
    is_quoted = Sign.REFERENCE in likely[party]
    if len(likely) > 1 and not is_quoted:
        return MatchEntry.step(id=entry.label)
    # Matching all of a larger wire would offer the rest, which may be another's money, back to this party.
    is_shared = entry.cause in (Doubt.SEVERAL_PARTIES, Doubt.VOIDED) or not is_quoted
    owed = owners.outstanding(entry.direction, party)
    if is_shared and 0 < owed < cents:
        return MatchEntry.step(id=entry.label, party=party, amount=from_cents(owed))
    return MatchEntry.step(id=entry.label, party=party)


def _of_nobodys(books: Books, named: set[str]) -> Iterator[Need]:
    """Only the first few are loaded, however many there are."""
    ledger = books.ledger
    waiting = col(BankEntry.state).in_(entries.WAITING), BankEntry.day >= lately(ledger).value
    oldest_first = select(BankEntry.id).where(*waiting).order_by(col(BankEntry.day), col(BankEntry.id))
    ids = ledger.ask(oldest_first.limit(len(named) + _MOST_NAMED + 1))
    if first := [label for (id_,) in ids if (label := f"{BankEntry.prefix}{id_}") not in named]:
        more = " and others" if len(first) > _MOST_NAMED else ""
        text = (
            f"The bank's statement has entries that are not counted: {some(first[:_MOST_NAMED])}{more}. "
            "Match each to a party, or dismiss it."
        )
        yield Need("entries", "bank", text, ListPayments.step())
