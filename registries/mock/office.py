"""One mock registry's front office: it checks tokens, suffers faults, and answers each call.

A call is one transaction. It first catches up with the clock, so nothing runs in the background.
"""

import json
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from registries import wire
from registries.mock.access import matches, token
from registries.mock.books import Books
from registries.mock.registry import Registry
from registries.mock.settings import Fault, Faults, Settings, validated
from registries.profiles import PROFILES, Profile

Asked = TypeVar("Asked", bound=wire.Item)

HOLDER_ROUTES = ("condition", "holdings", "transfers", "send", "step")
ADMIN_ROUTES = ("accounts", "load", "holdings", "transfers", "outage", "faults", "settings", "reject")
_OBJECT = wire.Codec(dict[str, Any])
_CHECKED = "checked"  # stands in for a good token, so that a request held back stores none


class ServedCall(NamedTuple):
    """The answer to an account holder's call, with any fault, outage or delay that the caller is to see."""

    body: bytes = b""
    fault: Fault | None = None
    outage: str = ""
    delay: float = 0


@lru_cache(maxsize=256)
def _rules(name: str, settings_text: str) -> tuple[Profile, Settings]:
    settings = Settings.model_validate_json(settings_text)
    return settings.applied_to(PROFILES[name]), settings


@lru_cache(maxsize=256)
def _faults(text: str) -> Faults:
    return Faults.model_validate_json(text)


class Office:
    def __init__(self, name: str, path: Path | None, secret: str) -> None:
        self._name, self._secret, self._profile = name, secret, PROFILES[name]
        self._books = Books(path, serials=self._profile.units != "quantities")

    def close(self) -> None:
        self._books.close()

    def serve(self, route: str, body: bytes, now: datetime) -> ServedCall:
        """Answer an account holder."""
        with self._books.transaction():
            notes = self._books.notes()
            registry = self._caught_up(notes, now)
            outage = notes.get("outage", "")
            faults, fault = _faults(notes.get("faults", "{}")), None
            if faults.strike:
                calls = int(notes["calls"])
                self._books.note("calls", str(calls + 1))
                fault = faults.draw(self._name, calls)
            served = ServedCall(fault=fault, delay=faults.delay)
            if fault in ("errors", "rate_limits"):
                return served
            if route not in ("send", "step"):
                return served._replace(body=self._read(registry, route, body, outage, now))
            if outage:
                return ServedCall(outage=outage, delay=faults.delay)
            sends = self._checked(wire.SENDS, body) if route == "send" else []
            steps = self._checked(wire.STEPS, body) if route == "step" else []
            if fault == "late_arrivals":
                body = wire.SENDS.write(sends) if sends else wire.STEPS.write(steps)
                self._books.hold_back(route, body, now + timedelta(seconds=faults.late_seconds))
                return served
            return served._replace(body=wire.ANSWERS.write(self._change(registry, [*sends, *steps], now)))

    def _caught_up(self, notes: dict[str, str], now: datetime) -> Registry:
        registry = Registry(*_rules(self._name, notes.get("settings", "{}")), self._books)
        for arrived, route, body in self._books.arrivals(now):
            registry.pass_time(arrived)
            if not notes.get("outage"):
                self._change(registry, (wire.SENDS if route == "send" else wire.STEPS).read(body), arrived)
        registry.pass_time(now)
        return registry

    def _checked(self, codec: wire.Codec[list[Asked]], body: bytes) -> list[Asked]:
        items = codec.read(body)
        for item in items:
            good = matches(item.token, token(self._secret, self._name, item.account))
            item.token = _CHECKED if good else ""
        return items

    def _denial(self, account: str) -> str:
        return f"{self._profile.title} did not accept the token given for account {account}."

    def _change(
        self, registry: Registry, items: Sequence[wire.Send | wire.Step], now: datetime
    ) -> list[wire.Answer]:
        return [self._answer(registry, item, now) for item in items]

    def _answer(self, registry: Registry, item: wire.Send | wire.Step, now: datetime) -> wire.Answer:
        if item.token != _CHECKED:
            return wire.Answer(denied=self._denial(item.account))
        if isinstance(item, wire.Step):
            record = registry.step(item.account, item.id, item.act, now)
            return wire.Answer(record, "" if record else f"Account {item.account} has no transfer {item.id}.")
        if item.account != item.instruction.sender:
            return wire.Answer(denied=self._denial(item.instruction.sender))
        return wire.Answer(registry.send(item.instruction, now))

    def _read(self, registry: Registry, route: str, body: bytes, outage: str, now: datetime) -> bytes:
        if route == "condition":
            return wire.CONDITIONS.write([registry.condition(outage, now)])
        if route == "holdings":
            return wire.HOLDINGS.write(
                [
                    registry.holdings(ask, now)
                    if ask.token == _CHECKED
                    else wire.HoldingsPage(ask.account, None, None, self._denial(ask.account))
                    for ask in self._checked(wire.HOLDINGS_ASKED, body)
                ]
            )
        return wire.TRANSFERS.write(
            [
                registry.transfers(ask)
                if ask.token == _CHECKED
                else wire.TransfersPage([], None, self._denial(ask.account))
                for ask in self._checked(wire.TRANSFERS_ASKED, body)
            ]
        )

    def administer(self, route: str, body: bytes, now: datetime) -> bytes:
        """Answer whoever runs the mock. No fault applies."""
        books = self._books
        with books.transaction():
            notes = books.notes()
            registry = self._caught_up(notes, now)
            match route:
                case "accounts":
                    for opening in wire.OPENINGS.read(body):
                        for account in opening.accounts:
                            registry.open_account(
                                account, clearing=opening.clearing, compliance=opening.compliance
                            )
                case "load":
                    registry.load(wire.ROWS.read(body))
                case "holdings":
                    return wire.ROWS.write(
                        [(holder, block) for holder in books.holders() for block, _ in books.holdings(holder)]
                    )
                case "transfers":
                    return wire.RECORDS.write(
                        [registry.record(transfer) for transfer in books.all_transfers()]
                    )
                case "reject":
                    rejections = _OBJECT.read(body).items()
                    return wire.RECORDS.write([registry.reject(id, str(why), now) for id, why in rejections])
                case "outage":
                    reason = "The registry is not operational."
                    books.note("outage", reason if _OBJECT.read(body).get("on") else "")
                case "faults":
                    books.note("faults", validated(Faults, _OBJECT.read(body)).model_dump_json())
                    books.note("calls", "0")
                case "settings":
                    return self._configure(notes.get("settings", "{}"), _OBJECT.read(body))
            return b"{}"

    def _configure(self, stored: str, changes: dict[str, Any]) -> bytes:
        settings = _rules(self._name, stored)[1]
        if changes:
            settings = settings.changed(self._profile, changes)
            self._books.note("settings", settings.model_dump_json())
        return json.dumps(settings.shown(self._profile)).encode()
