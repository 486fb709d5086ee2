"""Payments that the bank's word puts in question. They release nothing more until that is settled."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from delivery.month import Month
from delivery.wires import opposite, plain
from registries.profiles import day_of
from workflows.engine.book import Books
from workflows.engine.payments import booking
from workflows.engine.payments.booked import Booked, covers, weekday_of, whole_days
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.store.tables import Approval, Obligation


def mark(
    books: Books,
    wires: Sequence[Booked],
    entries: Sequence[BankEntry],
    contradicted: Mapping[str, str],
    returns: Mapping[tuple[str, Month, str], str],
    misplaced: Sequence[tuple[Booked, str]],
) -> None:
    """`returns` are entries that fit no payment, by the party and month quoted, and their direction."""
    ledger, spans = books.ledger, whole_days(books.ledger)
    waiting = [it for it in entries if it.state in it.machine.unfinished]
    suspects = _perhaps_undone(wires, waiting + [it.entry for it, _ in misplaced if it.entry])
    for it in wires:
        back = opposite(it.direction)
        suspects[it.reference].update(
            filter(None, (returns.get((who, it.month, back)) for who in it.parties))
        )
    gone = {it.reference: f"Its entry {objection}." for it, objection in misplaced}
    gone |= {
        reference: f"The bank may have taken it back, as {' or '.join(sorted(labels))}."
        for reference, labels in suspects.items()
        if labels
    }
    gone |= {it.undoes: f"The bank has taken it back, as {it.label}." for it in waiting}
    unshown = {
        **contradicted,
        **{
            it.booked_as: f"The bank has withdrawn its entry, {it.label}."
            for it in entries
            if it.state == "withdrawn"
        },
    }
    for wire in wires:
        day, dispute = day_of(wire.payments[0].at), gone.get(wire.reference, "")
        if not (dispute or wire.entry or wire.payments[0].elsewhere):
            listed = next((it for it in (day, weekday_of(day)) if covers(spans, it)), None)
            lacking = f"The bank's statement of {listed} does not show it, and it was typed on {day}."
            dispute = unshown.get(wire.reference, lacking if listed else "")
        for payment in (each for each in wire.payments if each.dispute != dispute):
            payment.dispute, row = dispute, ledger.named(Obligation, str(payment.obligation_id))
            text = f"{booking.told(payment, row)}: {dispute or 'No statement contradicts it.'}"
            ledger.note(row, "dispute" if dispute else "agree", text)


def drop_requests(ledger: Ledger, subject: str, why: str, named: Collection[str] = ()) -> None:
    """They rest on what the bank showed before. A move stays, unless the bank has `named` another party."""
    for approval in ledger.all(Approval, state="requested", subject=subject):
        to = approval.details.get("to")
        if not to or (named and "party" in to and to["party"] not in named):
            ledger.move(approval, "lapse", why)


def move_entry(ledger: Ledger, entry: BankEntry, move: str, why: str) -> None:
    """What was asked about it no longer holds."""
    ledger.move(entry, move, why)
    drop_requests(ledger, entry.label, why)


def _perhaps_undone(wires: Sequence[Booked], waiting: Sequence[BankEntry]) -> dict[str, set[str]]:
    """A return that does not say of what may be of any wire of its amount, unless it names a party."""
    alike, found = defaultdict(list), defaultdict[str, set[str]](set)
    for wire in wires:
        for cents in {wire.cents, (wire.entry or wire).cents}:  # they differ once a share is void
            alike[wire.direction, cents].append(wire)
    for entry in waiting:
        if not entry.undoes and entry.wire.says_returned:
            those = alike[opposite(entry.direction), entry.cents]
            named = [
                it
                for it in those
                if any(len(name) > 3 and plain(name) in plain(entry.text) for name in it.parties)
            ]
            for wire in named or those:
                found[wire.reference].add(entry.label)
    return found
