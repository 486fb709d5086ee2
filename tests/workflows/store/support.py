from contextlib import closing, contextmanager

from sqlalchemy import MetaData

from tests.workflows.terminal import Terminal
from workflows.desk import store_for


@contextmanager
def sql(desk):
    """A connection that goes round the product, and commits."""
    with closing(store_for(desk.home, desk.environment())) as store, store.engine.begin() as connection:
        yield connection


def contents(desk):
    """Every row, by table."""
    with sql(desk) as connection:
        tables = MetaData()
        tables.reflect(connection)
        return {name: set(connection.execute(table.select())) for name, table in tables.tables.items()}


def empty_sandbox(home, database_url, now="2026-01-29 10:00"):
    """A desk's folder, with settings and no database."""
    home.mkdir(exist_ok=True)
    desk = Terminal(home, database_url).at(now)
    desk.configure("")
    return desk
