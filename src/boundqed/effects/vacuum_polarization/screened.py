"""Vacuum polarisation with one exchanged photon: `screened_vacuum_polarization` and its parts.

uehling, wichmann_kroll, magnetic_loop   each potential in one-photon exchange and in the counterterm
uehling_photon                           the free loop in the exchanged photon
wichmann_kroll_photon                    the nucleus's field in that loop: estimated
magnetic_loop_photon                     the external field in that loop, for g: estimated
"""

from collections.abc import Mapping
from functools import partial, reduce
from operator import add

from boundqed.effects.contract import Accuracy, Approach, Estimate, Outcome
from boundqed.effects.vacuum_polarization.shifts import Calculation, Layout, Part, Shifts, require
from boundqed.effects.vacuum_polarization.sizes import LEVELS, TOLERANCES
from boundqed.physics.constants import ALPHA
from boundqed.physics.problem import Problem

_TERM = "screened_vacuum_polarization"


def plan(problem: Problem, approach: Approach) -> Calculation:
    layout = Layout(problem, LEVELS[approach.accuracy], approach.value_only)
    tasks = [*layout.responses(0), *layout.responses(1), *layout.all_waves()]
    return Calculation(layout, tasks, partial(_finish, approach.accuracy))


def _left_out(zeroth: Mapping[str, Part], photon: Part, core: int) -> dict[str, Estimate]:
    """Both put an electron in the place of one of the nucleus's charges in a bound loop."""
    size = 3 * abs(zeroth["wichmann_kroll"].value / zeroth["uehling"].value * photon.value)
    rule = "3 times Wichmann-Kroll over Uehling, times the Uehling correction of the exchanged photon"
    estimates = {"wichmann_kroll_photon": Estimate(0.0, size, "estimate", rule)}
    if "magnetic_loop" in zeroth:
        # 1 / Z for the charge, and Z alpha since most of it lies outside the loop.
        size = ALPHA * core * abs(zeroth["magnetic_loop"].value)
        rule = "alpha times the magnetic loop, for each core electron"
        estimates["magnetic_loop_photon"] = Estimate(0.0, size, "estimate", rule)
    return estimates


def _finish(accuracy: Accuracy, shifts: Shifts) -> Outcome:
    layout, electrons = shifts.layout, shifts.layout.problem.configuration.electrons
    zeroth, parts = shifts.electron_loops(0), shifts.electron_loops(1)
    parts["uehling_photon"] = shifts.exchanged_photon()
    computed = reduce(add, parts.values())
    # A good start makes the term itself vanish, so the scale is that of the zeroth order over Z.
    scale = max(
        abs(computed.value), sum(abs(part.value) for part in zeroth.values()) * electrons / layout.nucleus.z
    )
    require(
        "screened vacuum polarisation",
        computed,
        TOLERANCES["screened"] * layout.sizes.tolerance * scale,
        accuracy,
    )
    left_out = _left_out(zeroth, parts["uehling_photon"], electrons - 1)
    total = computed + Part(0.0, {"estimated_diagrams": sum(one.uncertainty for one in left_out.values())})
    return shifts.outcome(
        {_TERM: total} | {f"{_TERM}.{name}": part for name, part in parts.items()},
        {f"{_TERM}.{name}": estimate for name, estimate in left_out.items()},
    )
