"""One mock registry's books, in SQLite: accounts, units and transfers. They know no rule.

Every unit has a serial here. Where the registry shows none, the books number the units privately, so
one way of splitting, reserving and moving ranges serves all. Ranges split and never merge.
"""

import json
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from delivery.blocks import Block, Kind
from registries.adapter import Awaits, Status
from registries.wire import Codec, Cursor

LAST_SERIAL = 2**62

_SCHEMA = """
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE accounts (
    account TEXT PRIMARY KEY, clearing INT NOT NULL, compliance INT NOT NULL
) WITHOUT ROWID;
CREATE TABLE units (
    series TEXT, start INT, stop INT NOT NULL CHECK (stop > start), kind BLOB NOT NULL,
    account TEXT NOT NULL, transfer INT, PRIMARY KEY (series, start)
) WITHOUT ROWID;
CREATE INDEX held ON units (account, series, start);
CREATE INDEX free ON units (account, series, start) WHERE transfer IS NULL;
CREATE INDEX reserved ON units (transfer) WHERE transfer IS NOT NULL;
CREATE TABLE transfers (
    number INTEGER PRIMARY KEY, reference TEXT NOT NULL, sender TEXT NOT NULL, receiver TEXT NOT NULL,
    blocks BLOB NOT NULL, created INT NOT NULL,
    status TEXT NOT NULL, steps TEXT NOT NULL, reason TEXT NOT NULL, updated INT NOT NULL, due INT
);
CREATE INDEX by_reference ON transfers (reference);
CREATE INDEX by_sender ON transfers (sender);
CREATE INDEX by_receiver ON transfers (receiver);
CREATE INDEX by_update ON transfers (updated);
CREATE INDEX by_due ON transfers (due) WHERE due IS NOT NULL;
CREATE TABLE late (number INTEGER PRIMARY KEY, due INT NOT NULL, route TEXT NOT NULL, body BLOB NOT NULL);
PRAGMA user_version = 1
"""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)
_BLOCKS = Codec(tuple[Block, ...])
_KIND = Codec(Kind)
_kind_text = lru_cache(maxsize=4096)(_KIND.write)
_kind = lru_cache(maxsize=4096)(_KIND.read)


class Account(NamedTuple):
    clearing: bool
    compliance: bool


@dataclass(slots=True)
class Transfer:
    number: int
    reference: str
    sender: str
    receiver: str
    blocks: tuple[Block, ...]
    created: datetime
    status: Status
    steps: tuple[Awaits, ...]  # those still to be taken
    reason: str
    updated: datetime
    due: datetime | None = None  # when the clock alone will change it


class Books:
    def __init__(self, path: Path | None, *, serials: bool) -> None:
        self._path, self._serials = path, serials
        self._lock = threading.Lock()
        self._connection: sqlite3.Connection | None = None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All other methods are called inside this, which shuts out other threads and processes."""
        with self._lock:
            connection = self._connection = self._connection or self._connect()
            self._run = connection.execute
            self._run("BEGIN IMMEDIATE")
            with connection:
                yield

    def _connect(self) -> sqlite3.Connection:
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
        connection = sqlite3.connect(
            self._path or ":memory:", timeout=20, isolation_level=None, check_same_thread=False
        )
        try:
            # Not WAL, which is reported to lose a commit between processes before SQLite 3.51.3.
            for pragma in ("journal_mode = TRUNCATE", "synchronous = FULL", "temp_store = MEMORY"):
                connection.execute(f"PRAGMA {pragma}")
            connection.execute("BEGIN IMMEDIATE")
            with connection:
                if not connection.execute("PRAGMA user_version").fetchone()[0]:
                    for statement in _SCHEMA.split(";"):
                        connection.execute(statement)
        except BaseException:
            connection.close()
            raise
        return connection

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        self._run("SAVEPOINT item")
        try:
            yield
        except sqlite3.Error:
            raise  # the whole transaction is lost, and perhaps the savepoint with it
        except Exception:
            self._run("ROLLBACK TO item")
            self._run("RELEASE item")
            raise
        self._run("RELEASE item")

    def notes(self) -> dict[str, str]:
        return dict(self._run("SELECT key, value FROM notes"))

    def note(self, key: str, value: str) -> None:
        self._run("REPLACE INTO notes VALUES (?, ?)", (key, value))

    def account(self, name: str) -> Account | None:
        row = self._run("SELECT clearing, compliance FROM accounts WHERE account = ?", (name,)).fetchone()
        return Account(*row) if row else None

    def open_account(self, name: str, *, clearing: bool, compliance: bool) -> None:
        self._run(
            "INSERT INTO accounts VALUES (?, ?, ?) ON CONFLICT (account) DO UPDATE "
            "SET clearing = clearing OR excluded.clearing, compliance = compliance OR excluded.compliance",
            (name, clearing, compliance),
        )

    def clash(self, block: Block) -> tuple[str, Block] | None:
        """Units already here that share a serial with `block`, or that describe its series differently."""
        series, start = _series(block.kind), block.serial_start
        last = self._last_before(series, LAST_SERIAL if start is None else start + block.quantity)
        if last is None:
            return None
        low, high, kind, account = last
        if start is None:
            return (account, Block(_kind(kind), high - low)) if _kind(kind) != block.kind else None
        return (account, Block(_kind(kind), high - low, low)) if high > start else None

    def issue(self, account: str, block: Block) -> None:
        series, start = _series(block.kind), block.serial_start
        if start is None:
            last = self._last_before(series, LAST_SERIAL)
            start = last[1] if last else 0
        self._insert(series, start, start + block.quantity, _kind_text(block.kind), account, None)

    def _last_before(self, series: str, serial: int) -> tuple[int, int, bytes, str] | None:
        query = (
            "SELECT start, stop, kind, account FROM units WHERE series = ? AND start < ? ORDER BY start DESC"
        )
        row: tuple[int, int, bytes, str] | None = self._run(f"{query} LIMIT 1", (series, serial)).fetchone()
        return row

    def _insert(self, *row: object) -> None:
        self._run("INSERT INTO units VALUES (?, ?, ?, ?, ?, ?)", row)

    def reserve(self, account: str, block: Block, transfer: int) -> list[Block]:
        """Set aside as much of `block` as the account has free, and describe it as the books do."""
        series, first = _series(block.kind), block.serial_start
        low, high = (0, LAST_SERIAL) if first is None else (first, first + block.quantity)
        rows = self._run(
            "SELECT start, stop, kind FROM units INDEXED BY free "
            "WHERE account = :account AND series = :series AND transfer IS NULL AND start < :high "
            "AND stop > :low AND start >= "
            "coalesce((SELECT max(start) FROM units WHERE series = :series AND start <= :low), 0) "
            "ORDER BY start",
            {"account": account, "series": series, "low": low, "high": high},
        )
        cuts, wanted = [], block.quantity
        for start, stop, kind in rows:
            begin = max(start, low)
            end = min(stop, high, begin + wanted)
            cuts.append((start, begin, end, stop, kind))
            if not (wanted := wanted - (end - begin)):
                break
        rows.close()
        change = "UPDATE units SET stop = ?, transfer = ? WHERE series = ? AND start = ?"
        for start, begin, end, stop, kind in cuts:
            if begin == start:
                self._run(change, (end, transfer, series, start))
            else:
                self._run(change, (begin, None, series, start))
                self._insert(series, begin, end, kind, account, transfer)
            if end < stop:
                self._insert(series, end, stop, kind, account, None)
        if first is None:
            return [Block(_kind(cuts[0][4]), block.quantity - wanted)] if cuts else []
        return [Block(_kind(kind), end - begin, begin) for _, begin, end, _, kind in cuts]

    def release(self, transfer: int, account: str) -> None:
        """Free a transfer's units, into the account in which they end up."""
        self._run("UPDATE units SET account = ?, transfer = NULL WHERE transfer = ?", (account, transfer))

    def holdings(
        self, account: str, after: Cursor | None = None, limit: int = -1
    ) -> list[tuple[Block, Cursor]]:
        """Blocks, each with the place just past it, so that a split between two pages repeats no unit."""
        columns, order = (
            ("stop - start, start, stop", "ORDER BY series, start")
            if self._serials
            else (f"sum(stop - start), NULL, {LAST_SERIAL}", "GROUP BY series ORDER BY series")
        )
        rows = self._run(
            f"SELECT series, kind, {columns} FROM units INDEXED BY held "
            f"WHERE account = ? AND (series, start) >= (?, ?) {order} LIMIT ?",
            (account, *(after or ("", 0)), limit),
        )
        return [(Block(_kind(kind), size, start), (series, stop)) for series, kind, size, start, stop in rows]

    def holders(self) -> list[str]:
        return [account for (account,) in self._run("SELECT DISTINCT account FROM units ORDER BY account")]

    def next_number(self) -> int:
        return int(self._run("SELECT coalesce(max(number), 0) + 1 FROM transfers").fetchone()[0])

    def add(self, transfer: Transfer) -> None:
        fixed = (
            transfer.number,
            transfer.reference,
            transfer.sender,
            transfer.receiver,
            _BLOCKS.write(transfer.blocks),
            _ticks(transfer.created),
        )
        self._run(
            "INSERT INTO transfers VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", fixed + _progress(transfer)
        )

    def update(self, transfer: Transfer) -> None:
        self._run(
            "UPDATE transfers SET status = ?, steps = ?, reason = ?, updated = ?, due = ? WHERE number = ?",
            (*_progress(transfer), transfer.number),
        )

    def transfer(self, number: int) -> Transfer | None:
        return next(iter(self._transfers("WHERE number = ?", (number,))), None)

    def all_transfers(self) -> list[Transfer]:
        return self._transfers("ORDER BY number", ())

    def due(self, now: datetime) -> list[Transfer]:
        return self._transfers("INDEXED BY by_due WHERE due <= ? ORDER BY due, number", (_ticks(now),))

    def find(self, account: str, references: Sequence[str], after: int, limit: int) -> list[Transfer]:
        return self._transfers(
            "INDEXED BY by_reference WHERE reference IN (SELECT value FROM json_each(?)) "
            "AND ? IN (sender, receiver) AND number > ? ORDER BY number LIMIT ?",
            (json.dumps(references), account, after, limit),
        )

    def history(self, account: str, since: datetime | None, after: int, limit: int) -> list[Transfer]:
        ticks = _ticks(since) if since else -LAST_SERIAL
        if since and not after:  # skip the years of transfers before the first that has changed
            query = "SELECT min(number) FROM transfers INDEXED BY by_update WHERE updated >= ?"
            after = (self._run(query, (ticks,)).fetchone()[0] or LAST_SERIAL) - 1
        found = {
            transfer.number: transfer
            for side in ("sender", "receiver")
            for transfer in self._transfers(
                f"INDEXED BY by_{side} WHERE {side} = ? AND number > ? AND updated >= ? "
                "ORDER BY number LIMIT ?",
                (account, after, ticks, limit),
            )
        }
        return [found[number] for number in sorted(found)[:limit]]

    def _transfers(self, clause: str, values: Sequence[object]) -> list[Transfer]:
        return [_transfer(row) for row in self._run(f"SELECT * FROM transfers {clause}", values)]

    def hold_back(self, route: str, body: bytes, until: datetime) -> None:
        self._run("INSERT INTO late (due, route, body) VALUES (?, ?, ?)", (_ticks(until), route, body))

    def arrivals(self, now: datetime) -> Iterable[tuple[datetime, str, bytes]]:
        """Hand over, once, the requests that were held back until `now` or before."""
        values = (_ticks(now),)
        rows = self._run(
            "SELECT due, route, body FROM late WHERE due <= ? ORDER BY due, number", values
        ).fetchall()
        if rows:
            self._run("DELETE FROM late WHERE due <= ?", values)
        return [(_moment(due), route, body) for due, route, body in rows]


def _series(kind: Kind) -> str:
    return repr(kind.series)


def _ticks(moment: datetime) -> int:
    return (moment - _EPOCH) // _TICK


def _moment(ticks: int) -> datetime:
    return _EPOCH + ticks * _TICK


def _progress(transfer: Transfer) -> tuple[object, ...]:
    return (
        transfer.status,
        " ".join(transfer.steps),
        transfer.reason,
        _ticks(transfer.updated),
        transfer.due and _ticks(transfer.due),
    )


def _transfer(row: Sequence[Any]) -> Transfer:
    number, reference, sender, receiver, blocks, created, status, steps, reason, updated, due = row
    return Transfer(
        number,
        reference,
        sender,
        receiver,
        _BLOCKS.read(blocks),
        _moment(created),
        status,
        tuple(steps.split()),
        reason,
        _moment(updated),
        None if due is None else _moment(due),
    )
