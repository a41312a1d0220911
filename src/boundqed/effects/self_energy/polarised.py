"""The self-energy with one closed electron loop, for the energy of one electron in the Coulomb field.

in the polarised field  its first order in the Uehling potential, which takes the place of an external field
loop in the photon      its sum over the massive photons of that loop, each renormalised on the mass shell
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import pi

from boundqed.coefficients import factor
from boundqed.effects.contract import KeyedTask, Task, TaskResult
from boundqed.effects.driver.scheme import Ladder, Reading, Readings, Scaling, Target
from boundqed.effects.names import TermId
from boundqed.effects.self_energy import IN_POLARISED_FIELD, LOOP_IN_PHOTON
from boundqed.effects.self_energy.contour import photon_contour
from boundqed.effects.self_energy.diagrams import Diagram, added_back, partial_wave, subtracted
from boundqed.effects.self_energy.planning import PhotonLoop
from boundqed.effects.self_energy.sizes import (
    SIZES,
    Discretisation,
    Rung,
    Sizes,
    energy_unit,
    for_wave,
    wave_scale,
)
from boundqed.effects.self_energy.terms import diagrams_of
from boundqed.physics.dirac.operators import Scalar
from boundqed.physics.extrapolation import WaveSum, loop_sum, sampled_waves
from boundqed.physics.green.grid import GridSize
from boundqed.physics.green.states import CentralField, central_field
from boundqed.physics.problem import Problem
from boundqed.physics.system import Grids, prepared
from boundqed.physics.uehling import lepton_loop, sparse_lepton_loop, uehling_potential

# From there on, the unknown terms of two loops are hundreds of times the error of a sum over fewer waves.
_FEW_WAVES_FROM_Z, _WIDE_STEP = 15, 0.4


@lru_cache(maxsize=12)
def _setting(problem: Problem, grid: GridSize, in_photon: bool) -> tuple[CentralField, list[Diagram]]:
    field = central_field(prepared(problem, Grids(0)), grid)  # the Coulomb field needs no splines
    if not in_photon:
        field.external = Scalar(uehling_potential(problem.nucleus, lepton_loop(problem.alpha), field.grid.r))
    return field, [diagram for part in diagrams_of(problem, field).values() for diagram in part]


@dataclass(frozen=True)
class PolarisedTask(KeyedTask):
    """One `wave`, or for None what is added back. With `masses`, so many stand for the loop in the photon."""

    problem: Problem
    size: Discretisation
    wave: int | None
    masses: int = 0

    def run(self) -> TaskResult:
        size, wave, total = self.size, self.wave, 0.0
        field, diagrams = _setting(self.problem, size.grid, bool(self.masses))
        photons = sparse_lepton_loop(field.alpha, self.masses) if self.masses else ([0.0], [1.0])
        for mass, weight in zip(*photons, strict=True):
            if wave is None:
                total += weight * added_back(field, diagrams, size.free_step, mass)
            else:
                contour = photon_contour(field, [self.problem.valence], wave + 0.5, size.contour, mass)
                total += weight * partial_wave(field, wave, [subtracted(field, diagrams)], contour)[0].real
        return {"whole": [float(total)]}


@dataclass(frozen=True)
class InPolarisedField(PhotonLoop):
    term = IN_POLARISED_FIELD
    quick, high = 4.0, 0.4
    hydrogenic = True

    @property
    def sizes(self) -> Sizes:
        """These terms are a few thousandths of the self-energy, and so do with a coarser size."""
        return SIZES["standard" if self.approach.accuracy == "high" else "quick"]

    def series(self, waves: tuple[int, ...]) -> WaveSum:
        return loop_sum(waves, self.scale, smooth=1)

    @property
    def scale(self) -> float:
        return wave_scale(self.problem)

    @property
    def waves(self) -> Sequence[int]:
        few = self.problem.nucleus.z >= _FEW_WAVES_FROM_Z and self.approach.accuracy != "high"
        return sampled_waves(self.scale, _WIDE_STEP if few else self.sizes.step)

    def ladder(self) -> Ladder[Rung]:
        """They are too small, too, for a run to improve the total's slopes."""
        return super().ladder()._replace(rough={})

    def task(self, size: Discretisation, wave: int | None) -> Task:
        return PolarisedTask(self.problem.hydrogenic(), for_wave(size, wave), wave, cost=0.015)

    def read(self, size: Rung, results: Sequence[TaskResult]) -> Readings:
        found = super().read(size, results)
        whole = found.terms[self.term]
        assert isinstance(whole, Reading)
        return found._replace(terms={self.term: replace(whole, omitted=self._omitted(whole.value))})

    def _omitted(self, value: float) -> dict[str, float]:
        """The loop is a free one. Its binding is taken to count as it does in one loop."""
        problem = self.problem
        share = factor("closed_loops", "bound") * (problem.nucleus.coupling * problem.valence.kappa) ** 2
        if problem.valence.ell > 1:  # it stays where the bound loop's long range counts at every Z
            share = factor("closed_loops", "bound_d")
        return {"bound_loop": share * abs(value)}

    def scaling(self) -> Scaling:
        return Scaling(5, loop=True, resolution=1e-7)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        unit = energy_unit(self.problem) * self.problem.alpha / pi
        return {self.term: Target(f"term '{self.term.words}'", 5e-3 * unit)}


@dataclass(frozen=True)
class LoopInPhoton(InPolarisedField):
    term = LOOP_IN_PHOTON

    @property
    def scale(self) -> float:
        """A heavier photon has a shorter range, and so more waves."""
        return 4 * wave_scale(self.problem)

    def task(self, size: Discretisation, wave: int | None) -> Task:
        masses = 3 + (size == self.sizes.fine) + (self.approach.accuracy == "high")
        return PolarisedTask(
            self.problem.hydrogenic(), for_wave(size, wave), wave, masses, cost=0.008 * masses
        )

    def _omitted(self, value: float) -> dict[str, float]:
        """The nucleus's field in this loop is the light-by-light term of the published ones."""
        return {}

    def scaling(self) -> Scaling:
        return Scaling(4, loop=True, resolution=1e-7)
