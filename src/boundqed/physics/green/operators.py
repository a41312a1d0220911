"""Local operators between radial functions on a panel grid, as reduced matrix elements.

With psi = (P Omega_kappa, i Q Omega_-kappa) / r, <a m|X|c m'> = wigner_eckart(a, m, rank, c, m') <a||X||c>.
"""

from abc import ABC, abstractmethod
from functools import lru_cache
from math import sqrt

import numpy as np

from boundqed.physics.angular import reached_kappas, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.loops import Coupling, Vertex


def overlap(grid: PanelGrid, bra: Radial, ket: Radial) -> float:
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

    @abstractmethod
    def vertex(self, grid: PanelGrid, bra: int, ket: int) -> Vertex:
        """The reduced element's integrand between two kappas, by components."""

    def apply(self, grid: PanelGrid, kappa: int, ket: Radial) -> Radial:
        """The function of `kappa` whose overlap with any bra is <bra||X||ket>."""
        result = np.zeros((2, len(grid.r)))
        for left, right, factor, radial in self.vertex(grid, kappa, ket.kappa):
            result[left] += factor * (1.0 if radial is None else radial) * (ket.large, ket.small)[right]
        return Radial(kappa, *result)

    def reduced(self, grid: PanelGrid, bra: Radial, ket: Radial) -> float:
        return overlap(grid, bra, self.apply(grid, bra.kappa, ket))


class Scalar(Operator):
    """f(r)."""

    rank, electric = 0, True

    def vertex(self, grid: PanelGrid, bra: int, ket: int) -> Vertex:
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

    def vertex(self, grid: PanelGrid, bra: int, ket: int) -> Vertex:
        factor = sqrt(2) * reduced_c_sigma(bra, 1, 1, -ket)
        if not factor:
            return ()
        return Coupling(0, 1, factor, self._radial(grid)), Coupling(1, 0, factor, self._radial(grid))
