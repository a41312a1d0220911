"""The tasks of one screened self-energy, and its value and uncertainty from their results."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from boundqed.effects.contract import Accuracy, Approach, Outcome, TaskResult
from boundqed.effects.self_energy.assembly import RADIUS_STEP, assembled
from boundqed.effects.self_energy.screened.sizes import (
    choose_sizes,
    for_wave,
    resolves_widths,
    target,
    waves_of,
)
from boundqed.effects.self_energy.screened.tasks import TERMS, ScreenedTask
from boundqed.effects.self_energy.sizes import Discretisation, Sizes
from boundqed.effects.self_energy.tasks import Run
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.problem import Gauge, Problem
from boundqed.physics.system import check

_NAME = "screened_self_energy"
_SLOPE_WAVES = 3  # the first so many feel the nuclear radius
_SLOPE_FROM_Z = 30  # below, the slope is lost in rounding, and is less than a thousandth of the ion's own
_ALWAYS_CHECKED, _CHECK_EVERY = 4, 3


def _is_checked(index: int, count: int) -> bool:
    """Whether a wave is computed a second time. The first few hold nearly all of the error."""
    return index < _ALWAYS_CHECKED or (count - 1 - index) % _CHECK_EVERY == 0


def _with_every_check(waves: list[int], results: Sequence[TaskResult]) -> list[TaskResult]:
    """A wave that was computed once gets the errors of the checked waves on both sides, scaled as L^-3.

    The larger of the two is taken whole, so that the terms' errors still add up to that of their sum.
    """
    checked = [index for index in range(len(waves)) if _is_checked(index, len(waves))]
    filled = list(results)
    for below, above in pairwise(checked):
        for index in range(below + 1, above):
            errors = [
                np.array([results[near][name][1] - results[near][name][0] for name in TERMS])
                * ((waves[near] + 0.5) / (waves[index] + 0.5)) ** 3
                for near in (below, above)
            ]
            larger = max(errors, key=lambda error: float(np.abs(error).sum()))
            values = (results[index][name][0] for name in TERMS)
            filled[index] = {n: [v, v + error] for n, v, error in zip(TERMS, values, larger, strict=True)}
    return filled


@dataclass(frozen=True)
class Calculation:
    """A `Plan`: the added part, then the `waves`. `accuracy`, if given, must be met."""

    problem: Problem
    accuracy: Accuracy | None
    waves: list[int]
    tasks: tuple[ScreenedTask, ...]

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        added, *waves = results
        if len(self.tasks[0].runs) > 1:
            waves = _with_every_check(self.waves, waves)
        outcome = assembled(_NAME, self.problem, self.waves, [added, *waves])
        found = outcome.terms[_NAME]
        if self.accuracy and not found.uncertainty <= (allowed := target(self.problem, self.accuracy)):
            advice = "standard accuracy" if self.accuracy == "quick" else "quick accuracy, which allows more"
            raise AccuracyError(
                f"The screened self-energy, {found.value:.6g}, is uncertain by {found.uncertainty:.1e}, and "
                f"{self.accuracy} accuracy allows {allowed:.1e}. Use {advice}; a potential of your own "
                "has to be smooth."
            )
        return outcome


def _refuse_what_is_undefined(problem: Problem) -> None:
    if problem.observable not in ("g", "energy"):
        raise InputError("The screened self-energy is computed for the g factor and the energy only.")
    core, valence = problem.configuration.core, problem.configuration.valence
    if not core and problem.potential == "coulomb":
        raise InputError("One electron in the Coulomb field has no screened self-energy.")
    if problem.potential == "coulomb" and any(shell.n == valence.n for shell in core):
        raise InputError(
            "In the Coulomb field the valence electron is degenerate with a shell of the core, so the "
            "screened self-energy is not defined. Start from a screening potential, such as 'kohn-sham'."
        )
    check(problem)


def _seconds(problem: Problem, size: Discretisation) -> float:
    """A rough run time of one wave."""
    core, kappa = problem.configuration.core, problem.configuration.valence.kappa
    loops = max(len(core), 0.3) * {-1: 1.0, 1: 1.3}.get(kappa, 2.2) * (5 if problem.observable == "g" else 1)
    return 1e-3 * loops * (size.contour.line + size.contour.arc / 2) / size.grid.width


def plan(problem: Problem, approach: Approach) -> Calculation:
    return plan_with(
        problem, choose_sizes(problem, approach.accuracy), approach.accuracy, value_only=approach.value_only
    )


def plan_with(
    problem: Problem,
    sizes: Sizes,
    accuracy: Accuracy | None = None,
    gauge: Gauge = "coulomb",
    value_only: bool = False,
) -> Calculation:
    """`gauge` is that of the exchanged photon. It moves the parts, but not their sum."""
    _refuse_what_is_undefined(problem)
    waves, tasks = waves_of(problem, sizes), []
    has_slope = problem.nucleus.model != "point" and problem.nucleus.z >= _SLOPE_FROM_Z
    for index, wave in enumerate([None, *waves], start=-1):
        fine, coarse = for_wave(problem, sizes.fine, wave), for_wave(problem, sizes.coarse, wave)
        runs = [Run(fine)]
        if _is_checked(index, len(waves)):
            runs.append(Run(coarse))
        if has_slope and index < _SLOPE_WAVES:
            runs.append(Run(coarse, RADIUS_STEP))
        runs = runs[:1] if value_only else runs
        cost = sum(_seconds(problem, run.size) for run in runs)
        widths = wave is None and resolves_widths(problem, sizes)
        tasks.append(ScreenedTask(problem, gauge, tuple(runs), wave, widths, cost=cost))
    return Calculation(problem, accuracy, waves, tuple(tasks))
