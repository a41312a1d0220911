"""The interacting ion less its core, in one compact basis and its parts of lower l.

Every result is an array [part, order]: the orders 0 .. `last` in the interaction, and then their sum to all
orders. It is in relativistic units. Where configurations mix, the parts repeat for each of their `elements`.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Operator
from boundqed.physics.manybody import orders, series
from boundqed.physics.manybody.basis import CompactBasis
from boundqed.physics.manybody.hamiltonian import Hamiltonian, Sum
from boundqed.physics.manybody.interaction import WHOLE, Share
from boundqed.physics.manybody.kernels import Moments

LAST_ORDER = 8


class Expectation(NamedTuple):
    """Within the `positive` energies, and through the `negative` ones, from which the interaction returns."""

    positive: Array
    negative: Array


def _later(values: Array, by: int = 1) -> Array:
    """Of an operator that is itself of order `by`."""
    return np.concatenate([np.zeros(by), values[: len(values) - 1 - by], values[-1:]])


class _Part:
    """Its `energies` [order, i, j] and `states` [order and j, amplitude], each with the exact ones last."""

    def __init__(self, hamiltonian: Hamiltonian, last: int) -> None:
        bloch, states, _ = found = series.recursion(hamiltonian, last)
        energy, exact = bloch[0], states[0]
        if not hamiltonian.first_order:
            energy, exact = series.eigenstates(hamiltonian, found)
        self.hamiltonian, self._count = hamiltonian, len(exact)
        self.states, norm = np.concatenate([*states, exact]), orders.overlaps(states, states)
        self._root = orders.inverse_root(norm)
        self.energies = np.array([*orders.product(self._root, norm, bloch, self._root), energy])

    def _normalised(self, operator: Array) -> Array:
        return orders.product(self._root, operator, self._root)

    def expectation(self, matrix: Array) -> Array:
        """From an operator's matrix between the states."""
        count = self._count
        by_order = self._normalised(orders.by_order(matrix[:-count, :-count], count))
        return np.array([*by_order, matrix[-count:, -count:]])

    def changes(self, acted: Array) -> Array:
        """What a scalar adds to each of the states of a single reference, from its action on them."""
        found = series.changes_by_order(self.hamiltonian, self.energies.ravel(), self.states[:-1], acted[:-1])
        if self.hamiltonian.first_order:
            return np.vstack([found, found[0]])
        return np.vstack([found, series.change(self.hamiltonian, self.states[-1], acted[-1], found)])

    def change_of_expectation(self, changes: Array, matrix: Array) -> Array:
        """2 <chi| V - <V> |psi> / <psi|psi>, from V's matrix between the states followed by their changes."""
        own, across = np.split(matrix[:, : len(changes)], 2)
        overlap = orders.overlaps(changes[:-1, None], self.states[:-1, None])
        kept = orders.by_order(across[:-1, :-1], 1) - orders.product(self.expectation(own)[:-1], overlap)
        return np.append(2 * self._normalised(kept), 2 * across[-1, -1])


def _rows(matrices: Sequence[Array]) -> Array:
    """From [part, order, i, j] to [element and part, order]."""
    rows, columns = np.triu_indices(matrices[0].shape[-1])
    return np.concatenate(np.moveaxis(np.array(matrices)[:, :, rows, columns], 2, 0))


class _Electrons:
    """The ion or its core."""

    def __init__(self, whole: Hamiltonian, last_ls: Sequence[int], last: int) -> None:
        self.whole, self.parts = whole, [_Part(whole.up_to(last_l), last) for last_l in last_ls]
        self.states = [(part.hamiltonian, part.states) for part in self.parts]

    def expectation(self, matrices: Sequence[Array], first: int = 0) -> Array:
        pairs = zip(self.parts, matrices, strict=True)
        return np.array([_later(own, first) for own in _rows([part.expectation(m) for part, m in pairs])])

    def acted(self, scalar: Sum) -> list[Array]:
        whole = self.whole.matrices(scalar)
        return [np.array([own.act(own.cut(whole), v) for v in vectors]) for own, vectors in self.states]

    def of_action(self, acted: Sequence[Array]) -> Array:
        return self.expectation([part.states @ own.T for part, own in zip(self.parts, acted, strict=True)])


class Solution:
    """With the orbitals up to each of `last_ls`. Without `breit` the interaction is Coulomb's alone.

    With `first_order` the results hold the orders 0 and 1, and their last entry is no sum but means nothing.
    That is cheap enough for double precision, which the slopes of a small remainder need.
    """

    def __init__(
        self,
        basis: CompactBasis,
        last_ls: Sequence[int],
        last: int = LAST_ORDER,
        breit: bool = True,
        first_order: bool = False,
    ) -> None:
        self.basis, self._sizes = basis, (last_ls, 1 if first_order else last)
        photon = Moments(basis.photon, breit, double=first_order)
        self._hamiltonian = partial(Hamiltonian, basis, photon, first_order=first_order)
        self._ion = _Electrons(self._hamiltonian(), *self._sizes)

    @cached_property
    def _core(self) -> _Electrons:
        return _Electrons(self._hamiltonian(valence=False), *self._sizes)

    def _less_core(self, of: Callable[[_Electrons], Array], whole: int = 0) -> Array:
        """Closed shells have J = 0, so an operator of any rank but zero can take the `whole` ion."""
        if whole:
            return of(self._ion)
        diagonal = [[own.diagonal] for own in self.basis.configuration.elements]
        return np.asarray(of(self._ion) - np.kron(diagonal, of(self._core)))

    def _sum(self, operator: Operator) -> Sum:
        if operator.electric == operator.rank % 2:
            raise ValueError("An operator of odd parity has no expectation value.")
        return Sum(operator.rank, self.basis.elements(operator))

    def energy(self) -> Array:
        return self._less_core(lambda electrons: _rows([part.energies for part in electrons.parts]))

    def positive(self, operator: Operator, with_core: bool = False) -> Array:
        """The first part of `one_body`, which takes far less time."""
        tensor = self._sum(operator)
        return self._less_core(
            lambda own: own.expectation(own.whole.between(tensor, own.states)), with_core or tensor.rank
        )

    def one_body(self, operator: Operator, share: Share = WHOLE) -> Expectation:
        """Of the sum over the electrons of an operator of even parity, given on the basis's points.

        The negative energies take most of the time, so each `share` has some of them; the first has the rest.
        """

        def negative(own: _Electrons) -> Array:
            return own.expectation(
                own.whole.returned(operator, own.whole.interaction, own.states, share), first=1
            )

        returned = self._less_core(negative, operator.rank)
        return Expectation(0 * returned if share[0] else self.positive(operator), returned)

    def scalar(self, scalar: Sum) -> Array:
        """Its expectation value within the positive energies."""
        return self._less_core(lambda own: own.of_action(own.acted(scalar)))

    def in_field(self, scalar: Sum, field: Operator, gain: Sum) -> Array:
        """The slope of that in a `field`, through which the scalar itself gains the vector `gain`.

        The order of the two perturbations is free, so it is the scalar that changes the states.
        """
        ion, whole = self._ion, self._ion.whole
        changes = [part.changes(acted) for part, acted in zip(ion.parts, ion.acted(scalar), strict=True)]
        both = [(own, np.vstack([v, more])) for (own, v), more in zip(ion.states, changes, strict=True)]
        found = ion.expectation(whole.between(gain, ion.states))
        found += ion.expectation(whole.returned(field, scalar, ion.states))
        direct, turned = whole.between(self._sum(field), both), whole.returned(field, whole.interaction, both)
        for n, (part, own) in enumerate(zip(ion.parts, changes, strict=True)):
            found[n] += part.change_of_expectation(own, direct[n])
            found[n] += _later(part.change_of_expectation(own, turned[n]))
        return found
