"""The radial photon propagator in B-splines, with exact derivatives by the photon energy z.

r r' g_L(z) is the Green function of -d^2/dr^2 + L (L + 1) / r^2 - z^2 with an outgoing wave at the wall R:
G_L = [stiffness + L (L + 1) centrifugal - z^2 overlap - (t_L - L / R) e e^T]^-1, where e holds the splines
at the wall, t_0 = i z and t_(L+1) = z^2 / ((2 L + 1) / R - t_L). G_L is entire in z; G(-z*) = G(z)*.
"""

from collections.abc import Callable
from math import comb
from typing import Any

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.splines import Splines
from boundqed.physics.photon.vertices import Component
from boundqed.physics.problem import Gauge

Derivatives = list[Array]  # a function of z and its derivatives, each with the energies on axis 0


def _product(f: Derivatives, g: Derivatives, times: Callable[[Any, Any], Any] = np.multiply) -> Derivatives:
    return [np.asarray(sum(comb(n, k) * times(f[k], g[n - k]) for k in range(n + 1))) for n in range(len(f))]


def _inverse(f: Derivatives) -> Derivatives:
    """The inverse of a stack of matrices, from (f g)^(n) = 0."""
    g = [np.linalg.inv(f[0]) if f[0].shape[-1] > 1 else 1 / f[0]]
    for n in range(1, len(f)):
        g.append(-g[0] @ sum(comb(n, k) * f[k] @ g[n - k] for k in range(1, n + 1)))
    return g


class Photon:
    """The photon on the electron's knots. A `static` photon stays at z = 0 whatever energy is asked for."""

    def __init__(self, splines: Splines, alpha: float, gauge: Gauge, static: bool = False) -> None:
        self.splines, self.alpha, self.gauge, self.static = splines, alpha, gauge, static
        r, weight = splines.r, splines.weight
        f, df = splines.on_grid[:2]
        # Unit stiffness keeps the graded matrices well scaled.
        scale = 1 / np.sqrt(np.diag(splines.stiffness))
        f, df = f * scale[:, None], df * scale[:, None]
        self._scale = scale
        self.size, self.radius = splines.count, float(splines.knots[-1])
        self.stiffness = splines.stiffness * scale * scale[:, None]
        self.centrifugal = (f * weight) @ f.T
        self.overlap = (f * (weight * r * r)) @ f.T
        self.wall = np.zeros_like(self.overlap)
        self.wall[-1, -1] = scale[-1] ** 2
        # What a vertex density is integrated against: B / r, (B / r)' and B / r^2.
        self.shapes = ((f * weight).T, (df * weight).T, (f * (weight / r)).T)
        self._resting: dict[int, Array] = {}

    def shapes_at(self, r: Array) -> tuple[Array, Array, Array]:
        """B / r, (B / r)' and B / r^2 at any radii, each as [point, i], with no weights."""
        f, df = self.splines.over_r(r)[:2] * self._scale[:, None]
        return f.T, df.T, (f / r).T

    def at_rest(self, order: int) -> Array:
        """G_L(0)."""
        if order not in self._resting:
            matrix = self.stiffness + order * (order + 1) * self.centrifugal + order / self.radius * self.wall
            self._resting[order] = np.linalg.inv(matrix)
        return self._resting[order]

    def propagator(self, z: Array, derivatives: int = 0) -> "Propagator":
        return Propagator(self, z, derivatives)


class Propagator:
    """The photon at some energies z, with `derivatives` derivatives."""

    def __init__(self, photon: Photon, z: Array, derivatives: int = 0) -> None:
        self.photon = photon
        z = np.asarray(z, dtype=complex)[:, None, None]
        one = np.zeros_like(z) if photon.static else np.ones_like(z)
        self._z = [z * one, one, 0 * one][: derivatives + 1]
        self._square = _product(self._z, self._z)
        self._greens: dict[int, Derivatives] = {}
        self._kernels: dict[tuple[str, int, int], Derivatives] = {}

    def _wall_terms(self, order: int) -> tuple[Derivatives, Derivatives]:
        """t_L, and t_L / z^2 (which is regular for L > 0)."""
        t = ratio = [1j * term for term in self._z]
        for lower in range(order):
            ratio = _inverse([(2 * lower + 1) / self.photon.radius - t[0], *(-term for term in t[1:])])
            t = _product(self._square, ratio)
        return t, ratio

    def green(self, order: int) -> Derivatives:
        """G_L(z) and its derivatives."""
        if order not in self._greens:
            photon = self.photon
            t = self._wall_terms(order)[0]
            matrix = [-s * photon.overlap - w * photon.wall for s, w in zip(self._square, t, strict=True)]
            matrix[0] += photon.stiffness + order * (order + 1) * photon.centrifugal
            matrix[0] += order / photon.radius * photon.wall
            self._greens[order] = _inverse(matrix)
        return self._greens[order]

    def kernel(self, component: Component, rank: int) -> Derivatives:
        """What stands between two vertices' moments in one component of multipole J, alpha included."""
        key = (component.kind, component.order, rank)
        if key not in self._kernels:
            order = component.order
            sign = -1 if component.kind == "magnetic" else 1
            if component.kind == "gradient":
                # -(G(z) - G(0)) / z^2, written so that nothing cancels as z -> 0.
                middle = [ratio * self.photon.wall for ratio in self._wall_terms(order)[1]]
                middle[0] += self.photon.overlap
                rest = self.photon.at_rest(order)
                green = [-term @ rest for term in _product(self.green(order), middle, np.matmul)]
                green = [(term + term.swapaxes(1, 2)) / 2 for term in green]
            elif component.kind == "charge" and self.photon.gauge == "coulomb":
                rest = self.photon.at_rest(order) + np.zeros_like(self._z[0])
                green = [rest, *(0 * rest for _ in self._z[1:])]
            else:
                green = self.green(order)
            self._kernels[key] = [sign * self.photon.alpha * (2 * order + 1) * term for term in green]
        return self._kernels[key]
