"""An operator on two electrons, between antisymmetric pairs. Each block is one matrix product."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np

from boundqed.physics.angular import twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.couplings import beside_spectator, phase, triangle
from boundqed.physics.manybody.kernels import Kernel
from boundqed.physics.manybody.space import Orbitals, Symmetry

Blocks = Iterator[tuple[Symmetry, Symmetry, Array]]  # reduced matrices, after the symmetries of bra and ket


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
        kernel: Kernel,
        orbitals: Orbitals,
        functions: Mapping[int, Radial],
        members: Mapping[Symmetry, Array],
    ) -> None:
        self.kernel, self.functions = kernel, functions
        self._norms = {key: np.where(p[:, 0] == p[:, 1], sqrt(0.5), 1.0) for key, p in members.items()}
        self._channels = {key: list(_channels(orbitals, pairs)) for key, pairs in members.items()}

    def _direct(self, a: Radial, b: Radial, bra: Channel, ket: Channel, tjs: tuple[int, int]) -> Array:
        """<(ab) J| I |(cd) J'> for product states: [pair of `bra`, c and d]."""
        (na, nb), (nc, nd) = bra.extent, ket.extent
        found = self.kernel.factors(a, b, self.functions[ket.kappas[0]], self.functions[ket.kappas[1]], *tjs)
        if found is None:
            return np.zeros((len(bra.rows), nc * nd), np.float32)
        weights, one, two = found
        one, two = one[:na, :nc] * weights, two[:nb, :nd]
        product = np.matmul(one.reshape(na * nc, -1), two.reshape(nb * nd, -1).T)
        return np.asarray(product.reshape(na, nc, nb, nd)[bra.first, :, bra.second].reshape(-1, nc * nd))

    def _antisymmetric(
        self, a: Radial, b: Radial, bra: Channel, kets: list[Channel], tjs: tuple[int, int]
    ) -> Array:
        """Direct less exchange, with the columns in the order of `kets`."""
        blocks = []
        for ket in kets:
            direct = exchange = self._direct(a, b, bra, ket, tjs)
            if not ket.equivalent:
                exchange = self._direct(a, b, bra, ket.reversed, tjs)
            blocks.append(
                direct.take(ket.flat, 1) + ket.exchange_phase(tjs[1]) * exchange.take(ket.reversed.flat, 1)
            )
        return np.concatenate(blocks, axis=1)

    def matrix(self, symmetry: Symmetry) -> Array:
        """Of a scalar."""
        channels, norms = self._channels[symmetry], self._norms[symmetry]
        matrix = np.zeros((len(norms), len(norms)))
        for index, bra in enumerate(channels):
            a, b = (self.functions[kappa] for kappa in bra.kappas)
            columns = np.concatenate([ket.rows for ket in channels[index:]])
            block = self._antisymmetric(a, b, bra, channels[index:], (symmetry[0], symmetry[0]))
            matrix[np.ix_(bra.rows, columns)] = block
            matrix[np.ix_(columns, bra.rows)] = block.T
        return np.asarray((matrix + matrix.T) * (norms / 2) * norms[:, None])

    def reduced(self, rank: int) -> Blocks:
        """Of a tensor."""
        for (tj, parity), bras in self._channels.items():
            for source in self._reached(tj, parity, rank):
                kets, norms = self._channels[source], self._norms[tj, parity]
                matrix = np.zeros((len(norms), len(self._norms[source])))
                columns = np.concatenate([ket.rows for ket in kets])
                for bra in bras:
                    a, b = (self.functions[kappa] for kappa in bra.kappas)
                    matrix[np.ix_(bra.rows, columns)] = self._antisymmetric(a, b, bra, kets, (tj, source[0]))
                yield (tj, parity), source, matrix * norms[:, None] * self._norms[source]

    def _reached(self, tj: int, parity: int, rank: int) -> list[Symmetry]:
        return [(other, parity) for other in triangle(tj, 2 * rank) if (other, parity) in self._channels]

    def after(self, admixtures: Mapping[int, list[Radial]], rank: int) -> Blocks:
        """Reduced matrices <cd|| I (delta_1 + delta_2) ||ab> of an even tensor delta on single electrons.

        delta |a> is the sum over `admixtures`[kappa_a] of w(kappa, rank, 0, a) times that function.
        """
        for (tj, parity), channels in self._channels.items():
            sources = self._reached(tj, parity, rank)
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
                    block = self._antisymmetric(
                        moved, self.functions[pairs.kappas[1]], pairs, others, (tj, tj)
                    )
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
