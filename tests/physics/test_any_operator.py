"""The all-order solver takes any operator, and what is not an observable or a state is refused."""

from dataclasses import replace

import numpy as np
import pytest
from engine import nucleus, plan_of, problem_of
from scipy.interpolate import PchipInterpolator

from boundqed.errors import InputError
from boundqed.physics.dirac.operators import UNIT, Scalar
from boundqed.physics.extrapolation import monotone_cubic
from boundqed.physics.manybody.basis import CompactBasis, Extent, Ranks
from boundqed.physics.manybody.interaction import Moments
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.problem import Configuration, Level, Problem
from boundqed.physics.system import BREIT, Grids, prepared


@pytest.fixture(scope="module")
def solution():
    system = prepared(problem_of(nucleus(10), "energy"), Grids(30), BREIT)
    return Solution(CompactBasis(system, 32, Extent((2, 1), (), Ranks(1, 2, 2, 5))), [1])


def test_the_unit_operator_counts_one_electron_beyond_the_core(solution):
    positive, negative = solution.one_body(UNIT)
    assert positive[0] == pytest.approx([1, *[0] * 8, 1], abs=1e-7)
    assert negative[0] == pytest.approx(0, abs=1e-9)


def test_the_nuclear_attraction_is_the_derivative_by_z(solution):
    """Order k of the energy goes like Z^(2 - k), but for relativity and for what the basis lacks."""
    atom = solution.basis.atom
    attraction = solution.one_body(Scalar(-nucleus(10).coupling / atom.splines.r)).positive[0]
    assert attraction[:2] == pytest.approx([2, 1] * solution.energy()[0, :2], rel=0.05)


def test_the_interaction_is_the_derivative_by_its_own_strength(solution):
    energies, found = solution.energy()[0], solution.two_body(Moments(solution.basis.photon))[0]
    assert found[:4] == pytest.approx(np.arange(1, 5) * energies[1:5], rel=1e-4)


def test_an_unknown_observable_is_refused():
    for make in (lambda: problem_of(nucleus(10), "hfs"), lambda: Problem(nucleus(10), "g")):
        with pytest.raises(InputError, match="Unknown observable"):
            make()


@pytest.mark.parametrize("effect", ["two_loop", "recoil", "nuclear_structure"])
def test_an_effect_refuses_a_field_or_a_state_that_it_does_not_know(effect):
    with pytest.raises(InputError, match="not for the hyperfine constant"):
        plan_of(effect, problem_of(nucleus(83), "hfs-ball"))
    unknown = replace(Configuration.of("2s"), valence=Level(3, 2))
    with pytest.raises(InputError, match="not known for the state 3d3/2"):
        plan_of(effect, problem_of(nucleus(83), "g", unknown))


def test_the_monotone_cubic_is_that_of_scipy():
    points = {0.0: -100.0, 0.15: -80.0, 0.2: -85.0, 0.5: -20.0, 0.7: -19.0}
    at = np.linspace(0, 0.75, 31)
    expected = PchipInterpolator(list(points), list(points.values()))(at)
    assert [monotone_cubic(points, x) for x in at] == pytest.approx(expected, rel=1e-12)
