"""What the diagrams ask of a piece of contour.

A two-electron diagram is Re sum_{n1 n2} (i / 2 pi) integral d omega A(n1, n2) B(n1, n2) g(n1) g(n2), where A
and B are tables of radial integrals of the two photons. A has the energy |omega|; B has |omega| in a direct
diagram and |omega - Delta| in an exchange diagram. A segment lists photon energies z at which tables are
needed, and gives the weights that turn A into the array to be dotted with B, part by part.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.native.packing import LANES, whole_lanes


@dataclass(frozen=True, eq=False)
class ElectronPoles:
    """The electron propagators g(n) = 1 / (sign omega - gap_n), gap_n = eps_n - eps_a, of one line.

    A state of negative energy, and a core state marked as `blocked`, has its pole on the side of the holes.
    Unless they are `moving`, no probe shifts the energies, and no slope by them is read.
    """

    gap: Array
    sign: int
    negative: Array
    blocked: Array
    moving: bool = True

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
        own = self.gap[states], self.sign, self.negative[states], self.blocked[states]
        return ElectronPoles(*own, self.moving)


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


class Paired(NamedTuple):
    """The same for real tables, where the nodes 2 k and 2 k + 1 stand for a real and an imaginary part.

    first            [k, n1, 4, 2]: Re g(n1), Im g(n1), and the same of w g(n1); the last two axes are merged
    real, imaginary  those parts of g(n2), in lanes along n2
    """

    partner: Array
    first: Array
    real: Array
    imaginary: Array


class Explicit(NamedTuple):
    """Real weights for each pair of states, which mix the real and the imaginary part of table A.

    planes  [plane, value or slope by eps_n1 or by eps_n2, n1, node, n2], made flat, and one lane of zeros
    choice  [for B or for dB/dz, 5]: the planes of Re A and Im A with Re B, and of Re A and Im A with Im B;
            and 1 if the planes hold slopes, else 0
    signs   their factors
    inside  1 + i for each n2, in lanes
    """

    partner: Array
    planes: Array
    choice: Array
    signs: Array
    inside: Array


Weights = Factorised | Paired | Explicit


class Segment(ABC):
    z: Array
    real = False  # whether its tables are. Their derivative is then that by i z

    @abstractmethod
    def weights(self, exchange: bool, first: ElectronPoles, second: ElectronPoles) -> list[Weights]:
        """They add up. There are none if this piece of contour adds nothing for these states."""


def in_lanes(values: Array) -> Array:
    """Complex [node, n] as [node, block, WIDTH], with zeros after the last n."""
    nodes, count = values.shape
    padded = np.zeros((nodes, whole_lanes(count) // LANES, LANES), complex)
    padded.reshape(nodes, -1)[:, :count] = values
    return np.concatenate([padded.real, padded.imag], axis=2)


def empty_planes(count: int, first: ElectronPoles, nodes: int, second: ElectronPoles) -> tuple[Array, Array]:
    """The flat `planes` of `Explicit`, and a view of them with their axes."""
    shape = count, 3 if first.moving else 1, len(first.gap), nodes, len(second.gap)
    flat = np.empty(prod(shape) + LANES)
    flat[-LANES:] = 0.0
    return flat, flat[:-LANES].reshape(shape)


def explicit(partner: Array, flat: Array, planes: Array, terms: tuple[tuple[int, int], ...]) -> Explicit:
    """From `empty_planes`, now filled, and eight `terms` (plane, sign) in the order of `choice`."""
    return Explicit(partner, flat, *_choices(terms, planes.shape[1] > 1, planes.shape[-1]))


@lru_cache(maxsize=256)
def _choices(terms: tuple[tuple[int, int], ...], slopes: bool, columns: int) -> tuple[Array, Array, Array]:
    planes, signs = np.array(terms, np.int64).T.reshape(2, 2, 4)
    choice = np.column_stack([planes, [slopes] * 2]).astype(np.int64, "C")
    return choice, signs.astype(float, "C"), in_lanes(np.full((1, columns), 1 + 1j))
