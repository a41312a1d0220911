"""The no-pair Hamiltonian H_0 + W, W = sum I - sum U, and the magnetic perturbation, in one space of states.

The field acts within the positive-energy states as V. It also turns them, |p> -> (1 + delta) |p>, by taking
an electron to the negative continuum; W brings it back, which adds W delta and its adjoint.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np

from boundqed.effects.higher_orders.basis import CompactBasis
from boundqed.effects.higher_orders.interaction import Interaction, Moments
from boundqed.effects.higher_orders.space import Clusters, Orbitals, Sandwich, Space, Symmetry
from boundqed.physics.angular import orbital_l, twice_j, wigner_eckart
from boundqed.physics.arrays import Array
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

    def magnetic(self, states: Sequence[tuple["Hamiltonian", Array]], tm: int) -> list[tuple[Array, Array]]:
        """The matrices of V and of W delta + adjoint, at the projection tm / 2, between each set of vectors.

        Those belong to this Hamiltonian, or to one that is `up_to` a lower l.
        """
        basis, probe = self.basis, self.basis.atom.probe
        assert probe is not None
        admixtures = {kappa: basis.negative_admixtures(kappa) for kappa in basis.functions}
        direct, counterterm = ([Sandwich(own._singles, vectors) for own, vectors in states] for _ in range(2))
        for kappa, ket in basis.functions.items():
            for moved in admixtures[kappa]:
                if bra := basis.functions.get(moved.kappa):
                    ends = _symmetry(moved.kappa), _symmetry(kappa)
                    field, turned = (
                        probe.reduced(basis.atom.splines, bra, ket),
                        basis.local(bra, moved, -basis.screening),
                    )
                    for one, other in zip(direct, counterterm, strict=True):
                        one.add(*ends, field)
                        other.add(*ends, turned)
        pairs = [Sandwich(own._pairs, vectors) for own, vectors in states]
        for bra_symmetry, ket_symmetry, matrix in self._interaction.after(admixtures):
            for (own, _), sandwich in zip(states, pairs, strict=True):
                sandwich.add(bra_symmetry, ket_symmetry, own._part(bra_symmetry, ket_symmetry, matrix))
        projection = wigner_eckart(self.space.tj, tm, 1, self.space.tj, tm)
        negative = [one.total + other.total for one, other in zip(counterterm, pairs, strict=True)]
        return [(projection * v.total, projection * (w + w.T)) for v, w in zip(direct, negative, strict=True)]
