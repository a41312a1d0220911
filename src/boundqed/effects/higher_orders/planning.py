"""The tasks of one calculation, and the terms made of their results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import Estimate, TaskResult
from boundqed.effects.driver.interacting import SolverTask, by_extent, radius_share, solver_tasks
from boundqed.effects.driver.scheme import Ladder, Reading, Readings, Scaling, Scheme, Target
from boundqed.effects.higher_orders.beyond_breit import TERM
from boundqed.effects.higher_orders.sizes import choose_sizes, target_uncertainty
from boundqed.effects.higher_orders.tasks import OrdersTask
from boundqed.effects.names import ORDERS, TermId
from boundqed.errors import CalculationError, InputError
from boundqed.physics.arrays import Array
from boundqed.physics.manybody.basis import Extent
from boundqed.physics.manybody.limits import complete_basis
from boundqed.physics.manybody.sizes import Sizes
from boundqed.physics.manybody.solution import LAST_ORDER
from boundqed.physics.parameters import Parameter
from boundqed.physics.scales import check

FIRST_ORDER = 3


def _quantities(orders: Array) -> Array:
    """From the orders and the exact value: the orders, what is left after them, then the running sums from
    FIRST_ORDER, the last of which is the sum of all."""
    parts = np.append(orders[:-1], orders[-1] - orders[0] - orders[1:-1].sum())
    return np.concatenate([parts, np.cumsum(parts[FIRST_ORDER:])])


def _rounding(quantities: Array) -> Array:
    """Single precision in the interaction, the tolerance of the iterations, and rounding."""
    own, first, zeroth = (factor("rounding", name) for name in ("interaction", "iteration", "orbitals"))
    return np.asarray(own * np.abs(quantities) + first * abs(quantities[1]) + zeroth * abs(quantities[0]))


def _sum_through(order: int) -> int:
    """The place of a running sum among the quantities."""
    return LAST_ORDER + 2 + order - FIRST_ORDER


@dataclass(frozen=True)
class HigherOrders(Scheme[Sizes | Extent]):
    """A size is a set of bases that is taken to its limit; or one basis alone, with the true radius."""

    quick, high = 8.0, 0.7

    @property
    def _last(self) -> int:
        return LAST_ORDER + 1 if self.approach.max_order == "all" else self.approach.max_order

    @property
    def sizes(self) -> Sizes:
        return choose_sizes(self.problem, self.approach.accuracy)

    def check(self) -> None:
        known = ("all", *range(FIRST_ORDER, LAST_ORDER + 1))
        if not self.problem.configuration.core or self.approach.max_order not in known:
            raise InputError(
                f"Higher orders need several electrons, and a maximum order of 3 to {LAST_ORDER} or 'all'."
            )
        check(self.problem, interacting=True)

    def ladder(self) -> Ladder[Sizes | Extent]:
        if self.problem.observable.uniform and not self.problem.valence.ell:
            return Ladder(
                self.sizes, {}, {}
            )  # a rough basis knows these slopes no better than their law does
        rough = choose_sizes(self.problem, "quick").pairs(0, 2)
        return Ladder(self.sizes, {}, dict.fromkeys(Parameter, rough))

    def tasks(self, size: Sizes | Extent) -> Sequence[SolverTask]:
        return solver_tasks(OrdersTask, self.problem, size)

    def read(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Readings:
        parts = {"positive": 1.0, "negative": float(self.approach.method != "mbpt")}
        found = by_extent(self.problem, self.tasks(size), results, parts)
        values = {at: _quantities(own) for at, own in found.items()}
        last, whole = self._last, _sum_through(self._last)
        if isinstance(size, Extent):
            return Readings({TERM: Reading(values[size][whole], noise=_rounding(values[size])[whole])})
        limit, budget = complete_basis(size, values)
        if size.steps == 1:  # a single step in l may vanish by accident, and that of second order would not
            of_sums = budget["tail"][_sum_through(FIRST_ORDER) :]
            of_sums.clip(min=budget["tail"][FIRST_ORDER - 1] / self.problem.nucleus.z, out=of_sums)
        budget |= {"radius": radius_share(self.problem) * np.abs(limit), "iteration": _rounding(limit)}
        places = {TERM: whole} | {TERM.part(str(k)): k for k in range(FIRST_ORDER, min(last, LAST_ORDER) + 1)}
        if last > LAST_ORDER:
            places[TERM.part("remainder")] = last
        terms = {
            term: Reading(float(limit[at]), errors={name: own[at] for name, own in budget.items()})
            for term, at in places.items()
        }
        lower, doubts = (
            limit[:FIRST_ORDER].tolist(),
            np.sum([*budget.values()], axis=0)[:FIRST_ORDER].tolist(),
        )
        sums = limit[_sum_through(FIRST_ORDER) : _sum_through(min(last, LAST_ORDER)) + 1]
        convergence = {
            "by_order": {TERM.key: sums.tolist()},
            "no_pair_orders": lower,
            "no_pair_uncertainties": doubts,
            "higher_orders_basis": {
                "radial_functions": list(size.functions),
                "last_l": size.last_l,
                "last_l_of_triples": size.triple_l,
            },
        }
        notes = self._check_series(limit, budget["iteration"][-1], last)
        return Readings(
            terms, convergence, notes, dict(zip(ORDERS, map(Estimate, lower, doubts), strict=True))
        )

    def scaling(self) -> Scaling:
        return Scaling(self.problem.observable.binding, loop=False, resolution=1e-4)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        target = target_uncertainty(self.problem, values[ORDERS[0]], values[TERM])
        return {TERM: Target("sum of the higher orders", target)}

    def advice(self) -> str:
        remedies = ["start from the kohn-sham potential"] * (self.problem.potential != "kohn-sham")
        remedies += ["ask for a higher accuracy"] * (self.approach.accuracy != "high")
        return f"To get a result, {' or '.join(remedies) or 'use standard accuracy'}"

    def _check_series(self, limit: Array, noise: float, last: int) -> tuple[str, ...]:
        """The series converges if it has come within 2 % of its largest order of the exact value, by the last
        two orders. If not, only the exact value is given out."""
        misses = np.abs(limit[-3:-1] - limit[-1])
        if misses.max() <= 0.02 * np.abs(limit[FIRST_ORDER : LAST_ORDER + 1]).max() + noise:
            return ()
        fact = f"From this potential the series in the interaction has not settled by order {LAST_ORDER}"
        if last <= LAST_ORDER:
            raise CalculationError(
                f"{fact}, so its sum through order {last} would mislead. Take the maximum order 'all', "
                "which needs no series, or start from another screening potential."
            )
        return (f"{fact}. The sum of the higher orders does not rest on it, but on the eigenstate itself.",)
