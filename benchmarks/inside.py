"""Where the time goes within one process: by effect, by kernel, and beside the reference implementations."""

import sys
import time
from collections import Counter
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
from flops import COUNTS
from measure import heading, matrix_rate, row
from threadpoolctl import threadpool_limits

import boundqed
from boundqed.execution import local
from boundqed.physics.native import kernels
from boundqed.process import tune_process

_KERNELS = {
    "run_tape": "loops of Green functions",
    "solve_lines": "Green functions",
    "multiply": "tables of photon exchange",
    "add_factorised": "sums of photon exchange",
    "add_paired": "sums of photon exchange",
    "add_explicit": "sums of photon exchange",
}
_PRODUCTS = "interaction of the higher orders (BLAS)"
_ALONE = {"workers": 1, "cache": False}
JOBS = {
    "g Si-28": lambda: boundqed.g_factor("Si-28", **_ALONE),
    "budget Si-28": lambda: boundqed.budget("Si-28", **_ALONE),
}


def timed(function, *arguments):
    start = time.process_time()
    with threadpool_limits(1):
        result = function(*arguments)
    return time.process_time() - start, result


@cache
def _prepare():
    tune_process()
    boundqed.radiative("118Sn49+", accuracy="quick", **_ALONE)
    boundqed.g_factor("Si-28", max_order=0, **_ALONE)


def reference():
    """Whole jobs with the kernels' reference implementations, and photon exchange beside plain formulas."""
    _prepare()
    heading("On one core", "job", "tuned, s", "reference, s", "ratio", "difference of the totals")
    for name, job in {
        "budget 118Sn49+": lambda: boundqed.budget("118Sn49+", **_ALONE),
        "budget Si-28 --accuracy quick": lambda: boundqed.budget("Si-28", accuracy="quick", **_ALONE),
        "g Si-28": JOBS["g Si-28"],
    }.items():
        fast, tuned = timed(job)
        with kernels.reference_kernels():
            slow, plain = timed(job)
        difference = abs(tuned.total.value - plain.total.value)
        row(f"`{name}`", f"{fast:.1f}", f"{slow:.0f}", f"{slow / fast:.1f}", f"{difference:.0e}")

    tests = Path(__file__).parent.parent / "tests"
    sys.path[:0] = [str(tests / "support"), str(tests / "effects" / "exchange")]
    from test_field_derivative import BISMUTH, field_derivative, plain_energies, tuned_terms

    from boundqed.effects.exchange.contour.paths import Quadrature
    from boundqed.effects.exchange.setting import ExchangeProblem

    nodes, term = Quadrature(15, 13, 80.0), "two_photon.exchange.irreducible"
    fast, (system, tuned) = timed(tuned_terms, ExchangeProblem(BISMUTH), 30, nodes)
    slow, plain = timed(field_derivative, system, lambda field: plain_energies(system, field, nodes), 3e-6)
    cells = f"{fast:.1f}", f"{slow:.0f}", f"{slow / fast:.0f}", f"{abs(tuned[term] - plain[term]):.0e}"
    row("irreducible exchange in g of Bi-209, J <= 2, 30 splines", *cells)


@contextmanager
def _counting(seconds, flops):
    """Time the compiled kernels, and the higher orders' calls of `np.matmul`, their large products."""
    bound, matmul = kernels.bound, np.matmul

    def counted_kernel(package, name, *leading):
        kernel = bound(package, name, *leading)

        def call(*rest):
            start = time.perf_counter()
            kernel(*rest)
            seconds[_KERNELS[name]] += time.perf_counter() - start
            flops[_KERNELS[name]] += COUNTS[name](*leading, *rest)

        return call

    def counted_product(a, b, **keywords):
        start = time.perf_counter()
        product = matmul(a, b, **keywords)
        if "manybody" in sys._getframe(1).f_globals["__name__"]:
            seconds[_PRODUCTS] += time.perf_counter() - start
            flops[_PRODUCTS] += 2 * product.size * a.shape[-1]
        return product

    with (
        mock.patch.object(kernels, "bound", counted_kernel),
        mock.patch.object(np, "matmul", counted_product),
    ):
        yield


@cache
def profile(job):
    """(effect, seconds, task) of each task, and the seconds and the operations of each kernel."""
    _prepare()
    tasks, seconds, flops, run_task = [], Counter(), Counter(), local.run_task

    def timed_task(task):
        start = time.perf_counter()
        result = run_task(task)
        effect = " ".join(type(task).__module__.split(".")[-2:1:-1]).replace("_", " ")
        tasks.append((effect, time.perf_counter() - start, task))
        return result

    with mock.patch.object(local, "run_task", timed_task), _counting(seconds, flops):
        JOBS[job]()
    return tasks, seconds, flops


def shares():
    for job in JOBS:
        tasks, seconds, flops = profile(job)
        whole = sum(spent for _, spent, _ in tasks)
        title = (
            f"`{job}`: {whole:.1f} s on one core, which multiplies matrices at {matrix_rate(1):.0f} GFLOP/s"
        )
        heading(title, "kernel", "share", "GFLOP/s")
        for name, spent in seconds.most_common():
            row(name, f"{spent / whole:.0%}", f"{flops[name] / spent / 1e9:.0f}")
        inside = f"{seconds.total() / whole:.0%}"
        row("all kernels; their operations over the whole time", inside, f"{flops.total() / whole / 1e9:.0f}")


def effects():
    """The time of each effect in one budget."""
    tasks = profile("budget Si-28")[0]
    alone = sum(seconds for _, seconds, _ in tasks)
    heading("`budget Si-28` on one core", "effect", "tasks", "seconds", "share", "longest task, s")
    for effect in dict.fromkeys(name for name, _, _ in tasks):
        own = [seconds for name, seconds, _ in tasks if name == effect]
        row(effect, len(own), f"{sum(own):.1f}", f"{sum(own) / alone:.0%}", f"{max(own):.1f}")
