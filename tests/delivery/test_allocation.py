from collections import Counter
from itertools import combinations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delivery.allocation import Need, Stock, allocate, share
from delivery.blocks import Block, Kind, Pool, total

COATS = frozenset({"coats"})
WANTS = st.dictionaries(st.sampled_from("ABCDEF"), st.integers(0, 30))


def stock(seller, *quantities, registry="coats"):
    kind = Kind(registry, batch=seller)
    return Stock(seller, registry, [Block(kind, quantity, 1000 * n) for n, quantity in enumerate(quantities)])


def pieces(allotments):
    return [(a.buyer, a.seller, [block.quantity for block in a.blocks]) for a in allotments]


def test_a_shortfall_goes_by_largest_remainder():
    assert share(7, {"A": 5, "B": 3, "C": 2}) == {"A": 4, "B": 2, "C": 1}


def test_equal_remainders_go_to_the_larger_position_and_then_by_name():
    assert share(2, {"A": 1, "B": 3}) == {"A": 0, "B": 2}
    assert share(1, {"B": 1, "A": 1}) == {"A": 1, "B": 0}


def test_a_top_up_keeps_a_lot_that_a_fresh_sharing_would_take_back():
    wanted = {"A": 6, "B": 6, "C": 2}
    assert (share(10, wanted)["C"], share(11, wanted)["C"]) == (2, 1)
    assert share(11, wanted, share(10, wanted)) == {"A": 5, "B": 4, "C": 2}


def test_more_cannot_have_been_given_than_there_is():
    with pytest.raises(ValueError, match="already given"):
        share(1, {"A": 5}, {"A": 2})


@settings(derandomize=True, deadline=None)
@given(WANTS, st.integers(0, 200))
def test_every_share_is_within_a_lot_of_its_quota(wanted, lots):
    shares, demand = share(lots, wanted), sum(wanted.values())
    assert sum(shares.values()) == min(lots, demand)
    assert all(abs(shares[p] * demand - wanted[p] * min(lots, demand)) < max(demand, 1) for p in wanted)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(WANTS, WANTS, st.integers(0, 40))
def test_a_top_up_stays_between_what_was_given_and_what_is_wanted(wanted, earlier, more):
    already = {party: min(lots, wanted.get(party, 0)) for party, lots in earlier.items()}
    lots = sum(already.values()) + more
    shares = share(lots, wanted, already)
    assert sum(shares.values()) == min(lots, sum(wanted.values()))
    assert all(already.get(party, 0) <= shares[party] <= wanted[party] for party in wanted)


def test_a_block_that_fits_a_buyer_is_not_split():
    needs = [Need("A", 5, COATS), Need("B", 3, COATS), Need("C", 7, COATS), Need("D", 5, COATS)]
    allotments = allocate(needs, [stock("S", 30, 50), stock("T", 50, 70)], 10)
    assert pieces(allotments) == [("A", "S", [50]), ("B", "S", [30]), ("C", "T", [70]), ("D", "T", [50])]


def test_small_blocks_make_up_a_lot_and_an_odd_part_lot_is_left():
    allotments = allocate([Need("A", 9, COATS)], [stock("S", 15, 8), stock("T", 9)], 10)
    assert pieces(allotments) == [("A", "S", [15, 5])]


def test_a_buyer_with_two_accounts_does_not_starve_a_buyer_with_one():
    needs = [
        Need("both", 2, frozenset({"coats", "mts"})),
        Need("one", 2, COATS),
        Need("none", 2, frozenset()),
    ]
    allotments = allocate(needs, [stock("S", 20), stock("T", 20, registry="mts")], 10)
    assert {(a.buyer, a.registry) for a in allotments} == {("both", "mts"), ("one", "coats")}


def test_allocation_gives_the_most_lots_that_accounts_allow_and_no_unit_twice():
    random, names = Random(3), ("coats", "mts", "eutl")
    for _ in range(300):
        needs = [
            Need(f"B{n}", random.randint(0, 6), frozenset(random.sample(names, random.randint(0, 3))))
            for n in range(random.randint(0, 6))
        ]
        stocks = [
            stock(
                f"S{n}", *random.choices(range(1, 31), k=random.randint(0, 4)), registry=random.choice(names)
            )
            for n in range(random.randint(0, 5))
        ]
        pools, received = {s.seller: Pool(s.blocks) for s in stocks}, Counter()
        accounts = {need.buyer: need.registries for need in needs}
        for buyer, seller, registry, blocks in allocate(needs, stocks, 10):
            assert registry in accounts[buyer]
            assert total(blocks) % 10 == 0
            assert not pools[seller].take_all(blocks).missing
            received[buyer] += total(blocks) // 10
        assert all(received[need.buyer] <= need.lots for need in needs)
        smallest_cut = min(
            sum(total(s.blocks) // 10 for s in stocks if s.registry in cut)
            + sum(need.lots for need in needs if not need.registries <= set(cut))
            for size in range(4)
            for cut in combinations(names, size)
        )
        assert received.total() == smallest_cut
