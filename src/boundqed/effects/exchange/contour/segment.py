"""What the diagrams ask of a piece of contour.

A two-electron diagram is Re sum_{n1 n2} (i / 2 pi) integral d omega A(n1, n2) B(n1, n2) g(n1) g(n2), where A
and B are tables of radial integrals of the two photons. A has the energy |omega|; B has |omega| in a direct
diagram and |omega - Delta| in an exchange diagram. A segment lists photon energies z at which tables are
needed, and gives the weights that turn A into the array to be dotted with B, part by part.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.native.packing import LANES, whole_lanes


@dataclass(frozen=True, eq=False)
class ElectronPoles:
    """The electron propagators g(n) = 1 / (sign omega - gap_n), gap_n = eps_n - eps_a, of one line.

    A state of negative energy, and a core state marked as `blocked`, has its pole on the side of the holes.
    """

    gap: Array
    sign: int
    negative: Array
    blocked: Array

    @property
    def position(self) -> Array:
        return self.sign * self.gap

    @property
    def side(self) -> Array:
        """+1 for a pole above the real axis, -1 for one below."""
        return np.where(self.negative | self.blocked, self.sign, -self.sign)

    def __getitem__(self, states: slice) -> "ElectronPoles":
        if states == slice(None):  # the very same, by which segments remember their work
            return self
        return ElectronPoles(self.gap[states], self.sign, self.negative[states], self.blocked[states])


class Factorised(NamedTuple):
    """Weights w g(n1) g(n2), in the kernels' layout. Since dg/d eps = g^2, one more g gives a slope.

    partner  for each node of photon A, that of photon B
    first    [node, n1, 4]: g(n1) and w g(n1), each as two reals
    second   g(n2), in lanes along n2
    signs    [node, 2]: -1 where A is to be conjugated; and the sign of dB/dz in the derivative by Delta
    """

    partner: Array
    first: Array
    second: Array
    signs: Array


class Explicit(NamedTuple):
    """Real weights for each pair of states, which mix the real and the imaginary part of table A.

    planes  [plane, value or slope by eps_n1 or by eps_n2, n1, node, n2], made flat, and one lane of zeros
    choice  [for B or for dB/dz, 4]: the planes of Re A and Im A with Re B, and of Re A and Im A with Im B
    signs   their factors
    inside  1 + i for each n2, in lanes
    """

    partner: Array
    planes: Array
    choice: Array
    signs: Array
    inside: Array


Weights = Factorised | Explicit


class Segment(Protocol):
    @property
    def z(self) -> Array: ...

    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        """They add up. There are none if this piece of contour adds nothing for these states."""


def in_lanes(values: Array) -> Array:
    """Complex [node, n] as [node, block, WIDTH], with zeros after the last n."""
    nodes, count = values.shape
    padded = np.zeros((nodes, whole_lanes(count) // LANES, LANES), complex)
    padded.reshape(nodes, -1)[:, :count] = values
    return np.concatenate([padded.real, padded.imag], axis=2)


def empty_planes(count: int, rows: int, nodes: int, columns: int) -> tuple[Array, Array]:
    """The flat `planes` of `Explicit`, and a view of them with their axes."""
    flat = np.empty(count * 3 * rows * nodes * columns + LANES)
    flat[-LANES:] = 0.0
    return flat, flat[:-LANES].reshape(count, 3, rows, nodes, columns)


def explicit(partner: Array, planes: Array, columns: int, terms: Sequence[tuple[int, int]]) -> Explicit:
    """From eight `terms` (plane, sign), in the order of `choice`."""
    choice, signs = np.array(terms, np.int64).T.reshape(2, 2, 4)
    return Explicit(
        partner, planes, choice.copy(), signs.astype(float, "C"), in_lanes(np.full((1, columns), 1 + 1j))
    )
