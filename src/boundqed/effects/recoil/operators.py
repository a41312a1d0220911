"""The recoil operators between Dirac states in a magnetic field.

The nucleus recoils against K - D, where K = p - lambda z x r is the electron's pseudo-momentum. No orbital is
differentiated: with the kinetic momentum pi = K + 2 lambda z x r, the Dirac equation gives

    pi = {alpha, H} / 2 - V alpha,    alpha . pi = H - beta - V,    K^2 = (alpha . pi)^2 - 4 lambda J_z.

Vectors are returned times i, which makes them real, in the spherical component that the projections select.
"""

from functools import partial

import numpy as np

from boundqed.effects.recoil.states import States
from boundqed.effects.recoil.transverse import Profile, Transverse
from boundqed.physics.angular import reduced_c, reduced_c_sigma
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.operators import Magnetic
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.orbitals import Orbital, times

_FREQUENCY_STEP = 1e-4  # of Z alpha, the scale on which D changes between bound states


class Operators:
    """Each method gives <n tm| operator |orbital> for all `states`, as pairs (value, slope in the field)."""

    def __init__(self, atom: Atom, transverse: Transverse) -> None:
        self.atom, self.transverse = atom, transverse
        self._r, self._weight = atom.splines.r, atom.splines.weight
        self.at_rest = Profile(*(part[0] for part in transverse.imaginary(np.zeros(1))))

    def _integral(self, bra: Radial, ket: Radial, on_large: Array, on_small: Array) -> Array:
        return np.asarray((on_large * self._weight) @ bra.large.T + (on_small * self._weight) @ bra.small.T)

    def _current(self, profile: Profile, bra: Radial, ket: Radial) -> Array:
        """i [A alpha + B n (alpha . n)], reduced."""
        radial = reduced_c(bra.kappa, 1, ket.kappa) * profile.radial
        upper = radial - reduced_c_sigma(bra.kappa, 0, 1, -ket.kappa) * profile.along
        lower = reduced_c_sigma(-bra.kappa, 0, 1, ket.kappa) * profile.along - radial
        return self._integral(bra, ket, upper * ket.small, lower * ket.large)

    def _position(self, bra: Radial, ket: Radial) -> Array:
        r = reduced_c(bra.kappa, 1, ket.kappa) * self._r
        return self._integral(bra, ket, r * ket.large, r * ket.small)

    def current(self, states: States, tm: int, profile: Profile, orbital: Orbital) -> Array:
        """D, or any other operator of its form. Leading axes of the profile are kept."""
        return states.elements(tm, 1, partial(self._current, profile), orbital)

    def momentum(self, states: States, tm: int, orbital: Orbital) -> Array:
        """K. The spherical component q of z x r is i q r_q."""
        along = np.array([np.ones_like(self._r), self.atom.potential])
        plain, weighted = self.current(states, tm, Profile(along, 0 * along), orbital).swapaxes(0, 1)
        mean_energy = (states.energies(tm) + orbital.energy[:, None]) / 2 + [[1.0], [0.0]]
        result = times(mean_energy, plain) - weighted
        result[1] += (tm - orbital.tm) * states.elements(tm, 1, self._position, orbital)[0]
        return np.asarray(result)

    def on_shell(self, states: States, tm: int, orbital: Orbital, index: int) -> Array:
        """D(eps_orbital - eps_n) to the one state n = `index`; the field moves that frequency too."""
        gap, shift = states.gaps(orbital, tm)[:, index]
        step = _FREQUENCY_STEP * self.transverse.strength
        profile = self.transverse.real(abs(gap) + step * np.array([0, 1, -1]))
        centre, above, below = self.current(states, tm, profile, orbital)[..., index].T
        return np.array([centre[0], centre[1] + np.sign(gap) * shift * (above[0] - below[0]) / (2 * step)])

    def low_order(self, states: States, orbital: Orbital) -> Array:
        """(K^2 - D(0) . K - K . D(0)) / 2, to states of the orbital's own parity and projection.

        D . K + K . D = {A + B, alpha . pi} - 2 B kappa sigma_1 / r - (4 A + 2 B) lambda (r x alpha)_z,
        where sigma_1 exchanges the two radial components.
        """
        along, radial = self.at_rest
        ones, both = np.ones_like(self._r), along + radial
        upper, lower = self.atom.potential, self.atom.potential - 2  # alpha . pi = eps - these

        def scalars(bra: Radial, ket: Radial) -> Array:
            """What multiplies eps_n eps_orbital, eps_n + eps_orbital, and 1."""
            large, small = (np.array([ones, -v - both, v * (v + 2 * both)]) for v in (upper, lower))
            large, small = large * ket.large, small * ket.small
            large[2] += 2 * ket.kappa * radial / self._r * ket.small
            small[2] += 2 * ket.kappa * radial / self._r * ket.large
            return self._integral(bra, ket, large, small)

        magnetic = partial(Magnetic(4 * along + 2 * radial).matrix, self.atom.splines)
        tm, own = orbital.tm, orbital.energy[:, None]
        overlap, linear, rest = states.elements(tm, 0, scalars, orbital).swapaxes(0, 1)
        energies = states.energies(tm)
        result = times(times(energies, own), overlap) + times(energies + own, linear) + rest
        result[1] += states.elements(tm, 1, magnetic, orbital)[0] - 2 * tm * overlap[0]
        return np.asarray(result / 2)
