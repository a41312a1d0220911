"""The interacting ion less its core, in one compact basis and its parts of lower l.

Every result is an array [part, order]: the orders 0 .. `last` in the interaction, and then their sum to all
orders. It is in relativistic units.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Operator
from boundqed.physics.manybody import series
from boundqed.physics.manybody.basis import CompactBasis
from boundqed.physics.manybody.hamiltonian import Hamiltonian, Sum
from boundqed.physics.manybody.kernels import Moments

LAST_ORDER = 8


class Expectation(NamedTuple):
    """Within the `positive` energies, and through the `negative` ones, from which the interaction returns."""

    positive: Array
    negative: Array


def _later(orders: Array, by: int = 1) -> Array:
    """Of an operator that is itself of order `by`."""
    return np.concatenate([np.zeros(by), orders[: len(orders) - 1 - by], orders[-1:]])


class _Part:
    """One Hamiltonian's `energies` E_k and `states` psi_k, each with the exact one last."""

    def __init__(self, hamiltonian: Hamiltonian, last: int) -> None:
        orders, states = series.recursion(hamiltonian, LAST_ORDER)
        energy, state = series.eigenstate(hamiltonian, states)
        self.hamiltonian, self.energies = hamiltonian, np.append(orders[: last + 1], energy)
        self.states = np.vstack([states[: last + 1], state])

    def expectation(self, matrix: Array) -> Array:
        """From an operator's matrix between the states."""
        return np.append(series.expectation(self.states[:-1], matrix[:-1, :-1]), matrix[-1, -1])

    def changes(self, acted: Array) -> Array:
        """What a scalar adds to each of the states, from its action on them."""
        orders = series.changes_by_order(self.hamiltonian, self.energies, self.states[:-1], acted[:-1])
        return np.vstack([orders, series.change(self.hamiltonian, self.states[-1], acted[-1], orders)])

    def change_of_expectation(self, changes: Array, matrix: Array) -> Array:
        """From an operator's matrix between the states followed by their changes."""
        own, across = np.split(matrix[:, : len(changes)], 2)
        orders = series.change_of_expectation(self.states[:-1], changes[:-1], own[:-1, :-1], across[:-1, :-1])
        return np.append(orders, 2 * across[-1, -1])


class _Electrons:
    """The ion or its core."""

    def __init__(self, whole: Hamiltonian, last_ls: Sequence[int], last: int) -> None:
        self.whole, self.parts = whole, [_Part(whole.up_to(last_l), last) for last_l in last_ls]
        self.states = [(part.hamiltonian, part.states) for part in self.parts]

    def expectation(self, matrices: Sequence[Array], first: int = 0) -> Array:
        pairs = zip(self.parts, matrices, strict=True)
        return np.array([_later(part.expectation(matrix), first) for part, matrix in pairs])

    def acted(self, scalar: Sum) -> list[Array]:
        whole = self.whole.matrices(scalar)
        return [np.array([own.act(own.cut(whole), v) for v in vectors]) for own, vectors in self.states]

    def of_action(self, acted: Sequence[Array]) -> Array:
        return self.expectation([part.states @ own.T for part, own in zip(self.parts, acted, strict=True)])


class Solution:
    """With the orbitals up to each of `last_ls`. Without `breit` the interaction is Coulomb's alone."""

    def __init__(
        self, basis: CompactBasis, last_ls: Sequence[int], last: int = LAST_ORDER, breit: bool = True
    ) -> None:
        self.basis, self._sizes, self._photon = basis, (last_ls, last), Moments(basis.photon, breit)
        core, valence = basis.configuration.core, basis.configuration.valence
        self._ion = _Electrons(Hamiltonian(basis, self._photon, core, valence), *self._sizes)

    @cached_property
    def _core(self) -> _Electrons:
        core = Hamiltonian(self.basis, self._photon, self.basis.configuration.core, None)
        return _Electrons(core, *self._sizes)

    def _less_core(self, of: Callable[[_Electrons], Array], whole: int = 0) -> Array:
        """Closed shells have J = 0, so an operator of any rank but zero can take the `whole` ion."""
        return of(self._ion) if whole else np.asarray(of(self._ion) - of(self._core))

    def _sum(self, operator: Operator) -> Sum:
        if operator.electric == operator.rank % 2:
            raise ValueError("An operator of odd parity has no expectation value.")
        return Sum(operator.rank, self.basis.elements(operator))

    def energy(self) -> Array:
        return self._less_core(lambda electrons: np.array([part.energies for part in electrons.parts]))

    def positive(self, operator: Operator, with_core: bool = False) -> Array:
        """The first part of `one_body`, which takes far less time."""
        tensor = self._sum(operator)
        return self._less_core(
            lambda own: own.expectation(own.whole.between(tensor, own.states)), with_core or tensor.rank
        )

    def one_body(self, operator: Operator) -> Expectation:
        """Of the sum over the electrons of an operator of even parity, given on the basis's points."""

        def negative(own: _Electrons) -> Array:
            return own.expectation(own.whole.returned(operator, own.whole.interaction, own.states), first=1)

        return Expectation(self.positive(operator), self._less_core(negative, operator.rank))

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
