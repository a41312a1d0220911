"""The limits of an infinite basis and of infinitely many partial waves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from boundqed.arrays import Array

FIRST_SMOOTH_MULTIPOLE = 3


class BasisLimit(NamedTuple):
    """The limit, and two signed measures of how far it may be off, each of the shape of one basis's data."""

    value: Array
    doubts: Array


def basis_limit(intervals: Sequence[int], values: Array) -> BasisLimit:
    """Fit v + a n^-3 + b n^-7 to three bases of n knot intervals.

    The cusp at r1 = r2 gives n^-3, and n^-7 stands for the splines' own, faster convergence. The doubts are
    half of the n^-3 correction, and one and a half times the change on leaving out the smallest basis and b.
    """
    x = intervals[-1] / np.array(intervals, dtype=float)
    limit, leading, _ = np.linalg.solve(x[:, None] ** np.array([0, 3, 7]), values)
    from_two = values[2] + (values[2] - values[1]) / (x[1] ** 3 - 1)
    return BasisLimit(limit, np.array([leading / 2, 1.5 * (limit - from_two)]))


def _power_sum(power: int, start: float) -> float:
    """The sum of x^-power over x = start, start + 1, ...: thirty terms, then Euler-Maclaurin."""
    end = start + 30
    rest = end ** (1 - power) / (power - 1) + end**-power / 2 + power * end ** (-power - 1) / 12
    return float(np.sum((start + np.arange(30)) ** -power) + rest)


def _tail_weights(last: int, first: int, powers: Sequence[int]) -> Array:
    """Weights on the terms J = 0 .. last that give the sum beyond, fitted from `first` on in (J + 1/2)^-k."""
    x = np.arange(first, last + 1) + 0.5
    scale = last + 0.5
    design = (scale / x[:, None]) ** (np.array(powers) - powers[0])
    sums = np.array([_power_sum(power, last + 1.5) * scale ** (power - powers[0]) for power in powers])
    return np.concatenate([np.zeros(first), sums @ np.linalg.pinv(design) * x ** powers[0]])


class Tail:
    """The sum of the partial waves beyond `last`, as a linear functional of those up to it.

    Heavy ions' terms fall like J^-3, and light ions' come to, so the fit starts there. The uncertainty is the
    distance to fits with one power fewer, and with J^-2 in place of the last power.
    """

    def __init__(self, last: int) -> None:
        first = max(FIRST_SMOOTH_MULTIPOLE, last // 2)
        count = min(last - first + 1, 3 if last < 10 else 4)
        powers = list(range(3, 3 + count))
        self.weights = _tail_weights(last, first, powers)
        nearer = max(first, last - count) if count > 2 else last
        others = [_tail_weights(last, nearer, powers[:-1]), _tail_weights(last, first, [2, *powers[:-1]])]
        self._spread = np.array(others) - self.weights

    def uncertainty(self, terms: Array) -> float:
        return float(np.abs(self._spread @ terms).max())
