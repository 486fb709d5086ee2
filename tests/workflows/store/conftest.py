import pytest

pytest.register_assert_rewrite("registries.contract", "tests.workflows.processes.scene")
