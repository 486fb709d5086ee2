"""A statement's lines beside the entries that are known: each is one of those again, or a new one."""

from collections.abc import Sequence
from datetime import timedelta

from delivery import wires
from delivery.money import dollars
from delivery.wires import Wire
from workflows.engine.payments import batches
from workflows.engine.payments.disputes import drop_requests, move_entry
from workflows.engine.payments.news import News
from workflows.engine.payments.pairing import pair
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.store.queries import AtLeast
from workflows.store.tables import Payment
from workflows.words import some

_LOOK_BACK = timedelta(days=10)


def take(ledger: Ledger, lines: Sequence[Wire], news: News) -> None:
    """`lines` are one report's."""
    since = AtLeast(min(each.day for each in lines) - _LOOK_BACK)
    references = {each.bank_reference for each in lines}
    recent = ledger.all(BankEntry, day=since)
    known = [
        it
        for it in recent
        if not (it.state == "withdrawn" and it.final)  # the bank restated its day
        and (
            it.id not in news.listed
            or "" in references
            or not it.bank_reference
            or it.bank_reference in references
        )
    ]
    known.sort(key=lambda each: each.may_repeat)
    found = pair(ledger, lines, known)
    paired = {known[at]: lines[place] for place, at in found.same.items()}
    believed, listed = {it: it.final for it in known if not it.may_repeat}, list[BankEntry]()
    sums = batches.standing(ledger, recent, paired)
    spare = {it for batch in sums for it in batch.spare}
    unlisted = [it for it in known if it not in paired and not it.may_repeat]
    for place, each in enumerate(lines):
        if place not in found.same:
            others = [known[at] for at in found.perhaps.get(place, ())]
            if each.reversal:
                others = [it for it in others if not _has_a_likelier_line(ledger, it, each, lines)]
            news.entries.append(entry := _new(ledger, each, others))
        elif (entry := known[found.same[place]]) in spare:
            _learn(ledger, entry, each, news)
        else:
            entry = _again(ledger, entry, each, unlisted, news)
        listed.append(entry)
    arrived = [it for it in listed if it not in believed and it not in spare]
    confirmed = [it for it in listed if it.final and believed.get(it) is False]
    more = [*batches.find(ledger, unlisted, arrived), *batches.find(ledger, arrived + confirmed, unlisted)]
    batches.follow(ledger, sums + more, set(listed), news)
    news.listed.update(it.id for it in listed)


def _again(ledger: Ledger, entry: BankEntry, wire: Wire, unlisted: list[BankEntry], news: News) -> BankEntry:
    """Returns the entry that it is, which is taken out of those that this file has not shown."""
    twin, sure = _twin(ledger, wire, unlisted) if wire.final and entry.may_repeat else (None, False)
    if twin and not sure and entry.state == "duplicate" and not _is_plausible(twin, wire):
        twin = None  # so it comes back for a person to look at
    if twin and (sure or entry.state == "duplicate"):
        unlisted.remove(twin)
        if entry.state == "doubtful":
            move_entry(
                ledger, entry, "repeat", f"A statement of the whole day shows that it is {twin.label}."
            )
        entry, twin = twin, None
    _learn(ledger, entry, wire, news)
    if twin and not entry.booked_as:
        if entry.state == "withdrawn":
            entry.why = _perhaps(twin.label)
            ledger.move(entry, "doubt", entry.why)
    elif wire.final:
        _believe(ledger, entry)
    return entry


def _new(ledger: Ledger, wire: Wire, others: list[BankEntry]) -> BankEntry:
    """It may be one of the `others` again."""
    doubt = some(
        it.label
        for it in others
        if (it.reversal or not wire.reversal or it.day == wire.day) and not _is_posted_again(it, wire)
        if not it.is_gone
    )
    entry = BankEntry(
        state="doubtful" if doubt else "unmatched",
        imported_by=ledger.actor,
        why=doubt and _perhaps(doubt),
        **wire._asdict(),
    )
    return ledger.create(entry, f"{dollars(wire.cents)} {wire.direction}, on {wire.day}. {entry.why}".strip())


def _has_a_likelier_line(ledger: Ledger, entry: BankEntry, reversal: Wire, lines: Sequence[Wire]) -> bool:
    """Whether the file has the entry's reference on a line like it, so that the reversal is another wire."""
    desk = ledger.head.desk
    if entry.reversal or not (ours := entry.quotes(desk)) or wires.quotes(desk, reversal.text):
        return False
    return any(it[:3] == entry.wire[:3] and wires.quotes(desk, it.text) == ours for it in lines)


def _perhaps(others: str) -> str:
    return f"It may be {others} again, or another wire."


def _is_posted_again(entry: BankEntry, wire: Wire) -> bool:
    later = entry.final and not entry.back_dated and wire.final and entry.day < wire.day
    return entry.state == "returned" and later and entry.bank_reference != wire.bank_reference


def _meaning(ledger: Ledger, entry: BankEntry) -> object:
    return entry.quotes(ledger.head.desk), entry.reversal, entry.wire.says_returned


def _explains(ledger: Ledger, wire: Wire, entry: BankEntry) -> bool:
    ours, theirs = (wires.quotes(ledger.head.desk, it.text) for it in (entry.wire, wire))
    return (wire.says_returned and not entry.wire.says_returned) or (bool(theirs) and not ours)


def _twin(ledger: Ledger, wire: Wire, unlisted: Sequence[BankEntry]) -> tuple[BankEntry | None, bool]:
    """Another entry that it may be, and whether it must: a whole day's list has room for only one of two."""
    alike = [it for it in unlisted if (it.direction, it.cents) == wire[:2]]
    found = wires.recognise(ledger.head.desk, [wire], [it.wire for it in alike])
    places = list(found.same.values()) or found.perhaps.get(0)
    return alike[places[0]] if places else None, bool(found.same)


def _is_plausible(twin: BankEntry, wire: Wire) -> bool:
    """A dismissal need not mean a repeat, so another day's entry must also read like it."""
    texts = twin.text, wire.text
    alike = not all(texts) or max(wires.share_in(*texts), wires.share_in(*texts[::-1])) > wires.MOST
    return alike or twin.day == wire.day


def reinstate_sums(ledger: Ledger, news: News) -> None:
    """A sum that gave way counts again if the statement lists it, and has withdrawn all its parts."""
    for label in sorted({it.part_of for it in news.withdrawn} - {""}):
        whole, parts = ledger.named(BankEntry, label), ledger.all(BankEntry, part_of=label)
        if whole.state == "withdrawn" and whole.id in news.listed and all(it.is_gone for it in parts):
            _reinstate(ledger, whole)


def _reinstate(ledger: Ledger, entry: BankEntry) -> None:
    why = f"A statement lists {entry.label} after all."
    drop_requests(ledger, f"payment {entry.booked_as}", why)
    if ledger.cells(Payment, "cents", reference=entry.booked_as):
        ledger.move(entry, "reinstate", why)
    else:
        entry.booked_as = entry.why = ""
        ledger.move(entry, "distinguish", why, facts=entry.facts())


def _learn(ledger: Ledger, entry: BankEntry, wire: Wire, news: News) -> None:
    """A later file may have the text that an earlier one lacked."""
    before = _meaning(ledger, entry)
    untied = wire.all_numbers.isdisjoint(entry.wire.all_numbers)  # so one may have another wire's text
    if untied and entry.final and not wire.final and not _explains(ledger, wire, entry):
        return
    if untied and wire.final and entry.state in ("doubtful", "duplicate"):
        entry.text, entry.bank_reference, entry.reversal = "", "", False
        drop_requests(ledger, entry.label, f"{entry.label} may not be the wire that it was taken for.")
    if wires.plain(wire.text) not in wires.plain(entry.text):
        entry.text = f"{entry.text}\n{wire.text}".strip()
    entry.bank_reference = entry.bank_reference or wire.bank_reference
    entry.reversal = entry.reversal or wire.reversal
    if wire.final:
        entry.final, entry.day, entry.back_dated = True, wire.day, wire.back_dated
    elif not entry.final:
        entry.day = max(entry.day, wire.day)  # the earlier is its value date
    if _meaning(ledger, entry) != before:
        news.explained.add(entry)
        drop_requests(ledger, entry.label, why := f"A later statement says more of {entry.label}.")
        if entry.state == "dismissed":
            entry.why = ""
            ledger.move(entry, "reconsider", why)


def _believe(ledger: Ledger, entry: BankEntry) -> None:
    """A statement of the whole day lists it."""
    if entry.state == "withdrawn":
        _reinstate(ledger, entry)
    elif entry.state == "doubtful":
        entry.why = ""
        ledger.move(entry, "distinguish", "A statement of the whole day lists it as a wire of its own.")
    elif entry.state == "duplicate":
        entry.why = (
            "It was taken for a repeat, but a statement of the whole day lists it as a wire of its own."
        )
        ledger.move(entry, "distinguish", entry.why)
