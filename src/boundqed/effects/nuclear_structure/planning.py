"""The nuclear polarisation and the nuclear model, as fractions of the finite-size effect."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import hypot

from boundqed.coefficients import coefficient, factor, source
from boundqed.effects.contract import Estimate
from boundqed.effects.driver.scheme import Formula
from boundqed.effects.names import ErrorSource, TermId
from boundqed.effects.nuclear_structure import MODEL, POLARIZATION
from boundqed.effects.nuclear_structure.size_effect import shape_sensitivity, size_effect, skin_excess
from boundqed.effects.unknowns import common_and_own, over_z
from boundqed.physics import shielding

_MODEL_SOURCE = "the difference between a Fermi distribution and a uniform ball of the same rms radius"


@dataclass(frozen=True)
class NuclearStructure(Formula):
    def terms(self) -> Mapping[TermId, Estimate]:
        nucleus = self.problem.nucleus
        if nucleus.model == "point":
            return dict.fromkeys(
                (POLARIZATION, MODEL), Estimate(0.0, 0.0, "estimate", "a point charge has no structure")
            )
        fraction, soft = coefficient("nuclear_polarization"), nucleus.z <= factor("nucleus", "soft_to_z")
        doubt = fraction * factor("nucleus", "soft_polarization" if soft else "polarization")
        polarization = self._unknowns("nuclear polarisation", doubt)
        # The two models' difference covers a wrong skin and the deformation. A ball is off by it besides.
        excess = skin_excess(nucleus) * (2 if nucleus.model == "sphere" else 1)
        shape = self._unknowns("the shape of the nucleus", shape_sensitivity(nucleus) * excess)
        value, size = fraction * self._size(), hypot(*polarization.values())
        return {
            POLARIZATION: Estimate(value, size, "series", source("nuclear_polarization"), polarization),
            MODEL: Estimate(0.0, hypot(*shape.values()), "estimate", _MODEL_SOURCE, shape),
        }

    def _size(self) -> float:
        problem, weights = self.problem, shielding.total_weights(self.problem)
        return sum(
            w * size_effect(problem.nucleus, level, problem.observable) for level, w in weights.items()
        )

    def _unknowns(self, words: str, fraction: float) -> Mapping[ErrorSource, float]:
        """An unknown fraction of the size effect: partly a trend with Z, and partly the nuclide's own.

        Each state has besides its own few per cent of that, and the error of its screening.
        """
        problem, nucleus, size = self.problem, self.problem.nucleus, self._size()
        own = factor("nucleus", "state_share") * nucleus.coupling**2 * size
        screening = size - size_effect(nucleus, problem.valence, problem.observable)
        isotope = (
            f"A = {problem.isotope.mass_number}"
            if problem.isotope
            else f"radius {nucleus.rms_radius_fm:g} fm"
        )
        nuclide = ErrorSource(words, (f"Z = {nucleus.z}", isotope))
        state = nuclide.within(problem.valence.name, f"{problem.configuration.electrons} electrons")
        trend, rest = common_and_own(fraction * size)
        return over_z(ErrorSource(words), nucleus.z, trend) | {
            nuclide: rest,
            state: fraction * hypot(own, shielding.doubt() * screening),
        }
