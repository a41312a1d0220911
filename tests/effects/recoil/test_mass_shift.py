"""The mass-shift operator in the all-order solver."""

from dataclasses import replace
from math import hypot

import pytest
from engine import ALPHA, assert_covers, nucleus, outcome_of, plan_of, problem_of, run_whole

from boundqed.effects.contract import Approach
from boundqed.effects.recoil import INTERELECTRONIC
from boundqed.effects.recoil.tasks import FirstOrderTask, MassShiftTask
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import ELECTRON_MASS_U
from boundqed.physics.manybody.basis import Extent, Ranks
from boundqed.physics.nucleus import Isotope, Nucleus
from boundqed.physics.parameters import Parameter

RANKS = Ranks(7, 9, 10, 27)


def ion(z, observable, state="2s", electrons=3, potential="kohn-sham"):
    """The nucleus weighs as much as an electron, so that a term is its coefficient of m / M."""
    configuration = Configuration.of(state, electrons)
    return problem_of(nucleus(z), observable, configuration, potential, Isotope(1, ELECTRON_MASS_U))


def orders(problem, functions=(6, 6, 6), inner=()):
    return MassShiftTask.of(problem, (Extent(functions, inner, RANKS),)).run()["0 whole"]


# Release 0.2.0 summed over whole spline spectra, between determinants and with the field in them.
@pytest.mark.parametrize(
    ("problem", "unit", "expected"),
    [
        (ion(20, "energy"), 20**2, -0.0011238),
        (ion(20, "g"), (20 * ALPHA) ** 2, 0.0168033),
        (ion(10, "g", "2p1/2", 3, "coulomb"), 1, -0.1115187),
        (ion(18, "energy", "2p1/2", 5), 18**2, -0.0079422),
        pytest.param(ion(50, "g", "2p3/2"), 1, 0.0013769, marks=pytest.mark.slow),
        pytest.param(ion(18, "g", "2p1/2", 5), 1, 0.0569126, marks=pytest.mark.slow),
    ],
)
def test_the_first_order_is_that_of_a_sum_over_states(problem, unit, expected):
    found = outcome_of("recoil", problem, Approach("quick", max_order=1)).terms["interelectronic.first"]
    assert abs(found.value / unit - expected) < found.uncertainty / unit < 0.05 * abs(expected)


@pytest.mark.parametrize(
    "problem",
    [ion(30, "g"), ion(8, "g", "2p3/2"), ion(18, "energy", "2p1/2", 5), ion(26, "energy", "2^1S0", 2)],
)
def test_the_first_order_needs_no_element_between_two_excited_pairs(problem):
    extent = (Extent((3, 3, 2), (), Ranks(1, 1, 1, 2)),)
    alone, whole = (kind.of(problem, extent).run()["0 whole"] for kind in (FirstOrderTask, MassShiftTask))
    assert alone == pytest.approx(whole[:2], rel=1e-5, abs=0)


@pytest.mark.parametrize("z", [3, 14])
def test_in_g_of_an_s_state_the_first_order_goes_like_the_square_of_alpha(z):
    """It is a remainder of order (Z alpha)^2, which single precision would leave with a slope 10 % off."""
    outcome = run_whole(plan_of("recoil", ion(z, "g"), Approach("quick", max_order=1)))
    slope = outcome.slopes[INTERELECTRONIC][Parameter.INVERSE_ALPHA]
    expected = -2 * ALPHA * outcome.terms[INTERELECTRONIC].value
    assert slope.value == pytest.approx(expected, rel=5 * (z * ALPHA) ** 2)


def test_the_first_order_has_the_f_states_that_the_field_and_recoil_reach_together():
    problem = replace(ion(50, "g"), nucleus=Nucleus(50, "fermi", 4.6393), potential="coulomb")
    found = outcome_of("recoil", problem, Approach(max_order=1)).terms["interelectronic.first"]
    assert abs(found.value + 0.00147622) < min(found.uncertainty, 1e-4 * abs(found.value))


@pytest.mark.parametrize(("observable", "state"), [("g", "2s"), ("g", "2p3/2"), ("energy", "2p1/2")])
def test_the_zeroth_order_is_that_of_one_electron_and_the_filled_core(observable, state):
    problem = ion(6, observable, state)
    alone = outcome_of("recoil", problem, Approach("quick", max_order=1)).terms
    expected = alone["low_order"].value + alone["interelectronic.zeroth"].value
    assert orders(problem, (9, 6, 1))[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("observable", "state"), [("g", "2s"), ("g", "2p1/2"), ("energy", "2p1/2")])
def test_the_sum_does_not_depend_on_the_start(observable, state):
    screened, bare = (orders(ion(10, observable, state, 3, start)) for start in ("kohn-sham", "coulomb"))
    assert abs(screened[-1] - bare[-1]) < 0.05 * abs(sum(screened[:2]) - sum(bare[:2]))


def test_lithium_has_the_known_mass_shift():
    """Without relativity the ion less its core has 0.198147 hartree from the reduced mass, and <p_i . p_k> is
    0.301843 in Li and 0.288976 in Li+: Yan, Tambasco and Drake, PRA 57, 1652 (1998), unconfirmed."""
    terms = outcome_of("recoil", ion(3, "energy"), Approach(max_order=1)).terms
    rest = outcome_of("recoil_correlation", ion(3, "energy"), Approach(max_order="all")).terms["correlation"]
    found = terms["low_order"].value + terms["interelectronic"].value + rest.value
    uncertainty = hypot(terms["interelectronic"].uncertainty, rest.uncertainty)
    assert abs(found - (0.198147 + 0.301843 - 0.288976)) < uncertainty < 0.1 * abs(rest.value)


@pytest.mark.slow
@pytest.mark.parametrize("effect", ["recoil_correlation", "one_loop_higher_orders"])
@pytest.mark.parametrize(
    "problem",
    [
        ion(4, "g"),
        ion(20, "g", potential="dirac-slater"),
        ion(92, "energy"),
        ion(8, "g", "2p1/2"),
        ion(54, "energy", "2p3/2", potential="core-hartree"),
        ion(18, "energy", "2p1/2", 5),
    ],
)
def test_the_uncertainty_of_a_sum_covers_a_larger_calculation(effect, problem):
    fine = outcome_of(effect, problem, every := Approach("high", max_order="all"))
    for accuracy in ("quick", "standard"):
        assert_covers(outcome_of(effect, problem, replace(every, accuracy=accuracy)), fine)
