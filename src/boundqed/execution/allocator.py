"""Making the C allocator reuse the memory of freed arrays."""

import ctypes
import sys
from functools import cache

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h
_LARGE = 32 << 20  # bytes; as far as glibc ever raises its threshold by itself


@cache
def keep_freed_memory() -> None:
    """glibc hands large freed arrays back to the system, so that every new table faults its pages in again.

    That costs a tenth of the run time, and a quarter under the threshold that Dask sets for its workers.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, _LARGE)
        mallopt(_M_TRIM_THRESHOLD, 2 * _LARGE)
