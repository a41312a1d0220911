"""A self-energy and its uncertainty, from the part that is added back and the partial waves."""

from collections.abc import Sequence

import numpy as np

from boundqed.effects.contract import Estimate, Outcome, TaskResult
from boundqed.physics.arrays import Array
from boundqed.physics.constants import ALPHA
from boundqed.physics.extrapolation import WaveSum
from boundqed.physics.problem import Problem

RADIUS_STEP = 0.02


def wave_scale(problem: Problem) -> float:
    """The L beyond which the partial waves fall as L^-3: a few times the size of the orbit."""
    return 8 * problem.configuration.valence.n / (problem.nucleus.z * ALPHA)


def assembled(whole: str, problem: Problem, waves: list[int], results: Sequence[TaskResult]) -> Outcome:
    """`results` are the added-back part and then the `waves`; their terms add up to the term `whole`.

    Each term has its value in the fine discretisation and, unless only values are wanted, in the coarse one.
    The first few results may have a third, in the coarse one with a nuclear radius larger by `RADIUS_STEP`.
    """
    series = WaveSum(waves, wave_scale(problem))
    weights = np.array([1.0, *series.weights])

    def column(run: int) -> dict[str, Array]:
        parts = {
            name: np.array([result[name][run] for result in results if len(result[name]) > run])
            for name in results[0]
        }
        return {whole: np.sum(list(parts.values()), axis=0), **parts}

    fine, coarse, swollen = map(column, range(3))
    if not len(coarse[whole]):
        return Outcome({name: Estimate(float(weights @ values), 0.0) for name, values in fine.items()})
    # Wave by wave and in size, so that neither rounding noise nor errors of opposite sign can hide.
    errors = {
        name: {
            "grid, contour and rounding": 2 * float(np.abs(weights * (values - coarse[name])).sum()),
            **series.errors(values[1:]),
        }
        for name, values in fine.items()
    }
    terms = {name: Estimate(float(weights @ fine[name]), sum(errors[name].values())) for name in fine}
    slope = {}
    if count := len(swollen[whole]):
        change = float(np.sum(swollen[whole] - coarse[whole][:count]))
        slope[whole] = change / (RADIUS_STEP * problem.nucleus.rms_radius_fm)
    convergence = {
        "partial_waves": {name: values[1:].tolist() for name, values in fine.items()},
        "computed_waves": dict.fromkeys(fine, waves),
        "error_budget": errors,
    }
    return Outcome(terms, slope, convergence)
