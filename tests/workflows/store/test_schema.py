import shutil
from textwrap import dedent

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel

from tests.workflows import scenes
from tests.workflows.store import dump
from tests.workflows.store.support import contents, empty_sandbox, sql
from tests.workflows.terminal import Terminal
from workflows.desk import restore_desk
from workflows.store import schema


def differences_from_the_models(desk):
    with sql(desk) as connection:
        return compare_metadata(MigrationContext.configure(connection), SQLModel.metadata)


def what_alembic_does_not_compare(desk):
    with sql(desk) as connection:
        found = inspect(connection)
        return {
            table: (
                {check["name"]: check["sqltext"] for check in found.get_check_constraints(table)},
                found.get_pk_constraint(table)["constrained_columns"],
            )
            for table in SQLModel.metadata.tables
        }


def test_the_migrations_build_the_tables_that_the_models_describe(desk):
    assert differences_from_the_models(desk) == []


def test_the_migrations_build_the_models_checks_and_keys(desk, request, tmp_path):
    url = request.getfixturevalue("new_postgres")() if desk.variables else None
    from_models = empty_sandbox(tmp_path / "models", url)
    with sql(from_models) as connection:
        SQLModel.metadata.create_all(connection)
    migrated = what_alembic_does_not_compare(desk)
    assert migrated == what_alembic_does_not_compare(from_models)
    assert "known_state" in migrated["transfer"][0]


def test_events_are_append_only(desk):
    postgres_only = ["TRUNCATE event"] if desk.variables else []
    for change in ("UPDATE event SET actor = 'someone'", "DELETE FROM event", *postgres_only):
        with pytest.raises(DBAPIError, match="append-only"), sql(desk) as connection:
            connection.exec_driver_sql(change)


@pytest.mark.parametrize("version", schema.versions())
def test_a_desk_from_each_schema_version_opens_and_finishes_its_delivery(version, database_url, tmp_path):
    assert (dump.DUMPS / f"{version}.sql").exists(), dump.__doc__
    desk = empty_sandbox(tmp_path, database_url)
    desk.variables["DELIVERY_TOKEN_MOCK"] = "any secret"
    if database_url:
        desk(f"restore {dump.load(version, tmp_path / 'old.db')}")
    else:
        dump.load(version, tmp_path / "delivery.db")

    assert desk("audit verify")["ok"]
    assert differences_from_the_models(desk) == []
    assert desk.obligation("ALDER")["delivered_quantity"] == 5_000

    desk("import accounts", "party,registry,account\nBIRCH,coats,BIRCH\nCEDAR,coats,CEDAR")
    scenes.give_rggi(desk, HOUSE=5)
    scenes.finish(desk)
    assert desk.held("coats") == {"BIRCH": 3_000, "CEDAR": 2_000}
    assert set(desk.states().values()) == {"settled"}


@pytest.fixture
def delivering(tmp_path, database_url):
    dump.play_to_mid_delivery(desk := Terminal(tmp_path, database_url))
    return desk


@pytest.fixture
def next_release(delivering, tmp_path, monkeypatch):
    """Installs a release with one more migration, which rebuilds a table that others refer to."""

    def install(last_step="pass"):
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "9999_next.py").write_text(
            dedent(f"""
                from alembic import op
                from sqlalchemy import Column, String

                revision, down_revision = "9999", "{schema.versions()[-1]}"

                def upgrade():
                    with op.batch_alter_table("obligation") as table:
                        table.add_column(Column("remark", String))
                        table.create_check_constraint("named", "party <> ''")
                    {last_step}
            """)
        )
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return install


def test_an_upgrade_backs_up_and_then_migrates_once(delivering, next_release, tmp_path):
    old, head = schema.versions()[-1], delivering("audit verify")["head"]
    next_release()

    assert "The database was upgraded" in delivering.says("status")
    assert "upgraded" not in delivering.says("status")
    assert contents(delivering)["alembic_version"] == {("9999",)}
    assert delivering("audit verify --head " + head)["ok"]
    (saved,) = (delivering.home / "backups").iterdir()
    kept = Terminal(tmp_path, f"sqlite:///{saved}")
    assert contents(kept)["alembic_version"] == {(old,)}
    assert len(contents(kept)["event"]) == len(contents(delivering)["event"])
    scenes.finish(delivering)
    scenes.assert_closed_and_sound(delivering)


def test_a_backup_from_an_older_release_restores_into_the_newest_schema(
    delivering, next_release, request, tmp_path
):
    file = delivering.home / delivering("backup")["file"]
    next_release()
    url = request.getfixturevalue("new_postgres")() if delivering.variables else None
    target = empty_sandbox(tmp_path / "target", url)
    restore_desk(target.home, file, target.environment())
    assert contents(target)["alembic_version"] == {("9999",)}
    assert target("audit verify")["ok"]


def test_a_migration_that_fails_part_way_changes_nothing(delivering, next_release):
    before = contents(delivering)
    next_release("op.execute('DELETE FROM expiry')")
    said = delivering.says("status", exits=2)
    (saved,) = (delivering.home / "backups").iterdir()
    assert "Nothing was changed" in said and saved.name in said
    assert contents(delivering) == before


def test_a_database_from_a_newer_release_is_refused_untouched(desk):
    with sql(desk) as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    before = contents(desk)
    for command in ("status", "run", "backup"):
        assert "from a newer release" in desk.says(command, exits=2)
    assert contents(desk) == before
    assert not (desk.home / "backups").exists()
