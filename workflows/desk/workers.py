"""Folders that share one database. Each has settings and a rulebook of its own, and they must agree."""

import json
import socket
import tomllib
from collections.abc import Iterator, Mapping
from datetime import timedelta
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any

from delivery.rulebook.book import STANDARD_FILE
from workflows.desk.settings import Settings
from workflows.home import RULEBOOK, read_text
from workflows.store.ledger import Ledger
from workflows.store.queries import AtLeast, Not
from workflows.store.tables import Worker
from workflows.words import some, when

REMEMBERED = timedelta(hours=24)
_SIGN_AGAIN = timedelta(minutes=10)
_STANDARD = "the release's rulebook"
_BY_MACHINE = "url", "epa_api"  # how to reach a registry may differ


class ThisWorker:
    """The `owner` has the database in its folder. Wherever that is moved or copied, it is the one worker."""

    def __init__(self, home: Path, settings: Settings, owner: bool) -> None:
        self._home, self._settings = home, settings
        self.name = "the database's own folder" if owner else f"{socket.gethostname()}:{home.resolve()}"

    @cached_property
    def digests(self) -> dict[str, str]:
        """By setting, so that a difference can be named. Not values: a webhook is a secret."""
        values = dict(_flat(self._settings.model_dump(exclude_defaults=True)))
        values[_STANDARD] = STANDARD_FILE.read_text("utf-8")
        if (path := self._home / RULEBOOK).exists():
            try:
                values[RULEBOOK] = tomllib.loads(read_text(path))
            except tomllib.TOMLDecodeError:  # whatever needs the rulebook says what is wrong with it
                values[RULEBOOK] = read_text(path)
        return {
            key: sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]
            for key, value in values.items()
            if value != {}
        }

    def sign_in(self, ledger: Ledger) -> None:
        known = ledger.get(Worker, self.name)
        if not known or known.digests != self.digests or abs(ledger.now - known.seen_at) >= _SIGN_AGAIN:
            ledger.replace(Worker(name=self.name, digests=self.digests, seen_at=ledger.now))

    def disagreements(self, ledger: Ledger) -> Iterator[str]:
        for other in ledger.all(Worker, name=Not(self.name), seen_at=AtLeast(ledger.now - REMEMBERED)):
            if keys := self._differences(other):
                yield (
                    f"Two workers share this database, {self.name} and {other.name}, "
                    f"and differ in {some(keys)}. "
                    "Give both the same files, and run each. "
                    f"If the other is used no more, this ends at {when(other.seen_at + REMEMBERED)}."
                )

    def take_over(self, ledger: Ledger) -> list[str]:
        """Forget a restored backup's workers. Returns the settings in which the last of them differed."""
        before = sorted(ledger.all(Worker), key=lambda worker: worker.seen_at)
        for worker in before:
            ledger.remove(worker)
        return [key for worker in before[-1:] for key in self._differences(worker) if key != _STANDARD]

    def _differences(self, other: Worker) -> list[str]:
        return sorted({key for key, _ in self.digests.items() ^ other.digests.items()})


def _flat(section: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif key not in _BY_MACHINE:
            yield prefix + key, value
