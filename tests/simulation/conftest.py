from contextlib import closing

import pytest

from tests.simulation.world import Premises
from tests.workflows.conftest import new_postgres

__all__ = ["new_postgres"]


@pytest.fixture(scope="session")
def premises():
    with closing(Premises()) as premises:
        yield premises
