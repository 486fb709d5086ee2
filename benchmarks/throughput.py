"""One expiry, from `tender submit` to settled, with the mocks in another process on loopback HTTP.

The book has one contract in each of four registries, and every obligation must end settled.
"""

import json
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from sqlalchemy import create_engine

from benchmarks.books import CONTRACTS, write_book
from benchmarks.measure import DELIVERY, Cost, Row, environment, process, sandbox, tenfold, typical
from benchmarks.started import TIMED
from delivery.month import Month
from workflows.store.database import parse_url

OBLIGATIONS = 4000
TIMES_DBOS = 3
TARGET = f"at least {TIMES_DBOS}x"


def rows(server: str | None, repeats: int, scale: bool) -> Iterator[Row]:
    store = "PostgreSQL" if server else "SQLite"
    runs = [
        (deliver(OBLIGATIONS, server), deliver(OBLIGATIONS, server, cold=True), _dbos_rate(server))
        for _ in range(repeats)
    ]
    warm, cold, rates = zip(*runs, strict=True)
    theirs = median(rates)
    for how, costs in ("beside DBOS", warm), ("counting six start-ups", cold):
        ours = OBLIGATIONS / typical(costs).seconds
        figures = f"{ours:,.0f} a second", f"{theirs:,.0f} a second", f"{ours / theirs:.1f}x"
        yield Row(
            f"{OBLIGATIONS:,} obligations on {store}, {how}", *figures, TARGET, ours >= TIMES_DBOS * theirs
        )
    if scale:
        large = typical(deliver(10 * OBLIGATIONS, server) for _ in range(repeats))
        yield from tenfold(f"{10 * OBLIGATIONS:,} obligations on {store}", large, typical(warm))


def deliver(obligations: int, server: str | None, cold: bool = False) -> Cost:
    """The six commands' time: in one process that has started already, as DBOS's is, or `cold` in six."""
    with TemporaryDirectory() as folder, _database(server) as url:
        home = Path(folder)
        variables = {"DELIVERY_HOME": folder, **({"DELIVERY_DATABASE_URL": url} if url else {})}
        delivery = partial(sandbox, home, url=url)
        write_book(home, obligations, Month(2026, 1))
        delivery("2026-01-27T17:00", "maker", "init --sandbox")
        with _mocks_on_http(home):
            imports = [f"import {kind} {kind}.csv" for kind in ("accounts", "positions", "prices")]
            loads = [f"mock load {registry} holdings-{registry}.csv" for registry, _ in CONTRACTS.values()]
            for command in (*imports, *loads, "run"):
                delivery("2026-01-27T19:00", "maker", command)
            if cold:
                costs = [delivery(*step)[0] for step in TIMED]
            else:
                whole, printed = process([sys.executable, "-m", "benchmarks.started"], variables)
                costs = [Cost(seconds, whole.megabytes) for seconds in json.loads(printed)]
        expiries = json.loads(delivery("2026-01-30T13:00", "maker", "status")[1])["expiries"]
    if [row["state"] for expiry in expiries for row in expiry["obligations"]] != ["settled"] * obligations:
        raise SystemExit("Not every obligation settled.")
    steps = ", ".join(
        f"{step[2].split(' -')[0]} {cost.seconds:.2f}" for step, cost in zip(TIMED, costs, strict=True)
    )
    print(f"  {obligations:,}: {steps}", file=sys.stderr)
    return Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


@contextmanager
def _mocks_on_http(home: Path) -> Iterator[None]:
    command = [*DELIVERY, "mock", "serve", "--port", "0", "--json"]
    with subprocess.Popen(command, env=environment(DELIVERY_HOME=str(home)), stdout=subprocess.PIPE) as mocks:
        try:
            assert mocks.stdout
            url = json.loads(mocks.stdout.readline())["url"]
            tables = (
                f'[registries.{name}]\nadapter = "mock"\nurl = "{url}"\n' for name, _ in CONTRACTS.values()
            )
            (home / "delivery.toml").write_text(f"sandbox = true\n{''.join(tables)}", encoding="utf-8")
            yield
        finally:
            mocks.terminate()


@contextmanager
def _database(server: str | None) -> Iterator[str | None]:
    if server is None:
        yield None
        return
    name, engine = (
        f"bench_{secrets.token_hex(4)}",
        create_engine(parse_url(server), isolation_level="AUTOCOMMIT"),
    )
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield engine.url.set(drivername="postgresql", database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()


def _dbos_rate(server: str | None) -> float:
    with TemporaryDirectory() as folder, _database(server) as url:
        script = Path(__file__).with_name("dbos_workflows.py")
        return float(
            process([sys.executable, script, url or f"sqlite:///{folder}/dbos.sqlite"])[1].split()[-1]
        )
