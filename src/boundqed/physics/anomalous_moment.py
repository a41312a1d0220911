"""The energy of the electron's anomalous moment, a = alpha / 2 pi, in the field of the nucleus."""

from math import pi

import numpy as np

from boundqed.physics.arrays import Array, gauss
from boundqed.physics.dirac.operators import Exchanging
from boundqed.physics.nucleus import Nucleus


class AnomalousMoment(Exchanging):
    """-i (a / 2) beta (alpha . n) dV/dr on the points r.

    The moment's form factor spreads the charge far wider than any nucleus:

        V = -(Z alpha / r) [1 - integral from 0 to pi / 2 of cos(t) exp(-2 r / cos t) dt].
    """

    def __init__(self, nucleus: Nucleus, r: Array) -> None:
        nodes, weights = gauss(200)
        cosine = np.cos(pi / 2 * nodes)
        x = 2 * r[:, None] / cosine
        enclosed = (-np.expm1(-x) - x * np.exp(-x)) @ (pi / 2 * weights * cosine)
        super().__init__(-nucleus.alpha / (4 * pi) * nucleus.coupling * enclosed / r**2)
