"""What the poles at omega = 0 add where two electrons of one shell exchange no energy.

The contour is the imaginary axis. A single pole on it leaves half its residue. The pair with both poles there
takes Hadamard's finite part: what that leaves out of the ladder is its iteration of one-photon exchange, and
the logarithms of ladder and crossed diagram cancel.
"""

import numpy as np

from boundqed.effects.exchange.contour.segment import ElectronPoles, Segment, Weights
from boundqed.effects.exchange.contour.static import at_one_node
from boundqed.physics.arrays import Array


class Origin(Segment):
    """The node that goes with the rule `y`, `dy` along the axis."""

    z = np.zeros(1, dtype=complex)

    def __init__(self, y: Array, dy: Array) -> None:
        self._double = float(dy @ y**-2.0) / np.pi

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        (one, half_1, inverse_1), (two, half_2, inverse_2) = map(_at_origin, (first, second))
        if not (one.any() or two.any()):
            return []
        single = np.outer(half_1, inverse_2) + np.outer(inverse_1, half_2)
        double = first.sign * second.sign * self._double * np.outer(one, two)
        return [at_one_node(first, second, single - double)]


def _at_origin(line: ElectronPoles) -> tuple[Array, Array, Array]:
    """Which poles lie there, the factor of their half residue, and 1 / gap of the others."""
    there = line.gap == 0
    return there, there * line.side * line.sign / 2, ~there / np.where(there, 1.0, line.gap)
