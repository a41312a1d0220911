"""The one kind of task: every order, and their sum, in one compact basis and its parts of lower l."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.higher_orders.basis import CompactBasis, Extent
from boundqed.effects.higher_orders.hamiltonian import Hamiltonian
from boundqed.effects.higher_orders.interaction import Moments
from boundqed.effects.higher_orders.series import eigenstate, expectation, recursion
from boundqed.physics.arrays import Array
from boundqed.physics.problem import Problem
from boundqed.physics.system import Grids, Interaction, System, prepared

LAST_ORDER = 8
STATIC = Interaction("coulomb", static=True)
POTENTIAL_GRIDS = Grids(50)


def _solved(hamiltonian: Hamiltonian) -> tuple[Array, Array]:
    energies, states = recursion(hamiltonian, LAST_ORDER)
    energy, state = eigenstate(hamiltonian, states)
    return np.append(energies, energy), np.vstack([states, state])


def solve(system: System, splines: int, extent: Extent, last_ls: Sequence[int]) -> list[dict[str, Array]]:
    """The valence electron's observable, from "positive" energies and through "negative" ones, with the
    orbitals up to each of `last_ls`.

    Each holds the orders 0 .. LAST_ORDER, and last the value to all orders.
    """
    configuration, basis = system.configuration, CompactBasis(system, splines, extent)
    moments, none = Moments(basis.photon), np.zeros(LAST_ORDER + 2)
    ion = Hamiltonian(basis, moments, configuration.core, configuration.valence)
    if not system.probe:
        core = Hamiltonian(basis, moments, configuration.core, None)
        energies = (_solved(ion.up_to(last))[0] - _solved(core.up_to(last))[0] for last in last_ls)
        return [{"positive": system.observed(np.array([own, none])), "negative": none} for own in energies]

    def by_order(states: Array, matrix: Array, first: int) -> Array:
        orders = np.concatenate([np.zeros(first), expectation(states[:-1], matrix)])[: LAST_ORDER + 1]
        return system.observed(np.array([none, [*orders, matrix[-1, -1]]]))

    found = [(own, _solved(own)[1]) for own in map(ion.up_to, last_ls)]
    return [
        {"positive": by_order(states, direct, 0), "negative": by_order(states, turned, 1)}
        for (_, states), (direct, turned) in zip(found, ion.magnetic(found, configuration.tm), strict=True)
    ]


@dataclass(frozen=True)
class OrdersTask(KeyedTask):
    """The first of the `extents` holds the others, which end at a lower l. Gives "their number, the part"."""

    problem: Problem
    splines: int
    extents: tuple[Extent, ...]

    def run(self) -> TaskResult:
        system = prepared(self.problem, POTENTIAL_GRIDS, STATIC)
        found = solve(system, self.splines, self.extents[0], [extent.last_l for extent in self.extents])
        return {f"{n} {name}": part.tolist() for n, parts in enumerate(found) for name, part in parts.items()}
