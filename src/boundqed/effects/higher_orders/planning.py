"""The tasks of one calculation, and the terms made of their results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log

import numpy as np

from boundqed.effects.contract import Approach, Estimate, Outcome, TaskResult
from boundqed.effects.higher_orders.beyond_breit import TERM
from boundqed.effects.higher_orders.limits import complete_basis
from boundqed.effects.higher_orders.sizes import Sizes, choose_sizes, seconds, splines_for, target_uncertainty
from boundqed.effects.higher_orders.tasks import LAST_ORDER, OrdersTask
from boundqed.errors import AccuracyError, CalculationError, InputError
from boundqed.physics.arrays import Array
from boundqed.physics.constants import ALPHA
from boundqed.physics.problem import Problem
from boundqed.physics.system import check

FIRST_ORDER = 3
_RADIUS_RATIO = 1.5


def with_shared_radius(problem: Problem) -> Problem:
    """The problem with one radius for all isotopes, which then share their tasks.

    It is that of a nucleus in the valley of stability, times the nearest power of 1.5. The hyperfine
    interaction feels the radius too strongly for that.
    """
    nucleus = problem.nucleus
    if problem.observable.startswith("hfs"):
        return problem
    if nucleus.model == "point":
        return replace(problem, nucleus=replace(nucleus, rms_radius_fm=0.0))
    typical = 0.836 * (2 * nucleus.z + 0.0064 * nucleus.z**2) ** (1 / 3) + 0.57
    radius = typical * _RADIUS_RATIO ** round(log(nucleus.rms_radius_fm / typical, _RADIUS_RATIO))
    return replace(problem, nucleus=replace(nucleus, rms_radius_fm=round(radius, 3)))


def _quantities(orders: Array) -> Array:
    """From the orders and the exact value: the orders, what is left after them, then the running sums from
    FIRST_ORDER, the last of which is the sum of all."""
    parts = np.append(orders[:-1], orders[-1] - orders[0] - orders[1:-1].sum())
    return np.concatenate([parts, np.cumsum(parts[FIRST_ORDER:])])


def _sum_through(order: int) -> int:
    """The place of a running sum among the quantities."""
    return LAST_ORDER + 2 + order - FIRST_ORDER


@dataclass(frozen=True)
class Calculation:
    """A `Plan`. With `checked`, it has to reach the target of its accuracy."""

    problem: Problem
    approach: Approach
    sizes: Sizes
    checked: bool
    tasks: tuple[OrdersTask, ...]

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        parts = ("positive",) if self.approach.method == "mbpt" else ("positive", "negative")
        values = {
            extent: _quantities(np.sum([result[f"{n} {part}"] for part in parts], axis=0))
            for task, result in zip(self.tasks, results, strict=True)
            for n, extent in enumerate(task.extents)
        }
        limit, budget = complete_basis(self.sizes, values)
        budget["radius"] = self._radius_share() * np.abs(limit)
        # Single precision in the interaction, the tolerance of the iterations, and rounding.
        budget["iteration"] = 1e-5 * np.abs(limit) + 3e-8 * abs(limit[1]) + 1e-13 * abs(limit[0])
        uncertainty = np.sum(list(budget.values()), axis=0)

        last = LAST_ORDER + 1 if self.approach.max_order == "all" else self.approach.max_order
        whole = _sum_through(last)
        places = {TERM: whole} | {f"{TERM}.{k}": k for k in range(FIRST_ORDER, min(last, LAST_ORDER) + 1)}
        if last > LAST_ORDER:
            places[f"{TERM}.remainder"] = last
        notes = self._check_series(limit, budget["iteration"][-1], last)
        self._check_accuracy(limit[0], limit[whole], uncertainty[whole])
        sizes = self.sizes
        convergence = {
            "by_order": {
                TERM: limit[_sum_through(FIRST_ORDER) : _sum_through(min(last, LAST_ORDER)) + 1].tolist()
            },
            "error_budget": {
                name: {source: float(size[place]) for source, size in budget.items()}
                for name, place in places.items()
            },
            "no_pair_orders": limit[:FIRST_ORDER].tolist(),
            "no_pair_uncertainties": uncertainty[:FIRST_ORDER].tolist(),
            "higher_orders_basis": {
                "radial_functions": list(sizes.functions),
                "last_l": sizes.last_l,
                "last_l_of_triples": sizes.triple_l,
            },
        }
        terms = {name: Estimate(float(limit[at]), float(uncertainty[at])) for name, at in places.items()}
        return Outcome(terms, {}, convergence, notes)

    def _radius_share(self) -> float:
        """A bound on the relative change of an order between the shared radius and the true one."""
        own, used = self.problem.nucleus, self.tasks[0].problem.nucleus
        if own.model == "point":
            return 0.0
        return 0.5 * (own.z * ALPHA) ** 4 * abs(log(own.rms_radius_fm / used.rms_radius_fm))

    def _check_series(self, limit: Array, noise: float, last: int) -> tuple[str, ...]:
        """The series converges if it has come within 2 % of its largest order of the exact value, by the last
        two orders. If not, only the exact value is given out."""
        misses = np.abs(limit[-3:-1] - limit[-1])
        if misses.max() <= 0.02 * np.abs(limit[FIRST_ORDER : LAST_ORDER + 1]).max() + noise:
            return ()
        fact = f"From this start the series in the interaction has not settled by order {LAST_ORDER}"
        if last <= LAST_ORDER:
            raise CalculationError(
                f"{fact}, so its sum through order {last} would mislead. Take the maximum order 'all', "
                "which needs no series, or start from another screening potential."
            )
        return (f"{fact}. The sum of the higher orders does not rest on it, but on the eigenstate itself.",)

    def _check_accuracy(self, zeroth_order: float, value: float, uncertainty: float) -> None:
        accuracy = self.approach.accuracy
        target = target_uncertainty(self.problem, accuracy, zeroth_order, value)
        if self.checked and not uncertainty <= target:
            remedies = ["start from the kohn-sham potential"] * (self.problem.potential != "kohn-sham")
            remedies += ["ask for a higher accuracy"] * (accuracy != "high")
            advice = " or ".join(remedies) or "use standard accuracy"
            raise AccuracyError(
                f"The higher orders, {value:.6g}, are uncertain by {uncertainty:.2e}, and the target of "
                f"{accuracy} accuracy is {target:.2e}. To get a result, {advice}."
            )


def plan(problem: Problem, approach: Approach) -> Calculation:
    return plan_with(problem, approach, choose_sizes(problem, approach.accuracy), checked=True)


def plan_with(problem: Problem, approach: Approach, sizes: Sizes, checked: bool = False) -> Calculation:
    check(problem)
    configuration, order = problem.configuration, approach.max_order
    if not configuration.core or not (order == "all" or FIRST_ORDER <= order <= LAST_ORDER):
        raise InputError(
            f"Higher orders need several electrons, and a maximum order of 3 to {LAST_ORDER} or 'all'."
        )
    if problem.potential == "coulomb" and any(
        level.n == configuration.valence.n for level in configuration.core
    ):
        raise InputError(
            "In the Coulomb potential 2s and 2p1/2 are degenerate, so there is no series in the electrons' "
            "interaction. Start from a screening potential such as kohn-sham."
        )
    shared = with_shared_radius(problem)
    tasks = [
        OrdersTask(shared, splines_for(shared, nest[0]), nest, cost=seconds(shared, nest[0]))
        for nest in sizes.nests
    ]
    return Calculation(problem, approach, sizes, checked, tuple(sorted(tasks, key=lambda task: -task.cost)))
