"""Loops of heavier particles in the Uehling potential: `muonic` and `hadronic`.

With a core, and beyond order 0, each includes its potential in one-photon exchange.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from boundqed.coefficients import factor, source
from boundqed.effects.contract import TaskResult
from boundqed.effects.driver.scheme import Reading, Readings
from boundqed.effects.names import ErrorSource
from boundqed.effects.vacuum_polarization import HADRONIC, MUONIC
from boundqed.effects.vacuum_polarization.shifts import Loops, Shifts
from boundqed.effects.vacuum_polarization.sizes import Rung
from boundqed.physics.constants import MUON_ELECTRON_MASS_RATIO
from boundqed.physics.uehling import MassivePhotons, hadron_loop, lepton_loop


@dataclass(frozen=True)
class Heavy(Loops):
    loops = ()

    @property
    def orders(self) -> Sequence[int]:
        return (0, 1) if self.problem.configuration.core and self.approach.reaches(1) else (0,)

    def _shift(self, shifts: Shifts, photons: MassivePhotons) -> Reading:
        zeroth = shifts.uehling(0, photons)
        if 1 not in self.orders:
            return zeroth
        # The second order, and the loop in the exchanged photon.
        left_out = abs(zeroth.value) * (self.problem.configuration.electrons / self.problem.nucleus.z) ** 2
        return zeroth + shifts.uehling(1, photons) + Reading(0.0, omitted={"screening": left_out})

    def read(self, size: Rung, results: Sequence[TaskResult]) -> Readings:
        shifts, alpha = self.shifts(size, results), self.problem.alpha
        muonic = self._shift(shifts, lepton_loop(alpha, MUON_ELECTRON_MASS_RATIO))
        hadronic = self._shift(shifts, hadron_loop(alpha))
        doubt = factor("hadronic", "doubt") * hadronic.value
        hadronic = replace(
            hadronic + Reading(0.0, errors={"parametrisation": abs(doubt)}),
            source=source("hadronic"),
            shared={ErrorSource("the parametrisation of hadronic vacuum polarisation"): doubt},
        )
        return Readings({MUONIC: muonic, HADRONIC: hadronic}, shifts.convergence())
