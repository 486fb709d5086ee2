"""The most whole lots that fit under shared limits, exactly.

Lots are whole and their sizes differ, so neither a greedy pass nor a maximum flow is always right. This
is Gomory's cutting-plane method on the lexicographic dual simplex, in exact fractions. Its work grows
with the number of claims and limits, which is small, and hardly at all with the number of lots.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd
from typing import NamedTuple


class Limit(NamedTuple):
    """The claims named in `sizes` may together use at most `capacity`."""

    sizes: Mapping[int, int]  # by a claim's index, what one of its lots uses
    capacity: int


def most_lots(claims: Sequence[int], limits: Iterable[Limit]) -> list[int]:
    """How many lots of each claim to grant. Of equal totals, the one that favours earlier claims."""
    binding = [limit for limit in limits if _used(limit, claims) > limit.capacity]
    if not binding:
        return list(claims)

    # A row [b, a1, a2, ...] is the value b - a1*t1 - a2*t2 - ..., which must end whole and not negative.
    # Each t starts as the lots withheld from one claim, and b is the row's value at the current solution.
    indexes = range(len(claims))
    start = [[sum(claims), *(1 for _ in indexes)]]  # the total
    start += [[claims[i], *(int(i == j) for j in indexes)] for i in indexes]  # granted
    start += [[0, *(-int(i == j) for j in indexes)] for i in indexes]  # withheld
    for limit in binding:  # capacity to spare, less the remainder that no lot could use
        unit = gcd(*limit.sizes.values())
        spare = (limit.capacity - _used(limit, claims)) // unit
        start.append([spare, *(-limit.sizes.get(j, 0) // unit for j in indexes)])
    rows = [[Fraction(number) for number in row] for row in start]

    while True:
        if broken := next((row for row in rows if row[0] < 0), None):
            _pivot(rows, list(broken))
        elif fractional := next((row for row in rows if row[0] % 1), None):
            _pivot(rows, [-(number % 1) for number in fractional])  # a cut that no whole solution breaks
        else:
            return [int(rows[1 + i][0]) for i in indexes]


def _used(limit: Limit, lots: Sequence[int]) -> int:
    return sum(size * lots[index] for index, size in limit.sizes.items())


def _pivot(rows: list[list[Fraction]], broken: list[Fraction]) -> None:
    """Raise a negative row to zero, at the least cost to the rows in their order."""
    columns = [j for j in range(1, len(broken)) if broken[j] < 0]
    for row in rows:
        costs = {j: row[j] / -broken[j] for j in columns}
        least = min(costs.values())
        columns = [j for j in columns if costs[j] == least]
        if len(columns) == 1:
            break
    chosen = columns[0]
    for row in rows:
        if factor := row[chosen] / -broken[chosen]:
            row[:] = [own + factor * other if other else own for own, other in zip(row, broken, strict=True)]
            row[chosen] = factor
