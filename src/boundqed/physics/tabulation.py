"""A user's function of the radius, as a table on a logarithmic grid."""

from collections.abc import Callable, Sequence

import numpy as np

from boundqed.errors import InputError
from boundqed.physics.arrays import Array

_STENCIL = 8


def sampled(function: Callable[..., object], r: Array, duty: str) -> Array:
    """Its real values. If it gives none, the InputError opens with `duty`."""
    try:
        with np.errstate(all="ignore"):
            try:
                values = np.broadcast_to(np.asarray(function(r)), r.shape)
            except (TypeError, ValueError):  # written for one radius at a time
                values = np.array([function(float(point)) for point in r])
            return values.astype(float, casting="same_kind").reshape(r.shape)
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"{duty}: {error!r}.") from error


def interpolated(table: Sequence[float] | Array, span: tuple[float, float], r: Array) -> Array:
    """By local polynomials in ln r; beyond the `span`, the value at its end."""
    values, (low, high), last = np.asarray(table), np.log(span), len(table) - 1
    place = np.clip((np.log(r) - low) / (high - low) * last, 0, last)
    start = np.clip(place.astype(int) - _STENCIL // 2 + 1, 0, last + 1 - _STENCIL)
    found = np.zeros_like(r)
    for i in range(_STENCIL):
        weight = np.prod([(place - start - j) / (i - j) for j in range(_STENCIL) if j != i], axis=0)
        found += weight * values[start + i]
    return found
