"""What is only compared is computed roughly. Its change must be that between two converged calculations."""

from dataclasses import replace
from math import hypot

import pytest
from engine import nucleus, problem_of, run_whole

from boundqed.effects import effect_named, questions_of
from boundqed.effects.contract import RADIATIVE, Approach
from boundqed.effects.left_out import compared_starts, next_order
from boundqed.effects.names import TWO_PHOTON
from boundqed.physics.configuration import Configuration
from boundqed.physics.nucleus import Isotope

slow = pytest.mark.slow


def ion(z, observable, state="2s", electrons=3):
    return problem_of(nucleus(z), observable, Configuration.of(state, electrons), "kohn-sham")


def cost(plan):
    return sum(task.cost for task in plan.tasks)


def one_loop(problem, accuracy, rough):
    """The sum, and the last order that is complete."""
    whole = last = 0.0
    for question in questions_of(RADIATIVE, problem, Approach(accuracy, max_order="all"), rough):
        effect = effect_named(question.effect)
        outcome = run_whole(effect.plan(*question[1:]))
        terms = {**outcome.hidden, **outcome.terms}
        whole += sum(terms[term].value for term in effect.rows if term in outcome.terms)
        last += sum(sign * terms[term].value for term, sign in effect.last_order.items())
    return whole, last


@pytest.mark.parametrize("effect", ["exchange", "self_energy", "screened_self_energy"])
def test_it_costs_less_than_half(effect):
    whole, rough = (effect_named(effect).plan(ion(32, "g"), Approach(), own) for own in (False, True))
    assert cost(rough) < cost(whole) / 2


@slow
@pytest.mark.parametrize(
    "problem",
    [ion(14, "g"), ion(50, "g"), ion(5, "energy", "2p1/2"), ion(92, "energy"), ion(26, "energy", "1S0", 2)],
    ids=lambda problem: f"{problem.nucleus.z} {problem.observable.name}",
)
def test_the_distance_between_starts_is_right_to_a_tenth_of_the_uncertainty(problem):
    starts = [replace(problem, potential=start) for start in compared_starts(problem)]
    (main, last), *others = (one_loop(own, "standard", False) for own in starts)
    (rough_main, _), *rough = (one_loop(own, "standard", True) for own in starts)
    distances = [whole - main for whole, _ in others]
    uncertainty = hypot(*distances, last * hypot(*next_order(problem, "after_first_order")))
    for distance, (whole, _) in zip(distances, rough, strict=True):
        assert abs(whole - rough_main - distance) < uncertainty / 10


@pytest.mark.parametrize(
    ("problem", "accuracy"),
    [
        (ion(26, "energy", "1S0", 2), "quick"),
        pytest.param(ion(14, "g"), "standard", marks=slow),
        pytest.param(ion(92, "energy"), "standard", marks=slow),
    ],
)
def test_what_a_static_photon_misses_is_right_to_a_few_per_cent(problem, accuracy):
    def miss(rough):
        qed, static = (
            run_whole(effect_named("exchange").plan(problem, Approach(accuracy, method=own), rough))
            for own in ("qed", "mbpt-neg")
        )
        return qed.terms[TWO_PHOTON].value - static.terms[TWO_PHOTON].value

    assert miss(True) == pytest.approx(miss(False), rel=0.05, abs=0)


@slow
@pytest.mark.parametrize("effect", ["one_loop_higher_orders", "recoil_correlation"])
@pytest.mark.parametrize("z", [3, 9, 37, 92])
def test_one_basis_of_the_later_orders_covers_the_standard_ones(effect, z):
    problem = replace(ion(z, "g"), isotope=Isotope(2 * z, 2.0 * z))
    (quick,), (standard,) = (
        run_whole(effect_named(effect).plan(problem, Approach(own, max_order="all"))).terms.values()
        for own in ("quick", "standard")
    )
    assert 0 < abs(quick.value - standard.value) < quick.unshared


@slow
@pytest.mark.parametrize(
    ("effect", "start"),
    [("exchange", "kohn-sham"), ("screened_self_energy", "kohn-sham"), ("screened_self_energy", "coulomb")],
)
@pytest.mark.parametrize("z", [10, 17, 23, 40])
def test_a_lean_size_covers_the_standard_one(effect, start, z):
    problem = replace(ion(z, "g"), potential=start)
    lean, standard = (
        run_whole(effect_named(effect).plan(problem, Approach(lean=own))).terms for own in (True, False)
    )
    term = list(effect_named(effect).rows)[-1]
    assert 0 < abs(lean[term].value - standard[term].value) < lean[term].uncertainty
