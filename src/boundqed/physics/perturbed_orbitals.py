"""The occupied orbitals, perturbed by one-photon exchange between the valence electron and the core.

A scalar operator X added to each electron's Hamiltonian changes that exchange by 2 sum_e <xi_e| X |e>, where

    xi_e = sum_(n != e) |n> <n| W |e> / (eps_e - eps_n) + (1/2) |e> d<e| W |e> / d eps_e.

For the valence electron W is the core's direct and exchange field less the screening potential; for a core
electron it is the valence electron's field. Every quantity comes with its first order in the external field.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import External
from boundqed.physics.dirac.spectrum import Radial, RadialBasis
from boundqed.physics.orbitals import Orbital
from boundqed.physics.system import System


class Pair(NamedTuple):
    """One term <bra| X |ket>, a plain radial integral, of order 0 or 1 in the external field.

    `ket` is an occupied level of this `energy`, or its perturbation. `bra` is complex, as the exchanged
    photon is; an energy is the real part.
    """

    order: int
    energy: float
    bra: Radial
    ket: Radial


class PerturbedOrbitals:
    """The orbitals of a system and their perturbations, sampled at the radii r."""

    def __init__(self, system: System, r: Array) -> None:
        self.system, self.r = system, r
        self.atom, self.electrons = system.orbitals.atom, system.electrons
        splines = self.atom.splines
        self._sample = splines.on_grid if r is splines.r else splines.at(r)
        self._bases: dict[int, RadialBasis] = {}
        self._sampled: dict[Radial, Radial] = {}
        self._xis: dict[Orbital, Array] = {}

    @property
    def occupied(self) -> list[Orbital]:
        """The valence electron first."""
        pairs = self.electrons.pairs
        legs = [*(pair.valence_out for pair in pairs), *(pair.core_out for pair in pairs)]
        return list(dict.fromkeys([self.electrons.valence, *legs]))

    def _superposed(self, kappa: int, amplitudes: Array) -> Radial:
        spectrum = self.atom.spectrum(kappa)
        if kappa not in self._bases:
            self._bases[kappa] = spectrum.basis.at(self._sample)
        return spectrum.superpose(amplitudes, self._bases[kappa])

    def sampled(self, radial: Radial) -> Radial:
        """A piece of an `Orbital`, at the radii r. Always the same object for the same piece."""
        if radial not in self._sampled:
            amplitudes = self.atom.spectrum(radial.kappa).amplitudes(radial)
            self._sampled[radial] = self._superposed(radial.kappa, amplitudes)
        return self._sampled[radial]

    def _source(self, orbital: Orbital) -> Array:
        """<n| W |e> as [order in the field, itself or its derivative by eps_e, n]."""
        electrons, screening = self.electrons, self.system.screening
        source = np.zeros((2, 2, len(electrons.energies)), dtype=complex)
        for pair in (*electrons.pairs, *(own.swapped() for own in electrons.pairs)):
            if pair.valence_out == orbital:
                source += electrons.on_valence(pair).sum(axis=2)
        if screening and orbital == electrons.valence and electrons.configuration.diagonal:
            source -= electrons.local(screening(self.atom.splines.r), orbital).sum(axis=2)
        return np.asarray(source)

    def _xi(self, orbital: Orbital) -> Array:
        """The amplitudes [order, n] of xi.

        With E = <e|W|e> and d for the first order in the field V, its part outside e obeys
        (eps - H) d xi = d(W e) - E de + (V - d eps) xi, and <e|d xi> = -<de|xi>.
        """
        if orbital not in self._xis:
            electrons, level, tm = self.electrons, orbital.external.level, orbital.tm
            source, (energy, shift) = self._source(orbital), orbital.energy
            (mean, rate), (_, rate_shift) = electrons.onto(source, level, tm)
            resolvent = electrons.resolvent(energy, level)
            own = (np.arange(len(resolvent)) == electrons.index(level)).astype(complex)
            moved = resolvent * electrons.probed(own, tm)
            xi = resolvent * source[0, 0]
            slope = resolvent * (source[1, 0] - mean * moved + electrons.probed(xi, tm) - shift * xi)
            slope += (rate_shift / 2 - moved @ xi) * own + rate / 2 * moved
            self._xis[orbital] = np.array([xi + rate / 2 * own, slope])
        return self._xis[orbital]

    def xi(self, orbital: Orbital, kappa: int) -> Radial:
        """The part of xi with this kappa, at zeroth order in the field."""
        return self._superposed(kappa, self._xi(orbital)[0, self.electrons.where[kappa]])

    def pairs(self) -> Iterator[Pair]:
        """The terms of 2 sum_e <xi_e| X |e>, summed over the projections of each shell."""
        bras: dict[tuple[int, External, Radial], Array] = {}
        for orbital in self.occupied:
            for order, weight, ket in orbital.pieces():
                for xi_order in range(2 - order if self.atom.probe else 1):
                    amplitudes = 2 * weight * self._xi(orbital)[xi_order, self.electrons.where[ket.kappa]]
                    key = (order + xi_order, orbital.external, ket)
                    bras[key] = bras.get(key, 0) + amplitudes
        for (order, external, ket), amplitudes in bras.items():
            yield Pair(order, external.energy, self._superposed(ket.kappa, amplitudes), self.sampled(ket))
