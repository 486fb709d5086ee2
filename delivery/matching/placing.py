"""The ways in which a row's units are given to an entry. Each takes only what is still unplaced."""

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import accumulate
from typing import Literal, NamedTuple

from delivery.blocks import Block, Pool, Series, total
from delivery.matching import quantities
from delivery.matching.quantities import Units
from delivery.statements import Row, plain_number

Stance = Literal["open", "moved", "refused", "unkeyed"]


class TransferEntry(NamedTuple):
    """One transfer, as the desk believes it to be."""

    label: str
    sender: str
    receiver: str
    blocks: Sequence[Block]
    stance: Stance = "open"
    number: str = ""  # the registry's, as someone reported it
    overdue: bool = False  # it is said to have moved in the time that the rows cover
    first_day: date = date.min  # of the rows that can be it without bearing its number
    last_day: date = date.max
    can_have_moved: bool = True  # false for one that was given up, and whose units have moved in another
    early_rows: frozenset[tuple[str, str]] = frozenset()  # the keys of earlier rows that can be it too


class Share(NamedTuple):
    row: Row
    blocks: tuple[Block, ...]


class Supply:
    """A row, and its units that no entry has yet."""

    __slots__ = "in_question", "left", "number", "row"

    def __init__(self, row: Row) -> None:
        self.row, self.left, self.in_question = row, Pool(row.blocks), False
        self.number = plain_number(row.number)

    @property
    def is_free(self) -> bool:
        return bool(self.left) and not self.in_question

    @property
    def is_whole(self) -> bool:
        return total(self.left) == total(self.row.blocks)


class Claim:
    """An entry, and its units that no row has shown yet."""

    __slots__ = "candidates", "entry", "shares", "wants"

    def __init__(self, entry: TransferEntry) -> None:
        self.entry, self.wants = entry, tuple(entry.blocks)
        self.shares: list[Share] = []
        self.candidates: Sequence[Row] = ()

    @property
    def is_free(self) -> bool:
        return bool(self.wants) and not self.candidates

    @property
    def likeness(self) -> frozenset[Block]:
        return frozenset(self.wants)

    @property
    def takes_a_part(self) -> bool:
        """A row with only some of its units says nothing of an entry that the rows need not show."""
        return self.entry.stance == "open" or self.entry.overdue or bool(self.shares)

    def admits(self, day: date) -> bool:
        return self.entry.first_day <= day <= self.entry.last_day

    def take(self, supply: Supply, blocks: Sequence[Block]) -> None:
        self.have({supply: supply.left.take_like(blocks).found})

    def have(self, taken: Mapping[Supply, Sequence[Block]]) -> None:
        self.wants = tuple(
            Pool(block for blocks in taken.values() for block in blocks).take_like(self.wants).missing
        )
        for supply, blocks in taken.items():
            if blocks and self.shares and self.shares[-1].row is supply.row:
                self.shares[-1] = Share(supply.row, (*self.shares[-1].blocks, *blocks))
            elif blocks:
                self.shares.append(Share(supply.row, tuple(blocks)))


def by_serial(claims: Sequence[Claim], supplies: Sequence[Supply], any_day: bool = False) -> None:
    """Serial numbers leave no doubt, except between a transfer and its replacement: the first given wins."""
    supplies = [supply for supply in supplies if supply.is_free]
    spans: dict[Series, list[tuple[int, int, int]]] = defaultdict(list)
    for place, supply in enumerate(supplies):
        for block in supply.left:
            if (start := block.serial_start) is not None:
                spans[block.kind.series].append((start, start + block.quantity, place))
    for listed in spans.values():
        listed.sort()
    # Ranges overlap where the same units moved twice, so each also knows how far those before it reach.
    reach = {
        series: list(accumulate((stop for _, stop, _ in series_spans), max))
        for series, series_spans in spans.items()
    }
    for claim in claims if spans else ():
        taken: dict[int, list[Block]] = defaultdict(list)
        for block in (block for block in claim.wants if block.serial_start is not None and claim.is_free):
            series = block.kind.series
            start = block.serial_start or 0
            wanted = Pool([block])
            places = set()
            at = bisect_left(listed := spans.get(series, []), (start + block.quantity,))
            while at and reach[series][at - 1] > start:
                at -= 1
                places.add(listed[at])
            for first, stop, place in sorted(places, key=lambda span: span[2]):
                if any_day or claim.admits(supplies[place].row.day):
                    overlap = wanted.take(Block(block.kind, stop - first, first)).found
                    overlapping, missing = supplies[place].left.take_like(overlap)
                    taken[place] += overlapping
                    wanted.add_once(missing)
        if taken:
            claim.have({supplies[place]: taken[place] for place in sorted(taken)})


def pair_off(claims: Sequence[Claim], supplies: Sequence[Supply]) -> None:
    """Give each entry a row of exactly its quantities, where all that are like it can have one."""
    for lot in _lots(claims, supplies):
        for twins, theirs in quantities.alike(lot.wants, lot.offers):
            for want, offer in zip(twins, theirs, strict=False) if len(theirs) >= len(twins) else ():
                lot.claims[want].take(lot.supplies[offer], lot.claims[want].wants)


def by_quantity(
    claims: Sequence[Claim], supplies: Sequence[Supply], any_day: bool = False, plain_only: bool = False
) -> None:
    """`plain_only` fills an entry whole or not at all, and asks nothing."""
    for lot in _lots(claims, supplies, any_day):
        reading = quantities.read(lot.wants, lot.offers)
        for want, offer in reading.paired.items():
            lot.claims[want].take(lot.supplies[offer], lot.claims[want].wants)
        holders = lot.holders(reading.spare)
        for want, granted in reading.granted.items():
            claim = lot.claims[want]
            if (not plain_only and (any_day or claim.takes_a_part)) or sum(granted.values()) == total(
                claim.wants
            ):
                for series in granted:
                    _take_in_turn(claim, series, holders[series])
        if not plain_only and (asked := [(lot.claims[want], lot.wants[want]) for want in reading.asked]):
            _put_in_question(asked, lot.holders(range(len(lot.offers))))


def _take_in_turn(claim: Claim, series: Series, holders: deque[Supply]) -> None:
    while holders and (blocks := [block for block in claim.wants if block.kind.series == series]):
        claim.take(holders[0], blocks)
        if any(block.kind.series == series for block in claim.wants):
            holders.popleft()


def _put_in_question(asked: Sequence[tuple[Claim, Units]], holders: dict[Series, deque[Supply]]) -> None:
    rows: dict[frozenset[Series], list[Row]] = {}
    for claim, wants in asked:
        if (kinds := frozenset(wants)) not in rows:
            supplies = dict.fromkeys(supply for series in wants for supply in holders[series] if supply.left)
            for supply in supplies:
                supply.in_question = True
            rows[kinds] = [supply.row for supply in supplies]
        claim.candidates = rows[kinds]


class _Lot(NamedTuple):
    """Rows, the entries that any of them could be, and the units of each that serials cannot tell apart."""

    claims: list[Claim]
    wants: list[Units]
    supplies: list[Supply]
    offers: list[Units]

    def holders(self, places: Iterable[int]) -> dict[Series, deque[Supply]]:
        by_series: dict[Series, deque[Supply]] = defaultdict(deque)
        for place in places:
            for series in self.offers[place]:
                by_series[series].append(self.supplies[place])
        return by_series


def _lots(claims: Sequence[Claim], supplies: Sequence[Supply], any_day: bool = False) -> Iterator[_Lot]:
    """Rows that fewer entries could be go first."""
    windows = {(claim.entry.first_day, claim.entry.last_day) for claim in claims if claim.is_free}
    groups: dict[frozenset[tuple[date, date]], list[Supply]] = defaultdict(list)
    for supply in supplies if windows else ():
        if supply.is_free:
            day = supply.row.day
            groups[
                frozenset(window for window in windows if any_day or window[0] <= day <= window[1])
            ].append(supply)
    for _, rows in sorted(groups.items(), key=lambda group: len(group[0])):
        bare = {b.kind.series for supply in rows for b in supply.left if b.serial_start is None}
        wants: dict[Claim, Counter[Series]] = defaultdict(Counter)
        for claim in claims:
            if claim.is_free and (any_day or claim.admits(rows[0].row.day)):
                for kind, quantity, start in claim.wants:
                    if start is None or kind.series in bare:
                        wants[claim][kind.series] += quantity
        if wanted := {series for units in wants.values() for series in units}:
            yield _Lot(list(wants), list(wants.values()), rows, [_offered(supply, wanted) for supply in rows])


def _offered(supply: Supply, wanted: set[Series]) -> Units:
    units: Counter[Series] = Counter()
    for kind, quantity, _ in supply.left:
        units[next((name for name in kind.answers_to if name in wanted), kind.series)] += quantity
    return units
