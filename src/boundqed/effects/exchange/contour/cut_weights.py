"""The weights of `cuts`: the integral of each node's polynomial against the poles of two lines."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boundqed.effects.exchange.contour.differences import (
    AT_FIRST,
    DIFFERENCE,
    SLOPE_AT_FIRST,
    SLOPE_OF_DIFFERENCE,
)
from boundqed.physics.arrays import Array


@dataclass(frozen=True, eq=False)
class Rule:
    """The integral along one path of L_k(x) f(x), where L_k is the polynomial of node k.

    It includes the factor i / 2 pi, and one i for each odd part. Only the real part of a result counts.

    x, weight  a Gauss rule: sum_q weight[q, k] f(x[q])
    defect     what it misses of f = 1 / (x - p) for p near the path: the stack of `differences` over two such
               poles, [row, p1, p2, k], real part
    """

    x: Array
    weight: Array
    defect: Array


class Located:
    """One line's poles, whose `position` in units of Delta moves with eps_n at this `rate`.

    near, states  those near the path, as a mask and as indices
    places        where each of those stands among the near poles of all lines
    """

    def __init__(self, position: Array, rate: float, near: Array, places: Array) -> None:
        self.position, self.rate, self.near, self.places = position, rate, near, places
        self.states = np.flatnonzero(near)
        self._sampled: dict[Rule, Sampled] = {}

    def inverse_distance(self, poles: Array) -> Array:
        """[pole, n]: 1 / (pole - p_n) for the far poles p_n, and zero for the near ones."""
        return np.asarray(~self.near / np.where(self.near, 1.0, poles[:, None] - self.position))

    def on(self, rule: Rule) -> "Sampled":
        if rule not in self._sampled:
            self._sampled[rule] = Sampled(self.position, self.states, self.places, rule)
        return self._sampled[rule]


class Sampled:
    """What one line gives to one rule, whatever the other line is.

    g            [q, n]: 1 / (x_q - p_n)
    at, slope    [near, k, 1]: the defect C(p) of each near pole, and C'(p)
    """

    def __init__(self, position: Array, states: Array, places: Array, rule: Rule) -> None:
        self.g, self._weight = 1 / (rule.x[:, None] - position), rule.weight[:, :, None]
        self.at, self.slope = (
            rule.defect[row, places, places, :, None] for row in (AT_FIRST, SLOPE_AT_FIRST)
        )
        self.vanishes = not (len(rule.x) or self.at.any() or self.slope.any())
        self._own = np.arange(len(position)) == states[:, None, None]

    @cached_property
    def as_first(self) -> tuple[Array, Array]:
        """[n, q]: g and its slope by p. Their product with a second line's is the real part of the sum."""
        g, square = (_apart(own.conj()).T for own in (self.g, self.g**2))
        return g, square

    @cached_property
    def as_second(self) -> Array:
        """[q and near pole, k and n]."""
        return _rows(_apart(self._weight * self.g[:, None]), self.at * self._own)

    @cached_property
    def slope_as_second(self) -> Array:
        """[q, near pole and near pole, k and n]."""
        return _rows(_apart(self._weight * self.g[:, None] ** 2), self.slope * self._own, self.at * self._own)


def _apart(values: Array) -> Array:
    return np.concatenate([values.real, values.imag]) if np.iscomplexobj(values) else values


def _rows(*parts: Array) -> Array:
    rows = np.concatenate(parts)
    return rows.reshape(len(rows), rows.shape[1] * rows.shape[2])


class PolePair:
    """g(n1) g(n2) d omega, where g(n) = rate / (x - p) and omega = Delta x."""

    def __init__(self, first: Located, second: Located, delta: float) -> None:
        self._lines, self._factor = (first, second), first.rate * second.rate * delta

    def vanishes(self, rule: Rule) -> bool:
        """Many paths leave only residues, and most of those have no real part."""
        return all(line.on(rule).vanishes for line in self._lines)

    @cached_property
    def _far(self) -> tuple[Array, Array]:
        """1 / (p - p') from a line's near poles p to the other's far poles p': [p1, 1, n2] and [n1, p2]."""
        first, second = self._lines
        return (
            second.inverse_distance(first.position[first.states])[:, None],
            first.inverse_distance(second.position[second.states]).T,
        )

    def integrate(self, rule: Rule, out: Array) -> None:
        """The integral, and its slopes by eps_n1 and eps_n2 if there is room, into out[1 or 3, n1, k, n2].

        That is the Gauss sum, and what it misses. With C(p) the defect of one pole, the latter is

        C(p1) / (p1 - p2)   if only p1 is near the path, by partial fractions, and likewise for p2;
        C[p1, p2]           the divided difference, if both are.
        """
        (first, second), (to_second, to_first) = self._lines, self._far
        one, two, (g, square) = first.on(rule), second.on(rule), first.on(rule).as_first
        factors = [self._factor * rate for rate in (1.0, first.rate, second.rate)]

        def add_up(kind: int, left: list[Array], right: Array) -> None:
            np.matmul(factors[kind] * np.concatenate(left, axis=1), right, out=out[kind].reshape(len(g), -1))

        def add_near(kind: int, far: Array, both: Array) -> None:
            far[..., second.states] += both.swapaxes(1, 2)
            out[kind, first.states] += factors[kind] * far

        # The Gauss sum and the terms of a near p2 are products of a function of n1 and one of k and n2.
        add_up(0, [g, to_first], two.as_second)
        if slopes := len(out) > 1:
            add_up(1, [square, to_first**2], two.as_second)
            add_up(2, [g, to_first, -(to_first**2)], two.slope_as_second)
        if not len(first.states):
            return
        rows, columns, value = first.places[:, None], second.places, one.at * to_second
        if slopes:
            add_near(1, (one.slope - value) * to_second, rule.defect[SLOPE_OF_DIFFERENCE, rows, columns])
            add_near(2, value * to_second, rule.defect[SLOPE_OF_DIFFERENCE, columns, rows])
        add_near(0, value, rule.defect[DIFFERENCE, rows, columns])
