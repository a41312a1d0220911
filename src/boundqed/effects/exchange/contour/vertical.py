"""Legs of a contour parallel to the imaginary axis, far from every pole: plain quadrature."""

import numpy as np

from boundqed.effects.exchange.contour.segment import (
    ElectronPoles,
    Factorised,
    Paired,
    Segment,
    Weights,
    in_lanes,
)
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


class MidLine(Segment):
    """The line omega = Delta / 2 + i y of C_X and C_D: -(1 / pi) Re of the integral over y > 0.

    On it the second photon of an exchange diagram is the complex conjugate of the first.
    """

    def __init__(self, delta: float, y: Array, dy: Array) -> None:
        self.z, self._weight = delta / 2 + 1j * y, -dy / np.pi
        self._alike: dict[tuple[ElectronPoles, bool], Factorised] = {}

    def _of_one_line(self, poles: ElectronPoles, exchange: bool) -> Factorised:
        if (poles, exchange) not in self._alike:
            g = propagator(self.z, poles)
            self._alike[poles, exchange] = node_weights(self._weight, g, g, None if exchange else slice(None))
        return self._alike[poles, exchange]

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        one, two = self._of_one_line(first, exchange), self._of_one_line(second, exchange)
        return [one._replace(second=two.second)]


class RealLine(Segment):
    """The same line, with both photons at i y. That is exact for Delta = 0, and close for high multipoles."""

    real = True

    def __init__(self, delta: float, y: Array, dy: Array) -> None:
        spare = len(y) % 2  # nodes go in pairs
        self.z, self._weight = 1j * np.r_[y, y[:spare]], np.r_[-dy / np.pi, [0.0] * spare]
        self._omega = delta / 2 + self.z
        self._alike: dict[ElectronPoles, Paired] = {}

    def _of_one_line(self, poles: ElectronPoles) -> Paired:
        if poles not in self._alike:
            g = propagator(self._omega, poles)
            weighted = self._weight[:, None] * g
            parts = np.stack([g.real, g.imag, weighted.real, weighted.imag], axis=2)
            first = np.stack([parts[::2], parts[1::2]], axis=3).reshape(len(g) // 2, -1, 8)
            second = (in_lanes(part[::2] + 1j * part[1::2]) for part in (g.real, g.imag))
            self._alike[poles] = Paired(np.arange(len(first), dtype=np.int64), first, *second)
        return self._alike[poles]

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        return [self._of_one_line(second)._replace(first=self._of_one_line(first).first)]


class WickLegs(Segment):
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
