"""How large the calculation is at each accuracy, and the uncertainty that it has to reach."""

from dataclasses import dataclass, replace
from math import pi
from typing import NamedTuple

from boundqed.effects.contract import Accuracy
from boundqed.effects.self_energy.contour import ContourSize
from boundqed.physics.green.grid import GridSize
from boundqed.physics.problem import Problem


@dataclass(frozen=True)
class Discretisation:
    """All that stands between one partial wave and its exact value.

    free_step  of the integral over t in the free operators
    splines    the size of the basis of a self-consistent potential
    """

    grid: GridSize
    contour: ContourSize
    free_step: float
    splines: int


@dataclass(frozen=True)
class Sizes:
    """Values come from `fine`, and their errors from `coarse`. `step` spaces the partial waves."""

    fine: Discretisation
    coarse: Discretisation
    step: float


class Rung(NamedTuple):
    """The added-back part and some `waves`. `known` holds all that the sum over L has weights for.

    A `rough` one may leave out what is small.
    """

    size: Discretisation
    waves: tuple[int, ...]
    known: tuple[int, ...]
    rough: bool = False


# Each differs from the next in every respect: grid, box, first radius, path and nodes.
_LADDER = [
    Discretisation(GridSize(10, 1.25, 0.77, 6.0), ContourSize(24, 29, 0.62), 0.8, 44),
    Discretisation(GridSize(10, 1.1, 0.85, 2.0), ContourSize(24, 37, 0.55), 0.65, 54),
    Discretisation(GridSize(12, 1.15, 0.95, 0.7), ContourSize(32, 45, 0.48), 0.55, 66),
    Discretisation(GridSize(14, 1.1, 1.1, 0.1), ContourSize(48, 56, 0.4), 0.4, 84),
]
SIZES: dict[Accuracy, Sizes] = {
    "quick": Sizes(_LADDER[1], _LADDER[0], 0.3),
    "standard": Sizes(_LADDER[2], _LADDER[1], 0.19),
    "high": Sizes(_LADDER[3], _LADDER[2], 0.12),
}


def for_wave(size: Discretisation, wave: int | None) -> Discretisation:
    """Only the first waves have large parts that cancel, and need the full grid."""
    if wave is None or wave < 2:
        return size
    return replace(size, grid=replace(size.grid, order=size.grid.order - 2))


def wave_scale(problem: Problem) -> float:
    """The L beyond which the partial waves fall as L^-3: a few times the size of the orbit."""
    level = problem.valence
    return 4 * level.n * max(level.n, 2) / problem.nucleus.unstepped.coupling


def energy_unit(problem: Problem) -> float:
    """(alpha / pi) (Z alpha)^4 m c^2 / n^3 in hartree: the shift is this times F(Z alpha)."""
    return problem.alpha**3 / pi * problem.nucleus.z**4 / problem.valence.n**3


def hyperfine_unit(problem: Problem) -> float:
    """alpha / pi times the Dirac value of a point nucleus: the shift is about this times D(Z alpha)."""
    dirac = problem.valence.dirac_hyperfine(problem.nucleus.coupling)
    return problem.alpha / pi * dirac * problem.observable.size(problem.alpha)


def target(problem: Problem) -> float:
    """The largest uncertainty at standard accuracy. In light ions F is a small remainder of large parts."""
    z = problem.nucleus.z
    if problem.observable.nuclear:
        return 1e-4 * hyperfine_unit(problem)
    if problem.observable.field:
        return 2e-10 if z <= 20 else 2e-9
    return float(max(2e-5, 1e-3 / z**1.5) * energy_unit(problem))
