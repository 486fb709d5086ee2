import shutil

from tests.workflows.conftest import POSTGRES
from tests.workflows.processes.scene import (
    assert_finishes_with_each_unit_moved_once,
    due_for_collection,
    ended,
)
from tests.workflows.terminal import Terminal


def test_a_backup_taken_mid_transfer_restores_into_either_store(desk, turnstile, request, tmp_path):
    hold = turnstile.hold("/mts/send", after=True)
    worker = due_for_collection(desk).start("run")
    hold.wait()
    file, head = desk("backup")["file"], desk("audit verify")["head"]
    status, log = desk("status"), desk("log")
    hold.release()
    assert ended(worker)[0] == 0

    urls = [None, request.getfixturevalue("new_postgres")()] if POSTGRES else [None]
    for number, url in enumerate(urls):
        restored = Terminal(tmp_path / f"restored-{number}", url)
        restored.home.mkdir()
        restored.now = desk.now
        for name in ("delivery.toml", "tokens.toml"):
            shutil.copy(desk.home / name, restored.home)
        restored(f"restore {file}")
        assert restored(f"audit verify --head {head}")["ok"]
        assert restored("status")["expiries"] == status["expiries"]
        assert restored("log")[-2] == log[-1]
    assert_finishes_with_each_unit_moved_once(restored)
