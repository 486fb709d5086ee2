"""From the house to the buyers: how many lots each gets when there are too few, and which blocks."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple

from delivery.blocks import Block, total
from delivery.packing import Limit, most_lots


class Need(NamedTuple):
    buyer: str
    lots: int
    registries: frozenset[str]  # where the buyer has an account


class Stock(NamedTuple):
    """One seller's units of one program, held by the house."""

    seller: str
    registry: str
    blocks: Sequence[Block]


class Allotment(NamedTuple):
    buyer: str
    seller: str
    registry: str
    blocks: list[Block]


def share(
    lots: int, wanted: Mapping[str, int], already: Mapping[str, int] = MappingProxyType({})
) -> dict[str, int]:
    """Each party's total: pro rata in whole lots, by largest remainder.

    Equal remainders go to the party that wants more, then by name. Nobody ends with less than it
    `already` has, so sharing a larger number of lots later never takes one back.
    """
    if any(had > wanted.get(party, 0) for party, had in already.items()) or sum(already.values()) > lots:
        raise ValueError("more lots are already given than are wanted, or than there are")
    lots = min(lots, sum(wanted.values()))
    shares = _largest_remainder(lots, wanted)
    if all(shares.get(party, 0) >= had for party, had in already.items()):
        return shares

    # Those ahead of their quota stay where they are, which lowers everyone else's quota.
    sharing = dict(wanted)
    demand = sum(wanted.values())
    served = [party for party, had in already.items() if had]
    for party in sorted(served, key=lambda party: Fraction(already[party], wanted[party]), reverse=True):
        if already[party] * demand <= wanted[party] * lots:
            break
        shares[party] = already[party]
        lots, demand = lots - already[party], demand - sharing.pop(party)
    return shares | _largest_remainder(lots, sharing)


def allocate(needs: Iterable[Need], stocks: Iterable[Stock], lot_size: int) -> list[Allotment]:
    """Give buyers as many whole lots as their accounts allow, in few blocks.

    When there is too little, earlier needs are met first: use `share` beforehand to be fair.
    """
    stocked: dict[str, list[Stock]] = defaultdict(list)
    for stock in stocks:
        stocked[stock.registry].append(stock)
    supply = {
        registry: sum(total(stock.blocks) // lot_size for stock in stocked[registry])
        for registry in sorted(stocked)
    }
    return [
        allotment
        for registry, routed in _route(list(needs), supply).items()
        for allotment in _allot(routed, stocked[registry], lot_size)
    ]


def _largest_remainder(lots: int, wanted: Mapping[str, int]) -> dict[str, int]:
    demand = sum(wanted.values()) or 1
    shares = {party: lots * want // demand for party, want in wanted.items()}
    queue = sorted(wanted, key=lambda party: (-(lots * wanted[party] % demand), -wanted[party], party))
    for party in queue[: lots - sum(shares.values())]:
        shares[party] += 1
    return shares


def _route(needs: Sequence[Need], supply: Mapping[str, int]) -> dict[str, list[Need]]:
    """Split the needs among registries, so that a buyer with a choice starves none without one."""
    reachable = [tuple(registry for registry in supply if registry in need.registries) for need in needs]
    demand: Counter[tuple[str, ...]] = Counter()
    for need, choice in zip(needs, reachable, strict=True):
        demand[choice] += need.lots
    routes = [(choice, registry) for choice in sorted(demand, key=len) for registry in choice]
    limits = [Limit({at: 1 for at, r in enumerate(routes) if r[0] == key}, demand[key]) for key in demand]
    limits += [Limit({at: 1 for at, r in enumerate(routes) if r[1] == key}, supply[key]) for key in supply]
    claims = [min(demand[choice], supply[registry]) for choice, registry in routes]
    quota = dict(zip(routes, most_lots(claims, limits), strict=True))

    routed: dict[str, list[Need]] = {registry: [] for registry in supply}
    for need, choice in zip(needs, reachable, strict=True):
        left = need.lots
        for _, registry in sorted((-quota[choice, registry], registry) for registry in choice):
            if lots := min(left, quota[choice, registry]):
                routed[registry].append(need._replace(lots=lots))
                quota[choice, registry] -= lots
                left -= lots
    return routed


def _allot(needs: Sequence[Need], stocks: Sequence[Stock], lot_size: int) -> list[Allotment]:
    """Within one registry, which has enough: single blocks that fit, then sellers, then their blocks."""
    given: dict[tuple[int, int], list[Block]] = defaultdict(list)  # by need and stock
    wants = {at: need.lots * lot_size for at, need in enumerate(needs)}
    blocks = [(source, block) for source, stock in enumerate(stocks) for block in stock.blocks]
    sizes = {at: block.quantity for at, (_, block) in enumerate(blocks)}
    for need, at, _ in _exact_fits(wants, sizes):
        source, block = blocks[at]
        given[need, source].append(block)

    left: dict[int, dict[int, Block]] = defaultdict(dict)
    for at in sizes:
        source, block = blocks[at]
        left[source][at] = block
    whole = {source: total(rest.values()) // lot_size * lot_size for source, rest in left.items()}
    orders: dict[int, dict[int, int]] = defaultdict(dict)
    for need, source, quantity in _match(wants, whole):
        orders[source][need] = quantity

    for source, order in orders.items():
        rest = left[source]
        for need, at, quantity in _match(order, {at: block.quantity for at, block in rest.items()}):
            block, remainder = rest.pop(at).split(quantity)
            given[need, source].append(block)
            if remainder:
                rest[at] = remainder
    return [
        Allotment(needs[need].buyer, stocks[source].seller, stocks[source].registry, given[need, source])
        for need, source in sorted(given)
    ]


def _exact_fits(wants: dict[int, int], haves: dict[int, int]) -> Iterator[tuple[int, int, int]]:
    """Pair off equal amounts as (want, have, amount), removing both."""
    by_amount = defaultdict(list)
    for have in reversed(haves):
        by_amount[haves[have]].append(have)
    for want, amount in list(wants.items()):
        if by_amount.get(amount):
            have = by_amount[amount].pop()
            del wants[want], haves[have]
            yield want, have, amount


def _match(wants: dict[int, int], haves: dict[int, int]) -> Iterator[tuple[int, int, int]]:
    """Meet every want in few pieces: the largest first, from the smallest have that covers it."""
    yield from _exact_fits(wants, haves)
    shelf = sorted((amount, have) for have, amount in haves.items() if amount)
    for want in sorted(wants, key=wants.__getitem__, reverse=True):
        needed = wants[want]
        while needed:
            amount, have = shelf.pop(min(bisect_left(shelf, (needed,)), len(shelf) - 1))
            if amount > needed:
                insort(shelf, (amount - needed, have))
            yield want, have, min(amount, needed)
            needed -= min(amount, needed)
