"""The g factor of Li-like uranium, where terms that light ions hide are large."""

from math import factorial, pi, sqrt
from typing import NamedTuple

import numpy as np
import pytest
from engine import ALPHA, nucleus, problem_of
from finite_field import FiniteField
from scipy.special import lpmv, spherical_jn

from boundqed.effects.self_energy.contour import Contour, photon_contour
from boundqed.effects.self_energy.diagrams import partial_wave
from boundqed.effects.self_energy.screened.sizes import SIZES, for_wave
from boundqed.effects.self_energy.screened.tasks import setting
from boundqed.effects.self_energy.screened.waves import imaginary_part, multipole
from boundqed.physics.angular import orbital_l, twice_j
from boundqed.physics.arrays import gauss
from boundqed.physics.configuration import Configuration
from boundqed.physics.green.grid import GridSize
from boundqed.physics.native.packing import LANES
from boundqed.physics.system import Grids

pytestmark = pytest.mark.slow

URANIUM = problem_of(nucleus(92, 238), "g", Configuration.of("2s"), "coulomb")
COSINES, WEIGHTS = np.polynomial.legendre.leggauss(12)
# The spherical components of sigma, up to signs, by the change of the projection.
SIGMA = {0: np.diag([1.0, -1.0]), 1: sqrt(2) * np.eye(2, k=1), -1: sqrt(2) * np.eye(2, k=-1)}


def uranium(part=np.real):
    return setting(URANIUM, "coulomb", Grids(56), GridSize(12, 1.1, 0.88, 4.0), part)


def harmonic(order, m):
    """Y_lm at phi = 0."""
    if abs(m) > order:
        return 0 * COSINES
    norm = (2 * order + 1) / (4 * pi) * factorial(order - m) / factorial(order + m)
    return sqrt(norm) * lpmv(m, order, COSINES)


def spinor(kappa, tm):
    order = orbital_l(kappa)
    up, down = (sqrt((kappa + 0.5 - sign * tm / 2) / (2 * kappa + 1)) for sign in (1, -1))
    return np.array(
        [-np.sign(kappa) * up * harmonic(order, (tm - 1) // 2), down * harmonic(order, (tm + 1) // 2)]
    )


class Emission(NamedTuple):
    """j_L(omega r) Y_LM times 1 (`spin` None) or a component of alpha / i, by quadrature over the angles."""

    omega: complex
    order: int
    m: int
    spin: int | None

    def target(self, kappas, tm):
        tm += 2 * (self.m + (self.spin or 0))
        parity = (orbital_l(kappas[0]) + self.order + (self.spin is not None)) % 2
        reach = range(-self.order - 3, self.order + 4)
        return tuple(k for k in reach if k and orbital_l(k) % 2 == parity and twice_j(k) >= abs(tm)), tm

    def matrix(self, atom, bra, tma, ket, tmb):
        left, right = atom.spectrum(bra).states, atom.spectrum(ket).states
        weight = atom.splines.weight * spherical_jn(self.order, self.omega * atom.splines.r)
        inside = np.eye(2) if self.spin is None else SIGMA[self.spin]

        def element(a, f, b, g):
            density = np.sum(spinor(a, tma) * (inside @ spinor(b, tmb)), axis=0)
            return 2 * pi * (density * harmonic(self.order, self.m)) @ WEIGHTS * (f * weight) @ g.T

        if self.spin is None:
            return element(bra, left.large, ket, right.large) + element(-bra, left.small, -ket, right.small)
        return element(bra, left.large, -ket, right.small) - element(-bra, left.small, ket, right.large)


def in_a_finite_field(system, order, omega, step):
    """The slope by the field. On the half circle the photon is a sum of products of two emissions."""
    total = np.zeros(2, complex)
    for strength in (step, -step):
        states = FiniteField(system, strength)
        for m in range(-order, order + 1):
            for spin in (None, -1, 0, 1):
                metric = 1 if spin is None else -1
                total += metric * states.screened(Emission(omega, order, m, spin)) / (2 * strength)
    return 4 * pi * ALPHA * omega * total


def at_one_node(at, order, omega):
    contour = Contour(at.field.grid, order + 0.5, np.full(LANES, omega), np.full(LANES, 1 / LANES), LANES)
    return partial_wave(at.field, order, at.bound, contour)


@pytest.mark.parametrize("order", [0, 1])
def test_the_loop_is_that_of_a_finite_field(order):
    """Each part, complex. The sums over states use no Green function, and no recoupling of the loop."""
    omega = 0.15 - 0.1j
    real, imaginary = (at_one_node(uranium(part), order, omega) for part in (np.real, np.imag))
    expected = in_a_finite_field(uranium().system, order, omega, step=1e-5)
    assert real + 1j * imaginary == pytest.approx(expected, rel=2e-6, abs=0)


def panels(first):
    """Angles and weights of 8 Gauss nodes a panel, with panels that shrink towards omega = 0."""
    edges = np.r_[0, np.geomspace(first, 1, 2 - int(np.log(first))), 1.7, 2.3, 2.8, pi]
    (u, weights), widths = gauss(8), np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * u).ravel(), (widths * weights).ravel()


def on_half_circle(at, order, corner, rule):
    """The complex share of g. The scalar monopole cancels between triple poles, so it keeps wide panels."""
    total = 0
    for scalar in (False, True) if order == 0 else (False,):
        angle, weights = panels(0.3) if scalar else rule
        omega, steps = -corner / 2 * np.expm1(1j * angle), -0.5j * corner * np.exp(1j * angle) * weights
        contour = Contour(at.field.grid, order + 0.5, omega, -steps / pi, len(omega))
        total += partial_wave(at.field, order, at.bound, contour, None if order else not scalar).sum()
    return at.system.problem.unit * (total)


def test_the_contour_resolves_the_pole_of_2p():
    """It lies 33 eV from the start of a half circle 140 keV wide, and evenly spread nodes miss it."""
    at, (u, weights) = uranium(), gauss(48)
    ours = even = 0
    for order in range(3):
        size = for_wave(URANIUM, SIZES["standard"].fine, order).contour
        path = photon_contour(at.field, at.levels, order + 0.5, size)
        line = Contour(at.field.grid, path.wave, path.omega[path.arc :], path.weight[path.arc :], 0)
        corner = path.omega[-1].real
        converged = on_half_circle(at, order, corner, panels(1e-6))
        whole = multipole(at.field, at.levels, order, at.bound, size)
        ours += (
            at.system.problem.unit * (np.sum(whole - partial_wave(at.field, order, at.bound, line)))
            - converged
        )
        even += on_half_circle(at, order, corner, (pi * u, pi * weights)) - converged
    assert abs(ours.real) < 5e-11
    assert abs(even.real) > 2e-9


def test_the_product_of_the_imaginary_parts_is_converged():
    at = uranium(np.imag)
    converged = sum(on_half_circle(at, order, 0.3, panels(1e-5)) for order in range(3)).imag
    found = at.system.problem.unit * (imaginary_part(at.field, at.levels, at.bound).sum())
    assert found == pytest.approx(converged, abs=1e-11)
    assert converged == pytest.approx(-4.6e-9, abs=5e-11)
