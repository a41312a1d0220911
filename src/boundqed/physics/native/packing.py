"""The layout in which the kernels hold complex values: blocks of eight contour nodes, on the last axis."""

import ctypes
from collections.abc import Callable
from math import prod

import numpy as np

from boundqed.physics.arrays import Array

LANES = 8
WIDTH = 2 * LANES  # the real parts, then the imaginary parts


def whole_lanes(count: int) -> int:
    return count + -count % LANES


def on_cache_line(size: int, make: Callable[[int], Array] = np.empty) -> Array:
    """A flat array that starts on a cache line, so that no vector straddles two."""
    memory = make(size + LANES)
    start = -ctypes.addressof(ctypes.c_char.from_buffer(memory.data)) % 64 // 8
    return memory[start : start + size]


def aligned(*shape: int) -> Array:
    """Zeros [*shape, WIDTH], on a cache line."""
    return on_cache_line(prod(shape) * WIDTH, np.zeros).reshape(*shape, WIDTH)


def _padded(values: Array) -> Array:
    """Fill the last block by repeating the last node."""
    missing = -len(values) % LANES
    return np.concatenate([values, np.repeat(values[-1:], missing, axis=0)]) if missing else values


def pack(values: Array) -> Array:
    """Complex [node, ...] to real [block, ..., WIDTH]."""
    blocks = _padded(values).reshape(-1, LANES, prod(values.shape[1:])).swapaxes(1, 2)
    packed = aligned(*blocks.shape[:2])
    packed[..., :LANES], packed[..., LANES:] = blocks.real, blocks.imag
    return packed.reshape(-1, *values.shape[1:], WIDTH)


def unpack(packed: Array, nodes: int) -> Array:
    """Real [block, ..., WIDTH] to complex [node, ...]."""
    parts = packed.reshape(len(packed), -1, WIDTH).swapaxes(1, 2)
    blocks = np.empty((len(packed), LANES, parts.shape[2]), complex)
    blocks.real, blocks.imag = parts[:, :LANES], parts[:, LANES:]
    return blocks.reshape(-1, *packed.shape[1:-1])[:nodes]
