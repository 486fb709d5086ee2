"""Sellers who share one account, as a member's clients do: ten times the sellers and blocks."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.measure import Row, at_most, sandbox

SELLERS, BLOCKS_A_SELLER, LOTS = (200, 2_000), 25, 10


def rows(repeats: int) -> Iterator[Row]:
    for how, share in ("that holds enough", 1), ("that is short by half", 2):
        small, large = (_times(sellers, share, repeats) for sellers in SELLERS)
        for command, seconds in large.items():
            work = f"`{command}`, {SELLERS[1]:,} sellers in one account {how}"
            yield at_most(work, seconds, small[command], 12)


def _times(sellers: int, share: int, repeats: int) -> dict[str, float]:
    names, size = [f"S{number}" for number in range(sellers)], LOTS * 1000 // BLOCKS_A_SELLER // share
    files = {
        "accounts": ["party,registry,account", "HOUSE,coats,H", "B,coats,B"]
        + [f"{name},coats,OMNIBUS" for name in names],
        "positions": ["party,symbol,month,lots", f"B,RJ6,2026-01,{sellers * LOTS}"]
        + [f"{name},RJ6,2026-01,-{LOTS}" for name in names],
        "prices": ["symbol,month,settlement_price", "RJ6,2026-01,20.00"],
        "holdings": ["account,program,vintage,serial_start,quantity"]
        + [f"OMNIBUS,RGGI,{2020 + at % 5},{at * 1000 + 1},{size}" for at in range(sellers * BLOCKS_A_SELLER)],
    }
    with TemporaryDirectory() as name:
        folder, moment = Path(name), "2026-01-28T10:00"
        (home := folder / "desk").mkdir()
        for kind, lines in files.items():
            (home / f"{kind}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        imports = (f"import {kind} {kind}.csv" for kind in ("accounts", "positions", "prices"))
        for words in "init --sandbox", *imports, "mock load coats holdings.csv", "run":
            sandbox(home, moment, "maker", words)
        times: dict[str, list[float]] = {"readiness": [], "tender propose --all": []}
        for repeat in range(repeats):
            copy = shutil.copytree(home, folder / str(repeat))
            for words, seconds in times.items():
                seconds.append(sandbox(copy, moment, "maker", words, refused=share > 1)[0].seconds)
            if (
                len(json.loads(sandbox(copy, moment, "maker", "tender list")[1])["tenders"])
                < sellers // share
            ):
                raise SystemExit("Not all that the account holds was tendered.")
    return {words: median(seconds) for words, seconds in times.items()}
