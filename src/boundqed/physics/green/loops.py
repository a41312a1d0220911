"""Closed rings of Green functions with any number of vertices, integrated over all their radii."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.green.lines import Line, Runner
from boundqed.physics.green.orderings import ROWS, Topology, schedule
from boundqed.physics.native.packing import aligned, unpack

_Item = TypeVar("_Item")


class Coupling(NamedTuple):
    """factor * radial(r) * (component `left` of the line before) * (component `right` of the line after)."""

    left: int
    right: int
    factor: float
    radial: Array | None = None


Vertex = tuple[Coupling, ...]


class Loop(NamedTuple):
    """vertices[i] joins lines[i - 1] to lines[i]."""

    factor: float
    lines: Sequence[Line]
    vertices: Sequence[Vertex]


class _Numbering:
    """Numbers the parts of sums of loops. Lines, decays and radial functions are told apart by identity."""

    def __init__(self, sums: Sequence[Sequence[Loop]]) -> None:
        kept = [(n, loop) for n, loops in enumerate(sums) for loop in loops if all(loop.vertices)]
        self.lines = _numbered(line for _, loop in kept for line in loop.lines)
        self.decays = _numbered(line.decay for line in self.lines)
        vertices = {id(vertex): vertex for _, loop in kept for vertex in loop.vertices}
        couplings = [coupling for vertex in vertices.values() for coupling in vertex]
        self.factors = _numbered([1.0, *(coupling.factor for coupling in couplings)])
        arrays = {id(None): None} | {id(coupling.radial): coupling.radial for coupling in couplings}
        self.radials, radials = list(arrays.values()), _numbered(arrays)
        terms = {
            key: tuple((left, right, self.factors[c], radials[id(f)]) for left, right, c, f in vertex)
            for key, vertex in vertices.items()
        }
        distinct = _numbered(terms.values())
        numbers = {key: distinct[found] for key, found in terms.items()}
        rings = tuple(
            (n, tuple(self.lines[line] for line in lines), tuple(numbers[id(vertex)] for vertex in corners))
            for n, (_, lines, corners) in kept
        )
        decays = tuple(self.decays[line.decay] for line in self.lines)
        self.topology = Topology(decays, tuple(distinct), rings, len(self.factors))
        self.weights = np.array([loop.factor for _, loop in kept])


def _numbered(items: Iterable[_Item]) -> dict[_Item, int]:
    return {item: n for n, item in enumerate(dict.fromkeys(items))}


def evaluate(sums: Sequence[Sequence[Loop]]) -> Array:
    """[sum, node]: each sum of loops. What any of them have in common is computed once."""
    parts = _Numbering(sums)
    program, cuts, sources, targets = schedule(parts.topology)
    decays = list(parts.decays)
    grid, points = decays[0].grid, len(decays[0].grid.r)
    radials = np.array([np.ones(points) if radial is None else radial for radial in parts.radials], float)
    run = Runner(
        grid, program, radials, np.r_[list(parts.factors), np.bincount(targets, parts.weights[sources])]
    )
    inputs, rates = aligned(1 + ROWS * len(parts.lines), points), aligned(len(cuts), points)
    results = aligned(len(decays[0].packed), len(sums), points)
    for block, out in enumerate(results):
        for line, n in parts.lines.items():
            line.fill(block, inputs[1 + ROWS * n : 1 + ROWS * (n + 1)])
        for rate, cut in zip(rates, cuts, strict=True):
            rate[:] = sum(decays[n].packed[block, 0] for n in cut)
        run(inputs, rates, out)
    return unpack(grid.weight @ results, decays[0].nodes).T
