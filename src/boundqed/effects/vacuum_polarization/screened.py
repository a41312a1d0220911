"""Vacuum polarisation with one exchanged photon: `screened_vacuum_polarization` and its parts.

uehling, wichmann_kroll, magnetic_loop   each potential in one-photon exchange and in the counterterm
uehling_photon                           the free loop in the exchanged photon
wichmann_kroll_photon                    the nucleus's field in that loop: estimated
magnetic_loop_photon                     the external field in that loop: estimated
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

from boundqed.coefficients import factor
from boundqed.effects.contract import Estimate, Task, TaskResult
from boundqed.effects.driver.scheme import Ladder, Reading, Readings, Target
from boundqed.effects.names import TermId
from boundqed.effects.vacuum_polarization import MAGNETIC_LOOP, SCREENING, UEHLING, WICHMANN_KROLL
from boundqed.effects.vacuum_polarization.shifts import TOLERANCE, Loops
from boundqed.effects.vacuum_polarization.sizes import Rung

_SLOPES_FROM_Z = 30


@dataclass(frozen=True)
class Screened(Loops):
    orders = (0, 1)

    def ladder(self) -> Ladder[Rung]:
        """In g of a light ion this term is too small for a run to improve the total's slopes."""
        light = self.problem.observable.uniform and self.problem.nucleus.z < _SLOPES_FROM_Z
        return super().ladder()._replace(rough={}) if light else super().ladder()

    def response(self, size: Rung, order: int) -> Task:
        """The zeroth order only sets scales here, so an element between two levels takes one level's."""
        own = self.problem.configuration
        if order or own.diagonal:
            return super().response(size, order)
        problem = replace(self.problem, configuration=replace(own, bra=own.valence))
        return replace(self, problem=problem).response(size, order)

    def read(self, size: Rung, results: Sequence[TaskResult]) -> Readings:
        shifts = self.shifts(size, results)
        zeroth, parts = shifts.electron_loops(0), shifts.electron_loops(1, SCREENING)
        photon = parts[SCREENING.part("uehling_photon")] = shifts.exchanged_photon()
        left_out = self._left_out(zeroth, photon)
        omitted = {"estimated_diagrams": sum(one.uncertainty for one in left_out.values())}
        total = reduce(add, parts.values(), Reading(0.0, omitted=omitted))
        hidden = {term: Estimate(own.value, 0.0) for term, own in zeroth.items()}
        return Readings({SCREENING: total, **parts, **left_out}, shifts.convergence(parts), hidden=hidden)

    def _left_out(self, zeroth: Mapping[TermId, Reading], photon: Reading) -> dict[TermId, Estimate]:
        """Both put an electron in the place of one of the nucleus's charges in a bound loop."""
        charges = factor("screened_loops", "wichmann_kroll")
        size = charges * abs(zeroth[WICHMANN_KROLL].value / zeroth[UEHLING].value * photon.value)
        rule = f"{charges:g} times Wichmann-Kroll over Uehling, times the Uehling correction of the "
        rule += "exchanged photon"
        estimates = {SCREENING.part("wichmann_kroll_photon"): Estimate(0.0, size, "estimate", rule)}
        if MAGNETIC_LOOP in zeroth:
            # 1 / Z for the charge, and Z alpha since most of it lies outside the loop.
            core = self.problem.configuration.electrons - 1
            size = self.problem.alpha * core * abs(zeroth[MAGNETIC_LOOP].value)
            rule = "alpha times the magnetic loop, for each core electron"
            if self.problem.observable.nuclear:
                # That loop lies within a Compton wavelength, which holds (Z alpha)^3 of a core electron.
                size *= self.problem.nucleus.coupling**2
                rule = rule.replace("alpha", "alpha (Z alpha)^2")
            estimates[SCREENING.part("magnetic_loop_photon")] = Estimate(0.0, size, "estimate", rule)
        return estimates

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        """A good start makes the term itself vanish, so the scale is that of the zeroth order over Z."""
        zeroth = sum(abs(values.get(term, 0.0)) for term in (UEHLING, WICHMANN_KROLL, MAGNETIC_LOOP))
        usual = zeroth * self.problem.configuration.electrons / self.problem.nucleus.z
        scale = max(abs(values[SCREENING]), usual)
        return {SCREENING: Target("screened vacuum polarisation", 5 * TOLERANCE * scale)}
