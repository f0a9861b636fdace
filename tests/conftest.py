import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
# For a long run, with other examples each time: pytest --hypothesis-profile long
settings.register_profile(
    "long", settings.get_profile("seeded"), derandomize=False, max_examples=3000
)
settings.load_profile("seeded")


@pytest.fixture
def samples():
    """The folder of real third-party files, which are not part of the project."""
    if not os.environ.get("HUB_SAMPLES"):
        pytest.skip("HUB_SAMPLES is not set")
    return Path(os.environ["HUB_SAMPLES"])
