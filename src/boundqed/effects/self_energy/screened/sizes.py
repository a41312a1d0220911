"""How large the calculation is at each accuracy, and the uncertainty that it has to reach."""

from dataclasses import replace

from boundqed.effects.contract import Accuracy, Approach
from boundqed.effects.self_energy.contour import ContourSize
from boundqed.effects.self_energy.sizes import Discretisation, Sizes, energy_unit, hyperfine_unit, wave_scale
from boundqed.physics.extrapolation import sampled_waves
from boundqed.physics.green.grid import GridSize
from boundqed.physics.problem import Problem

# Each differs from the next in grid, box, first radius, path, nodes and splines.
_LADDER = [
    Discretisation(GridSize(8, 1.25, 0.8, 8.0), ContourSize(16, 24, 0.3), 0.8, 46),
    Discretisation(GridSize(8, 1.1, 0.88, 4.0), ContourSize(20, 32, 0.25), 0.65, 56),
    Discretisation(GridSize(8, 0.95, 0.96, 2.0), ContourSize(24, 40, 0.35), 0.55, 66),
    Discretisation(GridSize(10, 1.0, 1.1, 0.5), ContourSize(32, 56, 0.45), 0.4, 84),
]
SIZES: dict[Accuracy, Sizes] = {
    "quick": Sizes(_LADDER[1], _LADDER[0], 0.36),
    "standard": Sizes(_LADDER[2], _LADDER[1], 0.2),
    "high": Sizes(_LADDER[3], _LADDER[2], 0.13),
}
# Enough for 2s at quick accuracy. For a p state the two may agree by accident.
_ROUGH = Sizes(
    Discretisation(GridSize(6, 1.1, 0.84, 4.0), ContourSize(20, 24, 0.36), 0.8, 54),
    Discretisation(GridSize(6, 1.25, 0.76, 8.0), ContourSize(16, 21, 0.3), 1.0, 44),
    0.36,
)
# The first so many waves are too far from a smooth curve to be interpolated.
_UNBROKEN, _ROUGHLY_UNBROKEN = 8, 5
_WIDTHS_UNSEEN_TO = 20
_LEAN_STEP = 0.27


def is_faint(problem: Problem) -> bool:
    """Whether the level is an excited one of an open core. Its term is small beside the ground state's."""
    return problem.valence.n > problem.configuration.open_n


def choose_sizes(problem: Problem, approach: Approach) -> Sizes:
    if (accuracy := approach.accuracy) == "quick" and not problem.valence.ell:
        return _ROUGH
    if approach.lean and accuracy == "standard":
        return replace(SIZES["standard" if _is_large_g(problem) else "quick"], step=_LEAN_STEP)
    if is_faint(problem):
        return SIZES["standard" if accuracy == "high" else "quick"]
    return SIZES[accuracy]


def resolves_widths(problem: Problem, sizes: Sizes) -> bool:
    """Whether the product of the two photons' imaginary parts could be seen. 2s hardly decays."""
    return sizes is not _ROUGH or problem.nucleus.z > _WIDTHS_UNSEEN_TO


def _is_large_g(problem: Problem) -> bool:
    """Only a self-consistent start makes the term small: its counterterm cancels most of it."""
    return problem.observable.uniform and not problem.self_consistent


def _is_demanding(problem: Problem) -> bool:
    """A light ion's g factor has the tightest tolerance."""
    return _is_large_g(problem) and problem.nucleus.z <= 20


def waves_of(problem: Problem, sizes: Sizes) -> list[int]:
    """The multipoles that are computed. An orbital magnetic moment makes the high ones much larger."""
    step = sizes.step * (0.8 if problem.orbital_moment or _is_demanding(problem) else 1)
    unbroken = _ROUGHLY_UNBROKEN if sizes is _ROUGH else _UNBROKEN
    return sorted({*range(unbroken), *sampled_waves(wave_scale(problem), step)})


def for_wave(problem: Problem, size: Discretisation, wave: int | None) -> Discretisation:
    """The size of one wave."""
    grid, contour, more_on_arc = size.grid, size.contour, 24
    if size in (_ROUGH.fine, _ROUGH.coarse):
        if _is_large_g(problem):  # that needs a high order more than narrow panels
            grid = replace(grid, order=8, width=1.3 * grid.width)
        if problem.nucleus.z <= 30:  # 2s hardly radiates
            contour, more_on_arc = replace(contour, arc=contour.arc // 2 - 1), contour.arc - 6
    if wave in (0, 1):
        # These reach the other levels of the valence shell, whose triple poles lie next to the contour's
        # start. The monopole also needs a finer grid, for its infrared cancellation.
        contour = replace(contour, arc=contour.arc + more_on_arc, line=contour.line + 8)
        grid = replace(grid, order=grid.order + 4 * (wave == 0))
    elif wave is not None and wave > 3 and problem.observable.uniform and not _is_demanding(problem):
        # These take most of the time, and are smooth. An energy is cheap, and cancels more deeply.
        grid = replace(grid, order=grid.order - 2, width=0.85 * grid.width, inner=6 * grid.inner)
    return replace(size, grid=grid, contour=contour)


def target(problem: Problem) -> float:
    """The largest uncertainty at standard accuracy."""
    z = problem.nucleus.z
    if problem.observable.nuclear:
        return 1e-2 * hyperfine_unit(problem) / z
    if problem.observable.field:
        return 2e-10 if z <= 20 and not problem.orbital_moment else 2e-9
    return 1e-3 * energy_unit(problem) * (problem.valence.n / problem.configuration.open_n) ** 3 / z
