"""The diagrams with one self-energy loop and one photon exchanged between valence electron and core.

For each electron e, with the potential W that the other one makes (direct less exchange, and for the valence
electron less the screening potential), and E = <e|W|e>:

    irreducible  2 <xi_e| Sigma(eps_e) |e>
    vertex       <a| Lambda[W] |b> - E <e| Lambda[1] |e>

Lambda[X] is the loop with X in its electron line, so the last term is the reducible part, E d Sigma / d eps.
In a field V, every orbital, energy and frequency is taken to first order in it, and V - d eps is put into
each line. Projections are summed one by one, so any shells and any coupling will do.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from math import sqrt
from typing import Generic, NamedTuple, TypeVar

from boundqed.effects.self_energy.diagrams import Diagram
from boundqed.effects.self_energy.screened.potentials import CHARGE, Multipole, from_photon
from boundqed.physics.angular import clebsch_gordan, twice_j, wigner_eckart
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import UNIT, Operator
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.green.states import CentralField
from boundqed.physics.orbitals import Orbital
from boundqed.physics.perturbed_orbitals import PerturbedOrbitals
from boundqed.physics.photon.vertices import components

T = TypeVar("T")


class Piece(NamedTuple, Generic[T]):
    """One term of an orbital or a potential, of order 0 or 1 in the field."""

    order: int
    weight: float
    shape: T


def _angular(bra: Radial, tma: int, rank: int, ket: Radial, tmb: int) -> float:
    return wigner_eckart(twice_j(bra.kappa), tma, rank, twice_j(ket.kappa), tmb)


class Screening:
    """The diagrams of the energy, or of its first order in the field if the system has one.

    They are linear in the exchanged photon, of which `part` takes the real or the imaginary part.
    """

    def __init__(
        self, orbitals: PerturbedOrbitals, field: CentralField, part: Callable[[Array], Array]
    ) -> None:
        self.orbitals, self.field, self.part = orbitals, field, part
        self.order, self._external = orbitals.system.problem.observable.order, field.external
        self._shapes = orbitals.electrons.photon.shapes_at(field.grid.r)
        self._multipoles: dict[tuple[Radial, Radial, int, float, int], Multipole] = {}
        self._constant = Multipole(0, {CHARGE: 1 + 0 * field.screening})
        self._counterterm = Multipole(0, {CHARGE: part(-field.screening)})
        # Infrared divergences cancel only if each line has its pole exactly at omega = 0.
        self._places = {e: place for place, e in enumerate(orbitals.occupied)}
        self._poles = {e.external.energy: field.state(e.external.level).energy for e in orbitals.occupied}

    def _pole(self, orbital: Orbital) -> float:
        return self._poles[orbital.external.energy]

    def _pieces(self, orbital: Orbital) -> list[Piece[Radial]]:
        return [Piece(order, weight, self.orbitals.sampled(f)) for order, weight, f in orbital.pieces()]

    def _zeeman(self, orbital: Orbital) -> list[tuple[float, Operator]]:
        """V - d eps."""
        assert self._external
        own, tm = self._pieces(orbital)[0].shape, orbital.tm
        shift = _angular(own, tm, 1, own, tm) * self._external.reduced(self.field.grid, own, own)
        return [(1.0, self._external), (-shift, UNIT)]

    def _part_of(self, function: Radial) -> Radial:
        return Radial(function.kappa, self.part(function.large), self.part(function.small))

    def irreducible(self) -> Iterator[Diagram]:
        for order, energy, bra, ket in self.orbitals.pairs():
            if order == self.order:
                yield Diagram(1 / sqrt(2 * abs(ket.kappa)), self._part_of(bra), ket, (self._poles[energy],))
        for e in self.orbitals.occupied if self.order else []:
            own, energies = self._pieces(e)[0].shape, (self._pole(e),) * 2
            for weight, operator in self._zeeman(e):
                # Closed shells are a scalar, so they leave the valence electron its kappa.
                for kappa in [own.kappa] if e == self.orbitals.occupied[0] else operator.kappas(own.kappa):
                    xi = self._part_of(self.orbitals.xi(e, kappa))
                    factor = 2 * weight * _angular(xi, e.tm, operator.rank, own, e.tm)
                    yield Diagram(factor, xi, own, energies, (operator,), operator.rank)

    def _multipole(self, bra: Radial, ket: Radial, rank: int, z: float, derivative: int) -> Multipole:
        if (key := (bra, ket, rank, z, derivative)) not in self._multipoles:
            electrons = self.orbitals.electrons
            amplitudes = self.part(electrons.field(bra, ket, rank, z)[derivative])
            parts = components(bra.kappa, ket.kappa, rank, electrons.photon.gauge)
            self._multipoles[key] = from_photon(rank, parts, amplitudes, self._shapes)
        return self._multipoles[key]

    def _potential(self, p: Orbital, q: Orbital, sign: float) -> Iterator[Piece[Multipole]]:
        """`sign` times the potential of the transition from q to p: <. p| I(eps_q - eps_p) |. q>."""
        electrons = self.orbitals.electrons
        z, shift = q.energy - p.energy
        for (i, one, bra), (j, other, ket), rank in product(p.pieces(), q.pieces(), range(electrons.ranks)):
            weight = (
                sign * one * other * (-1) ** abs((p.tm - q.tm) // 2) * _angular(bra, p.tm, rank, ket, q.tm)
            )
            if (
                i + j <= self.order
                and weight
                and components(bra.kappa, ket.kappa, rank, electrons.photon.gauge)
            ):
                yield Piece(i + j, weight, self._multipole(bra, ket, rank, z, 0))
                if i + j < self.order and shift:
                    yield Piece(1, weight * shift, self._multipole(bra, ket, rank, z, 1))

    def potentials(self) -> dict[tuple[Orbital, Orbital], list[Piece[Multipole]]]:
        """What takes an electron from b to a, by (a, b). Every pair's energy appears twice."""
        electrons = self.orbitals.electrons
        found: dict[tuple[Orbital, Orbital], list[Piece[Multipole]]] = defaultdict(list)
        if electrons.configuration.diagonal:
            found[electrons.valence, electrons.valence].append(Piece(0, 1.0, self._counterterm))
        for pair in electrons.pairs:
            for weight, other_out, out, other, own in (pair, pair.swapped()):
                found[out, own] += self._potential(other_out, other, weight)
                found[out, other] += self._potential(other_out, own, -weight)
        return found

    def element(self, a: Orbital, potential: list[Piece[Multipole]], b: Orbital, order: int) -> float:
        """<a|W|b> at this order in the field."""
        return sum(
            bra.weight
            * w.weight
            * ket.weight
            * _angular(bra.shape, a.tm, w.shape.rank, ket.shape, b.tm)
            * w.shape.reduced(self.field.grid, bra.shape, ket.shape)
            for bra, w, ket in product(self._pieces(a), potential, self._pieces(b))
            if bra.order + w.order + ket.order == order
        )

    def vertex(self) -> Iterator[Diagram]:
        """With the reducible part, which is a constant added to the direct potential."""
        potentials = self.potentials()
        constants = [
            (a, Piece(order, -self.element(a, potential, b, order), self._constant))
            for (a, b), potential in potentials.items()
            for order in range(self.order + 1)
        ]
        for e, constant in constants:
            potentials[e, e].append(constant)
        for (a, b), potential in potentials.items():
            for piece in potential:
                yield from self._inserted(a, piece, b)

    def _inserted(self, a: Orbital, potential: Piece[Multipole], b: Orbital) -> Iterator[Diagram]:
        """<a|Lambda[W]|b>. The pair (b, a) gives the mirror images, so one of each two is taken twice."""
        (bra, *moved), ket = self._pieces(a), self._pieces(b)[0].shape
        order, weight, w = potential
        energies = self._pole(a), self._pole(b)
        if order == self.order:
            bras, weight = [bra], weight * (1 if a == b else 2 * (self._places[a] < self._places[b]))
        else:
            bras, weight = moved, 2 * weight
        for _, share, function in bras:
            if function.kappa in w.kappas(ket.kappa):
                factor = weight * share * _angular(function, a.tm, w.rank, ket, b.tm)
                yield Diagram(factor, function, ket, energies, (w,), w.rank)
        if order < self.order:
            for share, operator in self._zeeman(a):
                for rank in range(abs(w.rank - operator.rank), w.rank + operator.rank + 1):
                    factor = (
                        weight
                        * share
                        * clebsch_gordan(2 * operator.rank, 0, 2 * w.rank, a.tm - b.tm, 2 * rank)
                    )
                    factor *= _angular(bra.shape, a.tm, rank, ket, b.tm)
                    yield Diagram(factor, bra.shape, ket, (energies[0], *energies), (operator, w), rank)
