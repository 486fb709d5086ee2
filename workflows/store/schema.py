"""Schema versions. Alembic is slow to import, so it is loaded only when there is something to migrate."""

from pathlib import Path

from sqlalchemy import Connection, inspect

from delivery.errors import BadInput
from workflows.store.database import Store

MIGRATIONS = Path(__file__).with_name("migrations")
_MIGRATION_LOCK = 0x616C6C6F  # any number that all workers agree on


def versions(migrations: Path = MIGRATIONS) -> list[str]:
    """Oldest first. A migration's file name starts with its revision."""
    return sorted(path.name.partition("_")[0] for path in migrations.glob("versions/[0-9]*.py"))


def version_of(store: Store) -> str | None:
    if store.path and not store.path.exists():
        return None
    with store.connect() as connection:
        return stored_version(connection)


def stored_version(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def refuse_newer(version: str, migrations: Path = MIGRATIONS) -> None:
    if version not in (known := versions(migrations)):
        raise BadInput(
            f"The database has schema {version}, from a newer release; this release knows up to {known[-1]}.",
            "Upgrade allowance-delivery. Nothing was changed.",
        )


def migrate(connection: Connection, version: str = "head", migrations: Path = MIGRATIONS) -> None:
    """Upgrade inside the caller's transaction, so that a failure leaves the old schema whole."""
    from alembic import command
    from alembic.config import Config

    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations).replace("%", "%%"))
    command.upgrade(config, version)
