"""B-splines on a set of knots, with the quadrature that goes with them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from boundqed.physics.arrays import Array, gauss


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
        nodes, weights = gauss(order + 3)
        r, weight = edges[:-1, None] + np.diff(edges)[:, None] * nodes, np.diff(edges)[:, None] * weights
        self.r, self.weight = r.ravel(), weight.ravel()
        if singular:
            t, w = gauss(64)
            self.r = np.concatenate([edges[1] * t**8, r[1:].ravel()])
            self.weight = np.concatenate([edges[1] * 8 * t**7 * w, weight[1:].ravel()])

    @cached_property
    def on_grid(self) -> Array:
        return self.over_r(self.r)

    @cached_property
    def stiffness(self) -> Array:
        """The integrals of B_i' B_j'."""
        slope = self.on_grid[0] + self.r * self.on_grid[1]
        return np.asarray((slope * self.weight) @ slope.T)

    def over_r(self, r: Array) -> Array:
        """B_i(r) / r and its first two derivatives: [derivative, i, point]; zero outside the box."""
        interval = np.minimum(np.searchsorted(self.knots, r, side="right"), len(self.knots) - 1) - 1
        width = np.diff(self.knots)[interval]
        t = np.minimum((r - self.knots[interval]) / width, 1.0)
        central = interval == 0
        coefficients = self._pieces[interval]
        # Dividing the polynomial itself by r keeps every digit as r -> 0.
        coefficients[central] = np.roll(coefficients[central], -1, axis=2) / self.knots[1]
        powers = t[:, None] ** np.arange(self.order)
        local = np.empty((3, len(r), self.order))
        for derivative in range(3):
            local[derivative] = np.einsum("psk,pk->ps", coefficients, powers[:, : coefficients.shape[2]])
            coefficients = coefficients[..., 1:] * (
                np.arange(1, coefficients.shape[2]) / width[:, None, None]
            )
        outer = ~central
        local[0, outer] /= r[outer, None]
        for derivative in (1, 2):
            lower = derivative * local[derivative - 1, outer]
            local[derivative, outer] = (local[derivative, outer] - lower) / r[outer, None]
        local[:, r > self.knots[-1]] = 0
        values = np.zeros((3, self.count + 1, len(r)))
        values[:, self._first[interval, None] + np.arange(self.order), np.arange(len(r))[:, None]] = local
        return values[:, 1:]
