"""What every adapter must do, as tests that can be run on anyone's.

Subclass `AdapterContract` under a name that starts with `Test`, and give pytest a fixture `harness` that
makes a fresh `Harness` for each test. This module does not itself need pytest.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Protocol

from delivery.blocks import Block, same_units, total
from registries.adapter import Adapter, Instruction, Record

__all__ = ["AdapterContract", "Harness"]

_SELLER, _HOUSE, _BUYER = "999900000001", "999900000002", "999900000003"
_MOST_STEPS = 5


class Harness(Protocol):
    """An adapter, and the world around it: an empty registry that is open for transfers."""

    @property
    def adapter(self) -> Adapter: ...

    def block(self, first: int, quantity: int) -> Block:
        """Transferable units, always of the same kind. Ignore `first` where there are no serials."""

    def seed(self, holdings: Mapping[str, Sequence[Block]]) -> None:
        """Open these accounts, which the adapter may act for, with these blocks in them."""

    def finish(self, record: Record) -> None:
        """Do what a transfer awaits from the registry or from an operator, so that it is recorded."""

    def tick(self) -> datetime:
        """Let a moment pass, and give the registry's time."""


class AdapterContract:
    def test_an_open_registry_says_that_it_can_transfer(self, harness: Harness) -> None:
        assert harness.adapter.condition().can_transfer

    def test_holdings_list_empty_accounts_and_leave_out_unknown_ones(self, harness: Harness) -> None:
        _seed(harness)
        held = harness.adapter.holdings([_SELLER, _BUYER, "999900000404"])
        assert {account: list(blocks) for account, blocks in held.items()} == {
            _SELLER: [harness.block(1, 100)],
            _BUYER: [],
        }

    def test_empty_batches_have_empty_answers(self, harness: Harness) -> None:
        _seed(harness)
        adapter = harness.adapter
        _deliver(harness, _instruction(harness, "T1", 1, 10))
        assert not adapter.holdings([])
        assert not adapter.send([])
        assert not adapter.advance([])
        assert not adapter.withdraw([])
        assert not adapter.find(_SELLER, [])

    def test_a_transfer_moves_exactly_the_units_named(self, harness: Harness) -> None:
        _seed(harness)
        record = _deliver(harness, _instruction(harness, "T1", 41, 20))
        assert record.id
        assert record.updated_at.tzinfo is not None
        assert (record.reference, record.sender, record.receiver) == ("T1", _SELLER, _HOUSE)
        assert (record.status, record.awaits) == ("recorded", None)
        assert same_units(record.blocks, [harness.block(41, 20)])
        assert same_units(_held(harness, _HOUSE), [harness.block(41, 20)])
        assert same_units(_held(harness, _SELLER), [harness.block(1, 40), harness.block(61, 40)])

    def test_units_received_can_be_passed_on(self, harness: Harness) -> None:
        _seed(harness)
        _deliver(harness, _instruction(harness, "T1", 1, 30))
        _deliver(harness, _instruction(harness, "T2", 31, 30))
        assert _deliver(harness, _instruction(harness, "T3", 1, 60, _HOUSE, _BUYER)).status == "recorded"
        assert not _held(harness, _HOUSE)
        assert same_units(_held(harness, _BUYER), [harness.block(1, 60)])

    def test_the_registry_describes_units_whatever_the_instruction_claims(self, harness: Harness) -> None:
        _seed(harness)
        true = harness.block(1, 10)
        claimed = true._replace(kind=true.kind._replace(eligibility=("MADE-UP",)))
        record = _deliver(harness, _carrying(harness, "T1", (claimed,)))
        assert list(record.blocks) == [true]
        assert _held(harness, _HOUSE) == [true]

    def test_one_missing_block_refuses_the_whole_transfer(self, harness: Harness) -> None:
        _seed(harness)
        record = _deliver(harness, _carrying(harness, "T1", (harness.block(1, 10), harness.block(11, 91))))
        assert record.status == "refused"
        assert record.reason
        assert not _held(harness, _HOUSE)
        assert _deliver(harness, _instruction(harness, "T2", 1, 100)).status == "recorded"

    def test_a_transfer_of_nothing_is_refused(self, harness: Harness) -> None:
        _seed(harness)
        empty = [_carrying(harness, "T1", ()), _instruction(harness, "T2", 1, 0)]
        assert [record.status for record in harness.adapter.send(empty)] == ["refused", "refused"]

    def test_a_batch_is_answered_in_order_and_each_item_stands_alone(self, harness: Harness) -> None:
        _seed(harness)
        asked = [("T1", 1, 10), ("T2", 11, 500), ("T3", 11, 10)]
        sent = harness.adapter.send([_instruction(harness, *each) for each in asked])
        outcomes = [(record.reference, _settle(harness, record).status) for record in sent]
        assert outcomes == [("T1", "recorded"), ("T2", "refused"), ("T3", "recorded")]
        assert total(_held(harness, _HOUSE)) == 20

    def test_a_unit_cannot_be_sent_twice_in_one_batch_or_in_two(self, harness: Harness) -> None:
        _seed(harness)
        first, second = harness.adapter.send([_instruction(harness, name, 1, 60) for name in ("T1", "T2")])
        (third,) = harness.adapter.send([_instruction(harness, "T3", 1, 60, _SELLER, _BUYER)])
        assert (second.status, third.status) == ("refused", "refused")
        assert _settle(harness, first).status == "recorded"

    def test_units_stay_with_the_sender_until_recorded(self, harness: Harness) -> None:
        _seed(harness)
        (record,) = harness.adapter.send([_instruction(harness, "T1", 1, 60)])
        moved = 60 if record.status == "recorded" else 0
        assert (total(_held(harness, _SELLER)), total(_held(harness, _HOUSE))) == (100 - moved, moved)
        assert (record.status == "pending") == (record.awaits is not None)

    def test_a_repeated_reference_is_a_second_transfer_and_both_are_found(self, harness: Harness) -> None:
        _seed(harness)
        first = _deliver(harness, _instruction(harness, "T1", 1, 10))
        other = _deliver(harness, _instruction(harness, "T2", 11, 10))
        second = _deliver(harness, _instruction(harness, "T1", 21, 10))
        assert first.id != second.id
        assert list(harness.adapter.find(_SELLER, ["T1", "never sent"])) == [first, second]
        assert list(harness.adapter.find(_HOUSE, ["T2", "T1"])) == [first, other, second]
        assert not harness.adapter.find(_BUYER, ["T1"])

    def test_a_transfer_can_be_found_as_soon_as_it_is_sent(self, harness: Harness) -> None:
        _seed(harness)
        sent = harness.adapter.send([_instruction(harness, "T1", 1, 10)])
        assert list(harness.adapter.find(_SELLER, ["T1"])) == list(sent)

    def test_repeating_an_advance_takes_no_second_step(self, harness: Harness) -> None:
        _seed(harness)
        sent = harness.adapter.send([_instruction(harness, "T1", 1, 10)])
        once = list(harness.adapter.advance(sent))
        harness.tick()
        assert list(harness.adapter.advance(sent)) == once

    def test_a_recorded_transfer_is_final(self, harness: Harness) -> None:
        _seed(harness)
        (stale,) = harness.adapter.send([_instruction(harness, "T1", 1, 10)])
        recorded = _settle(harness, stale)
        assert list(harness.adapter.withdraw([stale, recorded])) == [recorded, recorded]
        assert list(harness.adapter.advance([stale, recorded])) == [recorded, recorded]
        assert total(_held(harness, _HOUSE)) == 10

    def test_units_are_free_again_only_if_a_withdrawal_succeeds(self, harness: Harness) -> None:
        _seed(harness)
        (after,) = harness.adapter.withdraw(harness.adapter.send([_instruction(harness, "T1", 1, 100)]))
        again = _deliver(harness, _instruction(harness, "T2", 1, 100, _SELLER, _BUYER))
        assert after.status in ("withdrawn", "pending", "recorded")
        assert again.status == ("recorded" if after.status == "withdrawn" else "refused")

    def test_history_shows_both_directions_from_a_time_on(self, harness: Harness) -> None:
        _seed(harness)
        arrived = _deliver(harness, _instruction(harness, "T1", 1, 10))
        between = harness.tick()
        left = _deliver(harness, _instruction(harness, "T2", 1, 10, _HOUSE, _BUYER))
        history = harness.adapter.history
        assert list(history(_HOUSE, None)) == [arrived, left]
        assert list(history(_HOUSE, between)) == [left]
        assert list(history(_HOUSE, left.updated_at)) == [left]
        assert not history(_HOUSE, left.updated_at + timedelta(seconds=1))
        assert list(history(_BUYER, None)) == [left]

    def test_history_shows_an_old_transfer_that_has_changed(self, harness: Harness) -> None:
        _seed(harness)
        (sent,) = harness.adapter.send([_instruction(harness, "T1", 1, 10)])
        later = harness.tick()
        settled = _settle(harness, sent)
        assert list(harness.adapter.history(_HOUSE, later)) == ([settled] if sent.status == "pending" else [])


def _seed(harness: Harness) -> None:
    harness.seed({_SELLER: [harness.block(1, 100)], _HOUSE: [], _BUYER: []})
    harness.tick()


def _held(harness: Harness, account: str) -> list[Block]:
    return list(harness.adapter.holdings([account])[account])


def _instruction(
    harness: Harness, reference: str, first: int, quantity: int, sender: str = _SELLER, receiver: str = _HOUSE
) -> Instruction:
    return _carrying(harness, reference, (harness.block(first, quantity),), sender, receiver)


def _carrying(
    harness: Harness, reference: str, blocks: tuple[Block, ...], sender: str = _SELLER, receiver: str = _HOUSE
) -> Instruction:
    return Instruction(reference, sender, receiver, blocks, Decimal("12.34"), harness.tick().date(), "TEST")


def _deliver(harness: Harness, instruction: Instruction) -> Record:
    (record,) = harness.adapter.send([instruction])
    return _settle(harness, record)


def _settle(harness: Harness, record: Record) -> Record:
    for _ in range(_MOST_STEPS):
        if record.status != "pending":
            return record
        if record.awaits not in ("sender", "receiver"):
            harness.finish(record)
        (record,) = harness.adapter.advance([record])
    raise AssertionError(f"{record.id} still awaits the {record.awaits} after {_MOST_STEPS} steps")
