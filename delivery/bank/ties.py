"""The rules by which lines of different reports are one wire.

All the lines here have one amount and direction. Each rule looks wires up by a key, so that a day with
thousands of equal amounts costs no more for each line than a day with ten.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from itertools import groupby

from delivery.bank.sightings import DRIFT, Sighting, Wire

Keys = Callable[[Wire], Iterable[Hashable]]
Fits = Callable[[Wire, Wire], bool]


def join_by_numbers(sightings: Sequence[Sighting]) -> list[Wire]:
    """The wires that one day's sightings certainly make. Two lines of one report are never joined."""
    known = [Wire([sighting]) for sighting in sightings if sighting.is_listed]
    others = [sighting for sighting in sightings if not sighting.is_listed]
    if not others or len(sightings) == 1:
        return known + [Wire([sighting]) for sighting in others]
    index: dict[Hashable, dict[Wire, None]] = defaultdict(dict)

    def enter(wire: Wire) -> None:
        for key in _identifiers(wire):
            index[key][wire] = None

    for wire in known:
        enter(wire)
    for _, report in groupby(others, key=lambda sighting: sighting.line.report):
        new = [Wire([sighting]) for sighting in report]
        keys = dict.fromkeys(key for wire in new for key in _identifiers(wire))
        candidates = list(dict.fromkeys(wire for key in keys for wire in index[key]))
        pairs = _pair_off(new, candidates, _CERTAIN, _may_share_a_number)
        for wire in new:
            if same := pairs.get(wire):
                same.add(wire.sightings[0])
            else:
                known.append(wire)
            enter(same or wire)
    return known


def group_alike(wires: Sequence[Wire]) -> list[list[Wire]]:
    """One day's wires, in groups that nothing tells apart.

    A group starts with the statement's, if it has one.
    """
    if len(wires) == 1:
        return [[*wires]]
    groups = {Wire.of([wire]): [wire] for wire in wires if wire.is_listed}
    unlisted = [wire for wire in wires if not wire.is_listed]

    def join(new: Iterable[Wire], across_parties: bool) -> list[Wire]:
        """Returns the wires that it left out, because they would have joined another party's."""
        by_file, left_out = defaultdict(list), []
        for wire in new:
            by_file[wire.sightings[0].file].append(wire)
        for of_file in by_file.values():
            pairs = _pair_off(of_file, list(groups), _LIKELY, _may_be_alike)
            for wire in of_file:
                together = pairs.get(wire) or Wire([])
                if _are_of_different_parties(wire, together) and not across_parties:
                    left_out.append(wire)
                else:
                    groups.setdefault(together, []).append(wire)
                    together.add(*wire.sightings)
        return left_out

    # The wires that say whose they are go first, so that a stranger's number cannot keep two of them apart.
    left_out = join((wire for wire in unlisted if wire.quotes or wire.parties), across_parties=False)
    join((wire for wire in unlisted if not (wire.quotes or wire.parties)), across_parties=False)
    # People can match a wire to the wrong party. So two parties' wires may be one, if nothing else fits.
    join(left_out, across_parties=True)
    return list(groups.values())


def _are_of_different_parties(one: Wire, other: Wire) -> bool:
    return bool(one.parties and other.parties) and one.parties.isdisjoint(other.parties)


def join_across_days(groups: Sequence[list[Wire]]) -> tuple[list[list[Wire]], dict[Wire, Wire]]:
    """Joins the groups of different days that share a number or the bank's reference.

    This comes last because a bank may use a reference again: a line that fits on its own day stays there.

    Two wires that two days' statements list are never joined. If the statements are in different formats, one
    may go by the value date and the other by the booking date. So the second result has each such later wire
    with the earlier one, for a person to decide.
    """
    members = {Wire.of(group): group for group in groups}
    repeats: dict[Wire, Wire] = {}
    recent: list[tuple[date, Wire]] = []
    for day, wires in groupby(sorted(members, key=lambda wire: wire.day), key=lambda wire: wire.day):
        recent = [(first_day, wire) for first_day, wire in recent if day - first_day <= DRIFT]
        new = list(wires)
        pairs = _pair_off(new, [wire for _, wire in recent], _SHARED, _may_be_redated)
        for wire in new:
            earlier = pairs.get(wire)
            if earlier and not (earlier.is_listed and wire.is_listed):
                members[earlier] = _joined(members[earlier], members.pop(wire))
                earlier.add(*wire.sightings)
                continue
            recent.append((day, wire))
            if earlier:
                repeats[members[wire][0]] = members[earlier][0]
    return list(members.values()), repeats


def _joined(earlier: Sequence[Wire], later: Sequence[Wire]) -> list[Wire]:
    """Merge two groups of wires into one group.

    The two wires that have a number or a bank reference in common become one wire.
    """
    one, other = next(
        (one, other)
        for one in earlier
        for other in later
        if one.numbers & other.numbers or one.bank_references & other.bank_references
    )
    rest = [wire for wire in (*earlier, *later) if wire not in (one, other)]
    return sorted([Wire.of([one, other]), *rest], key=lambda wire: not wire.is_listed)


# The keys by which wires are looked up


def _numbers(wire: Wire) -> Iterable[Hashable]:
    return sorted(wire.numbers)


def _bank_references(wire: Wire) -> Iterable[Hashable]:
    return sorted(wire.bank_references)


def _both_references(wire: Wire) -> Iterable[Hashable]:
    """The parts of a batch share the bank's reference, and ours says which part is which."""
    return [(theirs, ours) for theirs in sorted(wire.bank_references) for ours in sorted(wire.quotes)]


def _whole_line(wire: Wire) -> Iterable[Hashable]:
    """A file that is downloaded again later in the day repeats its lines exactly."""
    lines = (sighting.line for sighting in wire.sightings)
    return dict.fromkeys((line.bank_reference, line.text) for line in lines)


def _identifiers(wire: Wire) -> list[Hashable]:
    return [*_numbers(wire), *_bank_references(wire), *_whole_line(wire)]


def _texts(wire: Wire) -> Iterable[Hashable]:
    return sorted(wire.texts - {""})


def _quotes(wire: Wire) -> Iterable[Hashable]:
    return sorted(wire.quotes)


def _parties(wire: Wire) -> Iterable[Hashable]:
    return sorted(wire.parties)


def _mark(wire: Wire) -> Iterable[Hashable]:
    return [wire.reversal]


def _mark_if_nobodys(wire: Wire) -> Iterable[Hashable]:
    return [] if wire.parties or wire.quotes else [wire.reversal]


def _always(_: Wire) -> Iterable[Hashable]:
    return [True]


def _if_unquoted(wire: Wire) -> Iterable[Hashable]:
    return [] if wire.quotes else [True]


# A rule is the keys of a new wire, and the keys of a known one. The best evidence comes first.
Rule = tuple[Keys, Keys]

_SHARED: list[Rule] = [(keys, keys) for keys in (_numbers, _both_references, _bank_references)]
_CERTAIN: list[Rule] = [*_SHARED, (_whole_line, _whole_line)]
_LIKELY: list[Rule] = [
    (_quotes, _quotes),
    (_parties, _parties),
    (_texts, _texts),
    (_mark, _mark_if_nobodys),
    (_always, _if_unquoted),
    (_if_unquoted, _always),
]


# Whether two wires that have a key in common can be one


def _may_share_a_number(new: Wire, known: Wire) -> bool:
    return new.reports.isdisjoint(known.reports) and not new.is_told_apart_from(known)


def _may_be_redated(later: Wire, earlier: Wire) -> bool:
    """Statements in one format never list a wire twice.

    If they seem to, the bank has posted a reversed wire again, or has used its reference again.
    """
    if later.is_listed and earlier.is_listed and later.format == earlier.format:
        return False
    return later.sources.isdisjoint(earlier.sources) and not later.is_told_apart_from(earlier)


def _may_be_alike(new: Wire, known: Wire) -> bool:
    if not new.sources.isdisjoint(known.sources) or new.is_told_apart_from(known):
        return False
    return not (_would_mislead(new, known) or _would_mislead(known, new))


def _would_mislead(dropped: Wire, standing: Wire) -> bool:
    """The bank may drop a wire, and show a stranger's wire of the same amount under another reference.

    The stranger's wire must not inherit our reference. A return may, since that only holds a payment.
    """
    lends_our_reference = bool(dropped.quotes) and not standing.quotes and not dropped.reversal
    is_numbered_differently = bool(dropped.bank_references and standing.bank_references)
    return standing.stands and not dropped.stands and lends_our_reference and is_numbered_differently


def _pair_off(
    new: Sequence[Wire], known: Sequence[Wire], rules: Iterable[Rule], fits: Fits
) -> dict[Wire, Wire]:
    """Gives each new wire at most one known wire, and no known wire twice."""
    pairs: dict[Wire, Wire] = {}
    taken: set[Wire] = set()
    for asked, offered in rules:
        if len(pairs) in (len(new), len(known)):
            break
        queues: dict[Hashable, dict[Hashable, deque[Wire]]] = defaultdict(lambda: defaultdict(deque))
        for wire in known:
            for key in offered(wire):
                queues[key][_shape(wire)].append(wire)
        for wire in new:
            if wire in pairs:
                continue
            heads = (_first_free(queue, taken) for key in asked(wire) for queue in queues[key].values())
            if other := next((head for head in heads if head and fits(wire, head)), None):
                pairs[wire] = other
                taken.add(other)
    return pairs


def _shape(wire: Wire) -> Hashable:
    """Only the first free wire with one key and one shape is tried, which keeps the pairing linear.

    Under the last rules, where any wire may do, whether two wires fit depends on their shapes alone.
    """
    evidence = wire.kinds_of_number, bool(wire.quotes), bool(wire.bank_references)
    return wire.day, wire.is_listed, wire.stands, wire.reversal, frozenset(wire.sources), evidence


def _first_free(queue: deque[Wire], taken: set[Wire]) -> Wire | None:
    while queue and queue[0] in taken:
        queue.popleft()
    return queue[0] if queue else None
