from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from delivery.blocks import Block, Kind, Pool, same_units
from delivery.month import Month

V19, V20 = Kind("CSOSG2", 2019), Kind("CSOSG2", 2020)


def serials(blocks):
    return sorted(n for block in blocks for n in range(block.serial_start, block.serial_end + 1))


def test_a_split_keeps_every_serial():
    assert Block(V19, 10, 1).split(4) == (Block(V19, 4, 1), Block(V19, 6, 5))
    assert Block(V19, 10).split(4) == (Block(V19, 4), Block(V19, 6))
    assert Block(V19, 10, 1).split(11) == (Block(V19, 10, 1), None)
    with pytest.raises(ValueError, match="cannot split"):
        Block(V19, 10, 1).split(0)


def test_a_block_survives_json_and_prints_itself():
    block = Block(Kind("REC", batch="41", generated=Month(2025, 3), eligibility=("CT-I", "MA-I")), 1000, 24)
    assert Block.from_json(block.to_json()) == block
    assert str(block) == "1,000 x REC batch 41 2025-03 CT-I;MA-I #24-1023"


def test_the_same_serials_of_another_vintage_are_other_units():
    assert Pool([Block(V19, 10, 1)]).take(Block(V20, 10, 1)) == ([], [Block(V20, 10, 1)])


def test_units_are_the_same_however_they_are_cut():
    assert same_units([Block(V19, 10, 1)], [Block(V19, 6, 5), Block(V19, 4, 1)])
    assert not same_units([Block(V19, 10, 1)], [Block(V19, 9, 1)])
    assert not same_units([Block(V19, 9, 1)], [Block(V19, 10, 1)])


def test_a_pool_of_quantities_gives_what_it_has():
    pool = Pool([Block(V19, 4), Block(V19, 6)])
    assert pool.take(Block(V19, 7)) == ([Block(V19, 7)], [])
    assert pool.take(Block(V19, 7)) == ([Block(V19, 3)], [Block(V19, 4)])
    assert not pool


def test_a_pool_describes_units_as_it_knows_them():
    real = Kind("REC", batch="41", eligibility=("CT-I",))
    claimed = real._replace(eligibility=("MA-I",))
    assert Pool([Block(real, 5, 1)]).take(Block(claimed, 5, 1)).found == [Block(real, 5, 1)]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.booleans(), st.integers(1, 12), st.integers(0, 30)), max_size=12))
def test_a_pool_behaves_as_a_bag_of_serials(steps):
    pool, held = Pool(), Counter()
    for adding, quantity, start in steps:
        block, named = Block(V19, quantity, start), Counter(range(start, start + quantity))
        if adding:
            pool.add(block)
            held += named
        else:
            found, missing = pool.take(block)
            assert (serials(found), serials(missing)) == (sorted(named & held), sorted(named - held))
            held -= named
        assert (serials(pool), bool(pool)) == (sorted(held.elements()), bool(held))
    assert pool.take_like([Block(V19, held.total() + 1)]).missing == [Block(V19, 1)]


@pytest.mark.parametrize(("vintage", "is_found"), [(2019, True), (2020, False)])
def test_units_of_a_batch_are_found_among_like_units_that_name_none(vintage, is_found):
    asked = Block(Kind("CSOSG2", vintage, batch="7"), 5, 1)
    assert Pool([Block(V19, 5)]).take_like([asked]).found == [asked] * is_found
