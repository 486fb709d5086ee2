"""The rows that one transaction has read or made: one object for each, whose changes are written in bulk.

Changes are written before each query, so that a query sees them. A view that only reads writes nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from sqlalchemy import Connection, Executable, Result

from workflows.store import bulk, seals
from workflows.store.queries import queries
from workflows.store.stored import CHANGES, Changes, Stored

Row = TypeVar("Row", bound=Stored)


class Rows:
    def __init__(self, connection: Connection, *, writing: bool) -> None:
        self.connection, self._writing = connection, writing
        self.dialect = connection.dialect.name
        self.touched = seals.Touched()
        self._known: dict[type[Stored], dict[Any, Any]] = defaultdict(dict)  # by primary key
        self._changed = Changes()
        self._new: dict[Stored, None] = {}
        self._gone: list[Stored] = []

    def ask(self, query: Executable, values: Mapping[str, Any] | None = None) -> Result[*tuple[Any, ...]]:
        self.write()
        return self.connection.execute(query, values)

    def load(self, table: type[Row], query: Executable, values: Mapping[str, Any] | None = None) -> list[Row]:
        """`query` selects all the table's columns."""
        known, key_of, names, rows = self._known[table], table.key_of, tuple(table.defaults), []
        for found in self.ask(query, values).all():
            cells = dict(zip(names, found, strict=True))
            if (row := known.get(key := key_of(cells))) is None:
                row = known[key] = object.__new__(table)
                cells[CHANGES] = self._changed
                object.__setattr__(row, "__dict__", cells)
            rows.append(row)
        return rows

    def get(self, table: type[Row], key: Any) -> Row | None:
        if key not in self._known[table]:
            names = table.__table__.primary_key.columns.keys()
            wanted = dict(zip(names, key if len(names) > 1 else [key], strict=True))
            for query in queries(self.dialect, table, wanted):
                self.load(table, *query)
        return self._known[table].get(key)

    def add(self, row: Stored) -> None:
        if row.__dict__.get(CHANGES) is not self._changed:
            self._new[row] = None

    def remove(self, row: Stored) -> None:
        if row in self._new:
            del self._new[row]
        else:
            del self._known[type(row)][row.key_of(row.__dict__)], row.__dict__[CHANGES]
            self._changed.pop(row, None)
            self._gone.append(row)

    def write(self) -> None:
        """Removals go first and new rows last, so that a key can be used again at once."""
        if not (self._writing and (self._gone or self._changed or self._new)):
            return
        changed = {
            row: tuple(name for name, old in before.items() if row.__dict__[name] != old)
            for row, before in self._changed.items()
        }
        changed = {row: names for row, names in changed.items() if names}
        seals.touch(self.touched, (*self._new, *self._gone, *changed))
        self._send(bulk.delete, ((row, ()) for row in self._gone))
        self._send(bulk.update, changed.items())
        self._send(bulk.insert, ((row, None) for row in self._new))
        for row in self._new:
            self._known[type(row)][row.key_of(row.__dict__)] = row
            row.__dict__[CHANGES] = self._changed
        for pending in self._gone, self._changed, self._new:
            pending.clear()

    def end(self) -> None:
        self._changed.ended = True

    def _send(self, verb: Any, rows: Iterable[tuple[Stored, bulk.Names | None]]) -> None:
        """Of each row, the named cells and its key; or all its cells."""
        alike = defaultdict(list)
        for row, names in rows:
            alike[type(row), names].append(row.__dict__)
        for (table, some), cells in alike.items():
            keys = table.__table__.primary_key.columns.keys()
            if some and set(some) & set(keys):
                raise RuntimeError(f"the key of a {table.__name__} cannot change")
            names = tuple(table.defaults) if some is None else (*some, *keys)
            verb(self.connection, table.__table__, names, [[it[name] for name in names] for it in cells])
