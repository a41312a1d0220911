"""Recoil in the hyperfine constant, as a fraction of it: the reduced mass, (1 + m / M)^-3 - 1.

The rest depends on the nucleus's structure, and is an uncertainty. Within a Compton wavelength, and so alike
in all s states, it is of the size (3 / pi) Z alpha (m / M) ln(1 / m R). The nucleus's own motion makes a
current too, which counts as 1 / g against its moment, with g = (mu / I) M / (Z m_p).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import hypot, log, pi

from boundqed.coefficients import coefficient, factor, source
from boundqed.effects.contract import Estimate
from boundqed.effects.driver.scheme import Formula
from boundqed.effects.names import ErrorSource, TermId
from boundqed.effects.recoil import OF_THE_CORE, REDUCED_MASS
from boundqed.physics.constants import COMPTON_FM, ELECTRON_MASS_U, PROTON_ELECTRON_MASS_RATIO


@dataclass(frozen=True)
class HyperfineRecoil(Formula):
    def terms(self) -> Mapping[TermId, Estimate]:
        problem, nucleus, isotope = self.problem, self.problem.nucleus, self.problem.isotope
        assert isotope
        ratio, x, level = ELECTRON_MASS_U / isotope.mass, nucleus.coupling, problem.valence
        size = ratio * hypot(1, nucleus.z * ratio * PROTON_ELECTRON_MASS_RATIO / isotope.g_factor)
        unknown = ErrorSource(
            "recoil beyond the reduced mass", (f"Z = {nucleus.z}", f"A = {isotope.mass_number}")
        )
        shared = {
            unknown: size * 3 / pi * x * log(COMPTON_FM / nucleus.rms_radius_fm),
            unknown.within(level.name): size
            * (1 if level.ell else factor("hyperfine_recoil", "state") * x * x),
        }
        errors = {REDUCED_MASS: shared}
        if problem.configuration.core:
            own = unknown.within(level.name, f"{problem.configuration.electrons} electrons")
            errors[OF_THE_CORE] = shared | {own: factor("hyperfine_recoil", "mass_polarization") * size}
        value, origin = (
            (1 + ratio) ** coefficient("hyperfine_reduced_mass") - 1,
            source("hyperfine_reduced_mass"),
        )
        return {
            term: Estimate(value, hypot(*own.values()), "series", origin, own) for term, own in errors.items()
        }
