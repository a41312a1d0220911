"""The benchmarks of docs/performance.md: `python benchmarks/speed.py [PART...]`, on an idle machine."""

import sys
from math import log
from statistics import median

import inside
from measure import REFERENCE_RATE, heading, matrix_rate, row, whole_process

TABLE_3 = "C O Ne Mg Si Ar Ca Cr Ni Ge Zr Xe Yb Pb Bi U"
BARS = [  # seconds at the reference rate
    ("g Si-28", 25),
    ("g U-238", 45),
    ("g Si-28 --accuracy quick", 5),
    ("g Si-28 --method mbpt-neg", 5),
    (f"g {TABLE_3}", 540),
    ("g Si-28 --accuracy high", 600),
    ("g U-238 --accuracy high", 600),
]


def bars():
    rate = matrix_rate()
    columns = (
        "job",
        "seconds",
        "seconds x rate, GFLOP",
        f"seconds at {REFERENCE_RATE:.0f} GFLOP/s",
        "bar",
        "MB",
    )
    heading(f"Two cores multiply matrices at {rate:.0f} GFLOP/s", *columns)
    for job, bar in BARS:
        seconds, megabytes = whole_process(job)
        name = "the 16 ions of Table III" if TABLE_3 in job else f"`{job}`"
        row(
            name,
            f"{seconds:.1f}",
            f"{seconds * rate:.0f}",
            f"{seconds * rate / REFERENCE_RATE:.1f}",
            bar,
            f"{megabytes:.0f}",
        )


def variants():
    heading("Against `g Si-28`, run just before and after", "job", "ratio of times")
    before = whole_process("g Si-28").seconds
    for job in (
        "g Si-28 --potential kohn-sham",
        "g Si-28 --state 2p1/2",
        "g Si-28 --state 2p3/2",
        "g Si-28 --state 2p3/2 --potential kohn-sham",
        "g Si-28 --gauge coulomb",
        "g Si-28 --contour wick",
        "energy Si-28",
        "hfs Si-29",
    ):
        seconds, after = whole_process(job).seconds, whole_process("g Si-28").seconds
        row(f"`{job}`", f"{2 * seconds / (before + after):.2f}")
        before = after


def workers():
    """Three pairs of runs in turn, since a shared machine's speed drifts."""
    from distributed import LocalCluster

    heading("One against two workers, `g 14..17`", "on", "one, s", "two, s", "speed-up", "its range")
    job = "g 14..17"

    def on_dask(count):
        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=count, **options) as cluster:
            return whole_process(job, f"--scheduler {cluster.scheduler_address}")

    for name, run in (
        ("local processes", lambda count: whole_process(job, f"--workers {count}")),
        ("Dask", on_dask),
    ):
        pairs = [(run(1).seconds, run(2).seconds) for _ in range(3)]
        gains = [one / two for one, two in pairs]
        times = (f"{median(seconds):.1f}" for seconds in zip(*pairs, strict=True))
        row(name, *times, f"{median(gains):.2f}", f"{min(gains):.2f} to {max(gains):.2f}")


def growth():
    heading("Growth, as the power between neighbouring sizes", "size", "seconds", "power", "MB", "power")
    for name, sizes, job in (
        ("splines", (45, 70, 110), lambda size: f"g Si-28 --splines {size}"),
        ("multipoles", (6, 24, 60), lambda size: f"g Si-28 --max-multipole {size}"),
        ("ions", (1, 3, 10), lambda size: f"g 14..{13 + size}"),
    ):
        last = None
        for size in sizes:
            usage = whole_process(job(size))
            powers = ["", ""]
            if last:
                powers = [
                    f"{log(a / b) / log(size / last[0]):.1f}" for a, b in zip(usage, last[1], strict=True)
                ]
            row(f"{size} {name}", f"{usage.seconds:.1f}", powers[0], f"{usage.megabytes:.0f}", powers[1])
            last = size, usage


PARTS = {
    part.__name__: part
    for part in (bars, variants, workers, growth, inside.plain, inside.blas, inside.cluster)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown part {unknown.pop()}; the parts are {', '.join(PARTS)}.")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
