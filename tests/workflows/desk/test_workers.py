import shutil

import pytest

from tests.workflows.scenes import open_expiry
from tests.workflows.terminal import Terminal


@pytest.fixture
def other(desk, tmp_path_factory):
    """A second folder on the same database."""
    open_expiry(desk, {"ALDER": -2, "BIRCH": 2})
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    url = desk.variables.get("DELIVERY_DATABASE_URL", f"sqlite:///{desk.home / 'delivery.db'}")
    other = Terminal(shutil.copytree(desk.home, elsewhere / "other"), url)
    for each in desk, other:
        each.at("2026-01-27 19:00")("run")
    return other


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("delivery.toml", "sandbox = true\nsecond_operator = false", "second_operator"),
        (
            "delivery.toml",
            'sandbox = true\n[alarms]\nwebhook = "http://127.0.0.1:1/s3cret"',
            "alarms.webhook",
        ),
        ("rulebook.toml", '[programs]\nWCA = "mts"', "rulebook.toml"),
    ],
)
def test_both_workers_notice_and_one_alarm_is_raised(desk, other, name, text, told):
    other.save(text, name)
    said = other.says("positions")
    assert "Warning" in said and f"differ in {told}" in said and "s3cret" not in said
    alarms = [
        it for each in (other, desk, other) for it in each("run")["alarms"] if it.startswith("settings")
    ]
    assert len(alarms) == 1
    assert f"differ in {told}" in desk.needs()["workers"]["text"]

    desk.save(text, name)
    desk("run")
    assert "workers" not in {*desk.needs(), *other.needs()}


def test_comments_defaults_and_addresses_are_no_difference(desk, other):
    desk.configure('[registries.mts]\nadapter = "mock"')
    desk("run")
    other.configure('carb_stale_days = 21\n[registries.mts]\nadapter = "mock"\nurl = "http://127.0.0.1:1"')
    other.save("# nothing yet", "rulebook.toml")
    assert "workers" not in other.needs()


def test_a_restore_names_the_settings_that_the_backup_had_otherwise(terminal, tmp_path_factory):
    terminal.at("2026-01-27 17:00")("init --sandbox --manual --as firm --name ACME --through BROKER")
    terminal("run")
    backup, new = terminal("backup")["file"], Terminal(tmp_path_factory.mktemp("new")).at("2026-01-27 18:00")
    assert "Copy the desk's delivery.toml" in new(f"restore {backup}", exits=2)["advice"]
    new.configure("manual = true")
    assert new(f"restore {backup}")["settings_differ"] == ["name", "role", "through"]
    assert "workers" not in new.needs()


def test_a_worker_that_is_used_no_more_is_forgotten_after_a_day(desk, other):
    desk.configure("carb_stale_days = 5")
    assert "workers" in desk.at("2026-01-28 18:59").needs()
    assert "workers" not in desk.at("2026-01-28 19:01").needs()
