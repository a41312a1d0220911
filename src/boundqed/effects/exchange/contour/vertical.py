"""Legs of a contour parallel to the imaginary axis, far from every pole: plain quadrature."""

from functools import cache, partial

import numpy as np

from boundqed.effects.exchange.contour.segment import ElectronPoles, Factorised, Weights, in_lanes
from boundqed.physics.arrays import Array


def propagator(omega: Array, poles: ElectronPoles) -> Array:
    """g(n) as [node, n]."""
    return np.asarray(1 / (poles.sign * omega[:, None] - poles.gap))


def node_weights(
    weight: Array, g1: Array, g2: Array, mirror: slice | None, stretch: Array | float = 1.0
) -> Factorised:
    """For Re sum of weight A B g1 g2. B is the table at the `mirror` node, or if None its conjugate at the
    same one. `weight` may depend on n1 too, and `stretch` is dz / d Delta at each node of B."""
    partner = np.arange(len(g1), dtype=np.int64)[mirror or slice(None)].copy()
    first, signs = np.stack([g1, weight.reshape(len(g1), -1) * g1], axis=2), np.ones((len(g1), 2))
    signs[partner, 1] = stretch
    if mirror is not None:
        first, g2, signs[:, 0] = first.conj(), g2.conj(), -1.0
    return Factorised(partner, first.view(float), in_lanes(g2), signs)


class MidLine:
    """The line omega = Delta / 2 + i y of C_X and C_D: -(1 / pi) Re of the integral over y > 0.

    On it the second photon of an exchange diagram is the complex conjugate of the first.
    """

    def __init__(self, delta: float, y: Array, dy: Array) -> None:
        self.z, self._weight = delta / 2 + 1j * y, -dy / np.pi
        self._propagator = cache(partial(propagator, self.z))

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        g1, g2 = self._propagator(first), self._propagator(second)
        return [node_weights(self._weight, g1, g2, None if exchange else slice(None))]


class WickLegs:
    """The imaginary axis for direct diagrams; for exchange, omega = -i y and omega = Delta + i y (C_irr)."""

    def __init__(self, delta: float, y: Array, dy: Array) -> None:
        self.z = np.concatenate([1j * y, delta + 1j * y[::-1]])
        self._dy = np.concatenate([dy, dy[::-1]])
        self._axis = np.arange(len(self.z)) < len(y)

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        if not exchange:
            g1, g2 = propagator(self.z, first), propagator(self.z, second)
            return [node_weights(-self._dy * self._axis / np.pi, g1, g2, slice(None))]
        sign = np.where(self._axis, -1.0, 1.0)
        g1, g2 = propagator(sign * self.z, first), propagator(sign * self.z, second)
        return [node_weights(-self._dy / (2 * np.pi), g1, g2, slice(None, None, -1), sign)]
