"""A tick of `serve` that finds nothing to do, beside one that collects every seller's units.

Four lanes take turns, on embedded mocks. The idle figure is the mean of a minute's twelve ticks.
"""

import time
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

from benchmarks.books import CONTRACTS, write_book
from benchmarks.measure import Row, at_most, sandbox
from delivery.month import Month
from workflows.app import Office
from workflows.desk import open_desk
from workflows.serve.scheduler import Scheduler

OBLIGATIONS, TICKS_A_MINUTE = 5000, 12


def rows(repeats: int) -> Iterator[Row]:
    working, idle, dearest = map(median, zip(*(_measure() for _ in range(repeats)), strict=True))
    work = f"An idle tick of `serve` with {OBLIGATIONS:,} open obligations, beside a working one"
    yield at_most(work, idle, working, 0.1)
    yield at_most("The dearest of those, the first in a minute", dearest, working, 0.1)


def _measure() -> tuple[float, float, float]:
    with TemporaryDirectory() as folder:
        write_book(home := Path(folder), OBLIGATIONS, Month(2026, 1))
        imports = [f"import {kind} {kind}.csv" for kind in ("accounts", "positions", "prices")]
        loads = [f"mock load {registry} holdings-{registry}.csv" for registry, _ in CONTRACTS.values()]
        for words in "init --sandbox", *imports, *loads, "run", "tender submit tenders.csv":
            sandbox(home, "2026-01-28T10:00", "maker", words)
        sandbox(home, "2026-01-28T11:00", "checker", "tender confirm --all --yes")
        desk = open_desk(home, {"DELIVERY_OPERATOR": "serve"})
        with closing(Scheduler(lambda: Office.around(desk), 5, lambda _: None)) as scheduler:

            def tick(moment: str) -> float:
                desk.clock = lambda: datetime.fromisoformat(f"2026-01-29T{moment}-05:00")
                began = time.perf_counter()
                scheduler.tick_once()
                return time.perf_counter() - began

            working = tick("09:30:00")
            tick("10:00:00")  # by now the registries' history has nothing recent to repeat
            idle = [tick(f"10:01:{at * 60 // TICKS_A_MINUTE:02d}") for at in range(TICKS_A_MINUTE)]
    return working, mean(idle), max(idle)
