"""The extrapolations on series whose sums are known, and the planner's guards."""

import numpy as np
import pytest
from engine import exchange_problem, keyed, nucleus, plan_exchange, plan_with

from boundqed.effects.contract import Approach
from boundqed.effects.exchange.sizes import LEVELS
from boundqed.effects.names import TWO_PHOTON, ZEROTH_ORDER
from boundqed.errors import AccuracyError, CalculationError, InputError
from boundqed.physics.extrapolation import basis_limit, multipole_sum, sampled_multipoles
from boundqed.physics.nucleus import Nucleus


@pytest.mark.parametrize("powers", [(3, 7), (3, 4), (3, 5), (4, 9)])
def test_the_basis_limit_is_covered(powers):
    intervals = np.array([19, 23, 29])
    limit, doubts = basis_limit(intervals, 1 + sum((8 / intervals) ** power for power in powers))
    assert abs(limit - 1) <= np.abs(doubts).sum() < 0.03
    assert (abs(limit - 1) < 1e-12) == (powers == (3, 7))


@pytest.mark.parametrize("last", [4, 5, 9, 20, 36, 60])
@pytest.mark.parametrize(
    "term",
    [
        lambda x: 2 / x**3 - 1 / x**4,
        lambda x: 10 / x**4 + 1 / x**2 / (x + 10),
        lambda x: np.log(x + 9) / x**4,
    ],
)
def test_the_sum_of_partial_waves_is_covered(last, term):
    ranks = sampled_multipoles(last, 1.5)
    assert ranks[:5] == [0, 1, 2, 3, 4] and ranks[-1] == last
    series, samples = multipole_sum(tuple(ranks)), term(np.array(ranks) + 0.5)
    every = term(np.arange(2_000_000) + 0.5)
    assert abs(series.weights @ samples - every.sum()) <= series.errors(samples)["tail"]
    assert (
        series.errors(samples)["tail"] < (0.5 if last > 5 else 3) * every[last + 1 :].sum() + 1e-3 * every[4]
    )
    assert series.filled @ samples == pytest.approx(every[: last + 1], rel=2e-3)


@pytest.mark.parametrize(
    ("size", "nearest"),
    [({"splines": 5}, 24), ({"splines": 9000}, 150), ({"max_multipole": 1}, 4), ({"max_multipole": 999}, 60)],
)
def test_a_size_out_of_range_names_the_nearest(size, nearest):
    with pytest.raises(InputError, match=f"nearest valid choice is {nearest} "):
        plan_exchange(exchange_problem(nucleus(14)), Approach(**size))


def test_a_fermi_nucleus_too_small_for_its_skin_is_refused_before_any_task():
    with pytest.raises(InputError, match="sphere"):
        plan_exchange(exchange_problem(Nucleus(3, "fermi", 1.0)), Approach())


@pytest.fixture(scope="module")
def small():
    calculation = plan_exchange(
        exchange_problem(nucleus(14), method="mbpt"), Approach("quick", splines=24, max_multipole=4)
    )
    return calculation, [task.run() for task in calculation.tasks]


def test_missing_the_target_accuracy_is_an_error(small):
    calculation, results = small
    assert keyed(calculation.assemble(results)).terms["two_photon"].uncertainty > 1e-9
    scheme, known = calculation.scheme, dict(zip(calculation.tasks, results, strict=True))
    for accuracy in LEVELS:
        approach = Approach(accuracy, method="mbpt")
        plan = plan_with("exchange", scheme.problem, approach, checked=True, sizes=scheme.sizes)
        with pytest.raises(AccuracyError, match=accuracy):
            plan.assemble([known[task] for task in plan.tasks])


def test_only_high_accuracy_keeps_its_target_at_a_size_fixed_by_hand():
    schemes = [
        plan_exchange(exchange_problem(nucleus(14)), Approach(level, splines=30)).scheme for level in LEVELS
    ]
    held = [
        scheme.approach.accuracy for scheme in schemes if scheme.targets({ZEROTH_ORDER: 2, TWO_PHOTON: 0})
    ]
    assert held == ["high"]


def test_a_task_that_broke_down_is_an_error(small):
    calculation, results = small
    with pytest.raises(CalculationError, match="not finite"):
        calculation.assemble([*results[:-1], {**results[-1], "direct": [np.nan, 0.0]}])


def test_every_task_has_its_own_key():
    plans = [
        plan_exchange(exchange_problem(nucleus(14), gauge=gauge), Approach())
        for gauge in ("feynman", "coulomb")
    ]
    keys = [task.key for calculation in plans for task in calculation.tasks]
    assert len(set(keys)) == len(keys) > 80
