"""Green functions, bound states and loops on the panel grid, against closed forms."""

from itertools import product
from math import sqrt

import numpy as np
import pytest
from engine import ALPHA, problem_of

from boundqed.errors import CalculationError
from boundqed.physics.angular import projections, six_j, three_j, twice_j, wigner_eckart
from boundqed.physics.configuration import Configuration
from boundqed.physics.dirac.operators import Magnetic, Scalar, overlap
from boundqed.physics.green.grid import GridSize, atomic_grid
from boundqed.physics.green.lines import Decay, DiracLine, HelmholtzLine, damped_integral, solve
from boundqed.physics.green.loops import LineName, Loop, Network
from boundqed.physics.green.states import CentralField, central_field
from boundqed.physics.levels import LEVELS
from boundqed.physics.native import kernels
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.system import Grids, System

ENERGIES = -0.1 - 1j * np.geomspace(1e-3, 1e5, 11)


def system(z, model="point", potential="coulomb"):
    return System(problem_of(Nucleus(z, model, 4.6), "g", Configuration.of("2s"), potential), Grids(60))


@pytest.fixture(scope="module")
def tin():
    return central_field(system(50, "fermi"), GridSize())


@pytest.mark.parametrize(("z", "state"), list(product((1, 20, 100), LEVELS)))
def test_levels_and_g_factors_are_diracs(z, state):
    n, kappa = level = LEVELS[state]
    field, coupling, tj = central_field(system(z), GridSize()), z * ALPHA, twice_j(kappa)
    found = field.state(level)
    energy = (1 + (coupling / (n - abs(kappa) + sqrt(kappa**2 - coupling**2))) ** 2) ** -0.5
    g = 2 * wigner_eckart(tj, 1, 1, tj, 1) * Magnetic().reduced(field.grid, found.radial, found.radial)
    assert found.energy == pytest.approx(energy - 1, rel=2e-10)
    assert g == pytest.approx(4 * kappa * (kappa * energy - 0.5) / (tj * (tj + 2)), abs=1e-10)


@pytest.mark.parametrize(("model", "potential"), [("fermi", "kohn-sham"), ("sphere", "core-hartree")])
def test_levels_agree_with_the_splines(model, potential):
    ion = system(50, model, potential)
    field = central_field(ion, GridSize())
    for level in LEVELS.values():
        assert field.state(level).energy == pytest.approx(ion.orbitals.atom.energy(level), rel=1e-8)


@pytest.mark.parametrize("z", [2, 3, 5])
def test_2s_of_a_light_ion_is_found_on_a_small_grid(z):
    """A first guess without a node can be orthogonal to 2s."""
    ion = System(problem_of(Nucleus(z, "fermi", 2.29), "g", Configuration.of("2s")), Grids(60))
    small, large = (central_field(ion, size) for size in (GridSize(8, 1.1, 0.85, 2.0), GridSize()))
    mean_potential = [
        overlap(f.grid, a, Scalar(f.potential).apply(f.grid, -1, a))
        for f in (small, large)
        for a in [f.state(LEVELS["2s"]).radial]
    ]
    assert mean_potential[0] == pytest.approx(mean_potential[1], rel=2e-8)


def test_a_missing_level_is_an_error(tin):
    with pytest.raises(CalculationError, match="binds no level"):
        CentralField(tin.grid, -tin.potential, ALPHA).state(LEVELS["1s"])


def test_the_reduced_green_function_gives_the_change_of_a_state(tin):
    grid, level, step = tin.grid, LEVELS["2s"], 4e-6
    extra, state = np.exp(-grid.r / 5), tin.state(level)
    change = tin.reduced(state, Scalar(extra / sqrt(2)).apply(grid, -1, state.radial))
    up, down = (
        CentralField(grid, tin.potential + s * extra, ALPHA).state(level).radial for s in (step, -step)
    )
    assert change.large == pytest.approx((up.large - down.large) / (2 * step), abs=1e-7)
    assert overlap(grid, change, state.radial) == pytest.approx(0, abs=1e-13)


def test_the_helmholtz_line_is_the_yukawa_kernel(tin):
    r, rates = tin.grid.r, np.array([0.5, 2 - 1j, 1e3])
    line = HelmholtzLine(Decay(tin.grid, 1, rates**2), 0, rates**2)
    exact = -np.expm1(-2 * rates[:, None] * r) / (2 * rates[:, None])
    assert (line.regular * line.irregular)[:, 0, 50:-30] == pytest.approx(exact[:, 50:-30], rel=2e-7)


def test_plain_calculus_on_the_grid(tin):
    grid = tin.grid
    f = np.exp(-grid.r)
    assert grid.outer(f) == pytest.approx(f, abs=1e-11)
    assert grid.inner(f) == pytest.approx(np.exp(-grid.edges[0]) - f, abs=1e-11)
    assert grid.derivative(grid.r * f) == pytest.approx((1 - grid.r) * f, abs=1e-8)
    assert grid.interpolate(f, np.array([0.3, 7.0])) == pytest.approx(np.exp([-0.3, -7.0]), abs=1e-11)
    damped = damped_integral(grid, (2 + 1j) * grid.r[None], f[None], inward=True)
    assert damped[0] == pytest.approx(f / (3 + 1j), abs=1e-11)


@pytest.mark.parametrize("kappas", [(1, -1), (7, -7, 8), (-500,)])
@pytest.mark.parametrize("bound", [True, False])
def test_tuned_lines_equal_the_reference(tin, kappas, bound):
    potential = tin.potential if bound else None

    def diagonals():
        decay = Decay.of_electron(tin.grid, abs(kappas[0]), ENERGIES)
        lines = [DiracLine(decay, kappa, ENERGIES, potential) for kappa in kappas]
        solve(lines)
        return np.array([line.regular[:, :, None] * line.irregular[:, None] for line in lines])

    with kernels.reference_kernels():
        plain = diagonals()
    # The tuned kernel divides by b = r (E + 2 - V), which is small at the origin, and most so without V.
    b = tin.grid.r * np.abs(ENERGIES[:, None] + 2 - bound * tin.potential)
    error = np.abs(diagonals() - plain).max(axis=(2, 3)) / np.abs(plain).max(axis=(2, 3))
    assert np.all(error < 1e-11 + 1e-12 / b)


def rings(field, step=0.0):
    """An electron and a massive scalar in a ring, with 0, 1 and 2 insertions of an extra potential."""
    grid, squares = field.grid, 0.3 - ENERGIES**2
    extra, end, inside = np.exp(-grid.r / 5), ((0, 0, 1.0, 1),), ((0, 0, 2.0, 2), (1, 1, 2.0, 2))
    decay = Decay.of_electron(grid, 2, ENERGIES)
    electron = DiracLine(decay, -2, ENERGIES, field.potential + step * extra)
    scalar = HelmholtzLine(Decay(grid, 2, squares), 1, squares)
    loops = [Loop(n, [LineName(0)] * (n + 1) + [LineName(1)], (end, *[inside] * n, end)) for n in range(3)]
    return Network(loops).evaluate([electron, scalar], [np.exp(-grid.r), extra], 0.5 ** np.arange(3), 3)[
        :, :5
    ]


def test_insertions_are_derivatives_of_the_ring(tin):
    step = 1e-4
    (down, *_), (plain, once, twice), (up, *_) = (rings(tin, s) for s in (-step, 0, step))
    assert once == pytest.approx((up - down) / (2 * step), rel=1e-6)
    assert twice == pytest.approx((up - 2 * plain + down) / (2 * step**2), rel=1e-4)


def test_tuned_loops_equal_the_reference(tin):
    with kernels.reference_kernels():
        plain = rings(tin)
    assert rings(tin) == pytest.approx(plain, rel=1e-10)


def test_a_grid_has_an_edge_at_each_kink():
    edges = atomic_grid(Nucleus(14, "fermi", 3.1), 20.0, GridSize(), [31.0, 1e9]).edges
    assert np.min(np.abs(edges - 31.0)) < 1e-12 and np.all(np.diff(edges) > 0)


@pytest.mark.parametrize("j", [(1, 2, 3, 4, 3, 2), (3, 3, 2, 5, 5, 4), (2, 2, 2, 3, 1, 3)])
def test_six_j_is_a_sum_of_four_three_j(j):
    total = 0.0
    for m1, m2, m5 in product(*(projections(j[n]) for n in (0, 1, 4))):
        m3, m6 = -m1 - m2, m5 - m1
        m4 = m6 - m2
        total += (
            (-1) ** ((sum(j) - m1 - m2 - m3 - m4 - m5 - m6) // 2)
            * three_j(j[0], j[1], j[2], -m1, -m2, -m3)
            * three_j(j[0], j[4], j[5], m1, -m5, m6)
            * three_j(j[3], j[1], j[5], m4, m2, -m6)
            * three_j(j[3], j[4], j[2], -m4, m5, m3)
        )
    assert six_j(*j) == pytest.approx(total, rel=1e-13) and total


def test_symbols_at_large_j():
    j = 20000
    assert three_j(2 * j, 2 * j, 2, 2, -2, 0) == pytest.approx(-1 / sqrt(j * (j + 1) * (2 * j + 1)))
    assert six_j(1, 1, 0, 2 * j + 1, 2 * j + 1, 2 * j) == pytest.approx(-1 / sqrt(2 * (2 * j + 2)))
