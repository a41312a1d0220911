"""The pieces of a self-energy: the angular algebra, the vertices, the free operators, the sum of waves."""

from itertools import product
from math import sqrt

import numpy as np
import pytest
from engine import ALPHA, problem_of

from boundqed.effects.self_energy.contour import ContourSize, photon_contour
from boundqed.effects.self_energy.diagrams import Diagram, partial_wave
from boundqed.effects.self_energy.free import FreeOperators
from boundqed.effects.self_energy.rings import _recoupling, rings
from boundqed.physics.angular import projections, three_j, twice_j, wigner_eckart
from boundqed.physics.configuration import Configuration
from boundqed.physics.dirac.operators import UNIFORM_FIELD, Scalar
from boundqed.physics.extrapolation import loop_sum, sampled_waves
from boundqed.physics.green.grid import GridSize
from boundqed.physics.green.states import CentralField, central_field
from boundqed.physics.levels import LEVELS
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.system import Grids, System


def field_of(z, size=None):
    problem = problem_of(Nucleus(z, "point", 1.0), "g", Configuration.of("2s", 1))
    return central_field(System(problem, Grids(40)), size or GridSize())


@pytest.mark.parametrize(
    ("bra", "ket", "chain", "ranks", "rank", "j"),
    [
        (2, 2, (3,), (), 0, 2),
        (1, 1, (1, 2), (1,), 1, 1),
        (2, 1, (2, 2), (1,), 1, 1),
        (1, 2, (2, 3, 2), (1, 1), 1, 1),
        (2, 1, (3, 2, 1), (2, 1), 2, 1),
        (1, 1, (2, 3, 3), (1, 0), 1, 2),
    ],
)
def test_recoupling_is_the_sum_over_projections(bra, ket, chain, ranks, rank, j):
    ta, tb, tjs = twice_j(bra), twice_j(ket), [twice_j(kappa) for kappa in chain]
    total = 0.0
    for tms in product(*map(projections, tjs)):
        if tms[0] == tms[-1]:
            term = wigner_eckart(ta, 1, j, tjs[0], tms[0]) * wigner_eckart(tb, 1, j, tjs[-1], tms[-1])
            for n, inside in enumerate(ranks):
                term *= wigner_eckart(tjs[n], tms[n], inside, tjs[n + 1], tms[n + 1])
            if len(ranks) == 2:  # the Clebsch-Gordan coefficient of the tensor product
                tq = tms[0] - tms[1]
                term *= (-1) ** (ranks[0] - ranks[1]) * sqrt(2 * rank + 1)
                term *= three_j(2 * ranks[0], 2 * ranks[1], 2 * rank, tq, -tq, 0)
            total += term
    assert total
    assert total == pytest.approx(
        wigner_eckart(ta, 1, rank, tb, 1) * _recoupling(bra, ket, chain, ranks, rank, j)
    )


def test_a_wave_is_the_same_whichever_grid_its_rings_were_made_for():
    def wave(z, size, same=False):
        field, level = field_of(z, size), LEVELS["2s"]
        state, extra = field.state(level), np.exp(-field.grid.r / 4)
        inside = Scalar(extra), Scalar(extra if same else extra**2), UNIFORM_FIELD
        a, energies = state.radial, (state.energy,) * 2
        sums = [[Diagram(1, a, a, energies, (operator,), operator.rank)] for operator in inside]
        return partial_wave(field, 5, sums, photon_contour(field, [level], 5.5, ContourSize())).tolist()

    rings.cache_clear()
    alone = wave(50, GridSize())
    rings.cache_clear()
    twins, other = wave(50, GridSize(), same=True), wave(80, GridSize(8))
    assert wave(50, GridSize()) == alone != other and rings.cache_info()[:2] == (1, 2)
    assert twins[0] == twins[1] == pytest.approx(alone[0]) != alone[1]


def test_scalar_vertices_are_derivatives_by_the_potential():
    field, level, step = field_of(50), LEVELS["2p3/2"], 1e-3
    state, extra = field.state(level), np.exp(-field.grid.r / 4)
    a, e, contour = state.radial, state.energy, photon_contour(field, [level], 6.5, ContourSize())
    down, plain, up = (
        partial_wave(
            CentralField(field.grid, field.potential + s * extra, ALPHA),
            6,
            [[Diagram(1, a, a, (e,))]],
            contour,
        )
        for s in (-step, 0, step)
    )
    inserted = [[Diagram(1, a, a, (e,) * (n + 1), (Scalar(extra),) * n)] for n in (1, 2)]
    once, twice = partial_wave(field, 6, inserted, contour).real
    assert once == pytest.approx((up - down)[0].real / (2 * step), rel=1e-5)
    assert twice == pytest.approx((up - 2 * plain + down)[0].real / (2 * step**2), rel=1e-4)


def test_high_waves_are_stable_on_wide_inner_panels():
    """Lines whose |kappa| lay well below the wave's once let a parasitic solution grow there."""
    values = []
    for size in (GridSize(10, 1.4, 1.0, 0.1), GridSize(12, 0.7, 1.0, 0.1)):
        field = field_of(92, size)
        state = field.state(LEVELS["2p3/2"])
        vertex = Diagram(1, state.radial, state.radial, (state.energy,) * 2, (UNIFORM_FIELD,), 1)
        contour = photon_contour(field, [state.level], 60.5, ContourSize(16, 16))
        values.append(partial_wave(field, 60, [[vertex]], contour)[0].real)
    assert values[0] == pytest.approx(values[1], rel=1e-7)


def test_the_free_slope_is_the_derivative_of_the_free_self_energy():
    field, step = field_of(30), 1e-5
    bra, ket = field.state(LEVELS["1s"]), field.state(LEVELS["2s"])
    up, down = (
        FreeOperators(field.grid, bra.energy + s).sigma(bra.radial, ket.radial) for s in (step, -step)
    )
    slope = FreeOperators(field.grid, bra.energy).slope(bra.radial, ket.radial)
    assert slope == pytest.approx((up - down) / (2 * step), rel=1e-5)


def test_free_operators_of_tin():
    """The renormalised free vertex and reducible part of g, from an independent trial calculation."""
    field = field_of(50)
    state = field.state(LEVELS["1s"])
    a, free, per_moment = (
        state.radial,
        FreeOperators(field.grid, state.energy),
        2 * wigner_eckart(1, 1, 1, 1, 1),
    )
    value = (
        ALPHA
        * per_moment
        * (free.magnetic(a, a) + UNIFORM_FIELD.reduced(field.grid, a, a) * free.slope(a, a))
    )
    assert value == pytest.approx(1569.36932e-6, abs=3e-11)


@pytest.mark.parametrize("width", [3.0, 40.0, 500.0])
def test_sparse_waves_sum_to_infinity(width):
    def term(x):
        return 1 / (x * (x * x + width**2))

    every = np.arange(2_000_000) + 0.5
    exact = term(every).sum() + 0.5 / len(every) ** 2
    waves = sampled_waves(2 * width, 0.19)
    series, terms = loop_sum(tuple(waves), 2 * width), term(np.array(waves) + 0.5)
    value, uncertainty = series.weights @ terms, sum(series.errors(terms).values())
    assert abs(value - exact) <= uncertainty <= 1e-3 * exact
