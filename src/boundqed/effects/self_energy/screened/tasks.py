"""One partial wave of the screened self-energy, or the part that is added to their sum."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.self_energy.diagrams import Diagram, added_back
from boundqed.effects.self_energy.screened.diagrams import Screening
from boundqed.effects.self_energy.screened.merging import by_bra, by_potential
from boundqed.effects.self_energy.screened.subtraction import free_counterparts
from boundqed.effects.self_energy.screened.waves import imaginary_part, multipole
from boundqed.effects.self_energy.tasks import Run
from boundqed.physics.arrays import Array
from boundqed.physics.green.grid import GridSize
from boundqed.physics.green.states import CentralField, central_field
from boundqed.physics.perturbed_orbitals import PerturbedOrbitals
from boundqed.physics.problem import Gauge, Level, Problem
from boundqed.physics.system import Grids, Interaction, System, prepared

TERMS = ("screened_self_energy.irreducible", "screened_self_energy.vertex")
# The product of two widths is at most a few parts in a thousand of the whole, so one size serves it.
_WIDTH_GRID, _WIDTH_SPLINES = GridSize(10, 1.25, 0.8, 4.0), 54


class Setting(NamedTuple):
    """The `bound` diagrams of each of `TERMS`, and their `free` counterparts."""

    system: System
    field: CentralField
    bound: list[list[Diagram]]
    free: list[list[Diagram]]

    @property
    def levels(self) -> list[Level]:
        return [self.system.configuration.valence, *self.system.configuration.core]

    @property
    def subtracted(self) -> list[list[Diagram]]:
        return [
            [*bound, *(replace(diagram, factor=-diagram.factor) for diagram in free)]
            for bound, free in zip(self.bound, self.free, strict=True)
        ]

    def observed(self, values: Array) -> Array:
        """The diagrams are those of the energy alone, or of its first order in the field alone."""
        return self.system.observed(np.array([values, values]))


@lru_cache(maxsize=12)
def setting(
    problem: Problem, gauge: Gauge, grids: Grids, grid: GridSize, part: Callable[[Array], Array] = np.real
) -> Setting:
    system = prepared(problem, grids, Interaction(gauge))
    field = central_field(system, grid)
    screening = Screening(PerturbedOrbitals(system, field.grid.r), field, part)
    bound = [by_bra(screening.irreducible()), by_bra(by_potential(field.grid, screening.vertex()))]
    return Setting(system, field, bound, [free_counterparts(field, diagrams) for diagrams in bound])


@dataclass(frozen=True)
class ScreenedTask(KeyedTask):
    """Gives each term's value in each of the `runs`.

    gauge   of the exchanged photon
    wave    the multipole L of the loop's photon, or None for what is added to their sum
    widths  whether to add the product of the imaginary parts
    """

    problem: Problem
    gauge: Gauge
    runs: tuple[Run, ...]
    wave: int | None
    widths: bool = False

    def _values(self, run: Run) -> Array:
        size = run.size
        at = setting(self.problem, self.gauge, Grids(size.splines, radius_step=run.radius_step), size.grid)
        if self.wave is None:
            return at.observed(np.array([added_back(at.field, free, size.free_step) for free in at.free]))
        return at.observed(multipole(at.field, at.levels, self.wave, at.subtracted, size.contour))

    def _widths(self) -> Array:
        """Both photons can be real. The product of their imaginary parts adds to the real shift."""
        at = setting(self.problem, self.gauge, Grids(_WIDTH_SPLINES), _WIDTH_GRID, np.imag)
        return -at.observed(imaginary_part(at.field, at.levels, at.bound))

    def run(self) -> TaskResult:
        values = np.array([self._values(run) for run in self.runs])
        if self.widths:
            values += self._widths()
        return dict(zip(TERMS, values.T.tolist(), strict=True))
