"""Rayleigh-Schrodinger theory by recursion, and the eigenstate that its series stands for.

    (H_0 - E_0) psi_k = sum over i of E_i psi_(k-i) - W psi_(k-1),    E_k = <psi_0| W |psi_(k-1)>

The eigenstate comes from Davidson's iteration, started from the psi_k. It needs no convergent series.
A further scalar X changes a state by chi, with (H - E) chi = (<X> - X) psi, order by order or exactly.
"""

from collections.abc import Iterable

import numpy as np

from boundqed.errors import CalculationError
from boundqed.physics.arrays import Array
from boundqed.physics.manybody.hamiltonian import Hamiltonian

_TOLERANCE = 1e-8  # of a state's amplitudes
_CHANGE_TOLERANCE = 1e-6  # relative
_MAX_STEPS = 300
_MAX_CORRECTIONS = 60
_ADVICE = "Start from a screening potential such as kohn-sham."
_NOT_FOUND = f"The state of the interacting electrons was not found. {_ADVICE}"


def _resolve(hamiltonian: Hamiltonian, source: Array, tolerance: float) -> Array:
    """(H_0 - E_0)^-1 source outside the reference, by conjugate gradients: H_0 joins different ranks."""
    outside = 1 - hamiltonian.reference
    gaps = hamiltonian.diagonal - hamiltonian.energy + hamiltonian.reference
    if gaps.min() <= 0:
        raise CalculationError(f"In this potential another state is as low as the one asked for. {_ADVICE}")
    solution, residual = np.zeros_like(source), source * outside
    direction = residual / gaps
    size = first = residual @ direction
    for _ in range(_MAX_STEPS):
        if size <= tolerance**2 * first:
            return solution
        image = hamiltonian.unperturbed(direction) * outside
        step = size / (direction @ image)
        solution += step * direction
        residual -= step * image
        previous, size = size, residual @ (residual / gaps)
        direction = residual / gaps + size / previous * direction
    raise CalculationError(f"The equations of the higher orders do not converge. {_ADVICE}")


def recursion(hamiltonian: Hamiltonian, last: int) -> tuple[Array, Array]:
    """E_k and psi_k for k = 0 .. last, with <psi_0|psi_k> = 0."""
    energies, states = [hamiltonian.energy], [hamiltonian.reference]
    for order in range(1, last + 1):
        acted = hamiltonian.perturbation(states[-1])
        energies.append(float(states[0] @ acted))
        source = sum(energies[i] * states[order - i] for i in range(1, order + 1)) - acted
        # A small order needs fewer digits, but never so few that its own value would suffer.
        smaller = np.linalg.norm(states[1]) / np.linalg.norm(states[-1]) if order > 1 else 1.0
        states.append(_resolve(hamiltonian, source, _TOLERANCE * float(np.clip(smaller, 1, 100))))
    return np.array(energies), np.array(states)


class _Subspace:
    """Orthonormal vectors, and their images under H_0 + W - E_0."""

    def __init__(self, hamiltonian: Hamiltonian, guesses: Iterable[Array]) -> None:
        self._hamiltonian, self._count, guesses = hamiltonian, 0, list(guesses)
        room = len(guesses) + _MAX_CORRECTIONS
        self._vectors, self._images = np.zeros((2, room, hamiltonian.space.size))
        self._matrix = np.zeros((room, room))
        for guess in guesses:
            self.extend(guess)

    @property
    def vectors(self) -> Array:
        return np.asarray(self._vectors[: self._count])

    @property
    def images(self) -> Array:
        return np.asarray(self._images[: self._count])

    def extend(self, vector: Array) -> None:
        length, last = np.linalg.norm(vector), self._count
        for _ in range(2):
            vector = vector - (self.vectors @ vector) @ self.vectors
        if np.linalg.norm(vector) > 1e-9 * length:
            new = self._vectors[last] = vector / np.linalg.norm(vector)
            self._images[last] = self._hamiltonian.unperturbed(new) + self._hamiltonian.perturbation(new)
            self._count += 1
            self._matrix[last, : last + 1] = self.vectors @ self._images[last]

    def spectrum(self) -> tuple[Array, Array]:
        return np.linalg.eigh(self._matrix[: self._count, : self._count])


def eigenstate(hamiltonian: Hamiltonian, guesses: Array) -> tuple[float, Array]:
    """The lowest eigenvalue of H_0 + W, and its normalised state."""
    space = _Subspace(hamiltonian, guesses)
    for _ in range(_MAX_CORRECTIONS):
        shifts, mixtures = space.spectrum()
        state = mixtures[:, 0] @ space.vectors
        correction = _resolve(hamiltonian, mixtures[:, 0] @ space.images - shifts[0] * state, 0.1)
        if np.linalg.norm(correction) < _TOLERANCE:
            if (state @ hamiltonian.reference) ** 2 < 0.1:
                raise CalculationError(f"The ion's state has little in common with the start. {_ADVICE}")
            return hamiltonian.energy + float(shifts[0]), state
        space.extend(correction)
    raise CalculationError(_NOT_FOUND)


def changes_by_order(hamiltonian: Hamiltonian, energies: Array, states: Array, acted: Array) -> Array:
    """chi_k, from E_k, psi_k and X psi_k, with <psi_0|chi_k> = 0."""
    shifts, changes = list[float](), list[Array]()
    for order, source in enumerate(acted):
        source = source + hamiltonian.perturbation(changes[-1]) if order else source
        shifts.append(float(states[0] @ source))
        source = np.array(shifts[::-1]) @ states[: order + 1] - source
        source += sum(energies[i] * changes[order - i] for i in range(1, order + 1))
        changes.append(_resolve(hamiltonian, source, _TOLERANCE))
    return np.array(changes)


def change(hamiltonian: Hamiltonian, state: Array, acted: Array, guesses: Array) -> Array:
    """chi of the eigenstate psi, from X psi, with <psi|chi> = 0."""
    space, source = _Subspace(hamiltonian, [state, *guesses]), (state @ acted) * state - acted
    for _ in range(_MAX_CORRECTIONS):
        shifts, mixtures = space.spectrum()
        above = mixtures[:, 1:]
        amplitudes = above @ (space.vectors @ source @ above / (shifts[1:] - shifts[0]))
        found = amplitudes @ space.vectors
        correction = _resolve(hamiltonian, amplitudes @ space.images - shifts[0] * found - source, 0.1)
        if np.linalg.norm(correction) <= _CHANGE_TOLERANCE * np.linalg.norm(found):
            return np.asarray(found)
        space.extend(correction)
    raise CalculationError(_NOT_FOUND)


def _by_order(matrix: Array) -> Array:
    """The series of <psi|...|psi>, from the matrix between the orders of its two sides."""
    return np.array([np.trace(matrix[order::-1]) for order in range(len(matrix))])


def _quotient(orders: Array, norm: Array) -> Array:
    orders = orders.copy()
    for order in range(1, len(orders)):
        orders[order] -= norm[1 : order + 1] @ orders[order - 1 :: -1]
    return orders


def expectation(states: Array, operator: Array) -> Array:
    """Each order of <V> = <psi| V |psi> / <psi|psi>, from V's matrix between the psi_k."""
    return _quotient(_by_order(operator), _by_order(states @ states.T))


def change_of_expectation(states: Array, changes: Array, operator: Array, across: Array) -> Array:
    """Each order of 2 <chi| V - <V> |psi> / <psi|psi>; `across` is V's matrix between the chi_k and psi_k."""
    lost = np.convolve(expectation(states, operator), _by_order(changes @ states.T))[: len(states)]
    return 2 * _quotient(_by_order(across) - lost, _by_order(states @ states.T))
