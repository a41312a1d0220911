"""The Dirac spectrum in the dual-kinetic-balance basis (Shabaev et al., PRL 93, 130405 (2004)).

With psi = (P Omega_kappa, i Q Omega_-kappa) / r, the basis functions (P, Q) are
(B, (B' + kappa B / r) / 2) and ((B' - kappa B / r) / 2, B). Energies leave out the rest mass.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np

from boundqed.errors import CalculationError
from boundqed.physics.angular import orbital_l
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.panels import Panels, by_panel
from boundqed.physics.dirac.splines import Sample, Splines

_SIGNED_LEVELS = 8  # of each kappa


@dataclass(frozen=True, eq=False)
class Radial:
    """P and Q of one or many functions of one kappa, on the quadrature points (the last axis)."""

    kappa: int
    large: Array
    small: Array

    def __getitem__(self, index: int | Array) -> "Radial":
        return Radial(self.kappa, self.large[index], self.small[index])


class RadialBasis(NamedTuple):
    """P and Q of the basis functions of one kappa, on some `panels`."""

    kappa: int
    panels: Panels
    large: Array
    small: Array

    def combined(self, coefficients: Array) -> Radial:
        """The sums with these coefficients [..., function]."""
        return Radial(
            self.kappa, *(self.panels.combined(coefficients, own) for own in (self.large, self.small))
        )

    def products(self, other: "RadialBasis", terms: Iterable[tuple[int, int, Array]]) -> Array:
        """The sum over the points and the terms (own component, the other's, weight [point])."""
        own, others = (self.large, self.small), (other.large, other.small)
        left, right = zip(*((own[i] * by_panel(w, own[i]), others[j]) for i, j, w in terms), strict=True)
        return self.panels.products(np.hstack(left), other.panels, np.hstack(right))


class DualBalance:
    """The basis of one kappa. `central_charge` is -r V(r) at the origin, and sets the power of r there."""

    def __init__(self, splines: Splines, kappa: int, central_charge: float) -> None:
        self.splines, self.kappa = splines, kappa
        self.power = sqrt(kappa**2 - central_charge**2) - abs(kappa)
        # Both kinds of function must use the same splines, or the odd one out becomes a spurious state.
        # Only |kappa| = 1 needs B ~ r. The last two splines would leave P or Q finite at the wall.
        self._first = 0 if abs(kappa) == 1 else max(1, min(orbital_l(kappa) - 1, splines.order - 4))
        self.on_grid, self._slope = self._functions(splines.on_grid)

    def _functions(self, sample: Sample) -> tuple[RadialBasis, Array]:
        """P and Q; and P' - power P / r."""
        kappa, (panels, r, (f, df, ddf)) = self.kappa, sample
        plain, steep = r * f, r * df
        large = [plain, (steep + (1 - kappa) * f) / 2]
        small = [(steep + (1 + kappa) * f) / 2, plain]
        slope = [f + steep, (r * ddf + (2 - kappa) * df) / 2]
        if self.power and abs(kappa) == 1:
            # B ~ r leaves one component finite at the origin, which a point charge cannot bear.
            width, degree, first = self.splines.knots[1], self.splines.order - 1, panels.index[:, None] == 0
            t = np.minimum(r / width, 1.0)
            mended = steep / 2 + f - degree / width * (1 - t) ** degree
            # Just beside the origin that difference is taken from its slope, to keep its digits.
            mended = np.where(t < 1e-8, r * (1.5 * df + (degree / width) ** 2), mended)
            np.copyto(large[1] if kappa < 0 else small[0], mended, where=first)
            slope[1] += (kappa < 0) * first * (degree / width) ** 2 * (1 - t) ** (degree - 1)
        functions = [np.concatenate(kinds, axis=2) for kinds in (large, small, slope)]
        if self.power:
            functions = [own * r**self.power for own in functions]
        index, count = panels.index - self._first, panels.count - self._first - 2
        index = np.where((index >= 0) & (index < count), index, 2 * count)
        return RadialBasis(
            kappa, Panels(np.hstack([index, index + count]), 2 * count), *functions[:2]
        ), functions[2]

    def at(self, sample: Sample) -> RadialBasis:
        return self.on_grid if sample is self.splines.on_grid else self._functions(sample)[0]

    def matrix(self, potential: Array) -> Array:
        """The matrix of a local potential, given on the quadrature points."""
        weight = self.splines.weight * potential
        return self.on_grid.products(self.on_grid, [(0, 0, weight), (1, 1, weight)])

    def hamiltonian(self, potential: Array) -> tuple[Array, Array]:
        """H - m and the overlap: H - m = [[V, -d/dr + kappa/r], [d/dr + kappa/r, V - 2]]."""
        _, panels, large, small = self.on_grid
        weight, halved = by_panel(self.splines.weight, large), by_panel(potential / 2, large)
        raised = self._slope + large * ((self.kappa + self.power) / self.splines.on_grid.r)
        acted = [np.hstack([large * halved, raised + small * (halved - 1)]), np.hstack([large, small]) / 2]
        half, overlap = panels.products(np.hstack([large * weight, small * weight]), panels, np.array(acted))
        return half + half.T, overlap + overlap.T


def eigenstates(hamiltonian: Array, overlap: Array) -> tuple[Array, Array]:
    """Energies, ascending, and coefficients [state, basis function] of H c = E S c.

    The spectrum spans ten decades, and a dense solver errs by rounding times its top. First-order
    corrections (Ogita and Aishima, Jpn. J. Ind. Appl. Math. 35, 1007 (2018)) restore the bound states.
    """
    scale = 1 / np.sqrt(np.diag(overlap))
    whiten = np.linalg.inv(np.linalg.cholesky(overlap * scale * scale[:, None])) * scale
    vectors = np.linalg.eigh(whiten @ hamiltonian @ whiten.T)[1].T @ whiten
    for _ in range(5):
        h, s = vectors @ hamiltonian @ vectors.T, vectors @ overlap @ vectors.T
        energies = np.diag(h) / np.diag(s)
        gaps = energies[:, None] - energies + np.eye(len(energies))
        step = ((h + h.T) - energies[:, None] * (s + s.T)) / (2 * gaps)
        np.fill_diagonal(step, (1 - np.diag(s)) / 2)
        vectors = vectors + step @ vectors
        # In a wide box the states near -2 m lie so close that rounding alone mixes them by more than 1e-8.
        if (np.abs(step) < 1e-8 + 1e-13 * np.abs(energies / gaps)).all():
            return energies, vectors
    raise CalculationError("The Dirac spectrum is lost in rounding; use fewer splines.")


def refined(hamiltonian: Array, overlap: Array, guess: Array) -> Array:
    """The state next to a good `guess`, by two steps of Rayleigh's iteration. Each cubes the error."""
    scale = 1 / np.sqrt(np.diag(overlap))
    for _ in range(2):
        source = overlap @ guess
        energy = (guess @ hamiltonian @ guess) / (guess @ source) * (1 + 1e-9)  # never exactly singular
        guess = scale * np.linalg.solve(
            (hamiltonian - energy * overlap) * scale * scale[:, None], scale * source
        )
        guess /= sqrt(guess @ overlap @ guess)
    return guess


def level_index(n: int, kappa: int) -> int:
    """The place of a bound state among the positive-energy states of its kappa."""
    return n - orbital_l(kappa) - 1


class Spectrum:
    """All states of one kappa: their `energies`, and their coefficients in the basis, `vectors`."""

    def __init__(self, basis: DualBalance, potential: Array, positive_only: bool = False) -> None:
        energies, vectors = eigenstates(*basis.hamiltonian(potential))
        if np.count_nonzero(energies < -1.0) * 2 != len(energies):
            raise CalculationError(
                f"The basis has a spurious state at kappa = {basis.kappa}; use more splines."
            )
        first = int(np.searchsorted(energies, -1.0)) if positive_only else 0
        self.basis, self.kappa = basis, basis.kappa
        self.energies, self.vectors = energies[first:], vectors[first:]
        self.negative = self.energies < -1.0
        # P is positive where it is largest, so that an element between two levels has one sign in all bases.
        levels = vectors[len(vectors) // 2 :][:_SIGNED_LEVELS]
        large = basis.on_grid.panels.combined(levels, basis.on_grid.large)
        levels[large.max(axis=1) < -large.min(axis=1)] *= -1

    @cached_property
    def states(self) -> Radial:
        """On the quadrature points."""
        return self.basis.on_grid.combined(self.vectors)

    def index(self, n: int) -> int:
        """The position of the bound state with principal quantum number n."""
        return int(np.count_nonzero(self.negative)) + level_index(n, self.kappa)

    def superpose(self, amplitudes: Array, basis: RadialBasis | None = None) -> Radial:
        """The sum of the states with these amplitudes, on the points where `basis` is given."""
        return (basis or self.basis.on_grid).combined(amplitudes @ self.vectors)

    def amplitudes(self, function: Radial, potential: Array | float = 1.0) -> Array:
        """<n| potential |function> for every state n."""
        (_, panels, large, small), weight = self.basis.on_grid, self.basis.splines.weight * potential
        density = large * by_panel(weight * function.large, large) + small * by_panel(
            weight * function.small, small
        )
        return np.asarray(self.vectors @ panels.sums(density))
