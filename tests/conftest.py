"""Settings for the whole test suite."""

import os

import numpy  # noqa: F401 - its BLAS has to be loaded before it can be limited
import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

# The same examples on every run, and no verdict that depends on the machine's speed.
settings.register_profile(
    "boundqed", derandomize=True, deadline=None, database=None, suppress_health_check=["too_slow"]
)
settings.load_profile("boundqed")

os.environ.pop("COLUMNS", None)  # tables follow it, and the processes of a parallel run inherit one


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests, and the processes they start, away from the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        kept = os.environ.get("BOUNDQED_VALIDATION_CACHE")  # lets an interrupted validation resume
        patch.setenv("BOUNDQED_CACHE_DIR", kept or str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def one_blas_thread(request):
    """Our matrices are too small for threads, which on a busy machine cost a factor of fifty."""
    with threadpool_limits(None if "execution" in request.path.parts else 1):
        yield
