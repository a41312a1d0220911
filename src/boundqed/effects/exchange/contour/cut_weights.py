"""The weights of `cuts`: the integral of each node's polynomial against the poles of two lines."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from boundqed.effects.exchange.contour.differences import (
    AT_FIRST,
    DIFFERENCE,
    SLOPE_AT_FIRST,
    SLOPE_OF_DIFFERENCE,
)
from boundqed.physics.arrays import Array


class Rule(NamedTuple):
    """The integral along one path of L_k(x) f(x), where L_k is the polynomial of node k.

    It includes the factor i / 2 pi, and one i for each odd part. Only the real part of a result counts.

    x, weight  a Gauss rule: sum_q weight[q, k] f(x[q])
    defect     what it misses of f = 1 / (x - p) for p near the path: the stack of `differences` over two such
               poles, [row, p1, p2, k], real part
    """

    x: Array
    weight: Array
    defect: Array


class Located(NamedTuple):
    """One line's poles in units of Delta.

    near, states  those near the path, as a mask and as indices
    places        where each of those stands among the near poles of all lines
    """

    position: Array
    sign: int
    near: Array
    states: Array
    places: Array

    def inverse_distance(self, poles: Array) -> Array:
        """[pole, n]: 1 / (pole - p_n) for the far poles p_n, and zero for the near ones."""
        return np.asarray(~self.near / np.where(self.near, 1.0, poles[:, None] - self.position))


class PolePair:
    """g(n1) g(n2), where g(n) = sign / (Delta (x - p)) and p moves by sign / Delta with eps_n."""

    def __init__(self, first: Located, second: Located, delta: float) -> None:
        self._lines, self._factor = (first, second), first.sign * second.sign / delta
        self._scales = first.sign / delta, second.sign / delta
        self._places = np.concatenate([first.places, second.places])

    def vanishes(self, rule: Rule) -> bool:
        """Many paths leave only residues, and most of those have no real part."""
        return not (len(rule.x) or rule.defect[: SLOPE_AT_FIRST + 1, self._places, self._places].any())

    @cached_property
    def _far(self) -> tuple[Array, Array]:
        """1 / (p - p') from each line's near poles p to the far poles p' of the other: [near, n']."""
        first, second = self._lines
        return (
            second.inverse_distance(first.position[first.states]),
            first.inverse_distance(second.position[second.states]),
        )

    def integrate(self, rule: Rule, out: Array) -> None:
        """The integral, and its slopes by eps_n1 and eps_n2, into out[3, n1, k, n2].

        That is the Gauss sum, and what it misses. With C(p) the defect of one pole, the latter is

        C(p1) / (p1 - p2)   if only p1 is near the path, by partial fractions, and likewise for p2;
        C[p1, p2]           the divided difference, if both are.
        """
        (first, second), (scale1, scale2), (to_second, to_first) = self._lines, self._scales, self._far
        defect = rule.defect
        at1, rate1, at2, rate2 = (
            self._factor * defect[row, line.places, line.places][:, :, None]
            for line in self._lines
            for row in (AT_FIRST, SLOPE_AT_FIRST)
        )
        g1, g2 = 1 / (rule.x[:, None] - first.position), 1 / (rule.x[:, None] - second.position)
        weighted = (self._factor * rule.weight)[:, :, None] * g2[:, None]
        own = np.arange(len(second.position)) == second.states[:, None, None]
        # The Gauss sum and the terms of a near p2 are products of a function of n1 and one of k and n2.
        _sum_of_products([g1, to_first], [weighted, at2 * own], out[0])
        _sum_of_products([scale1 * g1**2, scale1 * to_first**2], [weighted, at2 * own], out[1])
        left = [scale2 * g1, scale2 * to_first, -scale2 * to_first**2]
        _sum_of_products(left, [weighted * g2[:, None], rate2 * own, at2 * own], out[2])

        inverse, rows, columns = to_second[:, None], first.places[:, None], second.places
        near = np.array(
            [at1 * inverse, scale1 * (rate1 - at1 * inverse) * inverse, scale2 * at1 * inverse**2]
        )
        both = [
            defect[DIFFERENCE, rows, columns],
            scale1 * defect[SLOPE_OF_DIFFERENCE, rows, columns],
            scale2 * defect[SLOPE_OF_DIFFERENCE, columns, rows],
        ]
        near[..., second.states] += self._factor * np.array(both).swapaxes(2, 3)
        out[:, first.states] += near


def _sum_of_products(lefts: list[Array], rights: list[Array], out: Array) -> None:
    """out[n1, k, n2] = Re of the sum over each list and q of left[q, n1] right[q, k, n2]."""
    if np.iscomplexobj(lefts[0]):
        lefts = [lefts[0].real, -lefts[0].imag, *lefts[1:]]
        rights = [rights[0].real, rights[0].imag, *rights[1:]]
    left, out = np.concatenate(lefts), out.reshape(len(out), -1)
    np.matmul(left.T.copy(), np.concatenate(rights).reshape(len(left), out.shape[1]), out=out)
