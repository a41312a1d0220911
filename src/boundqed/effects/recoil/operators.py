"""The recoil operators between Dirac states in a magnetic field.

The nucleus recoils against K - D, where K = p - lambda z x r is the electron's pseudo-momentum. No orbital is
differentiated: with the kinetic momentum pi = K + 2 lambda z x r, the Dirac equation gives

    pi = {alpha, H} / 2 - V alpha.

Vectors are returned times i, which makes them real, in the spherical component that the projections select.
"""

from functools import partial

import numpy as np

from boundqed.effects.recoil.states import States
from boundqed.effects.recoil.transverse import Current, Profile, Transverse
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.operators import Position
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.orbitals import Orbital, times

_FREQUENCY_STEP = 1e-4  # of Z alpha, the scale on which D changes between bound states


class Operators:
    """Each method gives <n tm| operator |orbital> for all `states`, as pairs (value, slope in the field)."""

    def __init__(self, atom: Atom, transverse: Transverse) -> None:
        self.atom, self.transverse = atom, transverse

    def _current(self, profile: Profile, bra: Radial, ket: Radial) -> Array:
        return Current(profile).matrix(self.atom.splines, bra, ket).T

    def current(self, states: States, tm: int, profile: Profile, orbital: Orbital) -> Array:
        """D, or any other operator of its form. Leading axes of the profile are kept."""
        return states.elements(tm, 1, partial(self._current, profile), orbital)

    def momentum(self, states: States, tm: int, orbital: Orbital) -> Array:
        """K. The spherical component q of z x r is i q r_q."""
        along = np.array([np.ones_like(self.atom.potential), self.atom.potential])
        plain, weighted = self.current(states, tm, Profile(along, 0 * along), orbital).swapaxes(0, 1)
        mean_energy = (states.energies(tm) + orbital.energy[:, None]) / 2 + [[1.0], [0.0]]
        result = times(mean_energy, plain) - weighted
        position = partial(Position().matrix, self.atom.splines)
        result[1] += (tm - orbital.tm) * states.elements(tm, 1, position, orbital)[0]
        return np.asarray(result)

    def on_shell(self, states: States, tm: int, orbital: Orbital, index: int) -> Array:
        """D(eps_orbital - eps_n) to the one state n = `index`; the field moves that frequency too."""
        gap, shift = states.gaps(orbital, tm)[:, index]
        step = _FREQUENCY_STEP * self.transverse.strength
        profile = self.transverse.real(abs(gap) + step * np.array([0, 1, -1]))
        centre, above, below = self.current(states, tm, profile, orbital)[..., index].T
        return np.array([centre[0], centre[1] + np.sign(gap) * shift * (above[0] - below[0]) / (2 * step)])
