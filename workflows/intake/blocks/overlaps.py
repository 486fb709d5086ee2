"""Finding serials that a file lists twice, in 24 bytes a row."""

from array import array
from collections.abc import Iterator
from itertools import islice
from operator import lt

from delivery.blocks import Block
from workflows.intake.table.rows import Table


class Ranges:
    """Serial ranges of one series, each with its row."""

    def __init__(self) -> None:
        self._numbers = array("q")
        self.add = self._numbers.extend  # of a first serial, a last serial and a row

    def add_block(self, block: Block, row: int) -> None:
        if block.serial_start is not None:
            self.add((block.serial_start, block.serial_start + block.quantity - 1, row))

    def report(self, table: Table) -> None:
        column = "serials" if "serials" in table.places else "serial_start"
        for row, other, first, last in self._overlaps():
            table.fault(row, column, f"serials {first} to {last} are also in row {other}")

    def _overlaps(self) -> Iterator[tuple[int, int, int, int]]:
        firsts, lasts, rows = (self._numbers[offset::3] for offset in range(3))
        # Ranges are disjoint exactly when, sorted apart, each end comes before the next start.
        if all(map(lt, sorted(lasts), islice(sorted(firsts), 1, None))):
            return
        reach, reached_by = -1, 0
        for place in sorted(range(len(rows)), key=firsts.__getitem__):
            first, last, row = firsts[place], lasts[place], rows[place]
            if first <= reach:
                yield max(row, reached_by), min(row, reached_by), first, min(last, reach)
            if last > reach:
                reach, reached_by = last, row
