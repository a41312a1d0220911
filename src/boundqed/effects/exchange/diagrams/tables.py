"""Tables of radial integrals R(n1, n2) at the nodes of one contour segment, as real matrix products."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

import numpy as np

from boundqed.effects.exchange.diagrams.products import End, Product, Table
from boundqed.physics.arrays import Array
from boundqed.physics.native.packing import LANES, whole_lanes
from boundqed.physics.photon.propagator import Propagator
from boundqed.physics.photon.vertices import Component

Moments = Callable[[End, int], Array]  # [n, component, i] of a vertex's multipole
Components = Callable[[End, int], tuple[Component, ...]]


class Piece(NamedTuple):
    """Some of the photon's components in a table, with their signs."""

    table: Table
    start: int
    signs: tuple[int, ...]


class Layout:
    """The `pieces` that the products of one pair of kappas need.

    In a crossed diagram the lines run against each other, which reverses the currents but not the charge.
    Where ladder and crossed need the same table, those two are kept apart, and each diagram adds them up.
    """

    def __init__(self, products: Iterable[Product], components: Components) -> None:
        uses: dict[Table, set[bool]] = defaultdict(set)
        for lines, table_a, readings in products:
            for table in (table_a, *(reading.table for reading in readings)):
                uses[table].add(lines.crossed)
        self.pieces: list[Piece] = []
        self._sums: dict[tuple[Table, bool], list[tuple[int, int]]] = {}
        for table, kinds in uses.items():
            plain = table.second if table.first.perturbation else table.first
            reversal, at = tuple(part.reversal for part in components(plain, table.rank)), len(self.pieces)
            ones = (1,) * len(reversal)
            split = len(kinds) == 2 and reversal != ones
            if split:
                self.pieces += [Piece(table, 0, ones[:1]), Piece(table, 1, ones[1:])]
            else:
                self.pieces.append(Piece(table, 0, reversal if True in kinds else ones))
            for crossed in kinds:
                self._sums[table, crossed] = [(at, 1), (at + 1, -1 if crossed else 1)][: 1 + split]

    def sum_for(self, table: Table, crossed: bool) -> list[tuple[int, int]]:
        """(the number of a piece, its sign)."""
        return self._sums[table, crossed]


def _columns(moments: Array) -> Array:
    """[n, b] as [b, n], with zeros up to whole lanes: each row of a table then starts a cache line."""
    columns = np.zeros((moments.shape[1], whole_lanes(len(moments))))
    columns[:, : len(moments)] = moments.T
    return columns


class Tables:
    """R[node, real or imaginary, n1, n2] = vertex(n1) . kernel(z) . vertex(n2)."""

    def __init__(self, propagator: Propagator, moments: Moments, components: Components) -> None:
        self._propagator, self._moments, self._components = propagator, moments, components
        self._kernels: dict[tuple[str, int, int, int], Array] = {}
        self._fields: dict[tuple[End, int, int, bool], Array] = {}

    def _kernel(self, part: Component, rank: int, derivative: int) -> Array:
        key = (part.kind, part.order, rank, derivative)
        if key not in self._kernels:
            kernel = self._propagator.kernel(part, rank)[derivative]
            self._kernels[key] = np.stack([kernel.real, kernel.imag], axis=1).reshape(-1, *kernel.shape[1:])
        return self._kernels[key]

    def _field(self, end: End, rank: int, derivative: int, by_rows: bool) -> Array:
        """kernel(z) . vertex(n), as [node and part, n, component and i], or with the last two exchanged."""
        key = (end, rank, derivative, by_rows)
        if key not in self._fields:
            kernels = [self._kernel(part, rank, derivative) for part in self._components(end, rank)]
            moments, size = self._moments(end, rank), kernels[0].shape[1]
            rows, width = len(moments), size * len(kernels)
            shape = (rows, width) if by_rows else (width, whole_lanes(rows))
            field = self._fields[key] = np.empty((len(kernels[0]), *shape))
            for index, kernel in enumerate(kernels):
                own = slice(index * size, (index + 1) * size)
                if by_rows:
                    np.matmul(moments[:, index], kernel, out=field[:, :, own])
                else:
                    np.matmul(kernel, _columns(moments[:, index]), out=field[:, own])
        return self._fields[key]

    def _compute(self, piece: Piece, out: Array) -> None:
        """Node by node and with nothing transposed, which BLAS does fastest for matrices this small."""
        (first, second, rank, derivative), start, signs = piece
        vertex, source = (first, second) if first.perturbation else (second, first)
        field = self._field(source, rank, derivative, by_rows=source is first)
        moments = self._moments(vertex, rank)[:, start : start + len(signs)]
        if min(signs) < 0:
            moments = moments * np.array(signs)[:, None]
        own = slice(start * moments.shape[2], (start + len(signs)) * moments.shape[2])
        moments = moments.reshape(len(moments), -1)
        if source is first:
            np.matmul(field[:, :, own], _columns(moments), out=out)
        else:
            np.matmul(moments, field[:, own], out=out)

    def keep_only(self, kappas: Container[int]) -> None:
        """Drop the other fields, so that their memory serves again while it is in the processor's cache."""
        self._fields = {key: field for key, field in self._fields.items() if key[0].kappa in kappas}

    def of(self, layout: Layout, shape: tuple[int, int, int], room: Array) -> Array:
        """The pieces, each of `shape`, in the flat `room`. Zeros follow, as the kernels read whole lanes."""
        size = len(layout.pieces) * shape[0] * shape[1] * shape[2]
        flat = room[: size + LANES]
        flat[size:] = 0.0
        for piece, out in zip(layout.pieces, flat[:size].reshape(-1, *shape), strict=True):
            self._compute(piece, out)
        return flat
