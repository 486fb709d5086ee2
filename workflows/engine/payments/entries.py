"""A bank entry's state, which follows from how much of it is counted, dismissed or still nobody's."""

from collections import Counter
from collections.abc import Iterable, Sequence

from delivery.money import dollars
from workflows.engine.book.causes import Dispute, Doubt, doubt_told
from workflows.store.ledger import Ledger
from workflows.store.money_tables import BankEntry, Payment
from workflows.store.queries import Not
from workflows.store.tables import Approval

WAITING = BankEntry.machine.unfinished

_TRIGGERS = {
    "matched": "match",
    "part_matched": "match_part",
    "unmatched": "unmatch",
    "dismissed": "dismiss",
    "returned": "take_back",
    "doubtful": "doubt",
    "duplicate": "repeat",
    "withdrawn": "withdraw",
}


def payments_of(ledger: Ledger, entry: BankEntry) -> list[Payment]:
    return ledger.all(Payment, entry_id=entry.id, state="counted") if entry.booked_as else []


def no_longer_believed(ledger: Ledger) -> list[tuple[Payment, BankEntry]]:
    """The counted payments whose entries the bank no longer holds as wires of their own."""
    gone = ledger.all(BankEntry, state=("withdrawn", "duplicate", "doubtful"), booked_as=Not(""))
    by_id: dict[int | None, BankEntry] = {entry.id: entry for entry in gone}
    return [
        (payment, by_id[payment.entry_id]) for payment in ledger.all(Payment, state="counted", entry_id=by_id)
    ]


def unmatched_cents(ledger: Ledger, entries: Iterable[BankEntry]) -> dict[BankEntry, int]:
    """The part of each entry that is neither a party's payment nor dismissed."""
    listed = list(entries)
    counted = Counter[int]()
    booked = (entry.id for entry in listed if entry.booked_as)
    for id_, cents in ledger.cells(Payment, "entry_id", "cents", entry_id=booked, state="counted"):
        counted[id_] += cents
    return {entry: entry.cents - counted[entry.id] - entry.dismissed_cents for entry in listed}


def recount(ledger: Ledger, entry: BankEntry, why: str, payments: Sequence[Payment] | None = None) -> None:
    """Give an entry that the bank holds the state that its counted payments call for."""
    if payments is None:
        payments = payments_of(ledger, entry)
    rest = entry.cents - entry.dismissed_cents - sum(payment.cents for payment in payments)
    entry.booked_as = payments[0].reference if payments else ""
    if payments:
        move(ledger, entry, "part_matched" if rest > 0 else "matched", why)
    else:
        move(ledger, entry, "unmatched" if rest > 0 else "dismissed", why)


def move(ledger: Ledger, entry: BankEntry, state: str, why: str) -> None:
    if state == entry.state:
        ledger.note(entry, "restate", why, facts=entry.facts())
    else:
        ledger.move(entry, _TRIGGERS[state], why, facts=entry.facts())
        if state == "returned" or not entry.is_believed:
            drop_requests(ledger, entry, why)


def set_cause(entry: BankEntry, cause: Doubt | None, ids: Iterable[str] = ()) -> bool:
    """Store why the entry waits, and return whether the cause has changed."""
    before = entry.cause, entry.cause_ids
    entry.cause = cause.value if cause else ""
    entry.cause_ids = list(ids)
    return before != (entry.cause, entry.cause_ids)


def caution(entry: BankEntry) -> str:
    """What whoever would match the entry should know."""
    sentences = [doubt_told(entry.cause, entry.cause_ids)]
    if entry.reversal:
        sentences.append("The bank marks it as a reversal.")
    elif entry.may_be_return:
        sentences.append("Its text may mean a reversal.")
    return " ".join(filter(None, sentences))


def dismiss(ledger: Ledger, entry: BankEntry, reason: str) -> None:
    """Leave out of the books whatever part of the entry is no party's payment."""
    # A doubt from an earlier release must keep its cause, or the next file would have the entry believed.
    is_old_doubt = entry.state == "doubtful" and entry.cause == Doubt.CARRIED
    if not is_old_doubt:
        set_cause(entry, None)
    if entry.state == "doubtful":
        move(ledger, entry, "duplicate", f"It is a wire that is known already: {reason}")
        return
    cents = unmatched_cents(ledger, [entry])[entry]
    entry.dismissed_cents += cents
    part = f"The other {dollars(cents)}" if entry.booked_as else f"The {dollars(cents)}"
    moved = "came in" if entry.direction == "in" else "went out"
    recount(ledger, entry, f"{part} that {moved} is dismissed as none of this desk's business: {reason}")


def reconsider(ledger: Ledger, entry: BankEntry, why: str) -> None:
    """Take back an entry's dismissal, because whoever dismissed it did not know what is known now."""
    entry.dismissed_cents = 0
    recount(ledger, entry, why)


def after_void(ledger: Ledger, voided: Sequence[Payment], is_draft: bool) -> None:
    """Bring the entries of payments that were just voided into line.

    What an operator voided is not matched again by itself. What the desk drafted is, since the bank's own
    word was the reason.
    """
    returns = [
        label for payment in voided if payment.dispute == Dispute.RETURNED for label in payment.dispute_ids
    ]
    still_held = ledger.all(Payment, state="counted", dispute=Dispute.RETURNED.value) if returns else []
    is_taken_back = bool(returns) and not any(returns[0] in payment.dispute_ids for payment in still_held)
    if is_taken_back:
        back = ledger.named(BankEntry, returns[0])
        set_cause(back, Doubt.RETURN, [voided[0].reference])
        move(ledger, back, "returned", f"{voided[0].reference}, which it takes back, is void.")
    for entry in ledger.all(BankEntry, id=(payment.entry_id for payment in voided if payment.entry_id)):
        why = f"Its payment, {voided[0].reference}, was voided."
        if not entry.is_believed:
            entry.booked_as = entry.booked_as if payments_of(ledger, entry) else ""
            move(ledger, entry, entry.state, why)
        elif is_taken_back:
            move(ledger, entry, "returned", f"The bank took it back, as {returns[0]}.")
        else:
            set_cause(entry, None if is_draft else Doubt.VOIDED, [] if is_draft else [voided[0].reference])
            recount(ledger, entry, why)


def part_from_return(ledger: Ledger, entry: BankEntry) -> None:
    """The bank no longer holds one of a wire and its return, so the other is looked at afresh."""
    for payment in ledger.all(Payment, state="void", dispute=Dispute.RETURNED.value):
        pair = [ledger.named(BankEntry, label) for label in payment.dispute_ids]
        pair += ledger.all(BankEntry, id=payment.entry_id) if payment.entry_id else []
        if entry not in pair:
            continue
        payment.dispute, payment.dispute_ids = "", []
        for other in pair:
            if other is not entry and other.state == "returned":
                set_cause(other, None)
                recount(ledger, other, f"The bank no longer holds {entry.label}, which cancelled it.")


def drop_requests(ledger: Ledger, entry: BankEntry, why: str) -> None:
    """Lapse the requests about an entry, since they rest on what the bank showed at the time."""
    for approval in ledger.all(Approval, state="requested", subject=entry.label):
        ledger.move(approval, "lapse", why)
