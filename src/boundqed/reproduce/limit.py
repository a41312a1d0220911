"""The limit Z -> 0 of the two-photon term, from a fit in powers of Z alpha."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from boundqed.effects.contract import Estimate
from boundqed.physics.constants import INVERSE_ALPHA
from boundqed.results import Result

# Relativity adds the even powers, and the photon's retardation the odd ones from the third on.
_POWERS, _NEXT_POWER = (0, 2, 3), 4


def limit_at_zero_charge(results: Sequence[Result]) -> Estimate:
    """Its uncertainty is the points' own, all adverse, plus the change when the next power is added."""
    charges = np.array([result.ion.z for result in results], dtype=float)
    values = np.array([result.two_photon.value for result in results])
    uncertainties = np.array([result.two_photon.uncertainty for result in results])
    weights, more = _weights(charges, _POWERS), _weights(charges, (*_POWERS, _NEXT_POWER))
    uncertainty = np.abs(weights) @ uncertainties + abs((weights - more) @ values)
    return Estimate(float(weights @ values), float(uncertainty))


def _weights(charges: NDArray[np.float64], powers: Sequence[int]) -> NDArray[np.float64]:
    """The least-squares intercept is linear in the values: these are its coefficients."""
    design = (charges[:, None] / INVERSE_ALPHA) ** np.array(powers)
    return np.asarray(np.linalg.pinv(design)[0], dtype=np.float64)
