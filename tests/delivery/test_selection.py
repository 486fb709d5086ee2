from functools import cache
from itertools import product
from random import Random

import pytest

from delivery import BadInput, Block, Demand, Kind, Month, plan, select
from delivery.blocks import Pool, total
from delivery.eligibility import whole_lots
from delivery.packing import Limit, most_lots


def cca(vintage, quantity, start=None):
    return Block(Kind("CCA", vintage), quantity, start)


def demand(key, lots, *vintages, lot_size=1000):
    return Demand(key, lots, lot_size, lambda kind: kind.vintage in vintages)


def test_oldest_goes_by_vintage_then_serial_and_splits_the_last_block():
    blocks = [cca(None, 9), cca(2024, 5, 1), cca(2023, 5, 50), cca(2023, 5, 1)]
    assert select(blocks, 12) == [cca(2023, 5, 1), cca(2023, 5, 50), cca(2024, 2, 1)]
    assert total(select(blocks, 99)) == 24
    assert select(blocks, 0) == []


def test_certificates_age_by_month_of_generation():
    may, april = (
        Block(Kind("REC", batch=b, generated=Month(2025, m)), 5, 1) for b, m in (("1", 5), ("2", 4))
    )
    assert select([may, april], 5) == [april]


def test_fewest_blocks_ends_on_the_smallest_that_is_enough():
    blocks = [cca(2020, 2), cca(2021, 4), cca(2022, 7), cca(2023, 10)]
    assert select(blocks, 13, "fewest-blocks") == [cca(2023, 10), cca(2021, 3)]
    assert select(blocks, 7, "fewest-blocks") == [cca(2022, 7)]


def test_an_unknown_policy_is_refused():
    with pytest.raises(BadInput, match="not a selection policy"):
        select([cca(2020, 1)], 1, "newest")


def test_oldest_first_leaves_what_a_single_vintage_contract_needs_and_no_more():
    holdings = [cca(2023, 1000), cca(2024, 3000), cca(2026, 5000)]
    cb6, cc4 = plan([demand("CB6", 4, 2023, 2024, 2026), demand("CC4", 2, 2024)], holdings)
    assert cb6 == ("CB6", [cca(2023, 1000), cca(2024, 1000), cca(2026, 2000)], 4, 0)
    assert cc4 == ("CC4", [cca(2024, 2000)], 2, 0)


def test_a_short_seller_gets_whole_lots_and_the_earlier_demand_is_favoured():
    picks = plan([demand("A", 2, 2024), demand("B", 2, 2024), demand("C", 1, 2025)], [cca(2024, 3900)])
    assert [(pick.lots, pick.short_lots, total(pick.blocks)) for pick in picks] == [
        (2, 0, 2000),
        (1, 1, 1000),
        (0, 1, 0),
    ]


def test_a_choice_of_programs_follows_the_policy_in_whole_lots_of_each():
    old, new = Block(Kind("RGGI", 2009), 1500, 1), Block(Kind("RGGI", 2014), 9000, 1)
    [pick] = plan([demand("CFS", 3, 2009, 2013, 2014)], [new, cca(2013, 2400), old])
    assert pick.lots == whole_lots(pick.blocks, 1000) == 3
    assert pick.blocks[0] == old


def test_a_lot_is_given_up_when_that_makes_two():
    demands = [demand("middle", 1, 2, 3), demand("left", 1, 1, 2), demand("right", 1, 3, 4)]
    assert [pick.lots for pick in plan(demands, [cca(v, 500) for v in (1, 2, 3, 4)])] == [0, 1, 1]


def brute_force(demands, holdings):
    """The most lots, by trying every way to make up every lot."""

    @cache
    def best(at, made, left):
        if at == len(demands):
            return 0
        wanted, most = demands[at], best(at + 1, 0, left)
        if made < wanted.lots:
            ranges = [
                range(min(n, wanted.lot_size) + 1 if wanted.accepts(block.kind) else 1)
                for n, block in zip(left, holdings, strict=True)
            ]
            for lot in product(*ranges):
                programs = {block.kind.program for n, block in zip(lot, holdings, strict=True) if n}
                if sum(lot) == wanted.lot_size and len(programs) == 1:
                    rest = tuple(had - n for had, n in zip(left, lot, strict=True))
                    most = max(most, 1 + best(at, made + 1, rest))
        return most

    return best(0, 0, tuple(block.quantity for block in holdings))


def check_picks(demands, holdings, picks):
    assert not Pool(holdings).take_all(block for pick in picks for block in pick.blocks).missing
    for wanted, pick in zip(demands, picks, strict=True):
        assert all(wanted.accepts(block.kind) for block in pick.blocks)
        assert total(pick.blocks) == pick.lots * wanted.lot_size
        assert whole_lots(pick.blocks, wanted.lot_size) == pick.lots == wanted.lots - pick.short_lots
        assert pick.short_lots >= 0


@pytest.mark.parametrize("policy", ["oldest", "fewest-blocks"])
def test_a_plan_delivers_as_many_lots_as_brute_force(policy):
    random = Random(policy)
    for _ in range(400):
        holdings = [
            Block(
                Kind(random.choice(["CCA", "CCA", "RGGI"]), random.randint(1, 4)),
                random.randint(1, 4),
                10 * n,
            )
            for n in range(random.randint(0, 5))
        ]
        demands = [
            demand(
                str(n), random.randint(0, 3), *random.sample(range(1, 5), random.randint(1, 4)), lot_size=size
            )
            for n, size in enumerate(random.choices([1, 2, 2, 3], k=random.randint(1, 4)))
        ]
        picks = plan(demands, holdings, policy)
        check_picks(demands, holdings, picks)
        assert sum(pick.lots for pick in picks) == brute_force(demands, holdings), (demands, holdings)


def test_ten_contracts_are_all_covered_by_holdings_with_nothing_to_spare():
    random, demands, holdings = Random(1), [], []
    for year in range(2030, 2020, -1):
        vintages = [year] if year % 3 == 0 else range(2015, year + 1)
        demands.append(demand(str(year), 25_000, *vintages))
        cuts = [0, *sorted(random.sample(range(1, 25_000_000), 300)), 25_000_000]
        holdings += [
            cca(random.choice(vintages), cuts[n + 1] - cuts[n], year * 10**8 + cuts[n]) for n in range(301)
        ]
    picks = plan(demands, holdings)
    check_picks(demands, holdings, picks)
    assert [pick.short_lots for pick in picks] == [0] * 10


def test_packing_finds_the_best_total_and_favours_earlier_claims():
    random = Random(2)
    for _ in range(300):
        claims = [random.randint(0, 4) for _ in range(4)]
        limits = [
            Limit({at: random.randint(1, 9) for at in random.sample(range(4), 3)}, random.randint(0, 40))
            for _ in range(3)
        ]
        possible = [
            list(lots)
            for lots in product(*(range(claim + 1) for claim in claims))
            if all(sum(size * lots[at] for at, size in sizes.items()) <= room for sizes, room in limits)
        ]
        assert most_lots(claims, limits) == max(possible, key=lambda lots: (sum(lots), lots))
