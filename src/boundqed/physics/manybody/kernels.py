"""Operators on two electrons, as sums of products of one factor for each electron.

A scalar has <(ab) J| I |(cd) J> = sum_k (-1)^(j_b + j_c + J) {j_a j_b J; j_d j_c k} R_k(ac, bd). For the
static Coulomb and Breit interaction, the photon's splines factorise R_k into moments of two densities.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import sqrt
from typing import Protocol

import numpy as np

from boundqed.physics.angular import is_electric, nine_j, reduced_c, reduced_c_sigma, six_j, twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.couplings import phase
from boundqed.physics.photon.propagator import Photon

Elements = Callable[[Radial, Radial], Array]  # the reduced ones of an operator, between two sets of functions
Factors = tuple[Array, Array, Array]  # weights [term], and factors [a, c, term] and [b, d, term]


class Kernel(Protocol):
    """An operator of even parity that treats its two electrons alike."""

    def factors(self, a: Radial, b: Radial, c: Radial, d: Radial, tj: int, tj_ket: int) -> Factors | None:
        """Of its element between the product states (ab) J and (cd) J', reduced unless it is a scalar."""


class Products:
    """The sum over (weight, A, B) of weight A_1 . B_2, or for rank 1 of weight [A_1 x B_2]^1.

    A and B are polar vectors.
    """

    def __init__(self, rank: int, terms: Sequence[tuple[float, Elements, Elements]]) -> None:
        self.rank, self._weights = rank, np.array([term[0] for term in terms])

        @cache
        def stacked(electron: int, bra: Radial, ket: Radial) -> Array:
            return np.stack([vectors[electron](bra, ket) for _, *vectors in terms], axis=-1)

        self._stacked = stacked

    def factors(self, a: Radial, b: Radial, c: Radial, d: Radial, tj: int, tj_ket: int) -> Factors | None:
        if not (reduced_c(a.kappa, 1, c.kappa) and reduced_c(b.kappa, 1, d.kappa)):
            return None
        ta, tb, tc, td = (twice_j(own.kappa) for own in (a, b, c, d))
        if self.rank:
            angular = sqrt(3 * (tj + 1) * (tj_ket + 1)) * nine_j((ta, tc, 2), (tb, td, 2), (tj, tj_ket, 2))
        else:
            angular = phase(tb + tc + tj) * six_j(ta, tb, tj, td, tc, 2)
        return angular * self._weights, self._stacked(0, a, c), self._stacked(1, b, d)


def _single(array: Array) -> Array:
    """Single precision is twice as fast, and its rounding only changes the higher orders by a few in 1e6.
    What could turn subnormal, and slow, is dropped."""
    return np.where(np.abs(array) > 1e-14, array, 0).astype(np.float32, copy=False)


class Moments:
    """Vertices scaled so that R_k(ac, bd) = +- moments(a, c) . moments(b, d), with minus for magnetic k.

    An electric multipole has a charge and a transverse current. The latter enters through its curl, with the
    kernel 1 / Laplacian^2, which takes a third of the room of the current and its gauge term.
    Without `breit` there is only the charge.
    """

    def __init__(self, photon: Photon, breit: bool = True) -> None:
        self.photon, self.size, self._breit = photon, photon.size, breit
        self._shapes = _single(np.hstack(photon.shapes))
        self._roots: dict[int, tuple[Array, Array]] = {}
        self._parts = cache(lambda function: _single(np.array([function.large, function.small])))
        self._known: dict[tuple[Radial, Radial], Array] = {}

    def _root(self, rank: int) -> tuple[Array, Array]:
        """Square roots of the kernels 1 / Laplacian and 1 / Laplacian^2."""
        if rank not in self._roots:
            photon, strength = self.photon, sqrt(self.photon.alpha * (2 * rank + 1))
            green = photon.at_rest(rank)
            overlap = photon.overlap + photon.wall * photon.radius / max(2 * rank - 1, 1)
            roots = np.linalg.cholesky(green), green @ np.linalg.cholesky(overlap)
            self._roots[rank] = _single(strength * roots[0]), _single(strength * roots[1])
        return self._roots[rank]

    def factors(self, a: Radial, b: Radial, c: Radial, d: Radial, tj: int, tj_ket: int) -> Factors | None:
        first, second, weights = _shared_sets(a.kappa, b.kappa, c.kappa, d.kappa, tj)
        first, second, count = first * self.size, second * self.size, len(weights) * self.size
        if not count:
            return None
        one, two = self._of(a, c)[..., first : first + count], self._of(b, d)[..., second : second + count]
        return weights.repeat(self.size), one, two

    def _of(self, a: Radial, c: Radial) -> Array:
        """[a, c, moment], through every multipole in ascending order; see `_layout`."""
        if (known := self._known.get((a, c))) is None:
            known = self._known[a, c] = self._compute(a, c)
        return known

    def _compute(self, a: Radial, c: Radial) -> Array:
        (pa, qa), (pc, qc) = self._parts(a)[:, :, None], self._parts(c)
        points = len(self._shapes)
        charge = (pa * pc + qa * qc).reshape(-1, points) @ self._shapes[:, : self.size]
        currents = np.array(
            [np.matmul(part.reshape(-1, points), self._shapes) for part in (pa * qc, qa * pc)]
        )
        currents = currents.reshape(2, -1, 3, self.size).swapaxes(1, 2).reshape(6, -1)
        parts = []
        for rank in _multipoles(a.kappa, c.kappa):
            single, double = self._root(rank)
            electric = is_electric(a.kappa, c.kappa, rank)
            if electric:
                parts.append(reduced_c(a.kappa, rank, c.kappa) * charge @ single)
            if rank:
                current = (_transverse(a.kappa, c.kappa, rank) @ currents).reshape(charge.shape)
                parts.append(self._breit * current @ (double if electric else single))
        return _single(np.hstack(parts)).reshape(len(a.large), len(c.large), -1)


def _multipoles(kappa_a: int, kappa_c: int) -> range:
    return range(abs(abs(kappa_a) - abs(kappa_c)), abs(kappa_a) + abs(kappa_c))


@cache
def _transverse(kappa_a: int, kappa_c: int, rank: int) -> Array:
    """The transverse current, as weights of (PQ, QP) x (f, f', f / r) for a photon wave f(r)."""

    def current(order: int, *shapes: float) -> Array:
        first, second = (reduced_c_sigma(s * kappa_a, order, rank, -s * kappa_c) for s in (1, -1))
        return np.outer([first, -second], shapes).ravel()

    if not is_electric(kappa_a, kappa_c, rank):
        return _single(current(rank, 1, 0, 0))
    down = sqrt((rank + 1) * (2 * rank - 1)) * current(rank - 1, 0, 1, rank + 1)
    up = sqrt(rank * (2 * rank + 3)) * current(rank + 1, 0, 1, -rank)
    return _single((down + up) / (2 * rank + 1))


@cache
def _layout(kappa_a: int, kappa_c: int) -> list[int]:
    """The multipole of each set of moments: two sets if it is electric, else one; one fewer at k = 0."""
    return [
        rank
        for rank in _multipoles(kappa_a, kappa_c)
        for _ in range(is_electric(kappa_a, kappa_c, rank) + (rank > 0))
    ]


@cache
def _shared_sets(a: int, b: int, c: int, d: int, tj: int) -> tuple[int, int, Array]:
    """For four kappas: the first shared set of moments of (a, c) and of (b, d), and the sets' weights."""
    one, two = _layout(a, c), _layout(b, d)
    shared = [rank for rank in one if rank in two]
    if not shared:
        return 0, 0, np.zeros(0)
    ta, tb, tc, td = (twice_j(kappa) for kappa in (a, b, c, d))
    weights = [six_j(ta, tb, tj, td, tc, 2 * k) * (1 if is_electric(a, c, k) else -1) for k in shared]
    return one.index(shared[0]), two.index(shared[0]), _single(phase(tb + tc + tj) * np.array(weights))
