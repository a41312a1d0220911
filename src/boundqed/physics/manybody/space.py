"""The many-electron space, and its states seen as one or two active electrons beside spectators.

Each orbital has a rank, zero for the occupied ones. The space holds every configuration whose ranks add up
to no more than a limit. Sorted by rank, the clusters that a spectator admits are then the first rows of one
list, and an operator acts by dense matrix products.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.manybody.couplings import Pattern, beside_spectator, parentage, states, triangle

Symmetry = tuple[int, int]  # 2J and the parity, 0 or 1


@dataclass(frozen=True, eq=False)
class Orbitals:
    """The kappa and the rank of each orbital. They are sorted by j, then kappa, then rank."""

    kappa: Array
    rank: Array

    @cached_property
    def tj(self) -> Array:
        return np.asarray(2 * np.abs(self.kappa) - 1)

    @cached_property
    def parity(self) -> Array:
        return np.asarray(np.where(self.kappa > 0, self.kappa, self.kappa + 1) % 2)

    @cached_property
    def place(self) -> Array:
        """The position of each orbital among those of its kappa."""
        _, first, which = np.unique(self.kappa, return_index=True, return_inverse=True)
        return np.asarray(np.arange(len(self.kappa)) - first[which])

    def key(self, configurations: Array) -> Array:
        """One integer for each row of orbitals."""
        return np.asarray(configurations @ len(self.kappa) ** np.arange(configurations.shape[1]))

    def configurations(self, electrons: int, limit: int) -> Array:
        """[configuration, electron]: ascending orbitals that the ranks and the Pauli principle allow."""
        every = np.arange(len(self.kappa))
        found = every[self.rank <= limit, None]
        for _ in range(electrons - 1):
            allowed = (every >= found[:, -1:]) & (self.rank <= limit - self.rank[found].sum(axis=1)[:, None])
            old, new = np.nonzero(allowed)
            found = np.column_stack([found[old], new])
            found = found[(found == new[:, None]).sum(axis=1) <= self.tj[new] + 1]
        return found


class Family(NamedTuple):
    """The configurations of one pattern, and where their states [configuration, state] stand in a vector."""

    pattern: Pattern
    configurations: Array
    where: slice


class Space:
    """All states of some electrons with one J and parity. A vector holds their amplitudes."""

    def __init__(self, orbitals: Orbitals, electrons: int, symmetry: Symmetry, limit: int) -> None:
        self.orbitals, self.electrons, self.limit = orbitals, electrons, limit
        self.tj, self.parity = symmetry
        found = orbitals.configurations(electrons, limit)
        found = found[orbitals.parity[found].sum(axis=1) % 2 == self.parity]
        opens = np.diff(found, axis=1, prepend=-1) != 0  # the first electron of each subshell
        codes = (orbitals.tj[found] * opens) @ (orbitals.tj.max() + 1) ** np.arange(electrons)
        order = np.argsort(codes, kind="stable")
        self.families: list[Family] = []
        self.size = 0
        for members in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
            shells, counts = np.unique(found[members[0]], return_counts=True)
            pattern = tuple(zip(orbitals.tj[shells].tolist(), counts.tolist(), strict=True))
            if count := len(members) * len(states(pattern, self.tj)):
                self.families.append(Family(pattern, found[members], slice(self.size, self.size + count)))
                self.size += count

    def per_state(self, function: Callable[[Array], Array]) -> Array:
        """A function of configurations [configuration, electron], for every state."""
        return np.concatenate(
            [
                np.repeat(function(family.configurations), len(states(family.pattern, self.tj)), axis=0)
                for family in self.families
            ]
        )


class Block(NamedTuple):
    """Amplitudes [cluster, spectator]: the first clusters of one symmetry, beside all that admit just those.

    `spectators` has the columns of each kind: their 2J, and twice their rank plus their parity.
    """

    symmetry: Symmetry
    spectators: Mapping[tuple[int, int], slice]
    where: slice
    rows: int

    def of(self, amplitudes: Array) -> Array:
        return amplitudes[..., self.where].reshape(*amplitudes.shape[:-1], self.rows, -1)


class Clusters:
    """A space's states as sums of (cluster of `active` electrons) x (state of the others), coupled to J.

    `members` lists the clusters of each symmetry as [cluster, electron], by ascending rank.
    """

    def __init__(self, space: Space, active: int) -> None:
        self.space, self.active, self.size, orbitals = space, active, 0, space.orbitals
        self.blocks: list[Block] = []
        self.members: dict[Symmetry, Array] = {}
        self._maps: list[tuple[slice, Array, Array]] = []
        if active > space.electrons:
            return
        splits = [parentage(family.pattern, space.tj, active) for family in space.families]
        pieces = [
            (family.configurations, split)
            for family, own in zip(space.families, splits, strict=True)
            for split in own
        ]
        rests = [np.delete(found, split.taken, axis=1) for found, split in pieces]
        every = np.concatenate(rests)
        _, first, names = np.unique(orbitals.key(every), return_index=True, return_inverse=True)
        spectators = np.split(names, np.cumsum([len(rest) for rest in rests])[:-1])
        kinds = 2 * orbitals.rank[every[first]].sum(axis=1) + orbitals.parity[every[first]].sum(axis=1) % 2

        counts = np.zeros((max(split.outcomes[:, 1].max() for _, split in pieces) + 1, len(first)), int)
        for (_, split), names in zip(pieces, spectators, strict=True):
            np.maximum.at(counts, (split.outcomes[:, 1], names[:, None]), split.outcomes[:, 2] + 1)
        column, widths = np.zeros_like(counts), np.zeros((len(counts), kinds.max() + 1), int)
        for kind in np.unique(kinds):
            own = counts[:, kinds == kind]
            column[:, kinds == kind], widths[:, kind] = own.cumsum(axis=1) - own, own.sum(axis=1)
        row, start, stride = self._lay_out(widths)

        def addresses() -> Iterator[Array]:
            for (found, split), names in zip(pieces, spectators, strict=True):
                cluster, rest, which = split.outcomes.T
                kind, key = kinds[names, None], orbitals.key(found[:, split.taken])[:, None]
                corner = start[cluster, rest, kind] + column[rest, names[:, None]] + which
                yield corner + row[cluster, key] * stride[cluster, rest, kind]

        each = addresses()
        self._maps = [
            (family.where, np.hstack([next(each) for _ in own]), np.hstack([s.amplitudes for s in own]))
            for family, own in zip(space.families, splits, strict=True)
        ]

    def _lay_out(self, widths: Array) -> tuple[Array, Array, Array]:
        """Make the blocks. Gives the clusters' rows [2J, key], and starts and strides [2J, rest, kind]."""
        space, orbitals = self.space, self.space.orbitals
        found = orbitals.configurations(self.active, space.limit)
        found = found[np.argsort(orbitals.rank[found].sum(axis=1), kind="stable")]
        ranks, parities = orbitals.rank[found].sum(axis=1), orbitals.parity[found].sum(axis=1) % 2
        highest = orbitals.tj[found].sum(axis=1)
        lowest = 2 * orbitals.tj[found].max(axis=1) - highest
        equivalent = (found[:, 0] == found[:, -1]) & (self.active == 2)

        row = np.zeros((len(widths) + space.tj, len(orbitals.kappa) ** self.active), np.int32)
        admitting: dict[tuple[Symmetry, int], list[tuple[int, int]]] = defaultdict(list)
        for rest, kind in np.argwhere(widths).tolist():
            parity = (space.parity + kind) % 2
            admitted = (parities == parity) & (ranks <= space.limit - kind // 2)
            for tj in triangle(space.tj, rest):
                own = found[admitted & (lowest <= tj) & (tj <= highest) & ~(equivalent & (tj % 4 > 0))]
                if len(own) > len(self.members.get((tj, parity), ())):
                    self.members[tj, parity] = own
                    row[tj, orbitals.key(own)] = np.arange(len(own))
                if len(own):
                    admitting[(tj, parity), len(own)].append((rest, kind))

        start, stride = np.zeros((2, len(row), *widths.shape), int)
        for (symmetry, rows), kinds in admitting.items():
            edges = [0, *accumulate(int(widths[kind]) for kind in kinds)]
            columns, end = dict(zip(kinds, map(slice, edges, edges[1:]), strict=True)), edges[-1]
            for (rest, kind), at in columns.items():
                start[symmetry[0], rest, kind], stride[symmetry[0], rest, kind] = self.size + at.start, end
            self.blocks.append(Block(symmetry, columns, slice(self.size, self.size + rows * end), rows))
            self.size += rows * end
        return row, start, stride

    def split(self, vector: Array) -> Array:
        amplitudes = np.zeros(self.size)
        for where, addresses, factors in self._maps:
            amplitudes[addresses] = vector[where].reshape(len(addresses), -1) @ factors
        return amplitudes

    def join(self, amplitudes: Array) -> Array:
        """The transpose of `split`."""
        vector = np.zeros(self.space.size)
        for where, addresses, factors in self._maps:
            vector[where] = (amplitudes[addresses] @ factors.T).ravel()
        return vector

    def scalar(self, matrices: Mapping[Symmetry, Array], vector: Array) -> Array:
        """The sum over all clusters of a scalar operator, given by its matrix for each symmetry."""
        amplitudes = self.split(vector)
        for block in self.blocks:
            own = block.of(amplitudes)
            own[:] = matrices[block.symmetry][: block.rows, : block.rows] @ own
        return self.join(amplitudes)


class Reduced(NamedTuple):
    """An operator's reduced matrix between some clusters of two symmetries, by their ascending numbers."""

    bra: Symmetry
    ket: Symmetry
    matrix: Array
    rows: Array
    columns: Array

    @classmethod
    def whole(cls, bra: Symmetry, ket: Symmetry, matrix: Array) -> "Reduced":
        return cls(bra, ket, matrix, *map(np.arange, matrix.shape))


class Sandwich:
    """Reduced matrix elements between `vectors` of the sum over all clusters of an even tensor.

    `numbers` are those of the clusters in the operator's lists, where these hold more.
    """

    def __init__(
        self, clusters: Clusters, vectors: Array, rank: int, numbers: Mapping[Symmetry, Array] | None = None
    ) -> None:
        self._rank = rank
        self._tj, split = clusters.space.tj, np.array([clusters.split(vector) for vector in vectors])
        self._blocks: dict[Symmetry, dict[tuple[int, int], Array]] = defaultdict(dict)
        for block in clusters.blocks:
            rows = numbers[block.symmetry][: block.rows] if numbers else np.arange(block.rows)
            for kind, columns in block.spectators.items():
                own = np.moveaxis(block.of(split)[:, :, columns], 0, 2).reshape(block.rows, -1)
                by_cluster = np.zeros((rows[-1] + 1, own.shape[1]))  # [cluster, spectator and vector]
                by_cluster[rows] = own
                self._blocks[block.symmetry][kind] = by_cluster
        self.total = np.zeros((len(vectors), len(vectors)))

    def add(self, part: Reduced) -> None:
        count = len(self.total)
        for spectators, bras in self._blocks[part.bra].items():
            if (kets := self._blocks[part.ket].get(spectators)) is not None:
                factor = beside_spectator(
                    part.bra[0], part.ket[0], spectators[0], self._tj, self._tj, self._rank
                )
                rows, columns = part.rows.searchsorted(len(bras)), part.columns.searchsorted(len(kets))
                acted = part.matrix[:rows, :columns] @ kets[part.columns[:columns]]
                self.total += factor * (
                    bras[part.rows[:rows]].reshape(-1, count).T @ acted.reshape(-1, count)
                )
