"""The relativistic mass-shift operator (Shabaev, Theor. Math. Phys. 63, 588 (1985)) in a uniform field:

    M H_M = sum over electrons i and k of (K_i . K_k - D_i(0) . K_k - K_i . D_k(0)) / 2,

with K = p - lambda z x r. No orbital is differentiated: between eigenstates of H the Dirac equation gives

    p = {alpha, H} / 2 - V alpha,    alpha . p = H - beta - V,    p^2 = (alpha . p)^2,

    D . p + p . D = {A + B, alpha . p} - 2 B kappa sigma_1 / r,

where sigma_1 exchanges the two radial components. Vectors are taken times i, which makes them real.
"""

from functools import partial
from math import sqrt

import numpy as np

from boundqed.effects.recoil.transverse import Current, Profile, Transverse
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.operators import UNIT, Exchanging, Magnetic, Operator, Orbit, Position, Scalar
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.manybody.hamiltonian import Sum
from boundqed.physics.manybody.kernels import Elements, Products


class MassShift:
    """M H_M is `scalar`, and lambda times the z component of `gain`."""

    def __init__(self, atom: Atom, transverse: Transverse) -> None:
        self.atom, self.at_rest = atom, transverse.at_rest
        self._acted: dict[Radial, Radial] = {}

    @property
    def scalar(self) -> Sum:
        terms = [(-1, self._kinetic, self._momentum), (1, self._momentum, self._current)]
        return Sum(0, self._single, Products(0, terms))

    @property
    def gain(self) -> Sum:
        """Between the electrons the field adds -(r_i x (p_k - D_k))_z."""
        position = partial(self._matrix, Position())
        terms: list[tuple[float, Elements, Elements]] = [
            (sqrt(2), position, self._kinetic),
            (-sqrt(2), self._kinetic, position),
        ]
        return Sum(1, self._single_gain, Products(1, terms))

    def _matrix(self, operator: Operator, bra: Radial, ket: Radial) -> Array:
        return operator.matrix(self.atom.splines, bra, ket)

    def _current(self, bra: Radial, ket: Radial) -> Array:
        return self._matrix(Current(self.at_rest), bra, ket)

    def _kinetic(self, bra: Radial, ket: Radial) -> Array:
        return self._momentum(bra, ket) - self._current(bra, ket)

    def _times_energy(self, functions: Radial) -> Radial:
        """H - m on functions that are made of the spectrum."""
        if functions not in self._acted:
            spectrum = self.atom.spectrum(functions.kappa)
            amplitudes = self._matrix(UNIT, spectrum.states, functions).T / sqrt(2 * abs(functions.kappa))
            self._acted[functions] = spectrum.superpose(amplitudes * spectrum.energies)
        return self._acted[functions]

    def _momentum(self, bra: Radial, ket: Radial) -> Array:
        nothing, acted = np.zeros_like(self.atom.potential), self._times_energy
        half, rest = (Current(Profile(along, nothing)) for along in (nothing + 0.5, 1 - self.atom.potential))
        both = self._matrix(half, acted(bra), ket) + self._matrix(half, bra, acted(ket))
        return np.asarray(both + self._matrix(rest, bra, ket))

    def _along_momentum(self, own: Radial, less: Array) -> Radial:
        """(alpha . p - less) on the functions."""
        acted, shift = self._times_energy(own), self.atom.potential + less
        return Radial(own.kappa, acted.large - shift * own.large, acted.small - (shift - 2) * own.small)

    def _single(self, bra: Radial, ket: Radial) -> Array:
        """((alpha . p - A - B)^2 - (A + B)^2) / 2 + B kappa sigma_1 / r."""
        both, r = self.at_rest.along + self.at_rest.radial, self.atom.splines.r
        square = self._matrix(UNIT, self._along_momentum(bra, both), self._along_momentum(ket, both))
        rest = self._matrix(Exchanging(ket.kappa * self.at_rest.radial / r), bra, ket)
        return np.asarray((square - self._matrix(Scalar(both**2), bra, ket)) / 2 + rest)

    def _single_gain(self, bra: Radial, ket: Radial) -> Array:
        """r x D - L."""
        return np.asarray(
            self._matrix(Magnetic(self.at_rest.along), bra, ket) - self._matrix(Orbit(), bra, ket)
        )
