"""Units, and the arithmetic of them.

A `Kind` is everything that can be said of a unit except its serial number; eligibility depends on
nothing else. A `Block` is some units of one kind: an inclusive serial range, or a bare quantity where
the registry has no serials. Serials repeat across programs, vintages and batches, so they compare only
within one `Kind.series`. A `Pool` is a heap of blocks that units can be taken from.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from delivery.month import Month

Series = tuple[str, str | int | None]


class Kind(NamedTuple):
    program: str
    vintage: int | None = None
    issuance_id: str | None = None
    batch: str | None = None
    generated: Month | None = None
    eligibility: tuple[str, ...] = ()  # sorted, such as ("CT-I", "MA-I")

    @property
    def series(self) -> Series:
        """What a registry identifies these units by. The other attributes follow from it."""
        return self.program, self.batch or self.issuance_id or self.vintage

    @property
    def answers_to(self) -> tuple[Series, ...]:
        """This kind's series, then the vaguer series by which a tender with no batch can ask for it."""
        return self.series, (self.program, self.vintage), (self.program, None)

    def __str__(self) -> str:
        batch = self.batch and f"batch {self.batch}"
        words = (
            self.program,
            self.vintage,
            self.issuance_id,
            batch,
            self.generated,
            ";".join(self.eligibility),
        )
        return " ".join(str(word) for word in words if word)


class Block(NamedTuple):
    kind: Kind
    quantity: int
    serial_start: int | None = None

    @property
    def serial_end(self) -> int | None:
        return None if self.serial_start is None else self.serial_start + self.quantity - 1

    def split(self, quantity: int) -> "tuple[Block, Block | None]":
        """The first `quantity` units, and the rest if there are any."""
        if quantity <= 0:
            raise ValueError(f"cannot split {quantity} units off a block")
        if quantity >= self.quantity:
            return self, None
        start = None if self.serial_start is None else self.serial_start + quantity
        return Block(self.kind, quantity, self.serial_start), Block(
            self.kind, self.quantity - quantity, start
        )

    def to_json(self) -> dict[str, Any]:
        """The block under the column names of a blocks file."""
        kind = self.kind
        return {
            "program": kind.program,
            "vintage": kind.vintage,
            "serial_start": self.serial_start,
            "serial_end": self.serial_end,
            "quantity": self.quantity,
            "issuance_id": kind.issuance_id,
            "batch": kind.batch,
            "generated": str(kind.generated) if kind.generated else None,
            "eligibility": ";".join(kind.eligibility) or None,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Block":
        """The reverse of `to_json`. It trusts its input; empty keys may be left out."""
        generated, eligibility = data.get("generated"), data.get("eligibility")
        kind = Kind(
            data["program"],
            data.get("vintage"),
            data.get("issuance_id"),
            data.get("batch"),
            Month.parse(generated) if generated else None,
            tuple(eligibility.split(";")) if eligibility else (),
        )
        return cls(kind, data["quantity"], data.get("serial_start"))

    def __str__(self) -> str:
        serials = "" if self.serial_start is None else f" #{self.serial_start}-{self.serial_end}"
        return f"{self.quantity:,} x {self.kind}{serials}"


def total(blocks: Iterable[Block]) -> int:
    return sum(block.quantity for block in blocks)


def joined(blocks: Iterable[Block]) -> tuple[Block, ...]:
    """The same units, with one block for each kind that has no serials, as a registry lists them."""
    by_key: dict[object, Block] = {}
    for place, block in enumerate(blocks):
        key = block.kind if block.serial_start is None else place
        by_key[key] = Block(block.kind, by_key[key].quantity + block.quantity) if key in by_key else block
    return tuple(by_key.values())


def share_units(some: Iterable[Block], others: Iterable[Block]) -> bool:
    """Whether any of these units could be among the others."""
    return bool(Pool(some).take_like(others).found)


def same_units(first: Iterable[Block], second: Iterable[Block]) -> bool:
    """Whether two lists hold the same units, however they are cut into blocks."""
    pool = Pool(first)
    return not pool.take_all(second).missing and not pool


class Taken(NamedTuple):
    found: list[Block]  # described as the pool knew them, whatever the request claimed
    missing: list[Block]  # described as the request did


class Pool:
    """Units that can be taken out by naming them, as often as they were put in."""

    def __init__(self, blocks: Iterable[Block] = ()) -> None:
        self._ranges: dict[Series, list[Block]] = {}
        self._quantities: dict[Series, Block] = {}
        # Units mostly go lowest first, and closing up a long list each time would be quadratic.
        self._spent: dict[Series, int] = {}  # places at the front of a series' ranges that hold nothing
        self._again: Pool | None = None  # serials that are in `_ranges` too
        for block in blocks:
            self.add(block)

    def add(self, block: Block) -> None:
        series = block.kind.series
        if block.serial_start is not None:
            ranges = self._ranges.setdefault(series, [])
            place = bisect_right(ranges, block.serial_start, self._spent.get(series, 0), key=_stop)
            if place < len(ranges) and _start(ranges[place]) < _stop(block):
                self._again = self._again or Pool()
                for overlap in self._take_range(block).found:
                    self._again.add(overlap)
                self.add(block)
            else:
                ranges.insert(place, block)
        elif held := self._quantities.get(series):
            self._quantities[series] = Block(held.kind, held.quantity + block.quantity)
        else:
            self._quantities[series] = block

    def add_once(self, blocks: Iterable[Block]) -> None:
        """Add units whose serials may be here already."""
        for block in blocks:
            if block.serial_start is not None:
                self.take(block)
            self.add(block)

    def take(self, block: Block) -> Taken:
        """Remove as much of `block` as is here, splitting ranges as needed."""
        taken = self._take_quantity(block) if block.serial_start is None else self._take_range(block)
        if self._again:
            for repeated in self._again.take_all(taken.found).found:
                self.add(repeated)
        return taken

    def take_all(self, blocks: Iterable[Block]) -> Taken:
        result = Taken([], [])
        for block in blocks:
            taken, missing = self.take(block)
            result.found.extend(taken)
            result.missing.extend(missing)
        return result

    def take_like(self, blocks: Iterable[Block]) -> Taken:
        """As `take_all`, but where either side names no serials or batch, any units of that kind will do.

        What is found is described with all that the two sides know between them.
        """
        result = Taken([], [])
        for block in sorted(blocks, key=lambda block: block.serial_start is None):
            taken, missing = self.take(block)
            result.found.extend(_described(piece, block) for piece in taken)
            for wanted in missing:
                if rest := self._take_alike(wanted, result.found):
                    result.missing.append(rest)
        return result

    def _take_alike(self, wanted: Block, taken: list[Block]) -> Block | None:
        """Adds to `found`, and returns what is still wanted."""
        rest: Block | None = wanted
        for held in list(self if wanted.serial_start is None else self._quantities.values()):
            if rest and _may_be(held.kind, wanted.kind):
                for piece in self.take(held.split(rest.quantity)[0]).found:
                    assert rest
                    part, rest = rest.split(piece.quantity)
                    taken.append(_described(piece, part))
        return rest

    def _take_quantity(self, block: Block) -> Taken:
        held = self._quantities.pop(block.kind.series, None)
        if held is None:
            return Taken([], [block])
        taken, left = held.split(block.quantity)
        if left:
            self._quantities[block.kind.series] = left
        missing = block.split(taken.quantity)[1]
        return Taken([taken], [missing] if missing else [])

    def _take_range(self, block: Block) -> Taken:
        ranges = self._ranges.get(series := block.kind.series, [])
        spent = self._spent.get(series, 0)
        cursor, stop = _start(block), _stop(block)
        first = last = bisect_right(ranges, cursor, spent, key=_stop)
        result, kept = Taken([], []), []
        while last < len(ranges) and _start(held := ranges[last]) < stop:
            low, high = max(cursor, _start(held)), min(stop, _stop(held))
            result.missing.extend(_span(block.kind, cursor, low))
            result.found.extend(_span(held.kind, low, high))
            kept += _span(held.kind, _start(held), low) + _span(held.kind, high, _stop(held))
            cursor, last = high, last + 1
        if first == spent < last - len(kept):
            first = self._spent[series] = last - len(kept)
        ranges[first:last] = kept
        result.missing.extend(_span(block.kind, cursor, stop))
        return result

    def __iter__(self) -> Iterator[Block]:
        for series, ranges in self._ranges.items():
            yield from map(ranges.__getitem__, range(self._spent.get(series, 0), len(ranges)))
        yield from self._again or ()
        yield from self._quantities.values()

    def __bool__(self) -> bool:
        return bool(self._quantities) or any(
            len(ranges) > self._spent.get(series, 0) for series, ranges in self._ranges.items()
        )


def _may_be(held: Kind, asked: Kind) -> bool:
    """Either may leave out the batch."""
    unbatched = asked._replace(batch=None).series == held.series and asked.generated == held.generated
    return unbatched or asked.series in held.answers_to


def _described(held: Block, asked: Block) -> Block:
    kind = held.kind
    if kind != asked.kind:
        kind = Kind(*(known or claimed for known, claimed in zip(kind, asked.kind, strict=True)))  # type: ignore[arg-type]
    return Block(kind, held.quantity, asked.serial_start if held.serial_start is None else held.serial_start)


def _start(block: Block) -> int:
    return block.serial_start or 0


def _stop(block: Block) -> int:
    return (block.serial_start or 0) + block.quantity


def _span(kind: Kind, start: int, stop: int) -> list[Block]:
    return [Block(kind, stop - start, start)] if start < stop else []
