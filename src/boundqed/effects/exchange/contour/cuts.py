"""The part of a contour that visits the branch points 0 and Delta, among the poles of the bound states.

In units of Delta it runs from `lower` to 0 below the real axis, along the axis to 1, and on to `upper` above
it. A photon table is entire in its energy, so it splits into an even (real) and an odd (imaginary) part, and
only the odd part changes sign at a branch point. Each of the four products of parts is interpolated on
Chebyshev nodes in (0, 1), with its zeros at the branch points built in, and the polynomial is integrated
exactly against the poles. That gives the jumps across the cuts and the residues in one step.

A pole exactly on a branch point takes the limit of a vanishing photon mass: its residue sees the even part
alone, and the odd part's finite part is taken. The logarithm left out cancels between ladder and crossed.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from boundqed.effects.exchange.contour import differences
from boundqed.effects.exchange.contour.cut_weights import Located, PolePair, Rule
from boundqed.effects.exchange.contour.segment import ElectronPoles, Segment, Weights, empty_planes, explicit
from boundqed.physics.arrays import Array, gauss
from boundqed.physics.native.packing import LANES

# A pole this close to a branch point (2p1/2 beside 2s) loses its terms in 1 / p. Their true coefficient, the
# squared velocity between two almost degenerate states, is of order p^2; what is computed is mostly rounding.
_ON_BRANCH_POINT = 2e-6


class Path(NamedTuple):
    """One product of even and odd parts: where its path ends, and the branch points that flip its sign."""

    lower: complex
    upper: complex
    odd_at_0: bool
    odd_at_1: bool
    zero_at_1: bool

    @property
    def signs(self) -> tuple[int, int, int]:
        return (-1 if self.odd_at_0 else 1, 1, -1 if self.odd_at_1 else 1)

    @property
    def corners(self) -> list[tuple[complex, int]]:
        """The integral is the sum of an antiderivative at these points, times these counts."""
        s1, s2, s3 = self.signs
        corners = ((self.lower, -s1), (0.0, s1 - s2), (1.0, s2 - s3), (self.upper, s3))
        return [corner for corner in corners if corner[1]]

    @property
    def zeros(self) -> list[float]:
        return [0.0] * self.odd_at_0 + [1.0] * self.zero_at_1


def _chebyshev_nodes(count: int) -> Array:
    return np.asarray((1 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2)


def _distance_from_cuts(marked: Array) -> Array:
    """How far each pole lies outside [0, 1]; negative inside."""
    return np.asarray(np.abs(marked.real - 0.5) - 0.5)


def _reach(distance: Array) -> float:
    """Beyond 0.1 to 0.16 the Gauss rule is exact to rounding. The widest gap there parts no close pair."""
    fence = np.sort(np.concatenate([[0.1, 0.16], distance[(distance > 0.1) & (distance < 0.16)]]))
    widest = int(np.argmax(np.diff(fence)))
    return float(fence[widest : widest + 2].mean())


def _gauss_along(path: Path, points: int) -> tuple[Array, Array]:
    """Points and weights for the path, as a sum of straight legs from x = 1/2 to each corner."""
    t, w = gauss(points)
    legs = [(end - 0.5, count) for end, count in path.corners if abs(end - 0.5) > 1e-100]
    x = np.concatenate([np.zeros(0), *(0.5 + leg * t for leg, _ in legs)])
    return x, np.concatenate([np.zeros(0), *(count * leg * w for leg, count in legs)])


def _sign_at(path: Path, p: Array) -> Array:
    """The sign that the path's product has at the real point p; the mean of both sides on a branch point."""
    left, middle, right = path.signs
    past_0, past_1 = (np.sign(p - point) * (np.abs(p - point) >= _ON_BRANCH_POINT) for point in (0, 1))
    return np.asarray((left + right + (middle - left) * past_0 + (right - middle) * past_1) / 2)


class Cuts(Segment):
    """`ends` gives (lower, upper) for direct and for exchange diagrams; `poles` all that will be met."""

    def __init__(
        self,
        delta: float,
        count: int,
        ends: tuple[tuple[complex, complex], ...],
        poles: Iterable[ElectronPoles],
    ) -> None:
        self._delta, self._ends = delta, ends
        self._nodes = _chebyshev_nodes(count)
        self.z = delta * self._nodes + 0j
        everywhere = np.unique(np.concatenate([self._marked(line) for line in poles]))
        distance = _distance_from_cuts(everywhere)
        self._reach = _reach(distance)
        self._near = everywhere[distance < self._reach]
        self._points = max(range(18, 22), key=self._clearance)
        self._located: dict[ElectronPoles, Located] = {}
        self._rules: dict[Path, Rule] = {}

    def _marked(self, poles: ElectronPoles) -> Array:
        """Positions in units of Delta, with the side as the imaginary part: a key to find a pole by."""
        return np.asarray(poles.position / self._delta + 1j * poles.side)

    def _clearance(self, points: int) -> float:
        """How well a Gauss rule avoids the poles between the branch points."""
        inside = np.abs(self._near.real - 0.5)
        inside = inside[inside < 0.5 - _ON_BRANCH_POINT]
        return float(np.abs(inside[:, None] - gauss(points)[0] / 2).min(initial=1.0))

    def _factors(self, zeros: list[float]) -> list[tuple[Array, Array]]:
        """L_k(x) = prod over the other nodes and the `zeros` of (x - root) / (x_k - root).

        One factor (constant[k], slope[k]) for each root; a node's own root gives it the factor 1.
        """
        factors = []
        for index, root in enumerate([*self._nodes, *zeros]):
            own = np.arange(len(self._nodes)) == index
            slope = ~own / np.where(own, 1.0, self._nodes - root)
            factors.append((own - root * slope, slope))
        return factors

    def _rule(self, path: Path) -> Rule:
        """(L_k(x) - L_k(p)) / (x - p) is a polynomial, so the defect is L_k(p) times that of 1 / (x - p)."""
        if path not in self._rules:
            x, weight = _gauss_along(path, self._points)
            p1, p2 = self._near.real[:, None], self._near.real[None, :]
            defect = self._cauchy(path) - differences.pole_sum(p1, p2, x, weight)
            defect, weight = defect[..., None], weight[:, None]
            for constant, slope in self._factors(path.zeros):
                factor = differences.linear(p1[..., None], p2[..., None], constant, slope)
                defect = differences.times(factor, defect)
                weight = weight * (constant + slope * x[:, None])
            phase = 1j ** (1 + path.odd_at_0 + path.odd_at_1) / (2 * np.pi)
            weight = phase * weight if np.iscomplexobj(x) else (phase * weight).real
            used = weight.any(axis=1)
            self._rules[path] = Rule(x[used], weight[used], (phase * defect).real)
        return self._rules[path]

    def _cauchy(self, path: Path) -> Array:
        """The integral of 1 / (x - p) along the path: logarithms, and half a residue on the pole's side."""
        p, side = self._near.real, self._near.imag
        residue = 1j * np.pi * (side * _sign_at(path, p) - path.signs[0])
        total = differences.step(p[:, None], p[None, :], residue[:, None], residue[None, :])
        for end, count in path.corners:
            total = total + count * differences.logarithm(p[:, None], p[None, :], end, _ON_BRANCH_POINT)
        return total

    def _locate(self, poles: ElectronPoles) -> Located:
        if poles not in self._located:
            marked = self._marked(poles)
            near = _distance_from_cuts(marked) < self._reach
            places = np.searchsorted(self._near, marked[near])
            self._located[poles] = Located(marked.real, poles.sign / self._delta, near, places)
        return self._located[poles]

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        """Re A is the even part of photon A and Im A its odd part, and likewise for B."""
        pair = PolePair(self._locate(first), self._locate(second), self._delta)
        even, odd, odd_slope = (
            [Path(*self._ends[exchange], odd_a, *b) for odd_a in (False, True)]
            for b in ((False, False), (True, True), (True, False))  # dB/dz has no zero at its branch point
        )
        terms = [(path, 1) for path in (*even, *odd, *even, *odd_slope)]
        if not exchange:  # both photons turn at the same branch point, and neither depends on Delta
            terms = 2 * [*terms[:2], (even[1], 1), (even[0], -1)]
        paths = dict(terms if first.moving else terms[:4])
        rules = {path: rule for path in paths if not pair.vanishes(rule := self._rule(path))}
        if not rules:
            return []
        flat, planes = empty_planes(len(rules), first, len(self._nodes), second)
        for n, (path, rule) in enumerate(rules.items()):
            # dB/dz needs no slopes. But the kernel reads whole lanes, and plane 0 for a vanishing path.
            kinds = 1 if n and path in odd_slope else 3
            planes[n, kinds:].flat[:LANES] = 0.0
            pair.integrate(rule, planes[n, :kinds])
        # Node k of photon A meets the mirror node of an exchange diagram's photon B.
        partner = np.arange(len(self._nodes), dtype=np.int64)[:: -1 if exchange else 1].copy()
        chosen = [(list(rules).index(path), sign) if path in rules else (0, 0) for path, sign in terms]
        return [explicit(partner, flat, planes, tuple(chosen))]
