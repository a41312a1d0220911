"""The no-pair Hamiltonian H_0 + W, W = sum I - sum U, and other operators, in one space of states.

A one-body operator V acts within the positive-energy states. It also turns them, |p> -> (1 + delta) |p>, by
taking an electron to the negative continuum; W brings it back, which adds W delta and its adjoint.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np

from boundqed.physics.angular import orbital_l, twice_j, wigner_eckart
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Operator
from boundqed.physics.manybody.basis import CompactBasis
from boundqed.physics.manybody.interaction import Interaction, Moments
from boundqed.physics.manybody.space import Clusters, Orbitals, Sandwich, Space, Symmetry
from boundqed.physics.problem import Level


def _symmetry(kappa: int) -> Symmetry:
    return twice_j(kappa), orbital_l(kappa) % 2


class Hamiltonian:
    """Of the closed shells `core`, with a `valence` electron or without."""

    def __init__(
        self, basis: CompactBasis, moments: Moments, core: Sequence[Level], valence: Level | None
    ) -> None:
        self.basis = basis
        self._levels = [level for level in core for _ in range(twice_j(level.kappa) + 1)]
        self._levels += [valence] if valence else []
        self._symmetry = _symmetry(valence.kappa) if valence else (0, 0)
        self._dirac = {_symmetry(kappa): basis.dirac(kappa) for kappa in basis.functions}
        self._counterterm = {
            _symmetry(k): basis.local(f, f, -basis.screening) for k, f in basis.functions.items()
        }
        self._span(basis.orbitals)
        self._interaction = Interaction(moments, basis.orbitals, basis.functions, self._pairs.members)
        self._repulsion = {key: self._interaction.matrix(key) for key in self._pairs.members}
        self._kept: dict[Symmetry, Array] | None = None  # which of the interaction's pairs, if not all

    def _span(self, orbitals: Orbitals) -> None:
        self.space = space = Space(orbitals, len(self._levels), self._symmetry, self.basis.extent.ranks.limit)
        self._singles, self._pairs = Clusters(space, 1), Clusters(space, 2)
        occupied = sorted(self.basis.index(level) for level in self._levels)
        self.reference = space.per_state(lambda found: (found == occupied).all(axis=1)).astype(float)
        energies = np.concatenate([np.diag(matrix) for matrix in self._dirac.values()])
        self.diagonal = space.per_state(lambda found: energies[found].sum(axis=1))
        self.energy = float(self.diagonal @ self.reference)

    def up_to(self, last_l: int) -> "Hamiltonian":
        """Without the orbitals of higher l. They come last, so every matrix is a part of the present one."""
        orbitals = self.basis.orbitals
        count = sum(orbital_l(kappa) <= last_l for kappa in orbitals.kappa.tolist())
        if count == len(orbitals.kappa):
            return self
        smaller = copy(self)
        smaller._span(Orbitals(orbitals.kappa[:count], orbitals.rank[:count]))
        smaller._kept = {
            key: np.flatnonzero(self._pairs.members[key].max(axis=1) < count)[: len(pairs)]
            for key, pairs in smaller._pairs.members.items()
        }
        smaller._repulsion = {key: smaller._part(key, key, self._repulsion[key]) for key in smaller._kept}
        return smaller

    def _part(self, bra: Symmetry, ket: Symmetry, matrix: Array) -> Array:
        if self._kept is None:
            return matrix
        rows, columns = (self._kept.get(key, np.zeros(0, int)) for key in (bra, ket))
        return matrix.take(rows, axis=0).take(columns, axis=1)

    def unperturbed(self, vector: Array) -> Array:
        """(H_0 - E_0) vector."""
        return self._singles.scalar(self._dirac, vector) - self.energy * vector

    def perturbation(self, vector: Array) -> Array:
        return self._pairs.scalar(self._repulsion, vector) + self._singles.scalar(self._counterterm, vector)

    def one_body(
        self, operator: Operator, states: Sequence[tuple["Hamiltonian", Array]], tm: int
    ) -> tuple[list[Array], list[Array]]:
        """The matrices of V and of W delta + adjoint, at the projection tm / 2, between each set of vectors.

        Those belong to this Hamiltonian, or to one that is `up_to` a lower l.
        """
        basis, rank = self.basis, operator.rank
        if operator.electric == rank % 2:
            raise ValueError("An operator of odd parity has no expectation value.")
        admixtures = {kappa: basis.negative_admixtures(operator, kappa) for kappa in basis.functions}
        direct, counterterm = ([Sandwich(own._singles, v, rank) for own, v in states] for _ in range(2))
        for kappa, ket in basis.functions.items():
            for moved in admixtures[kappa]:
                if bra := basis.functions.get(moved.kappa):
                    ends = _symmetry(moved.kappa), _symmetry(kappa)
                    field = operator.matrix(basis.atom.splines, bra, ket)
                    turned = basis.local(bra, moved, -basis.screening)
                    for one, other in zip(direct, counterterm, strict=True):
                        one.add(*ends, field)
                        other.add(*ends, turned)
        pairs = [Sandwich(own._pairs, vectors, rank) for own, vectors in states]
        for bra_symmetry, ket_symmetry, matrix in self._interaction.after(admixtures, rank):
            for (own, _), sandwich in zip(states, pairs, strict=True):
                sandwich.add(bra_symmetry, ket_symmetry, own._part(bra_symmetry, ket_symmetry, matrix))
        projection = wigner_eckart(self.space.tj, tm, rank, self.space.tj, tm)
        negative = [projection * (a.total + b.total) for a, b in zip(counterterm, pairs, strict=True)]
        return [projection * one.total for one in direct], [one + one.T for one in negative]

    def two_body(self, moments: Moments, states: Sequence[tuple["Hamiltonian", Array]]) -> list[Array]:
        """The same for a scalar of pairs, within the positive-energy states."""
        operator = Interaction(moments, self.basis.orbitals, self.basis.functions, self._pairs.members)
        whole, found = {key: operator.matrix(key) for key in self._pairs.members}, []
        for own, vectors in states:
            matrices = {key: own._part(key, key, whole[key]) for key in own._pairs.members}
            found.append(vectors @ np.array([own._pairs.scalar(matrices, v) for v in vectors]).T)
        return found
