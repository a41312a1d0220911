"""One electron in the ion's potential, in one basis: its spectra, and their perturbation by a field."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from boundqed.physics.angular import twice_j, wigner_eckart
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import Operator, mixed_kappas
from boundqed.physics.dirac.spectrum import DualBalance, Radial, Spectrum
from boundqed.physics.dirac.splines import Splines
from boundqed.physics.levels import Level


@dataclass(frozen=True, eq=False)
class External:
    """An occupied level, and its first order in the probe.

    delta |a m> = sum over kappa of w(kappa, 1, 0, a) perturbed[kappa];  delta eps_a = w(a, 1, 0, a) shift.
    """

    level: Level
    energy: float
    radial: Radial
    perturbed: dict[int, Radial]
    shift: float

    def mixing(self, kappa: int, tm: int) -> float:
        """The weight w(kappa, 1, 0, a) of `perturbed[kappa]` in the state with projection tm / 2."""
        return wigner_eckart(twice_j(kappa), tm, 1, twice_j(self.level.kappa), tm)

    def energy_shift(self, tm: int) -> float:
        return self.mixing(self.level.kappa, tm) * self.shift


class Atom:
    """Spectra on demand. `probe` is the operator of the external field; None means energies alone."""

    def __init__(
        self,
        splines: Splines,
        potential: Array,
        central_charge: float,
        probe: Operator | None,
        positive_only: bool = False,
    ) -> None:
        self.splines, self.potential, self.central_charge = splines, potential, central_charge
        self.probe, self.positive_only = probe, positive_only
        self._spectra: dict[int, Spectrum] = {}
        self._probes: dict[tuple[int, int], Array] = {}

    def spectrum(self, kappa: int) -> Spectrum:
        if kappa not in self._spectra:
            basis = DualBalance(self.splines, kappa, self.central_charge)
            self._spectra[kappa] = Spectrum(basis, self.potential, self.positive_only)
        return self._spectra[kappa]

    def energy(self, level: Level) -> float:
        spectrum = self.spectrum(level.kappa)
        return float(spectrum.energies[spectrum.index(level.n)])

    def probe_matrix(self, bra: int, ket: int) -> Array:
        """Reduced matrix elements of the probe between all states of two kappas."""
        assert self.probe is not None
        if (bra, ket) not in self._probes:
            matrix = self.probe.between(self.spectrum(bra), self.spectrum(ket))
            if bra == ket:
                matrix = (matrix + matrix.T) / 2
            # Exact hermiticity: the large terms of nearly degenerate states then cancel to rounding.
            self._probes[ket, bra] = (-1) ** abs(abs(bra) - abs(ket)) * matrix.T
            self._probes[bra, ket] = matrix
        return self._probes[bra, ket]

    def admixtures(self, kappa: int, other: int) -> Array:
        """V_nn' / (eps_n - eps_n') for n' != n: <delta n| is its product with the bras of `other`."""
        gaps = self.spectrum(kappa).energies[:, None] - self.spectrum(other).energies
        if kappa == other:
            np.fill_diagonal(gaps, np.inf)
        gaps[gaps == 0] = np.inf  # in a wide box, two states near -2 m can agree to the last bit
        return np.asarray(self.probe_matrix(kappa, other) / gaps)

    def external(self, level: Level, splines: Splines | None = None, all_kappas: bool = True) -> External:
        """The level and its perturbation (Eq. 9), on this basis's points or on those of `splines`.

        Closed shells are a scalar, so a valence electron needs only its own kappa: `all_kappas=False`.
        """
        sample = self.splines.on_grid if splines is None else self.splines.at(splines.r)
        basis = cache(lambda spectrum: spectrum.basis.at(sample))

        def superpose(spectrum: Spectrum, amplitudes: Array) -> Radial:
            return spectrum.superpose(amplitudes, basis(spectrum))

        own = self.spectrum(level.kappa)
        index = own.index(level.n)
        perturbed, shift = {}, 0.0
        if self.probe is not None:
            shift = float(self.probe_matrix(level.kappa, level.kappa)[index, index])
            for kappa in mixed_kappas(level.kappa) if all_kappas else [level.kappa]:
                gaps = own.energies[index] - self.spectrum(kappa).energies
                if kappa == level.kappa:
                    gaps[index] = np.inf
                amplitudes = self.probe_matrix(kappa, level.kappa)[:, index] / gaps
                perturbed[kappa] = superpose(self.spectrum(kappa), amplitudes)
        radial = superpose(own, (np.arange(len(own.energies)) == index).astype(float))
        return External(level, float(own.energies[index]), radial, perturbed, shift)
