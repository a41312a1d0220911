"""The sublevels of one level in a magnetic field B, with the nucleus's spin I.

With b = mu_B B, and shielded nuclear factors g_I and t in Bohr magnetons,

    H = A I . J + b (g J_z - g_I I_z + t T) + g2(m_j) b^2 / mc^2 + g3(m_j) b^3 / (mc^2)^2,

    T = (3 {J_z, I . J} / 2 - j (j + 1) I_z) / (j (2 j - 1)).

For j = 1/2 and the first three terms that is the Breit-Rabi formula. Half-integers are doubled, tj = 2j.
"""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array

HYPERFINE, ELECTRON, NUCLEUS, ANISOTROPY = "I . J", "J_z", "I_z", "T"


def even(tm: int) -> str:
    return f"1 at |m_j| = {tm}/2"


def odd(tm: int) -> str:
    return f"the sign at |m_j| = {tm}/2"


class Sublevel(NamedTuple):
    """`f` is what it becomes without a field; `m_j` and `m_i` are those of its largest part."""

    f: float
    m_f: float
    m_j: float
    m_i: float
    state: Array


def _momentum(tj: int) -> tuple[Array, Array]:
    """J_z and J_+."""
    m = np.arange(-tj, tj + 1, 2) / 2
    return np.diag(m), np.diag(np.sqrt(tj * (tj + 2) / 4 - m[:-1] * m[1:]), -1)


class Multiplet:
    """The states |m_j, m_I>, and the `operators` of which H is a sum."""

    def __init__(self, tj: int, ti: int) -> None:
        self.tj, self.ti = tj, ti
        self.j_z, self.j_up = (np.kron(own, np.eye(ti + 1)) for own in _momentum(tj))
        self.i_z, self.i_up = (np.kron(np.eye(tj + 1), own) for own in _momentum(ti))

    @cached_property
    def operators(self) -> dict[str, Array]:
        flip, m, j = self.j_up @ self.i_up.T, np.diag(self.j_z), self.tj / 2
        product = self.j_z @ self.i_z + (flip + flip.T) / 2
        tensor = 1.5 * (self.j_z @ product + product @ self.j_z) - j * (j + 1) * self.i_z
        found = {HYPERFINE: product, ELECTRON: self.j_z, NUCLEUS: self.i_z}
        found[ANISOTROPY] = tensor / (j * (2 * j - 1)) if self.tj > 1 else 0 * tensor
        for tm in range(1, self.tj + 1, 2):
            found[even(tm)], found[odd(tm)] = (
                np.diag(own * (np.abs(m) == tm / 2)) for own in (1.0, np.sign(m))
            )
        return found

    def matrix(self, strengths: Mapping[str, float]) -> Array:
        return np.asarray(np.sum([size * self.operators[name] for name, size in strengths.items()], axis=0))

    def sublevels(self, strengths: Mapping[str, float]) -> list[Sublevel]:
        """The eigenstates of the sum of operators. Those of one m_F never cross, so their order tells F."""
        matrix, m_j, m_i, found = self.matrix(strengths), np.diag(self.j_z), np.diag(self.i_z), []
        for m_f in np.unique(m_j + m_i).tolist():
            own = np.flatnonzero(m_j + m_i == m_f)
            states = np.zeros((len(own), len(m_j)))
            states[:, own] = np.linalg.eigh(matrix[np.ix_(own, own)])[1].T
            for below, state in enumerate(states[:: -1 if strengths.get(HYPERFINE, 1.0) > 0 else 1]):
                most = np.abs(state).argmax()
                found.append(Sublevel((self.tj + self.ti) / 2 - below, m_f, m_j[most], m_i[most], state))
        return found

    def expectations(self, level: Sublevel) -> dict[str, float]:
        """Each is the level's slope by that operator's strength; the level is the sum of the products."""
        return {name: float(level.state @ own @ level.state) for name, own in self.operators.items()}

    def strength(self, one: Sublevel, other: Sublevel, g: float, nuclear_g: float) -> float:
        """The square of the magnetic moment between two, in Bohr magnetons."""
        lower, upper = sorted((one, other), key=lambda level: level.m_f)
        along, across = g * self.j_z - nuclear_g * self.i_z, g * self.j_up - nuclear_g * self.i_up
        return (
            float(upper.state @ along @ lower.state) ** 2 + float(upper.state @ across @ lower.state) ** 2 / 2
        )


@cache
def weak_field_shares(tj: int, ti: int) -> dict[float, dict[str, float]]:
    """For each F > 0, <operator> / m_F without a field."""
    multiplet = Multiplet(tj, ti)
    return {
        level.f: {name: size / level.f for name, size in multiplet.expectations(level).items()}
        for level in multiplet.sublevels({HYPERFINE: 1.0})
        if level.m_f == level.f > 0
    }
