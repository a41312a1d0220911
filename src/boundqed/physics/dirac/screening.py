"""Local screening potentials U(r), self-consistent or tabulated.

    U(r) = alpha integral rho(s) / max(r, s) ds - x (alpha / r) (81 r rho(r) / (32 pi^2))^(1/3)

with rho = sum of P^2 + Q^2. Core-Hartree takes the core's density and x = 0. The others take all N electrons
and x = 0, 2/3 or 1, and Latter's tail: r U never exceeds (N - 1) alpha.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from boundqed.errors import CalculationError, InputError
from boundqed.physics.arrays import Array
from boundqed.physics.configuration import Configuration
from boundqed.physics.dirac.panels import by_panel
from boundqed.physics.dirac.spectrum import DualBalance, eigenstates, level_index, refined
from boundqed.physics.dirac.splines import Sample, Splines
from boundqed.physics.levels import Level
from boundqed.physics.problem import PotentialName, TabulatedPotential
from boundqed.physics.tabulation import interpolated, sampled

EXCHANGE_WEIGHT = {"dirac-hartree": 0.0, "kohn-sham": 2 / 3, "dirac-slater": 1.0}
MAX_ITERATIONS = 60
TOLERANCE = 1e-10  # of the screening charge r U / alpha
_SETTLED = 0.02  # after a smaller step of that charge, the orbitals before are close enough to start from
_TABLE_RANGE, _TABLE_POINTS = (1e-9, 1e3), 2048  # in bohr


class Screening(Protocol):
    @property
    def kinks(self) -> Sequence[float]:
        """Radii at which the potential is not smooth."""

    def __call__(self, r: Array) -> Array: ...


def tabulate_potential(function: Callable[..., object]) -> TabulatedPotential:
    """Sample a smooth screening potential, a function from r in bohr to U in hartree."""
    r = np.geomspace(*_TABLE_RANGE, _TABLE_POINTS)
    charge = r * sampled(function, r, "The potential must map r in bohr to a real U in hartree")
    if not np.isfinite(charge).all():
        raise InputError(f"The potential is not finite at r = {r[~np.isfinite(charge)][0]:.3g} bohr.")
    if abs(charge[0] - charge[1]) > 1e-6 or abs(charge[-1] - charge[-2]) > 1e-3:
        raise InputError("r U(r) must stay finite as r -> 0 and as r -> infinity, like a screening charge.")
    return TabulatedPotential(tuple(charge.tolist()))


class Tabulated:
    """Local polynomial interpolation of r U in log r."""

    kinks = ()

    def __init__(self, table: TabulatedPotential, alpha: float) -> None:
        self.charge, self.alpha = np.array(table.charge), alpha
        self.central_charge = float(self.charge[0]) if abs(self.charge[0]) > 1e-5 else 0.0

    def __call__(self, r: Array) -> Array:
        charge = interpolated(self.charge, _TABLE_RANGE, r * self.alpha)
        floor = 0.0 if self.central_charge else _TABLE_RANGE[0] / self.alpha
        return np.asarray(self.alpha * charge / np.maximum(r, floor))


@dataclass(frozen=True)
class SelfConsistent:
    """The potential of some orbitals, each given as (occupation, basis, coefficients)."""

    splines: Splines
    orbitals: Sequence[tuple[float, DualBalance, Array]]
    exchange: float
    latter: float
    alpha: float
    kinks: Sequence[float] = ()

    def _density(self, sample: Sample) -> Array:
        density = np.zeros(sample.r.size)
        for basis in dict.fromkeys(basis for _, basis, _ in self.orbitals):
            counts, vectors = zip(*((n, v) for n, own, v in self.orbitals if own is basis), strict=True)
            functions = basis.at(sample).combined(np.array(vectors))
            density += np.array(counts) @ (functions.large**2 + functions.small**2)
        return density

    @cached_property
    def _on_grid(self) -> Array:
        return self._density(self.splines.on_grid)

    @cached_property
    def _hartree(self) -> Array:
        """Y solves -Y'' = rho / r in the splines."""
        splines, (panels, _, (f, *_)) = self.splines, self.splines.on_grid
        return np.linalg.solve(
            splines.stiffness, panels.sums(f * by_panel(splines.weight * self._on_grid, f))
        )

    def charge(self, r: Array) -> Array:
        """r U / alpha before Latter's correction."""
        splines, inside = self.splines, np.minimum(r, self.splines.knots[-1])
        sample = splines.on_grid if r is splines.r else splines.at(inside)
        charge = inside * sample.panels.combined(self._hartree, sample.over_r[0])
        if self.exchange:
            density = self._on_grid if r is splines.r else self._density(sample) * (r == inside)
            charge -= self.exchange * np.cbrt(81 / (32 * np.pi**2) * r * density)
        return np.asarray(charge)

    def __call__(self, r: Array) -> Array:
        return np.asarray(self.alpha * np.minimum(self.charge(r), self.latter) / r)

    def crossings(self) -> list[float]:
        """Where Latter's tail takes over."""
        r = self.splines.r
        found = []
        for index in np.flatnonzero(np.diff(self.charge(r) > self.latter)):
            fine = np.linspace(r[index], r[index + 1], 200)
            excess = self.charge(fine) - self.latter
            found.append(float(np.interp(0.0, np.sign(excess[-1]) * excess, fine)))
        return found


def self_consistent(
    name: PotentialName,
    configuration: Configuration,
    grid: Callable[[Sequence[float]], Splines],
    nuclear: Callable[[Array], Array],
    central_charge: float,
    alpha: float,
) -> SelfConsistent:
    """Iterate to self-consistency; then again, on a `grid` that knows where Latter's tail begins."""
    occupied: list[tuple[float, Level]] = [(n, level) for level, n in configuration.occupations.items()]
    latter = np.inf
    if name != "core-hartree":
        latter = sum(count for count, _ in occupied)
        # Levels that mix need one potential, and so share the valence electron.
        occupied += [(1 / len(configuration.model_space), level) for level in configuration.model_space]
    field: SelfConsistent | None = None
    levels, vectors = [level for _, level in occupied], list[Array]()
    for tolerance in (1e-5, TOLERANCE) if np.isfinite(latter) else (TOLERANCE,):
        kinks = field.crossings() if field else []
        splines = grid(kinks)
        bases = {level.kappa: DualBalance(splines, level.kappa, central_charge) for _, level in occupied}
        bare = {kappa: basis.hamiltonian(nuclear(splines.r)) for kappa, basis in bases.items()}
        screening = field(splines.r) if field else np.zeros_like(splines.r)
        history: list[tuple[Array, Array]] = []
        for _ in range(MAX_ITERATIONS):
            matrices = {kappa: (h + bases[kappa].matrix(screening), s) for kappa, (h, s) in bare.items()}
            if history and np.abs(history[-1][1]).max() < _SETTLED:
                vectors = [
                    refined(*matrices[level.kappa], old) for level, old in zip(levels, vectors, strict=True)
                ]
            else:
                states = {kappa: eigenstates(*pair)[1] for kappa, pair in matrices.items()}
                vectors = [states[k][len(states[k]) // 2 + level_index(n, k)] for n, k in levels]
            orbitals = [
                (count, bases[level.kappa], v) for (count, level), v in zip(occupied, vectors, strict=True)
            ]
            field = SelfConsistent(splines, orbitals, EXCHANGE_WEIGHT.get(name, 0.0), latter, alpha, kinks)
            produced = field(splines.r)
            history = [*history[-5:], (produced, (produced - screening) * splines.r / alpha)]
            if np.abs(history[-1][1]).max() < tolerance:
                break
            screening = _anderson(history)
        else:
            raise CalculationError(
                f"The {name} potential is not self-consistent after {MAX_ITERATIONS} steps."
            )
    assert field is not None
    return field


def _anderson(history: Sequence[tuple[Array, Array]]) -> Array:
    """The combination of the potentials produced so far whose residual is least."""
    produced, residuals = (np.array(column) for column in zip(*history, strict=True))
    steps = np.linalg.lstsq((residuals[:-1] - residuals[-1]).T, -residuals[-1], rcond=1e-10)[0]
    return np.asarray(produced[-1] + steps @ (produced[:-1] - produced[-1]))
