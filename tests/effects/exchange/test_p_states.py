"""1s^2 2p1/2 and 1s^2 2p3/2."""

from dataclasses import replace

import numpy as np
import pytest
from engine import ALPHA, assert_agree, exchange_problem, nucleus, solve

from boundqed.effects.contract import Approach
from boundqed.effects.exchange.contour.paths import Quadrature
from boundqed.effects.exchange.tasks import FewElectronTask, PartialWaveTask
from boundqed.physics.system import Grids

STATES = ["2p1/2", "2p3/2"]
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("z", "state", "size"),
    [
        (83, "2p1/2", Approach("quick", splines=28, max_multipole=4)),
        *(pytest.param(z, state, "standard", marks=slow) for z in (14, 83) for state in STATES),
    ],
)
def test_gauges_and_contours_agree(z, state, size):
    problem = exchange_problem(nucleus(z), state=state)
    base = solve(problem, size).terms["two_photon"]
    for other in (replace(problem, gauge="coulomb"), replace(problem, contour="wick")):
        term = solve(other, size).terms["two_photon"]
        assert_agree(base, term, other)
        assert term.value == pytest.approx(base.value, abs=5e-10)


def test_g_does_not_depend_on_the_projection():
    base, grids, results = exchange_problem(nucleus(83), state="2p3/2"), Grids(40), []
    for tm in (1, 3, -3):
        problem = replace(base, configuration=replace(base.configuration, tm=tm))
        tasks = [FewElectronTask(problem, grids, 2, cost=0)]
        tasks += [
            PartialWaveTask(problem, grids, (rank,), 18, Quadrature(3, 8, 10.0), cost=0) for rank in (2, 4)
        ]
        results.append(
            {(i, name): values[0] for i, task in enumerate(tasks) for name, values in task.run().items()}
        )
    assert results[0] != results[1]
    for other in results[1:]:
        assert other == pytest.approx(results[0], rel=1e-7, abs=1e-15)


def limit_of_small_charge(observable, state, method, powers):
    charges = np.array([3, 4, 6, 8])
    outcomes = [solve(exchange_problem(nucleus(z), observable, state, method=method)) for z in charges]
    values = [outcome.terms["two_photon"].value for outcome in outcomes]
    return np.linalg.lstsq((charges[:, None] * ALPHA) ** np.array(powers), values)[0][0]


@slow
@pytest.mark.parametrize("state", STATES)
def test_qed_and_mbpt_neg_meet_at_small_charge(state):
    """Retardation enters the energy at (Z alpha)^3. It feels the orbital Zeeman effect on the scale of the
    binding energy, (Z alpha)^2, and so a p state's g has a term linear in Z alpha."""
    qed, static = (limit_of_small_charge("g", state, method, (0, 1, 2, 3)) for method in ("qed", "mbpt-neg"))
    assert qed == pytest.approx(static, abs=5e-10)


@slow
def test_the_two_energies_meet_at_small_charge():
    methods = ("qed", "mbpt-neg")
    limits = [
        limit_of_small_charge("energy", state, method, (0, 2, 3)) for state in STATES for method in methods
    ]
    assert np.ptp(limits) < 5e-6


def test_the_large_terms_of_a_light_ion_cancel_between_the_parts():
    """Each part holds 1 / (fine structure)^2. Its uncertainty shows that, and the sum's is free of it."""
    terms = solve(exchange_problem(nucleus(3), state="2p1/2", method="mbpt-neg"), "quick").terms
    parts = [terms[f"two_photon.{part}"] for part in ("direct", "exchange", "three_electron")]
    assert max(abs(part.value) for part in parts) > 1e4
    assert max(part.uncertainty for part in parts) > 1e-6 > 100 * terms["two_photon"].uncertainty
    assert sum(part.value for part in parts) == pytest.approx(terms["two_photon"].value, abs=1e-9)
