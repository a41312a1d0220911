"""The contour of MBPT: with a photon that does not depend on omega, Cauchy's theorem leaves one node."""

import numpy as np

from boundqed.effects.exchange.contour.segment import ElectronPoles, Weights, empty_planes, explicit


class StaticNode:
    """The ladder 1 / (eps_c + eps_v - eps_1 - eps_2) over positive energies (Sec. III), less blocking."""

    z = np.zeros(1, dtype=complex)

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        count = np.outer(~first.negative, ~second.negative).astype(float)
        count -= first.blocked[:, None].astype(float) + second.blocked
        gap = -(first.gap[:, None] + second.gap)
        inverse = np.divide(1, gap, out=np.zeros_like(gap), where=count != 0)
        flat, planes = empty_planes(1, len(first.gap), 1, len(second.gap))
        planes[0, 0, :, 0], planes[0, 1:, :, 0] = count * inverse, count * inverse**2
        return [explicit(np.zeros(1, np.int64), flat, len(second.gap), [(0, 1), *[(0, 0)] * 7])]
