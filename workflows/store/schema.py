"""Schema versions. Alembic is slow to import, so it is loaded only when there is something to migrate."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, inspect
from sqlalchemy.exc import IntegrityError

from delivery.errors import BadInput
from workflows.store.database import Store

MIGRATIONS = Path(__file__).with_name("migrations")
_MIGRATION_LOCK = 0x616C6C6F  # any number that all workers agree on


def versions() -> list[str]:
    """Oldest first. A migration's file name starts with its revision."""
    return sorted(path.name.partition("_")[0] for path in MIGRATIONS.glob("versions/[0-9]*.py"))


def version_of(store: Store) -> str | None:
    if store.path and not store.path.exists():
        return None
    with store.connect() as connection:
        return stored_version(connection)


def stored_version(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def refuse_newer(version: str) -> None:
    if version not in (known := versions()):
        raise BadInput(
            f"The database has schema {version}, from a newer release; this release knows up to {known[-1]}.",
            "Upgrade allowance-delivery. Nothing was changed.",
        )


@contextmanager
def migrate(store: Store, version: str = "head") -> Iterator[Connection]:
    """Upgrade, then run the block, in one transaction: a failure leaves the database as it was."""
    store.make_file()
    try:
        # SQLite alters a table by copying and dropping it, which its foreign keys would refuse.
        with store.connect(write=True, foreign_keys=False) as connection:
            if not store.path:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
            apply(connection, version)
            yield connection
            if store.path and (orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
                raise _misfit(f"a row of {orphan.table} refers to a missing {orphan.parent}")
            store.commit(connection)
    except IntegrityError as error:
        raise _misfit(str(error.orig).splitlines()[0]) from None


def apply(connection: Connection, version: str = "head") -> None:
    """Run migrations inside `migrate`'s transaction."""
    from alembic import command
    from alembic.config import Config

    if connection.dialect.name == "postgresql":  # it alters no table whose rows still wait for their checks
        connection.exec_driver_sql("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, version)


def _misfit(cause: str) -> BadInput:
    advice = "Nothing was changed. Check it with the release that wrote it: delivery audit verify"
    return BadInput(f"The stored data does not fit the schema: {cause}.", advice)
