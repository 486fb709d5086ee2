"""Which of the known entries a report's lines are, given what has been doubted and matched by hand."""

from collections import defaultdict
from collections.abc import Sequence

from delivery import wires
from delivery.wires import Wire
from workflows.store.bank_tables import BankEntry
from workflows.store.ledger import Ledger
from workflows.store.tables import Obligation, Payment


def pair(ledger: Ledger, lines: Sequence[Wire], known: Sequence[BankEntry]) -> wires.Recognised:
    """A whole day has room for only one of two, so a likely repeat gets only a line that is left over."""
    seen, repeats, same = _as_booked(ledger, known, lines), _likely_repeats(known, lines), dict[int, int]()
    desk, unmarked = ledger.head.desk, _unmarked(ledger, known, lines)
    for aside in repeats, set():
        places = [place for place in range(len(lines)) if place not in same]
        ats = sorted(set(range(len(known))).difference(aside, same.values()))
        plain = {n for n, at in enumerate(ats) if known[at] in unmarked}
        found = wires.recognise(desk, [lines[it] for it in places], [seen[it] for it in ats], plain)
        same |= {places[place]: ats[at] for place, at in found.same.items()}
    return wires.Recognised(same, {places[it]: [ats[at] for at in its] for it, its in found.perhaps.items()})


def _unmarked(ledger: Ledger, known: Sequence[BankEntry], lines: Sequence[Wire]) -> set[BankEntry]:
    """Repeats, which must not keep a reversal's line from the entry that counts.

    Also a counted entry, if a line has such words beside our reference: they are then a payer's name.
    """
    desk, whole = ledger.head.desk, any(it.final for it in lines)
    named = {
        it[:3] for it in lines if it.plainly_returned and not it.reversal and wires.quotes(desk, it.text)
    }
    counted = {it for it in known if it.state == "matched" and not it.reversal and it.wire[:3] in named}
    return counted | {it for it in known if whole and it.may_repeat}


def _likely_repeats(known: Sequence[BankEntry], lines: Sequence[Wire]) -> set[int]:
    groups = defaultdict[object, tuple[list[BankEntry], list[Wire]]](lambda: ([], []))
    for line in (it for it in lines if it.final):
        groups[line[:3]][1].append(line)
    for entry in known:
        groups[entry.wire[:3]][0].append(entry)
    likely = {it for alike, listed in groups.values() if listed for it in _reading_as_repeats(alike, listed)}
    sums = {it.part_of for it in known}
    return {
        at
        for at, it in enumerate(known)
        if it in likely and it.state != "withdrawn" and not (it.final or it.part_of or it.label in sums)
    }


def _reading_as_repeats(alike: Sequence[BankEntry], listed: Sequence[Wire]) -> list[BankEntry]:
    """Those with most of the text of an entry that no line's number fits, and more than any other line has.

    A doubted entry's own line is the one that its number fits, or else the one that reads most like it.
    """
    old, shown = (
        {n for it in alike for n in it.wire.all_numbers},
        {n for it in listed for n in it.all_numbers},
    )
    new = [it.text for it in listed if old.isdisjoint(it.all_numbers)]
    loose = [
        it.text for it in alike if not (it.may_repeat or it.final) and shown.isdisjoint(it.wire.all_numbers)
    ]
    doubted = [it for it in alike if it.may_repeat]
    compared = len(loose) * (len(new) + len(doubted)) + len(new) * len(doubted)
    if not (new and loose and doubted) or compared > wires.MOST_COMPARED:
        return []
    shares, found = {text: [wires.share_in(text, it) for it in new] for text in loose}, []
    for entry in doubted:
        own = None
        if shown.isdisjoint(entry.wire.all_numbers):
            own = max(range(len(new)), key=lambda at: wires.share_in(entry.text, new[at]))
        if any(
            wires.share_in(text, entry.text)
            > max([wires.MOST, *(it for at, it in enumerate(its) if at != own)])
            for text, its in shares.items()
        ):
            found.append(entry)
    return found


def _as_booked(ledger: Ledger, known: Sequence[BankEntry], lines: Sequence[Wire]) -> list[Wire]:
    """An entry that was matched by hand is taken to have its party's reference, if such a line has."""
    desk = ledger.head.desk
    bare = [it for it in known if it.state == "matched" and not it.final and not wires.quotes(desk, it.text)]
    references = {
        (line[:3], row.party): wires.reference(desk, *quote)
        for line in (lines if bare else ())
        for quote in wires.quotes(desk, line.text)
        if line.final and (row := ledger.get(Obligation, quote.number))
    }
    likely = {
        entry: f"{entry.text}\n{reference}"
        for entry in (bare if references else ())
        for (id_,) in ledger.cells(Payment, "obligation_id", reference=entry.booked_as)
        if (reference := references.get((entry.wire[:3], ledger.named(Obligation, str(id_)).party)))
    }
    return [it.wire._replace(text=likely.get(it, it.text)) for it in known]
