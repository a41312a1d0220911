"""What the effects share that the all-order solver computes: its tasks, and their limit."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import log
from typing import ClassVar

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import Accuracy, Estimate, KeyedTask, Task, TaskResult
from boundqed.effects.driver.scheme import Ladder, Reading, Readings, Scheme, Target
from boundqed.effects.names import ORDERS, TermId
from boundqed.physics.arrays import Array
from boundqed.physics.fields import Rescaled
from boundqed.physics.manybody.basis import CompactBasis, Extent
from boundqed.physics.manybody.limits import complete_basis
from boundqed.physics.manybody.sizes import ByKind, Sizes, seconds, splines_for
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.observables import hyperfine
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem, with_shared_radius
from boundqed.physics.scales import check
from boundqed.physics.system import BREIT, Grids, prepared

POTENTIAL_GRIDS = Grids(50)
_SMALL = ByKind[dict[Accuracy, Sizes]](
    {
        "quick": Sizes((3, 5, 8), 3, 2, (2, 3), steps=1),
        "standard": Sizes((5, 7, 10), 4, 2, (3, 5)),
        "high": Sizes((7, 10, 14), 5, 3, (4, 6)),
    },
    {
        "quick": Sizes((3, 4, 6), 3, 2, (1, 3), steps=1),
        "standard": Sizes((4, 6, 9), 4, 2, (2, 4), steps=1),
        "high": Sizes((6, 8, 12), 5, 3, (3, 5)),
    },
    {
        "quick": Sizes((2, 3, 5), 3, 2, (1, 2), steps=1),
        "standard": Sizes((3, 4, 6), 4, 2, (1, 3), steps=1),
        "high": Sizes((4, 6, 9), 5, 3, (2, 4)),
    },
    {"quick": Sizes((4, 6, 9), 4), "standard": Sizes((6, 9, 13), 5), "high": Sizes((9, 13, 18), 6)},
)


@dataclass(frozen=True)
class SolverTask(KeyedTask, ABC):
    """The first of the `extents` holds the others, which end at a lower l.

    Gives "their number, the part": the orders up to `last` and then the sum of all, in the problem's unit.
    The numbers run on through all elements of a model space, which share the task.
    """

    problem: Problem
    splines: int
    extents: tuple[Extent, ...]

    last: ClassVar[int] = 1
    first_order: ClassVar[bool] = False  # as in a `Solution`

    @abstractmethod
    def parts(self, solution: Solution) -> Mapping[str, Array]: ...

    @classmethod
    def of(cls, problem: Problem, nest: tuple[Extent, ...]) -> "SolverTask":
        asked = replace(problem, configuration=problem.configuration.whole, isotope=None)
        return cls(asked, splines_for(problem, nest[0]), nest, cost=seconds(problem, nest[0]))

    def run(self) -> TaskResult:
        suited, field = self.problem, self.problem.observable.field
        if isinstance(field, Rescaled):  # orbitals made for a field within the nucleus would lie far too high
            suited = replace(suited, observable=hyperfine(field.model))
        basis = CompactBasis(prepared(suited, POTENTIAL_GRIDS, BREIT), self.splines, self.extents[0])
        last_ls = [extent.last_l for extent in self.extents]
        parts = self.parts(Solution(basis, last_ls, self.last, first_order=self.first_order))
        unit = self.problem.unit
        return {
            f"{n} {name}": (unit * own).tolist() for name, rows in parts.items() for n, own in enumerate(rows)
        }


def solver_tasks(kind: type[SolverTask], problem: Problem, size: Sizes | Extent) -> list[SolverTask]:
    """A set of bases takes the shared radius, and one basis alone the true one."""
    if isinstance(size, Extent):
        return [kind.of(problem, (size,))]
    tasks = [kind.of(with_shared_radius(problem), nest) for nest in size.nests]
    return sorted(tasks, key=lambda task: -task.cost)


def by_extent(
    problem: Problem, tasks: Sequence[SolverTask], results: Sequence[TaskResult], weights: Mapping[str, float]
) -> dict[Extent, Array]:
    """The weighted sum of the parts, for the problem's element of its model space."""
    own = problem.configuration
    element = own.elements.index(replace(own, bra=own.bra or own.valence))
    return {
        extent: np.array(list(weights.values())) @ [result[f"{n} {part}"] for part in weights]
        for task, result in zip(tasks, results, strict=True)
        for n, extent in enumerate(task.extents, start=element * len(task.extents))
    }


def radius_share(problem: Problem) -> float:
    """A bound on the relative change of an order between the shared radius and the true one."""
    own, used = problem.nucleus, with_shared_radius(problem).nucleus
    if own.model == "point":
        return 0.0
    return (
        factor("shared_radius", "share") * own.coupling**4 * abs(log(own.rms_radius_fm / used.rms_radius_fm))
    )


def _rounding(orders: Array) -> float:
    return factor("rounding", "interaction") * float(np.abs(orders[1:]).sum())


def _lower_orders(orders: Array) -> dict[TermId, Estimate]:
    return {term: Estimate(float(value), 0.0) for term, value in zip(ORDERS[:2], orders, strict=False)}


@dataclass(frozen=True)
class LaterOrders(Scheme[Sizes | Extent]):
    """The `lowest` and all higher orders of a small effect, from an operator that has its leading part.

    The orders 0 and 1 of that operator are hidden terms, by which a budget judges what it misses.
    """

    term: ClassVar[TermId]
    kind: ClassVar[type[SolverTask]]
    lowest: ClassVar[int] = 2

    quick, high = 4.0, 1.0

    @abstractmethod
    def weights(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Mapping[str, float]:
        """Of the tasks' parts, from the results of `other_tasks`."""

    def other_tasks(self, size: Sizes | Extent) -> Sequence[Task]:
        return ()

    def omitted(self) -> Mapping[str, float]:
        """As in a `Reading`."""
        return {}

    @property
    def sizes(self) -> Sizes:
        return _SMALL.of(self.problem)[self.approach.accuracy]

    def check(self) -> None:
        check(self.problem, interacting=True)

    def ladder(self) -> Ladder[Sizes | Extent]:
        # The weight of 1s^2 2p^3 follows the small distance from 2s to 2p, which the radius moves.
        rough = _SMALL.of(self.problem)["quick"].pairs(1, 2)
        slopes = {Parameter.RADIUS: rough} if self.problem.configuration.shares_shell else {}
        return Ladder(self.sizes, {}, slopes, compared=rough)

    def tasks(self, size: Sizes | Extent) -> Sequence[Task]:
        return [*solver_tasks(self.kind, self.problem, size), *self.other_tasks(size)]

    def read(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Readings:
        own = solver_tasks(self.kind, self.problem, size)
        orders = by_extent(self.problem, own, results[: len(own)], self.weights(size, results[len(own) :]))
        later = {at: x - [0, 0, x[: self.lowest].sum()] for at, x in orders.items()}
        if isinstance(size, Extent):
            noise, roughness = _rounding(later[size]), factor("roughness", "later_orders")
            reading = Reading(float(later[size][-1]), noise=noise, roughness=roughness)
            return Readings({self.term: reading}, hidden=_lower_orders(later[size]))
        limit, budget = complete_basis(size, later)
        errors = {name: float(sizes[-1]) for name, sizes in budget.items()}
        errors["radius"] = radius_share(self.problem) * abs(limit[-1])
        errors["iteration"] = _rounding(limit)
        convergence = {"operator_orders": {self.term.key: limit[:2].tolist()}}
        return Readings(
            {self.term: Reading(float(limit[-1]), errors=errors, omitted=self.omitted())},
            convergence,
            hidden=_lower_orders(limit),
        )

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        """Against the size that a second order has, since this one may vanish by accident."""
        zeroth, first, rest = (abs(values[term]) for term in (*ORDERS[:2], self.term))
        charge = self.problem.nucleus.z - self.problem.configuration.electrons + 2
        usual = (zeroth / charge + first) / charge
        return {self.term: Target("sum of the higher orders", 0.2 * max(rest, usual))}
