"""The bases of a recoil calculation, and its terms with their uncertainties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import Accuracy, Estimate, Task, TaskResult
from boundqed.effects.driver.interacting import LaterOrders, SolverTask, by_extent, solver_tasks
from boundqed.effects.driver.scheme import Check, Ladder, Reading, Readings, Scaling, Scheme, Target
from boundqed.effects.names import TermId
from boundqed.effects.recoil import (
    CORRELATION,
    HIGHER_ORDER,
    INTERELECTRONIC,
    LOW_ORDER,
    ONE_LOOP,
    SECOND_ORDER,
    series,
)
from boundqed.effects.recoil.tasks import SPLINE_ORDER, FirstOrderTask, MassShiftTask, RecoilTask, Size
from boundqed.errors import InputError
from boundqed.physics.constants import ELECTRON_MASS_U
from boundqed.physics.manybody.basis import Extent, Ranks
from boundqed.physics.manybody.sizes import ByKind, Sizes
from boundqed.physics.observables import G_FACTOR
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem
from boundqed.physics.scales import check
from boundqed.physics.system import Grids

TOLERANCE, _WITH_THE_CORE = 1e-4, 5e-4  # of the terms' sizes, at standard accuracy
# The largest basis, with its depth for a weak charge; and the size of the basis of the screening potential.
_LEVELS: dict[Accuracy, tuple[Size, int]] = {
    "quick": (Size(32, 26.0, 0.5, 2.5), 50),
    "standard": (Size(44, 26.0, 0.4, 3.5), 64),
    "high": (Size(62, 26.0, 0.33, 4.5), 84),
}
_DEEPEST = 8.0  # with knots any closer, rounding takes the bound states
# The first order's functions for each l. Recoil lifts the valence electron by one, and the field by two more.
_FUNCTIONS = ByKind((14, 22, 5, 4), (10, 12, 14, 4, 3), (10, 10, 10, 4, 3), (12, 16, 12, 4))
_SHARES: dict[Accuracy, float] = {"quick": 0.6, "standard": 1.0, "high": 1.3}
_DOUBLES = Ranks(1, 1, 1, 2)


class Bases(NamedTuple):
    """The splines of one electron, and the orbitals of the first order in the interaction, if it is run."""

    splines: Size
    extent: Extent | None


@dataclass(frozen=True)
class Recoil(Scheme[Bases]):
    quick, high = 10.0, 0.1

    @property
    def _interelectronic(self) -> bool:
        return bool(self.problem.configuration.core) and self.approach.reaches(1)

    @property
    def _small_first_order(self) -> bool:
        """Whether the first order in the interaction is far below the error of any total it is asked for."""
        problem = self.problem
        return self.approach.accuracy == "quick" and problem.observable.uniform and not problem.orbital_moment

    @property
    def _charge(self) -> int:
        """What the valence electron sees from afar."""
        return self.problem.nucleus.z - self.problem.configuration.electrons + 1

    @property
    def _inner_power(self) -> float:
        """2 gamma - 1: what lies inside a radius r at a point charge goes as this power of r."""
        return 2 * self.problem.nucleus.gamma - 1

    def check(self) -> None:
        if not self.problem.isotope:
            raise InputError("Recoil needs the mass of the nucleus; name an isotope.")
        check(self.problem, self._interelectronic)

    def bases(self) -> list[Bases]:
        """Two smaller bases, and last the one that gives the value. They differ in every respect."""
        (intervals, box, step, weak), depth, shallower = _LEVELS[self.approach.accuracy][0], 0.0, 0.0
        if self.problem.nucleus.model == "point":
            depth, shallower = min(weak / self._inner_power, _DEEPEST), 0.5 / self._inner_power
            intervals += round(5 * (depth - 1))
        level = self.problem.valence
        intervals, box = round(intervals * (1 + 0.25 * level.outer_shells)), box + level.further_reach
        splines = [
            Size(round(0.78 * intervals), box - 5, 1.2 * step, depth - shallower),
            Size(round(0.86 * intervals), box - 3, 1.1 * step, depth - shallower / 2),
            Size(intervals, box, step, depth),
        ]
        share, functions = _SHARES[self.approach.accuracy], _FUNCTIONS.of(self.problem)
        # Its allowance for the ripple lets a small first order do with one smaller set of orbitals.
        middle = 0.5 if self._small_first_order else 0.7
        extents = [
            Extent(tuple(round(count * share * part) for count in functions), (), _DOUBLES)
            for part in (0.5, middle, 1.0)
        ]
        return list(map(Bases, splines, extents))

    def ladder(self) -> Ladder[Bases]:
        *smaller, best = self.bases()
        checks = {"basis": Check(smaller, factor("coarser_runs", "recoil"))}
        rough = dict.fromkeys(Parameter, smaller[0])
        if self._small_first_order:  # no run of it would improve these slopes of the total
            rough[Parameter.RADIUS] = rough[Parameter.INVERSE_ALPHA] = smaller[0]._replace(extent=None)
        return Ladder(best, checks, rough)

    def tasks(self, size: Bases) -> Sequence[Task]:
        # For one electron, both observables come from the same task.
        asked, core = replace(self.problem, observable=G_FACTOR, isotope=None), self._interelectronic
        if asked.potential == "coulomb" and not core and asked.configuration.diagonal:
            asked = asked.alone()
        grids, cost = Grids(_LEVELS[self.approach.accuracy][1]), 5e-5 * size.splines.intervals**2
        alone = RecoilTask(asked, grids, size.splines, core, cost=cost)
        return [alone, *self._first_order(size)]

    def _first_order(self, size: Bases) -> list[SolverTask]:
        wanted = self._interelectronic and size.extent
        return solver_tasks(FirstOrderTask, self.problem, wanted) if wanted else []

    def read(self, size: Bases, results: Sequence[TaskResult]) -> Readings:
        problem = self.problem
        ratio = _mass_ratio(problem)
        found = {name: ratio * float(problem.observed(np.array(pair))) for name, pair in results[0].items()}
        values = {term: found.pop(term.name) for term in (LOW_ORDER, HIGHER_ORDER)}
        if found:
            orders = by_extent(problem, self._first_order(size), results[1:], {"whole": ratio}).values()
            found["first"] = sum((float(own[1]) for own in orders), 0.0)
            values |= {INTERELECTRONIC: sum(found.values())}
            values |= {INTERELECTRONIC.part(name): value for name, value in found.items()}
        rounding = factor("rounding", "recoil")
        rounding *= _scale(values)
        noise = rounding * max(
            1.0, factor("rounding", "recoil_field") * problem.observable.order / problem.nucleus.z**2
        )
        terms: dict[TermId, Reading | Estimate] = {
            term: Reading(value, errors={"rounding": rounding}, noise=noise) for term, value in values.items()
        }
        if found:
            own = factor("mass_shift", "ripple") / (self._charge * _SHARES[self.approach.accuracy] ** 2)
            own += factor("mass_shift", "nucleus") * problem.nucleus.coupling**2
            for term in (INTERELECTRONIC, INTERELECTRONIC.part("first")):
                errors = {"rounding": rounding, "orbitals": own * _scale(values)}
                terms[term] = Reading(values[term], errors=errors, noise=noise)
        # Without the electrons' interaction, the series too are those of one electron.
        formulas = problem if found else problem.alone()
        if problem.configuration.diagonal:
            terms |= {
                ONE_LOOP: series.radiative(formulas, ratio),
                SECOND_ORDER: series.second_order(formulas, ratio),
            }
        return Readings(
            terms, {"splines": [basis.splines.intervals + SPLINE_ORDER - 1 for basis in self.bases()]}
        )

    def scaling(self) -> Scaling:
        return _scaling(self.problem)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        computed = {
            term: values[term] for term in (LOW_ORDER, HIGHER_ORDER, INTERELECTRONIC) if term in values
        }
        point = self.problem.nucleus.model == "point"
        floor, scale = 10 ** (-_DEEPEST * self._inner_power) * point, _scale(computed)
        targets = dict.fromkeys(computed, Target("recoil", TOLERANCE * scale, floor * scale))
        if INTERELECTRONIC in targets:
            # Two electrons' cusp converges slowly, and so do the wide orbitals of a nearly neutral ion.
            wanted = _WITH_THE_CORE * scale * max(1.0, 8 / self._charge) ** 2
            targets[INTERELECTRONIC] = Target("recoil", wanted, max(wanted, floor * scale))
        return targets

    def advice(self) -> str:
        return "Ask for a lower accuracy"


@dataclass(frozen=True)
class Correlation(LaterOrders):
    term, kind = CORRELATION, MassShiftTask

    def weights(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Mapping[str, float]:
        return {"whole": _mass_ratio(self.problem)}

    def omitted(self) -> Mapping[str, float]:
        size = series.retardation_in_the_core(self.problem, _mass_ratio(self.problem))
        return {"retardation_in_the_core": size} if size else {}

    def scaling(self) -> Scaling:
        return _scaling(self.problem)._replace(resolution=1e-5)


def _mass_ratio(problem: Problem) -> float:
    assert problem.isotope
    return ELECTRON_MASS_U / problem.isotope.mass


def _scaling(problem: Problem) -> Scaling:
    return Scaling(0 if problem.orbital_moment else problem.observable.binding, loop=True, resolution=1e-6)


def _scale(values: Mapping[TermId, float]) -> float:
    return sum(abs(value) for term, value in values.items() if not term.whole)
