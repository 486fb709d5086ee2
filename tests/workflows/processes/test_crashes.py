import signal

from tests.workflows import scenes
from tests.workflows.processes.scene import (
    COLLECTED,
    MUCH_LATER,
    SOON_AFTER,
    UNTOUCHED,
    assert_finishes_with_each_unit_moved_once,
    due_for_collection,
    ended,
    paused_run,
)


def kill_a_run_at(hold, desk):
    worker = desk.start("run")
    hold.wait()
    worker.kill()
    assert ended(worker)[0] == -signal.SIGKILL


def test_a_run_killed_after_the_registry_acted_is_finished_at_once_by_the_next(desk, turnstile):
    kill_a_run_at(turnstile.hold("/mts/send", after=True), due_for_collection(desk))
    assert desk.held("mts") == COLLECTED
    assert desk.obligation("ALDER")["delivered_quantity"] == 0

    desk("run")
    assert desk.obligation("ALDER")["delivered_quantity"] == 5_000
    assert_finishes_with_each_unit_moved_once(desk)


def test_a_killed_runs_lost_request_is_sent_again_only_once_it_can_no_longer_arrive(desk, turnstile):
    hold = turnstile.hold("/mts/send")
    kill_a_run_at(hold, due_for_collection(desk))
    hold.drop()

    desk.at(SOON_AFTER)("run", exits=3)
    assert desk.held("mts") == UNTOUCHED
    desk.at(MUCH_LATER)("run")
    assert desk.held("mts") == COLLECTED
    assert_finishes_with_each_unit_moved_once(desk)


def test_a_killed_runs_request_that_arrives_after_the_next_run_looked_is_not_repeated(desk, turnstile):
    hold = turnstile.hold("/mts/send")
    kill_a_run_at(hold, due_for_collection(desk))

    desk.at(SOON_AFTER)("run", exits=3)
    hold.release()
    desk.at(MUCH_LATER)("run")
    assert desk.held("mts") == COLLECTED
    assert_finishes_with_each_unit_moved_once(desk)


def test_a_request_that_outlives_the_quiet_period_is_set_aside_and_never_passed_on(desk, turnstile):
    hold = turnstile.hold("/mts/send")
    kill_a_run_at(hold, due_for_collection(desk))
    desk.at(MUCH_LATER)("run")
    hold.release()

    scenes.finish(desk)
    assert desk.held("mts") == {"ALDER": 10_000, "HOUSE": 10_000}
    assert "set_aside" in desk.needs()


def test_a_run_killed_while_it_holds_the_lock_leaves_no_lock_and_no_claim(desk, turnstile):
    worker = paused_run(due_for_collection(desk), "before")
    worker.kill()
    ended(worker)

    desk("run")
    assert desk.held("mts") == COLLECTED
    assert_finishes_with_each_unit_moved_once(desk)


def test_a_paused_worker_that_wakes_after_another_took_over_sends_nothing(desk, turnstile):
    # The sleeper's clock stands still, so only the attempt number can tell it that it was replaced.
    sleeper = paused_run(due_for_collection(desk), "after")
    hold = turnstile.hold("/mts/send")
    successor = desk.at(MUCH_LATER).start("run")
    hold.wait()

    sleeper.send_signal(signal.SIGCONT)
    assert ended(sleeper)[0] == 3  # the successor has not answered for it yet
    assert desk.held("mts") == UNTOUCHED
    hold.release()
    assert ended(successor)[0] == 0
    assert turnstile.calls.count("/mts/send") == 1
    assert_finishes_with_each_unit_moved_once(desk)
