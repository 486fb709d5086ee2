"""Makes the fixture of the newest schema: a desk in mid-delivery, as plain SQL.

After adding a migration, run `python -m tests.workflows.store.dump` and commit the new file.
Never remake the fixture of a schema that has been released.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.workflows import scenes
from tests.workflows.terminal import Terminal
from workflows.home import DATABASE
from workflows.store import schema

DUMPS = Path(__file__).with_name("dumps")


def play_to_mid_delivery(desk):
    """ALDER's units are at the house, BIRCH has paid, and CEDAR has not."""
    desk.at("2026-01-27 17:00")("init --sandbox")
    scenes.confirmed_rggi(desk, ALDER=-5, BIRCH=3, CEDAR=2)
    scenes.pay(desk.at(scenes.FIRST_DAY), "BIRCH", "60000.00")
    desk("run")


def load(version, path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript((DUMPS / f"{version}.sql").read_text(encoding="utf-8"))
    return path


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        desk = Terminal(Path(folder))
        desk.variables["DELIVERY_DATABASE_URL"] = ""  # its own SQLite file, whatever the shell says
        play_to_mid_delivery(desk)
        with closing(sqlite3.connect(desk.home / DATABASE)) as made:
            lines = [line.rstrip() for statement in made.iterdump() for line in statement.splitlines()]
    target = DUMPS / f"{schema.versions()[-1]}.sql"
    target.write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"Wrote {target}.")
