"""The loop on the valence electron's line: `uehling`, `wichmann_kroll` and, for g, `magnetic_loop`.

The loop feels the nucleus alone. A screening potential shapes the orbital but polarises no vacuum: that of
the other electrons is the loop in the exchanged photon, which `screened` counts in full from every start.
"""

from functools import partial
from math import pi

from boundqed.effects.contract import Accuracy, Approach, Outcome
from boundqed.effects.vacuum_polarization.shifts import Calculation, Layout, Shifts, require
from boundqed.effects.vacuum_polarization.sizes import LEVELS, TOLERANCES
from boundqed.physics.constants import ALPHA
from boundqed.physics.problem import Problem

_TITLES = {
    "uehling": "Uehling term",
    "wichmann_kroll": "Wichmann-Kroll term",
    "magnetic_loop": "magnetic loop",
}


def plan(problem: Problem, approach: Approach) -> Calculation:
    layout = Layout(problem, LEVELS[approach.accuracy], approach.value_only)
    return Calculation(
        layout, [*layout.responses(0), *layout.all_waves()], partial(_finish, approach.accuracy)
    )


def _unit(problem: Problem) -> float:
    """(alpha / pi) (Z alpha)^4 / n^3, as a change of g or in hartree."""
    unit = ALPHA / pi * (problem.nucleus.z * ALPHA) ** 4 / problem.configuration.valence.n**3
    return unit if problem.observable == "g" else unit / ALPHA**2


def _finish(accuracy: Accuracy, shifts: Shifts) -> Outcome:
    parts = shifts.electron_loops(0)
    for name, part in parts.items():
        # The Uehling term of a light ion's p state is tiny, so it is held to the size of an s state's.
        scale = max(abs(part.value), _unit(shifts.layout.problem) if name == "uehling" else 0.0)
        require(_TITLES[name], part, TOLERANCES[name] * shifts.layout.sizes.tolerance * scale, accuracy)
    return shifts.outcome(parts, {})
