"""Rayleigh-Schrodinger theory by recursion, and the eigenstate that its series stands for.

    (H_0 - E_0) psi_k = sum over i of psi_(k-i) E_i - W psi_(k-1),    E_k = <psi_0| W |psi_(k-1)>

There is one psi for each configuration of the model space, and E is a matrix between them: Bloch's equation.
The eigenstate comes from Davidson's iteration, started from the psi_k. It needs no convergent series.
A further scalar X changes a state by chi, with (H - E) chi = (<X> - X) psi, order by order or exactly.
"""

from collections.abc import Iterable
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from boundqed.errors import CalculationError
from boundqed.physics.arrays import Array
from boundqed.physics.manybody.hamiltonian import Hamiltonian

_TOLERANCE = 1e-8  # of a state's amplitudes
_CHANGE_TOLERANCE = 1e-6  # relative
_DISTINCT = 1e-2  # of a guess, outside those before it. With less, subtracting their images loses digits
_MAX_STEPS = 300
_MAX_CORRECTIONS = 60
_ADVICE = "Start from a screening potential such as kohn-sham."
_NOT_FOUND = f"The state of the interacting electrons was not found. {_ADVICE}"


def _resolve(hamiltonian: Hamiltonian, source: Array, tolerance: float, reference: int = 0) -> Array:
    """(H_0 - E_0)^-1 source outside the model space, by conjugate gradients: H_0 joins different ranks.

    It joins no lower state to any other, so those are solved for at once.
    """
    inside, lower = hamiltonian.references.any(axis=0), hamiltonian.lower
    outside = ~(inside | lower)
    gaps = np.where(inside, 1.0, hamiltonian.diagonal - hamiltonian.energies[reference])
    if gaps[outside].min() <= 0:
        raise CalculationError(f"In this potential another state is as low as the one asked for. {_ADVICE}")
    solution, residual = source * lower / gaps, source * outside
    direction = residual / gaps
    size = first = residual @ direction
    for _ in range(_MAX_STEPS):
        if size <= tolerance**2 * first:
            return np.asarray(solution)
        image = hamiltonian.unperturbed(direction, reference) * outside
        step = size / (direction @ image)
        solution += step * direction
        residual -= step * image
        previous, size = size, residual @ (residual / gaps)
        direction = residual / gaps + size / previous * direction
    raise CalculationError(f"The equations of the higher orders do not converge. {_ADVICE}")


class Series(NamedTuple):
    """E_k [k, i, j] and psi_k [k, j, amplitude] for k = 0 .. last; and W psi_k for all but the last k."""

    energies: Array
    states: Array
    acted: Array


def recursion(hamiltonian: Hamiltonian, last: int) -> Series:
    """The later psi_k lie outside the model space."""
    energies, states, acted = [np.diag(hamiltonian.energies)], [hamiltonian.references], []
    for order in range(1, last + 1):
        acted.append(np.array([hamiltonian.perturbation(state) for state in states[-1]]))
        energies.append(states[0] @ acted[-1].T)
        sources = sum(energies[i].T @ states[order - i] for i in range(1, order + 1)) - acted[-1]
        # A small order needs fewer digits, but never so few that its own value would suffer.
        sizes = np.linalg.norm(states[min(order - 1, 1)]), np.linalg.norm(states[-1])
        tolerance = _TOLERANCE * float(np.clip(sizes[0] / (sizes[1] or 1.0), 1, 100))
        states.append(np.array([_resolve(hamiltonian, own, tolerance, j) for j, own in enumerate(sources)]))
    return Series(np.array(energies), np.array(states), np.array(acted))


class _Subspace:
    """Orthonormal vectors, and their images under H_0 + W - E_0. W has `acted` on the first guesses."""

    def __init__(
        self, hamiltonian: Hamiltonian, guesses: Iterable[Array], acted: Iterable[Array] = ()
    ) -> None:
        self._hamiltonian, self._count, guesses = hamiltonian, 0, list(guesses)
        room = len(guesses) + _MAX_CORRECTIONS * len(hamiltonian.energies)
        self._vectors, self._images, self._acted = np.zeros((3, room, hamiltonian.space.size))
        self._matrix = np.zeros((room, room))
        for guess, known in zip_longest(guesses, acted):
            self.extend(guess, known)

    @property
    def vectors(self) -> Array:
        return np.asarray(self._vectors[: self._count])

    @property
    def images(self) -> Array:
        return np.asarray(self._images[: self._count])

    def extend(self, vector: Array, acted: Array | None = None) -> None:
        length, last = np.linalg.norm(vector), self._count
        overlaps = np.zeros(last)
        for _ in range(2):
            overlaps += (step := self.vectors @ vector)
            vector = vector - step @ self.vectors
        if (rest := np.linalg.norm(vector)) > 1e-9 * length:
            new = self._vectors[last] = vector / rest
            if acted is None or rest < _DISTINCT * length:
                self._acted[last] = self._hamiltonian.perturbation(new)
            else:
                self._acted[last] = (acted - overlaps @ self._acted[:last]) / rest
            self._images[last] = self._hamiltonian.unperturbed(new) + self._acted[last]
            self._count += 1
            self._matrix[last, : last + 1] = self.vectors @ self._images[last]

    def spectrum(self) -> tuple[Array, Array]:
        return np.linalg.eigh(self._matrix[: self._count, : self._count])


def eigenstates(hamiltonian: Hamiltonian, series: Series) -> tuple[Array, Array]:
    """The eigenstates of H_0 + W that the model space turns into, which follow those of the lower states.

    Gives H_0 + W between their orthonormal combinations that lie closest to the references, and these.
    """
    lower = [1.0 * (np.arange(hamiltonian.space.size) == own) for own in np.flatnonzero(hamiltonian.lower)]
    # Each order is a guess of its own. Their sum would pass as converged, and blur the remainder.
    space = _Subspace(hamiltonian, chain(*series.states, lower), chain(*series.acted))
    roots = slice(len(lower), len(lower) + len(hamiltonian.energies))
    for _ in range(_MAX_CORRECTIONS):
        shifts, mixtures = (own.T[roots] for own in space.spectrum())
        states = mixtures @ space.vectors
        residuals = mixtures @ space.images - shifts[:, None] * states
        corrections = [_resolve(hamiltonian, residual, 0.1) for residual in residuals]
        if np.linalg.norm(corrections) < _TOLERANCE:
            left, overlaps, right = np.linalg.svd(hamiltonian.references @ states.T)
            if overlaps.min() ** 2 < 0.1:
                raise CalculationError(
                    f"The ion's state has little in common with the zeroth order. {_ADVICE}"
                )
            turn = left @ right
            return turn * (hamiltonian.energies[0] + shifts) @ turn.T, turn @ states
        for correction in corrections:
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
