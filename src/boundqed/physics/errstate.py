"""Keeping the caller's `numpy.seterr` from our arithmetic, in which the tail of every orbital underflows."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext


@contextmanager
def default_errstate() -> Iterator[None]:
    """NumPy's own defaults, in this thread and for the time of a block or of a decorated function."""
    errstate = getattr(sys.modules.get("numpy"), "errstate", None)  # not yet imported, it has no settings
    with errstate(all="warn", under="ignore") if errstate else nullcontext():
        yield
