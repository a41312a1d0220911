"""The potential that one electron's transition makes for the other, multipole by multipole."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import sqrt

import numpy as np

from boundqed.physics.angular import reduced_c, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Coupling, Grid, Magnetic, Operator, Scalar, Vertex
from boundqed.physics.photon.vertices import Component, gradient_currents

CHARGE = -1  # stands for the scalar potential among the orders L of the vector potential


class Multipole(Operator):
    """phi(r) C^J - i sum_L A_L(r) [C^L x alpha]^J, from `parts` = {CHARGE: phi, L: A_L}."""

    def __init__(self, rank: int, parts: Mapping[int, Array]) -> None:
        super().__init__()
        self.rank, self.parts, self.electric = rank, parts, rank not in parts

    @property
    def size(self) -> float:
        return max(float(np.abs(radial).max()) for radial in self.parts.values())

    def radials(self, grid: Grid) -> Mapping[int, Array | None]:
        return self.parts

    def mirrored(self) -> "Multipole":
        """X', with <a||X||b> = (-1)^(j_a - j_b) <b||X'||a>."""
        odd = (self.rank - 1, self.rank + 1)
        signs = {order: -1 if order in odd and order != CHARGE else 1 for order in self.parts}
        return Multipole(self.rank, {order: signs[order] * radial for order, radial in self.parts.items()})

    def vertex(self, grid: Grid, bra: int, ket: int) -> Vertex:
        if bra not in self.kappas(ket):
            return ()
        couplings: list[Coupling] = []
        for order, radial in self.parts.items():
            if order == CHARGE:
                couplings += [Coupling(n, n, reduced_c(bra, self.rank, ket), radial) for n in (0, 1)]
            else:
                couplings.append(Coupling(0, 1, reduced_c_sigma(bra, order, self.rank, -ket), radial))
                couplings.append(Coupling(1, 0, -reduced_c_sigma(-bra, order, self.rank, ket), radial))
        return tuple(coupling for coupling in couplings if coupling.factor)

    def simplified(self, grid: Grid) -> Operator:
        """The same operator as f(r) or f(r) r x alpha, if it has one of those forms."""
        if self.rank == 0 and set(self.parts) == {CHARGE}:
            return Scalar(self.parts[CHARGE])
        if self.rank == 1 and not self.electric:
            return Magnetic(self.parts[1] / (sqrt(2) * grid.r))
        return self


def superposed(terms: Iterable[tuple[float, Multipole]]) -> Multipole:
    """A weighted sum of multipoles of one rank and parity."""
    parts: dict[int, Array] = defaultdict(lambda: np.zeros(1))
    for weight, multipole in terms:
        for order, radial in multipole.parts.items():
            parts[order] = parts[order] + weight * radial
    return Multipole(multipole.rank, dict(parts))


def from_photon(rank: int, components: Iterable[Component], amplitudes: Array, shapes: Array) -> Multipole:
    """The multipole with `amplitudes` [component, i] in the photon's splines, which take the `shapes`."""
    pieces = []
    for component, amplitude in zip(components, amplitudes, strict=True):
        order = CHARGE if component.kind == "charge" else component.order
        harmonics = gradient_currents(rank) if component.kind == "gradient" else [(order, 1.0, 0)]
        pieces += [
            (factor, Multipole(rank, {order: shapes[shape] @ amplitude}))
            for order, factor, shape in harmonics
        ]
    return superposed(pieces)
