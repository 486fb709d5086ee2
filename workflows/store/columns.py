"""How the rules' values are stored. JSON is kept as text, so both databases hold the same bytes."""

import json
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import Dialect, String, Text, TypeDecorator

from delivery.blocks import Block
from delivery.month import Month


class Parcel(NamedTuple):
    """A block, and the seller's obligation that it came in for. Payouts and returns follow it."""

    seller: int | None
    block: Block


def parcels_of(seller: int | None, blocks: Iterable[Block]) -> list[Parcel]:
    return [Parcel(seller, block) for block in blocks]


encode = json.JSONEncoder(separators=(",", ":"), sort_keys=True, check_circular=False).encode


def _packed(block: Block) -> dict[str, Any]:
    return {key: value for key, value in block.to_json().items() if value is not None}


# A run reads each transfer many times, and what is decoded cannot change.
@lru_cache(maxsize=65_536)
def _blocks(text: str) -> tuple[Block, ...]:
    return tuple(map(Block.from_json, json.loads(text)))


@lru_cache(maxsize=65_536)
def _parcels(text: str) -> tuple[Parcel, ...]:
    return tuple(Parcel(seller, Block.from_json(block)) for seller, block in json.loads(text))


class MonthColumn(TypeDecorator[Month]):
    impl = String
    cache_ok = True

    def process_bind_param(self, value: Month | None, dialect: Dialect) -> str:
        return str(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Month:
        return Month.parse(value)


class JsonColumn(TypeDecorator[Any]):
    """Changes inside a value are not noticed: assign a new one."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else encode(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return None if value is None else json.loads(value)


class BlocksColumn(TypeDecorator[tuple[Block, ...]]):
    impl = Text
    cache_ok = True

    def process_bind_param(self, value: tuple[Block, ...] | None, dialect: Dialect) -> str:
        return encode([_packed(block) for block in value or ()])

    def process_result_value(self, value: Any, dialect: Dialect) -> tuple[Block, ...]:
        return _blocks(value)


class ParcelsColumn(TypeDecorator[tuple[Parcel, ...]]):
    impl = Text
    cache_ok = True

    def process_bind_param(self, value: tuple[Parcel, ...] | None, dialect: Dialect) -> str:
        return encode([[seller, _packed(block)] for seller, block in value or ()])

    def process_result_value(self, value: Any, dialect: Dialect) -> tuple[Parcel, ...]:
        return _parcels(value)


JSON_COLUMNS = JsonColumn, BlocksColumn, ParcelsColumn
