"""Commands that should feel the same on any desk: start-up, and ten years of history."""

import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import chdir, redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from benchmarks.books import CONTRACTS, write_book
from benchmarks.measure import DELIVERY, Row, at_most, environment, process, typical
from delivery.month import Month
from delivery.rulebook import Rulebook
from workflows.cli.entry import main

MONTHS, SYMBOLS, OBLIGATIONS_A_MONTH = 120, ("RJ6", "NOU", "CB6"), 120
TODAY = {"DELIVERY_NOW": "2026-01-05T10:00-05:00"}

Command = tuple[Sequence[object], Mapping[str, str]]


def start_up(repeats: int) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        baseline: Command = [sys.executable, "-c", "import typer, pydantic"], {}
        for words in ["--help"], ["calendar", "RJ6", "2026-01"]:
            ours: Command = [*DELIVERY, *words], {"DELIVERY_HOME": folder}
            yield _compared(f"`{words[0]}`, beside `import typer, pydantic`", ours, baseline, repeats, 2)


def history(repeats: int) -> Iterator[Row]:
    with TemporaryDirectory() as old, TemporaryDirectory() as empty:
        process([*DELIVERY, "init", "--sandbox"], {"DELIVERY_HOME": empty})
        _deliver_ten_years(Path(old))
        for command in "run", "status":
            ours, baseline = (
                ([*DELIVERY, command], {"DELIVERY_HOME": home, **TODAY}) for home in (old, empty)
            )
            yield _compared(
                f"`{command}` with ten years stored, beside an empty desk", ours, baseline, repeats, 1.5
            )


def _compared(work: str, ours: Command, baseline: Command, repeats: int, limit: float) -> Row:
    process(*ours)  # so that neither pays for a cold cache
    process(*baseline)
    runs = [(process(*ours)[0], process(*baseline)[0]) for _ in range(repeats)]
    measured, base = map(typical, zip(*runs, strict=True))
    return at_most(work, measured.seconds, base.seconds, limit)


def _deliver_ten_years(home: Path) -> None:
    """Through the real commands, though in this process."""

    def delivery(command: str, operator: str = "maker") -> str:
        with mock.patch.dict(os.environ, DELIVERY_OPERATOR=operator), redirect_stdout(StringIO()) as printed:
            if main([*command.split(), "--json"]):
                raise SystemExit(f"`delivery {command}` failed.")
        return printed.getvalue()

    with mock.patch.dict(os.environ, environment(), clear=True), chdir(home):
        delivery("init --sandbox")
        for month in (Month(2016, 1).plus(number) for number in range(MONTHS)):
            write_book(home, OBLIGATIONS_A_MONTH, month, SYMBOLS)
            os.environ["DELIVERY_NOW"] = (
                Rulebook.standard().contract("RJ6", month).timetable.delivery_opens.isoformat()
            )
            for kind in "accounts", "positions", "prices":
                delivery(f"import {kind} {kind}.csv")
            for registry, _ in map(CONTRACTS.__getitem__, SYMBOLS):
                delivery(f"mock load {registry} holdings-{registry}.csv")
            delivery("run")
            delivery("tender submit tenders.csv")
            delivery("tender confirm --all --yes", "checker")
            for command in "import payments payments-in.csv", "run", "import payments payments-out.csv":
                delivery(command)
        states = [expiry["state"] for expiry in json.loads(delivery("status --all"))["expiries"]]
    if states != ["closed"] * MONTHS * len(SYMBOLS):
        raise SystemExit("Not every expiry closed.")
