"""The system really refuses the writes: a child process gets a limit on the size of its files."""

import resource

import pytest

from tests.workflows import scenes
from tests.workflows.processes.scene import (
    COLLECTED,
    assert_finishes_with_each_unit_moved_once,
    due_for_collection,
    ended,
)
from tests.workflows.store.support import contents

on_sqlite = pytest.mark.parametrize("database_url", [None], ids=["sqlite"])


@pytest.fixture(autouse=True)
def _no_bytecode(monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # Python would leave half-written files behind


def assert_says_the_disk_is_full(process):
    status, said = ended(process)
    assert (status, "is full" in said, "Free some space" in said) == (3, True, True), said


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@on_sqlite
def test_an_import_that_fills_the_disk_stores_nothing_and_can_be_repeated(desk):
    file = desk.save(
        scenes.rows("party,symbol,month,lots", *((f"P{n}", "RJ6", "2026-01", 1) for n in range(3_000)))
    )
    before, size = contents(desk), (desk.home / "delivery.db").stat().st_size
    assert_says_the_disk_is_full(desk.start(f"import positions {file}", preexec_fn=room_for(size + 8_192)))
    assert contents(desk) == before
    desk(f"import positions {file}")
    assert len(desk("positions")) == 3_000


def test_a_backup_that_fills_the_disk_leaves_no_file(desk):
    assert_says_the_disk_is_full(desk.start("backup", preexec_fn=room_for(50_000)))
    assert list((desk.home / "backups").iterdir()) == []


@on_sqlite
@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux can limit a running process")
def test_a_disk_that_fills_after_the_registry_acted_loses_no_transfer(desk, turnstile):
    hold = turnstile.hold("/mts/send", after=True)
    worker = due_for_collection(desk).start("run")
    hold.wait()
    resource.prlimit(worker.pid, resource.RLIMIT_FSIZE, (0, 0))
    hold.release()

    assert_says_the_disk_is_full(worker)
    assert desk.held("mts") == COLLECTED
    assert_finishes_with_each_unit_moved_once(desk)
