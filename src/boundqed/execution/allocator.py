"""Letting a task reuse the memory of its freed arrays, with no change to the allocator's settings."""

from collections.abc import Iterator
from contextlib import contextmanager

from boundqed import process

_BLOCK = 120 << 10  # bytes; below glibc's threshold for mmap, so that it comes from the heap
_BLOCKS = 400


@contextmanager
def reusing_freed_memory() -> Iterator[None]:
    """Keep a gap of 48 MB open in the heap; only the pages that are written to take up memory.

    glibc hands large freed arrays back to the system, so that every new table faults its pages in again.
    That costs a tenth of the run time, and a quarter under the threshold that Dask sets for its workers.
    But it fills gaps first, and gives back only the top of the heap, which one block holds in place here.
    """
    if process.keeps_freed_memory or (libc := process.glibc()) is None:
        yield
        return
    *gap, top = sorted(libc.malloc(_BLOCK) or 0 for _ in range(_BLOCKS))
    for block in gap:
        libc.free(block)
    try:
        yield
    finally:
        libc.free(top)
