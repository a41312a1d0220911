"""The shift of one electron's energy by two and more loops: (alpha / pi)^2 x^4 F / n^3, with x = Z alpha.

The series of F is of no use beyond Z = 5, so s states are split in two. With L = ln x^-2,

    self-energy:   B40 + B50 x + x^2 [B63 L^3 + B62 L^2 + B61 L + h(Z)]
    closed loops:  B40 + B50 x + x^2 G

h is interpolated between published all-order values, and G is set by the published total for uranium.
p states have their leading term alone. None of these figures was checked against its source.
"""

from collections.abc import Callable
from functools import cache
from math import hypot, log, pi

import numpy as np

from boundqed.effects.two_loop.expansion import Expansion
from boundqed.physics.constants import ALPHA
from boundqed.physics.problem import Level
from boundqed.physics.shielding import state_name

_ANOMALY = -0.328478966 + 1.181241456 * ALPHA / pi  # of two and three loops, over (alpha / pi)^2
_SELF_ENERGY = (1.409244, -24.26506)  # B40, B50
_CLOSED_LOOPS = (-0.870303, 2.71059)
_THREE_LOOPS = 0.417504  # their B40, over alpha / pi
_LOGARITHMS = {1: (-8 / 27, -0.639669, 48.388913), 2: (-8 / 27, 0.461403, 40.932915)}  # B63, B62, B61 by n
_LIMIT = {1: -100.0, 2: -86.0}  # h at Z = 0
# F of the two-loop self-energy to all orders in Z alpha, by n and Z.
ALL_ORDERS = {
    1: {20: -0.48, 30: -0.90, 40: -1.19, 50: -1.44, 60: -1.67, 70: -1.89, 83: -2.35, 92: -2.78, 100: -3.38},
    2: {60: -1.98, 70: -2.45, 83: -3.30, 92: -4.22, 100: -5.46},
}
_URANIUM = {1: -2.25, 2: -3.5}  # F of all two-loop diagrams
_S_SOURCE = (
    "series: Yerokhin, Pachucki and Patkos, Ann. Phys. 531, 1800324 (2019); interpolated to the "
    "all-order values of Yerokhin, Indelicato and Shabaev, PRA 71, 040101 (2005) and PRL 97, 253004 (2006); "
    "all unconfirmed"
)
_P_SOURCE = "the free electron's anomaly in the spin-orbit coupling, of order (Z alpha)^4"


def _self_energy_series(z: int, n: int) -> float:
    x = z * ALPHA
    logarithms = float(np.polyval([*_LOGARITHMS[n], 0.0], -2 * log(x)))
    return _SELF_ENERGY[0] + _SELF_ENERGY[1] * x + x * x * logarithms


@cache
def _remainder(n: int) -> Callable[[int], float]:
    """h of 1s; for 2s, which has fewer values, its excess over that."""
    from scipy.interpolate import PchipInterpolator  # half a second, which a g factor need not spend

    points = {0: _LIMIT[n]}
    points |= {z: (f - _self_energy_series(z, n)) / (z * ALPHA) ** 2 for z, f in ALL_ORDERS[n].items()}
    curve = PchipInterpolator(
        list(points), [h - (_remainder(1)(z) if n > 1 else 0) for z, h in points.items()]
    )
    return lambda z: float(curve(z))


def self_energy(z: int, n: int) -> float:
    remainder = sum(_remainder(k)(z) for k in {1, n})
    return _self_energy_series(z, n) + (z * ALPHA) ** 2 * remainder


def closed_loops(z: int, n: int) -> float:
    leading, linear = _CLOSED_LOOPS
    beyond = _URANIUM[n] - ALL_ORDERS[n][92] - leading - linear * 92 * ALPHA
    return leading + linear * z * ALPHA + beyond * (z / 92) ** 2


def level_shift(z: int, level: Level) -> Expansion:
    """In hartree."""
    x, n, logarithm = z * ALPHA, level.n, -2 * log(z * ALPHA)
    scale = x**4 / (pi**2 * n**3)
    own = f"unknown two-loop terms [energy, {state_name(level)} alone, Z = {z}]"
    if level.kappa != -1:
        # The terms of order x^2 are L^2 / 9 - 1.7, nearly; all-order values at high Z are smaller.
        unknown = scale * x * x * (logarithm**2 / 9 + 2)
        return Expansion(-scale * _ANOMALY / (3 * level.kappa), {own: unknown}, _P_SOURCE)
    value = self_energy(z, n) + closed_loops(z, n) + _THREE_LOOPS * ALPHA / pi
    # G has logarithms that the model lacks, and at uranium the diagrams with closed loops are incomplete.
    closed = 0.4 + 1.5 * logarithm
    interpolation = 15 / (1 + (z / 10) ** 2) + 0.3
    # Relativity raises a short-range effect in 2s over that in 1s, by half at uranium.
    growth = 1 + 1.1 * x * x * (n - 1)
    unknowns = {
        f"unknown two-loop terms [energy, s states, Z = {z}]": scale
        * growth
        * hypot(x * x * closed, x * x * interpolation, 30 * x * ALPHA / pi),
        own: 0.0 if n == 1 else scale * x * x * (0.3 + 0.5 * logarithm),
    }
    return Expansion(scale * value, unknowns, _S_SOURCE)
