"""The tuned kernels that make the tables, weight table A and dot it with B. Each has a twin in `reference`.

`tables` is [piece, node, real or imaginary, n1, n2], made flat. `window` holds that shape's lengths from the
node on, and the first n1, the first n2 and the numbers of each that are summed. The lanes run along n2.

pieces_a  rows (piece, sign) that add up to table A
readings  rows (piece, weight, side); see `products.Reading`
sums      [reading, place, lane]: by n1 for side 0, to be added over the lanes; else by n2, in blocks
partner   for each node of photon A, that of photon B
"""

from typing import Any

from boundqed.effects.exchange.diagrams.products import SLOPE_OF_FIRST, SLOPE_OF_SECOND, VALUE
from boundqed.physics.arrays import Array
from boundqed.physics.native.build import inlined, kernel
from boundqed.physics.native.lanes import (
    add_dot,
    add_product,
    gather,
    get,
    pair,
    pair_at,
    partwise,
    scatter,
    spread,
)
from boundqed.physics.native.packing import LANES

_SHARED = "i1 i2 i2 f3 f1 i1"  # window, pieces_a, readings, sums, tables, partner


@inlined
def _multiply_span(span: Array, left: Array, right: Array, out: Array) -> None:
    """A tile is six rows of one lane, which fills the registers of AVX2; the last overlaps the one before."""
    first, stop, top, rows = span[0], span[1], span[2], span[3]
    across, columns = left.shape[2], right.shape[2]
    for b in range(len(out)):
        of_left, of_right = (b % len(left)) * left.shape[1], (b % len(right)) * right.shape[1]
        for tile in range(0, rows, 6):
            i = min(tile, rows - 6)
            for j in range(0, columns, LANES):
                one = two = three = spread(0.0)  # each holds two rows
                for k in range(first, stop):
                    at, to = (of_left + k) * across + i, (of_right + k) * columns + j
                    both = gather(right, to, to)
                    one = one + partwise(pair_at(left, at), both)
                    two = two + partwise(pair_at(left, at + 2), both)
                    three = three + partwise(pair_at(left, at + 4), both)
                at = (b * out.shape[1] + top + i) * columns + j
                scatter(one, out, at, at + columns)
                scatter(two, out, at + 2 * columns, at + 3 * columns)
                scatter(three, out, at + 4 * columns, at + 5 * columns)


@kernel("i2 f3 f3 f3")
def multiply(spans: Array, left: Array, right: Array, out: Array) -> None:
    """out[b, top + i, j] = sum over k of left[b, k, i] right[b, k, j]; a factor of length 1 serves every b.

    Each of `spans` is (the first k, the last k + 1, top, the number of rows i). BLAS is slower for matrices
    so small.
    """
    for n in range(len(spans)):
        _multiply_span(spans[n], left, right, out)


@inlined
def _table_a(tables: Array, pieces_a: Array, size: int, real: int, imaginary: int) -> Any:
    total = spread(0.0)
    for n in range(len(pieces_a)):
        at = pieces_a[n, 0] * size
        total = add_product(total, float(pieces_a[n, 1]), gather(tables, at + real, at + imaginary))
    return total


@inlined
def _read(
    weighted: Any,
    tables: Array,
    readings: Array,
    sums: Array,
    size: int,
    plane: int,
    b: int,
    row: int,
    block: int,
) -> None:
    value, by_first, by_second, retarded = weighted
    for n in range(len(readings)):
        at, weight = readings[n, 0] * size + b, readings[n, 1]
        table = gather(tables, at, at + plane)
        place = LANES * (n * sums.shape[1] + (block if readings[n, 2] else row))
        if weight == VALUE:
            add_dot(value, table, sums, place)
        elif weight == SLOPE_OF_FIRST:
            add_dot(by_first, table, sums, place)
        elif weight == SLOPE_OF_SECOND:
            add_dot(by_second, table, sums, place)
        else:
            add_dot(retarded, table, sums, place)


@kernel(f"{_SHARED} f3 f3 f2")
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
    """With the weights of `segment.Factorised`. `first` holds g(n1) and w g(n1), each as two reals."""
    columns, plane = window[2], window[1] * window[2]
    size, corner = 2 * window[0] * plane, window[3] * columns + window[4]
    for node in range(window[0]):
        turned, stretch = pair(1.0, signs[node, 0]), signs[node, 1]
        for row in range(window[5]):
            a, b = (
                2 * node * plane + corner + row * columns,
                2 * partner[node] * plane + corner + row * columns,
            )
            g1, weight = (
                pair(first[node, row, 0], first[node, row, 1]),
                pair(first[node, row, 2], first[node, row, 3]),
            )
            for block in range(second.shape[1]):
                at, g2 = LANES * block, get(second, node, block)
                value = partwise(_table_a(tables, pieces_a, size, a + at, a + at + plane), turned) * (
                    weight * g2
                )
                weighted = value, value * g1, value * g2, stretch * value
                _read(weighted, tables, readings, sums, size, plane, b + at, row, block)


@kernel(f"{_SHARED} f3 f3 f3")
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
    """With the weights of `segment.Paired`. The two parts of every value here belong to two nodes."""
    columns, plane = window[2], window[1] * window[2]
    size, corner = 2 * window[0] * plane, window[3] * columns + window[4]
    for node in range(window[0]):
        for row in range(window[5]):
            a, own = 2 * node * plane + corner + row * columns, 8 * (node * window[5] + row)
            x1, y1 = pair_at(first, own), pair_at(first, own + 2)
            x, y = pair_at(first, own + 4), pair_at(first, own + 6)
            for block in range(real.shape[1]):
                at, x2, y2 = a + LANES * block, get(real, node, block), get(imaginary, node, block)
                table = _table_a(tables, pieces_a, size, at, at + plane)
                value = partwise(table, partwise(x, x2) - partwise(y, y2))
                other = partwise(table, partwise(x, y2) + partwise(y, x2))
                by_first = partwise(value, x1) - partwise(other, y1)
                by_second = partwise(value, x2) - partwise(other, y2)
                _read(
                    (value, by_first, by_second, other), tables, readings, sums, size, plane, at, row, block
                )


@inlined
def _mixed(planes: Array, choice: Array, size: int, at: int, straight: Any, swapped: Any) -> Any:
    own = gather(planes, choice[0] * size + at, choice[3] * size + at)
    other = gather(planes, choice[1] * size + at, choice[2] * size + at)
    return partwise(own, straight) + partwise(other, swapped)


@kernel(f"{_SHARED} f1 i2 f2 f3")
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
    """With the weights of `segment.Explicit`. `inside` is 1 + i in the lanes that lie within the window."""
    nodes, columns, plane = window[0], window[2], window[1] * window[2]
    size, corner, kind = 2 * nodes * plane, window[3] * columns + window[4], window[5] * nodes * window[6]
    usual, slow, step = choice[0], choice[1], kind * choice[0, 4]
    whole = kind + 2 * step
    for node in range(nodes):
        for row in range(window[5]):
            a, b = (
                2 * node * plane + corner + row * columns,
                2 * partner[node] * plane + corner + row * columns,
            )
            for block in range(inside.shape[1]):
                at = LANES * block
                w, mask = (row * nodes + node) * window[6] + at, get(inside, 0, block)
                table = partwise(_table_a(tables, pieces_a, size, a + at, a + at + plane), mask)
                mirrored = partwise(_table_a(tables, pieces_a, size, a + at + plane, a + at), mask)
                straight = partwise(table, pair(signs[0, 0], signs[0, 3]))
                swapped = partwise(mirrored, pair(signs[0, 1], signs[0, 2]))
                value = _mixed(planes, usual, whole, w, straight, swapped)
                by_first = _mixed(planes, usual, whole, w + step, straight, swapped)
                by_second = _mixed(planes, usual, whole, w + 2 * step, straight, swapped)
                straight = partwise(table, pair(signs[1, 0], signs[1, 3]))
                swapped = partwise(mirrored, pair(signs[1, 1], signs[1, 2]))
                weighted = value, by_first, by_second, _mixed(planes, slow, whole, w, straight, swapped)
                _read(weighted, tables, readings, sums, size, plane, b + at, row, block)
