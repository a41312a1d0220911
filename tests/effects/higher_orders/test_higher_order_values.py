"""The higher orders against published and independent values, and against larger bases."""

import numpy as np
import pytest
from engine import (
    assert_agree,
    assert_covers,
    keyed,
    nucleus,
    outcome_of,
    plan_of,
    problem_of,
    run_whole,
    sum_of,
)

from boundqed.effects import effect_named
from boundqed.effects.contract import Approach, Estimate, Question
from boundqed.effects.driver.interacting import POTENTIAL_GRIDS
from boundqed.effects.higher_orders.sizes import choose_sizes
from boundqed.effects.higher_orders.tasks import OrdersTask
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import INVERSE_ALPHA
from boundqed.physics.manybody.basis import CompactBasis, Extent, Ranks
from boundqed.physics.manybody.hamiltonian import Hamiltonian
from boundqed.physics.manybody.kernels import Moments
from boundqed.physics.manybody.limits import complete_basis
from boundqed.physics.manybody.series import eigenstates, recursion
from boundqed.physics.manybody.sizes import splines_for
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.system import BREIT, prepared


def structure(problem, accuracy="quick"):
    """All orders, with the estimate of what the Breit approximation misses."""
    effect, approach = effect_named("higher_orders"), Approach(accuracy, max_order="all")
    needed = [run_whole(plan_of(*question[:3])) for question in effect.needs(problem, approach)]
    question = Question(effect.name, problem, approach)
    refined = effect.refine(question, run_whole(plan_of(*question[:3])), needed)
    higher, lower = sum_of(keyed(refined)), sum_of(keyed(needed[0]))
    return Estimate(lower.value + higher.value, lower.uncertainty + higher.uncertainty)


def coulomb_orders(z, a, last):
    return sum_of(outcome_of("exchange", problem_of(nucleus(z, a)), Approach(max_order=last))).value


# Orders 3 to 6 of g in 1e-6, from an independent trial calculation with 17 states for each kappa and every
# triple excitation. Its radial basis leaves an error of about 0.001.
# From the Coulomb start it has 0.0603 at l <= 2, where 8, 12 and 17 functions give 0.0673, 0.0680, 0.0684.
# The published row, in the test after this one, sides with the larger value.
@pytest.mark.parametrize(
    ("z", "potential", "last_l", "expected"),
    [
        (14, "kohn-sham", 2, 0.00647),
        (14, "dirac-hartree", 2, -0.21398),
        pytest.param(14, "core-hartree", 3, -0.05117, marks=pytest.mark.slow),
        pytest.param(14, "dirac-slater", 3, 0.04391, marks=pytest.mark.slow),
        pytest.param(20, "kohn-sham", 3, 0.00949, marks=pytest.mark.slow),
        pytest.param(6, "kohn-sham", 4, 0.03281, marks=pytest.mark.slow),
    ],
)
def test_partial_waves_meet_a_trial_calculation(z, potential, last_l, expected):
    extent = Extent((8,) * (last_l + 1), (5,) * (last_l + 1), Ranks(7, 9, 10, 27))
    result = OrdersTask(
        problem_of(nucleus(z, model="point"), potential=potential), 30, (extent,), cost=1
    ).run()
    value = sum(sum(part[3:7]) for part in result.values())
    assert value * 1e6 == pytest.approx(expected, abs=0.001)


@pytest.mark.slow
def test_the_coulomb_start_meets_the_published_row():
    """The row 1/Z^3+ of Table IV of arXiv:2106.08095 is 0.0942(15)e-6 for Si-28."""
    row = sum_of(outcome_of("higher_orders", problem_of(nucleus(14)), Approach("quick", max_order="all")))
    assert abs(row.value - 0.0942e-6) < row.uncertainty < 0.006e-6


@pytest.mark.slow
def test_silicon_meets_glazov_from_any_start():
    """Glazov et al., PRL 123, 173001 (2019), as quoted in arXiv:2106.08095: 314.812(3)e-6."""
    one, other = (
        structure(problem_of(nucleus(14), potential=name)) for name in ("kohn-sham", "dirac-hartree")
    )
    assert one.value == pytest.approx(other.value, abs=0.003e-6)
    assert one.value - coulomb_orders(14, 28, 0) == pytest.approx(314.812e-6, abs=0.003e-6)


@pytest.mark.slow
def test_carbon_meets_the_published_row_and_quick_covers_standard():
    """The row 1/Z^3+ of Table IV of arXiv:2106.08095 is 0.1478(6)e-6."""
    problem = problem_of(nucleus(6), potential="kohn-sham")
    whole = structure(problem, "standard")
    assert abs(whole.value - coulomb_orders(6, 12, 2) - 0.1478e-6) < 2 * (0.0006e-6 + whole.uncertainty)
    quick, standard = (
        outcome_of("higher_orders", problem, Approach(level, max_order="all"))
        for level in ("quick", "standard")
    )
    assert sum_of(standard).uncertainty < 0.001e-6
    assert_covers(quick, standard)


@pytest.mark.slow
def test_boron_like_tin_does_not_depend_on_the_start():
    problems = [
        problem_of(nucleus(50, 118), "g", Configuration.of("2p1/2", 5), name)
        for name in ("kohn-sham", "dirac-slater")
    ]
    one, other = (structure(problem) for problem in problems)
    assert_agree(one, other)
    assert one.value == pytest.approx(other.value, abs=0.1e-6)


@pytest.mark.slow
def test_nonrelativistic_lithium():
    """Li: Yan, Tambasco and Drake, PRA 57, 1652 (1998). Li+: Drake's value. Both were read second-hand."""
    # A tenth of alpha leaves a hundredth of relativity.
    problem = problem_of(Nucleus(3, "point", 0.0, 10 * INVERSE_ALPHA), "energy", potential="kohn-sham")
    system, sizes = prepared(problem, POTENTIAL_GRIDS, BREIT), choose_sizes(problem, "standard")
    values = {}
    for extent in sizes.extents:
        basis = CompactBasis(system, splines_for(problem, extent), extent)
        moments = Moments(basis.photon)
        both = [Hamiltonian(basis, moments, valence) for valence in (False, True)]
        core, atom = (eigenstates(h, recursion(h, 0))[0].item() * problem.unit for h in both)
        values[extent] = np.array([core, atom - core])
    (core, valence), budget = complete_basis(sizes, values)
    core_doubt, valence_doubt = sum(budget.values())
    assert abs(core - -7.279913413) < core_doubt < 3e-4
    assert abs(valence - (-7.478060324 + 7.279913413)) < valence_doubt < 5e-6
