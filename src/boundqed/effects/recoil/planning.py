"""The bases of a recoil calculation, and its terms with their uncertainties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import Accuracy, Estimate, TaskResult
from boundqed.effects.driver.scheme import Check, Ladder, Reading, Readings, Scaling, Scheme, Target
from boundqed.effects.names import TermId
from boundqed.effects.recoil import HIGHER_ORDER, INTERELECTRONIC, LOW_ORDER, ONE_LOOP, SECOND_ORDER, series
from boundqed.effects.recoil.tasks import SPLINE_ORDER, RecoilTask, Size
from boundqed.errors import InputError
from boundqed.physics.constants import ELECTRON_MASS_U
from boundqed.physics.observables import G_FACTOR
from boundqed.physics.parameters import Parameter
from boundqed.physics.scales import check
from boundqed.physics.system import Grids

TOLERANCE = 1e-4  # of the terms' sizes, at standard accuracy
# The largest basis, with its depth for a weak charge; and the size of the basis of the screening potential.
_LEVELS: dict[Accuracy, tuple[Size, int]] = {
    "quick": (Size(32, 26.0, 0.5, 2.5), 50),
    "standard": (Size(44, 26.0, 0.4, 3.5), 64),
    "high": (Size(62, 26.0, 0.33, 4.5), 84),
}
_DEEPEST = 8.0  # with knots any closer, rounding takes the bound states


@dataclass(frozen=True)
class Recoil(Scheme[Size]):
    quick, high = 10.0, 0.1

    @property
    def _interelectronic(self) -> bool:
        return bool(self.problem.configuration.core) and self.approach.reaches(1)

    @property
    def _inner_power(self) -> float:
        """2 gamma - 1: what lies inside a radius r at a point charge goes as this power of r."""
        return 2 * self.problem.nucleus.gamma - 1

    def check(self) -> None:
        if not self.problem.isotope:
            raise InputError("Recoil needs the mass of the nucleus; name an isotope.")
        check(self.problem, self._interelectronic)

    def bases(self) -> list[Size]:
        """Two smaller bases, and last the one that gives the value. They differ in every respect."""
        (intervals, box, step, weak), depth, shallower = _LEVELS[self.approach.accuracy][0], 0.0, 0.0
        if self.problem.nucleus.model == "point":
            depth, shallower = min(weak / self._inner_power, _DEEPEST), 0.5 / self._inner_power
            intervals += round(5 * (depth - 1))
        return [
            Size(round(0.78 * intervals), box - 5, 1.2 * step, depth - shallower),
            Size(round(0.86 * intervals), box - 3, 1.1 * step, depth - shallower / 2),
            Size(intervals, box, step, depth),
        ]

    def ladder(self) -> Ladder[Size]:
        *smaller, best = self.bases()
        checks = {"basis": Check(smaller, factor("coarser_runs", "recoil"))}
        return Ladder(best, checks, dict.fromkeys(Parameter, smaller[0]))

    def tasks(self, size: Size) -> Sequence[RecoilTask]:
        # All isotopes and both observables come from the same tasks.
        asked, core = replace(self.problem, observable=G_FACTOR, isotope=None), self._interelectronic
        if asked.potential == "coulomb" and not core:
            asked = asked.alone()
        grids, cost = Grids(_LEVELS[self.approach.accuracy][1]), 3e-4 if core else 5e-5
        return [RecoilTask(asked, grids, size, core, cost=cost * size.intervals**2)]

    def read(self, size: Size, results: Sequence[TaskResult]) -> Readings:
        problem = self.problem
        assert problem.isotope
        ratio = ELECTRON_MASS_U / problem.isotope.mass
        found = {name: ratio * float(problem.observed(np.array(pair))) for name, pair in results[0].items()}
        values = {term: found.pop(term.name) for term in (LOW_ORDER, HIGHER_ORDER)}
        if found:
            values |= {INTERELECTRONIC: sum(found.values())}
            values |= {INTERELECTRONIC.part(name): value for name, value in found.items()}
        rounding = factor("rounding", "recoil")
        if problem.observable.field and problem.configuration.core:
            # The field mixes excited states across a fine structure of order Z^4.
            rounding += factor("rounding", "recoil_mixing") * (3 / max(problem.nucleus.z, 3)) ** 4
        rounding *= _scale(values)
        noise = rounding * max(
            1.0, factor("rounding", "recoil_field") * problem.observable.order / problem.nucleus.z**2
        )
        terms: dict[TermId, Reading | Estimate] = {
            term: Reading(value, errors={"rounding": rounding}, noise=noise) for term, value in values.items()
        }
        # Without the electrons' interaction, the series too are those of one electron.
        formulas = problem if found else problem.alone()
        terms |= {
            ONE_LOOP: series.radiative(formulas, ratio),
            SECOND_ORDER: series.second_order(formulas, ratio),
        }
        return Readings(terms, {"splines": [basis.intervals + SPLINE_ORDER - 1 for basis in self.bases()]})

    def scaling(self) -> Scaling:
        power = 0 if self.problem.orbital_moment else self.problem.observable.binding
        return Scaling(power, loop=True, resolution=1e-6)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        computed = {
            term: values[term] for term in (LOW_ORDER, HIGHER_ORDER, INTERELECTRONIC) if term in values
        }
        point = self.problem.nucleus.model == "point"
        floor, scale = 10 ** (-_DEEPEST * self._inner_power) * point, _scale(computed)
        return dict.fromkeys(computed, Target("recoil", TOLERANCE * scale, floor * scale))

    def advice(self) -> str:
        return "Ask for a lower accuracy"


def _scale(values: Mapping[TermId, float]) -> float:
    return sum(abs(value) for term, value in values.items() if not term.whole)
