import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def data_dir():
    """The public benchmarks and maps, which are not part of the project."""
    if not os.environ.get("ISLANDS_DATA"):
        pytest.skip("ISLANDS_DATA is not set")
    return Path(os.environ["ISLANDS_DATA"])
