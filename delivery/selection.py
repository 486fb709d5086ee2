"""Which of a seller's units to deliver.

`select` applies a policy to one contract. `plan` solves a seller's contracts together, in two steps:
how many lots each can have from each program, then which blocks. Both steps rest on Hall's theorem:
the lots can be delivered exactly when no `_Pocket` of units is asked for more than it holds.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import MAXYEAR
from typing import Literal, NamedTuple

from delivery.blocks import Block, Kind
from delivery.errors import BadInput
from delivery.packing import Limit, most_lots

Policy = Literal["oldest", "fewest-blocks"]


class Demand(NamedTuple):
    key: str
    lots: int
    lot_size: int
    accepts: Callable[[Kind], bool]


class Pick(NamedTuple):
    key: str
    blocks: list[Block]
    lots: int
    short_lots: int


class _Claim(NamedTuple):
    """Lots that one demand could take from one program."""

    demand: int
    program: str
    lots: int


class _Grade(NamedTuple):
    """Units that are interchangeable here: one program, acceptable to the same demands."""

    program: str
    demands: frozenset[int]


@dataclass
class _Pocket:
    """Some grades of one program, and the demands that can draw on no others in it."""

    program: str
    grades: frozenset[_Grade]
    confined: frozenset[int]
    spare: int  # units that the confined demands do not need


def select(blocks: Iterable[Block], quantity: int, policy: Policy = "oldest") -> list[Block]:
    """At most `quantity` units, splitting the last block if need be.

    `oldest` goes by vintage or month of generation, then by serial number; units with neither go last.
    `fewest-blocks` takes the largest blocks, and ends on the smallest that covers what remains.
    """
    held = list(blocks)
    return [held[index].split(taken)[0] for index, taken in _choose(held, quantity, policy)]


def plan(demands: Iterable[Demand], holdings: Iterable[Block], policy: Policy = "oldest") -> list[Pick]:
    """The most whole lots that the holdings can deliver, with one pick for each demand.

    Where contracts compete the earlier demand is favoured, and each keeps to the policy except where
    that would take units which another needs.
    """
    wanted, held = list(demands), list(holdings)
    grades = {kind: _grade(kind, wanted) for kind in {block.kind for block in held}}
    pockets = _pockets(held, grades)
    claims = [
        claim
        for index, demand in enumerate(wanted)
        for claim in _claims(index, demand, [b for b in held if index in grades[b.kind].demands], policy)
    ]
    granted: Counter[tuple[int, str]] = Counter()
    lots = most_lots([claim.lots for claim in claims], _limits(wanted, claims, pockets))
    for claim, count in zip(claims, lots, strict=True):
        granted[claim.demand, claim.program] += count * wanted[claim.demand].lot_size
    for pocket in pockets:
        pocket.spare -= sum(granted[index, pocket.program] for index in pocket.confined)

    picked: list[list[Block]] = [[] for _ in wanted]
    for (index, program), quantity in granted.items():
        picked[index] += _draw(index, program, quantity, held, grades, pockets, policy)
    picks = []
    for demand, blocks in zip(wanted, picked, strict=True):
        count = sum(block.quantity for block in blocks) // demand.lot_size
        picks.append(Pick(demand.key, blocks, count, demand.lots - count))
    return picks


def _grade(kind: Kind, demands: Sequence[Demand]) -> _Grade:
    takers = (index for index, demand in enumerate(demands) if demand.lots > 0 and demand.accepts(kind))
    return _Grade(kind.program, frozenset(takers))


def _pockets(held: Sequence[Block], grades: dict[Kind, _Grade]) -> list[_Pocket]:
    """What each demand can reach in a program, and every union of such reaches that overlap."""
    supply: Counter[_Grade] = Counter()
    for block in held:
        supply[grades[block.kind]] += block.quantity
    reaches: dict[str, dict[int, frozenset[_Grade]]] = defaultdict(lambda: defaultdict(frozenset))
    for grade in supply:
        for index in grade.demands:
            reaches[grade.program][index] |= {grade}

    pockets = []
    for program, reach in reaches.items():
        unions = newest = set(reach.values())
        while newest := {old | own for old in newest for own in reach.values() if old & own} - unions:
            unions = unions | newest
        for union in unions:
            confined = frozenset(index for index, own in reach.items() if own <= union)
            pockets.append(_Pocket(program, union, confined, sum(supply[grade] for grade in union)))
    return pockets


def _claims(index: int, demand: Demand, eligible: Sequence[Block], policy: Policy) -> list[_Claim]:
    """With a choice of programs, what the policy would take from each is claimed first."""
    supply: Counter[str] = Counter()
    for block in eligible:
        supply[block.kind.program] += block.quantity
    preferred: Counter[str] = Counter()
    if len(supply) > 1:
        for block in select(eligible, demand.lots * demand.lot_size, policy):
            preferred[block.kind.program] += block.quantity
    return [
        _Claim(index, program, min(demand.lots, quantity // demand.lot_size))
        for program, quantity in (*preferred.items(), *((p, supply[p]) for p in preferred | supply))
    ]


def _limits(demands: Sequence[Demand], claims: Sequence[_Claim], pockets: list[_Pocket]) -> Iterator[Limit]:
    for index, demand in enumerate(demands):
        yield Limit({at: 1 for at, claim in enumerate(claims) if claim.demand == index}, max(demand.lots, 0))
    for pocket in pockets:
        sizes = {
            at: demands[claim.demand].lot_size
            for at, claim in enumerate(claims)
            if claim.program == pocket.program and claim.demand in pocket.confined
        }
        yield Limit(sizes, pocket.spare)


def _draw(
    demand: int,
    program: str,
    quantity: int,
    held: list[Block],
    grades: dict[Kind, _Grade],
    pockets: Sequence[_Pocket],
    policy: Policy,
) -> list[Block]:
    """Take one demand's units out of `held`, leaving every other demand's pockets enough."""
    guards = {
        grade: [at for at, p in enumerate(pockets) if grade in p.grades and demand not in p.confined]
        for grade in set(grades.values())
        if grade.program == program and demand in grade.demands
    }
    places = [place for place, block in enumerate(held) if block.quantity and grades[block.kind] in guards]
    spare = [pocket.spare for pocket in pockets]
    offered: dict[int, Block] = {}
    for place in (places[rank] for rank in _ranked([held[place] for place in places], policy)):
        block, guarded = held[place], guards[grades[held[place].kind]]
        if free := min([block.quantity, *(spare[at] for at in guarded)]):
            offered[place] = block.split(free)[0]
            for at in guarded:
                spare[at] -= free

    drawn, places = [], list(offered)
    for rank, taken in _choose(list(offered.values()), quantity, policy):
        block, rest = held[places[rank]].split(taken)
        held[places[rank]] = rest or Block(block.kind, 0)
        for at in guards[grades[block.kind]]:
            pockets[at].spare -= taken
        drawn.append(block)
    return drawn


def _choose(blocks: Sequence[Block], quantity: int, policy: Policy) -> Iterator[tuple[int, int]]:
    """Each chosen block's index, and how much of it to take."""
    ranked = _ranked(blocks, policy)
    for index in ranked:
        if quantity <= 0:
            return
        if policy == "fewest-blocks" and blocks[index].quantity >= quantity:
            for smaller in ranked:
                if blocks[smaller].quantity < quantity:
                    break
                if blocks[smaller].quantity < blocks[index].quantity:
                    index = smaller
        yield index, min(quantity, blocks[index].quantity)
        quantity -= blocks[index].quantity


def _ranked(blocks: Sequence[Block], policy: Policy) -> Iterator[int]:
    """Indexes in the policy's order, which is the same however a registry lists the blocks."""
    by_kind = defaultdict(list)
    for index, block in enumerate(blocks):
        by_kind[block.kind].append(index)
    oldest = (
        index
        for kind in sorted(by_kind, key=_age)
        for index in sorted(by_kind[kind], key=lambda index: blocks[index].serial_start or 0)
    )
    if policy == "oldest":
        return oldest
    if policy == "fewest-blocks":
        return iter(sorted(oldest, key=lambda index: -blocks[index].quantity))
    raise BadInput(f"{policy!r} is not a selection policy.", "Choose oldest or fewest-blocks.")


def _age(kind: Kind) -> tuple[tuple[int, int], str]:
    return kind.generated or (kind.vintage or MAXYEAR, 0), str(kind)
