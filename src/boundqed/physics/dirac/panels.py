"""Functions of which only a few are alive on each panel of points, as splines are.

Their values are held as [..., panel, point, alive], so that no work is spent on zeros.
"""

from math import prod

import numpy as np

from boundqed.physics.arrays import Array


class Panels:
    """`index` [panel, alive] says which of `count` functions each is. Any other number stands for none."""

    def __init__(self, index: Array, count: int) -> None:
        self.index, self.count = np.where((index >= 0) & (index < count), index, count), count

    def combined(self, coefficients: Array, values: Array) -> Array:
        """[..., point]: the sums of the functions with these coefficients [..., function]."""
        padded = np.zeros((self.count + 1, prod(coefficients.shape[:-1])), coefficients.dtype)
        padded[:-1] = coefficients.reshape(-1, self.count).T
        return np.asarray((values @ padded[self.index]).T.swapaxes(1, 2)).reshape(
            *coefficients.shape[:-1], -1
        )

    def dense(self, values: Array) -> Array:
        """[..., function, point]."""
        *leading, panels, points, _ = values.shape
        found = np.zeros((*leading, self.count + 1, panels, points))
        found[..., self.index, np.arange(panels)[:, None], :] = values.swapaxes(-1, -2)
        return found[..., :-1, :, :].reshape(*leading, self.count, -1)

    def sums(self, values: Array) -> Array:
        """[function]: of each over all points."""
        return np.bincount(self.index.ravel(), values.sum(axis=1).ravel(), self.count + 1)[:-1]

    def products(self, values: Array, other: "Panels", others: Array) -> Array:
        """[..., function, other's function]: the sums of their products over all points."""
        local, columns = values.swapaxes(-1, -2) @ others, other.count + 1
        size = (self.count + 1) * columns
        places = (self.index[:, :, None] * columns + other.index[:, None]).ravel()
        found = [np.bincount(places, own, size) for own in local.reshape(-1, len(places))]
        return np.reshape(found, (*local.shape[:-3], -1, columns))[..., :-1, :-1]


def by_panel(values: Array, like: Array) -> Array:
    """From [point] to a factor of `like`."""
    return values.reshape(*like.shape[-3:-1], 1)
