"""A compact set of positive-energy orbitals, cut from a spline spectrum.

Each kappa starts with the levels n <= 2 themselves, and with the changes that screening and the external
field make in the occupied ones. Then come Sturmian functions, (h - eps_v) f = mu W(r) f, whose weight W puts
their nodes where two electrons meet. They have the right form at the nucleus, and the same radial form for
j = l +- 1/2, so that cutting the set short does not couple spin and orbit.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from boundqed.physics import scales
from boundqed.physics.angular import orbital_l
from boundqed.physics.arrays import Array
from boundqed.physics.dirac import knots
from boundqed.physics.dirac.operators import Operator
from boundqed.physics.dirac.spectrum import Radial, level_index
from boundqed.physics.levels import LEVELS, Level
from boundqed.physics.manybody.kernels import Elements
from boundqed.physics.manybody.space import Orbitals
from boundqed.physics.system import System

_SPLINE_ORDER = 7


class Ranks(NamedTuple):
    """The ranks of the three kinds of virtual orbital, and the most that a configuration's may add up to."""

    relaxed: int
    inner: int
    outer: int
    limit: int


@dataclass(frozen=True)
class Extent:
    """How many Sturmian functions there are for each l, and how many of them are inner orbitals."""

    functions: tuple[int, ...]
    inner: tuple[int, ...]
    ranks: Ranks

    @property
    def last_l(self) -> int:
        return len(self.functions) - 1

    def holds(self, other: "Extent") -> bool:
        """Whether the other is the same up to its last l."""
        waves = len(other.functions)
        return other == Extent(self.functions[:waves], self.inner[:waves], self.ranks)


class CompactBasis:
    """`amplitudes` holds the orbitals of each kappa as [orbital, state of the spectrum]."""

    def __init__(self, system: System, splines: int, extent: Extent) -> None:
        problem, self.configuration, self.extent = system.problem, system.configuration, extent
        # The electrons of the real ion screen each other, whatever the start.
        centre, *own = system.lengths
        lengths = knots.Lengths(centre, *map(max, own, scales.screened_lengths(problem)))
        points = scales.low_multipole_knots(problem, splines - _SPLINE_ORDER + 1, lengths)
        self.atom, self.photon = system.basis(points, _SPLINE_ORDER)

        r = self.atom.splines.r
        x = r / lengths.core
        self.screening = system.screening(r) if system.screening else np.zeros_like(r)
        # These make the second order converge fastest. Two electrons with n = 2 meet further out.
        decay, softness = (0.35, 0.4) if self.configuration.core[-1].n == 1 else (0.16, 1.0)
        self._weight = np.exp(-decay * x) / (x + softness)
        self._one_electron = (
            -problem.alpha * np.expm1(-1.5 * x) / r
        )  # much like the potential of a 1s electron
        # The virtual orbitals should suit the real ion, also if the start knows nothing of screening.
        self._guided, self._nuclear = not problem.self_consistent, problem.observable.nuclear
        self._missing = self._guided * (2 * self._one_electron - self.screening)
        self._models: dict[int, tuple[Array, Array]] = {}
        self._admixtures: dict[tuple[Operator, int], list[Radial]] = {}

        last = len(extent.functions)
        kappas = [k for size in range(1, last + 1) for k in (-size, size) if orbital_l(k) < last]
        built = {kappa: self._orbitals(kappa) for kappa in kappas}
        self.amplitudes = {kappa: amplitudes for kappa, (amplitudes, _) in built.items()}
        self.orbitals = Orbitals(
            np.array([kappa for kappa, (_, ranks) in built.items() for _ in ranks]),
            np.concatenate([ranks for _, ranks in built.values()]),
        )
        self.functions = {k: self.atom.spectrum(k).superpose(own) for k, own in self.amplitudes.items()}

    def index(self, level: Level) -> int:
        """The place of an occupied level among all orbitals."""
        return int(np.flatnonzero(self.orbitals.kappa == level.kappa)[level_index(*level)])

    @property
    def principal(self) -> Array:
        """The n of each orbital; all that are no level count as the next shell."""
        found = np.full(len(self.orbitals.kappa), 3)
        for level in LEVELS.values():
            found[self.index(level)] = level.n
        return found

    def _local(self, kappa: int, potential: Array) -> Array:
        """Its matrix between all states of the spectrum."""
        spectrum = self.atom.spectrum(kappa)
        return np.asarray(spectrum.vectors @ spectrum.basis.matrix(potential) @ spectrum.vectors.T)

    def elements(self, operator: Operator) -> Elements:
        return partial(operator.matrix, self.atom.splines)

    def dirac(self, kappa: int) -> Array:
        own = self.amplitudes[kappa]
        return np.asarray(own * self.atom.spectrum(kappa).energies @ own.T)

    def negative_admixtures(self, operator: Operator, kappa: int) -> list[Radial]:
        """sum over negative-energy states n of |n> V_np / (eps_p - eps_n), for each kappa that V reaches."""
        if (operator, kappa) not in self._admixtures:
            found, own = [], self.atom.spectrum(kappa)
            for other in map(self.atom.spectrum, operator.kappas(kappa)):
                turning = other.negative[:, None] & ~own.negative
                gaps = np.where(turning, own.energies - other.energies[:, None], np.inf)
                found.append(
                    other.superpose(self.amplitudes[kappa] @ (operator.between(other, own) / gaps).T)
                )
            self._admixtures[operator, kappa] = found
        return self._admixtures[operator, kappa]

    def _model(self, kappa: int) -> tuple[Array, Array]:
        """The energies and amplitudes of the positive-energy states in a screened potential."""
        if kappa not in self._models:
            spectrum = self.atom.spectrum(kappa)
            positive = np.eye(len(spectrum.energies))[~spectrum.negative]
            matrix = np.diag(spectrum.energies) + self._local(kappa, self._missing)
            energies, vectors = np.linalg.eigh(positive @ matrix @ positive.T)
            self._models[kappa] = energies, vectors.T @ positive
        return self._models[kappa]

    def _level(self, level: Level) -> tuple[float, Array]:
        energies, amplitudes = self._model(level.kappa)
        return energies[level_index(*level)], amplitudes[level_index(*level)]

    def _relaxed(self, kappa: int, bound: int) -> list[Array]:
        """The changes of the occupied levels, beyond the first `bound` states of this kappa."""
        atom = self.atom
        energies, free = (part[bound:] for part in self._model(kappa))
        changes = []
        for level in dict.fromkeys((*self.configuration.core, self.configuration.valence)):
            sources, energy = [], self._level(level)[0]
            if orbital_l(level.kappa) == orbital_l(kappa):
                own = self._level(Level(level.n, kappa))[1]
                changes += [own] if self._guided else []
                sources.append(self._local(kappa, self._one_electron) @ own)
            # A uniform field's changes are smooth, and would make j = l +- 1/2 differ; a dipole's are not.
            if atom.probe and self._nuclear and kappa in atom.probe.kappas(level.kappa):
                sources.append(atom.probe_matrix(kappa, level.kappa) @ self._level(level)[1])
            changes += [(free @ source / (energy - energies)) @ free for source in sources]
        return changes

    def _sturmians(self, kappa: int, bound: int, count: int) -> Array:
        energies, free = (part[bound:] for part in self._model(kappa))
        scaled = free / np.sqrt(energies - self._level(self.configuration.valence)[0])[:, None]
        vectors = np.linalg.eigh(scaled @ self._local(kappa, self._weight) @ scaled.T)[1]
        return np.asarray(vectors.T[::-1][:count] @ scaled)

    def _orbitals(self, kappa: int) -> tuple[Array, Array]:
        """The amplitudes and the ranks. Within a rank, the orbitals diagonalise the Dirac Hamiltonian."""
        spectrum, wave, ranks = self.atom.spectrum(kappa), orbital_l(kappa), self.extent.ranks
        bound = [spectrum.index(level.n) for level in sorted(LEVELS.values()) if level.kappa == kappa]
        free = np.flatnonzero(~spectrum.negative)[len(bound) :]
        relaxed, count = self._relaxed(kappa, len(bound)), self.extent.functions[wave]
        inner = min(count, self.extent.inner[wave]) if wave < len(self.extent.inner) else 0
        wanted = np.vstack([*relaxed, self._sturmians(kappa, len(bound), count)])
        virtual = np.linalg.qr(wanted[:, free].T)[0].T
        rank = np.repeat(ranks[:3], [len(relaxed), inner, count - inner])
        for own in (rank == value for value in np.unique(rank)):
            vectors = np.linalg.eigh(virtual[own] * spectrum.energies[free] @ virtual[own].T)[1]
            virtual[own] = vectors.T @ virtual[own]
        amplitudes = np.zeros((len(bound) + len(virtual), len(spectrum.energies)))
        amplitudes[range(len(bound)), bound] = 1
        amplitudes[len(bound) :, free] = virtual
        occupied = wave <= orbital_l(self.configuration.valence.kappa)
        return amplitudes, np.concatenate([np.full(len(bound), 0 if occupied else ranks.inner), rank])
