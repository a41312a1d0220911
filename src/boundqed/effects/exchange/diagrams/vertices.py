"""The photon's vertices in one partial wave, and their first order in the probe."""

from collections.abc import Mapping

import numpy as np

from boundqed.effects.exchange.diagrams.products import End
from boundqed.effects.exchange.diagrams.topology import Role
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import Atom, External
from boundqed.physics.photon.propagator import Photon
from boundqed.physics.photon.vertices import Component, Vertices, components


class WaveVertices:
    def __init__(self, atom: Atom, photon: Photon, externals: Mapping[Role, External]) -> None:
        self._atom, self._photon, self._externals = atom, photon, externals
        self._plain: dict[tuple[Role, int, int | None], Vertices] = {}
        self._mixed: dict[tuple[Role, int, int, int], Array] = {}
        self._perturbed: dict[tuple[End, int], tuple[Array, Array]] = {}

    def components(self, end: End, rank: int) -> tuple[Component, ...]:
        return components(self._externals[end.role].level.kappa, end.kappa, rank, self._photon.gauge)

    def moments(self, end: End, rank: int) -> Array:
        """[n, component, i]."""
        if end.perturbation:
            return self._first_order(end, rank)[0]
        return self._vertices(end.role, end.kappa).multipole(rank)

    def share_of_other_kappas(self, end: End, rank: int) -> Array:
        """For each n, how much of a perturbed vertex comes from states n' of another kappa."""
        return self._first_order(end, rank)[1]

    def _vertices(self, role: Role, kappa: int, perturbed: int | None = None) -> Vertices:
        """From an external state, or from one kappa of its perturbation, to all states of `kappa`."""
        key = (role, kappa, perturbed)
        if key not in self._plain:
            external = self._externals[role]
            bra = external.radial if perturbed is None else external.perturbed[perturbed]
            self._plain[key] = Vertices(self._photon, bra, self._atom.spectrum(kappa))
        return self._plain[key]

    def _mixed_vertex(self, role: Role, kappa: int, other: int, rank: int) -> Array:
        """The vertex of the part of the perturbed states delta n that lies in `other`."""
        key = (role, kappa, other, rank)
        if key not in self._mixed:
            moments = self._vertices(role, other).multipole(rank)
            mixed = self._atom.admixtures(kappa, other) @ moments.reshape(len(moments), -1)
            self._mixed[key] = mixed.reshape(-1, *moments.shape[1:])
        return self._mixed[key]

    def _first_order(self, end: End, rank: int) -> tuple[Array, Array]:
        if (end, rank) not in self._perturbed:
            role, kappa, perturbation = end
            assert perturbation
            ordinary = [
                factor * self._vertices(role, kappa, other).multipole(rank)
                for other, factor in perturbation.external
            ]
            paired: list[Array] = []
            for other, factor in perturbation.mixed:
                term = factor * self._mixed_vertex(role, kappa, other, rank)
                (ordinary if other == kappa else paired).append(term)
            sizes = [np.abs(term).sum(axis=(1, 2)) for term in (*paired, *ordinary)]
            share = sum(sizes[: len(paired)]) / (sum(sizes) + 1e-300)
            self._perturbed[end, rank] = np.asarray(sum(ordinary) + sum(paired)), np.asarray(share)
        return self._perturbed[end, rank]
