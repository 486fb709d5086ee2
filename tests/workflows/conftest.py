"""Desks for tests: on SQLite, and on PostgreSQL too when DELIVERY_TEST_DATABASE_URL names a database."""

import os
import secrets
import shutil
from functools import cache

import pytest
from sqlalchemy import create_engine

from tests.workflows.live import Office
from tests.workflows.terminal import Terminal
from workflows.store import database
from workflows.store.database import parse_url

POSTGRES = os.environ.get("DELIVERY_TEST_DATABASE_URL")


@pytest.fixture(autouse=True)
def _no_real_desk(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith("DELIVERY_") and not name.startswith("DELIVERY_TEST_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("DELIVERY_HOME", str(tmp_path))


@pytest.fixture(autouse=True)
def _one_engine_a_scenario(monkeypatch, request):
    """A scenario types dozens of commands. None compiles the same SQL again, or logs in to a server again."""
    connect = database._postgres

    def kept_open(url):
        engine = connect(url)
        request.addfinalizer(engine.dispose)
        engine.dispose = lambda: None
        return engine

    if not {"engine", "imports", "reports"}.isdisjoint(request.node.nodeid.split("/")):
        monkeypatch.setattr(database, "_sqlite", cache(database._sqlite))
        monkeypatch.setattr(database, "_postgres", cache(kept_open))


@pytest.fixture
def new_postgres():
    """Makes URLs of empty databases. Each is a schema of its own, dropped afterwards."""
    if not POSTGRES:
        pytest.skip("DELIVERY_TEST_DATABASE_URL is not set")
    url, names = parse_url(POSTGRES), []
    engine = create_engine(url, isolation_level="AUTOCOMMIT", pool_pre_ping=True)

    def make():
        names.append(f"test_{secrets.token_hex(6)}")
        with engine.connect() as connection:
            connection.exec_driver_sql(f"CREATE SCHEMA {names[-1]}")
        return url.update_query_dict({"options": f"-csearch_path={names[-1]}"}).render_as_string(False)

    yield make
    with engine.connect() as connection:
        for name in names:
            connection.exec_driver_sql(f"DROP SCHEMA {name} CASCADE")
    engine.dispose()


@pytest.fixture(params=["sqlite", "postgres"] if POSTGRES else ["sqlite"])
def database_url(request):
    """None for the desk's own SQLite file."""
    return request.getfixturevalue("new_postgres")() if request.param == "postgres" else None


@pytest.fixture
def terminal(tmp_path):
    """A folder with no desk in it."""
    return Terminal(tmp_path)


@pytest.fixture(scope="session")
def new_desk(tmp_path_factory):
    """On the last trading day of January 2026. Copying a SQLite desk is far quicker than making one."""

    def make(home, command, url=None):
        desk = Terminal(home, url).at("2026-01-27 17:00")
        desk(command)
        return desk

    first = cache(lambda command: make(tmp_path_factory.mktemp("first"), command))

    def new_desk(home, command, url):
        if url:
            return make(home, command, url)
        shutil.copytree(first(command).home, home, dirs_exist_ok=True)
        return Terminal(home).at("2026-01-27 17:00")

    return new_desk


@pytest.fixture
def desk(tmp_path, database_url, new_desk):
    """An empty sandbox."""
    return new_desk(tmp_path, "init --sandbox", database_url)


@pytest.fixture
def office(tmp_path, database_url, new_desk):
    """A rehearsal of a live desk."""
    return Office(new_desk(tmp_path, "init --sandbox --manual", database_url))
