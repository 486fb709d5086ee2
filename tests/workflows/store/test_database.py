import secrets
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import make_url

from delivery.errors import BadInput, Unavailable
from tests.workflows import scenes
from tests.workflows.store.support import contents, empty_sandbox, sql
from tests.workflows.terminal import Terminal
from workflows.store import database


def test_writers_on_separate_connections_take_turns_and_the_chain_stays_whole(desk):
    def write(name):
        with desk.opened(name) as opened:
            for _ in range(10):
                with opened.write() as ledger:
                    ledger.note("desk", "remark", f"{name} saw {ledger.seq} events.")

    before = desk("audit verify")["events"]
    with ThreadPoolExecutor() as pool:
        list(pool.map(write, ["one", "two", "three"]))
    assert desk("audit verify")["events"] == before + 30


def test_a_unit_of_work_that_fails_stores_nothing(desk):
    before = contents(desk)
    with desk.opened() as opened, pytest.raises(KeyError), opened.write() as ledger:
        ledger.note("desk", "remark", "Never stored.")
        ledger.seal()
        raise KeyError
    assert contents(desk) == before


def test_a_sqlite_file_that_was_left_in_wal_goes_back_to_the_journal(terminal):
    terminal.at("2026-01-27 17:00")("init --sandbox")

    def mode(setting=""):
        with closing(sqlite3.connect(terminal.home / "delivery.db")) as connection:
            return connection.execute(f"PRAGMA journal_mode {setting}").fetchone()[0]

    assert mode("= WAL") == "wal"
    assert terminal("audit verify")["ok"] and mode() != "wal"


def test_a_lock_that_is_never_freed_gives_exit_3_and_holds_up_no_reader(desk, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.05)
    with desk.opened() as other, other.write():
        assert "did not answer" in desk.says("run", exits=3)
        desk("status")
    desk("run")


def test_postgres_frees_the_lock_of_a_worker_that_stalls_and_refuses_its_commit(
    new_postgres, tmp_path, monkeypatch
):
    desk = empty_sandbox(tmp_path, new_postgres())
    desk("init --sandbox")
    with desk.opened() as other:
        monkeypatch.setattr(database, "STALL_SECONDS", 1)
        with desk.opened() as stalled, pytest.raises(Unavailable), stalled.write() as lost:
            lost.note("desk", "remark", "Too late.")
            with other.write() as ledger:
                ledger.note("desk", "remark", "Took over.")
    monkeypatch.setattr(database, "STALL_SECONDS", 60)
    assert [event["text"] for event in desk("log")[1:]] == ["Took over."]


def test_postgres_commits_to_disk_even_where_the_default_is_not_to(new_postgres, tmp_path):
    url = make_url(new_postgres())
    hasty = url.update_query_dict({"options": f"{url.query['options']} -csynchronous_commit=off"})
    with sql(Terminal(tmp_path, hasty.render_as_string(False))) as connection:
        assert connection.exec_driver_sql("SHOW synchronous_commit").scalar() == "on"


def test_a_database_that_is_not_utf_8_is_refused(new_postgres, tmp_path):
    url, name = database.parse_url(new_postgres()), f"ascii_{secrets.token_hex(4)}"
    with closing(database.Store(url)) as store, store.engine.connect() as connection:
        run = connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql
        run(f"CREATE DATABASE {name} ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
        try:
            other = url.set(database=name, query={k: v for k, v in url.query.items() if k != "options"})
            with closing(database.Store(other)) as refused, pytest.raises(BadInput, match="is SQL_ASCII"):
                refused.engine.connect()
        finally:
            run(f"DROP DATABASE {name} WITH (FORCE)")


def test_a_second_machine_joins_the_desk_in_postgres(new_postgres, tmp_path):
    url = new_postgres()
    first, second = (Terminal(tmp_path / name, url).at("2026-01-27 17:00") for name in ("first", "second"))
    for machine in (first, second):
        machine.home.mkdir()
        said = machine.says("init --sandbox")
        assert ("Made" in said, "has a desk already" in said) == (machine is first, machine is second)
    scenes.open_expiry(first, {"ALDER": -1, "BIRCH": 1})
    assert second.at(scenes.OPENED).states().keys() == {"ALDER", "BIRCH"}


@pytest.mark.parametrize("server", ["refuses", "stays silent"])
def test_a_database_that_does_not_answer_gives_exit_3(tmp_path, server):
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if server == "stays silent":
            port.listen()
        desk = empty_sandbox(
            tmp_path, f"postgresql://desk@127.0.0.1:{port.getsockname()[1]}/d?connect_timeout=2"
        )
        assert "did not answer" in desk("run", exits=3)["error"]


def test_a_damaged_database_is_named_and_left_as_it_is(tmp_path):
    desk = empty_sandbox(tmp_path, None)
    file = desk.save("not a database\n" * 100, "delivery.db")
    before = file.read_bytes()
    assert f"{file} is damaged" in desk.says("run", exits=2)
    assert file.read_bytes() == before


def test_a_database_without_its_head_is_called_damaged(desk):
    with sql(desk) as connection:
        connection.exec_driver_sql("DELETE FROM head")
    assert "is damaged" in desk.says("audit verify", exits=2)


@pytest.mark.parametrize(
    ("folder_mode", "file_mode"), [(0o755, 0o600), (0o2770, 0o660)], ids=["own", "shared"]
)
def test_a_sqlite_desk_is_open_to_those_who_may_write_its_folder_and_no_others(
    terminal, folder_mode, file_mode
):
    terminal.home.chmod(folder_mode)
    terminal("init")
    assert {path.stat().st_mode & 0o777 for path in terminal.home.glob("delivery.db*")} == {file_mode}
