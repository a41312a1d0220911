"""Plain NumPy versions of the kernels in `compiled`, with the same arguments. They test the tuned ones."""

from collections.abc import Callable, Sequence

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.native.packing import LANES, unpack


def multiply(spans: Array, left: Array, right: Array, out: Array) -> None:
    for first, stop, top, rows in spans:
        out[:, top : top + rows] = left[:, first:stop, :rows].swapaxes(1, 2) @ right[:, first:stop]


def _windowed(window: Array, tables: Array) -> Array:
    """Complex [piece, node, n1, n2]."""
    nodes, n1, n2, top, left, rows, columns = window
    parts = tables[:-LANES].reshape(-1, nodes, 2, n1, n2)[..., top : top + rows, left : left + columns]
    return np.asarray(parts[:, :, 0] + 1j * parts[:, :, 1])


def _read(weighted: Sequence[Array], tables_b: Array, readings: Array, sums: Array) -> None:
    for (piece, weight, side), out in zip(readings, sums, strict=True):
        by_state = (weighted[weight] * tables_b[piece].conj()).real.sum(axis=(0, 2 - side))
        (out.ravel() if side else out[:, 0])[: len(by_state)] += by_state


def add_factorised(
    window: Array,
    pieces_a: Array,
    readings: Array,
    sums: Array,
    tables: Array,
    partner: Array,
    first: Array,
    second: Array,
    signs: Array,
) -> None:
    pieces, (turned, stretch) = _windowed(window, tables), signs.T[..., None, None]
    a = sum(sign * pieces[piece] for piece, sign in pieces_a)
    g1, weight = np.moveaxis(first.view(complex), 2, 0)[..., None]
    g2 = unpack(second.swapaxes(0, 1), window[6]).T[:, None]
    value = (np.real(a) + 1j * turned * np.imag(a)) * weight * g2
    _read([value, value * g1, value * g2, stretch * value], pieces[:, partner], readings, sums)


def add_paired(
    window: Array,
    pieces_a: Array,
    readings: Array,
    sums: Array,
    tables: Array,
    partner: Array,
    first: Array,
    real: Array,
    imaginary: Array,
) -> None:
    pieces = _windowed(window, tables)
    a = sum(sign * pieces[piece] for piece, sign in pieces_a)
    x1, y1, x, y = np.moveaxis(first.view(complex), 2, 0)[..., None]
    x2, y2 = (unpack(own.swapaxes(0, 1), window[6]).T[:, None] for own in (real, imaginary))

    def at_one_node(part: Callable[..., Array]) -> Array:
        g1, weight, g2 = (part(re) + 1j * part(im) for re, im in ((x1, y1), (x, y), (x2, y2)))
        value = part(a) * weight * g2
        return np.real([value, value * g1, value * g2, -1j * value])

    _read(list(at_one_node(np.real) + 1j * at_one_node(np.imag)), pieces, readings, sums)


def add_explicit(
    window: Array,
    pieces_a: Array,
    readings: Array,
    sums: Array,
    tables: Array,
    partner: Array,
    planes: Array,
    choice: Array,
    signs: Array,
    inside: Array,
) -> None:
    pieces = _windowed(window, tables)
    a = sum(sign * pieces[piece] for piece, sign in pieces_a)
    slopes = choice[0, 4]
    weights = planes[:-LANES].reshape(-1, 1 + 2 * slopes, window[5], window[0], window[6]).swapaxes(2, 3)

    def weighted(row: int, kind: int) -> Array:
        w = weights[choice[row, :4], kind * slopes] * signs[row, :, None, None, None]
        return np.asarray(
            w[0] * np.real(a) + w[1] * np.imag(a) + 1j * (w[2] * np.real(a) + w[3] * np.imag(a))
        )

    _read(
        [weighted(0, 0), weighted(0, 1), weighted(0, 2), weighted(1, 0)], pieces[:, partner], readings, sums
    )
