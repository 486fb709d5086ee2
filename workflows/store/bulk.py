"""Many rows in one statement, in the way that each driver takes fastest."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from json import JSONEncoder
from typing import Any

from sqlalchemy import Connection, Dialect, Table
from sqlmodel.sql.sqltypes import UTCDateTime

from workflows.store.queries import MOST_PARAMETERS

Names = tuple[str, ...]
Rows = Sequence[Sequence[Any]]


def insert(connection: Connection, table: Table, names: Names, rows: Rows) -> None:
    _send(connection, "insert", table, names, rows)


def update(connection: Connection, table: Table, names: Names, rows: Rows) -> None:
    """`names` are the columns to set, and then the primary key's."""
    _send(connection, "update", table, names, rows)


def delete(connection: Connection, table: Table, names: Names, rows: Rows) -> None:
    """`names` are the primary key's."""
    _send(connection, "delete", table, names, rows)


def _send(connection: Connection, verb: str, table: Table, names: Names, rows: Rows) -> None:
    statement, converters = _prepared(connection.dialect, verb, table, names)
    for batch in _converted(rows, converters):
        sent = (_as_json(batch),) if connection.dialect.name == "postgresql" else batch
        if (count := connection.exec_driver_sql(statement, sent).rowcount) != len(batch):
            raise RuntimeError(f"{verb} of {len(batch)} rows of {table.name} touched {count}")


def _converted(rows: Rows, converters: Sequence[Callable[[Any], Any] | None]) -> Iterator[list[Any]]:
    for start in range(0, len(rows), MOST_PARAMETERS):
        columns = zip(converters, zip(*rows[start : start + MOST_PARAMETERS], strict=True), strict=True)
        yield list(zip(*(map(convert, it) if convert else it for convert, it in columns), strict=True))


def _day_or_time(value: date) -> str:
    return value.isoformat()


_as_json = JSONEncoder(separators=(",", ":"), check_circular=False, default=_day_or_time).encode


@lru_cache(maxsize=512)
def _prepared(dialect: Dialect, verb: str, table: Table, names: Names) -> tuple[str, list[Any]]:
    quote, keys = dialect.identifier_preparer.quote, table.primary_key.columns
    if dialect.name == "postgresql":  # one JSON array, since psycopg would send a statement for each row
        source = "jsonb_array_elements(%s::jsonb) e"
        cells = [f"(e->>{at})::{table.c[name].type.compile(dialect)}" for at, name in enumerate(names)]
        values, join = f"SELECT {', '.join(cells)} FROM {source}", {"update": "FROM", "delete": "USING"}
        using = f"{join.get(verb)} {source}"
    else:
        cells, using = ["?"] * len(names), ""
        values = f"VALUES ({', '.join(cells)})"
    pairs = {name: f"{quote(name)} = {cell}" for name, cell in zip(names, cells, strict=True)}
    setting = ", ".join(pair for name, pair in pairs.items() if name not in keys)
    where = " AND ".join(pair for name, pair in pairs.items() if name in keys)
    statement = {
        "insert": f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, names))}) {values}",
        "update": f"UPDATE {quote(table.name)} SET {setting} {using} WHERE {where}",
        "delete": f"DELETE FROM {quote(table.name)} {using} WHERE {where}",
    }[verb]
    return statement, [_converter(dialect, table.c[name].type) for name in names]


def _converter(dialect: Dialect, kind: Any) -> Any:
    convert = kind.dialect_impl(dialect).bind_processor(dialect)
    # All that a unit of work writes happened at one time.
    return lru_cache(maxsize=8)(convert) if isinstance(kind, UTCDateTime) else convert
