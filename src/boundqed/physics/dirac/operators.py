"""Local operators between radial functions on any grid, as reduced matrix elements.

With psi = (P Omega_kappa, i Q Omega_-kappa) / r, <a m|X|c m'> = wigner_eckart(a, m, rank, c, m') <a||X||c>.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import lru_cache
from math import sqrt
from typing import NamedTuple, Protocol

import numpy as np

from boundqed.physics.angular import reached_kappas, reduced_c, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial, Spectrum
from boundqed.physics.problem import Problem


class Grid(Protocol):
    """Points, and the weights that integrate over them."""

    r: Array
    weight: Array

    def __hash__(self) -> int: ...


class Coupling(NamedTuple):
    """factor * radial(r) * (component `left` of the bra) * (component `right` of the ket)."""

    left: int
    right: int
    factor: float
    radial: Array | None = None


Vertex = tuple[Coupling, ...]


def overlap(grid: Grid, bra: Radial, ket: Radial) -> float:
    """The integral of P P + Q Q."""
    return float((bra.large * ket.large + bra.small * ket.small) @ grid.weight)


def scaled(factor: float | Array, function: Radial) -> Radial:
    return Radial(function.kappa, factor * function.large, factor * function.small)


class Operator(ABC):
    """An irreducible tensor, times a radial function `f` [point]; None stands for 1."""

    rank: int
    electric: bool  # whether its parity is (-1)^rank

    def __init__(self, f: Array | None = None) -> None:
        self.f = f

    def kappas(self, kappa: int) -> tuple[int, ...]:
        """Those that it couples to `kappa`."""
        return reached_kappas(kappa, self.rank, self.electric)

    def radials(self, grid: Grid) -> Mapping[int, Array | None]:
        """Inside a loop: the very arrays in its vertices, by labels that with its type fix the factors."""
        return {0: self.f}

    @abstractmethod
    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        """The reduced element's integrand between two kappas, by components."""

    def apply(self, grid: Grid, kappa: int, ket: Radial) -> Radial:
        """The functions of `kappa` whose overlap with any bra is <bra||X||ket>."""
        parts, result = (ket.large, ket.small), [np.zeros_like(ket.large)] * 2
        for left, right, factor, radial in self.vertex(grid, kappa, ket.kappa):
            result[left] = result[left] + factor * (1.0 if radial is None else radial) * parts[right]
        return Radial(kappa, *result)

    def matrix(self, grid: Grid, bra: Radial, ket: Radial) -> Array:
        """<bra||X||ket> between sets of functions."""
        image = scaled(grid.weight, self.apply(grid, bra.kappa, ket))
        return np.asarray(bra.large @ image.large.T + bra.small @ image.small.T)

    def between(self, bra: Spectrum, ket: Spectrum) -> Array:
        """The same between all states of two spectra of one basis."""
        grid = bra.basis.splines
        terms = [
            (left, right, factor * grid.weight * (1.0 if radial is None else radial))
            for left, right, factor, radial in self.vertex(grid, bra.kappa, ket.kappa)
        ]
        if not terms:
            return np.zeros((len(bra.energies), len(ket.energies)))
        return np.asarray(bra.vectors @ bra.basis.on_grid.products(ket.basis.on_grid, terms) @ ket.vectors.T)

    def reduced(self, grid: Grid, bra: Radial, ket: Radial) -> float:
        return overlap(grid, bra, self.apply(grid, bra.kappa, ket))


class Scalar(Operator):
    """f(r)."""

    rank, electric = 0, True

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        if bra != ket:
            return ()
        return tuple(Coupling(n, n, sqrt(2 * abs(ket)), self.f) for n in (0, 1))


class Magnetic(Operator):
    """f(r) r x alpha."""

    rank, electric = 1, False

    def __init__(self, f: Array | None = None) -> None:
        super().__init__(f)
        # Loops share work between vertices that hold the very same array.
        self._radial = lru_cache(maxsize=1)(lambda grid: grid.r if f is None else f * grid.r)

    def radials(self, grid: Grid) -> Mapping[int, Array | None]:
        return {0: self._radial(grid)}

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        factor = sqrt(2) * reduced_c_sigma(bra, 1, 1, -ket)
        if not factor:
            return ()
        return Coupling(0, 1, factor, self._radial(grid)), Coupling(1, 0, factor, self._radial(grid))


class Spin(Operator):
    """beta Sigma, to which an anomalous moment couples a magnetic field."""

    rank, electric = 1, False

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        return tuple(
            Coupling(n, n, s * reduced_c_sigma(s * bra, 0, 1, s * ket)) for n, s in enumerate((1, -1))
        )


class Orbit(Operator):
    """L = J - Sigma / 2."""

    rank, electric = 1, False

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        whole = sqrt((ket**2 - 0.25) * 2 * abs(ket)) * (bra == ket)
        return tuple(
            Coupling(n, n, whole - reduced_c_sigma(s * bra, 0, 1, s * ket) / 2) for n, s in enumerate((1, -1))
        )


class Position(Operator):
    """The vector r."""

    rank, electric = 1, True

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        return tuple(Coupling(n, n, reduced_c(bra, 1, ket), grid.r) for n in (0, 1))


class Exchanging(Scalar):
    """i f(r) beta (alpha . n), which exchanges P and Q."""

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        return tuple(own._replace(right=1 - own.left) for own in super().vertex(grid, bra, ket))


UNIT, UNIFORM_FIELD = Scalar(), Magnetic()


def mixed_kappas(kappa: int) -> tuple[int, ...]:
    """The kappas that a magnetic field couples to `kappa`."""
    return UNIFORM_FIELD.kappas(kappa)


def perturbation(problem: Problem, grid: Grid) -> Magnetic | None:
    """The operator of the observable's field; an energy has none."""
    field = problem.observable.field
    return magnetic(field.profile(problem.nucleus, grid.r)) if field else None


def magnetic(f: Array | None) -> Magnetic:
    return UNIFORM_FIELD if f is None else Magnetic(f)
