"""The transverse photon from the nucleus: D(omega) = A(r) alpha + B(r) n (alpha . n), n = r / |r|.

    D(omega) = alpha phi(omega) + grad (alpha . grad) [phi(omega) - phi(0)] / omega^2

For a point charge phi = Z alpha exp(i |omega| r) / r. An extended one has its form factor at the photon's
four-momentum (Pachucki and Yerokhin, PRL 130, 053002 (2023)), which changes phi only inside the charge.
With omega = i y and the potential -Z alpha (1 + chi) / r, the change is

    Z alpha [chi / r - y^2 I_1],    I_k = integral from r of chi(s) J_k(x) / x^k ds,    x = y sqrt(s^2 - r^2).
"""

from functools import cache, cached_property
from math import factorial
from typing import NamedTuple

import numpy as np

from boundqed.physics.angular import reduced_c, reduced_c_sigma
from boundqed.physics.arrays import Array, gauss
from boundqed.physics.constants import COMPTON_FM
from boundqed.physics.dirac.operators import Coupling, Grid, Operator, Vertex
from boundqed.physics.nuclear_charge import DIFFUSENESS_FM, half_density_radius, nuclear_potential
from boundqed.physics.nucleus import Nucleus

_STATIC, _CUT_OFF = 0.003, 25.0  # y times the nuclear radius: no retardation within it; no photon at all
_TABLE_STEP, _TAYLOR_ORDER = 0.02, 4


class Profile(NamedTuple):
    """A and B of an operator A(r) alpha + B(r) n (alpha . n); the points are the last axis."""

    along: Array
    radial: Array


class Current(Operator):
    """i times the operator of a profile, whose leading axes become those of the ket."""

    rank, electric = 1, True

    def __init__(self, profile: Profile) -> None:
        self.profile = profile

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        along, radial = self.profile.along, reduced_c(bra, 1, ket) * self.profile.radial
        upper = radial - reduced_c_sigma(bra, 0, 1, -ket) * along
        return Coupling(0, 1, 1.0, upper), Coupling(
            1, 0, 1.0, reduced_c_sigma(-bra, 0, 1, ket) * along - radial
        )


def point_profile(x: Array) -> Profile:
    """r A and r B of a unit point charge at x = y r: exp(-x) - h and 3 h - exp(-x)."""
    decay = np.exp(-x)
    near = np.abs(x) < 0.1
    safe = np.where(near, 1.0, x)
    series = np.polyval([(-1) ** k * (k + 1) / factorial(k + 2) for k in range(9, -1, -1)], x * near)
    h = np.where(near, series, (1 - (1 + safe) * decay) / safe**2)
    return Profile(decay - h, 3 * h - decay)


def bessel_ratios(x: Array) -> Array:
    """f_k = J_k(x) / x^k for k = 1, 2, 3, by Taylor's series from a table: df_k / d(x^2 / 2) = -f_(k + 1).

    SciPy's functions would take a tenth of an H-like budget's time just to load.
    """
    nearest = np.rint(x / _TABLE_STEP).astype(int)
    table = _bessel_table(1 << int(nearest.max()).bit_length())[:, nearest]
    step = ((nearest * _TABLE_STEP) ** 2 - x * x) / 2
    ratios = table[_TAYLOR_ORDER:]
    for n in range(_TAYLOR_ORDER, 0, -1):
        ratios = table[n - 1 : n + 2] + step / n * ratios
    return ratios


@cache
def _bessel_table(count: int) -> Array:
    """[k - 1, point]: Poisson's integral, and where that would lose digits the recurrence upwards."""
    x, orders = _TABLE_STEP * np.arange(count), np.arange(_TAYLOR_ORDER + 4)
    nodes = round(x[-1] / 3) + 16
    angle = np.pi / 2 * (np.arange(nodes) + 0.5) / nodes
    norms = np.cumprod(np.maximum(2 * orders - 1, 1))
    table = (np.sin(angle) ** (2 * orders[:, None]) / (nodes * norms[:, None])) @ np.cos(
        np.outer(np.cos(angle), x)
    )
    far = x > orders[-1]
    for k in orders[2:]:
        table[k, far] = (2 * (k - 1) * table[k - 1, far] - table[k - 2, far]) / x[far] ** 2
    return np.asarray(table[1:])


class Transverse:
    """D of one nucleus on the ascending points r."""

    def __init__(self, nucleus: Nucleus, r: Array) -> None:
        self.r, self.strength = r, nucleus.coupling
        self.radius = 0.0 if nucleus.model == "point" else nucleus.ball_radius
        self._edge, degree = self.radius, 3
        if nucleus.model == "fermi":
            self._edge = (half_density_radius(nucleus.rms_radius_fm) + 24 * DIFFUSENESS_FM) / COMPTON_FM
            degree = 120
        self._inside = r[r < self._edge]
        self._static = np.zeros((2, len(r)))
        if self._edge:
            self._chi = np.polynomial.Chebyshev.interpolate(
                lambda s: -s * nuclear_potential(nucleus, s) / self.strength - 1, degree, [0, self._edge]
            )
            share = self._chi(self._inside) / self._inside
            self._static[:, : len(share)] = share / 2, (share - self._chi.deriv()(self._inside)) / 2

    @property
    def highest_frequency(self) -> float:
        """The y beyond which the form factor, or for a point charge the grid, leaves nothing."""
        return _CUT_OFF / self.radius if self.radius else np.inf

    @cached_property
    def at_rest(self) -> Profile:
        return Profile(*(part[0] for part in self.imaginary(np.zeros(1))))

    def real(self, omega: Array) -> Profile:
        """At real frequencies, of the size of binding energies: their waves are far longer than a nucleus."""
        point = np.array(point_profile(-1j * omega[:, None] * self.r))
        return Profile(*(self.strength * (point / self.r + self._static[:, None])))

    def imaginary(self, y: Array) -> Profile:
        """At omega = i y."""
        profile = np.array(point_profile(y[:, None] * self.r)) / self.r + self._static[:, None]
        retarded = np.flatnonzero(y * self.radius > _STATIC)
        if len(retarded):
            r = self._inside
            nodes, weights = gauss(72)
            length = (self._edge - r)[:, None]
            s = r[:, None] + length * nodes
            weighted, chord = self._chi(s) * length * weights, np.sqrt(s * s - r[:, None] ** 2)
            surface = r * self._chi(r) / 8
            for index in retarded:
                square = y[index] ** 2
                first, second, third = np.sum(weighted * bessel_ratios(y[index] * chord), axis=-1)
                profile[0, index, : len(r)] += square * (second - first)
                profile[1, index, : len(r)] += square * (square * r * r * third - surface)
        return Profile(*(self.strength * profile))
