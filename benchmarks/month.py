"""Each command of a month that is keyed by hand, as an operator waits for it."""

import csv
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.books import CONTRACTS, write_book
from benchmarks.measure import Row, at_most, sandbox
from delivery.month import Month

SMALL, LARGE = 200, 2000  # obligations
SYMBOLS = "RJ6", "CB6"
REGISTRIES = [CONTRACTS[symbol][0] for symbol in SYMBOLS]
_BLOCK = "program", "vintage", "quantity", "serial_start", "serial_end"


def rows(repeats: int) -> Iterator[Row]:
    small, large = ([_played(size) for _ in range(repeats)] for size in (SMALL, LARGE))
    for work in large[0]:
        many, few = (median(run[work] for run in runs) for runs in (large, small))
        yield at_most(f"{work}, with {LARGE:,} obligations", many, few, 12)


def _played(obligations: int) -> dict[str, float]:
    with TemporaryDirectory() as folder:
        return play(Path(folder), obligations)


def play(home: Path, obligations: int) -> dict[str, float]:
    """The seconds that each step took, by its name."""
    write_book(home, obligations, Month(2026, 1), SYMBOLS)
    desk = _Desk(home, "2026-01-28T10:00")
    desk.does("init --sandbox --manual")
    for kind in "accounts", "positions", "prices":
        desk.does(f"import {kind} {kind}.csv")
    for registry in REGISTRIES:
        desk.does(f"import holdings {registry} holdings-{registry}.csv --as-of now")
    desk.times("Opening the expiries", "run")
    desk.times("Proposing every tender", "tender propose --all")
    desk.times("Confirming every tender", "tender confirm --all --yes", "checker")

    desk.now = "2026-01-29T10:00"
    desk.times("Issuing the sellers' sheets", "run")
    desk.times("`status`", "status")
    desk.times("Listing the sheets", "transfer sheet")
    desk.keys_the_sheets("sellers'")

    desk.now = "2026-01-30T10:00"
    desk.times("Importing the buyers' payments", "import payments payments-in.csv")
    desk.times("Issuing the buyers' sheets", "run")
    desk.keys_the_sheets("buyers'")
    desk.does("import payments payments-out.csv")
    if {expiry["state"] for expiry in desk.does("status")["expiries"]} != {"closed"}:
        raise SystemExit("Not every expiry closed.")

    desk.times("Every party's papers", "paperwork")
    desk.times("The workbook", f"report --output {home / 'desk.xlsx'}")
    desk.times("The month's pack", f"report --output {home / 'pack.zip'}")
    desk.times("`audit verify`", "audit verify")
    return desk.seconds


class _Desk:
    def __init__(self, home: Path, now: str) -> None:
        self.home, self.now = home, now
        self.seconds: dict[str, float] = {}
        self._exported: dict[str, list[list[object]]] = defaultdict(list)  # by registry

    def does(self, command: str) -> Any:
        return json.loads(sandbox(self.home, self.now, "maker", command)[1])

    def times(self, work: str, command: str, operator: str = "maker") -> None:
        self.seconds[work] = sandbox(self.home, self.now, operator, command)[0].seconds

    def keys_the_sheets(self, whose: str) -> None:
        """Each registry's export shows them all, and all that it showed before."""
        for sheet in self.does("transfer list --state pending")["transfers"]:
            row = sheet["id"][1:], self.now[:10], sheet["sender"], sheet["receiver"], "Completed"
            self._exported[sheet["registry"]] += [[*row, *map(it.get, _BLOCK)] for it in sheet["blocks"]]
        for registry, exported in self._exported.items():
            with (self.home / f"{registry}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(
                    [("id", "date", "sender", "receiver", "status", *_BLOCK), *exported]
                )
        exports = " ".join(f"{registry}.csv" for registry in REGISTRIES)
        self.times(
            f"Importing the exports that show the {whose} units", f"import files {exports} --as-of now"
        )
        self.times(f"Approving the outcomes of the {whose} sheets", "approval confirm --all --yes", "checker")
        self.does("run")
