"""Backups, and the upgrade that starts with one. A backup is a SQLite file, whichever database it is of."""

import os
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from sqlalchemy import MetaData

from delivery.errors import BadInput, Refused
from workflows.store import schema
from workflows.store.database import Store, sqlite_url


def unused_name(folder: Path, stem: str, now: datetime) -> Path:
    stem += f"-{now.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    names = (folder / f"{stem}{f'-{number}' if number else ''}.db" for number in count())
    return next(name for name in names if not name.exists())


def back_up(store: Store, target: Path) -> None:
    """Copy one consistent state. The file appears under its name only once it is whole."""
    if target.exists():
        raise BadInput(f"{target} already exists.", "Name a new file: a backup never overwrites.")
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    partial.touch(0o600)
    try:
        if store.path:
            with closing(store.engine.raw_connection()) as source, closing(sqlite3.connect(partial)) as copy:
                source.backup(copy)
        else:
            with closing(Store(sqlite_url(partial))) as portable:
                _copy(store, portable)
        partial.replace(target)
    except sqlite3.Error as error:
        raise Store(sqlite_url(target)).explain(error) from None
    finally:
        for leftover in (partial, Path(f"{partial}-journal")):
            leftover.unlink(missing_ok=True)


def restore(backup: Path, store: Store) -> None:
    if schema.version_of(store) is not None:
        raise Refused("This desk still has a database.", "Move it aside, or name an empty one, then restore.")
    if not backup.is_file():
        raise BadInput(f"There is no file {backup}.", "Name a file that `delivery backup` wrote.")
    with closing(Store(sqlite_url(backup))) as source:
        _copy(source, store)


def upgrade(store: Store, backups: Path, now: datetime, migrations: Path = schema.MIGRATIONS) -> Path | None:
    """Bring the schema up to date, and return the backup taken first if there was anything to do."""
    version = schema.version_of(store)
    if version is None:
        raise BadInput(
            "This desk has no database.", "Check DELIVERY_DATABASE_URL, or: delivery restore BACKUP"
        )
    schema.refuse_newer(version, migrations)
    if version == schema.versions(migrations)[-1]:
        return None
    target = unused_name(backups, f"schema-{version}", now)
    back_up(store, target)
    with store.connect(write=True) as connection:
        schema.migrate(connection, migrations=migrations)
        store.commit(connection)
    return target


def _copy(source: Store, target: Store) -> None:
    with source.connect() as reading:
        version = schema.stored_version(reading)
        if version is None:
            raise BadInput(
                f"{source.path} is not a desk's database.", "Name a file that `delivery backup` wrote."
            )
        schema.refuse_newer(version)
        with target.connect(write=True) as writing:
            schema.migrate(writing, version)
            old, new = MetaData(), MetaData()
            old.reflect(reading)
            new.reflect(writing)
            for name in sorted(new.tables.keys() - {"alembic_version"}):
                rows = reading.execute(old.tables[name].select().execution_options(yield_per=5000))
                for batch in rows.mappings().partitions():
                    writing.execute(new.tables[name].insert(), [dict(row) for row in batch])
            target.commit(writing)
