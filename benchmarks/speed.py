"""The benchmarks of docs/performance.md: `python benchmarks/speed.py [PART...]`, on an idle machine."""

import compileall
import os
import sys
from statistics import mean, median
from tempfile import TemporaryDirectory
from unittest import mock

import inside
import replay
from measure import REFERENCE_RATE, heading, matrix_rate, row, whole_process

import boundqed

MAIN_JOBS = [
    "budget Sn-118",
    "budget Si-28",
    "budget Si-28 --accuracy quick",
    "budget 118Sn49+",
    "budget 209Bi82+ --of splitting",
    "budget 209Bi80+ --of splitting",
    "g Si-28",
    "budget 118Sn45+",
    "lines Fe24+ --line w",
    "lines Fe24+",
]
SHARED_JOB = "budget Si-28"
_ENOUGH_SECONDS, _MOST_RUNS = 60, 5


def jobs():
    """Each job's median over a few runs. Every run is scaled by the machine's rate before and after it."""
    whole_process("budget 118Sn49+ --accuracy quick")  # compiles, if that is still to do
    heading(
        "Whole runs", "job", "runs", "seconds", "GFLOP/s", f"seconds at {REFERENCE_RATE:.0f} GFLOP/s", "MB"
    )
    for job in MAIN_JOBS:
        runs, rates = [], [matrix_rate()]
        while len(runs) < _MOST_RUNS and sum(run.seconds for run in runs) < _ENOUGH_SECONDS:
            runs.append(whole_process(job))
            rates.append(matrix_rate())
        scaled = median(run.seconds * mean(rates[n : n + 2]) / REFERENCE_RATE for n, run in enumerate(runs))
        seconds, megabytes = (median(column) for column in zip(*runs, strict=True))
        row(
            f"`{job}`",
            len(runs),
            f"{seconds:.1f}",
            f"{median(rates):.0f}",
            f"{scaled:.1f}",
            f"{megabytes:.0f}",
        )


def start():
    """What needs no calculation, and the first use."""
    heading("The least of five runs", "job", "seconds")
    for job, status in (("--help", 0), ("budget Xx-28", 2), ("budget Si-28 --accuracy best", 2)):
        row(f"`{job}`", f"{min(whole_process(job, '', status).seconds for _ in range(5)):.2f}")
    with TemporaryDirectory() as folder, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        first, second = (whole_process("budget 118Sn49+").seconds for _ in range(2))
    row("compiling every kernel", f"{first - second:.0f}")


def workers():
    """Two workers run before and after one, since a shared machine's speed drifts."""
    from distributed import LocalCluster

    heading(f"One against two workers, `{SHARED_JOB}`", "on", "one, s", "two, s", "speed-up")

    def on_dask(count):
        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=count, **options) as cluster:
            return whole_process(SHARED_JOB, f"--scheduler {cluster.scheduler_address} --no-cache")

    for name, run in (
        ("local processes", lambda count: whole_process(SHARED_JOB, f"--workers {count} --no-cache")),
        ("Dask", on_dask),
    ):
        before, one, after = (run(count).seconds for count in (2, 1, 2))
        row(name, f"{one:.1f}", f"{(before + after) / 2:.1f}", f"{2 * one / (before + after):.2f}")


def growth():
    heading("Growth with the work", "job", "seconds", "times the first", "MB", "times the first")
    for series in (
        ("g Si-28", "g Si-28 --splines 70", "g Si-28 --splines 110"),
        ("budget Si-28", "budget Si-28 --accuracy high", "budget 10..19"),
    ):
        first = None
        for job in series:
            usage = whole_process(job)
            first = first or usage
            cells = ((f"{size:.1f}", f"{size / base:.1f}") for size, base in zip(usage, first, strict=True))
            row(f"`{job}`", *(cell for pair in cells for cell in pair))


def reuse():
    heading("One after the other, with one cache", "job", "seconds")
    with TemporaryDirectory() as folder:
        for job in ("budget Ca-40", "budget Ca-48", "difference Ca-40 Ca-48"):
            seconds = whole_process(job, f"--workers 2 --cache-dir {folder}").seconds
            row(f"`{job}`", f"{seconds:.1f}")


def inference():
    """The budgets alone, the inference alone, and the inference once more."""
    heading("An inference against its budgets", "job", "times the budgets", "cached, s")
    for budgets, job in (
        ("budget 12C5+", "infer electron-mass 12C5+"),
        ("difference 20Ne9+ 22Ne9+", "infer radius 20Ne9+ 22Ne9+"),
        ("difference 20Ne9+ 22Ne9+", "infer boson 20Ne9+ 22Ne9+"),
        ("budget 209Bi82+ --of splitting", "infer moment 209Bi82+"),
        ("budget 118Sn49+", "infer radius 118Sn49+ --measured 1.910564(1)"),
    ):
        with TemporaryDirectory() as folder:
            alone = whole_process(budgets).seconds
            first, again = (whole_process(job, f"--workers 2 --cache-dir {folder}").seconds for _ in range(2))
        row(f"`{job}`", f"{first / alone:.1f}", f"{again:.1f}")


PARTS = {
    part.__name__: part
    for part in (
        jobs,
        start,
        workers,
        growth,
        reuse,
        inference,
        inside.effects,
        replay.replay,
        inside.shares,
        inside.reference,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown part {unknown.pop()}; the parts are {', '.join(PARTS)}.")
    compileall.compile_dir(boundqed.__path__[0], quiet=1)  # as pip does, but not in an editable install
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
