"""PostgreSQL goes down in the middle of a run. `.ci/run` supplies a cluster that no other test uses."""

import fcntl
import os
import shlex
import signal
import subprocess

import pytest

from tests.workflows.processes.scene import (
    COLLECTED,
    UNTOUCHED,
    assert_finishes_with_each_unit_moved_once,
    due_for_collection,
    ended,
    paused_run,
)

URL, RESTART = (os.environ.get(f"DELIVERY_TEST_RESTART_{name}") for name in ("URL", "COMMAND"))

pytestmark = pytest.mark.skipif(
    not (URL and RESTART), reason="DELIVERY_TEST_RESTART_URL and _COMMAND are not set"
)


@pytest.fixture
def _sole_use(monkeypatch, tmp_path_factory):
    """Makes `new_postgres` use that cluster, on which parallel tests take turns."""
    monkeypatch.setattr("tests.workflows.conftest.POSTGRES", URL)
    with (tmp_path_factory.getbasetemp().parent / "restart.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@pytest.fixture
def database_url(_sole_use, new_postgres):
    return new_postgres()


def restart():
    subprocess.run(shlex.split(RESTART), check=True)


def test_a_run_carries_on_when_the_database_restarts_while_the_registry_acts(desk, turnstile):
    hold = turnstile.hold("/mts/send", after=True)
    worker = due_for_collection(desk).start("run")
    hold.wait()
    restart()
    hold.release()

    assert ended(worker)[0] == 0
    assert desk.obligation("ALDER")["delivered_quantity"] == 5_000
    assert_finishes_with_each_unit_moved_once(desk)


def test_a_run_whose_claim_is_lost_to_a_restart_sends_nothing_and_the_next_finishes(desk, turnstile):
    worker = paused_run(due_for_collection(desk), "before")
    restart()
    worker.send_signal(signal.SIGCONT)

    status, said = ended(worker)
    assert (status, "did not answer" in said) == (3, True)
    assert desk.held("mts") == UNTOUCHED
    desk("run")
    assert desk.held("mts") == COLLECTED
    assert_finishes_with_each_unit_moved_once(desk)
