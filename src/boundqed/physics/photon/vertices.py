"""Photon vertices: the transition densities of an electron line, as moments against the photon's splines.

<ab|I(z)|cd> = sum_JM (-1)^M w(a,J,M,c) w(b,J,-M,d) sum_components vertex_ac . kernel(z) . vertex_bd

charge              <a||C^J||c> (Pa Pc + Qa Qc)
electric, magnetic  X^JL = <a||[C^L x sigma]^J||-c> Pa Qc - <-a||[C^L x sigma]^J||c> Qa Pc
gradient            the current along the gradient of (B_i / r) Y_JM; Coulomb gauge only
"""

from functools import cache
from math import sqrt
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

import numpy as np

from boundqed.physics.angular import is_electric, reduced_c, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.panels import by_panel
from boundqed.physics.dirac.spectrum import Radial, Spectrum
from boundqed.physics.problem import Gauge

if TYPE_CHECKING:
    from boundqed.physics.photon.propagator import Photon

Product = Literal["PP+QQ", "PQ", "QP"]


class Component(NamedTuple):
    """One component of a multipole: its kind, its L, and its density as (coefficient, product, shape)."""

    kind: Literal["charge", "electric", "magnetic", "gradient"]
    order: int
    terms: tuple[tuple[float, Product, int], ...]

    @property
    def reversal(self) -> int:
        """vertex_ca = reversal (-1)^(j_a - j_c) vertex_ac."""
        return 1 if self.kind in ("charge", "magnetic") else -1


def gradient_currents(rank: int) -> tuple[tuple[int, float, int], ...]:
    """The gradient of (B_i / r) Y_JM, as vector harmonics (L, factor, shape)."""
    down = sqrt(rank * (2 * rank - 1)) / (2 * rank + 1)
    up = -sqrt((rank + 1) * (2 * rank + 3)) / (2 * rank + 1)
    lower, upper = rank - 1, rank + 1
    return (lower, down, 1), (lower, down * (rank + 1), 2), (upper, up, 1), (upper, -up * rank, 2)


@cache
def components(kappa_a: int, kappa_c: int, rank: int, gauge: Gauge) -> tuple[Component, ...]:
    """The components of the vertex <a| ... |c> of multipole J; none if it is forbidden."""

    def current(order: int, factor: float = 1.0, shape: int = 0) -> tuple[tuple[float, Product, int], ...]:
        return (
            (factor * reduced_c_sigma(kappa_a, order, rank, -kappa_c), "PQ", shape),
            (-factor * reduced_c_sigma(-kappa_a, order, rank, kappa_c), "QP", shape),
        )

    if not is_electric(kappa_a, kappa_c, rank):
        return (Component("magnetic", rank, current(rank)),) if rank else ()
    parts = [Component("charge", rank, ((reduced_c(kappa_a, rank, kappa_c), "PP+QQ", 0),))]
    if gauge == "coulomb" and rank == 0:
        return tuple(parts)  # a monopole current is purely longitudinal
    parts += [Component("electric", order, current(order)) for order in (rank - 1, rank + 1) if order >= 0]
    if gauge == "coulomb":
        terms = tuple(term for piece in gradient_currents(rank) for term in current(*piece))
        parts.append(Component("gradient", rank, terms))
    return tuple(parts)


class Vertices:
    """The vertices <a| ... |c> of one function a with one or many functions c, or with a whole spectrum."""

    def __init__(self, photon: "Photon", bra: Radial, ket: Radial | Spectrum) -> None:
        self.photon, self.bra, self.ket = photon, bra, ket
        self._moments: dict[int, Array] = {}
        self._multipoles: dict[int, Array] = {}

    def _moment(self, shape: int) -> Array:
        """[product, c, i]."""
        if shape not in self._moments:
            photon, a, c = self.photon, self.bra, self.ket
            if isinstance(c, Spectrum):
                _, panels, large, small = c.basis.on_grid
                densities = _densities(by_panel(a.large, large), by_panel(a.small, large), large, small)
                found = c.vectors @ panels.products(densities, photon.panels, photon.local_shapes[shape])
            else:
                found = _densities(a.large, a.small, c.large, c.small) @ photon.shapes[shape]
            self._moments[shape] = found
        return self._moments[shape]

    def components(self, rank: int) -> tuple[Component, ...]:
        return components(self.bra.kappa, self.ket.kappa, rank, self.photon.gauge)

    def multipole(self, rank: int) -> Array:
        """The moments [c, component, i]."""
        if rank not in self._multipoles:
            mixtures = _mixtures(self.bra.kappa, self.ket.kappa, rank, self.photon.gauge)
            terms = [mixture @ self._moment(shape).swapaxes(0, -2) for shape, mixture in enumerate(mixtures)]
            self._multipoles[rank] = sum(terms[1:], terms[0])
        return self._multipoles[rank]


def _densities(pa: Array, qa: Array, pc: Array, qc: Array) -> Array:
    """One for each `Product`."""
    return np.array([pa * pc + qa * qc, pa * qc, qa * pc])


@cache
def _mixtures(kappa_a: int, kappa_c: int, rank: int, gauge: Gauge) -> Array:
    """[shape, component, product]: the terms of the components, up to the last shape that has any."""
    parts = components(kappa_a, kappa_c, rank, gauge)
    found = np.zeros((3 if parts[-1].kind == "gradient" else 1, len(parts), 3))
    for n, part in enumerate(parts):
        for factor, product, shape in part.terms:
            found[shape, n, get_args(Product).index(product)] += factor
    return found
