"""`check --summary` on a file the size of EPA's whole bulk set.

The whole process is timed, on a made-up file. Its baseline is only the loop that reads the file.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.books import write_bulk_holdings
from benchmarks.measure import DELIVERY, Cost, Row, at_most, process, tenfold, typical

BLOCKS = 470_000
ONE_PASS = """
import csv, sys, time
began = time.perf_counter()
for row in csv.DictReader(open(sys.argv[1], newline="", encoding="utf-8")):
    pass
print(time.perf_counter() - began)
"""


def rows(repeats: int, scale: bool) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "holdings.csv"
        write_bulk_holdings(path, BLOCKS)
        runs = [
            (_check(path), Cost(float(process([sys.executable, "-c", ONE_PASS, path])[1]), 0))
            for _ in range(repeats)
        ]
        small, baseline = map(typical, zip(*runs, strict=True))
        work = f"`check --summary` on {BLOCKS:,} blocks"
        yield at_most(f"{work}, beside `csv.DictReader`", small.seconds, baseline.seconds, 3)
        yield Row(
            f"{work}, memory", f"{small.megabytes:,.0f} MB", "", "", "under 300 MB", small.megabytes < 300
        )
        if scale:
            write_bulk_holdings(path, 10 * BLOCKS)
            yield from tenfold(
                f"{10 * BLOCKS:,} blocks", typical(_check(path) for _ in range(repeats)), small
            )


def _check(path: Path) -> Cost:
    command = [*DELIVERY, "check", "NOU", "2026-01", path, "--summary", "--json"]
    cost, printed = process(command, {"DELIVERY_HOME": str(path.parent)})
    if not json.loads(printed)["eligible_quantity"]:
        raise SystemExit("Nothing was found eligible.")
    return cost
