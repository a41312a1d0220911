"""Amplitudes <a n| I |b d> to all states n, and second-order sums over them, to first order in the probe.

The few-electron terms of the paper are all made of these. A pair (value, perturbation) stands on axis 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from boundqed.physics.angular import coupled_kappas, orbital_l, projections, twice_j, wigner_eckart
from boundqed.physics.arrays import Array
from boundqed.physics.configuration import Configuration
from boundqed.physics.dirac.atom import Atom, External
from boundqed.physics.dirac.operators import mixed_kappas
from boundqed.physics.dirac.spectrum import Radial
from boundqed.physics.levels import Level
from boundqed.physics.pairs import pair_density, sides
from boundqed.physics.photon.propagator import Photon, Propagator
from boundqed.physics.photon.vertices import Vertices, components


class Orbital(NamedTuple):
    external: External
    tm: int

    @property
    def energy(self) -> Array:
        return np.array([self.external.energy, self.external.energy_shift(self.tm)])

    def pieces(self) -> Iterator[tuple[int, float, Radial]]:
        """(order in the probe, weight, radial function)."""
        yield 0, 1.0, self.external.radial
        for kappa, radial in self.external.perturbed.items():
            if weight := self.external.mixing(kappa, self.tm):
                yield 1, weight, radial


class ElectronPair(NamedTuple):
    """One term of `pairs.pair_density`, with its orbitals."""

    weight: float
    core_out: Orbital
    valence_out: Orbital
    core_in: Orbital
    valence_in: Orbital

    def swapped(self) -> "ElectronPair":
        """With the two electrons in each other's place."""
        return ElectronPair(self.weight, self.valence_out, self.core_out, self.valence_in, self.core_in)


def times(f: Array, g: Array) -> Array:
    """The product of two pairs (value, perturbation)."""
    return np.array([f[0] * g[0], f[0] * g[1] + f[1] * g[0]])


def _as_reals(rows: Array) -> Array:
    """Each complex row as two real columns; NumPy would copy a real matrix to multiply it by complex ones."""
    return rows.T.astype(complex, "C").view(float)


def _first_order_products(*orbitals: Orbital) -> Iterator[tuple[int, float, Sequence[Radial]]]:
    """The terms (order, weight, radial functions) of a product of orbitals, to first order in the probe."""
    for pieces in product(*(orbital.pieces() for orbital in orbitals)):
        orders, weights, radials = zip(*pieces, strict=True)
        if sum(orders) <= 1:
            yield sum(orders), prod(weights), radials


def _reached(kappas: Iterable[int], last_rank: int) -> set[int]:
    """The kappas that operators of even parity, up to this rank, lead to from the given ones."""
    return {
        kappa
        for start, rank in product(kappas, range(last_rank + 1))
        for kappa in coupled_kappas(start, rank)
        if (orbital_l(kappa) - orbital_l(start)) % 2 == 0
    }


def _angular_factor(kappas: Sequence[int], tms: Sequence[int], rank: int) -> float:
    """Of <a n|I|b d>, for the kappas of a, b, d and n and the projections of the first three:

    w(a, J, M, b) (-1)^M w(n, J, -M, d) (-1)^(j_d - j_n) = w(a, J, M, b) w(d, J, M, n).
    """
    (ja, jb, jd, jn), (ma, mb, md) = map(twice_j, kappas), tms
    return wigner_eckart(ja, ma, rank, jb, mb) * wigner_eckart(jd, md, rank, jn, mb + md - ma)


class Electrons:
    """The occupied orbitals of a configuration, and the states n that they can be excited to.

    A source is an array [value or perturbation, I or I', J, n]: over the photon's multipole J, and over the
    states n of every kappa in `kappas` at the one projection that is conserved.

    core   every projection of the core's shells, filled or not
    pairs  what an operator on the valence electron and one of the core is summed over
    """

    def __init__(
        self, atom: Atom, photon: Photon, configuration: Configuration, excitations: bool = True
    ) -> None:
        self.atom, self.photon = atom, photon
        self.configuration, self.model_space = configuration, configuration.model_space
        self._levels = {level: atom.external(level, all_kappas=False) for level in self.model_space}
        self._shifted = {
            (one, other): own if one == other else replace(own, energy=self._levels[other].energy)
            for (one, own), other in product(self._levels.items(), self.model_space)
        }
        self._shells = [atom.external(level) for level in configuration.core]
        self.valence = Orbital(self._levels[configuration.valence], configuration.tm)
        self.core = [Orbital(own, tm) for own in self._shells for tm in projections(twice_j(own.level.kappa))]
        ways = sides(configuration)
        self.pairs = [
            pair._replace(weight=pair.weight / len(ways)) for way in ways for pair in self.pairs_between(*way)
        ]
        largest = max(abs(level.kappa) for level in configuration.core or self.model_space)
        self.ranks = abs(self.model_space[-1].kappa) + largest + 1
        own = {level.kappa for level in (*self.model_space, *configuration.core)}
        self.kappas = sorted(_reached(own, 2 * largest - 1) if excitations else own)
        edges = np.cumsum([0, *(len(atom.spectrum(kappa).energies) for kappa in self.kappas)])
        self.where = {kappa: slice(*edges[i : i + 2]) for i, kappa in enumerate(self.kappas)}
        self.energies = np.concatenate([atom.spectrum(kappa).energies for kappa in self.kappas])
        self._propagators: dict[float, Propagator] = {}
        self._fields: dict[tuple[Radial, Radial, int, float], Array] = {}
        self._radial: dict[tuple[Radial, Radial, Radial, int, int, float], Array] = {}
        self._vertices: dict[tuple[Radial, int], Vertices] = {}
        self._sources: dict[tuple[Orbital, Orbital, Orbital], Array] = {}

    def pairs_between(self, bra: Level, ket: Level) -> list[ElectronPair]:
        """Those of any element of the model space."""
        return [
            ElectronPair(weight, *map(Orbital, (shell, self._levels[bra], shell, self._levels[ket]), tms))
            for shell in self._shells
            for weight, *tms in pair_density(self.configuration, shell.level, bra, ket)
        ]

    def at(self, valence: Orbital, level: Level) -> Orbital:
        """A valence orbital with the energy of this level of the model space."""
        return Orbital(self._shifted[valence.external.level, level], valence.tm)

    def index(self, level: Level) -> int:
        return int(self.where[level.kappa].start + self.atom.spectrum(level.kappa).index(level.n))

    def field(self, a: Radial, b: Radial, rank: int, z: float) -> Array:
        """The photon's field of the transition b -> a, and two derivatives by its signed energy z."""
        key = (a, b, rank, z)
        if key not in self._fields:
            if abs(z) not in self._propagators:
                self._propagators[abs(z)] = self.photon.propagator(np.array([abs(z)]), derivatives=2)
            vertices = Vertices(self.photon, a, b)
            kernels = [self._propagators[abs(z)].kernel(part, rank) for part in vertices.components(rank)]
            moments = vertices.multipole(rank)
            field = np.array([[k[n][0] @ m for k, m in zip(kernels, moments, strict=True)] for n in range(3)])
            # I depends on |z|. At z = 0 a vanishing photon mass leaves the even part alone.
            field[1] *= np.sign(z)
            self._fields[key] = field
        return self._fields[key]

    def _integrals(self, a: Radial, b: Radial, d: Radial, kappa: int, rank: int, z: float) -> Array:
        """Radial integrals of <a n|I(z)|b d> and two derivatives, with the vertex taken as <d| |n>."""
        key = (a, b, d, kappa, rank, z)
        if key not in self._radial:
            parts = components(d.kappa, kappa, rank, self.photon.gauge)
            field = self.field(a, b, rank, z) * np.array([part.reversal for part in parts])[:, None]
            if (d, kappa) not in self._vertices:
                self._vertices[d, kappa] = Vertices(self.photon, d, self.atom.spectrum(kappa))
            moments = self._vertices[d, kappa].multipole(rank)
            both = moments.reshape(len(moments), -1) @ _as_reals(field.reshape(3, -1))
            self._radial[key] = both.view(complex).T
        return self._radial[key]

    def source(self, a: Orbital, b: Orbital, d: Orbital) -> Array:
        """<a n| I(eps_b - eps_a) |b d>."""
        if (a, b, d) not in self._sources:
            z, shift = b.energy - a.energy
            result = np.zeros((2, 3, self.ranks, len(self.energies)), dtype=complex)
            for order, weight, radials in _first_order_products(a, b, d):
                self._add(result[order], weight, radials, (a.tm, b.tm, d.tm), z)
            # The probe also moves the photon's energy: delta I = I' delta z, and delta I' = I'' delta z.
            result[1, :2] += shift * result[0, 1:]
            self._sources[a, b, d] = result[:, :2]
        return self._sources[a, b, d]

    def _add(
        self, out: Array, weight: float, radials: Sequence[Radial], tms: Sequence[int], z: float
    ) -> None:
        """Add <a n|I(z)|b d> of three radial functions to out[derivative, J, n]."""
        a, b, d = radials
        for kappa in self.kappas:
            if sum(orbital_l(k) for k in (a.kappa, b.kappa, d.kappa, kappa)) % 2:
                continue
            for rank in range(self.ranks):
                factor = _angular_factor((a.kappa, b.kappa, d.kappa, kappa), tms, rank)
                if factor and components(a.kappa, b.kappa, rank, self.photon.gauge):
                    out[:, rank, self.where[kappa]] += (
                        weight * factor * self._integrals(a, b, d, kappa, rank, z)
                    )

    def antisymmetrised(self, a: Orbital, b: Orbital, d: Orbital) -> Array:
        return np.asarray(self.source(a, b, d) - self.source(a, d, b))

    def mean_field(self, orbital: Orbital) -> Array:
        """The direct and exchange field of a closed core, acting on an orbital."""
        return np.asarray(sum(self.antisymmetrised(c, c, orbital) for c in self.core))

    def on_valence(self, pair: ElectronPair) -> Array:
        """A term of the interaction, with any state n in the place of the valence electron that leaves."""
        return pair.weight * self.antisymmetrised(pair.core_out, pair.core_in, pair.valence_in)

    def local(self, potential: Array, orbital: Orbital) -> Array:
        """<n| potential |orbital> as a source."""
        result = np.zeros((2, 2, 1, len(self.energies)), dtype=complex)
        for order, factor, radial in orbital.pieces():
            if radial.kappa in self.where:
                overlap = self.atom.spectrum(radial.kappa).amplitudes(radial, potential)
                result[order, 0, 0, self.where[radial.kappa]] += factor * overlap
        return result

    def probed(self, amplitudes: Array, tm: int) -> Array:
        """V acting on amplitudes [..., n] of projection tm / 2."""
        columns = _as_reals(amplitudes.reshape(-1, len(self.energies)))
        result = np.zeros_like(columns)
        for ket in self.kappas if self.atom.probe else []:
            part = columns[self.where[ket]]
            for bra in set(mixed_kappas(ket)) & set(self.kappas) if part.any() else ():
                if factor := wigner_eckart(twice_j(bra), tm, 1, twice_j(ket), tm):
                    result[self.where[bra]] += factor * (self.atom.probe_matrix(bra, ket) @ part)
        return result.view(complex).T.reshape(amplitudes.shape)

    def resolvent(self, energy: float, reference: Level | None) -> Array:
        """1 / (energy - eps_n), and zero for n = `reference` and the levels that it mixes with."""
        gaps = energy - self.energies
        if reference is not None:
            levels = self.model_space if reference in self.model_space else [reference]
            gaps[list(map(self.index, levels))] = np.inf
            # At a point charge 2s and 2p1/2 can agree to the last bit. Parity keeps them from mixing.
            gaps[gaps == 0] = np.inf
        return np.asarray(1 / gaps)

    def _probed_state(self, level: Level, tm: int) -> Array:
        """V_na over all n, for the state a = (level, tm)."""
        return self.probed((np.arange(len(self.energies)) == self.index(level)).astype(complex), tm)

    def onto(self, source: Array, level: Level, tm: int) -> Array:
        """The source at the perturbed state a = (level, tm): [value or perturbation, I or I', J].

        Its perturbation gains sum over n != a of source(n) V_na / (eps_a - eps_n).
        """
        index = self.index(level)
        result = source[..., index].copy()
        result[1] += source[0] @ (self.resolvent(self.energies[index], level) * self._probed_state(level, tm))
        return result

    def element(self, bra: Orbital, source: Array, derivative: int = 0) -> Array:
        """Re <bra|source>, of I or of I', summed over the multipoles: (value, perturbation)."""
        return np.asarray(self.onto(source, bra.external.level, bra.tm)[:, derivative].sum(axis=1).real)

    def irreducible(
        self, left: Array, right: Array, energy: Array, tm: int, reference: Level | None
    ) -> Array:
        """L G R = sum over n != `reference` of left(n) right(n) / (energy - eps_n): [2, J left, J right].

        The perturbation has the three parts of Sec. II E: wave functions, energies, and the vertex with Xi,

            delta L G R + L G delta R + L G (V - delta E) G R - L G^2 V |a><a| R - L |a><a| V G^2 R.

        The last two terms follow the reference state a, which G leaves out, as the probe moves it.
        """
        resolvent = self.resolvent(energy[0], reference)
        (left, delta_left), (right, delta_right) = left[:, 0], right[:, 0]
        left_g, g_right = left * resolvent, right * resolvent
        perturbation = delta_left @ g_right.T + left_g @ delta_right.T
        perturbation += left_g @ (self.probed(g_right, tm) - energy[1] * g_right).T
        if reference is not None:
            a = self.index(reference)
            perturbation -= np.outer(self.probed(left_g * resolvent, tm)[:, a], right[:, a])
            perturbation -= np.outer(left[:, a], self.probed(g_right * resolvent, tm)[:, a])
        return np.array([left @ g_right.T, perturbation]).real

    def reducible(self, left: Array, right: Array, tm: int, reference: Level) -> Array:
        """(left' right + left right') / 2 at the degenerate state n: [2, J left, J right].

        Its perturbation has the factor 1/2 in every term; the paper omits it from those with V - V.
        """
        left, left_slope = self.onto(left, reference, tm).swapaxes(0, 1)[..., :, None]
        right, right_slope = self.onto(right, reference, tm).swapaxes(0, 1)[..., None, :]
        return np.asarray((times(left_slope, right) + times(left, right_slope)).real / 2)
