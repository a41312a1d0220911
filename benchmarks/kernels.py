"""The Green-function kernels: `python benchmarks/kernels.py`. Times are processor seconds on one core."""

import time
from collections import Counter
from types import SimpleNamespace
from unittest import mock

import numpy as np
from measure import heading, matrix_rate, row
from threadpoolctl import threadpool_limits

from boundqed.effects import effect_named
from boundqed.effects.contract import Approach
from boundqed.physics.green import kernels
from boundqed.physics.native.packing import LANES
from boundqed.physics.green.tape import INTEGRATE, SET
from boundqed.physics.problem import Configuration, Nucleus, Problem

TIN, SILICON = Nucleus(50, "fermi", 4.6393), Nucleus(14, "fermi", 3.1224)
JOBS = {
    "self-energy, Sn 1s, energy": ("self_energy", Problem(TIN, "energy", Configuration.of("1s", 1))),
    "self-energy, Sn 1s, g": ("self_energy", Problem(TIN, "g", Configuration.of("1s", 1))),
    "screened self-energy, Si 2s, g": ("screened_self_energy", Problem(SILICON, "g", potential="kohn-sham")),
}


def line_flops(step, inflow, outflow, widths, *rest):
    """Two directions of: the matrix, 4 p^3; its elimination, 8 p^3 / 3; and the terms in p^2."""
    p = len(inflow)
    return 2 * LANES * len(widths) * (20 * p**3 / 3 + 24 * p**2)


def tape_flops(step, inflow, outflow, widths, r, inputs, radials, rates, operations, *rest):
    """8 p^3 for each inverse, 8 p^2 for each integral, and 8 or 10 p for each product."""
    p, codes = len(inflow), np.bincount(operations[:, 0], minlength=4)
    products = 10 * (len(operations) - codes[INTEGRATE]) - 2 * codes[SET]
    integrals = codes[INTEGRATE] * (8 * p + 12)
    return LANES * len(widths) * p * (8 * p * (p + 1) * len(rates) + integrals + products)


def tasks_of(job):
    effect, problem = JOBS[job]
    return effect_named(effect).plan(problem, Approach()).tasks


def timed(tasks):
    start = time.process_time()
    values = [values[0] for task in tasks for values in task.run().values()]
    return time.process_time() - start, np.array(values)


def shares():
    columns = ("job", "seconds", "Green functions", "their GFLOP/s", "loops", "their GFLOP/s")
    heading(f"One core multiplies matrices at {matrix_rate(1):.0f} GFLOP/s", *columns)
    tuned, counts = kernels.active(), {"solve_line": line_flops, "run_tape": tape_flops}
    seconds, flops = Counter(), Counter()

    def measured(name):
        def call(*arguments):
            start = time.process_time()
            getattr(tuned, name)(*arguments)
            seconds[name] += time.process_time() - start
            flops[name] += counts[name](*arguments)

        return call

    wrapped = SimpleNamespace(**{name: measured(name) for name in counts})
    for job in JOBS:
        seconds.clear(), flops.clear()
        with mock.patch.object(kernels, "active", lambda: wrapped):
            total, _ = timed(tasks_of(job))
        cells = [(f"{seconds[k] / total:.0%}", f"{flops[k] / seconds[k] / 1e9:.0f}") for k in counts]
        row(job, f"{total:.2f}", *cells[0], *cells[1])


def beside_reference():
    heading("One partial wave, L = 5", "job", "tuned, s", "reference, s", "ratio", "relative difference")
    for job in JOBS:
        wave = [task for task in tasks_of(job) if task.wave == 5]
        timed(wave)  # prepares the states
        fast, tuned = timed(wave)
        with kernels.reference_kernels():
            slow, plain = timed(wave)
        difference = np.abs(tuned - plain).max() / np.abs(plain).max()
        row(job, f"{fast:.3f}", f"{slow:.2f}", f"{slow / fast:.0f}", f"{difference:.0e}")


if __name__ == "__main__":
    kernels.compile_kernels()
    with threadpool_limits(1):
        shares()
        beside_reference()
