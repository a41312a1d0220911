"""The bases of a recoil calculation, and its terms with their uncertainties."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

from boundqed.effects.contract import Accuracy, Approach, Estimate, Outcome, TaskResult
from boundqed.effects.recoil import series
from boundqed.effects.recoil.tasks import SPLINE_ORDER, RecoilTask, Size
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.constants import ALPHA
from boundqed.physics.problem import Configuration, Problem
from boundqed.physics.system import Grids, check

RADIUS_STEP = 0.01
TOLERANCE: dict[Accuracy, float] = {"quick": 1e-3, "standard": 1e-4, "high": 1e-5}  # of the terms' sizes
_INTERVALS: dict[Accuracy, int] = {"quick": 32, "standard": 44, "high": 62}
_ORBITAL_SPLINES: dict[Accuracy, int] = {"quick": 50, "standard": 64, "high": 84}
_STEP: dict[Accuracy, float] = {"quick": 0.5, "standard": 0.4, "high": 0.33}
_DEPTH: dict[Accuracy, float] = {"quick": 2.5, "standard": 3.5, "high": 4.5}
_DEEPEST = 8.0  # with knots any closer, rounding takes the bound states


def _inner_power(problem: Problem) -> float:
    """2 gamma - 1: what lies inside a radius r at a point charge goes as this power of r."""
    return 2 * sqrt(1 - (problem.nucleus.z * ALPHA) ** 2) - 1


def sizes(problem: Problem, approach: Approach) -> list[Size]:
    """Two smaller bases, and last the one that gives the value. They differ in every respect."""
    accuracy, intervals, depth, shallower = approach.accuracy, _INTERVALS[approach.accuracy], 0.0, 0.0
    if problem.nucleus.model == "point":
        depth = min(_DEPTH[accuracy] / _inner_power(problem), _DEEPEST)
        intervals += round(5 * (depth - 1))
        shallower = 0.5 / _inner_power(problem)
    step = _STEP[accuracy]
    return [
        Size(round(0.78 * intervals), 21.0, 1.2 * step, depth - shallower),
        Size(round(0.86 * intervals), 23.0, 1.1 * step, depth - shallower / 2),
        Size(intervals, 26.0, step, depth),
    ]


def tolerance(problem: Problem, accuracy: Accuracy) -> float:
    """The most that a computed term may be uncertain by, relative to the sum of the terms' sizes."""
    if problem.nucleus.model != "point":
        return TOLERANCE[accuracy]
    return max(TOLERANCE[accuracy], 10 ** (-_DEEPEST * _inner_power(problem)))


def _rounding(problem: Problem) -> float:
    """Relative to the terms' sizes. The field mixes excited states across a fine structure of order Z^4."""
    mixing = problem.observable == "g" and bool(problem.configuration.core)
    return 1e-8 + (2e-6 * (3 / max(problem.nucleus.z, 3)) ** 4 if mixing else 0.0)


@dataclass(frozen=True)
class RecoilPlan:
    """`tasks` holds the three bases, and then the first again with a larger nucleus, if that has a size."""

    problem: Problem
    approach: Approach
    mass_ratio: float
    tasks: Sequence[RecoilTask]

    def _values(self, result: TaskResult) -> dict[str, float]:
        if self.problem.observable == "g":
            values = {name: pair[1] * 2 / self.problem.configuration.tm for name, pair in result.items()}
        else:
            values = {name: pair[0] / ALPHA**2 for name, pair in result.items()}
        whole = {name: value for name, value in values.items() if "." not in name}
        if parts := {name: value for name, value in values.items() if "." in name}:
            whole |= {"interelectronic": sum(parts.values()), **parts}
        return {name: self.mass_ratio * value for name, value in whole.items()}

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        first, second, best, *swollen = (self._values(result) for result in results)
        whole = [name for name in best if "." not in name]
        scale = sum(abs(best[name]) for name in whole)
        rounding = _rounding(self.problem) * scale
        terms = {
            name: Estimate(value, max(abs(value - first[name]), abs(value - second[name])) + rounding)
            for name, value in best.items()
        }
        self._require(max(terms[name].uncertainty for name in whole) / scale)
        # The size effect goes nearly as the square of the radius.
        step = self.problem.nucleus.rms_radius_fm * RADIUS_STEP * (1 + RADIUS_STEP / 2)
        slope = {name: (larger[name] - first[name]) / step for larger in swollen for name in whole}
        # Without the electrons' interaction, the series too are those of one electron.
        alone = replace(self.problem, configuration=Configuration((), self.problem.configuration.valence))
        formulas = self.problem if "interelectronic" in terms else alone
        terms["radiative"] = series.radiative(formulas, self.mass_ratio)
        terms["second_order"] = series.second_order(formulas, self.mass_ratio)
        if slope:
            slope |= {"radiative": 0.0, "second_order": 0.0}
        convergence = {
            "splines": [task.size.intervals + SPLINE_ORDER - 1 for task in self.tasks[:3]],
            "by_basis": {name: [first[name], second[name], best[name]] for name in best},
        }
        return Outcome(terms, slope, convergence)

    def _require(self, reached: float) -> None:
        allowed = tolerance(self.problem, self.approach.accuracy)
        if not reached <= allowed:
            raise AccuracyError(
                f"The recoil is uncertain by {reached:.1e} of its size, where accuracy "
                f"'{self.approach.accuracy}' allows {allowed:.1e}. Ask for a lower accuracy."
            )


def plan(problem: Problem, approach: Approach) -> RecoilPlan:
    if problem.observable not in ("g", "energy"):
        raise InputError(
            "Recoil is computed for the g factor and the energy, not for the hyperfine constant."
        )
    if approach.nuclear_mass is None or not approach.nuclear_mass > 1:
        raise InputError("Recoil needs the mass of the nucleus, in electron masses; name an isotope.")
    check(problem)
    core, valence = problem.configuration.core, problem.configuration.valence
    interelectronic = bool(core) and approach.reaches(1)
    if interelectronic and problem.potential == "coulomb" and any(shell.n == valence.n for shell in core):
        raise InputError(
            "In the Coulomb field the valence electron is degenerate with a shell of the core, so their "
            "interaction has no perturbation series. Start from a screening potential, such as 'kohn-sham'."
        )
    # Both observables come from the same tasks, and the Coulomb field's one-electron terms know of no core.
    asked = replace(problem, observable="g")
    if problem.potential == "coulomb" and not interelectronic:
        asked = replace(asked, configuration=Configuration((), valence))
    grids, bases = Grids(_ORBITAL_SPLINES[approach.accuracy]), sizes(problem, approach)
    runs = [(grids, size) for size in bases]
    if problem.nucleus.model != "point":
        runs.append((replace(grids, radius_step=RADIUS_STEP), bases[0]))
    if approach.value_only:  # equal tasks are run once
        runs = [runs[2]] * 3
    cost = 3e-4 if interelectronic else 5e-5
    tasks = [RecoilTask(asked, *run, interelectronic, cost=cost * run[1].intervals ** 2) for run in runs]
    return RecoilPlan(problem, approach, 1 / approach.nuclear_mass, tasks)
