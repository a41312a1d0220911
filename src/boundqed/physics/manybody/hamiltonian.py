"""The no-pair Hamiltonian H_0 + W, W = sum I - sum U, and other operators, in one space of states.

A one-body operator V acts within the positive-energy states. It also turns them, |p> -> (1 + delta) |p>, by
taking an electron to the negative continuum; W, or any other scalar X, brings it back, which adds X delta and
its adjoint.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cache, lru_cache, partial
from itertools import chain
from math import sqrt
from typing import NamedTuple

import numpy as np

from boundqed.physics.angular import orbital_l, reached_kappas, twice_j, wigner_eckart
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Operator, Scalar
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.basis import CompactBasis
from boundqed.physics.manybody.interaction import WHOLE, Interaction, Share, layout
from boundqed.physics.manybody.kernels import Elements, Kernel
from boundqed.physics.manybody.space import Clusters, Orbitals, Reduced, Sandwich, Space, Symmetry

States = Sequence[
    tuple["Hamiltonian", Array]
]  # vectors of a Hamiltonian, or of one that is `up_to` a lower l


class Sum(NamedTuple):
    """A tensor of even parity: `single` summed over the electrons, and `pair` over their pairs."""

    rank: int
    single: Elements
    pair: Kernel | None = None


class Matrices(NamedTuple):
    """Of a scalar `Sum`, by the symmetry of one electron and of a pair."""

    single: Mapping[Symmetry, Array]
    pair: Mapping[Symmetry, Array]


def _symmetry(kappa: int) -> Symmetry:
    return twice_j(kappa), orbital_l(kappa) % 2


@lru_cache(maxsize=16)
def _clusters(
    orbitals: tuple[tuple[int, ...], ...], electrons: int, symmetry: Symmetry, limit: int
) -> tuple[Clusters, Clusters]:
    """Of one and of two electrons. They know no radial function, so starts, steps and effects share them."""
    space = Space(Orbitals(*map(np.array, orbitals)), electrons, symmetry, limit)
    return Clusters(space, 1), Clusters(space, 2)


class Hamiltonian:
    """Of the basis's ion, or without the `valence` electron of its core.

    first_order whether an operator on pairs need only be right to that order in W. Its action then matters
                only on or onto pairs with one excited electron, and its elements only beside one with none
    references  the configurations of the model space, as vectors; `energies` are theirs under H_0
    lower       which states have smaller principal quantum numbers than those, as 1s^2 has than 1s 2s
    """

    def __init__(
        self, basis: CompactBasis, photon: Kernel, valence: bool = True, first_order: bool = False
    ) -> None:
        self.basis, own = basis, basis.configuration
        core = [level for level, count in own.occupations.items() for _ in range(count)]
        self._configurations = [[*core, level] for level in own.model_space] if valence else [core]
        self._symmetry = (own.tj, own.parity) if valence else own.core_symmetry
        self._tm = own.tm if valence and own.in_field else self._symmetry[0]
        self._dirac = {_symmetry(kappa): basis.dirac(kappa) for kappa in basis.functions}
        self._span(basis.orbitals)
        self.first_order = first_order
        self._layout = cache(partial(layout, basis.orbitals, self._pairs.members))
        self.interaction = Sum(0, basis.elements(Scalar(-basis.screening)), photon)
        self._interaction = self.matrices(self.interaction)
        self._kept: dict[Symmetry, Array] | None = None  # which of the interaction's pairs, if not all

    def _span(self, orbitals: Orbitals) -> None:
        occupied = np.sort([list(map(self.basis.index, levels)) for levels in self._configurations])
        shape = tuple(orbitals.kappa.tolist()), tuple(orbitals.rank.tolist())
        self._singles, self._pairs = _clusters(
            shape, occupied.shape[1], self._symmetry, self.basis.extent.ranks.limit
        )
        self.space = space = self._singles.space
        self.references = space.per_state(lambda found: (found[:, None] == occupied).all(axis=2)).T * 1.0
        principal = self.basis.principal
        self.lower = space.per_state(
            lambda found: principal[found].sum(axis=1) < principal[occupied[0]].sum()
        )
        energies = np.concatenate([np.diag(matrix) for matrix in self._dirac.values()])
        self.diagonal = space.per_state(lambda found: energies[found].sum(axis=1))
        self.energies = self.references @ self.diagonal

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
        smaller._interaction = smaller.cut(self._interaction)
        return smaller

    def _between_pairs(self, kernel: Kernel, excited: int = 0, share: Share = WHOLE) -> list[Interaction]:
        """They add up. At first order, the first has the rows in which so many electrons are `excited`."""
        every, ranks = self._layout(), self.basis.extent.ranks
        parts = [(every if share == WHOLE else self._layout(share=share), every)]
        if self.first_order:
            beyond = excited * max(ranks[:3]) + 1
            few = self._layout(range(beyond))
            parts = [(few, every), (self._layout(range(beyond, ranks.limit + 1)), few)]
        return [Interaction(kernel, self.basis.functions, *part) for part in parts]

    def matrices(self, scalar: Sum) -> Matrices:
        single = {
            _symmetry(k): scalar.single(f, f) / sqrt(2 * abs(k)) for k, f in self.basis.functions.items()
        }
        if not scalar.pair:
            return Matrices(single, {})
        pairs = self._between_pairs(scalar.pair, excited=1)[0]
        return Matrices(single, {key: pairs.matrix(key) for key in self._pairs.members})

    def cut(self, whole: Matrices) -> Matrices:
        """From those of the Hamiltonian that this one is a part of."""
        if self._kept is None or not whole.pair:
            return whole
        pair = {key: whole.pair[key].take(own, axis=0).take(own, axis=1) for key, own in self._kept.items()}
        return whole._replace(pair=pair)

    def unperturbed(self, vector: Array, reference: int = 0) -> Array:
        """(H_0 - E_0) vector, with the E_0 of this reference."""
        return np.asarray(self._singles.scalar(self._dirac, vector) - self.energies[reference] * vector)

    def perturbation(self, vector: Array) -> Array:
        """W vector."""
        return self.act(self._interaction, vector)

    def act(self, scalar: Matrices, vector: Array) -> Array:
        single = self._singles.scalar(scalar.single, vector)
        return single + self._pairs.scalar(scalar.pair, vector) if scalar.pair else single

    def between(self, tensor: Sum, states: States) -> list[Array]:
        """Its matrices between each set of vectors, at the valence electron's projection."""
        functions, rank = self.basis.functions, tensor.rank
        singles = (
            Reduced.whole(_symmetry(other), _symmetry(kappa), tensor.single(functions[other], ket))
            for kappa, ket in functions.items()
            for other in reached_kappas(kappa, rank, rank % 2 == 0)
            if other in functions
        )
        pairs = [own.reduced(rank) for own in self._between_pairs(tensor.pair)] if tensor.pair else []
        return self._sandwiched(rank, singles, pairs, states)

    def returned(self, operator: Operator, scalar: Sum, states: States, share: Share = WHOLE) -> list[Array]:
        """The same of X delta + adjoint, where `operator` makes delta and `scalar` is X; or a share of it."""
        functions, rank = self.basis.functions, operator.rank
        admixtures = {kappa: self.basis.negative_admixtures(operator, kappa) for kappa in functions}

        def back(moved: Radial) -> Array:
            return scalar.single(functions[moved.kappa], moved) / sqrt(2 * abs(moved.kappa))

        singles = (
            Reduced.whole(_symmetry(moved.kappa), _symmetry(kappa), back(moved))
            for kappa, own in admixtures.items()
            for moved in own
            if moved.kappa in functions and not share[0]
        )
        parts = self._between_pairs(scalar.pair, share=share) if scalar.pair else []
        pairs = [own.after(admixtures, rank) for own in parts]
        return [one + one.T for one in self._sandwiched(rank, singles, pairs, states)]

    def _sandwiched(
        self, rank: int, singles: Iterable[Reduced], pairs: Sequence[Iterable[Reduced]], states: States
    ) -> list[Array]:
        found = [[Sandwich(own._singles, vectors, rank) for own, vectors in states]]
        if pairs:
            found.append([Sandwich(own._pairs, vectors, rank, own._kept) for own, vectors in states])
        for sandwiches, parts in zip(found, (singles, chain(*pairs)), strict=False):
            for part in parts:
                for sandwich in sandwiches:
                    sandwich.add(part)
        projection = wigner_eckart(self.space.tj, self._tm, rank, self.space.tj, self._tm)
        return [projection * np.sum([one.total for one in own], axis=0) for own in zip(*found, strict=True)]
