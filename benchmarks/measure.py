"""Timing whole processes, as a user waits for them."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile
from typing import NamedTuple

DELIVERY = (str(Path(sys.executable).with_name("delivery")),)


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of resident memory


class Row(NamedTuple):
    work: str
    measured: str
    baseline: str
    ratio: str
    target: str
    met: bool


def environment(**variables: str) -> dict[str, str]:
    """Never a real desk's; and with bytecode kept, as it is for any installed package."""
    dropped = "DELIVERY_", "PYTHONDONTWRITEBYTECODE"
    return {key: value for key, value in os.environ.items() if not key.startswith(dropped)} | variables


def process(
    command: Sequence[object], variables: Mapping[str, str] = {}, refused: bool = False
) -> tuple[Cost, str]:
    words = [str(word) for word in command]
    with TemporaryFile("w+") as asides:  # a confirmation lists all that it confirms on standard error
        began = time.perf_counter()
        with subprocess.Popen(
            words, env=environment(**variables), stdout=subprocess.PIPE, stderr=asides, text=True
        ) as child:
            assert child.stdout
            printed = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(status) not in (0, int(refused)):
            asides.seek(0)
            raise SystemExit(f"{' '.join(words)} failed:\n{printed[-1000:]}\n{asides.read()[-2000:]}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - began, peak / 1e6), printed


def sandbox(
    home: Path, moment: str, operator: str, command: str, url: str | None = None, refused: bool = False
) -> tuple[Cost, str]:
    """A command at a desk in winter, New York time. Files that it names are in the desk's folder."""
    words = [home / word if word.endswith(".csv") else word for word in command.split()]
    variables = {"HOME": str(home), "NOW": f"{moment}-05:00", "OPERATOR": operator, "DATABASE_URL": url or ""}
    return process([*DELIVERY, *words, "--json"], {f"DELIVERY_{k}": v for k, v in variables.items()}, refused)


def typical(costs: Iterable[Cost]) -> Cost:
    return Cost(*map(median, zip(*costs, strict=True)))


def at_most(work: str, measured: float, baseline: float, limit: float, unit: str = "s") -> Row:
    digits = 2 if unit == "s" else 0
    figures = (f"{figure:,.{digits}f} {unit}" for figure in (measured, baseline))
    return Row(
        work, *figures, f"{measured / baseline:.2f}x", f"at most {limit:g}x", measured <= limit * baseline
    )


def tenfold(work: str, large: Cost, small: Cost) -> list[Row]:
    return [
        at_most(f"{work}, time", large.seconds, small.seconds, 12),
        at_most(f"{work}, memory", large.megabytes, small.megabytes, 10, "MB"),
    ]
