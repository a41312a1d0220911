"""Circles round the poles of a core shell that lies deeper than the one in the diagram.

In a crossed diagram of 2s with 2p, the intermediate state 1s has its poles at omega = eps_2s - eps_1s and
eps_2p - eps_1s, above the real axis and far to the right of both branch points. Turning the contour upright
sweeps over them. The trapezoidal rule on a circle gives their residues, for poles of any order at once.
"""

from collections.abc import Iterable
from math import ceil, log10, sqrt

import numpy as np

from boundqed.effects.exchange.contour.segment import ElectronPoles, Segment, Weights
from boundqed.effects.exchange.contour.vertical import node_weights, propagator
from boundqed.errors import CalculationError
from boundqed.physics.arrays import Array

_BEYOND = 2.0  # in Delta, from the middle: nearer poles belong to the cuts


def swept_over(poles: ElectronPoles, delta: float) -> Array:
    """Which poles lie above the axis and right of the cuts, or below it and left of them."""
    return np.asarray((poles.position / delta - 0.5) * poles.side > _BEYOND)


class Circles(Segment):
    """One circle round the poles at omega = depth and depth + Delta, and its image at Delta - omega.

    The radius is the geometric mean of the distances from the centre to the poles inside and to those near
    the branch points, so that both spoil the rule by (Delta / 2 depth)^(count / 2), or 10^-digits.
    """

    def __init__(self, delta: float, depth: float, digits: int) -> None:
        self._delta = delta
        count = ceil(2 * digits / log10(2 * depth / delta))
        rim = sqrt(depth * delta / 2) * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
        right = depth + delta / 2 + rim
        # Photon B of an exchange diagram has the energy of the mirror node.
        self._omega = np.concatenate([delta - right, right[::-1]])
        self._side = np.repeat([-1.0, 1.0], count)
        self.z = self._side * self._omega
        self._weight = -np.concatenate([rim, rim[::-1]]) / count  # (i / 2 pi) d omega

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        """The pairs whose n1 has its pole inside, and those of the others whose n2 has."""
        one, two = (self._enclosed(poles) for poles in (first, second))
        g1, g2, weight = (
            propagator(self._omega, first),
            propagator(self._omega, second),
            self._weight[:, None],
        )
        mirror = slice(None, None, -1 if exchange else 1)
        return [
            node_weights(weight * rows, g1, g2 * columns, mirror, self._side)
            for rows, columns in ((one, np.ones_like(two)), (~one, two))
            if rows.any() and columns.any()
        ]

    def _enclosed(self, poles: ElectronPoles) -> Array:
        """[node, n]: whether the node's circle is there for the pole of state n."""
        return np.asarray(swept_over(poles, self._delta) & (poles.side == self._side[:, None]))


def circles(delta: float, digits: int, poles: Iterable[ElectronPoles]) -> list[Circles]:
    """One segment if the diagrams reach a deeper shell, else none."""
    distances = np.concatenate([np.abs(line.position[swept_over(line, delta)] - delta / 2) for line in poles])
    if not distances.size:
        return []
    if np.ptp(distances) > 1.001 * delta:
        raise CalculationError("The contour can go round one deeper core shell only.")
    # A diagram may hold just one of the two poles; the circle then stands up to Delta / 2 off its best place.
    return [Circles(delta, float(distances.min() + distances.max()) / 2, digits)]
