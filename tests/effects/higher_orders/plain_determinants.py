"""The reference implementation: dense matrices between Slater determinants, with no coupling of J.

The photon is that of two-photon exchange, in its own components and in double precision. The negative-energy
part is not derived: the orbitals are turned by the field, and the interaction is differentiated.
"""

from functools import cache
from itertools import combinations, product

import numpy as np

from boundqed.physics.angular import orbital_l, projections, twice_j, wigner_eckart
from boundqed.physics.manybody.basis import CompactBasis
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.photon.propagator import Propagator
from boundqed.physics.photon.vertices import Vertices


class Determinants:
    def __init__(self, basis, valence=True):
        self.basis, configuration = basis, basis.configuration
        orbitals = basis.orbitals
        self.kappa, self.place, self.tm, rank = np.array(
            [
                (kappa, place, tm, rank)
                for kappa, place, rank in zip(orbitals.kappa, orbitals.place, orbitals.rank, strict=True)
                for tm in projections(twice_j(kappa))
            ]
        ).T
        electrons = configuration.electrons - (not valence)
        parity = np.array([orbital_l(kappa) for kappa in self.kappa])
        # M = J leaves out the states of lower J, so that the one wanted is the lowest.
        self.total_tm = configuration.tj if valence else configuration.core_symmetry[0]
        found = np.array(list(combinations(range(len(rank)), electrons)))
        keep = (rank[found].sum(axis=1) <= basis.extent.ranks.limit) & (
            self.tm[found].sum(axis=1) == self.total_tm
        )
        keep &= parity[found].sum(axis=1) % 2 == orbital_l(configuration.valence.kappa) * valence
        self.determinants = found[keep].tolist()

    def pieces(self, turned):
        """The spin orbitals, or their change by the field, as [(radial functions, weights [orbital])]."""
        found = []
        for kappa, own in self.basis.functions.items():
            for radial in self.basis.negative_admixtures(self.basis.atom.probe, kappa) if turned else [own]:
                weights = self._w(radial.kappa, 1, kappa, self.tm, self.tm) if turned else 1.0
                found.append((radial, kappa, (self.kappa == kappa) * weights))
        return found

    @staticmethod
    def _w(bra, rank, ket, tma, tmc):
        one = np.vectorize(lambda a, c: wigner_eckart(twice_j(bra), int(a), rank, twice_j(ket), int(c)))
        return one(tma, tmc)

    def _spread(self, element, turned=False):
        """[a, c, ...] between spin orbitals; element(bra, ket, tm_a, tm_c) is (angular, radial) or None."""
        result = None
        for (bra, own_a, weight), (ket, own_c, _) in product(self.pieces(turned), self.pieces(False)):
            a, c = np.flatnonzero(self.kappa == own_a), np.flatnonzero(self.kappa == own_c)
            if found := element(bra, ket, self.tm[a, None], self.tm[c]):
                radial = found[1][np.ix_(self.place[a], self.place[c])]
                if result is None:
                    result = np.zeros((len(self.tm), len(self.tm), *radial.shape[2:]))
                result[np.ix_(a, c)] += np.einsum("ac,ac...->ac...", found[0] * weight[a, None], radial)
        return result

    def scalar(self, radial, turned=False):
        return self._spread(lambda a, c, ma, mc: a.kappa == c.kappa and (ma == mc, radial(a, c)), turned)

    def field(self):
        atom = self.basis.atom
        return self._spread(
            lambda a, c, ma, mc: (
                (orbital_l(a.kappa) + orbital_l(c.kappa)) % 2 == 0
                and (
                    self._w(a.kappa, 1, c.kappa, ma, mc) * (ma == mc),
                    atom.probe.matrix(atom.splines, a, c),
                )
            )
        )

    def photon(self, turned=False):
        """<ab|I|cd> as [a, c, b, d]; with `turned`, a is replaced by its change."""
        photon, size = self.basis.photon, len(self.tm)
        propagator, change = Propagator(photon, np.zeros(1)), self.tm[:, None] - self.tm
        total = np.zeros((size,) * 4)

        @cache
        def vertices(bra, ket):
            return [Vertices(photon, bra[i], ket) for i in range(len(bra.large))]

        for rank, odd in product(range(int(self.tm.max()) + 1), range(2)):

            def element(a, c, ma, mc, kernel, rank=rank, odd=odd):
                parts = vertices(a, c)[0].components(rank)
                if not parts or (orbital_l(a.kappa) + orbital_l(c.kappa)) % 2 != odd:
                    return None
                moments = np.array([one.multipole(rank) for one in vertices(a, c)])
                if kernel:
                    kernels = np.array([propagator.kernel(part, rank)[0][0].real for part in parts])
                    moments = np.einsum("acpi,pij->acpj", moments, kernels)
                return self._w(a.kappa, rank, c.kappa, ma, mc), moments

            left = self._spread(lambda *args: element(*args, kernel=True), turned)
            if left is not None:
                right = self._spread(lambda *args: element(*args, kernel=False))
                left *= (-1.0) ** (change // 2)[..., None, None]
                total += np.tensordot(left, right, ([2, 3], [2, 3]))
        return total * (change[:, :, None, None] + change == 0)

    def matrix(self, elements, active):
        """The sum over electrons of elements[a, c], or over pairs of elements[a, c, b, d]."""
        if active == 2:
            elements = elements.transpose(0, 2, 1, 3) - elements.transpose(0, 2, 3, 1)
        beside = {}
        for index, determinant in enumerate(self.determinants):
            for taken in combinations(range(len(determinant)), active):
                rest = tuple(orbital for i, orbital in enumerate(determinant) if i not in taken)
                beside.setdefault(rest, []).append(
                    (index, (-1) ** sum(taken), *(determinant[i] for i in taken))
                )
        matrix = np.zeros((len(self.determinants),) * 2)
        for members in beside.values():
            index, sign, *own = np.array(members).T
            matrix[np.ix_(index, index)] += (
                np.outer(sign, sign) * elements[(*(o[:, None] for o in own), *own)]
            )
        return matrix

    def _counterterm(self, a, c):
        weight = -self.basis.screening * self.basis.atom.splines.weight
        return (a.large * weight) @ c.large.T + (a.small * weight) @ c.small.T

    def _hamiltonian(self):
        dirac = self.matrix(self.scalar(lambda a, c: self.basis.dirac(a.kappa)), 1)
        return dirac, self.matrix(self.scalar(self._counterterm), 1) + self.matrix(self.photon(), 2)

    def levels(self, strength):
        dirac, interaction = self._hamiltonian()
        return np.linalg.eigvalsh(dirac + strength * interaction)

    def solve(self, strengths):
        """[energy or magnetic shift at m = 1/2, strength] of the lowest state of H_0 + strength W."""
        basis, counterterm, (dirac, interaction) = self.basis, self._counterterm, self._hamiltonian()
        field = turned = 0 * dirac
        if basis.atom.probe:
            field, photon = self.matrix(self.field(), 1) / self.total_tm, self.photon(turned=True)
            turned = self.matrix(self.scalar(counterterm, turned=True), 1)
            turned = 2 * (turned + self.matrix(photon + photon.transpose(2, 3, 0, 1), 2)) / self.total_tm
        results = []
        for strength in strengths:
            energies, states = np.linalg.eigh(dirac + strength * interaction)
            results.append([energies[0], states[:, 0] @ (field + strength * turned) @ states[:, 0]])
        return np.array(results).T


def solve(system, splines, extent, last_ls, elements=1):
    """What the package gives for the same: by part, the observable from positive and negative energies."""
    solution = Solution(CompactBasis(system, splines, extent), last_ls)
    probe, unit = solution.basis.atom.probe, system.problem.unit
    parts = solution.one_body(probe)._asdict() if probe else {"positive": solution.energy()}
    return [{name: unit * own[n] for name, own in parts.items()} for n in range(len(last_ls) * elements)]
