"""One partial wave of the self-energy, or the part that is added back to their sum."""

from dataclasses import dataclass
from functools import lru_cache

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.self_energy.contour import photon_contour
from boundqed.effects.self_energy.diagrams import Diagram, added_back, partial_wave, subtracted
from boundqed.effects.self_energy.sizes import Discretisation
from boundqed.effects.self_energy.terms import diagrams_of
from boundqed.physics.green.grid import GridSize
from boundqed.physics.green.states import CentralField, central_field
from boundqed.physics.problem import Problem
from boundqed.physics.system import Grids, prepared


@lru_cache(maxsize=12)
def _setting(problem: Problem, splines: int, grid: GridSize) -> tuple[CentralField, dict[str, list[Diagram]]]:
    field = central_field(prepared(problem, Grids(splines)), grid)
    return field, diagrams_of(problem, field)


@dataclass(frozen=True)
class SelfEnergyTask(KeyedTask):
    """Gives the value of each part. `wave` is the photon's L, or None for what is added back."""

    problem: Problem
    size: Discretisation
    wave: int | None

    def run(self) -> TaskResult:
        size, wave = self.size, self.wave
        field, parts = _setting(self.problem, size.splines, size.grid)
        if wave is None:
            return {name: [added_back(field, found, size.free_step)] for name, found in parts.items()}
        contour = photon_contour(field, [self.problem.valence], wave + 0.5, size.contour)
        values = partial_wave(field, wave, [subtracted(field, found) for found in parts.values()], contour)
        return {name: [value] for name, value in zip(parts, values.real.tolist(), strict=True)}
