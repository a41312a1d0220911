"""One partial wave of the screened self-energy, or the part that is added to their sum."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.self_energy.diagrams import Diagram, added_back
from boundqed.effects.self_energy.screened.diagrams import Screening
from boundqed.effects.self_energy.screened.merging import by_bra, by_potential
from boundqed.effects.self_energy.screened.subtraction import free_counterparts
from boundqed.effects.self_energy.screened.waves import imaginary_part, multipole
from boundqed.effects.self_energy.sizes import Discretisation
from boundqed.physics.arrays import Array
from boundqed.physics.green.grid import GridSize
from boundqed.physics.green.states import CentralField, central_field
from boundqed.physics.levels import Level
from boundqed.physics.perturbed_orbitals import PerturbedOrbitals
from boundqed.physics.problem import Gauge, Problem
from boundqed.physics.system import Grids, Interaction, System, prepared

PARTS = ("irreducible", "vertex")
# The product of two widths is at most a few parts in a thousand of the whole, so one size serves it.
_WIDTH_GRID, _WIDTH_SPLINES = GridSize(10, 1.25, 0.8, 4.0), 54


class Setting(NamedTuple):
    """The `bound` diagrams of each of `PARTS` or of their whole, and their `free` counterparts."""

    system: System
    field: CentralField
    bound: list[list[Diagram]]
    free: list[list[Diagram]]

    @property
    def levels(self) -> list[Level]:
        return [*self.system.configuration.model_space, *self.system.configuration.core]

    def named(self, values: Array) -> TaskResult:
        """From one value for each list of diagrams."""
        names = PARTS if len(self.bound) > 1 else ("whole",)
        return {
            name: [value * self.system.problem.unit]
            for name, value in zip(names, values.tolist(), strict=True)
        }

    @property
    def subtracted(self) -> list[list[Diagram]]:
        return [
            [*bound, *(replace(diagram, factor=-diagram.factor) for diagram in free)]
            for bound, free in zip(self.bound, self.free, strict=True)
        ]


@lru_cache(maxsize=12)
def setting(
    problem: Problem,
    gauge: Gauge,
    grids: Grids,
    grid: GridSize,
    part: Callable[[Array], Array] = np.real,
    apart: bool = True,
) -> Setting:
    system = prepared(problem, grids, Interaction(gauge))
    field = central_field(system, grid)
    screening = Screening(PerturbedOrbitals(system, field.grid.r), field, part)
    bound = [by_bra(screening.irreducible()), by_bra(by_potential(field.grid, screening.vertex()))]
    if not apart:  # many diagrams of the two differ in their bra alone
        bound = [by_bra(chain(*bound))]
    return Setting(system, field, bound, [free_counterparts(field, diagrams) for diagrams in bound])


@dataclass(frozen=True)
class ScreenedTask(KeyedTask):
    """Gives the value of each part, or unless they are wanted `apart` that of the whole.

    gauge   of the exchanged photon
    wave    the multipole L of the loop's photon, or None for what is added to their sum
    """

    problem: Problem
    gauge: Gauge
    size: Discretisation
    wave: int | None
    apart: bool = True

    def run(self) -> TaskResult:
        size = self.size
        at = setting(self.problem, self.gauge, Grids(size.splines), size.grid, apart=self.apart)
        if self.wave is None:
            values = np.array([added_back(at.field, free, size.free_step) for free in at.free])
        else:
            values = multipole(at.field, at.levels, self.wave, at.subtracted, size.contour)
        return at.named(values)


@dataclass(frozen=True)
class WidthsTask(KeyedTask):
    """Both photons can be real. The product of their imaginary parts adds to the real shift."""

    problem: Problem
    gauge: Gauge
    apart: bool = True

    def run(self) -> TaskResult:
        at = setting(self.problem, self.gauge, Grids(_WIDTH_SPLINES), _WIDTH_GRID, np.imag, self.apart)
        return at.named(-imaginary_part(at.field, at.levels, at.bound))
