import os
from collections import Counter
from pathlib import Path

import pytest

from workflows.cli import collect_seldom

collect_seldom(brief=False)
# For the processes that tests start. This variable cannot name a package, so libraries' warnings count too.
os.environ.setdefault("PYTHONWARNINGS", "error::DeprecationWarning")
pytest.register_assert_rewrite("registries.contract", "tests.workflows.processes.scene")


def pytest_addoption(parser):
    parser.addoption("--all-on-postgres", action="store_true", help="repeat every scenario on PostgreSQL")


def pytest_collection_modifyitems(config, items):
    """Storage and locking differ by database. Of any other file, one scenario in ten is repeated there."""
    seen, kept, left = Counter(), [], []
    for item in items:
        repeats = hasattr(item, "callspec") and item.callspec.params.get("database_url") == "postgres"
        sampled = repeats and item.path.parent.name not in ("store", "processes")
        spare = sampled and seen[item.path] % 10 and not config.getoption("--all-on-postgres")
        (left if spare else kept).append(item)
        seen[item.path] += sampled
    config.hook.pytest_deselected(items=left)
    items[:] = kept


@pytest.fixture(scope="session")
def shared():
    """A folder beside the checkout that holds real public data, which is not ours to redistribute."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("CARB's and EPA's real files are not beside this checkout")
    return folder
