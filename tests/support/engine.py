"""Running the engine in tests, and the published and independent values that it is held to."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

from boundqed.effects import effect_named
from boundqed.effects.contract import Approach, Estimate
from boundqed.effects.exchange.planning import plan, plan_with
from boundqed.effects.exchange.setting import ExchangeProblem
from boundqed.errors import BoundQEDError
from boundqed.execution import run_plans
from boundqed.nuclides.table import nuclide
from boundqed.physics.problem import Configuration, Nucleus

PARTS = [
    f"two_photon.{part}.{kind}"
    for part in ("direct", "exchange", "three_electron")
    for kind in ("irreducible", "reducible")
]


def nucleus(z, a=None, model="fermi"):
    return Nucleus(z, model, nuclide(z, a).rms_radius_fm)


def exchange_problem(nucleus, observable="g", state="2s", *args, electrons=3, **kwargs):
    return ExchangeProblem(nucleus, observable, Configuration.of(state, electrons), *args, **kwargs)


def plan_exchange(problem, approach):
    """With the method, gauge and contour that the problem names."""
    return plan(
        problem, replace(approach, method=problem.method, gauge=problem.gauge, contour=problem.contour)
    )


def solve(problem, size="standard"):
    """Photon exchange. `size` is an accuracy level, an Approach, or the engine's own Sizes."""
    return _solve_once(problem, Approach(size) if isinstance(size, str) else size)


@cache
def _solve_once(problem, size):
    return run(plan_exchange(problem, size) if isinstance(size, Approach) else plan_with(problem, size))


@cache
def outcome_of(effect, problem, approach):
    """The outcome of the effect of this name, without what it needs of others."""
    return run(effect_named(effect).plan(problem, approach))


def run(calculation):
    if len(calculation.tasks) <= 4:
        return calculation.assemble([task.run() for task in calculation.tasks])
    (outcome,) = run_plans([calculation])
    if isinstance(outcome, BoundQEDError):
        raise outcome
    return outcome


def sum_of(outcome):
    """The sum of an outcome's terms. Errors of one calculation may conspire, so their sizes add."""
    whole = [term for key, term in outcome.terms.items() if "." not in key]
    return Estimate(sum(term.value for term in whole), sum(term.uncertainty for term in whole))


def first_orders(*args, **kwargs):
    return solve(exchange_problem(*args, **kwargs), Approach(max_order=1)).terms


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
