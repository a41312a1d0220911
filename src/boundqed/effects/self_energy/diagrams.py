"""Self-energy diagrams with any operators inside the loop, one partial wave at a time, in Feynman gauge.

(i / 2 pi) int d omega <bra| A_mu G(e_0 - omega) X_1 G(e_1 - omega) ... A^mu |ket>
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import sqrt

import numpy as np

from boundqed.effects.self_energy.contour import Contour
from boundqed.effects.self_energy.free import FreeOperators
from boundqed.effects.self_energy.rings import PHOTON, Insertion, Leg, Sketch, rings
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import UNIFORM_FIELD, UNIT, Magnetic, Operator, Scalar, scaled
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.lines import Decay, DiracLine, Line
from boundqed.physics.green.loops import Joint, LineName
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


def _spread(diagram: Diagram) -> float:
    """How far the |kappa| of a line can lie below L + 1/2."""
    ranks = [operator.rank for operator in diagram.insertions]
    return max(abs(diagram.bra.kappa), abs(diagram.ket.kappa)) + 0.5 + (min(ranks) if len(ranks) > 1 else 0)


class _Numbered:
    """The `sketches` of sums of diagrams, and the `radials` and `energies` that their numbers stand for."""

    def __init__(self, grid: PanelGrid, sums: Sequence[Sequence[Diagram]]) -> None:
        self._grid, self._numbers = grid, {id(None): 0}
        self.radials: list[Array] = []
        self.energies = list(dict.fromkeys(e for diagrams in sums for one in diagrams for e in one.energies))
        leg, insertion = cache(self._leg), cache(self._insertion)
        self.sketches = tuple(
            Sketch(
                output,
                leg(one.bra),
                leg(one.ket),
                tuple(map(self.energies.index, one.energies)),
                tuple(map(insertion, one.insertions)),
                one.rank,
                one.free,
            )
            for output, diagrams in enumerate(sums)
            for one in diagrams
        )

    def _number(self, radial: Array | None) -> int:
        """Functions are told apart by identity."""
        if radial is not None and id(radial) not in self._numbers:
            self.radials.append(radial)
            self._numbers[id(radial)] = len(self.radials)
        return self._numbers[id(radial)]

    def _leg(self, function: Radial) -> Leg:
        return Leg(
            function.kappa, *(self._number(own / self._grid.r) for own in (function.large, function.small))
        )

    def _insertion(self, operator: Operator) -> Insertion:
        grid, radials = self._grid, operator.radials(self._grid)
        numbers = {id(radial): self._number(radial) for radial in radials.values()}

        def joint(bra: int, ket: int) -> Joint:
            return tuple([(*own[:3], numbers[id(own.radial)]) for own in operator.vertex(grid, bra, ket)])

        form = type(operator), *((label, numbers[id(radial)]) for label, radial in radials.items())
        return Insertion(operator.rank, operator.electric, form, joint)


def partial_wave(
    field: CentralField,
    order: int,
    sums: Sequence[Sequence[Diagram]],
    contour: Contour,
    vector: bool | None = None,
) -> Array:
    """[sum], complex: the photon's multipole L = `order` of each sum. Nothing is subtracted here.

    The real part is the shift, and the imaginary part the half circle's. `vector` picks one kind of the
    photon's vertex.
    """
    numbered, diagrams = _Numbered(field.grid, sums), [one for own in sums for one in own]
    if (found := rings(numbered.sketches, order, vector)) is None:
        return np.zeros(len(sums), complex)
    energies, spread = [own - contour.omega for own in numbered.energies], max(map(_spread, diagrams))
    decays = [Decay.of_electron(field.grid, contour.wave, own, spread) for own in energies]

    def line(name: LineName) -> Line:
        if name == PHOTON:
            return contour.photon(order)
        return DiracLine(
            decays[name.decay], name.kappa, energies[name.decay], None if name.free else field.potential
        )

    weights = field.alpha * found.angular * np.array([one.factor for one in diagrams])[found.diagrams]
    lines = list(map(line, found.network.lines))
    values = found.network.evaluate(lines, numbered.radials, weights, len(sums)) * contour.weight
    return np.asarray(values.real.sum(axis=1) + 1j * values[:, : contour.arc].imag.sum(axis=1))
