"""The adapter for a registry that speaks our wire format, as every mock does.

It puts the right holder's token on each item, and believes a reply only if it answers what was asked.
"""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import TypeVar

import httpx

from delivery.blocks import Block, same_units
from delivery.errors import BadInput
from registries import wire
from registries.adapter import Adapter, Condition, Instruction, NotReached, Record
from registries.connection import Connection, redacted
from registries.profiles import profile
from registries.wire import Garbled

T = TypeVar("T")
Asked = TypeVar("Asked", wire.Send, wire.Step)

_log = logging.getLogger(__name__)


def connect(
    name: str,
    url: str,
    tokens: Callable[[str], str],
    *,
    transport: httpx.BaseTransport | None = None,
    clock: Callable[[], datetime] | None = None,
    timeout: float = 30,
) -> Adapter:
    """An adapter for the registry at `url`/`name`.

    `tokens` gives an account holder's token, or raises BadInput. `clock` is for a sandbox: its time goes
    with each call, and the mocks keep it.
    """
    connection = Connection(profile(name).title, url, transport=transport, clock=clock, timeout=timeout)
    return _HttpRegistry(name, connection, tokens)


class _HttpRegistry:
    def __init__(self, name: str, connection: Connection, tokens: Callable[[str], str]) -> None:
        self._name, self._connection, self._tokens = name, connection, tokens

    def condition(self) -> Condition:
        return self._connection.get(f"/{self._name}/condition", _condition)

    def holdings(self, accounts: Sequence[str]) -> Mapping[str, Sequence[Block]]:
        asks = []
        for account in dict.fromkeys(accounts):
            try:
                asks.append(wire.AskHoldings(account, self._tokens(account)))
            except BadInput:
                continue  # an account that the desk does not operate
        held: dict[str, list[Block]] = {}
        denied: dict[str, str] = {}
        for chunk in _chunks(asks):
            while chunk:
                pages = list(zip(chunk, self._holdings_pages(chunk), strict=True))
                for ask, page in pages:
                    if page.denied:
                        denied[ask.account] = redacted(page.denied, [ask.token])
                    elif page.blocks is not None:
                        held.setdefault(ask.account, []).extend(page.blocks)
                chunk = [replace(ask, after=page.next) for ask, page in pages if page.next]
        if denied and len(denied) == len(asks):
            raise NotReached(next(iter(denied.values())), "Check the desk's tokens for this registry.")
        for reason in denied.values():
            _log.warning("%s", reason)
        return {account: blocks for account, blocks in held.items() if account not in denied}

    def _holdings_pages(self, asks: list[wire.AskHoldings]) -> list[wire.HoldingsPage]:
        def parse(body: bytes) -> list[wire.HoldingsPage]:
            pages = _one_each(asks, wire.HOLDINGS.read(body))
            for ask, page in zip(asks, pages, strict=True):
                _require(page.account == ask.account, "it is about another account")
                _require(all(block.quantity > 0 for block in page.blocks or ()), "a block has no units")
                _require(not (page.next and ask.after and page.next <= ask.after), "its pages repeat")
            return pages

        body = wire.HOLDINGS_ASKED.write(asks)
        secrets = [ask.token for ask in asks]
        return self._connection.read(f"/{self._name}/holdings", body, parse, secrets)

    def send(self, instructions: Sequence[Instruction]) -> Sequence[Record]:
        answers: dict[int, wire.Answer] = {}
        items = {}
        for place, instruction in enumerate(instructions):
            try:
                items[place] = wire.Send(instruction.sender, self._tokens(instruction.sender), instruction)
            except BadInput as error:
                answers[place] = wire.Answer(denied=error.message)
        answers |= self._change("send", wire.SENDS, items, instructions)
        now = self._connection.now()
        return [
            answers[place].record
            or Record(
                "",
                instruction.reference,
                instruction.sender,
                instruction.receiver,
                instruction.blocks,
                "refused",
                now,
                None,
                answers[place].denied,
            )
            for place, instruction in enumerate(instructions)
        ]

    def advance(self, records: Sequence[Record]) -> Sequence[Record]:
        return self._step(
            records,
            [record.awaits if record.awaits in ("sender", "receiver") else "look" for record in records],
        )

    def withdraw(self, records: Sequence[Record]) -> Sequence[Record]:
        return self._step(records, ["withdraw"] * len(records))

    def _step(self, records: Sequence[Record], acts: Sequence[wire.Act]) -> list[Record]:
        items, hindrances = {}, {}
        for place, (record, act) in enumerate(zip(records, acts, strict=True)):
            if record.status != "pending":
                continue
            # Without the right party's token, the other's can still show what became of the transfer.
            parties = (
                (record.receiver, record.sender) if act == "receiver" else (record.sender, record.receiver)
            )
            for party in parties:
                try:
                    items[place] = wire.Step(party, self._tokens(party), record.id, act)
                    break
                except BadInput as error:
                    if act != "look" and party == parties[0]:
                        hindrances[place] = error.message
        answers = self._change("step", wire.STEPS, items, records)
        results = []
        for place, before in enumerate(records):
            answer = answers.get(place, wire.Answer())
            after, reason = answer.record or before, answer.denied or hindrances.get(place)
            stuck = reason and after.status == "pending" and after.awaits == before.awaits
            results.append(replace(after, reason=reason or "") if stuck else after)
        return results

    def _change(
        self,
        path: str,
        codec: wire.Codec[list[Asked]],
        items: Mapping[int, Asked],
        about: Sequence[Instruction | Record],
    ) -> dict[int, wire.Answer]:
        """One request for `items`, which are keyed by their place in `about`."""

        def parse(body: bytes) -> dict[int, wire.Answer]:
            answers = dict(zip(items, _one_each(list(items), wire.ANSWERS.read(body)), strict=True))
            for place, answer in answers.items():
                _require(bool(answer.record) != bool(answer.denied), "an item has no single answer")
                if answer.record:
                    _check_record(answer.record)
                    _require(_describes(answer.record, about[place]), "it is about another transfer")
                answer.denied = answer.denied and redacted(answer.denied, [items[place].token])
            return answers

        if not items:
            return {}
        body = codec.write(list(items.values()))
        secrets = [item.token for item in items.values()]
        return self._connection.change(f"/{self._name}/{path}", body, parse, secrets)

    def find(self, account: str, references: Sequence[str]) -> Sequence[Record]:
        found: dict[int, Record] = {}
        for chunk in _chunks(list(dict.fromkeys(references))):
            found |= self._transfers(account, chunk, None)
        return [found[number] for number in sorted(found)]

    def history(self, account: str, since: datetime | None) -> Sequence[Record]:
        return list(self._transfers(account, None, since).values())

    def _transfers(
        self, account: str, references: list[str] | None, since: datetime | None
    ) -> dict[int, Record]:
        # Being kept out must be an error: an empty list would say that it is safe to send again.
        try:
            ask = wire.AskTransfers(account, self._tokens(account), references, since)
        except BadInput as error:
            raise NotReached(error.message, error.advice) from None
        wanted = set(references or ())

        def parse(body: bytes) -> wire.TransfersPage:
            (page,) = _one_each([ask], wire.TRANSFERS.read(body))
            _require(page.next is None or page.next > ask.after, "its pages repeat")
            for _, record in page.records:
                _check_record(record)
                _require(account in (record.sender, record.receiver), "it is about another account")
                _require(not wanted or record.reference in wanted, "it is about another transfer")
            return page

        found: dict[int, Record] = {}
        while True:
            body = wire.TRANSFERS_ASKED.write([ask])
            page = self._connection.read(f"/{self._name}/transfers", body, parse, [ask.token])
            if page.denied:
                raise NotReached(
                    redacted(page.denied, [ask.token]), "Check the desk's token for that account."
                )
            found.update(page.records)
            if page.next is None:
                return found
            ask.after = page.next

    def close(self) -> None:
        self._connection.close()


def _chunks(items: list[T]) -> Iterator[list[T]]:
    return (items[start : start + wire.MOST_ITEMS] for start in range(0, len(items), wire.MOST_ITEMS))


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Garbled(otherwise)


def _one_each(asked: Sequence[object], answers: list[T]) -> list[T]:
    _require(len(answers) == len(asked), f"{len(answers)} answers to {len(asked)} items")
    return answers


def _condition(body: bytes) -> Condition:
    return _one_each([None], wire.CONDITIONS.read(body))[0]


def _check_record(record: Record) -> None:
    _require(record.updated_at.tzinfo is not None, "a time has no zone")
    _require((record.status == "pending") == (record.awaits is not None), "a status contradicts its step")
    if record.status != "refused":
        _require(bool(record.id), "a transfer has no id")
        _require(all(block.quantity > 0 for block in record.blocks), "a block has no units")


def _describes(record: Record, asked: Instruction | Record) -> bool:
    return (
        (record.reference, record.sender, record.receiver) == (asked.reference, asked.sender, asked.receiver)
        and (isinstance(asked, Instruction) or record.id == asked.id)
        and (record.blocks == asked.blocks or same_units(record.blocks, asked.blocks))
    )
