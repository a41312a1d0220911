import numpy  # noqa: F401 - its BLAS has to be loaded before it can be limited
import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True)
def one_blas_thread():
    """These matrices are too small for threads, which on a busy machine cost a factor of fifty."""
    with threadpool_limits(1):
        yield
