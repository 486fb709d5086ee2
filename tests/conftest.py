import gc
from pathlib import Path

import pytest

gc.set_threshold(200_000, 20, 50)  # as the command does


@pytest.fixture(scope="session")
def shared():
    """A folder beside the checkout that holds real public data, which is not ours to redistribute."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("CARB's and EPA's real files are not beside this checkout")
    return folder
