"""Tables of radial integrals R(n1, n2) at the nodes of one contour segment, as real matrix products."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from boundqed.effects.exchange.diagrams.contraction import PACKAGE
from boundqed.effects.exchange.diagrams.products import End, Product, Table
from boundqed.physics.arrays import Array
from boundqed.physics.native import kernels
from boundqed.physics.native.packing import LANES, on_cache_line, whole_lanes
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


@lru_cache(maxsize=256)
def _spans(size: int, first: int, count: int, rows: int | None = None) -> Array:
    """For `multiply`: the sum over some components into so many `rows`; or else each one into its own."""
    assert (rows or size) >= 6  # the kernel checks nothing
    if rows:
        return np.array([[first * size, (first + count) * size, 0, rows]], np.int64)
    return np.array([[n * size, (n + 1) * size, n * size, size] for n in range(count)], np.int64)


class Packed:
    """The vertices in the layout of `multiply`. All segments of a contour share them."""

    def __init__(self, moments: Moments, components: Components) -> None:
        self._moments, self.components = moments, components
        self._known: dict[tuple[End, int, tuple[int, ...]], Array] = {}

    def vertex(self, end: End, rank: int, signs: tuple[int, ...] = ()) -> Array:
        """[1, component and i, n], with zeros up to whole lanes: each row of a table starts a cache line."""
        if (vertex := self._known.get(key := (end, rank, signs))) is None:
            moments = self._moments(end, rank)
            moments = (moments * np.array(signs)[:, None] if signs else moments).reshape(len(moments), -1)
            shape = 1, moments.shape[1], whole_lanes(len(moments))
            vertex = self._known[key] = on_cache_line(prod(shape), np.zeros).reshape(shape)
            vertex[0, :, : len(moments)] = moments.T
        return vertex


class Tables:
    """R[node, real or imaginary, n1, n2] = vertex(n1) . kernel(z) . vertex(n2). Real ones have one part."""

    def __init__(self, propagator: Propagator, packed: Packed) -> None:
        self._propagator, self._vertex, self._components = propagator, packed.vertex, packed.components
        self._size, self._multiply = propagator.photon.size, kernels.bound(PACKAGE, "multiply")
        self._kernels: dict[tuple[str, int, int], Array] = {}
        self._fields: dict[tuple[End, int, int], Array] = {}

    def _kernel(self, parts: tuple[Component, ...], rank: int, derivative: int) -> Array:
        """[node and part, component and j, i]; exactly symmetric, since it serves either vertex."""
        key = (parts[0].kind, rank, derivative)
        if key not in self._kernels:
            own = np.stack([self._propagator.kernel(part, rank)[derivative] for part in parts], axis=1)
            if np.iscomplexobj(own):
                own = np.stack([own.real, own.imag], axis=1)
            self._kernels[key] = ((own + own.swapaxes(-1, -2)) / 2).reshape(
                -1, len(parts) * self._size, self._size
            )
        return self._kernels[key]

    def _field(self, end: End, rank: int, derivative: int) -> Array:
        """kernel(z) . vertex(n), as [node and part, component and i, n]."""
        if (field := self._fields.get(key := (end, rank, derivative))) is None:
            kernel = self._kernel(self._components(end, rank), rank, derivative)
            vertex = self._vertex(end, rank)
            field = on_cache_line(len(kernel) * vertex.size).reshape(-1, *vertex.shape[1:])
            self._multiply(_spans(self._size, 0, vertex.shape[1] // self._size), kernel, vertex, field)
            self._fields[key] = field
        return field

    def _compute(self, piece: Piece, out: Array) -> None:
        (first, second, rank, derivative), start, signs = piece
        end, source = (first, second) if first.perturbation else (second, first)
        field = self._field(source, rank, derivative)
        vertex = self._vertex(end, rank, signs if min(signs) < 0 else ())
        left, right = (vertex, field) if first.perturbation else (field, vertex)
        self._multiply(_spans(self._size, start, len(signs), out.shape[1]), left, right, out)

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
