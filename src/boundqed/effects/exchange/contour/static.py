"""The contour of MBPT: with a photon that does not depend on omega, Cauchy's theorem leaves one node."""

import numpy as np

from boundqed.effects.exchange.contour.segment import ElectronPoles, Segment, Weights, empty_planes, explicit
from boundqed.physics.arrays import Array


def at_one_node(
    first: ElectronPoles, second: ElectronPoles, value: Array, slope: Array | float = 0.0
) -> Weights:
    """For real tables: the weights [n1, n2], and their slope by either energy."""
    flat, planes = empty_planes(1, first, 1, second)
    planes[0, 0, :, 0], planes[0, 1:, :, 0] = value, slope
    return explicit(np.zeros(1, np.int64), flat, planes, ((0, 1), *[(0, 0)] * 7))


class StaticNode(Segment):
    """The ladder 1 / (eps_c + eps_v - eps_1 - eps_2) over positive energies (Sec. III), less blocking."""

    z = np.zeros(1, dtype=complex)

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        count = np.outer(~first.negative, ~second.negative).astype(float)
        count -= first.blocked[:, None].astype(float) + second.blocked
        gap = -(first.gap[:, None] + second.gap)
        inverse = np.divide(1, gap, out=np.zeros_like(gap), where=(count != 0) & (gap != 0))
        return [at_one_node(first, second, count * inverse, count * inverse**2)]
