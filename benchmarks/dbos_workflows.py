"""The baseline: DBOS running empty six-step workflows. Prints how many a second, at its best."""

import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from dbos import DBOS

WORKFLOWS = 200


@DBOS.step()
def step() -> None:
    """Empty: only DBOS's own checkpoint is timed."""


@DBOS.workflow()
def workflow(_: int) -> None:
    for _ in range(6):
        step()


def rate(threads: int) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(workflow, range(WORKFLOWS)))
    return WORKFLOWS / (time.perf_counter() - began)


if __name__ == "__main__":
    url = sys.argv[1]
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as database:
            database.execute("PRAGMA journal_mode = WAL")
    DBOS(config={"name": "baseline", "system_database_url": url, "log_level": "ERROR"})
    DBOS.launch()
    workflow(0)
    print(max(rate(1), rate(4)))
    DBOS.destroy()
