"""The caller's settings of NumPy and of warnings do not reach a calculation, and are the same after it."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from toy_plans import Third, ToyPlan, values

import boundqed
from boundqed.effects.exchange import planning
from boundqed.execution import run_plans
from boundqed.results.views.plots import canvas, convergence

RAISING = dict.fromkeys(["divide", "over", "under", "invalid"], "raise")


def underflowing(function):
    def after_an_underflow(*arguments):
        np.exp(-1e4)
        return function(*arguments)

    return after_an_underflow


class Underflowing(Third):
    compute = underflowing(Third.compute)


class UnderflowingPlan(ToyPlan):
    assemble = underflowing(ToyPlan.assemble)


@pytest.fixture(autouse=True)
def strict_caller():
    with np.errstate(**RAISING), warnings.catch_warnings(action="error"):
        yield
        assert np.geterr() == RAISING


def test_tasks_and_assembly(tmp_path):
    outcomes = run_plans([UnderflowingPlan([Underflowing(3, str(tmp_path))])] * 2, workers=1, cache=False)
    assert values([next(outcomes)]) == [[1.0]]
    assert np.geterr() == RAISING  # also between two outcomes


def test_the_threads_of_an_executor(tmp_path):
    plan = ToyPlan([Underflowing(3, str(tmp_path))])
    with ThreadPoolExecutor(1, initializer=lambda: np.seterr(**RAISING)) as executor:
        assert values(run_plans([plan], executor=executor, cache=False)) == [[1.0]]
        assert executor.submit(np.geterr).result() == RAISING


def test_planning_and_plots(tmp_path, monkeypatch):
    for module, name in [(planning.Exchange, "ladder"), (convergence, "one_result"), (canvas, "_image")]:
        monkeypatch.setattr(module, name, underflowing(getattr(module, name)))
    boundqed.g_factor("Si-28", max_order=1, accuracy="quick", workers=1, plot=tmp_path / "g.png")


def test_a_whole_budget():
    budget = boundqed.budget("118Sn49+", accuracy="quick", workers=1, cache=False)
    assert budget.total.value == pytest.approx(1.910562059, abs=1e-6)  # Morgner et al. (2023), measured
