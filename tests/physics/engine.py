"""Running the engine in tests, and the published and independent values that it is held to."""

import csv
import os
from functools import cache
from pathlib import Path

from boundqed.convergence import plan
from boundqed.convergence.planning import plan_with
from boundqed.errors import BoundQEDError
from boundqed.execution import run_plans
from boundqed.nucleus.nuclides import nuclide
from boundqed.problem import Nucleus, Problem, Resolution

PARTS = [
    f"two_photon.{part}.{kind}"
    for part in ("direct", "exchange", "three_electron")
    for kind in ("irreducible", "reducible")
]


def nucleus(z, a=None, model="fermi"):
    return Nucleus(z, model, nuclide(z, a).rms_radius_fm)


def solve(problem, size="standard"):
    """`size` is an accuracy level, a Resolution, or the engine's own Sizes."""
    return _solve_once(problem, Resolution(size) if isinstance(size, str) else size)


@cache
def _solve_once(problem, size):
    calculation = plan(problem, size) if isinstance(size, Resolution) else plan_with(problem, size)
    if len(calculation.tasks) <= 4:
        return calculation.assemble([task.run() for task in calculation.tasks])
    (outcome,) = run_plans([calculation], cache_dir=os.environ.get("BOUNDQED_VALIDATION_CACHE"))
    if isinstance(outcome, BoundQEDError):
        raise outcome
    return outcome


def first_orders(*args, **kwargs):
    return solve(Problem(*args, **kwargs), Resolution(max_order=1)).terms


def table(name):
    """A file of data/, whose first lines name its source."""
    lines = (Path(__file__).parent / "data" / name).read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def assert_agree(one, other, what=""):
    assert abs(one.value - other.value) <= one.uncertainty + other.uncertainty, (what, one, other)


def assert_covers(coarse, fine):
    """Every uncertainty of `coarse` reaches the value of the much larger calculation `fine`."""
    for name, term in coarse.terms.items():
        assert abs(term.value - fine.terms[name].value) <= term.uncertainty, (name, term, fine.terms[name])
