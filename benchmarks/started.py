"""The timed commands, in one process that has done its imports. Prints the seconds that each took."""

import json
import os
import time
from contextlib import chdir, redirect_stdout
from importlib import import_module
from io import StringIO
from unittest import mock

from workflows.cli import command

TIMED = (
    ("2026-01-28T10:00", "maker", "tender submit tenders.csv"),
    ("2026-01-28T11:00", "checker", "tender confirm --all --yes"),
    ("2026-01-29T09:30", "maker", "run"),
    ("2026-01-30T09:00", "maker", "import payments payments-in.csv"),
    ("2026-01-30T09:30", "maker", "run"),
    ("2026-01-30T12:00", "maker", "import payments payments-out.csv"),
)


def timed(moment: str, operator: str, words: str) -> float:
    os.environ.update(DELIVERY_NOW=f"{moment}-05:00", DELIVERY_OPERATOR=operator)
    began = time.perf_counter()
    with mock.patch("sys.argv", ["delivery", *words.split(), "--json"]), redirect_stdout(StringIO()):
        if command():
            raise SystemExit(f"`delivery {words}` failed.")
    return time.perf_counter() - began


if __name__ == "__main__":
    for module in (
        "workflows.cli.app",
        "workflows.engine.run",
        "workflows.intake.block_files",
        "registries.http",
    ):
        import_module(module)
    with chdir(os.environ["DELIVERY_HOME"]):
        print(json.dumps([timed(*step) for step in TIMED]))
