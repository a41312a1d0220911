"""The limits of an infinite basis and of infinitely many partial waves."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from math import asinh, ceil, log, sinh
from typing import NamedTuple

import numpy as np

from boundqed.coefficients import factor
from boundqed.physics.arrays import Array, gauss

_FIRST_SMOOTH = 4  # the first multipole that holds no occupied level


def basis_limit(intervals: Sequence[int], values: Array, cusp: bool = True) -> tuple[float, Array]:
    """Fit v + a n^-3 + b n^-7 to three bases of n knot intervals. Gives v, and two signed doubts about it.

    The cusp at r1 = r2 gives n^-3, and n^-7 stands for the splines' own, faster convergence. The doubts are
    a share of the n^-3 correction, and a multiple of the change on leaving out the smallest basis and b.

    A term without a `cusp` takes the same fit, so that parts add up. Its n^-3 correction can only be noise,
    so the first doubt is that multiple of all of it.
    """
    x = intervals[-1] / np.array(intervals, dtype=float)
    limit, leading, _ = np.linalg.solve(x[:, None] ** np.array([0, 3, 7]), values)
    from_two = values[2] + (values[2] - values[1]) / (x[1] ** 3 - 1)
    share, multiple = factor("basis_limit", "of_correction"), factor("basis_limit", "of_change")
    return float(limit), np.array([leading * (share if cusp else multiple), multiple * (limit - from_two)])


def sampled_multipoles(last: int, ratio: float) -> list[int]:
    """Every multipole up to 4; beyond, the series is smooth, and J + 1/2 grows by about `ratio` a step."""
    first, end = _FIRST_SMOOTH + 0.5, last + 0.5
    spaced = np.geomspace(first, end, 1 + ceil(log(end / first) / log(ratio)))
    return sorted({*range(_FIRST_SMOOTH), *(int(x) for x in spaced + 1e-9)})


def sampled_waves(scale: float, step: float) -> list[int]:
    """Partial waves L for a series that turns into a power of x = L + 1/2 near x = `scale`.

    They lie `step` apart in s = asinh(scale / x) at x = 10, and further apart where the terms weigh less.
    Since s is ln x well below the scale and 1 / x beyond it, a finite number of steps reaches infinity.
    """
    waves = [0]
    while True:
        x = waves[-1] + 0.5
        stride = step * (min(x, scale / 2) / 10) ** 0.25
        s = asinh(scale / x) - stride
        if s < 0.4 * stride:
            return waves
        waves.append(max(waves[-1] + 1, round(scale / sinh(s) - 0.5)))


class Fit(NamedTuple):
    """x^power times a term is a polynomial, through so many neighbours `between` the samples and `beyond`.

    Its variable is asinh(scale / x), or without a scale x^-root.
    """

    between: int
    beyond: int
    power: int = 3
    scale: float = 0.0
    root: float = 1.0

    def variable(self, x: Array) -> Array:
        return np.asarray(np.arcsinh(self.scale / x) if self.scale else x**-self.root)


class WaveSum:
    """The sum over all L of terms that fall as a power of x = L + 1/2, as weights of those at `waves`.

    rivals  by the name of an error, other fits. The error is a multiple of the distance to the farthest,
            and the one named "tail" also has a share of the tail; `rule` names these two factors
    apart   whether that distance is summed in size, wave by wave
    smooth  the first L that takes part in a fit
    """

    def __init__(
        self,
        waves: Sequence[int],
        fit: Fit,
        rivals: Mapping[str, Sequence[Fit]],
        rule: str,
        apart: bool = False,
        smooth: int = 0,
    ) -> None:
        self.waves, self.fit = np.array(waves), fit
        self._rivals, self._rule, self._apart, self._smooth = rivals, rule, apart, smooth
        self._every = self._spread(fit)
        self.filled = self._every[: waves[-1] + 1]  # [L, sample]: each wave up to the last one sampled
        self.weights, self.tail = self._every.sum(axis=0), self._every[waves[-1] + 1 :].sum(axis=0)

    def _spread(self, fit: Fit) -> Array:
        """[L, sample]. Far beyond the last sample the rows are the nodes of an integral over 1 / x."""
        used = np.flatnonzero(self.waves >= self._smooth)
        sampled, count = self.waves[used] + 0.5, len(used)
        end, (nodes, rule) = ceil(2 * sampled[-1] + 20), gauss(12)
        x = np.concatenate([np.arange(end) + 0.5, end / nodes])
        measure = np.concatenate([np.ones(end), end * rule / nodes**2])
        measure[end - 1] -= fit.power / (24 * end)  # Euler and Maclaurin's correction
        s, at, matrix = fit.variable(x), fit.variable(sampled), np.zeros((len(x), len(self.waves)))
        for chosen, most in ((x <= sampled[-1], fit.between), (x > sampled[-1], fit.beyond)):
            rows, points = np.flatnonzero(chosen), min(most, count)
            first = np.clip(np.searchsorted(sampled, x[rows]) - (points + 1) // 2, 0, count - points)
            stencil = first[:, None] + np.arange(points)
            for i in range(points):
                own, others = stencil[:, i], at[np.delete(stencil, i, axis=1)]
                lagrange = np.prod((s[rows, None] - others) / (at[own, None] - others), axis=1)
                matrix[rows, used[own]] = measure[rows] * lagrange * (sampled[own] / x[rows]) ** fit.power
        matrix[: self.waves[0]] = 0
        matrix[self.waves] = np.eye(len(self.waves))
        return matrix

    @cached_property
    def _changes(self) -> dict[str, Array]:
        """[rival, L or their sum, sample]."""
        changes = {
            name: np.array([self._spread(fit) - self._every for fit in fits])
            for name, fits in self._rivals.items()
        }
        return {name: own if self._apart else own.sum(axis=1, keepdims=True) for name, own in changes.items()}

    def errors(self, terms: Array) -> dict[str, Array]:
        """Of the sum of terms [sample, ...]."""
        multiple, share = factor(self._rule, "of_distance"), factor(self._rule, "of_tail")
        errors = {
            name: multiple * np.abs(changes @ terms).sum(axis=1).max(axis=0)
            for name, changes in self._changes.items()
        }
        return errors | {"tail": errors["tail"] + share * np.abs(self.tail @ terms)}

    def propagate(self, errors: Array) -> float:
        """The effect of errors [sample, ...] on the sum. They add up in size; but they are smooth in L, so
        the tail's alternating weights meet them with their signs."""
        return float(np.sum(np.abs(self.weights - self.tail) @ np.abs(errors) + np.abs(self.tail @ errors)))


@lru_cache(maxsize=16)
def multipole_sum(ranks: tuple[int, ...]) -> WaveSum:
    """For photon exchange. Heavy ions' terms fall like x^-3, and light ions' come to.

    The rivals are of one degree less, and in x^-1/2, which mimics the logarithms that the terms have.
    """
    smooth = _FIRST_SMOOTH - (sum(rank >= _FIRST_SMOOTH for rank in ranks) < 3)
    count = sum(rank >= smooth for rank in ranks)
    fit = Fit(min(5, count), min(4, count))
    lower = Fit(fit.between - 1, fit.beyond - 1)
    rivals = [lower, fit._replace(root=0.5), lower._replace(root=0.5)]
    return WaveSum(ranks, fit, {"tail": rivals}, "exchange_tail", apart=True, smooth=smooth)


@lru_cache(maxsize=32)
def loop_sum(waves: tuple[int, ...], scale: float, power: int = 3, smooth: int = 0) -> WaveSum:
    """For a loop, whose terms turn into a power near x = `scale`. The rivals are of other degrees."""
    degrees = {"interpolation": [(7, 5), (6, 5)], "tail": [(8, 4), (8, 6)]}
    rivals = {name: [Fit(*points, power, scale) for points in own] for name, own in degrees.items()}
    return WaveSum(waves, Fit(8, 5, power, scale), rivals, "loop_tail", smooth=smooth)


def monotone_cubic(points: dict[float, float], x: float) -> float:
    """The cubic of Fritsch and Butland (SIAM J. Sci. Stat. Comput. 5, 300 (1984)) through the points.

    SciPy has it too, but takes half a second to load.
    """
    at, values = np.array(list(points.items())).T
    h = np.diff(at)
    secants = np.diff(values) / h
    left, right = 2 * h[1:] + h[:-1], h[1:] + 2 * h[:-1]
    inner = (left + right) / (left / secants[:-1] + right / secants[1:]) * (secants[:-1] * secants[1:] > 0)

    def end(h: Array, secants: Array) -> float:
        slope = ((2 * h[0] + h[1]) * secants[0] - h[0] * secants[1]) / (h[0] + h[1])
        return float(secants[0] * np.clip(slope / secants[0], 0, 3))

    slopes = np.r_[end(h, secants), inner, end(h[::-1], secants[::-1])]
    i = int(np.clip(np.searchsorted(at, x) - 1, 0, len(h) - 1))
    t, before, after = (x - at[i]) / h[i], slopes[i] - secants[i], slopes[i + 1] - secants[i]
    return float(values[i] + h[i] * t * (secants[i] + (1 - t) * (before * (1 - t) - after * t)))
