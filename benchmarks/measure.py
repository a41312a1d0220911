"""Timing whole processes, and the machine's own speed to compare them with."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

REFERENCE_RATE = 75.0  # GFLOP/s on two cores, to which times are scaled
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_PRODUCTS = """
import time, numpy
a, start, count = numpy.random.rand(600, 600), time.perf_counter(), 0
while time.perf_counter() < start + 2:
    a @ a
    count += 1
print(2 * 600**3 * count / (time.perf_counter() - start) / 1e9)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def matrix_rate(cores: int = 2) -> float:
    """Double-precision GFLOP/s of this many processes that multiply matrices at the same time."""
    command = [sys.executable, "-c", _PRODUCTS]
    runs = [
        subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD) for _ in range(cores)
    ]
    return sum(float(run.communicate()[0]) for run in runs)


def whole_process(arguments: str, where: str = "--workers 2 --no-cache", expected: int = 0) -> Usage:
    """Run `boundqed`. The memory is the peak of the sum over all its processes."""
    command = [sys.executable, "-m", "boundqed", *f"{arguments} {where}".split()]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL if expected else None
    )

    def watch() -> None:
        nonlocal peak
        while not ended.wait(0.2):
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))

    ended = threading.Event()
    threading.Thread(target=watch, daemon=True).start()
    status = process.wait()
    ended.set()
    if status != expected:
        sys.exit(f"boundqed {arguments} ended with status {status}")
    return Usage(time.perf_counter() - start, peak / 1e6)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
