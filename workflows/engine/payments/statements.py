"""Keeping a bank statement, and making one entry of each wire that it shows for the first time."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from delivery import wires
from delivery.money import dollars
from delivery.wires import Wire
from workflows.engine.payments.booked import covers, whole_days
from workflows.store.bank_tables import BankEntry, BankStatement
from workflows.store.ledger import Ledger
from workflows.store.queries import AtLeast
from workflows.store.tables import Approval, Payment
from workflows.words import count, some

_LOOK_BACK = timedelta(days=10)
_REPEATS = "doubtful", "duplicate", "withdrawn"  # each may be another entry, as another file put it
_BELIEVED = "unmatched", "doubtful", "matched", "dismissed", "returned"


class Shown(NamedTuple):
    wire: Wire
    reversal: bool
    made: str  # when its file was, if that says


def keep(ledger: Ledger, statement: BankStatement, parts: Sequence[Sequence[Shown]]) -> list[BankEntry]:
    """A file's reports may overlap, so each is a part of its own. Returns the new entries."""
    restated: dict[str, str] = {}
    for (days,) in ledger.cells(BankStatement, "replaces"):
        restated |= {day: max(made, restated.get(day, "")) for day, made in days.items()}
    statement.id = ledger.number(BankStatement)
    statement.entries = [
        [*it.wire[:2], str(it.wire.day), *it.wire[3:], it.reversal] for part in parts for it in part
    ]
    text = f"A statement of {count(len(statement.entries), 'entry')}."
    ledger.note(
        "bank", "import_statement", text, statement=statement.id, file=statement.file, digest=statement.digest
    )
    ledger.put(statement)
    new, listed = list[BankEntry](), set[int]()
    for part in parts:
        current = [it for it in part if not it.made or it.made >= restated.get(str(it.wire.day), "")]
        new += _take(ledger, current, listed) if current else []
    days = [
        date.fromisoformat(day) for day, made in statement.replaces.items() if made >= restated.get(day, "")
    ]
    spans = whole_days(ledger)
    gone = {
        it.label: (it, f"The statement of the whole of {it.day} does not list it.")
        for it in ledger.all(BankEntry, final=False, state=_BELIEVED)
        if covers(spans, it.day)
    } | {
        it.label: (it, f"The bank has restated {it.day} without it.")
        for it in ledger.all(BankEntry, day=days, state=_BELIEVED)
        if it.id not in listed
    }
    for entry, why in gone.values():
        ledger.move(entry, "withdraw", why)
    for entry, _ in gone.values():
        if entry.undoes:
            _forget_return(ledger, entry)
    return new


def _forget_return(ledger: Ledger, entry: BankEntry) -> None:
    """What it took back stands again; or, if that was voided meanwhile, waits to be matched."""
    why = f"The bank has withdrawn {entry.label}, which took it back."
    for draft in ledger.all(Approval, state="requested", subject=f"payment {entry.undoes}"):
        ledger.move(draft, "lapse", why)
    for original in ledger.all(BankEntry, state="returned", booked_as=entry.undoes):
        original.booked_as, original.why = "", why
        ledger.move(original, "distinguish", why, facts=original.facts())
    entry.undoes = ""


def _take(ledger: Ledger, shown: Sequence[Shown], listed: set[int]) -> list[BankEntry]:
    """Adds to `listed` every entry that these are."""
    since = AtLeast(min(each.wire.day for each in shown) - _LOOK_BACK)
    references = {each.wire.bank_reference for each in shown}
    known = [
        it
        for it in ledger.all(BankEntry, day=since)
        if not (it.state == "withdrawn" and it.final)  # the bank restated its day
        and (
            it.id not in listed
            or "" in references
            or not it.bank_reference
            or it.bank_reference in references
        )
    ]
    known.sort(key=lambda each: each.state in _REPEATS)
    found, new = (
        wires.recognise(ledger.head.desk, [each.wire for each in shown], [each.wire for each in known]),
        [],
    )
    paired = set(found.same.values())
    unlisted = [it for at, it in enumerate(known) if at not in paired and it.state not in _REPEATS]
    for place, (wire, reversal, _) in enumerate(shown):
        if place in found.same:
            entry = known[found.same[place]]
            twin, sure = (
                _twin(ledger, wire, unlisted) if wire.final and entry.state in _REPEATS else (None, False)
            )
            if twin and (sure or entry.state == "duplicate"):
                unlisted = [it for it in unlisted if it is not twin]
                if entry.state == "doubtful":
                    ledger.move(
                        entry, "repeat", f"A statement of the whole day shows that it is {twin.label}."
                    )
                entry = twin
            if sure or not twin or entry.state != "doubtful":
                _learn(ledger, entry, wire, reversal)
            listed.add(entry.id)
            continue
        others = [known[at] for at in found.perhaps.get(place, ())]
        others = [it for it in others if it.reversal or not reversal or it.day == wire.day]
        if (
            whole := known[found.parts_of[place]] if place in found.parts_of else None
        ) and whole.state == "unmatched":
            ledger.move(whole, "repeat", "It was a batch, whose parts have now come.")
        elif whole and whole.state != "duplicate":
            others = [whole]
        doubt = some(each.label for each in others if each.state not in ("duplicate", "withdrawn"))
        entry = BankEntry(
            state="doubtful" if doubt else "unmatched",
            reversal=reversal,
            imported_by=ledger.actor,
            why=f"It may be {doubt} again, or another wire." if doubt else "",
            **wire._asdict(),
        )
        new.append(
            ledger.create(
                entry, f"{dollars(wire.cents)} {wire.direction}, on {wire.day}. {entry.why}".strip()
            )
        )
        listed.add(entry.id)
    return new


def _twin(ledger: Ledger, wire: Wire, unlisted: Sequence[BankEntry]) -> tuple[BankEntry | None, bool]:
    """Another entry that it may be, and whether it must: a whole day's list has room for only one of two."""
    alike = [it for it in unlisted if (it.direction, it.cents) == wire[:2]]
    found = wires.recognise(ledger.head.desk, [wire], [it.wire for it in alike])
    places = list(found.same.values()) or found.perhaps.get(0)
    return alike[places[0]] if places else None, bool(found.same)


def _reinstate(ledger: Ledger, entry: BankEntry) -> None:
    why = f"A statement lists {entry.label} after all."
    for draft in ledger.all(Approval, state="requested", subject=f"payment {entry.booked_as}"):
        ledger.move(draft, "lapse", why)
    if ledger.cells(Payment, "cents", reference=entry.booked_as):
        ledger.move(entry, "reinstate", why)
    else:
        entry.booked_as = entry.why = ""
        ledger.move(entry, "distinguish", why, facts=entry.facts())


def _learn(ledger: Ledger, entry: BankEntry, wire: Wire, reversal: bool) -> None:
    """A later file may have the text that an earlier one lacked."""
    if wire.final and entry.state in ("doubtful", "duplicate") and not wire.shares_number(entry.wire):
        entry.text, entry.bank_reference, entry.reversal = "", "", False  # they may be another wire's
    if wires.plain(wire.text) not in wires.plain(entry.text):
        entry.text = f"{entry.text}\n{wire.text}".strip()
    entry.bank_reference, entry.reversal = (
        entry.bank_reference or wire.bank_reference,
        entry.reversal or reversal,
    )
    if wire.final:
        entry.final, entry.day = True, wire.day
    if wire.final and entry.state == "withdrawn":
        _reinstate(ledger, entry)
    elif wire.final and entry.state == "doubtful":
        entry.why = ""
        ledger.move(entry, "distinguish", "A statement of the whole day lists it as a wire of its own.")
    elif wire.final and entry.state == "duplicate" and entry.why:  # an operator said so; a batch has none
        entry.why = (
            "It was taken for a repeat, but a statement of the whole day lists it as a wire of its own."
        )
        ledger.move(entry, "distinguish", entry.why)
