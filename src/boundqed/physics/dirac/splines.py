"""B-splines on a set of knots, with the quadrature that goes with them."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array, gauss
from boundqed.physics.dirac.panels import Panels, by_panel


class Sample(NamedTuple):
    """B / r and its first two derivatives, on axis 0 of `over_r`, at the radii r [panel, point, 1]."""

    panels: Panels
    r: Array
    over_r: Array


def _pieces(knots: Array, order: int, starts: Array) -> Array:
    """Cox-de Boor recursion on coefficients: [interval, spline alive there, power of the local variable]."""
    padded = np.concatenate([np.full(order - 1, knots[0]), knots, np.full(order - 1, knots[-1])])
    left, width = knots[starts, None], np.diff(knots)[starts, None]
    last = starts[:, None] + order - 1
    pieces = np.zeros((len(width), 1, order))
    pieces[:, 0, 0] = 1
    for degree in range(1, order):
        first = last - degree + 1 + np.arange(degree)
        start, stop = padded[first], padded[first + degree]
        scaled = pieces / (stop - start)[..., None]
        raised = np.roll(scaled, 1, axis=2) * width[..., None]
        pieces = np.zeros((len(width), degree + 1, order))
        pieces[:, 1:] += (left - start)[..., None] * scaled + raised
        pieces[:, :-1] += (stop - left)[..., None] * scaled - raised
    return pieces


class Splines:
    """The splines B_1, B_2, ... that vanish at the origin (B_i ~ r^i there), and points r with weights.

    An inner knot may be repeated: each repetition lets one lower derivative jump there. `kinks` are radii at
    which an integrand is not smooth. With `singular`, the first interval is integrated on points that crowd
    towards the origin, for the fractional powers of a point charge.
    """

    def __init__(self, knots: Array, order: int, singular: bool = False, kinks: Sequence[float] = ()) -> None:
        self.knots, self.order = np.unique(knots), order
        self.count = len(knots) + order - 3
        self._first = np.flatnonzero(np.diff(knots))  # the first spline alive in each interval
        self._pieces = _pieces(knots, order, self._first)
        edges = np.union1d(knots, [kink for kink in kinks if kink < knots[-1]])
        self._points = order + 3  # of a panel
        nodes, weights = gauss(self._points)
        r, weight = edges[:-1, None] + np.diff(edges)[:, None] * nodes, np.diff(edges)[:, None] * weights
        self.r, self.weight = r.ravel(), weight.ravel()
        if singular:
            t, w = gauss(64 + -64 % self._points)
            self.r = np.concatenate([edges[1] * t**8, r[1:].ravel()])
            self.weight = np.concatenate([edges[1] * 8 * t**7 * w, weight[1:].ravel()])

    @cached_property
    def on_grid(self) -> Sample:
        return self._sample(self.r.reshape(-1, self._points, 1))

    @cached_property
    def stiffness(self) -> Array:
        """The integrals of B_i' B_j'."""
        panels, r, (f, df, _) = self.on_grid
        return panels.products((slope := f + r * df) * by_panel(self.weight, f), panels, slope)

    def at(self, r: Array) -> Sample:
        """At any radii; zero outside the box."""
        return self._sample(r[:, None, None])

    @cached_property
    def _polynomials(self) -> Array:
        """[interval, power, derivative and spline] of B; and in the first interval of B / r."""
        pieces, found = self._pieces.copy(), []
        # Dividing the polynomial itself by r keeps every digit as r -> 0.
        pieces[0] = np.roll(pieces[0], -1, axis=1) / self.knots[1]
        for _ in range(3):
            found.append(pieces)
            pieces = np.roll(pieces * np.arange(self.order), -1, axis=2) / np.diff(self.knots)[:, None, None]
        return np.concatenate(found, axis=1).swapaxes(1, 2).copy()

    def _sample(self, r: Array) -> Sample:
        """No knot may part the points of a panel."""
        knots, middle = self.knots, r[:, r.shape[1] // 2, 0]
        interval = np.minimum(np.searchsorted(knots, middle, side="right"), len(knots) - 1) - 1
        t = np.minimum((r - knots[interval, None, None]) / np.diff(knots)[interval, None, None], 1.0)
        powers = np.vander(t.ravel(), self.order, increasing=True).reshape(*r.shape[:2], -1)
        local = (
            (powers @ self._polynomials[interval]).reshape(*r.shape[:2], 3, -1).transpose(2, 0, 1, 3).copy()
        )
        outer = (interval > 0)[:, None, None]
        divisor = np.where(outer, r, 1.0)
        local[0] /= divisor
        for derivative in (1, 2):
            local[derivative] = (local[derivative] - derivative * outer * local[derivative - 1]) / divisor
        local[:, middle > knots[-1]] = 0
        return Sample(
            Panels(self._first[interval, None] + np.arange(-1, self.order - 1), self.count), r, local
        )
