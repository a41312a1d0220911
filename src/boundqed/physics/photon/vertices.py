"""Photon vertices: the transition densities of an electron line, as moments against the photon's splines.

<ab|I(z)|cd> = sum_JM (-1)^M w(a,J,M,c) w(b,J,-M,d) sum_components vertex_ac . kernel(z) . vertex_bd

charge              <a||C^J||c> (Pa Pc + Qa Qc)
electric, magnetic  X^JL = <a||[C^L x sigma]^J||-c> Pa Qc - <-a||[C^L x sigma]^J||c> Qa Pc
gradient            the current along the gradient of (B_i / r) Y_JM; Coulomb gauge only
"""

from functools import cache
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np

from boundqed.physics.angular import is_electric, reduced_c, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.problem import Gauge

Product = Literal["PP+QQ", "PQ", "QP"]
Shapes = tuple[Array, Array, Array]  # [point, i]: weights times B_i / r, (B_i / r)' and B_i / r^2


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
    """The vertices <a| ... |c> of one function a with one or many functions c."""

    def __init__(self, shapes: Shapes, gauge: Gauge, bra: Radial, ket: Radial) -> None:
        self.shapes, self.gauge, self.bra, self.ket = shapes, gauge, bra, ket
        self._moments: dict[tuple[Product, int], Array] = {}
        self._multipoles: dict[int, Array] = {}

    def _moment(self, product: Product, shape: int) -> Array:
        if (product, shape) not in self._moments:
            a, c = self.bra, self.ket
            if product == "PP+QQ":
                density = a.large * c.large + a.small * c.small
            else:
                density = a.large * c.small if product == "PQ" else a.small * c.large
            self._moments[product, shape] = density @ self.shapes[shape]
        return self._moments[product, shape]

    def components(self, rank: int) -> tuple[Component, ...]:
        return components(self.bra.kappa, self.ket.kappa, rank, self.gauge)

    def multipole(self, rank: int) -> Array:
        """The moments [c, component, i]."""
        if rank not in self._multipoles:
            moments = [
                np.asarray(
                    sum(factor * self._moment(product, shape) for factor, product, shape in part.terms)
                )
                for part in self.components(rank)
            ]
            self._multipoles[rank] = np.stack(moments, axis=-2)
        return self._multipoles[rank]


def absorb(shapes: Shapes, gauge: Gauge, field: Array, rank: int, bra: Radial, states: Radial) -> Array:
    """sum over components of vertex(bra, n) . field, for a field [..., component, i], as an array [..., n].

    For a few fields this is far cheaper than the moments of every state n.
    """
    leading, field = field.shape[:-2], field.reshape(-1, *field.shape[-2:])  # one product for all of them
    on_large = np.zeros((len(field), len(bra.large)), dtype=field.dtype)
    on_small = np.zeros_like(on_large)
    for index, part in enumerate(components(bra.kappa, states.kappa, rank, gauge)):
        waves = {shape: field[:, index] @ shapes[shape].T for shape in {term[2] for term in part.terms}}
        for factor, product, shape in part.terms:
            wave = factor * waves[shape]
            if product != "PQ":
                on_large += wave * (bra.large if product == "PP+QQ" else bra.small)
            if product != "QP":
                on_small += wave * (bra.small if product == "PP+QQ" else bra.large)
    return np.asarray(on_large @ states.large.T + on_small @ states.small.T).reshape(*leading, -1)
