"""The paper's energy formulas as printed, in a finite field: the reference for the tuned diagrams.

Every state is an eigenstate of H + field V with a definite projection, and every sum over projections is
explicit. Nothing here knows of perturbed orbitals, mirror symmetries, or the regrouping of Pauli blocking.
"""

from dataclasses import dataclass
from functools import cache
from itertools import permutations, product
from math import fsum

import numpy as np

from boundqed.effects.exchange.contour.cuts import Cuts
from boundqed.effects.exchange.contour.segment import ElectronPoles
from boundqed.physics.angular import orbital_l, projections, twice_j, wigner_eckart
from boundqed.physics.dirac.operators import mixed_kappas
from boundqed.physics.dirac.spectrum import Radial, eigenstates
from boundqed.physics.native.packing import LANES
from boundqed.physics.photon.propagator import Propagator
from boundqed.physics.photon.vertices import Vertices


@dataclass(frozen=True, eq=False)
class States:
    """Some states of one projection and parity. `levels` maps an occupied level to its row."""

    tm: int
    energies: np.ndarray
    radials: tuple
    levels: dict

    def only(self, row):
        rows = slice(row, row + 1)
        return States(self.tm, self.energies[rows], tuple(radial[rows] for radial in self.radials), {})

    @property
    def energy(self):
        return self.energies.item()


class InField:
    def __init__(self, atom, photon, configuration, field, last_multipole):
        self.atom, self.photon, self.field, self.ranks = atom, photon, field, range(last_multipole + 1)
        self.core_level, self.valence_level = configuration.core[0], configuration.valence
        self.levels = (*configuration.core, configuration.valence)
        self.largest = last_multipole + abs(self.valence_level.kappa) + 1
        self.states, self.vertex = cache(self._states), cache(self._vertex)
        self.propagator = cache(lambda z, derivatives: Propagator(photon, np.array(z), derivatives))
        self.v = self.orbital(self.valence_level, configuration.tm)
        self.core = [self.orbital(self.core_level, tm) for tm in projections(twice_j(self.core_level.kappa))]

    def _states(self, tm, parity):
        kappas = [
            kappa
            for kappa in range(-self.largest, self.largest + 1)
            if kappa and twice_j(kappa) >= abs(tm) and orbital_l(kappa) % 2 == parity
        ]
        spectra = [self.atom.spectrum(kappa) for kappa in kappas]
        edges = np.cumsum([0] + [len(spectrum.energies) for spectrum in spectra])
        rows = [slice(*edges[i : i + 2]) for i in range(len(kappas))]
        hamiltonian = np.diag(np.concatenate([spectrum.energies for spectrum in spectra]))
        for (i, bra), (j, ket) in product(enumerate(kappas), repeat=2):
            if self.field and ket in mixed_kappas(bra):
                factor = wigner_eckart(twice_j(bra), tm, 1, twice_j(ket), tm)
                hamiltonian[rows[i], rows[j]] += self.field * factor * self.atom.probe_matrix(bra, ket)
        energies, vectors = eigenstates(hamiltonian, np.eye(len(hamiltonian)))
        radials = tuple(
            Radial(s.kappa, vectors[:, part] @ s.states.large, vectors[:, part] @ s.states.small)
            for s, part in zip(spectra, rows, strict=True)
        )
        levels = {
            level: int(np.argmin(np.abs(energies - self.atom.energy(level))))
            for level in self.levels
            if level.kappa in kappas
        }
        return States(tm, energies, radials, levels)

    def all_states(self, tm):
        return [self.states(tm, parity) for parity in (0, 1) if abs(tm) < 2 * self.largest]

    def orbital(self, level, tm):
        states = self.states(tm, orbital_l(level.kappa) % 2)
        return states.only(states.levels[level])

    def _vertex(self, bra, ket, rank):
        """(components, moments [n, component, i]) of <bra| |ket>, with its Wigner-Eckart factor."""
        parts, total = (), 0.0
        for a, c in product(bra.radials, ket.radials):
            factor = wigner_eckart(twice_j(a.kappa), bra.tm, rank, twice_j(c.kappa), ket.tm)
            vertices = Vertices(self.photon, a, c)
            if factor and vertices.components(rank):
                parts, total = vertices.components(rank), total + factor * vertices.multipole(rank)
        return parts, total

    def multipole(self, a, b, c, d, rank, z, derivative=0):
        """One multipole of <ab|I(z)|cd> as [line 1's states, z, line 2's states]; 0 if it is forbidden."""
        (parts, one), (others, two) = self.vertex(a, c, rank), self.vertex(b, d, rank)
        if not parts or len(parts) != len(others) or parts[0].kind != others[0].kind:
            return 0.0
        if a.tm + b.tm != c.tm + d.tm:
            return 0.0
        propagator = self.propagator(tuple(z), derivative)
        total = sum(
            one[:, index] @ propagator.kernel(part, rank)[derivative] @ two[:, index].T
            for index, part in enumerate(parts)
        )
        return (-1) ** ((a.tm - c.tm) // 2) * total.swapaxes(0, 1)

    def element(self, a, b, c, d, omega, derivative=0):
        """<ab|I(omega)|cd>, or a derivative, at a real omega of either sign, as a vector."""
        total = sum(self.multipole(a, b, c, d, rank, [abs(omega)], derivative) for rank in self.ranks)
        return np.ravel(total) * (np.sign(omega) if derivative == 1 else 1)

    def splits(self, eta):
        """Whether the field parts a pair from the reference pair. Sum eta exactly: 1 / eta has to cancel."""
        return abs(eta) > 1e-6 * abs(self.field)

    def one_photon(self):
        v = self.v
        return sum(
            (self.element(c, v, c, v, 0.0) - self.element(v, c, c, v, v.energy - c.energy)).real.item()
            for c in self.core
        )

    def three_electron(self):
        """The irreducible and the reducible energy, and the latter with its spin flips as they are at this
        field: ordinary terms with a small denominator."""
        electrons = [*self.core, self.v]
        levels = [self.core_level] * len(self.core) + [self.valence_level]
        totals = np.zeros(3)
        for p, q in product(permutations(range(3)), repeat=2):
            sign = round(np.linalg.det(np.eye(3)[list(p)] @ np.eye(3)[list(q)]))
            (p1, p2, p3), (q1, q2, q3) = ([electrons[i] for i in order] for order in (p, q))
            remaining = [levels[q[0]], levels[q[1]]]
            for n in self.all_states(q1.tm + q2.tm - p1.tm):
                left, right = (
                    [self.element(*states, omega, derivative) for derivative in (0, 1)]
                    for *states, omega in (
                        (p2, p3, n, q3, p3.energy - q3.energy),
                        (p1, n, q1, q2, q1.energy - p1.energy),
                    )
                )
                gaps = q1.energy + q2.energy - p1.energy - n.energies
                plain = sign * (left[0] * right[0]).real + 0 * gaps
                regular = np.ones(len(gaps), dtype=bool)
                for level, row in n.levels.items():
                    if sorted([levels[p[0]], level]) == sorted(remaining):
                        regular[row] = False
                        reducible = (sign * (left[1] * right[0] + left[0] * right[1]).real / 2 + 0 * gaps)[
                            row
                        ]
                        eta = fsum([q1.energy, q2.energy, -p1.energy, -n.energies[row]])
                        totals[1:] += reducible, plain[row] / eta if self.splits(eta) else reducible
                totals[0] += np.sum(plain[regular] / gaps[regular])
        return totals

    def two_electron(self, middle, y, dy, cut_nodes):
        """Direct and exchange: [irreducible, reducible as printed, reducible from the finite field]."""
        v = self.v
        totals = {"direct": np.zeros(3), "exchange": np.zeros(3)}
        for c, tm1 in product(self.core, range(1 - 2 * self.largest, 2 * self.largest, 2)):
            for crossed, exchange in product((False, True), repeat=2):
                tm2 = tm1 + (0 if exchange else v.tm - c.tm) if crossed else c.tm + v.tm - tm1
                for n1, n2 in product(self.all_states(tm1), self.all_states(tm2)):
                    diagram = _Diagram(self, c, n1, n2, crossed, exchange)
                    totals["exchange" if exchange else "direct"] += diagram.integrate(
                        middle, y, dy, cut_nodes
                    )
        return totals


class _Diagram:
    """F(omega, n1 n2) g(n1) g(n2) of Secs. II A and II B, for one core electron and one block of states."""

    def __init__(self, ion, c, n1, n2, crossed, exchange):
        v = ion.v
        self.ion, self.n1, self.n2, self.crossed, self.exchange = ion, n1, n2, crossed, exchange
        self.delta = v.energy - c.energy
        self.photons, self.lines = {
            (False, False): ([(c, v, n1, n2), (n1, n2, c, v)], [(c, +1), (v, -1)]),
            (True, False): ([(c, n2, n1, v), (n1, v, c, n2)], [(c, -1), (v, -1)]),
            (False, True): ([(v, c, n1, n2), (n1, n2, c, v)], [(v, -1), (c, +1)]),
            (True, True): ([(v, n2, n1, v), (n1, c, c, n2)], [(v, -1), (v, -1)]),
        }[crossed, exchange]
        self.sign = -1 if exchange else 1

    def table(self, photon, z):
        return sum(self.ion.multipole(*self.photons[photon], rank, z) for rank in self.ion.ranks)

    def poles(self, line, moved=False):
        (external, sign), energies = self.lines[line], (self.n1, self.n2)[line].energies
        return ElectronPoles(energies - external.energy, sign, energies < -1, np.full(len(energies), moved))

    def reference_pairs(self):
        c, v = self.ion.core_level, self.ion.valence_level
        pairs = [(c, v), (v, c)] if not self.crossed else [(c, c), (v, v)] if self.exchange else [(c, v)]
        one, two = self.n1.levels, self.n2.levels
        return [(one[a], two[b]) for a, b in pairs if a in one and b in two]

    def _cuts(self, middle, count, first, second, rows, columns):
        """The contour's loops round the cuts, for the pairs in `rows` and `columns`."""
        first, second = first[rows], second[columns]
        ends = (middle / self.delta - 1e-200j, middle / self.delta + 1e-200j)
        cuts = Cuts(self.delta, count, (ends, ends), [first, second])
        a, b = (self.table(photon, cuts.z)[rows, :, columns] for photon in (0, 1))
        total = np.zeros((len(first.gap), len(second.gap)))
        for partner, planes, choice, signs, _ in cuts.weights(self.exchange, first, second):
            weights = planes[:-LANES].reshape(-1, 3, *a.shape)[choice[0, :4], 0]
            parts = [one * other[:, partner] for other in (b.real, b.imag) for one in (a.real, a.imag)]
            total += np.einsum("p,pakb,pakb->ab", signs[0], weights, np.array(parts))
        return self.sign * total

    def integrate(self, middle, y, dy, cut_nodes):
        omega = middle + 1j * y
        a, b = self.table(0, omega), self.table(1, omega - self.exchange * self.delta)
        if np.ndim(a) == 0 or np.ndim(b) == 0:
            return np.zeros(3)
        first, second = self.poles(0), self.poles(1)
        g1 = 1 / (first.sign * omega - first.gap[:, None])
        g2 = 1 / (second.sign * omega[:, None] - second.gap)
        line = -self.sign / np.pi * np.einsum("akb,akb,ak,kb,k->ab", a, b, g1, g2, dy).real
        terms = line + self._cuts(middle, cut_nodes, first, second, slice(None), slice(None))
        printed = in_field = 0.0
        for i, j in self.reference_pairs():
            value, extra = terms[i, j], (0.0, 0.0)
            if not self.crossed:
                # The mean of the integrals with both poles on one side, and what the pinch leaves.
                sides = ((self.poles(0, True), second), (first, self.poles(1, True)))
                pair = slice(i, i + 1), slice(j, j + 1)
                value = line[i, j] + np.mean([self._cuts(middle, cut_nodes, *side, *pair) for side in sides])
                extra = self._pinch(i, j, first.position[i], second.position[j])
            printed, in_field, terms[i, j] = printed + value + extra[0], in_field + value + extra[1], 0.0
        return np.array([terms.sum(), printed, in_field])

    def _pinch(self, i, j, p1, p2):
        """eta F'' / 4, the paper's terms outside the integral; and [F(p1) + F(p2)] / (2 eta)."""
        eta = fsum([*(line[0].energy for line in self.lines), -self.n1.energies[i], -self.n2.energies[j]])
        if not self.ion.splits(eta):
            return 0.0, 0.0

        def photon(which, omega, derivative=0):
            shape = len(self.n1.energies), len(self.n2.energies)
            omega = omega - which * self.exchange * self.delta
            return self.ion.element(*self.photons[which], omega, derivative).reshape(shape)[i, j]

        values = sum(photon(0, p) * photon(1, p) for p in (p1, p2))
        curvature = sum(count * photon(0, p1, k) * photon(1, p1, 2 - k) for k, count in enumerate((1, 2, 1)))
        return self.sign * eta * curvature.real / 4, self.sign * values.real / (2 * eta)


def counterterms(ion, screening):
    """The first and the second order of -U in the valence energy."""
    v = ion.v
    states = ion.states(v.tm, orbital_l(ion.valence_level.kappa) % 2)
    row = states.levels[ion.valence_level]
    weight = -screening * ion.atom.splines.weight
    column = sum(
        r.large @ (weight * r.large[row]) + r.small @ (weight * r.small[row]) for r in states.radials
    )
    others = np.arange(len(column)) != row
    return column[row], np.sum(column[others] ** 2 / (v.energy - states.energies[others]))
