"""The photon in splines against the Bessel form of the paper's Appendix B."""

import numpy as np
import pytest
from engine import ALPHA
from scipy.special import hankel1, spherical_jn

from boundqed.physics.angular import is_electric, reduced_c, reduced_c_sigma
from boundqed.physics.arrays import gauss
from boundqed.physics.dirac.spectrum import DualBalance, Radial, Spectrum
from boundqed.physics.dirac.splines import Splines
from boundqed.physics.photon.propagator import Photon, Propagator
from boundqed.physics.photon.vertices import Vertices, components

BOX = 18.0
SPLINES = Splines(BOX * np.linspace(0, 1, 60) ** 1.7, 8)
# kappa_a, kappa_c, kappa_b, kappa_d, J: monopole, electric and magnetic
CASES = [(-1, -1, 1, 1, 0), (-1, 1, -2, -1, 1), (-1, 2, -1, -1, 1), (-1, -4, 1, -3, 3), (-2, -3, -1, -2, 2)]


def function(kappa, r):
    """Any smooth pair will do: the form under test does not rely on eigenfunctions."""
    size = abs(kappa)
    return Radial(kappa, r**size * (1 - 0.3 * r) * np.exp(-1.2 * r), 0.4 * r ** (size + 1) * np.exp(-1.4 * r))


def in_splines(case, gauge, z, derivative=0):
    a, c, b, d = (function(kappa, SPLINES.r) for kappa in case[:4])
    photon, rank = Photon(SPLINES, ALPHA, gauge), case[4]
    one, two = Vertices(photon, a, c), Vertices(photon, b, d)
    propagator = Propagator(photon, np.array([z]), derivative)
    return sum(
        left @ propagator.kernel(part, rank)[derivative][0] @ right
        for part, left, right in zip(
            one.components(rank), one.multipole(rank), two.multipole(rank), strict=True
        )
    )


def bessel(inner_order, outer_order, z, inner, outer):
    """i z j(z r<) h(z r>), and its limit for equal orders."""
    if z == 0:
        return inner**inner_order / outer ** (inner_order + 1) / (2 * inner_order + 1)
    hankel = np.sqrt(np.pi / (2 * z * outer + 0j)) * hankel1(outer_order + 0.5, z * outer + 0j)
    return 1j * z * spherical_jn(inner_order, z * inner + 0j) * hankel


def with_bessel_functions(case, gauge, z):
    """The integral over both triangles r1 < r2 and r2 < r1, on each of which the integrand is smooth."""
    rank, (s, ws), (t, wt) = case[4], gauss(90), gauss(50)
    outer = BOX * s[:, None] ** 2
    inner, weight = outer * t, 2 * BOX * s[:, None] * ws[:, None] * outer * wt
    total = 0.0
    for near, far in ((case[:2], case[2:4]), (case[2:4], case[:2])):
        (rho1, x1), (rho2, x2) = densities(*near, rank, inner), densities(*far, rank, outer)
        value = (2 * rank + 1) * rho1 * rho2 * bessel(rank, rank, z * (gauge == "feynman"), inner, outer)
        for order in x1:
            share = {-1: rank + 1, 0: 2 * rank + 1, 1: rank}[order - rank] / (2 * rank + 1)
            factor = (-1) ** (order + 1 - rank) * (2 * order + 1) * (share if gauge == "coulomb" else 1)
            value = value + factor * x1[order] * x2[order] * bessel(order, order, z, inner, outer)
        if gauge == "coulomb" and rank - 1 in x1:
            down, up = rank - 1, rank + 1
            if z == 0:
                # The limit of the line below; the paper prints it with the opposite sign.
                retarded = (
                    (inner**down / outer**rank - inner**up / outer ** (rank + 2)) / 2 * x1[down] * x2[up]
                )
            else:
                pole = (2 * rank + 1) / z**2 * inner**down / outer ** (rank + 2)
                retarded = (bessel(down, up, z, inner, outer) - pole) * x1[down] * x2[up]
                retarded += bessel(up, down, z, inner, outer) * x1[up] * x2[down]
            value = value - np.sqrt(rank * up * (2 * rank - 1) * (2 * rank + 3)) / (2 * rank + 1) * retarded
        total += np.sum(weight * value)
    return ALPHA * total


def densities(kappa_a, kappa_c, rank, r):
    a, c = function(kappa_a, r), function(kappa_c, r)
    orders = [rank - 1, rank + 1] if is_electric(kappa_a, kappa_c, rank) else [rank]
    currents = {
        order: reduced_c_sigma(kappa_a, order, rank, -kappa_c) * a.large * c.small
        - reduced_c_sigma(-kappa_a, order, rank, kappa_c) * a.small * c.large
        for order in orders
        if order >= 0
    }
    return reduced_c(kappa_a, rank, kappa_c) * (a.large * c.large + a.small * c.small), currents


@pytest.mark.parametrize("gauge", ["feynman", "coulomb"])
@pytest.mark.parametrize("case", CASES)
def test_values_and_two_derivatives(case, gauge):
    size = abs(with_bessel_functions(case, gauge, 0))
    assert size > 1e-8
    for z in (0, 0.3, 0.2 + 0.5j, 3j):
        assert in_splines(case, gauge, z) == pytest.approx(
            with_bessel_functions(case, gauge, z), abs=1e-8 * size
        )
    circle = 0.05 * np.exp(2j * np.pi * np.arange(12) / 12)
    values = np.array([with_bessel_functions(case, gauge, 0.4 + 0.1j + step) for step in circle])
    for derivative in (1, 2):
        cauchy = derivative * np.mean(values / circle**derivative)
        assert in_splines(case, gauge, 0.4 + 0.1j, derivative) == pytest.approx(cauchy, abs=1e-7 * size)


@pytest.mark.parametrize("z", [1e-7, 1e-12, 1e-9j])
def test_coulomb_gauge_is_stable_at_small_energies(z):
    """Here the Bessel form has lost every digit to its 1 / z^2."""
    for derivative in range(3):
        at_rest = in_splines(CASES[1], "coulomb", 0, derivative)
        assert in_splines(CASES[1], "coulomb", z, derivative) == pytest.approx(at_rest, rel=1e-5)


@pytest.mark.parametrize("gauge", ["feynman", "coulomb"])
def test_a_whole_spectrum_has_the_vertices_of_its_states(gauge):
    photon, bra = Photon(SPLINES, ALPHA, gauge), function(-1, SPLINES.r)
    spectrum = Spectrum(DualBalance(SPLINES, -2, 0.0), -0.3 / SPLINES.r)
    expected = Vertices(photon, bra, spectrum.states).multipole(1)
    assert Vertices(photon, bra, spectrum).multipole(1) == pytest.approx(expected, abs=1e-13 * expected.max())


@pytest.mark.parametrize("gauge", ["feynman", "coulomb"])
def test_a_real_propagator_is_the_complex_one_on_the_imaginary_axis(gauge):
    photon, z = Photon(SPLINES, ALPHA, gauge), np.array([0.01j, 2j])
    for part in components(-1, -2, 1, gauge):
        kernels = (Propagator(photon, z, 1, real).kernel(part, 1) for real in (True, False))
        for phase, real, whole in zip((1, 1j), *kernels, strict=True):
            assert np.isrealobj(real) and phase * real == pytest.approx(whole, abs=1e-11 * abs(whole).max())
