"""The screened self-energy in a finite magnetic field, from sums over states, for a loop h^T G h.

An emission h has the photon's energy `omega`, the `target` block that it leads to, and its `matrix`.
"""

from functools import cache
from itertools import product

import numpy as np

from boundqed.physics.angular import twice_j, wigner_eckart
from boundqed.physics.dirac.operators import mixed_kappas
from boundqed.physics.photon.propagator import Propagator
from boundqed.physics.photon.vertices import Vertices, components


class FiniteField:
    """The eigenstates of H + B V, one block at a time. A block is a tuple of kappas and a projection."""

    def __init__(self, system, strength):
        self.system, self.strength = system, strength
        self.atom, self.photon = system.orbitals
        self.levels = (system.configuration.valence, *system.configuration.core)
        self.spectrum = cache(self._spectrum)
        self.propagator = cache(lambda z: Propagator(self.photon, np.array([z])))

    def _spectrum(self, kappas, tm):
        """(energies, eigenvectors)."""
        spectra = [self.atom.spectrum(kappa) for kappa in kappas]
        bare = np.concatenate([spectrum.energies for spectrum in spectra])
        coupling = np.block(
            [
                [
                    wigner_eckart(twice_j(a), tm, 1, twice_j(b), tm) * self.atom.probe_matrix(a, b)
                    for b in kappas
                ]
                for a in kappas
            ]
        )
        return np.linalg.eigh(np.diag(bare) + self.strength * coupling)

    def block(self, electron):
        level, tm = electron
        return tuple(kappa for kappa in mixed_kappas(level.kappa) if twice_j(kappa) >= abs(tm)), tm

    def place(self, electron):
        return np.argmin(np.abs(self.spectrum(*self.block(electron))[0] - self.atom.energy(electron[0])))

    def energy(self, electron):
        return self.spectrum(*self.block(electron))[0][self.place(electron)]

    def functions(self, block, amplitudes):
        """A sum of the eigenstates, as its projection and one radial function for each kappa."""
        bare, found = self.spectrum(*block)[1] @ amplitudes, []
        for kappa in block[0]:
            spectrum = self.atom.spectrum(kappa)
            found.append(spectrum.superpose(bare[: len(spectrum.energies)]))
            bare = bare[len(spectrum.energies) :]
        return block[1], found

    def state(self, electron):
        block = self.block(electron)
        return self.functions(block, np.arange(len(self.spectrum(*block)[0])) == self.place(electron))

    def emitted(self, emission, block):
        """The block that h leads to, and h between the eigenstates of the two."""
        inner = emission.target(*block)
        bare = np.block(
            [[emission.matrix(self.atom, a, inner[1], b, block[1]) for b in block[0]] for a in inner[0]]
        )
        return inner, self.spectrum(*inner)[1].T @ bare @ self.spectrum(*block)[1]

    def interaction(self, a, p, b, q, z):
        """<a p| I(z) |b q>, each given as (projection, functions)."""
        total, photon, propagator = 0, self.photon, self.propagator(abs(z))
        for fa, fp, fb, fq, rank in product(a[1], p[1], b[1], q[1], range(5)):
            parts = components(fa.kappa, fb.kappa, rank, photon.gauge)
            angular = wigner_eckart(twice_j(fa.kappa), a[0], rank, twice_j(fb.kappa), b[0])
            angular *= wigner_eckart(twice_j(fp.kappa), p[0], rank, twice_j(fq.kappa), q[0])
            if (
                angular
                and parts
                and parts[0].kind in [c.kind for c in components(fp.kappa, fq.kappa, rank, photon.gauge)]
            ):
                one, two = (Vertices(photon, *f).multipole(rank) for f in ((fa, fb), (fp, fq)))
                radial = sum(
                    u @ propagator.kernel(c, rank)[0][0] @ w for u, c, w in zip(one, parts, two, strict=True)
                )
                total += (-1) ** abs((a[0] - b[0]) // 2) * angular * radial
        return total

    def pair_energy(self, e, other, bra, ket, shift=0.0):
        """With the electron e in the states `bra` and `ket`, and its energy moved by `shift`."""
        spectator = self.state(other)
        gap = self.energy(e) + shift - self.energy(other)
        direct = self.interaction(bra, spectator, ket, spectator, 0.0)
        return direct - self.interaction(bra, spectator, spectator, ket, gap)

    def screened(self, emission):
        """The irreducible and the vertex part, for the loop h^T G(eps - omega) h of this emission h."""
        valence = (self.levels[0], self.system.configuration.tm)
        core = [(level, tm) for level in self.levels[1:] for tm in (-1, 1)]
        state, inner, moved, sigma, slope = {}, {}, {}, {}, {}
        for e in (valence, *core):
            block, own = self.block(e), self.place(e)
            reached, h = self.emitted(emission, block)
            propagated = h[:, own] / (self.energy(e) - emission.omega - self.spectrum(*reached)[0])
            applied, gaps = h.T @ propagated, self.energy(e) - self.spectrum(*block)[0]
            gaps[own] = np.inf
            state[e], inner[e] = self.state(e), self.functions(reached, propagated)
            sigma[e], slope[e] = applied[own], -propagated @ propagated
            moved[e] = self.functions(block, applied / gaps)
        total, step = np.zeros(2, complex), 1e-4
        for e, other in [pair for c in core for pair in ((valence, c), (c, valence))]:
            above, below = (self.pair_energy(e, other, state[e], state[e], s) for s in (step, -step))
            total[0] += 2 * self.pair_energy(e, other, moved[e], state[e])
            total[0] += sigma[e] * (above - below) / (2 * step)
            gap = self.energy(e) - self.energy(other)
            total[1] += self.interaction(inner[e], state[other], inner[e], state[other], 0.0)
            total[1] -= self.interaction(inner[e], state[other], inner[other], state[e], gap)
            total[1] += slope[e] * self.pair_energy(e, other, state[e], state[e])
        if self.system.screening:
            weight = -self.system.screening(self.atom.splines.r) * self.atom.splines.weight

            def counterterm(bras, kets):
                pairs = zip(bras[1], kets[1], strict=True)
                return sum((a.large * b.large + a.small * b.small) @ weight for a, b in pairs)

            own = state[valence]
            total[0] += 2 * counterterm(moved[valence], own)
            total[1] += counterterm(inner[valence], inner[valence]) + slope[valence] * counterterm(own, own)
        return total
