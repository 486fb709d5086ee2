"""Bank entries: our references in them, and which of two files' entries are one wire.

A bank shows a wire several times: during the day, next morning, and in more than one format, not always
with a number. Entries of one file are always different wires. Across files the plainest evidence goes first.
"""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache, partial
from typing import Literal, NamedTuple

Direction = Literal["in", "out"]

_LETTERS: dict[Direction, str] = {"in": "P", "out": "R"}  # the party pays, or receives
_DIGITS, _MOST_NAMED, MOST_COMPARED = 7, 5, 2_500
_FEDWIRE = re.compile(r"(?<![0-9])20[0-9]{2}[01][0-9][0-3][0-9](?![0-9]{8})[A-Z0-9]{8}[0-9]{6}(?![0-9])")
_UETR = re.compile(r"[0-9A-F]{8}-[0-9A-F]{4}-4[0-9A-F]{3}-[0-9A-F]{4}-[0-9A-F]{12}")
_RETURN = re.compile(  # whole, or cut by a space: but not the end of one word and the start of the next
    "|".join(f"{word}|(?<![A-Z]){'[^A-Z0-9]*'.join(word)}" for word in ("RETURN", "REVERS", "RECALL"))
)
MOST = 0.5  # of a text, for two to read alike
_DRIFT = timedelta(days=4)  # how far two files may differ on a wire's day, as over a long weekend


class Quote(NamedTuple):
    number: int
    direction: Direction


class Wire(NamedTuple):
    """One entry, as one file shows it."""

    direction: Direction
    cents: int
    day: date
    bank_reference: str
    text: str
    final: bool  # its file lists whole days, up to that one at least
    back_dated: bool = False  # to before the first of them, so that day may have had other wires
    reversal: bool = False  # not every file has the mark

    @property
    def numbers(self) -> set[str]:
        """The payment system's own, which every bank and format repeats."""
        texts = self.bank_reference, self.text, "".join(self.text.split())  # a bank may cut one across lines
        return {n for text in texts for it in (_FEDWIRE, _UETR) for n in it.findall(text.upper())}

    @property
    def all_numbers(self) -> set[str]:
        """The bank's reference too."""
        return {self.bank_reference, *self.numbers} - {""}

    @property
    def says_returned(self) -> bool:
        """Enough to hold a payment: a line break may cut a word, or stand for a space."""
        return self.plainly_returned or bool(_RETURN.search(self.text.upper().replace("\n", "")))

    @property
    def plainly_returned(self) -> bool:
        """By its mark or its words, which may be only a payer's name."""
        return self.reversal or bool(_RETURN.search(self.text.upper()))


class Recognised(NamedTuple):
    """Of each new wire, by its place in the list: places among the known."""

    same: dict[int, int]
    perhaps: dict[int, list[int]]


def reference(desk: str, number: int, direction: Direction) -> str:
    """At most 16 capitals and digits, which every format carries. The last two are ISO 7064 check digits."""
    body = f"{desk}{_LETTERS[direction]}{number:0{_DIGITS}d}"
    return f"{body}{98 - int(''.join(str(int(each, 36)) for each in body)) * 100 % 97:02d}"


@lru_cache(maxsize=10_000)  # matching holds each entry against every typed reference
def plain(text: str) -> str:
    """Banks change case, and cut words across lines and fields."""
    return re.sub("[^A-Z0-9]", "", text.upper())


def opposite(direction: str) -> Direction:
    return "out" if direction == "in" else "in"


def quotes(desk: str, text: str) -> set[Quote]:
    """Our references in a text, less any that fails its check."""
    found = set()
    for direction, letter in _LETTERS.items():
        for whole, digits in re.findall(f"(?=({desk}{letter}([0-9]{{{_DIGITS}}})[0-9]{{2}}))", plain(text)):
            if whole == reference(desk, int(digits), direction):
                found.add(Quote(int(digits), direction))
    return found


def share_in(text: str, other: str) -> float:
    """How much of one text is found in another, from 0 to 1."""
    ours = _triples(plain(text))
    return len(ours & _triples(plain(other))) / max(len(ours), 1)


def _triples(text: str) -> set[str]:
    return {text[at : at + 3] for at in range(len(text) - 2)}


def is_routing_number(text: str) -> bool:
    weighted = sum(
        int(digit) * weight for digit, weight in zip(text, (3, 7, 1) * 3, strict=False) if digit.isdecimal()
    )
    return bool(re.fullmatch("[0-9]{9}", text)) and weighted > 0 and weighted % 10 == 0


def recognise(
    desk: str, new: Sequence[Wire], known: Sequence[Wire], unmarked: Collection[int] = ()
) -> Recognised:
    """`new` are one file's. The known at the `unmarked` places are not drawn to a reversal's line."""
    found, groups = Recognised({}, {}), defaultdict[object, tuple[list[int], list[int]]](lambda: ([], []))
    for side, wires in enumerate((new, known)):
        for place, wire in enumerate(wires):
            groups[wire.direction, wire.cents][side].append(place)
    for these, those in filter(all, groups.values()):
        seen = [
            {place: _Seen.of(desk, wires[place]) for place in places}
            for wires, places in ((new, these), (known, those))
        ]
        seen[1] |= {at: seen[1][at]._replace(returned=False) for at in those if at in unmarked}
        found.same.update(_by_rules(seen[0], seen[1], _SAME))
        aside = _namesakes(*seen)
        found.same.update(_likest(*seen))
        found.same.update(_by_rules(seen[0], seen[1], _SAME_DAY))
        found.perhaps.update(_doubts(seen[0] | aside[0], seen[1] | aside[1]))
    return found


class _Seen(NamedTuple):
    wire: Wire
    numbers: set[str]
    quotes: frozenset[Quote]
    text: str
    returned: bool

    @property
    def kinds(self) -> frozenset[int]:
        return frozenset(map(len, self.numbers))

    @property
    def look(self) -> object:
        return self.wire.day, self.wire.final, self.wire.back_dated, self.quotes, self.kinds

    @classmethod
    def of(cls, desk: str, wire: Wire) -> "_Seen":
        quoted = frozenset(quotes(desk, wire.text))
        is_payment = any(it.direction == wire.direction for it in quoted)  # whatever its payer is called
        returned = wire.reversal if is_payment else wire.plainly_returned
        return cls(wire, wire.numbers, quoted, plain(wire.text), returned)


def _could_be(one: _Seen, other: _Seen) -> bool:
    """By all but the payment system's numbers, of which a wire has one at each end."""
    both_sure = all(it.wire.final and not it.wire.back_dated for it in (one, other))
    return _are_near(one, other) and (not both_sure or one.wire.day == other.wire.day)


def _are_near(one: _Seen, other: _Seen) -> bool:
    quotes_differ = one.quotes and other.quotes and one.quotes != other.quotes
    return abs(one.wire.day - other.wire.day) <= _DRIFT and not quotes_differ


def _numbers_differ(one: _Seen, other: _Seen) -> bool:
    return bool(one.kinds & other.kinds) and one.numbers.isdisjoint(other.numbers)


def _references_differ(one: _Seen, other: _Seen) -> bool:
    return len({one.wire.bank_reference, other.wire.bank_reference} - {""}) > 1


def _not_posted_again(one: _Seen, other: _Seen) -> bool:
    return one.wire.day == other.wire.day or not _references_differ(one, other)


def _not_booked_apart(one: _Seen, other: _Seen) -> bool:
    apart = one.wire.final and other.wire.final and one.wire.back_dated != other.wire.back_dated
    return not apart and not _references_differ(one, other)


def _in_a_whole_day(one: _Seen, other: _Seen) -> bool:
    """A list of the whole day has every wire that any other file shows of it."""
    both = one.wire, other.wire
    return _could_be(one, other) and any(it.final for it in both) and not any(it.back_dated for it in both)


def _not_in_its_place(one: _Seen, other: _Seen) -> bool:
    """The bank may drop an entry by the evening, and have another wire of that amount."""
    early, late = sorted((one, other), key=lambda it: it.wire.final)
    unlike = _references_differ(one, other) and (_numbers_differ(one, other) or early.quotes > late.quotes)
    return _in_a_whole_day(one, other) and (early.wire.final or not unlike)


Keys = Callable[[_Seen], Iterable[object]]
Test = Callable[[_Seen, _Seen], bool]
_SAME: tuple[tuple[Keys, Test], ...] = (  # two that share a key, and pass the test
    (lambda it: it.numbers, _not_posted_again),
    (lambda it: filter(None, [it.wire.bank_reference]), _could_be),
    (lambda it: [(it.wire.day, it.text)], _not_booked_apart),
)
_SAME_DAY: tuple[tuple[Keys, Test], ...] = (
    (lambda it: [(it.wire.day, it.quotes)], _in_a_whole_day),
    (lambda it: [it.wire.day], _not_in_its_place),
)


def _by_rules(
    these: dict[int, _Seen], those: dict[int, _Seen], rules: Iterable[tuple[Keys, Test]]
) -> Iterator[tuple[int, int]]:
    """Under each rule, those that agree on being a reversal go first."""
    for keys, test in rules:
        yield from _pair_off(these, those, partial(_with_mark, keys), test)
        yield from _pair_off(these, those, keys, test)


def _with_mark(keys: Keys, seen: _Seen) -> Iterator[object]:
    return ((key, seen.returned) for key in keys(seen))


def _pair_off(
    these: dict[int, _Seen], those: dict[int, _Seen], keys: Keys, same: Test
) -> Iterator[tuple[int, int]]:
    """What is paired is taken out of both. Of those that no test tells apart, only the first is tried."""
    index: dict[object, dict[object, deque[int]]] = defaultdict(lambda: defaultdict(deque))
    for at, other in those.items():
        for key in keys(other):
            index[key][other.look, bool(other.wire.bank_reference)].append(at)
    for place, one in list(these.items()):
        queues = [queue for key in keys(one) for queue in index.get(key, {}).values()]
        for queue in queues:
            while queue and queue[0] not in those:
                queue.popleft()
        if matches := [queue[0] for queue in queues if queue and same(one, those[queue[0]])]:
            del these[place], those[min(matches)]
            yield place, min(matches)


def _namesakes(these: dict[int, _Seen], those: dict[int, _Seen]) -> list[dict[int, _Seen]]:
    """Takes out those that share a number and yet were not paired: neither is any other wire."""
    ours, theirs = ({number for it in side.values() for number in it.numbers} for side in (these, those))
    shared = ours & theirs
    return [{at: side.pop(at) for at in list(side) if side[at].numbers & shared} for side in (these, those)]


def _likest(these: dict[int, _Seen], those: dict[int, _Seen]) -> Iterator[tuple[int, int]]:
    """Where a whole day has several of one amount, marks and texts say which is which. It takes them out."""
    if not 1 < len(these) * len(those) <= MOST_COMPARED:
        return
    ours, theirs = ({at: _triples(it.text) for at, it in side.items()} for side in (these, those))
    ranked = sorted(
        (not marked, one.quotes != other.quotes, -like, place, at)
        for place, one in these.items()
        for at, other in those.items()
        if one.wire.day == other.wire.day
        for like in [len(ours[place] & theirs[at]) / max(len(ours[place] | theirs[at]), 1)]
        for marked in [one.returned and other.returned]
        if (marked or like) and _not_in_its_place(one, other)
    )
    for *_, place, at in ranked:
        if place in these and at in those:
            del these[place], those[at]
            yield place, at


def _doubts(these: dict[int, _Seen], those: dict[int, _Seen]) -> Iterator[tuple[int, list[int]]]:
    alike, numbered = defaultdict(list), dict[str, int]()
    for at, other in those.items():
        alike[other.look].append(at)
        numbered |= dict.fromkeys(other.wire.all_numbers, at)
    for place, one in these.items():
        fitting = (it for it in alike.values() if _is_undecided(one, those[it[0]]))
        others = {at for places in fitting for at in places[:_MOST_NAMED]}
        # One may go by value date.
        namesakes = (numbered[it] for it in one.wire.all_numbers if it in numbered)
        others |= {at for at in namesakes if _are_near(one, those[at])}
        if others:
            yield place, sorted(others)


def _is_undecided(one: _Seen, other: _Seen) -> bool:
    same_day = one.wire.day == other.wire.day and _in_a_whole_day(one, other)
    settled = same_day and one.wire.final != other.wire.final
    return _could_be(one, other) and not _numbers_differ(one, other) and not settled
