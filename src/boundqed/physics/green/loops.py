"""Closed rings of Green functions with any number of vertices, integrated over all their radii."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.green.lines import Line, Runner, Solver
from boundqed.physics.green.orderings import ROWS, Topology, schedule
from boundqed.physics.native.packing import aligned, unpack

_Item = TypeVar("_Item")
_DIGITS = 13

# Terms (left component, right component, factor, the number of a radial function). Function 0 is 1.
Joint = tuple[tuple[int, int, float, int], ...]


class LineName(NamedTuple):
    """Lines with the same `decay` must share that object."""

    decay: int
    kappa: int = 0
    free: bool = False


class Loop(NamedTuple):
    """joints[i] joins lines[i - 1] to lines[i], and has at least one term. It adds to the sum `output`."""

    output: int
    lines: Sequence[LineName]
    joints: Sequence[Joint]


class Network:
    """How to integrate some loops, on any grid and contour. What they have in common is computed once."""

    def __init__(self, loops: Sequence[Loop]) -> None:
        lines = _numbered(chain.from_iterable(loop.lines for loop in loops))
        decays = _numbered(line.decay for line in lines)
        joints = _numbered(chain.from_iterable(loop.joints for loop in loops))
        # Factors that only rounding tells apart are one, or nearly every wave would have its own topology.
        alike: dict[float, float] = {}
        distinct = _numbered([1.0, *(term[2] for joint in joints for term in joint)])
        same = {c: alike.setdefault(round(c, _DIGITS), c) for c in distinct}
        factors = _numbered(same.values())
        terms = [tuple([(left, right, factors[same[c]], f) for left, right, c, f in own]) for own in joints]
        vertices = _numbered(terms)
        numbers = dict(zip(joints, map(vertices.__getitem__, terms), strict=True))
        rings = tuple(
            (output, tuple(map(lines.__getitem__, own)), tuple(map(numbers.__getitem__, corners)))
            for output, own, corners in loops
        )
        of_lines = tuple(decays[line.decay] for line in lines)
        self.lines, self._factors = list(lines), list(factors)
        self._schedule = schedule(Topology(of_lines, tuple(vertices), rings, len(factors)))
        self._crossings = np.array(
            [np.bincount(cut, minlength=len(decays)) for cut in self._schedule.cuts], float
        )

    def evaluate(
        self, lines: Sequence[Line], radials: Sequence[Array], weights: Array, outputs: int
    ) -> Array:
        """[sum, node], from a line for each name, the radial functions from 1 on, and each loop's weight."""
        program, cuts, sources, targets = self._schedule
        decays = list(dict.fromkeys(line.decay for line in lines))
        grid, points = decays[0].grid, len(decays[0].grid.r)
        factors = np.concatenate([self._factors, np.bincount(targets, weights[sources])])
        run = Runner(grid, program, np.array([np.ones(points), *radials], float), factors)
        inputs, rates = aligned(1 + ROWS * len(lines), points), aligned(len(cuts), points)
        results, solver = aligned(len(decays[0].packed), outputs, points), Solver(lines, offset=1)
        exponents = np.concatenate([decay.packed for decay in decays], axis=1)
        for block, out in enumerate(results):
            solver(block, inputs)
            np.matmul(
                self._crossings, exponents[block].reshape(len(decays), -1), out=rates.reshape(len(cuts), -1)
            )
            run(inputs, rates, out)
        return unpack(grid.weight @ results, decays[0].nodes).T


def _numbered(items: Iterable[_Item]) -> dict[_Item, int]:
    return {item: n for n, item in enumerate(dict.fromkeys(items))}
