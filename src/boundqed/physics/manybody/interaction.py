"""An operator on two electrons, between antisymmetric pairs. Each block is one matrix product."""

from collections.abc import Iterator, Mapping, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from boundqed.physics.angular import twice_j
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.couplings import beside_spectator, phase, triangle
from boundqed.physics.manybody.kernels import Kernel
from boundqed.physics.manybody.space import Orbitals, Reduced, Symmetry

Shape = tuple[int, int]
Share = tuple[int, int]  # which of how many pieces, that add up to the whole
WHOLE: Share = 0, 1


class Channel(NamedTuple):
    """The products of the first orbitals of two kappas: a box of `shape`, square if the kappas are alike."""

    kappas: tuple[int, int]
    shape: Shape
    where: slice

    def exchange_phase(self, tj: int) -> int:
        """|(ba) J> = this times |(ab) J>, for antisymmetric pairs."""
        return -phase(twice_j(self.kappas[0]) + twice_j(self.kappas[1]) - tj)

    def rows(self, boxes: Array) -> Array:
        return boxes[self.where].reshape(*self.shape, -1)


class Pairs:
    """Some `rows` of a list of pairs, and their `places` in boxes, where slices alone build a matrix."""

    def __init__(self, orbitals: Orbitals, every: Array, rows: Array) -> None:
        self.rows, members = rows, every[rows]
        kappas, own = orbitals.kappa[members], orbitals.place[members]
        self.channels: list[Channel] = []
        self.places, self.size = np.zeros(len(members), int), 0
        self.equivalent = np.flatnonzero(members[:, 0] == members[:, 1])
        for one, two in sorted(set(map(tuple, kappas.tolist()))):
            inside = (kappas[:, 0] == one) & (kappas[:, 1] == two)
            shape = (own[inside].max(axis=0) + 1).tolist()
            first, second = [max(shape)] * 2 if one == two else shape
            self.places[inside] = self.size + own[inside] @ [second, 1]
            self.channels.append(
                Channel((one, two), (first, second), slice(self.size, self.size + first * second))
            )
            self.size += first * second


Layout = Mapping[Symmetry, Pairs]


def layout(
    orbitals: Orbitals, members: Mapping[Symmetry, Array], ranks: range | None = None, share: Share = WHOLE
) -> Layout:
    """Of all pairs, or of those with some `ranks`; and with a `share` of the kappas."""
    found = {}
    for key, own in members.items():
        chosen = orbitals.kappa[own[:, 0]] % share[1] == share[0]
        if ranks is not None:
            chosen &= np.isin(orbitals.rank[own].sum(axis=1), ranks)
        if chosen.any():
            found[key] = Pairs(orbitals, own, np.flatnonzero(chosen))
    return found


def _picked(boxes: Array, bra: Pairs, ket: Pairs) -> Array:
    """The matrix between the pairs themselves. Two electrons in one orbital have the norm sqrt(2)."""
    matrix = boxes.take(bra.places, axis=0).take(ket.places, axis=1).astype(float, copy=False)
    matrix[bra.equivalent] *= sqrt(0.5)
    matrix[:, ket.equivalent] *= sqrt(0.5)
    return matrix


def _reached(symmetry: Symmetry, rank: int, pairs: Layout) -> Layout:
    tj, parity = symmetry
    return {(own, parity): pairs[own, parity] for own in triangle(tj, 2 * rank) if (own, parity) in pairs}


class Interaction:
    """Matrices between the pairs of `rows` and of `columns`, whose orbitals' `functions` are by kappa."""

    def __init__(
        self, kernel: Kernel, functions: Mapping[int, Radial], rows: Layout, columns: Layout
    ) -> None:
        self.kernel, self.functions, self._rows, self._columns = kernel, functions, rows, columns

    def _direct(self, four: Sequence[Radial], bra: Shape, ket: Shape, tjs: tuple[int, int]) -> Array:
        """<(ab) J| I |(cd) J'> for product states: [a, b, c, d]."""
        (na, nb), (nc, nd), (a, b, c, d) = bra, ket, four
        if (found := self.kernel.factors(a, b, c, d, *tjs)) is None:
            return np.zeros((1, 1, 1, 1), np.float32)
        weights, one, two = found
        one, two = one[:na, :nc] * weights, two[:nb, :nd]
        product = np.matmul(one.reshape(na * nc, -1), two.reshape(nb * nd, -1).T)
        return np.asarray(product.reshape(na, nc, nb, nd).swapaxes(1, 2))

    def _antisymmetric(
        self, a: Radial, b: Radial, kets: Sequence[Channel], tjs: tuple[int, int], out: Array
    ) -> None:
        """Direct less exchange, into the columns that the `kets` have in out[a, b, column]."""
        bra: Shape = out.shape[:2]
        for ket in kets:
            c, d = self.functions[ket.kappas[0]], self.functions[ket.kappas[1]]
            direct = exchange = self._direct((a, b, c, d), bra, ket.shape, tjs)
            if c is not d:
                exchange = self._direct((a, b, d, c), bra, ket.shape[::-1], tjs)
            combine = np.add if ket.exchange_phase(tjs[1]) > 0 else np.subtract
            combine(direct, exchange.swapaxes(2, 3), out=out[:, :, ket.where].reshape(*bra, *ket.shape))

    def _boxes(self, bras: Pairs, kets: Pairs, tjs: tuple[int, int], half: bool = False) -> Array:
        """With `half`, of a symmetric matrix only so much that its transpose makes it whole."""
        boxes = np.zeros((bras.size, kets.size), self.kernel.precision)
        for index, bra in enumerate(bras.channels):
            a, b = (self.functions[kappa] for kappa in bra.kappas)
            self._antisymmetric(a, b, kets.channels[index * half :], tjs, bra.rows(boxes))
            if half:
                boxes[bra.where, bra.where] /= 2
        return boxes

    def matrix(self, symmetry: Symmetry) -> Array:
        """Of a scalar, between all pairs. Outside the rows, which are the first, and their mirror it is 0."""
        bras, kets = self._rows.get(symmetry), self._columns[symmetry]
        tjs = symmetry[0], symmetry[0]
        if bras is kets:
            half = _picked(self._boxes(kets, kets, tjs, half=True), kets, kets)
        else:
            half = np.zeros((len(kets.rows), len(kets.rows)))
            if bras:
                count = len(bras.rows)
                half[:count] = _picked(self._boxes(bras, kets, tjs), bras, kets)
                half[:count, :count] /= 2
        return np.asarray(half + half.T)

    def reduced(self, rank: int) -> Iterator[Reduced]:
        """Of a tensor."""
        for bra, bras in self._rows.items():
            for ket, kets in _reached(bra, rank, self._columns).items():
                matrix = _picked(self._boxes(bras, kets, (bra[0], ket[0])), bras, kets)
                yield Reduced(bra, ket, matrix, bras.rows, kets.rows)

    def after(self, admixtures: Mapping[int, list[Radial]], rank: int) -> Iterator[Reduced]:
        """<cd|| I (delta_1 + delta_2) ||ab> of an even tensor delta on single electrons, for ab in the rows.

        delta |a> is the sum over `admixtures`[kappa_a] of w(kappa, rank, 0, a) times that function.
        """
        for bra, bras in self._columns.items():
            sources = _reached(bra, rank, self._rows)
            for ket, boxes in self._turned(sources, admixtures, bras, bra[0], rank).items():
                yield Reduced(bra, ket, _picked(boxes, sources[ket], bras).T, bras.rows, sources[ket].rows)

    def _turned(
        self, sources: Layout, admixtures: Mapping[int, list[Radial]], others: Pairs, tj: int, rank: int
    ) -> dict[Symmetry, Array]:
        """The boxes [pair of a source, pair of `others`] of `after`. All sources share each product."""
        found = {
            key: np.zeros((own.size, others.size), self.kernel.precision) for key, own in sources.items()
        }
        alike: dict[tuple[int, int], dict[Symmetry, Channel]] = {}
        for source, pairs in sources.items():
            for channel in pairs.channels:
                alike.setdefault(channel.kappas, {})[source] = channel
        for kappas, channels in alike.items():
            shape = [max(own.shape[n] for own in channels.values()) for n in (0, 1)]
            equivalent = kappas[0] == kappas[1]
            for first, second in ((0, 1),) if equivalent else ((0, 1), (1, 0)):
                ta, tb = twice_j(kappas[first]), twice_j(kappas[second])
                block = np.empty((shape[first], shape[second], others.size), self.kernel.precision)
                for moved in admixtures[kappas[first]]:
                    if tj not in triangle(tn := twice_j(moved.kappa), tb):
                        continue
                    self._antisymmetric(
                        moved, self.functions[kappas[second]], others.channels, (tj, tj), block
                    )
                    for source, channel in channels.items():
                        rows, (na, nb) = channel.rows(found[source]), channel.shape
                        factor = beside_spectator(tn, ta, tb, tj, source[0], rank)
                        if not first:
                            rows += factor * block[:na, :nb]
                        if first or equivalent:  # then the same block serves the other electron
                            rows += (
                                factor * channel.exchange_phase(source[0]) * block[:nb, :na].swapaxes(0, 1)
                            )
        return found
