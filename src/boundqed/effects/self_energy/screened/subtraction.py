"""Free diagrams that share the ultraviolet divergence of a vertex of any multipole.

At short distances a potential can be taken out of the loop, half to either side. What stays inside is 1 for
a scalar potential, and r x alpha for a magnetic dipole. For any other vector potential it is alpha, and
G0 alpha G0 = -i [r, G0] turns the vertex into the free self-energy itself. That holds for each multipole of
the loop's photon, since r commutes with the photon.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from math import sqrt

from boundqed.effects.self_energy.diagrams import Diagram
from boundqed.effects.self_energy.screened.merging import by_bra
from boundqed.effects.self_energy.screened.potentials import CHARGE, Multipole
from boundqed.physics.angular import coupled_kappas, reduced_c, six_j, twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import UNIFORM_FIELD, UNIT, Scalar, scaled
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.green.states import CentralField


def _relabelled(kappa: int, f: Array, function: Radial) -> Radial:
    return Radial(kappa, f * function.large, f * function.small)


def _mirrored(diagram: Diagram) -> Diagram:
    """The same value, with bra and ket exchanged."""
    inside = [x.mirrored() if isinstance(x, Multipole) else x for x in reversed(diagram.insertions)]
    factor = diagram.factor * (-1) ** abs(abs(diagram.bra.kappa) - abs(diagram.ket.kappa))
    return Diagram(
        factor, diagram.ket, diagram.bra, diagram.energies[::-1], tuple(inside), diagram.rank, diagram.free
    )


def _product(bra: int, order: int, middle: int, ket: int, rank: int) -> float:
    """The share of the kappa `middle` in <bra||[C^L x C^1]^J||ket> (Edmonds, 7.1.1)."""
    ta, tb = twice_j(bra), twice_j(ket)
    recoupling = (-1.0) ** ((ta + tb) // 2 + rank) * six_j(2 * order, 2, 2 * rank, tb, ta, twice_j(middle))
    return sqrt(2 * rank + 1) * recoupling * reduced_c(bra, order, middle) * reduced_c(middle, 1, ket)


def _moved_to_bra(r: Array, times_r: Callable[[int, Radial], Radial], vertex: Diagram) -> Iterator[Diagram]:
    """The free vertex at the energy of the ket, with its potential acting on the bra."""
    bra, ket, (potential,), energy = vertex.bra, vertex.ket, vertex.insertions, vertex.energies[-1]

    def plain(factor: float, f: Array, right: Radial, *inside: Scalar) -> Diagram:
        factor *= vertex.factor / sqrt(2 * abs(right.kappa))
        left = _relabelled(right.kappa, f, bra)
        return Diagram(factor, left, right, (energy,) * (1 + len(inside)), inside, free=True)

    if not isinstance(potential, Multipole):
        moved = bra if potential.f is None else scaled(potential.f, bra)
        inside = UNIT if isinstance(potential, Scalar) else UNIFORM_FIELD
        yield replace(vertex, bra=moved, energies=(energy, energy), insertions=(inside,), free=True)
        return
    for order, f in potential.parts.items():
        if order == CHARGE:
            yield plain(reduced_c(bra.kappa, potential.rank, ket.kappa), f, ket, UNIT)
            continue
        for kappa in coupled_kappas(ket.kappa, 1):
            if share := _product(bra.kappa, order, kappa, ket.kappa, potential.rank):
                yield plain(share, f, times_r(kappa, ket))
                yield plain(-share, f * r, ket)


def free_counterparts(field: CentralField, diagrams: Iterable[Diagram]) -> list[Diagram]:
    """What is subtracted from each partial wave of the diagrams, and added back as a renormalised whole."""
    r = field.grid.r
    times_r = cache(lambda kappa, function: _relabelled(kappa, r, function))
    found: list[Diagram] = []
    for diagram in diagrams:
        if not diagram.insertions:
            found.append(replace(diagram, free=True))
            diagram = replace(diagram, energies=diagram.energies * 2, insertions=(Scalar(field.potential),))
        if len(diagram.insertions) > 1:
            continue
        half = replace(diagram, factor=diagram.factor / 2)
        constant = diagram.insertions[0] in (UNIT, UNIFORM_FIELD)
        for side in [diagram] if constant else [half, _mirrored(half)]:
            found += _moved_to_bra(r, times_r, side)
    return by_bra(found)
