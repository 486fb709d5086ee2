import pytest

from tests.workflows.live import Office
from tests.workflows.terminal import Terminal


@pytest.fixture
def office(tmp_path, database_url):
    """A rehearsal of a live desk, on the last trading day of January 2026."""
    desk = Terminal(tmp_path, database_url).at("2026-01-27 17:00")
    desk("init --sandbox --manual")
    return Office(desk)
