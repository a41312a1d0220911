"""The radial photon propagator in B-splines, with exact derivatives by the photon energy z.

r r' g_L(z) is the Green function of -d^2/dr^2 + L (L + 1) / r^2 - z^2 with an outgoing wave at the wall R:
G_L = [stiffness + L (L + 1) centrifugal - z^2 overlap - (t_L - L / R) e e^T]^-1, where e holds the splines
at the wall, t_0 = i z and t_(L+1) = z^2 / ((2 L + 1) / R - t_L). G_L is entire in z; G(-z*) = G(z)*.
"""

from collections.abc import Callable
from functools import cached_property
from math import comb
from typing import Any

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.panels import by_panel
from boundqed.physics.dirac.splines import Sample, Splines
from boundqed.physics.photon.vertices import Component
from boundqed.physics.problem import Gauge

Derivatives = list[Array]  # a function of z and its derivatives, each with the energies on axis 0


def _beyond(f: Derivatives, g: Derivatives, n: int, times: Callable[[Any, Any], Any]) -> Array:
    """The terms of (f g)^(n) in which f is differentiated."""
    terms = (comb(n, k) * times(f[k], g[n - k]) for k in range(1, n))
    return np.asarray(sum(terms, times(f[n], g[0])))


def _product(f: Derivatives, g: Derivatives, times: Callable[[Any, Any], Any] = np.multiply) -> Derivatives:
    return [times(f[0], g[n]) + _beyond(f, g, n, times) if n else times(f[0], g[0]) for n in range(len(f))]


def _inverse(f: Derivatives) -> Derivatives:
    """The inverse of a stack of matrices, from (f g)^(n) = 0."""
    g = [np.linalg.inv(f[0]) if f[0].shape[-1] > 1 else 1 / f[0]]
    for n in range(1, len(f)):
        g.append(-g[0] @ _beyond(f, g, n, np.matmul))
    return g


class Photon:
    """The photon on the electron's knots. A `static` photon stays at z = 0 whatever energy is asked for."""

    def __init__(self, splines: Splines, alpha: float, gauge: Gauge, static: bool = False) -> None:
        self.splines, self.alpha, self.gauge, self.static = splines, alpha, gauge, static
        # Unit stiffness keeps the graded matrices well scaled.
        self._scale = scale = 1 / np.sqrt(np.diag(splines.stiffness))
        self.panels, r = splines.on_grid[:2]
        shapes = self._shapes(splines.on_grid)
        # What a vertex density is integrated against, with the weights.
        self.local_shapes = by_panel(splines.weight, shapes) * shapes
        self.size, self.radius = splines.count, float(splines.knots[-1])
        self.stiffness = splines.stiffness * scale * scale[:, None]
        self.centrifugal = self.panels.products(self.local_shapes[0], self.panels, shapes[0])
        self.overlap = self.panels.products(self.local_shapes[0], self.panels, r * r * shapes[0])
        self.wall = np.zeros_like(self.overlap)
        self.wall[-1, -1] = scale[-1] ** 2
        self._resting: dict[int, Array] = {}

    def _shapes(self, sample: Sample) -> Array:
        """B / r, (B / r)' and B / r^2."""
        f, df = sample.over_r[:2] * np.append(self._scale, 0.0)[sample.panels.index][:, None]
        return np.array([f, df, f / sample.r])

    @cached_property
    def shapes(self) -> Array:
        """The `local_shapes` as [shape, point, i]."""
        return self.panels.dense(self.local_shapes).swapaxes(1, 2)

    def shapes_at(self, r: Array) -> Array:
        """The same at any radii, with no weights."""
        sample = self.splines.at(r)
        return sample.panels.dense(self._shapes(sample)).swapaxes(1, 2)

    def operator(self, order: int) -> Array:
        """1 / G_L(0)."""
        inside = self.stiffness + order * (order + 1) * self.centrifugal
        return np.asarray(inside + order / self.radius * self.wall)

    def at_rest(self, order: int) -> Array:
        """G_L(0)."""
        if order not in self._resting:
            self._resting[order] = np.linalg.inv(self.operator(order))
        return self._resting[order]

    def propagator(self, z: Array, derivatives: int = 0) -> "Propagator":
        return Propagator(self, z, derivatives)


class Propagator:
    """The photon at some energies z, with `derivatives` derivatives.

    For imaginary z it may be kept `real`; the derivatives are then those by i z.
    """

    def __init__(self, photon: Photon, z: Array, derivatives: int = 0, real: bool = False) -> None:
        self.photon = photon
        z = np.asarray(z, dtype=complex)[:, None, None]
        one = np.zeros_like(z) if photon.static else np.ones_like(z)
        slope = [1j * z * one, one if real else 1j * one, 0 * one][: derivatives + 1]
        self._walls = [([own.real for own in slope] if real else slope,) * 2]
        self._square = [-term for term in _product(*self._walls[0])]
        self._greens: dict[int, Derivatives] = {}
        self._kernels: dict[tuple[str, int, int], Derivatives] = {}

    def _wall_terms(self, order: int) -> tuple[Derivatives, Derivatives]:
        """t_L, and t_L / z^2 (which is regular for L > 0)."""
        for lower in range(len(self._walls) - 1, order):
            t = self._walls[lower][0]
            ratio = _inverse([(2 * lower + 1) / self.photon.radius - t[0], *(-term for term in t[1:])])
            self._walls.append((_product(self._square, ratio), ratio))
        return self._walls[order][0], self._walls[order][1]

    def green(self, order: int) -> Derivatives:
        """G_L(z) and its derivatives."""
        if order not in self._greens:
            photon = self.photon
            matrix = [-square * photon.overlap for square in self._square]
            matrix[0] += photon.operator(order)
            for own, t in zip(matrix, self._wall_terms(order)[0], strict=True):
                own[:, -1:, -1:] -= t * photon.wall[-1, -1]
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
                rest = self.photon.at_rest(order) + np.zeros_like(self._square[0])
                green = [rest, *(0 * rest for _ in self._square[1:])]
            else:
                green = self.green(order)
            self._kernels[key] = [sign * self.photon.alpha * (2 * order + 1) * term for term in green]
        return self._kernels[key]
