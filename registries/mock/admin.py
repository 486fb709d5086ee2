"""The client for whoever runs a mock: it sets the scene and audits the books. No fault applies to it."""

import json
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any, TypeVar

import httpx
from pydantic_core import to_json

from delivery.blocks import Block
from delivery.errors import BadInput
from registries import wire
from registries.adapter import Record
from registries.connection import Connection
from registries.mock.access import admin_token
from registries.profiles import PROFILES

T = TypeVar("T")


class Admin:
    def __init__(
        self,
        name: str,
        url: str,
        secret: str,
        *,
        transport: httpx.BaseTransport | None = None,
        clock: Callable[[], datetime] | None = None,
    ) -> None:
        if name not in PROFILES:
            raise BadInput(f"There is no mock registry {name!r}.", f"Choose from {', '.join(PROFILES)}.")
        self._name, self._token = name, admin_token(secret, name)
        self._connection = Connection(
            PROFILES[name].title,
            url,
            timeout=600,  # loading EPA's whole bulk set is one call
            headers={"Authorization": f"Bearer {self._token}"},
            transport=transport,
            clock=clock,
        )

    def open_accounts(
        self, accounts: Iterable[str], *, clearing: bool = False, compliance: bool = False
    ) -> None:
        """Open those that are new. An account keeps any type that it was ever given."""
        self._call(
            "accounts", wire.OPENINGS.write([wire.Opening(list(accounts), clearing, compliance)]), json.loads
        )

    def load(self, rows: Iterable[tuple[str, Block]]) -> int:
        """Issue blocks into accounts, all or none, and count the blocks."""
        listed = list(rows)
        self._call("load", wire.ROWS.write(listed), json.loads)
        return len(listed)

    def holdings(self) -> list[tuple[str, Block]]:
        """Every unit in the books. A retired certificate stays listed under its last holder."""
        return self._call("holdings", b"", wire.ROWS.read)

    def transfers(self) -> list[Record]:
        """Every transfer, refused ones included, oldest first."""
        return self._call("transfers", b"", wire.RECORDS.read)

    def reject(self, id: str, reason: str) -> Record:
        """Play a receiver who turns down the transfer that is waiting for it."""
        return self._call("reject", to_json({id: reason}), wire.RECORDS.read)[0]

    def outage(self, on: bool) -> None:
        self._call("outage", to_json({"on": on}), json.loads)

    def faults(
        self,
        errors: float = 0,
        lost_replies: float = 0,
        late_arrivals: float = 0,
        rate_limits: float = 0,
        malformed: float = 0,
        delay: float = 0,
        late_seconds: float = 60,
        seed: int = 0,
    ) -> None:
        """Replace the faults, and start the seed's sequence from its beginning."""
        faults = {
            "errors": errors,
            "lost_replies": lost_replies,
            "late_arrivals": late_arrivals,
            "rate_limits": rate_limits,
            "malformed": malformed,
            "delay": delay,
            "late_seconds": late_seconds,
            "seed": seed,
        }
        self._call("faults", to_json(faults), json.loads)

    def configure(self, /, **settings: object) -> dict[str, Any]:
        """Change these settings, all or none, and return them all."""
        return dict(self._call("settings", to_json(settings), json.loads))

    def close(self) -> None:
        self._connection.close()

    def _call(self, route: str, body: bytes, parse: Callable[[bytes], T]) -> T:
        def answer(reply: bytes) -> T:
            if reply.startswith(b'{"bad_input"'):
                raise BadInput(*json.loads(reply)["bad_input"])
            return parse(reply)

        return self._connection.change(f"/{self._name}/admin/{route}", body, answer, [self._token])
