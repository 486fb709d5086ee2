import argparse
import os
import platform
import sqlite3
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import (
    bank,
    large_file,
    matching,
    month,
    omnibus,
    pages,
    responsiveness,
    served,
    throughput,
    ticks,
    unexplained,
)
from benchmarks.measure import Row

CLUSTER = Path(__file__).parents[1] / ".ci" / "postgres"


def on_postgres(repeats: int) -> Iterator[Row]:
    """On the server that the tests use, or else on a private cluster."""
    with ExitStack() as stack:
        if not (url := os.environ.get("DELIVERY_TEST_DATABASE_URL")):
            folder = Path(stack.enter_context(TemporaryDirectory()))
            folder.chmod(0o711)  # the cluster may run as another user
            stack.callback(subprocess.run, [CLUSTER, "stop", folder / "cluster"])
            started = subprocess.run(
                [CLUSTER, "start", folder / "cluster"], stdout=subprocess.PIPE, text=True
            )
            url = started.stdout.strip()
        if url:
            yield from throughput.rows(url, repeats, scale=False)
        else:
            yield Row(
                "PostgreSQL: set DELIVERY_TEST_DATABASE_URL", "not measured", "", "", throughput.TARGET, False
            )


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument(
        "parts",
        nargs="*",
        help="month, sqlite, postgres, check, matching, unexplained, omnibus, bank, ticks, history, start, "
        "served or pages",
    )
    parser.add_argument("--quick", action="store_true", help="one run of each, and no tenfold sizes")
    options = parser.parse_args()
    repeats, scale = 1 if options.quick else 3, not options.quick
    parts = {
        "month": month.rows(repeats),
        "sqlite": throughput.rows(None, repeats, scale),
        "postgres": on_postgres(repeats),
        "check": large_file.rows(repeats, scale),
        "matching": matching.rows(repeats),
        "unexplained": unexplained.rows(repeats),
        "omnibus": omnibus.rows(repeats),
        "bank": bank.rows(repeats),
        "ticks": ticks.rows(repeats),
        "history": responsiveness.history(repeats),
        "start": responsiveness.start_up(repeats),
        "served": served.rows(repeats),
        "pages": pages.rows(repeats),
    }
    if unknown := set(options.parts) - parts.keys():
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    chosen = options.parts or list(parts)
    dbos = f", DBOS {version('dbos')}" if {"sqlite", "postgres"} & set(chosen) else ""
    print(f"{machine}, SQLite {sqlite3.sqlite_version}{dbos}; median of {repeats}.\n")
    print("| Work | Measured | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|", flush=True)
    for name in chosen:
        for *cells, met in parts[name]:
            print(f"| {' | '.join(map(str, cells))} | {'met' if met else 'MISSED'} |", flush=True)


main()
