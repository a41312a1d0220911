"""What the effects share that the all-order solver computes: its tasks, and their limit."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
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
from boundqed.physics.manybody.interaction import WHOLE, Share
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
    The numbers run on through all elements of a model space, which share the task. Those of each `share`
    add up.
    """

    problem: Problem
    splines: int
    extents: tuple[Extent, ...]
    share: Share = WHOLE

    last: ClassVar[int] = 1
    first_order: ClassVar[bool] = False  # as in a `Solution`

    @abstractmethod
    def parts(self, solution: Solution) -> Mapping[str, Array]: ...

    @classmethod
    def of(cls, problem: Problem, nest: tuple[Extent, ...]) -> "SolverTask":
        asked = replace(problem, configuration=problem.configuration.whole, isotope=None)
        return cls(asked, splines_for(problem, nest[0]), nest, cost=seconds(problem, nest[0]))

    def pieces(self) -> list["SolverTask"]:
        """Shorter tasks that make this one, for the workers of a cluster."""
        return [self]

    def run(self) -> TaskResult:
        parts = self.parts(_solved(self.problem, self.splines, self.extents, self.last, self.first_order))
        unit = self.problem.unit
        return {
            f"{n} {name}": (unit * own).tolist() for name, rows in parts.items() for n, own in enumerate(rows)
        }


@lru_cache(maxsize=1)
def _solved(
    problem: Problem, splines: int, extents: tuple[Extent, ...], last: int, first_order: bool
) -> Solution:
    """A task's pieces share it if one process runs them."""
    _solved.cache_clear()  # the one before is large
    if isinstance(field := problem.observable.field, Rescaled):
        # Orbitals made for a field within the nucleus would lie far too high.
        problem = replace(problem, observable=hyperfine(field.model))
    basis = CompactBasis(prepared(problem, POTENTIAL_GRIDS, BREIT), splines, extents[0])
    return Solution(basis, [extent.last_l for extent in extents], last, first_order=first_order)


def solver_tasks(kind: type[SolverTask], problem: Problem, size: Sizes | Extent) -> list[SolverTask]:
    """A set of bases takes the shared radius, and one basis alone the true one."""
    if isinstance(size, Extent):
        return [kind.of(problem, (size,))]
    tasks = [kind.of(with_shared_radius(problem), nest) for nest in size.nests]
    return [piece for task in sorted(tasks, key=lambda task: -task.cost) for piece in task.pieces()]


def by_extent(
    problem: Problem, tasks: Sequence[SolverTask], results: Sequence[TaskResult], weights: Mapping[str, float]
) -> dict[Extent, Array]:
    """The weighted sum of the parts, for the problem's element of its model space."""
    own = problem.configuration
    element = own.elements.index(replace(own, bra=own.bra or own.valence))
    found: dict[Extent, Array] = {}
    for task, result in zip(tasks, results, strict=True):
        for n, extent in enumerate(task.extents, start=element * len(task.extents)):
            parts = np.array(list(weights.values())) @ [result[f"{n} {part}"] for part in weights]
            found[extent] = found.get(extent, 0.0) + parts
    return found


def radius_share(problem: Problem) -> float:
    """A bound on the relative change of an order between the shared radius and the true one."""
    own, used = problem.nucleus, with_shared_radius(problem).nucleus
    if own.model == "point":
        return 0.0
    return (
        factor("shared_radius", "share") * own.coupling**4 * abs(log(own.rms_radius_fm / used.rms_radius_fm))
    )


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
    def sizes(self) -> Sizes | Extent:
        """In g of an s state the sum is so small, and converges so fast, that a quick run takes one basis."""
        problem, approach = self.problem, self.approach
        plain = problem.observable.uniform and not problem.valence.ell and not approach.lean
        return self.rough if plain and approach.accuracy == "quick" else _SMALL.of(problem)[approach.accuracy]

    @property
    def rough(self) -> Extent:
        return _SMALL.of(self.problem)["quick"].pairs(1, 2)

    @property
    def _charge(self) -> int:
        return self.problem.nucleus.z - self.problem.configuration.electrons + 2

    def check(self) -> None:
        check(self.problem, interacting=True)

    def ladder(self) -> Ladder[Sizes | Extent]:
        # The weight of 1s^2 2p^3 follows the small distance from 2s to 2p, which the radius moves.
        slopes = {Parameter.RADIUS: self.rough} if self.problem.configuration.shares_shell else {}
        return Ladder(self.sizes, {}, slopes, compared=self.rough)

    def tasks(self, size: Sizes | Extent) -> Sequence[Task]:
        return [*solver_tasks(self.kind, self.problem, size), *self.other_tasks(size)]

    def read(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Readings:
        own = solver_tasks(self.kind, self.problem, size)
        orders = by_extent(self.problem, own, results[: len(own)], self.weights(size, results[len(own) :]))
        later = {at: x - [0, 0, x[: self.lowest].sum()] for at, x in orders.items()}
        if isinstance(size, Extent):
            limit, share = later[size], factor("single_basis", "share")
            errors = {"basis": share * (abs(limit[1]) / self._charge + abs(limit[-1]))}
        else:
            limit, budget = complete_basis(size, later)
            errors = {name: float(sizes[-1]) for name, sizes in budget.items()}
            errors["radius"] = radius_share(self.problem) * abs(limit[-1])
        errors["iteration"] = noise = factor("rounding", "interaction") * float(np.abs(limit[1:]).sum())
        roughness = factor("roughness", "later_orders")
        reading = Reading(float(limit[-1]), (), errors, self.omitted(), noise, roughness)
        lower = {term: Estimate(float(value), 0.0) for term, value in zip(ORDERS, limit[:2], strict=False)}
        convergence = {"operator_orders": {self.term.key: limit[:2].tolist()}}
        return Readings({self.term: reading}, convergence, hidden=lower)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        """Against the size that a second order has, since this one may vanish by accident."""
        zeroth, first, rest = (abs(values[term]) for term in (*ORDERS[:2], self.term))
        usual = (zeroth / self._charge + first) / self._charge
        return {self.term: Target("sum of the higher orders", 0.2 * max(rest, usual))}
