"""The memory of this process: tuning its use, and telling when it has run out."""

import errno
import gc
import os
import sys
from functools import cache
from typing import Any

if sys.platform == "linux":
    import resource  # now, since it could not be loaded once memory has run out

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names of them for mallopt
keeps_freed_memory = False

OUT_OF_MEMORY = "Out of memory."
MEMORY_ADVICE = (
    "Use fewer workers, a lower accuracy or fewer splines, or allow the job more memory; "
    "finished work is taken from the cache."
)
# How a library or a thread fails under `ulimit -v`, which batch systems set.
_NO_ADDRESS_SPACE = ("failed to map segment", "cannot map zero-fill pages", "can't start new thread")


def tune_process() -> None:
    """For a process that is ours alone: the command, or a local worker. Never for a user's Python.

    Imports and tasks make many small objects, which Python would search for cycles after every 700. And
    BLAS would start threads that no task uses.
    """
    gc.set_threshold(30_000, 3, 10)
    if "numpy" not in sys.modules:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    global keeps_freed_memory
    if libc := glibc():  # see execution.allocator
        keeps_freed_memory = bool(
            libc.mallopt(_MMAP_THRESHOLD, 32 << 20) and libc.mallopt(_TRIM_THRESHOLD, 128 << 20)
        )


@cache
def glibc() -> Any:
    """The C library, if it is GNU's."""
    import ctypes

    if sys.platform != "linux" or not hasattr(libc := ctypes.CDLL(None), "gnu_get_libc_version"):
        return None
    libc.malloc.argtypes, libc.malloc.restype = [ctypes.c_size_t], ctypes.c_void_p
    libc.free.argtypes, libc.free.restype = [ctypes.c_void_p], None
    return libc


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether that is what lies behind an exception, which libraries wrap in their own."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return True
        if any(words in str(error) for words in _NO_ADDRESS_SPACE) and _memory_is_limited():
            return True
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return False


def _memory_is_limited() -> bool:
    if sys.platform != "linux":
        return False
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(limit != resource.RLIM_INFINITY for limit in limits)
