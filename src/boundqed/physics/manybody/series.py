"""Rayleigh-Schrodinger theory by recursion, and the eigenstate that its series stands for.

    (H_0 - E_0) psi_k = sum over i of E_i psi_(k-i) - W psi_(k-1),    E_k = <psi_0| W |psi_(k-1)>

The eigenstate comes from Davidson's iteration, started from the psi_k. It needs no convergent series.
"""

import numpy as np

from boundqed.errors import CalculationError
from boundqed.physics.arrays import Array
from boundqed.physics.manybody.hamiltonian import Hamiltonian

_TOLERANCE = 1e-8  # of a state's amplitudes
_MAX_STEPS = 300
_MAX_CORRECTIONS = 60
_ADVICE = "Start from a screening potential such as kohn-sham."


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


def eigenstate(hamiltonian: Hamiltonian, guesses: Array) -> tuple[float, Array]:
    """The lowest eigenvalue of H_0 + W, and its normalised state."""
    room = len(guesses) + _MAX_CORRECTIONS
    vectors, images = np.zeros((2, room, hamiltonian.space.size))
    matrix, count = np.zeros((room, room)), 0

    def extend(vector: Array) -> None:
        nonlocal count
        length = np.linalg.norm(vector)
        for _ in range(2):
            vector = vector - (vectors[:count] @ vector) @ vectors[:count]
        if np.linalg.norm(vector) > 1e-9 * length:
            new = vectors[count] = vector / np.linalg.norm(vector)
            images[count] = hamiltonian.unperturbed(new) + hamiltonian.perturbation(new)
            count += 1
            matrix[count - 1, :count] = vectors[:count] @ images[count - 1]

    for guess in guesses:
        extend(guess)
    for _ in range(_MAX_CORRECTIONS):
        shifts, mixtures = np.linalg.eigh(matrix[:count, :count])
        state = mixtures[:, 0] @ vectors[:count]
        residual = mixtures[:, 0] @ images[:count] - shifts[0] * state
        correction = _resolve(hamiltonian, residual, 0.1)
        if np.linalg.norm(correction) < _TOLERANCE:
            if (state @ hamiltonian.reference) ** 2 < 0.1:
                raise CalculationError(f"The ion's state has little in common with the start. {_ADVICE}")
            return hamiltonian.energy + float(shifts[0]), state
        extend(correction)
    raise CalculationError(f"The state of the interacting electrons was not found. {_ADVICE}")


def expectation(states: Array, operator: Array) -> Array:
    """Each order of <psi| operator |psi> / <psi|psi>, from the operator's matrix between the psi_k."""

    def by_order(matrix: Array) -> Array:
        return np.array([np.trace(matrix[order::-1]) for order in range(len(states))])

    norm, orders = by_order(states @ states.T), by_order(operator)
    for order in range(1, len(orders)):
        orders[order] -= norm[1 : order + 1] @ orders[order - 1 :: -1]
    return orders
