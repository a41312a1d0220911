"""The angular reduction of self-energy diagrams: the rings of radial Green functions in one multipole.

The photon is alpha (1 - alpha_1.alpha_2) sum over L of (2 L + 1) D_L C^L(1).C^L(2). Its multipole L has
a scalar vertex C^L of rank J = L, and vector vertices [C^L x alpha]^J with J = L - 1, L, L + 1.

Functions and energies stand here as numbers, so that all grids, potentials and nuclei share the work.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from boundqed.physics.angular import (
    coupled_kappas,
    reached_kappas,
    reduced_c,
    reduced_c_sigma,
    six_j,
    twice_j,
)
from boundqed.physics.arrays import Array
from boundqed.physics.green.loops import Joint, LineName, Loop, Network

PHOTON = LineName(-1)


class Leg(NamedTuple):
    """A bra or a ket, with the numbers of P / r and Q / r."""

    kappa: int
    large: int
    small: int


@dataclass(frozen=True)
class Insertion:
    """An operator. Those of one `form` have the same `joint` between any two kappas."""

    rank: int
    electric: bool
    form: Hashable
    joint: Callable[[int, int], Joint] = field(compare=False)


class Sketch(NamedTuple):
    """A diagram of the sum `output`, without its factor."""

    output: int
    bra: Leg
    ket: Leg
    energies: tuple[int, ...]
    insertions: tuple[Insertion, ...]
    rank: int
    free: bool


class Rings(NamedTuple):
    """Each loop of the `network` belongs to one of the `diagrams`, and has an `angular` factor."""

    network: Network
    diagrams: Array
    angular: Array


@cache
def _emission(outer: int, inner: int, order: int, rank: int, vector: bool) -> tuple[float, float]:
    """<outer||C^L||inner> by P P and Q Q; or <outer||[C^L x alpha]^J||inner> / i by P Q and Q P."""
    if vector:
        return reduced_c_sigma(outer, order, rank, -inner), -reduced_c_sigma(-outer, order, rank, inner)
    return reduced_c(outer, rank, inner), reduced_c(-outer, rank, -inner)


def _channels(order: int) -> list[tuple[int, bool]]:
    """(J, whether it is a vector vertex) for the multipole L."""
    return [(order, False), *((rank, True) for rank in range(abs(order - 1), order + 2))]


def _sign(doubled: int) -> int:
    return -1 if doubled % 4 else 1


@cache
def _recoupling(
    bra: int, ket: int, chain: tuple[int, ...], ranks: tuple[int, ...], rank: int, j: int
) -> float:
    """The sum over all projections inside the loop, for a photon of angular momentum j (Edmonds, 7.1.1)."""
    ta, tb, first, last = (twice_j(kappa) for kappa in (bra, ket, chain[0], chain[-1]))
    factor = _sign(tb + first + 2 * j + 2 * rank) * six_j(ta, tb, 2 * rank, last, first, 2 * j)
    if not ranks:
        return factor * sqrt(first + 1)
    if len(ranks) == 2:
        inside = six_j(2 * ranks[0], 2 * ranks[1], 2 * rank, last, first, twice_j(chain[1]))
        factor *= _sign(first + last + 2 * rank) * sqrt(2 * rank + 1) * inside
    return factor


@lru_cache(maxsize=4096)
def _routes(
    bra: int, ket: int, inside: tuple[tuple[int, bool], ...], rank: int, order: int
) -> list[tuple[float, tuple[int, bool], tuple[int, ...]]]:
    """(factor, the photon's channel, the kappas of the lines) in the multipole L = `order` of a diagram.

    `inside` holds the rank of each insertion, and whether it is electric.
    """
    routes, ranks = [], tuple(own for own, _ in inside)
    for j, vector in _channels(order):
        chains: list[tuple[int, ...]] = [
            (kappa,) for kappa in coupled_kappas(bra, j) if any(_emission(bra, kappa, order, j, vector))
        ]
        for multipole in inside:
            chains = [(*chain, kappa) for chain in chains for kappa in reached_kappas(chain[-1], *multipole)]
        for chain in chains:
            closes = any(_emission(ket, chain[-1], order, j, vector))
            if angular := closes and _recoupling(bra, ket, chain, ranks, rank, j):
                routes.append((angular * (2 * order + 1) * (-1 if vector else 1), (j, vector), chain))
    return routes


def _end(outer: Leg, kappa: int, order: int, channel: tuple[int, bool], last: bool) -> Joint:
    """The vertex from the photon to the electron line, or if `last` that from the line to the photon."""
    parts, vector = (
        zip((0, 1), _emission(outer.kappa, kappa, order, *channel), outer[1:], strict=True),
        channel[1],
    )
    return tuple([(n ^ vector, 0, c, f) if last else (0, n ^ vector, c, f) for n, c, f in parts if c])


@lru_cache(maxsize=256)
def rings(sketches: tuple[Sketch, ...], order: int, vector: bool | None) -> Rings | None:
    """Of the multipole L = `order`; with `vector`, of that kind of the photon's vertex alone."""
    end, inside = cache(_end), cache(lambda insertion, bra, ket: insertion.joint(bra, ket))
    loops, diagrams, angular = [], [], []
    for n, (output, bra, ket, energies, insertions, rank, free) in enumerate(sketches):
        multipoles = tuple((own.rank, own.electric) for own in insertions)
        for factor, channel, chain in _routes(bra.kappa, ket.kappa, multipoles, rank, order):
            first, last = end(bra, chain[0], order, channel, False), end(ket, chain[-1], order, channel, True)
            joints = first, *map(inside, insertions, chain, chain[1:]), last
            if all(joints) and vector in (None, channel[1]):
                lines = [LineName(energy, kappa, free) for energy, kappa in zip(energies, chain, strict=True)]
                loops.append(Loop(output, (*lines, PHOTON), joints))
                diagrams.append(n)
                angular.append(factor)
    return Rings(Network(loops), np.array(diagrams), np.array(angular)) if loops else None
