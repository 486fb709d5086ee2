"""A typed payment beside what the bank has shown already."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from delivery.money import dollars
from delivery.month import Month
from delivery.wires import plain
from workflows.engine.book import Books
from workflows.engine.payments.booked import recent_wires, singles_out
from workflows.engine.payments.booking import Line
from workflows.engine.payments.dues import Balances
from workflows.store.bank_tables import BankEntry

Key = tuple[str, str, str, Month]  # reference, direction, party and month


def key_of(line: Line) -> Key:
    return line.reference, line.direction, line.row.party, line.book.expiry.month


def already_shown(books: Books, lines: Iterable[Line]) -> tuple[dict[Key, BankEntry], dict[Key, str]]:
    """The typed wires that a statement has booked, and why any other may be one that it has."""
    if not books.ledger.cells(BankEntry, "id", state="matched"):
        return {}, {}
    totals, accounts = Counter[Key](), Balances(books)
    for line in lines:
        totals[key_of(line)] += line.cents
    same, doubts = dict[Key, BankEntry](), dict[Key, str]()
    banked, numbered = defaultdict(list), dict[tuple[str, str], BankEntry]()
    for wire in recent_wires(books):
        if entry := wire.entry:
            for party in wire.parties:
                banked[wire.direction, party, wire.month].append(entry)
            for number in entry.wire.all_numbers:
                numbered[plain(number), entry.direction] = entry
    for key, cents in totals.items():
        reference, direction, party, month = key
        theirs = banked[key[1:]]
        untyped = [it for it in theirs if it.booked_as == it.label and it.typed_as in ("", reference)]
        twins = [entry for entry in untyped if entry.cents == cents]
        fits = cents <= accounts.owed(party, month, direction)
        bearing = [it for it in untyped if singles_out(books.ledger.head.desk, reference, it)]
        anothers = numbered.get((plain(reference), direction))
        if anothers and anothers not in theirs and singles_out(books.ledger.head.desk, reference, anothers):
            bearing.append(anothers)
        named = [it for it in twins if it.typed_as == reference or it in bearing]
        if named or (twins and not fits):
            same[key] = (named or twins)[0]
            same[key].typed_as = reference
        elif twins or bearing or (theirs and not fits):
            entry = min(twins or bearing or theirs, key=lambda it: abs(it.cents - cents))
            doubts[key] = (
                f"it may be {entry.label}, {dollars(entry.cents)} on the statement of {entry.day}, "
                "which is counted already"
            )
    return same, doubts
