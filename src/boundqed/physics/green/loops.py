"""Closed rings of Green functions with any number of vertices, integrated over all their radii."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain, starmap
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
        corners = list(chain.from_iterable(loop.joints for loop in loops))
        joints = dict(zip(map(id, corners), corners, strict=True))
        # Nearly every wave would have its own topology if factors that only rounding tells apart were two,
        # or those were one that agree by chance and stand with different functions.
        self._factors, alike = [1.0], dict[tuple[float, int], int]()

        @cache
        def numbered(left: int, right: int, factor: float, radial: int) -> tuple[int, int, int, int]:
            number = alike.setdefault((round(factor, _DIGITS), radial), len(self._factors))
            if number == len(self._factors):
                self._factors.append(factor)
            return left, right, number, radial

        terms = {key: tuple(starmap(numbered, joint)) for key, joint in joints.items()}
        vertices = _numbered(terms.values())
        numbers = {key: vertices[own] for key, own in terms.items()}
        rings = tuple(
            (output, tuple(map(lines.__getitem__, own)), tuple(map(numbers.__getitem__, map(id, ends))))
            for output, own, ends in loops
        )
        of_lines = tuple(decays[line.decay] for line in lines)
        self.lines = list(lines)
        self._schedule = schedule(Topology(of_lines, tuple(vertices), rings, len(self._factors)))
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
