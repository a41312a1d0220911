"""The renormalised self-energy of a free electron and its vertices, in Feynman gauge, without momentum space.

They are built of two functions of rho = 1 - e^2 + p^2, and so of the resolvent R = 1 / (rho + t):

    a =  2 - 4 int dt (1 - t R) / (1 + t)               a' = -4 int dt R / (1 + t)^2
    b = -2 +   int dt (1 - t R) (2 + t) / (1 + t)^2     b' =  2 int dt R / (1 + t)^3

With X = e - alpha.p, and in units of alpha / 4 pi,

    Sigma  = beta a + X b
    Lambda = 2 L beta a' + {X, L} b' - {r x alpha, b} / 2 + {X, sigma} a' / 2     (the vertex of r x alpha)

The constants of a and b are kept apart, since they cancel on the mass shell.

A photon of mass m has, with t(z) = (1 - z) / z + m^2 / (1 - z) and so without constants,

    a = -4 int dz ln(1 + rho / t),    b = 2 int dz z ln(1 + rho / t).

By parts these are integrals over (1 - t R) d ln t too.
"""

from math import ceil, log, pi, sqrt
from typing import NamedTuple

import numpy as np

from boundqed.physics.angular import orbital_l, reduced_c_sigma, twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import UNIFORM_FIELD, overlap
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.lines import Decay, HelmholtzLine

_UNIT = 1 / (4 * pi)


class _Images(NamedTuple):
    """(a - 2), (b + 2), a' and b' applied to one function."""

    a: Radial
    b: Radial
    a_slope: Radial
    b_slope: Radial


def _beta(function: Radial) -> Radial:
    return Radial(function.kappa, function.large, -function.small)


def _spin(bra: int, ket: int) -> float:
    return reduced_c_sigma(bra, 0, 1, ket)


def _orbital(bra: int, ket: int) -> float:
    """<bra||L||ket>, from L = J - sigma / 2."""
    tj = twice_j(ket)
    return ((bra == ket) * sqrt(tj * (tj + 1) * (tj + 2)) - _spin(bra, ket)) / 2


def _massless(least: float, first_radius: float, step: float) -> tuple[Array, Array]:
    """The nodes t, and their weights in a, b, a' and b'."""
    first, last = -6.4, 2 * log(10 / (first_radius * least))
    u, spacing = np.linspace(first, last, ceil((last - first) / step), retstep=True)
    t = least * np.exp(u - np.exp(-u - 3))
    dt = spacing * t * (1 + np.exp(-u - 3))
    return t, dt * np.array([-4 / (1 + t), (2 + t) / (1 + t) ** 2, -4 / (1 + t) ** 2, 2 / (1 + t) ** 3])


def _massive(mass: float, first_radius: float, step: float) -> tuple[Array, Array]:
    """The same, from the trapezoidal rule in s = ln(z / (1 - z))."""
    reach = 2 * log(10 * (1 + mass) / first_radius)
    s = np.arange(-reach, reach - 2 * log(mass), step)
    z, rest = 1 / (1 + np.exp(-s)), 1 / (1 + np.exp(s))
    t = np.exp(-s) + mass**2 / rest
    of_t, dz, at = (mass**2 * np.exp(s) - np.exp(-s)) / t, z * rest, 1 / (1 + mass)
    return t, step * np.array([-4 * (z - at) * of_t, (z * z - at * at) * of_t, -4 * dz, 2 * z * dz])


class FreeOperators:
    """In units of alpha, at an energy below the continuum. `step` is that of the trapezoidal rule in ln t."""

    def __init__(self, grid: PanelGrid, energy: float, step: float = 0.6, mass: float = 0.0) -> None:
        self.grid, self.energy, self._constant = grid, energy, 0.0 if mass else 2.0
        least = -energy * (2 + energy)  # of rho
        self._t, self._weights = (
            _massive(mass, grid.edges[0], step) if mass else _massless(least, grid.edges[0], step)
        )
        self._squares = least + self._t
        self._resolvents: dict[int, HelmholtzLine] = {}
        self._known: dict[Radial, _Images] = {}

    def _images(self, ket: Radial) -> _Images:
        if ket not in self._known:
            parts = []
            for order, f in ((orbital_l(ket.kappa), ket.large), (orbital_l(-ket.kappa), ket.small)):
                if order not in self._resolvents:
                    decay = Decay(self.grid, order + 0.5, self._squares)
                    self._resolvents[order] = HelmholtzLine(decay, order, self._squares)
                resolved = self._resolvents[order].apply(f[None])[:, 0].real
                parts.append(
                    [*self._weights[:2] @ (f - self._t[:, None] * resolved), *self._weights[2:] @ resolved]
                )
            self._known[ket] = _Images(*(Radial(ket.kappa, *pair) for pair in zip(*parts, strict=True)))
        return self._known[ket]

    def _x(self, function: Radial, rest_mass: float = 1.0) -> Radial:
        """(e - alpha.p) function."""
        e, barrier = rest_mass + self.energy, function.kappa / self.grid.r
        p, q = function.large, function.small
        return Radial(
            function.kappa,
            e * p + self.grid.derivative(q) - barrier * q,
            e * q - self.grid.derivative(p) - barrier * p,
        )

    def sigma(self, bra: Radial, ket: Radial) -> float:
        """<bra|Sigma|ket>, for one kappa."""
        grid, images = self.grid, self._images(ket)
        off_shell = -2 * float(bra.small * ket.small @ grid.weight) - overlap(grid, self._x(bra, 0.0), ket)
        return _UNIT * (
            overlap(grid, _beta(bra), images.a)
            + overlap(grid, self._x(bra), images.b)
            + self._constant * off_shell
        )

    def slope(self, bra: Radial, ket: Radial) -> float:
        """<bra|d Sigma / de|ket> = <b - 2 e (beta a' + X b')>, for one kappa."""
        grid, images = self.grid, self._images(ket)
        by_rho = overlap(grid, _beta(bra), images.a_slope) + overlap(grid, bra, self._x(images.b_slope))
        b = overlap(grid, bra, images.b) - self._constant * overlap(grid, bra, ket)
        return _UNIT * (b - 2 * (1 + self.energy) * by_rho)

    def magnetic(self, bra: Radial, ket: Radial) -> float:
        """The reduced element <bra||Lambda||ket>."""
        grid, field, left, right = self.grid, UNIFORM_FIELD, self._images(bra), self._images(ket)
        x_bra, x_ket = self._x(bra), self._x(ket)
        spin, orbital = ([f(s * bra.kappa, s * ket.kappa) for s in (1, -1)] for f in (_spin, _orbital))

        def element(angular: list[float], one: Radial, other: Radial) -> float:
            return float(
                np.dot(angular, np.array([one.large * other.large, one.small * other.small]) @ grid.weight)
            )

        return _UNIT * (
            2 * element(orbital, _beta(bra), right.a_slope)
            + element(orbital, x_bra, right.b_slope)
            + element(orbital, left.b_slope, x_ket)
            + (element(spin, x_bra, right.a_slope) + element(spin, left.a_slope, x_ket)) / 2
            - (field.reduced(grid, bra, right.b) + field.reduced(grid, left.b, ket)) / 2
            + self._constant * field.reduced(grid, bra, ket)
        )
