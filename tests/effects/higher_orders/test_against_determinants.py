"""In a tiny basis the recursion and the iteration equal a direct diagonalisation."""

import numpy as np
import pytest
from engine import nucleus, problem_of
from plain_determinants import Determinants, solve

from boundqed.physics.configuration import Configuration
from boundqed.physics.manybody import kernels
from boundqed.physics.manybody.basis import CompactBasis, Extent, Ranks
from boundqed.physics.system import BREIT, Grids, prepared

SPLINES = 32  # the two forms of the Breit interaction agree as the photon's basis grows
NODES = np.cos(np.linspace(0, np.pi, 9))


def in_double_precision(monkeypatch):
    monkeypatch.setattr(kernels.Moments, "precision", np.float64)
    monkeypatch.setattr(kernels, "_shared_sets", kernels._shared_sets.__wrapped__)


@pytest.mark.parametrize(
    ("z", "observable", "state", "electrons", "potential", "extent"),
    [
        (60, "g", "2s", 3, "coulomb", Extent((1, 0), (1,), Ranks(1, 1, 1, 3))),
        (20, "g", "2p3/2", 3, "core-hartree", Extent((1, 0, 1), (), Ranks(1, 2, 2, 4))),
        (30, "hfs-ball", "2p1/2", 3, "core-hartree", Extent((0, 0), (), Ranks(1, 1, 1, 2))),
        (8, "energy", "2s", 3, "core-hartree", Extent((1, 1), (), Ranks(1, 2, 2, 5))),
        (50, "g", "2p1/2", 5, "core-hartree", Extent((0, 0), (), Ranks(1, 1, 1, 2))),
        (18, "energy", "2p3/2", 5, "core-hartree", Extent((0, 0), (), Ranks(1, 1, 1, 2))),
    ],
)
def test_orders_and_their_sum(z, observable, state, electrons, potential, extent, monkeypatch):
    problem = problem_of(nucleus(z), observable, Configuration.of(state, electrons), potential)
    system = prepared(problem, Grids(30), BREIT)
    single = sum(solve(system, SPLINES, extent, [extent.last_l])[0].values())
    in_double_precision(monkeypatch)
    *orders, whole = sum(solve(system, SPLINES, extent, [extent.last_l])[0].values())

    # A heavy ion's orders are so small that only strong interactions lift them out of the rounding.
    strengths = np.append(max(0.4, z / 60) * NODES, 1.0)
    basis = CompactBasis(system, SPLINES, extent)
    direct = Determinants(basis).solve(strengths)
    if observable == "energy":
        direct -= Determinants(basis, valence=False).solve(strengths)
    direct = system.problem.observed(direct)
    expected = np.polynomial.polynomial.polyfit(strengths[:-1], direct[:-1] - orders[0], 8)

    assert whole - orders[0] == pytest.approx(direct[-1] - orders[0], rel=1e-5)
    assert orders[1:3] == pytest.approx(expected[1:3], rel=3e-5)
    assert orders[3:5] == pytest.approx(expected[3:5], rel=1e-2)
    assert whole - sum(orders[:3]) == pytest.approx(direct[-1] - orders[0] - expected[:3].sum(), rel=1e-3)
    # What the uncertainty allows for single precision, in the orders that are reported.
    allowed = 1e-5 * abs(whole - sum(orders[:3])) + 3e-8 * abs(orders[1]) + 1e-13 * abs(orders[0])
    assert 0 < abs(single[-1] - sum(single[:3]) - whole + sum(orders[:3])) < allowed


@pytest.mark.parametrize(("observable", "state"), [("g", "2s"), ("energy", "2p1/2")])
def test_a_lower_l_cut_from_a_larger_basis_equals_its_own_calculation(observable, state):
    system = prepared(
        problem_of(nucleus(20), observable, Configuration.of(state), "core-hartree"), Grids(30), BREIT
    )
    large, small = (Extent((2,) * waves, (1,) * waves, Ranks(7, 9, 10, 27)) for waves in (4, 2))
    assert large.holds(small) and not small.holds(large)
    whole, cut = solve(system, SPLINES, large, [3, 1])
    (own,) = solve(system, SPLINES, small, [1])
    for part in own:
        assert cut[part][:5] == pytest.approx(own[part][:5], rel=1e-5, abs=0)
    assert whole["positive"][2] != pytest.approx(own["positive"][2], rel=1e-3, abs=0)
