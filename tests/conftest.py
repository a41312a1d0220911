"""Settings for the whole test suite."""

import pytest
from hypothesis import settings

# The same examples on every run, and no verdict that depends on the machine's speed.
settings.register_profile(
    "boundqed", derandomize=True, deadline=None, database=None, suppress_health_check=["too_slow"]
)
settings.load_profile("boundqed")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests, and the processes they start, away from the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BOUNDQED_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield
