"""Vacuum polarisation in the nucleus's field. Six-digit values are from a separate program in plain NumPy."""

from math import pi

import numpy as np
import pytest
from engine import ALPHA, nucleus
from hyperfine_support import BALL, BISMUTH, NEON, POINT, as_d, dirac, magnetized
from scipy.integrate import quad
from scipy.special import spherical_in, spherical_kn

from boundqed.effects.vacuum_polarization.bound_loops import partial_wave
from boundqed.effects.vacuum_polarization.induced import loop_grids, source_of
from boundqed.effects.vacuum_polarization.sizes import LEVELS
from boundqed.physics.extrapolation import loop_sum
from boundqed.physics.fields import MagnetizedShell
from boundqed.physics.magnetization import SingleParticle, rescaled
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.uehling import MassivePhotons, uehling_profile

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("nucleus", "state", "field", "electric", "magnetic", "digit"),
    [
        (NEON, "1s", BALL, 0.093205, 0.078710, 1e-6),
        (BISMUTH, "1s", BALL, 2.043650, 0.737724, 1e-6),
        (BISMUTH, "1s", POINT, 2.13869, 0.77030, 1e-5),
        (BISMUTH, "2s", BALL, 2.095018, 0.792743, 1e-6),
        (BISMUTH, "2p1/2", BALL, 0.619244, 0.305702, 1e-6),
    ],
)
def test_the_uehling_loops_of_a_separate_program(nucleus, state, field, electric, magnetic, digit):
    terms = as_d("vacuum_polarization", magnetized(nucleus, state, field))
    assert terms["uehling.electric"].value == pytest.approx(electric, abs=digit)
    assert terms["uehling.magnetic"].value == pytest.approx(magnetic, abs=digit)
    assert terms["uehling"].value == pytest.approx(electric + magnetic, abs=2 * digit)


@pytest.mark.parametrize(
    ("z", "a", "published"),
    [
        pytest.param(75, 185, (0.0064, 0.0026, -0.0002), marks=slow),
        pytest.param(82, 207, (0.0089, 0.0033, -0.0003), marks=slow),
        (83, 209, (0.0094, 0.0034, -0.0003)),
    ],
)
def test_the_loops_of_shabaev_et_al(z, a, published):
    """PRA 56, 252 (1997), in units of the nonrelativistic splitting."""
    problem = magnetized(nucleus(z, a), field=POINT)
    unit = ALPHA / pi * dirac(problem) / (8 / 3 * (z * ALPHA) ** 3 * problem.observable.size(ALPHA))
    terms = as_d("vacuum_polarization", problem)
    ours = [terms[key].value * unit for key in ("uehling.electric", "uehling.magnetic", "wichmann_kroll")]
    assert ours == pytest.approx(published, abs=1e-4)


def test_each_uehling_loop_of_hydrogen_tends_to_the_series():
    terms = as_d("vacuum_polarization", magnetized(Nucleus(1, "point", 0.0), field=POINT))
    for key in ("uehling.electric", "uehling.magnetic"):
        assert terms[key].value == pytest.approx(3 * pi * ALPHA / 8, abs=4 * ALPHA**2)
    # The order x^2 of both: (4 / 15) L + 34 / 225 - (8 / 15) ln 2, as for muonium in CODATA 2018.
    second = -8 / 15 * np.log(2 * ALPHA) + 34 / 225
    assert terms["uehling"].value == pytest.approx(3 * pi * ALPHA / 4 + second * ALPHA**2, abs=30 * ALPHA**3)


@pytest.mark.parametrize(
    "field", [BALL, MagnetizedShell(), SingleParticle(None, 1.3), rescaled(BISMUTH, BALL, 0.01), POINT]
)
def test_a_massive_photon_spreads_any_profile(field):
    """k^2 / (k^2 + m^2) is 1 - m^2 / (k^2 + m^2), and that is an integral over the profile itself."""
    mass, edge = 90.0, field.edge(BISMUTH)

    def f(r):
        return field.profile(BISMUTH, np.array([r]))[0]

    def expected(r):
        def integrand(s):
            green = 2 / pi * mass * spherical_in(1, mass * min(r, s)) * spherical_kn(1, mass * max(r, s))
            return green * s**3 * f(s)

        return f(r) - mass**2 / r * quad(integrand, 0, 0.6, points=[r, edge or r], limit=200)[0]

    r = np.array([0.004, 0.011, 0.021, 0.05])
    found = uehling_profile(BISMUTH, field, MassivePhotons(np.array([mass]), np.ones(1)), r)
    assert found == pytest.approx(
        [expected(one) for one in r], rel=2e-3 if isinstance(field, SingleParticle) else 3e-6
    )


@pytest.mark.parametrize("wave", [1, 3])
def test_the_induced_moment_is_the_uniform_fields_loop_at_the_nucleus(wave):
    """The loop is symmetric in its two magnetic legs, and the uniform field's is tested on its own."""
    mesh = LEVELS["standard"].meshes[0]
    grid, within, f = loop_grids(BISMUTH, 30.0, mesh, BALL)
    weight = grid.weight * (grid.r < within.edges[-1])
    dipole, uniform = (partial_wave("magnetic_loop", BISMUTH, wave, grid, mesh, own) for own in (f, f**0))
    assert dipole @ weight == pytest.approx((uniform * f) @ weight, rel=1e-3)


@slow
def test_the_induced_current_tends_to_that_of_the_euler_heisenberg_lagrangian():
    sizes, r = LEVELS["high"], np.array([8.0, 10.0])  # closer in, terms in exp(-2 r) still show
    mesh, waves, source = (
        sizes.meshes[0],
        sizes.waves["magnetic_loop"],
        source_of("magnetic_loop", NEON, BALL),
    )
    grid, _, f = loop_grids(NEON, 11.0, mesh, BALL)
    values = np.array([partial_wave("magnetic_loop", NEON, wave, grid, mesh, f) for wave in waves])
    total = loop_sum(tuple(wave - 1 for wave in waves), 8.0, source.power).weights @ grid.interpolate(
        values, r
    )
    ((power, coefficient),) = source.long_range
    excess = total / (NEON.coupling**2 * coefficient * r**-power) - 1
    # What is left must fall as the next power of 1 / r^2.
    assert abs(excess[1]) < 0.2 and excess[1] / excess[0] == pytest.approx((r[0] / r[1]) ** 2, rel=0.3)


def test_the_moment_that_the_loop_adds_is_not_counted_twice():
    """So far from the nucleus nothing is left of the induced field."""
    source, grid = (
        source_of("magnetic_loop", BISMUTH, BALL),
        loop_grids(BISMUTH, 7.0, LEVELS["quick"].meshes[0]).within,
    )
    near, far = source.potential(grid, np.exp(-5 * grid.r)[None], np.array([0.1, 20.0]))[0] * [
        0.1**3,
        20.0**3,
    ]
    assert near > 0.04 and abs(far) < 1e-12


@slow
@pytest.mark.parametrize("field", [MagnetizedShell(), POINT, SingleParticle(None, -2.0)])
@pytest.mark.parametrize("charge", [Nucleus(2, "sphere", 1.97), Nucleus(82, "fermi", 5.5)])
def test_the_uncertainties_cover_a_larger_calculation(charge, field):
    ours, larger = (
        as_d("vacuum_polarization", magnetized(charge, "2s", field), own) for own in ("standard", "high")
    )
    for key, term in ours.items():
        assert abs(term.value - larger[key].value) <= term.uncertainty + larger[key].uncertainty, key
