"""The quick set. `python -m tests.simulation` plays as many seeds as you like."""

from contextlib import closing

import pytest

from tests.simulation.__main__ import main, play
from tests.simulation.scenario import generate, small_book
from tests.simulation.simulator import Simulation, every_crash
from tests.simulation.world import Premises
from workflows.engine import advance


@pytest.mark.parametrize("seed", range(12))
def test_a_seed_ends_with_no_violation(premises, seed):
    _, failure = play(premises, seed)
    assert not failure


@pytest.mark.parametrize("seed", range(20, 24))
def test_a_seed_ends_with_no_violation_on_postgresql(new_postgres, seed):
    with closing(Premises(new_postgres())) as premises:
        _, failure = play(premises, seed)
    assert not failure


def test_a_delivery_survives_a_crash_at_every_commit_and_registry_call(premises):
    # With no serials and no approval step, nothing but the engine stops a second transfer.
    scenario = small_book("CB6", settings={"mts": {"clearing_skips_approval": True}})
    points = list(every_crash(premises, scenario, Simulation.play_at_once))
    assert points.count("before send") == points.count("after send") == 2
    assert points.count("before commit") == points.count("after commit") > 10


def test_a_seed_always_tells_the_same_story(premises):
    seed = next(seed for seed in range(100) if generate(seed).crashes and generate(seed).pauses)
    stories = []
    for _ in range(2):
        with Simulation(premises, generate(seed)) as simulation:
            simulation.play()
            stories.append(simulation.narrative())
    assert stories[0] == stories[1]


def test_a_failure_prints_its_seed_and_how_to_replay_it(monkeypatch, capsys):
    seed = next(seed for seed in range(100) if generate(seed).willing)
    monkeypatch.setattr(advance, "share_out", lambda book: None)
    assert main(["--desk", "mocks", "--first", str(seed), "--seeds", "1"]) == 1
    said = capsys.readouterr().out
    assert f"python -m tests.simulation --desk mocks --seed {seed}\n" in said
    assert " 1  violations" in said


def test_a_seed_that_goes_on_too_long_is_a_failure(premises, monkeypatch):
    monkeypatch.setattr(Simulation, "most_steps", 5)
    _, failure = play(premises, 0)
    assert "still busy after 5 steps" in failure
