"""Settings for a process that is ours alone: the command, or a local worker. Never for a user's Python."""

import gc
import os
import sys
from functools import cache
from typing import Any

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's names of them for mallopt
keeps_freed_memory = False


def tune_process() -> None:
    """Imports and tasks make many small objects, which Python would search for cycles after every 700. And
    BLAS would start threads that no task uses."""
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
