"""Whose are these units, when they have no serials to tell them apart?

A reading shares what came among those who expect it. The best readings place as much as they can, pair the
most rows with a transfer of exactly their size, and then, for each kind of unit, leave nobody with only a
part if that is possible. What all the best readings agree on is decided, and anything else is asked.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from delivery.blocks import Series

Units = Mapping[Series, int]

MOST_RIVALS = 12  # every subset of them is tried; more than this are asked about


class Reading(NamedTuple):
    """What each want is given. A want is known by its place in the list."""

    paired: dict[int, int]  # the offer that is exactly it
    granted: dict[int, dict[Series, int]]  # what it gets of the other offers
    asked: set[int]
    spare: list[int]  # the offers that are exactly no want, from which grants are made


def read(wants: Sequence[Units], offers: Sequence[Units]) -> Reading:
    paired, outnumbered = dict[int, int](), []
    for twins, theirs in alike(wants, offers):
        paired.update(zip(twins, theirs, strict=False))
        if len(theirs) < len(twins):
            outnumbered.append(twins)
    supply = Counter[Series]()
    spare = sorted(set(range(len(offers))) - set(paired.values()))
    for place in spare:
        supply.update(offers[place])
    demands: dict[Series, dict[int, int]] = defaultdict(dict)
    for place, want in enumerate(wants):
        for series, units in want.items() if place not in paired else ():
            demands[series][place] = units
    granted, asked = defaultdict[int, dict[Series, int]](dict), set[int]()
    for series, demand in demands.items():
        for place, share in _divide(supply[series], demand).items():
            if share is None:
                asked.add(place)
            elif share:
                granted[place][series] = share
    for twins in outnumbered:
        if any(place not in paired and granted.get(place) != wants[place] for place in twins):
            asked.update(twins)
    return Reading(
        {place: offer for place, offer in paired.items() if place not in asked},
        {place: units for place, units in sorted(granted.items()) if place not in asked},
        asked,
        spare,
    )


def alike(wants: Sequence[Units], offers: Sequence[Units]) -> list[tuple[list[int], list[int]]]:
    """The places of wants and of offers that are the same units."""
    groups: dict[object, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, listed in enumerate((wants, offers)):
        for place, units in enumerate(listed):
            groups[frozenset(units.items())][side].append(place)
    return [group for group in groups.values() if all(group)]


def _divide(supply: int, demand: Mapping[int, int]) -> Mapping[int, int | None]:
    """What each gets of one kind, or None where the readings differ."""
    if not supply or len(demand) == 1 or supply >= sum(demand.values()):
        return {place: min(units, supply) for place, units in demand.items()}
    fitting = [place for place, units in demand.items() if units <= supply]
    sizes = range(1, len(fitting) + 1) if len(fitting) <= MOST_RIVALS else ()
    tidy = [
        some
        for size in sizes
        for some in combinations(fitting, size)
        if sum(map(demand.__getitem__, some)) == supply
    ]
    votes = {place: {place in some for some in tidy} for place in demand}
    return {
        place: units if votes[place] == {True} else 0 if votes[place] == {False} else None
        for place, units in demand.items()
    }
