"""Sums over the nodes and the states of one line of A g(n1) g(n2) B, for every table B of one product."""

from collections.abc import Sequence

import numpy as np

from boundqed.effects.exchange.contour.segment import Explicit, Factorised, Paired, Weights
from boundqed.physics.arrays import Array
from boundqed.physics.native import kernels
from boundqed.physics.native.packing import LANES, aligned, whole_lanes

PACKAGE = "boundqed.effects.exchange.diagrams"
_KERNELS = {Factorised: "add_factorised", Paired: "add_paired", Explicit: "add_explicit"}

Pieces = Sequence[tuple[int, int]]  # (the number of a piece, its sign): they add up to a table


class Contraction:
    """Over the `states` of tables with this unpadded `shape`. Each table B comes with its weight and side."""

    def __init__(
        self,
        shape: tuple[int, int],
        states: tuple[slice, slice],
        table_a: Pieces,
        tables_b: Sequence[tuple[Pieces, int, int]],
    ) -> None:
        rows, columns = (range(length)[part] for length, part in zip(shape, states, strict=True))
        self._counts, self._sides = (len(rows), len(columns)), [side for *_, side in tables_b]
        self._window = np.array(
            [0, shape[0], whole_lanes(shape[1]), rows[0], columns[0], *self._counts], np.int64
        )
        readings = [(piece, weight, side) for pieces, weight, side in tables_b for piece, _ in pieces]
        self._signs = np.zeros((len(tables_b), len(readings)))  # from the pieces to the tables
        owners = [(n, sign) for n, (pieces, *_) in enumerate(tables_b) for _, sign in pieces]
        for reading, (owner, sign) in enumerate(owners):
            self._signs[owner, reading] = sign
        self._sums = aligned(len(readings), (max(self._counts) + 1) // 2).reshape(len(readings), -1, LANES)
        self._arguments = self._window, np.array(table_a, np.int64), np.array(readings, np.int64), self._sums

    def add(self, tables: Array, weights: Weights) -> None:
        self._window[0] = len(weights.partner)
        kernels.bound(PACKAGE, _KERNELS[type(weights)])(*self._arguments, tables, *weights)

    def totals(self) -> list[Array]:
        """For each table B, by the states of its side."""
        rows, columns = self._counts
        by_row = self._signs @ (self._sums[:, :rows] @ np.ones(LANES))
        by_column = self._signs @ self._sums.reshape(len(self._sums), -1)[:, :columns]
        return [(by_column if side else by_row)[n] for n, side in enumerate(self._sides)]
