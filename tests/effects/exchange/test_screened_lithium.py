"""Screening leaves lithium's valence electron a charge of about one, which strains the numerics most."""

import numpy as np
import pytest
from engine import assert_covers, exchange_problem, nucleus, solve

from boundqed.coefficients import factor
from boundqed.effects.contract import Approach
from boundqed.effects.exchange.tasks import PartialWaveTask
from boundqed.physics.system import Grids


@pytest.mark.parametrize("rank", [1, 2])
def test_the_rounding_of_g_is_covered_and_far_below_the_target_of_high(rank):
    """Moving the knots by 1e-11 changes nothing but the rounding errors."""
    problem = exchange_problem(nucleus(3), "g", "2s", "kohn-sham", "mbpt-neg", "coulomb")
    tasks = [PartialWaveTask(problem, Grids(42, 1 + n * 1e-11), (rank,), 40, None, cost=0) for n in range(4)]
    values, sizes = np.array(
        [np.add(r[f"{rank} direct"], r[f"{rank} exchange"]) for r in (task.run() for task in tasks)]
    ).T
    assert 0 < np.ptp(values) < factor("rounding", "contour") * sizes[0] < 2e-11 / 5


@pytest.mark.parametrize(
    ("potential", "method"),
    [("dirac-hartree", "mbpt-neg"), pytest.param("core-hartree", "qed", marks=pytest.mark.slow)],
)
def test_a_of_2p_three_halves_reaches_quick_accuracy(potential, method):
    term = solve(exchange_problem(nucleus(3), "hfs-point", "2p3/2", potential, method), "quick").terms[
        "two_photon"
    ]
    assert term.uncertainty < 1e-3 * term.value


@pytest.mark.slow
def test_g_reaches_high_accuracy():
    problem = exchange_problem(nucleus(3), "g", "2s", "kohn-sham", "mbpt-neg")
    high = solve(problem, "high")
    assert high.terms["two_photon"].uncertainty < 2e-11
    assert_covers(solve(problem, Approach("standard")), high)
