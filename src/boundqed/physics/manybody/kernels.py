"""Operators on two electrons, as sums of products of one factor for each electron.

A scalar has <(ab) J| I |(cd) J> = sum_k (-1)^(j_b + j_c + J) {j_a j_b J; j_d j_c k} R_k(ac, bd). For the
static Coulomb and Breit interaction, the photon's splines factorise R_k into moments of two densities.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from math import sqrt
from typing import NamedTuple, Protocol

import numpy as np

from boundqed.physics.angular import is_electric, nine_j, reduced_c, reduced_c_sigma, six_j, twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.couplings import phase
from boundqed.physics.photon.propagator import Photon

Elements = Callable[[Radial, Radial], Array]  # the reduced ones of an operator, between two sets of functions
Factors = tuple[Array, Array, Array]  # weights [term...], and factors [a, c, term...] and [b, d, term...]
_OFFSET = 1e-17  # keeps the products of tiny numbers from turning subnormal, and slow


class Kernel(Protocol):
    """An operator of even parity that treats its two electrons alike."""

    precision: type[np.floating]

    def factors(self, a: Radial, b: Radial, c: Radial, d: Radial, tj: int, tj_ket: int) -> Factors | None:
        """Of its element between the product states (ab) J and (cd) J', reduced unless it is a scalar."""


class Products:
    """The sum over (weight, A, B) of weight A_1 . B_2, or for rank 1 of weight [A_1 x B_2]^1.

    A and B are polar vectors.
    """

    precision: type[np.floating] = np.float64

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


class Moments:
    """Vertices scaled so that R_k(ac, bd) = +- moments(a, c) . moments(b, d), with minus for magnetic k.

    An electric multipole has a charge and a transverse current. The latter enters through its curl, with the
    kernel 1 / Laplacian^2, which takes a third of the room of the current and its gauge term.
    Without `breit` there is only the charge.
    """

    # Twice as fast as double precision, and its rounding only changes the higher orders by a few in 1e6.
    precision: type[np.floating] = np.float32

    def __init__(self, photon: Photon, breit: bool = True, double: bool = False) -> None:
        self.precision = np.float64 if double else self.precision
        self.photon, self.size, self._breit = photon, photon.size, breit
        # Nothing here may refer back to this object, whose memory would then wait for the cycle collector.
        self._rounded = rounded = partial(np.add, _OFFSET, dtype=self.precision, order="C")
        self._shapes, self._roots = rounded(photon.shapes), cache(lambda rank: rounded(_roots(photon, rank)))
        self._parts = cache(lambda function: rounded(np.array([function.large, function.small])))
        self._known: dict[tuple[Radial, Radial], Array] = {}

    def factors(self, a: Radial, b: Radial, c: Radial, d: Radial, tj: int, tj_ket: int) -> Factors | None:
        first, second, weights = _shared_sets(
            a.kappa, b.kappa, c.kappa, d.kappa, tj, np.dtype(self.precision)
        )
        if not len(weights):
            return None
        return weights, self._of(a, c)[:, :, first], self._of(b, d)[:, :, second]

    def _of(self, a: Radial, c: Radial) -> Array:
        """[a, c, set, moment], with the sets of `_layout`."""
        if (known := self._known.get((a, c))) is None:
            known = self._known[a, c] = self._compute(a, c)
        return known

    def _compute(self, a: Radial, c: Radial) -> Array:
        (pa, qa), (pc, qc) = self._parts(a)[:, :, None], self._parts(c)
        count, sets = len(pa) * len(pc), _layout(a.kappa, c.kappa)
        densities = np.empty(
            (7, count, self.size), self.precision
        )  # the charge, then (PQ, QP) x three shapes
        np.matmul((pa * pc + qa * qc).reshape(count, -1), self._shapes[0], out=densities[0])
        np.matmul((pa * qc).reshape(count, -1), self._shapes, out=densities[1:4])
        np.matmul((qa * pc).reshape(count, -1), self._shapes, out=densities[4:])
        mixed = _mixtures(a.kappa, c.kappa, self._breit).astype(self.precision) @ densities.reshape(7, -1)
        roots = np.array([self._roots(own.rank)[int(own.current and own.electric)] for own in sets])
        moments = np.matmul(mixed.reshape(len(sets), count, -1), roots).swapaxes(0, 1)
        return np.asarray(self._rounded(moments)).reshape(len(pa), len(pc), len(sets), -1)


def _roots(photon: Photon, rank: int) -> Array:
    """Square roots of the kernels 1 / Laplacian and 1 / Laplacian^2."""
    green = photon.at_rest(rank)
    overlap = photon.overlap + photon.wall * photon.radius / max(2 * rank - 1, 1)
    roots = np.array([np.linalg.cholesky(green), green @ np.linalg.cholesky(overlap)])
    return sqrt(photon.alpha * (2 * rank + 1)) * roots


def _multipoles(kappa_a: int, kappa_c: int) -> range:
    return range(abs(abs(kappa_a) - abs(kappa_c)), abs(kappa_a) + abs(kappa_c))


def _transverse(kappa_a: int, kappa_c: int, rank: int) -> Array:
    """The transverse current, as weights of (PQ, QP) x (f, f', f / r) for a photon wave f(r)."""

    def current(order: int, *shapes: float) -> Array:
        first, second = (reduced_c_sigma(s * kappa_a, order, rank, -s * kappa_c) for s in (1, -1))
        return np.outer([first, -second], shapes).ravel()

    if not is_electric(kappa_a, kappa_c, rank):
        return current(rank, 1, 0, 0)
    down = sqrt((rank + 1) * (2 * rank - 1)) * current(rank - 1, 0, 1, rank + 1)
    up = sqrt(rank * (2 * rank + 3)) * current(rank + 1, 0, 1, -rank)
    return (down + up) / (2 * rank + 1)


class _Set(NamedTuple):
    """The moments of the charge or of the transverse `current`, in one multipole."""

    rank: int
    electric: bool
    current: bool


@cache
def _layout(kappa_a: int, kappa_c: int) -> list[_Set]:
    """In ascending multipoles. A magnetic one has no charge, and the monopole no transverse current."""
    return [
        _Set(rank, electric, current)
        for rank in _multipoles(kappa_a, kappa_c)
        for electric in [is_electric(kappa_a, kappa_c, rank)]
        for current in (False, True)
        if (rank if current else electric)
    ]


@cache
def _mixtures(kappa_a: int, kappa_c: int, breit: bool) -> Array:
    """[set, density]."""
    rows = [
        np.r_[0, breit * _transverse(kappa_a, kappa_c, own.rank)]
        if own.current
        else reduced_c(kappa_a, own.rank, kappa_c) * np.eye(7)[0]
        for own in _layout(kappa_a, kappa_c)
    ]
    return np.array(rows)


@cache
def _shared_sets(
    a: int, b: int, c: int, d: int, tj: int, precision: np.dtype[np.floating]
) -> tuple[slice, slice, Array]:
    """For four kappas: the sets of moments that (a, c) and (b, d) share, and their weights [set, 1]."""
    one, two = _layout(a, c), _layout(b, d)
    shared = [own for own in one if own in two]
    ta, tb, tc, td = (twice_j(kappa) for kappa in (a, b, c, d))
    weights = [six_j(ta, tb, tj, td, tc, 2 * own.rank) * (1 if own.electric else -1) for own in shared]
    first, second = (sets.index(shared[0]) if shared else 0 for sets in (one, two))
    where = slice(first, first + len(shared)), slice(second, second + len(shared))
    return *where, phase(tb + tc + tj) * np.array(weights, precision)[:, None]
