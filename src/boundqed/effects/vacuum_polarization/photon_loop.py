"""The Uehling correction of the exchanged photon: one-photon exchange with the loop's massive photons.

I(z) = alpha (1 - alpha_1 . alpha_2) sum of weight exp(-sqrt(mass^2 - z^2) r_12) / r_12
"""

import numpy as np

from boundqed.physics.arrays import Array
from boundqed.physics.dirac.splines import Splines
from boundqed.physics.photon.propagator import Derivatives, Photon, Propagator
from boundqed.physics.uehling import MassivePhotons


class PolarisedPhoton(Photon):
    """Feynman gauge: the orbitals' currents are conserved, so the loop's term q q / q^2 drops out."""

    def __init__(self, splines: Splines, alpha: float, photons: MassivePhotons) -> None:
        super().__init__(splines, alpha, "feynman")
        self.photons = photons
        self._modes: dict[int, tuple[Array, Array]] = {}

    def modes(self, order: int) -> tuple[Array, Array]:
        """The standing waves of multipole L, as k^2 and coefficients [spline, mode].

        The wall is out of a massive photon's reach, so its boundary condition does not matter.
        """
        if order not in self._modes:
            # Solved for 1 / (k^2 + 1), so that rounding spares the long waves, which matter.
            matrix = self.stiffness + order * (order + 1) * self.centrifugal + self.overlap
            scale = 1 / np.sqrt(np.diag(matrix))
            whiten = np.linalg.inv(np.linalg.cholesky(matrix * scale * scale[:, None])) * scale
            inverse, vectors = np.linalg.eigh(whiten @ self.overlap @ whiten.T)
            inverse = np.maximum(inverse, 1e-16)
            self._modes[order] = 1 / inverse - 1, whiten.T @ vectors / np.sqrt(inverse)
        return self._modes[order]

    def propagator(self, z: Array, derivatives: int = 0) -> Propagator:
        return _PolarisedPropagator(self, z, derivatives)


class _PolarisedPropagator(Propagator):
    def __init__(self, photon: PolarisedPhoton, z: Array, derivatives: int) -> None:
        super().__init__(photon, z, derivatives)
        self._polarised, self._energies, self._derivatives = photon, z[:, None, None], derivatives

    def green(self, order: int) -> Derivatives:
        """The sum over modes and masses of weight |k><k| / (k^2 + mass^2 - z^2), with its derivatives."""
        (squares, modes), (masses, weights) = self._polarised.modes(order), self._polarised.photons
        z = self._energies
        g = 1 / (squares[:, None] + masses**2 - z * z)
        factors = [g, 2 * z * g**2, 2 * g**2 + 8 * z * z * g**3][: self._derivatives + 1]
        return [(modes * (factor @ weights)[:, None]) @ modes.T for factor in factors]
