"""The contours, put together from their segments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from boundqed.effects.contract import ContourName
from boundqed.effects.exchange.contour.circles import circles
from boundqed.effects.exchange.contour.cuts import Cuts
from boundqed.effects.exchange.contour.origin import Origin
from boundqed.effects.exchange.contour.segment import ElectronPoles, Segment
from boundqed.effects.exchange.contour.vertical import MidLine, RealLine, WickLegs
from boundqed.errors import CalculationError
from boundqed.physics.arrays import Array, gauss

NODES_PER_SEGMENT = 10
_WICK_CORNER = 0.15  # in Delta: how far up the imaginary axis the exact treatment of the poles reaches
_CIRCLE_DIGITS = 6  # and one more for each node between the branch points, so that a finer rule tests both
_HAIR = 1e-200j  # tells a logarithm on which side of the real axis a path ends


@dataclass(frozen=True)
class Quadrature:
    """Node counts: on the vertical legs, and between the branch points.

    No `cut_nodes` is for multipoles so high that the jumps across the cuts vanish and no pole is crossed.
    The legs reach up to photon energies of about `top`, in units of the electron mass.
    `clearance` is how far the poles that matter are from the line, where that is known to exceed Delta / 2.
    Intermediate states of a higher momentum than `fastest` are left out.
    Without cuts, even steps would cover the share `straight` of the legs; beyond, the steps widen.
    A `real` rule, which has no cuts, takes the tables at Re z = 0. It only shows how the basis converges.
    """

    line_nodes: int
    cut_nodes: int
    top: float
    clearance: float = 0.0
    fastest: float = inf
    straight: float = 0.7
    real: bool = False


def _steps(start: float, quadrature: Quadrature) -> tuple[Array, Array]:
    """A rule for t > 0, where y ~ start e^t. Its steps widen towards the top, where the integrand is y^-4."""
    count, span = quadrature.line_nodes, np.log(quadrature.top / start)

    def spread(s: Array, weight: Array, linear: float) -> tuple[Array, Array]:
        return span * (linear * s + (1 - linear) * s**5), span * (linear + 5 * (1 - linear) * s**4) * weight

    if not quadrature.cut_nodes:
        # Without cuts the integrand is even and analytic in t, and the midpoint rule is the best.
        return spread((np.arange(count) + 0.5) / count, np.full(count, 1 / count), quadrature.straight)
    # In Coulomb gauge a single pair of states falls only like y^-2. The last node takes that to infinity.
    t, dt = spread(*gauss(count - 1), 0.55)
    return np.append(t, span + np.log(2)), np.append(dt, 2.0)


def segment_count(name: ContourName, quadrature: Quadrature) -> int:
    energies = quadrature.line_nodes * (2 if name == "wick" else 1)
    return -(-energies // NODES_PER_SEGMENT) + bool(quadrature.cut_nodes)


def _legs(name: ContourName, quadrature: Quadrature) -> list[Array]:
    """The nodes of each vertical segment."""
    count = segment_count(name, quadrature) - bool(quadrature.cut_nodes)
    return np.array_split(np.arange(quadrature.line_nodes), count)


def mid_line_rule(delta: float, quadrature: Quadrature) -> tuple[Array, Array]:
    """y = (Delta / 2) sinh t keeps every pole and branch point at a distance pi / 2 from the real t axis."""
    scale = max(delta / 2, quadrature.clearance)
    t, dt = _steps(scale / 2, quadrature)
    return scale * np.sinh(t), scale * np.cosh(t) * dt


def c_x(delta: float, quadrature: Quadrature, poles: Sequence[ElectronPoles]) -> list[Segment]:
    """C_X for exchange and C_D for direct diagrams: the line Re omega = Delta / 2, and loops on the cuts."""
    if delta and any((np.abs(line.position / delta - 0.5) < 0.15).any() for line in poles):
        raise CalculationError("A bound state lies halfway between core and valence, on the contour.")
    y, dy = mid_line_rule(delta, quadrature)
    line = RealLine if quadrature.real or not delta else MidLine
    segments: list[Segment] = [line(delta, y[part], dy[part]) for part in _legs("cx", quadrature)]
    if not delta:  # the cuts have shrunk to a point
        return [*segments, Origin(y, dy)] if quadrature.cut_nodes else segments
    if quadrature.cut_nodes:
        ends = (0.5 - _HAIR, 0.5 + _HAIR)
        segments.append(Cuts(delta, quadrature.cut_nodes, (ends, ends), poles))
    return segments + _deeper_shells(delta, quadrature, poles)


def wick(delta: float, quadrature: Quadrature, poles: Sequence[ElectronPoles]) -> list[Segment]:
    """The Wick rotation for direct diagrams; for exchange C_irr: -i inf, 0, Delta, Delta + i inf."""
    corner = _WICK_CORNER * 1j
    t, dt = _steps(_WICK_CORNER * delta, quadrature)
    y = _WICK_CORNER * delta * np.exp(t)
    segments: list[Segment] = [WickLegs(delta, y[part], (y * dt)[part]) for part in _legs("wick", quadrature)]
    cuts = Cuts(delta, quadrature.cut_nodes, ((-corner, corner), (-corner, 1 + corner)), poles)
    return [*segments, cuts, *_deeper_shells(delta, quadrature, poles)]


def _deeper_shells(delta: float, quadrature: Quadrature, poles: Sequence[ElectronPoles]) -> list[Segment]:
    return [*circles(delta, quadrature.cut_nodes + _CIRCLE_DIGITS, poles)]


CONTOURS: dict[ContourName, Callable[[float, Quadrature, Sequence[ElectronPoles]], list[Segment]]] = {
    "cx": c_x,
    "wick": wick,
}
