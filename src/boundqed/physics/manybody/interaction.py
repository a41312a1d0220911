"""The static Coulomb and Breit interaction between antisymmetric pairs of electrons.

<(ab) J| I |(cd) J> = sum_k (-1)^(j_b + j_c + J) {j_a j_b J; j_d j_c k} R_k(ac, bd). The photon's splines
factorise R_k into moments of the two transition densities, so each block is one matrix product.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from math import sqrt

import numpy as np

from boundqed.physics.angular import is_electric, reduced_c, reduced_c_sigma, six_j, twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.couplings import beside_spectator, phase, triangle
from boundqed.physics.manybody.space import Orbitals, Symmetry
from boundqed.physics.photon.propagator import Photon


def _single(array: Array) -> Array:
    """Single precision is twice as fast, and its rounding only changes the higher orders by a few in 1e6.
    What could turn subnormal, and slow, is dropped."""
    return np.where(np.abs(array) > 1e-14, array, 0).astype(np.float32, copy=False)


class Moments:
    """Vertices scaled so that R_k(ac, bd) = +- moments(a, c) . moments(b, d), with minus for magnetic k.

    An electric multipole has a charge and a transverse current. The latter enters through its curl, with the
    kernel 1 / Laplacian^2, which takes a third of the room of the current and its gauge term.
    """

    def __init__(self, photon: Photon) -> None:
        self.photon, self.size = photon, photon.size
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

    def __call__(self, a: Radial, c: Radial) -> Array:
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
                parts.append(current @ (double if electric else single))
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


@dataclass(frozen=True, eq=False)
class Channel:
    """The pairs of two kappas: their rows in a list of pairs, and their orbitals' places in each kappa.

    Those places lie within `extent`, which is a square if the kappas are the same.
    """

    kappas: tuple[int, int]
    rows: Array
    first: Array
    second: Array
    extent: tuple[int, int]

    @property
    def equivalent(self) -> bool:
        return self.kappas[0] == self.kappas[1]

    @cached_property
    def flat(self) -> Array:
        return np.asarray(self.first * self.extent[1] + self.second)

    @cached_property
    def reversed(self) -> "Channel":
        return Channel(self.kappas[::-1], self.rows, self.second, self.first, self.extent[::-1])

    def exchange_phase(self, tj: int) -> int:
        """|(ba) J> = this times |(ab) J>, for antisymmetric pairs."""
        return -phase(twice_j(self.kappas[0]) + twice_j(self.kappas[1]) - tj)


class Interaction:
    """Matrices between the lists of pairs `members`, of orbitals whose `functions` are given by kappa."""

    def __init__(
        self,
        moments: Moments,
        orbitals: Orbitals,
        functions: Mapping[int, Radial],
        members: Mapping[Symmetry, Array],
    ) -> None:
        self.moments, self.functions = moments, functions
        self._norms = {key: np.where(p[:, 0] == p[:, 1], sqrt(0.5), 1.0) for key, p in members.items()}
        self._channels = {key: list(_channels(orbitals, pairs)) for key, pairs in members.items()}

    def _direct(self, a: Radial, b: Radial, bra: Channel, ket: Channel, tj: int) -> Array:
        """<(ab) J| I |(cd) J> for product states: [pair of `bra`, c and d]."""
        first, second, weights = _shared_sets(a.kappa, b.kappa, *ket.kappas, tj)
        (na, nb), (nc, nd), size = bra.extent, ket.extent, self.moments.size
        first, second, count = first * size, second * size, len(weights) * size
        if not count:
            return np.zeros((len(bra.rows), nc * nd), np.float32)
        one = self.moments(a, self.functions[ket.kappas[0]])[
            :na, :nc, first : first + count
        ] * weights.repeat(size)
        two = self.moments(b, self.functions[ket.kappas[1]])[:nb, :nd, second : second + count]
        product = np.matmul(one.reshape(-1, count), two.reshape(-1, count).T)
        return np.asarray(product.reshape(na, nc, nb, nd)[bra.first, :, bra.second].reshape(-1, nc * nd))

    def _antisymmetric(self, a: Radial, b: Radial, bra: Channel, kets: list[Channel], tj: int) -> Array:
        """Direct less exchange, with the columns in the order of `kets`."""
        blocks = []
        for ket in kets:
            direct = exchange = self._direct(a, b, bra, ket, tj)
            if not ket.equivalent:
                exchange = self._direct(a, b, bra, ket.reversed, tj)
            blocks.append(
                direct.take(ket.flat, 1) + ket.exchange_phase(tj) * exchange.take(ket.reversed.flat, 1)
            )
        return np.concatenate(blocks, axis=1)

    def matrix(self, symmetry: Symmetry) -> Array:
        channels, norms = self._channels[symmetry], self._norms[symmetry]
        matrix = np.zeros((len(norms), len(norms)))
        for index, bra in enumerate(channels):
            a, b = (self.functions[kappa] for kappa in bra.kappas)
            columns = np.concatenate([ket.rows for ket in channels[index:]])
            block = self._antisymmetric(a, b, bra, channels[index:], symmetry[0])
            matrix[np.ix_(bra.rows, columns)] = block
            matrix[np.ix_(columns, bra.rows)] = block.T
        return np.asarray((matrix + matrix.T) * (norms / 2) * norms[:, None])

    def after(
        self, admixtures: Mapping[int, list[Radial]], rank: int
    ) -> Iterator[tuple[Symmetry, Symmetry, Array]]:
        """Reduced matrices <cd|| I (delta_1 + delta_2) ||ab> of an even tensor delta on single electrons.

        delta |a> is the sum over `admixtures`[kappa_a] of w(kappa, rank, 0, a) times that function.
        """
        for (tj, parity), channels in self._channels.items():
            sources = [
                (source, parity) for source in triangle(tj, 2 * rank) if (source, parity) in self._channels
            ]
            order = np.argsort(np.concatenate([channel.rows for channel in channels]))
            matrices = {source: np.zeros((len(self._norms[source]), len(order))) for source in sources}
            alike: dict[tuple[int, int], dict[Symmetry, Channel]] = {}
            for source in sources:
                for channel in self._channels[source]:
                    alike.setdefault(channel.kappas, {})[source] = channel
            for own in alike.values():
                for source, block in self._turned(own, admixtures, channels, tj, rank):
                    matrices[source][own[source].rows] += block
            for source, matrix in matrices.items():
                scaled = matrix[:, order] * self._norms[source][:, None] * self._norms[tj, parity]
                yield (tj, parity), source, scaled.T

    def _turned(
        self,
        own: Mapping[Symmetry, Channel],
        admixtures: Mapping[int, list[Radial]],
        others: list[Channel],
        tj: int,
        rank: int,
    ) -> Iterator[tuple[Symmetry, Array]]:
        """The terms [pair of `own`, pair of `others`] of `after`, for channels that have the same kappas."""
        kappas = next(iter(own.values())).kappas
        na, nb = np.max([channel.extent for channel in own.values()], axis=0).tolist()
        every = np.arange(na * nb)
        whole = Channel(kappas, every, every // nb, every % nb, (na, nb))
        for pairs in (whole,) if whole.equivalent else (whole, whole.reversed):
            ta, tb = (twice_j(kappa) for kappa in pairs.kappas)
            for moved in admixtures[pairs.kappas[0]]:
                if tj in triangle(tn := twice_j(moved.kappa), tb):
                    block = self._antisymmetric(moved, self.functions[pairs.kappas[1]], pairs, others, tj)
                    for source, channel in own.items():
                        rows, sign = (
                            block[channel.first * nb + channel.second],
                            channel.exchange_phase(source[0]),
                        )
                        if whole.equivalent:  # the same block serves the other electron
                            rows += sign * block[channel.second * nb + channel.first]
                        factor = beside_spectator(tn, ta, tb, tj, source[0], rank)
                        yield source, (factor if pairs is whole else sign * factor) * rows


def _channels(orbitals: Orbitals, pairs: Array) -> Iterator[Channel]:
    kappas = orbitals.kappa[pairs]
    for own in np.unique(kappas, axis=0):
        rows = np.flatnonzero((kappas == own).all(axis=1))
        first, second = orbitals.place[pairs[rows]].T
        extent = [int(first.max()) + 1, int(second.max()) + 1]
        na, nb = [max(extent)] * 2 if own[0] == own[1] else extent
        yield Channel((int(own[0]), int(own[1])), rows, first, second, (na, nb))
