"""The interacting ion less its core, in one compact basis and its parts of lower l.

Every result is an array [part, order]: the orders 0 .. LAST_ORDER in the interaction, and last their sum to
all orders. It is in relativistic units.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Operator
from boundqed.physics.manybody.basis import CompactBasis
from boundqed.physics.manybody.hamiltonian import Hamiltonian
from boundqed.physics.manybody.interaction import Moments
from boundqed.physics.manybody.series import eigenstate, expectation, recursion

LAST_ORDER = 8


class Expectation(NamedTuple):
    """Within the `positive` energies, and through the `negative` ones, from which the interaction returns."""

    positive: Array
    negative: Array


class _Electrons:
    """The ion or its core. `states` holds each part's Hamiltonian, and its psi_k with the eigenstate."""

    def __init__(self, whole: Hamiltonian, last_ls: Sequence[int]) -> None:
        self.whole, self.states, energies = whole, list[tuple[Hamiltonian, Array]](), []
        for part in map(whole.up_to, last_ls):
            orders, states = recursion(part, LAST_ORDER)
            energy, state = eigenstate(part, states)
            energies.append(np.append(orders, energy))
            self.states.append((part, np.vstack([states, state])))
        self.energies = np.array(energies)

    def by_order(self, matrices: Sequence[Array], first: int = 0) -> Array:
        """From an operator's matrix between the states of each part; it is itself of order `first`."""
        return np.array(
            [
                [*np.r_[np.zeros(first), expectation(states[:-1], matrix)][: LAST_ORDER + 1], matrix[-1, -1]]
                for (_, states), matrix in zip(self.states, matrices, strict=True)
            ]
        )


class Solution:
    """With the orbitals up to each of `last_ls`."""

    def __init__(self, basis: CompactBasis, last_ls: Sequence[int]) -> None:
        self.basis, self._last_ls, self._moments = basis, last_ls, Moments(basis.photon)
        core, valence = basis.configuration.core, basis.configuration.valence
        self._ion = _Electrons(Hamiltonian(basis, self._moments, core, valence), last_ls)

    @cached_property
    def _core(self) -> _Electrons:
        core = Hamiltonian(self.basis, self._moments, self.basis.configuration.core, None)
        return _Electrons(core, self._last_ls)

    def _less_core(self, of: Callable[[_Electrons], Array], rank: int = 0) -> Array:
        """Closed shells have J = 0, so only a scalar sees them."""
        return of(self._ion) if rank else np.asarray(of(self._ion) - of(self._core))

    def energy(self) -> Array:
        return self._less_core(lambda electrons: electrons.energies)

    def one_body(self, operator: Operator) -> Expectation:
        """Of the sum over the electrons of an operator of even parity, given on the basis's points."""

        def of(electrons: _Electrons) -> Array:
            tm = self.basis.configuration.tm if electrons is self._ion else 0
            direct, turned = electrons.whole.one_body(operator, electrons.states, tm)
            return np.array([electrons.by_order(direct), electrons.by_order(turned, first=1)])

        return Expectation(*self._less_core(of, operator.rank))

    def two_body(self, moments: Moments) -> Array:
        """Of the sum over all pairs of a scalar, given by its multipoles' moments as the interaction is."""
        return self._less_core(lambda own: own.by_order(own.whole.two_body(moments, own.states)))
