"""The tasks of one self-energy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from boundqed.effects.contract import Accuracy, Approach, Estimate, Outcome, TaskResult
from boundqed.effects.self_energy.assembly import RADIUS_STEP, assembled, wave_scale
from boundqed.effects.self_energy.sizes import SIZES, Sizes, for_wave, target
from boundqed.effects.self_energy.tasks import Run, SelfEnergyTask
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.extrapolation import sampled_waves
from boundqed.physics.problem import Problem
from boundqed.physics.system import check

_SLOPE_WAVES = 5  # the first so many feel the nuclear radius


@dataclass(frozen=True)
class Calculation:
    """A `Plan`: the added-back part, then the `waves`. `accuracy`, if given, must be met."""

    problem: Problem
    accuracy: Accuracy | None
    waves: list[int]
    tasks: tuple[SelfEnergyTask, ...]

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        outcome = assembled("self_energy", self.problem, self.waves, results)
        self._hold_to_target(outcome.terms["self_energy"])
        return outcome

    def _hold_to_target(self, found: Estimate) -> None:
        if self.accuracy and not found.uncertainty <= (allowed := target(self.problem, self.accuracy)):
            advice = {"quick": "Use standard accuracy", "standard": "Use quick accuracy, which allows more"}
            raise AccuracyError(
                f"The self-energy, {found.value:.6g}, is uncertain by {found.uncertainty:.1e}, and "
                f"{self.accuracy} accuracy allows {allowed:.1e}. "
                f"{advice.get(self.accuracy, advice['quick'])}; a potential of your own has to be smooth."
            )


def plan(problem: Problem, approach: Approach) -> Calculation:
    return plan_with(problem, SIZES[approach.accuracy], approach.accuracy, approach.value_only)


def plan_with(
    problem: Problem, sizes: Sizes, accuracy: Accuracy | None = None, value_only: bool = False
) -> Calculation:
    if problem.observable not in ("g", "energy"):
        raise InputError("The self-energy is computed for the g factor and the energy only.")
    check(problem)
    if problem.potential == "coulomb":  # the core plays no part, so ions that differ in it share their tasks
        problem = replace(problem, configuration=replace(problem.configuration, core=()))
    # The orbital magnetic moment makes the high waves several times larger.
    orbital = problem.observable == "g" and problem.configuration.valence.kappa != -1
    waves = sampled_waves(wave_scale(problem), sizes.step * (0.75 if orbital else 1))
    cost = (0.04 if problem.observable == "g" else 0.02) * (sizes.fine.grid.order / 12) ** 3
    tasks = []
    for wave in (None, *waves):
        fine, coarse = for_wave(sizes.fine, wave), for_wave(sizes.coarse, wave)
        runs = [Run(fine), Run(coarse)]
        if problem.nucleus.model != "point" and (wave is None or wave < _SLOPE_WAVES):
            runs.append(Run(coarse, RADIUS_STEP))
        runs = runs[:1] if value_only else runs
        tasks.append(SelfEnergyTask(problem, tuple(runs), wave, cost=cost * len(runs) / 2))
    return Calculation(problem, accuracy, waves, tuple(tasks))
