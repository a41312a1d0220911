"""Magnetic probes V = f(r) (r x alpha)_z / mu_v: a uniform field (f = 1) and the nuclear dipole."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from boundqed.physics.angular import reached_kappas, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.dirac.splines import Splines


@dataclass(frozen=True)
class Probe:
    """f(r) = 1 / max(r, radius)^power. Power 0 gives the g factor, power 3 the hyperfine interaction."""

    power: int
    radius: float = 0.0

    def reduced(self, splines: Splines, bra: Radial, ket: Radial) -> Array:
        """sqrt(2) integral f r X^11 dr, so that <a|V|c> = w(a, 1, 0, c) reduced / mu_v."""
        weight = sqrt(2) * splines.weight * splines.r / np.maximum(splines.r, self.radius) ** self.power
        first = reduced_c_sigma(bra.kappa, 1, 1, -ket.kappa) * weight
        second = reduced_c_sigma(-bra.kappa, 1, 1, ket.kappa) * weight
        return np.asarray((bra.large * first) @ ket.small.T - (bra.small * second) @ ket.large.T)


def mixed_kappas(kappa: int) -> tuple[int, ...]:
    """The kappas that a magnetic probe couples to `kappa`."""
    return reached_kappas(kappa, 1, False)
