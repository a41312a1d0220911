"""Self-energy diagrams with any operators inside the loop, one partial wave at a time, in Feynman gauge.

    (i / 2 pi) int d omega <bra| A_mu G(e_0 - omega) X_1 G(e_1 - omega) ... A^mu |ket>

The photon is alpha (1 - alpha_1.alpha_2) sum over L of (2 L + 1) D_L C^L(1).C^L(2). Its multipole L has
a scalar vertex C^L of rank J = L, and vector vertices [C^L x alpha]^J with J = L - 1, L, L + 1.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from math import sqrt

import numpy as np

from boundqed.effects.self_energy.contour import Contour
from boundqed.effects.self_energy.free import FreeOperators
from boundqed.physics.angular import (
    coupled_kappas,
    reached_kappas,
    reduced_c,
    reduced_c_sigma,
    six_j,
    twice_j,
)
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import (
    UNIFORM_FIELD,
    UNIT,
    Coupling,
    Magnetic,
    Operator,
    Scalar,
    Vertex,
    scaled,
)
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.green.lines import Decay, DiracLine, Line
from boundqed.physics.green.loops import Loop, evaluate
from boundqed.physics.green.states import CentralField


@dataclass(frozen=True, eq=False)
class Diagram:
    """`factor` times a reduced matrix element, in m c^2.

    energies    of the electron lines, from the bra to the ket
    insertions  up to two operators between those lines, coupled to the total `rank`.
                d Sigma / de is minus the diagram with `UNIT`
    free        whether the lines are those of a free electron
    """

    factor: float
    bra: Radial
    ket: Radial
    energies: tuple[float, ...]
    insertions: tuple[Operator, ...] = ()
    rank: int = 0
    free: bool = False


def counterparts(field: CentralField, diagram: Diagram) -> list[Diagram]:
    """Free diagrams with the same divergence, whose renormalised sums are known.

    For G they are G0 and {V, G0^2} / 2. For G f X G, with X = 1 or r x alpha, they are {f, G0 X G0} / 2 at
    the mean energy. Two insertions make a diagram finite.
    """
    if len(diagram.insertions) > 1:
        return []
    plain = replace(diagram, free=True)
    inside: Operator
    f: Array | None
    if not diagram.insertions:
        found, f, inside = [plain], field.potential, UNIT
    else:
        (given,) = diagram.insertions
        if not isinstance(given, Scalar | Magnetic):
            raise ValueError("Only a scalar and a magnetic dipole vertex have a known free counterpart.")
        found, inside = [], UNIT if isinstance(given, Scalar) else UNIFORM_FIELD
        f = given.f
    mean = sum(diagram.energies) / len(diagram.energies)
    vertex = replace(plain, energies=(mean, mean), insertions=(inside,))
    if f is None:
        return [vertex]
    if diagram.bra is diagram.ket:
        return [*found, replace(vertex, bra=scaled(f, diagram.bra))]
    half = replace(vertex, factor=diagram.factor / 2)
    return [*found, replace(half, bra=scaled(f, diagram.bra)), replace(half, ket=scaled(f, diagram.ket))]


def subtracted(field: CentralField, diagrams: Iterable[Diagram]) -> list[Diagram]:
    """The diagrams less their counterparts: a sum whose partial waves converge."""
    return [
        term
        for diagram in diagrams
        for term in (diagram, *(replace(free, factor=-free.factor) for free in counterparts(field, diagram)))
    ]


def added_back(
    field: CentralField, diagrams: Iterable[Diagram], step: float = 0.6, mass: float = 0.0
) -> float:
    """The renormalised value of all that `subtracted` takes away. A free diagram is its own counterpart."""
    operators = cache(lambda energy: FreeOperators(field.grid, energy, step, mass))
    total = 0.0
    for diagram in diagrams:
        for free in [diagram] if diagram.free else counterparts(field, diagram):
            at, bra, ket = operators(free.energies[0]), free.bra, free.ket
            if free.rank:
                total += free.factor * at.magnetic(bra, ket)
            else:
                element = -at.slope(bra, ket) if free.insertions else at.sigma(bra, ket)
                total += free.factor * sqrt(2 * abs(ket.kappa)) * element
    return field.alpha * total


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


class Wave:
    """All that the diagrams share on one contour: the lines, and the vertices.

    No line's |kappa| lies more than `spread` below the wave's.
    """

    def __init__(self, field: CentralField, contour: Contour, spread: float = 2.5) -> None:
        self.field, self.contour = field, contour
        grid = field.grid
        self._decay = cache(
            lambda energy: Decay.of_electron(grid, contour.wave, energy - contour.omega, spread)
        )
        self._over_r = cache(lambda function: (function.large / grid.r, function.small / grid.r))
        self._inside = cache(lambda operator, bra, ket: operator.vertex(grid, bra, ket))
        self._line, self._path, self._end = cache(self._new_line), cache(self._new_path), cache(self._new_end)

    def _new_line(self, kappa: int, energy: float, free: bool) -> DiracLine:
        potential = None if free else self.field.potential
        return DiracLine(self._decay(energy), kappa, energy - self.contour.omega, potential)

    def _new_end(
        self, outer: Radial, kappa: int, order: int, channel: tuple[int, bool], last: bool
    ) -> Vertex:
        """The vertex from the photon to the electron line, or if `last` that from the line to the photon."""
        parts = zip((0, 1), _emission(outer.kappa, kappa, order, *channel), self._over_r(outer), strict=True)
        vector = channel[1]
        return tuple(
            [
                Coupling(n ^ vector, 0, c, f) if last else Coupling(0, n ^ vector, c, f)
                for n, c, f in parts
                if c
            ]
        )

    def _new_path(
        self, chain: tuple[int, ...], energies: tuple[float, ...], free: bool, order: int
    ) -> tuple[Line, ...]:
        lines = [self._line(kappa, energy, free) for kappa, energy in zip(chain, energies, strict=True)]
        return (*lines, self.contour.photon(order))

    def loops(self, diagram: Diagram, order: int) -> Iterator[Loop]:
        """The multipole L = `order` of a diagram."""
        bra, ket, insertions, end = diagram.bra, diagram.ket, diagram.insertions, self._end
        inside = tuple((operator.rank, operator.electric) for operator in insertions)
        for factor, channel, chain in _routes(bra.kappa, ket.kappa, inside, diagram.rank, order):
            first, last = end(bra, chain[0], order, channel, False), end(ket, chain[-1], order, channel, True)
            yield Loop(
                diagram.factor * factor * self.field.alpha,
                self._path(chain, diagram.energies, diagram.free, order),
                (first, *map(self._inside, insertions, chain, chain[1:]), last),
            )

    def integrate(self, sums: Sequence[Sequence[Loop]]) -> Array:
        """[sum], complex: the real part is the shift, and the imaginary part the half circle's."""
        if not any(sums):
            return np.zeros(len(sums), complex)
        values = evaluate(sums) * self.contour.weight
        return np.asarray(values.real.sum(axis=1) + 1j * values[:, : self.contour.arc].imag.sum(axis=1))


def _spread(diagram: Diagram) -> float:
    """How far the |kappa| of a line can lie below L + 1/2."""
    ranks = [operator.rank for operator in diagram.insertions]
    return max(abs(diagram.bra.kappa), abs(diagram.ket.kappa)) + 0.5 + (min(ranks) if len(ranks) > 1 else 0)


def partial_wave(
    field: CentralField, order: int, sums: Sequence[Sequence[Diagram]], contour: Contour
) -> Array:
    """[sum], complex: the photon's multipole L = `order` of each sum. Nothing is subtracted here."""
    wave = Wave(field, contour, max((_spread(one) for diagrams in sums for one in diagrams), default=0.0))
    return wave.integrate(
        [[loop for one in diagrams for loop in wave.loops(one, order)] for diagrams in sums]
    )
