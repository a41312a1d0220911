"""Sums over the spectrum of one electron, with V = (r x alpha)_z and the nucleus's field T = f(r) V.

With u_n = V_na / (eps_a - eps_n):

    sigma = alpha u . T_a,    g2 = u . V_a,    g3 = u . V u - V_aa u . u.
"""

from dataclasses import dataclass

import numpy as np

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.driver.interacting import SolverTask
from boundqed.effects.second_order import ANISOTROPY, CROSSED, CUBIC, DIRAC, PARTNER, power
from boundqed.physics.angular import twice_j, wigner_eckart
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.operators import UNIFORM_FIELD, Operator, Scalar, mixed_kappas
from boundqed.physics.levels import Level
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.problem import Problem
from boundqed.physics.system import Grids, prepared


class Admixed:
    """What a uniform field adds to a level at m = tm / 2. `rest` is u without the level's `partner`."""

    def __init__(self, atom: Atom, level: Level, tm: int) -> None:
        self._atom, self._tm = atom, tm
        self._spectra = [atom.spectrum(kappa) for kappa in mixed_kappas(level.kappa) if twice_j(kappa) >= tm]
        self.own, self.field = self._place(level), self.matrix(UNIFORM_FIELD)
        self.partner = self._place(level.partner) if level.ell and tm == 1 else None
        gaps = atom.energy(level) - np.concatenate([spectrum.energies for spectrum in self._spectra])
        gaps[[self.own, self.partner or self.own]] = np.inf
        self.rest = self.field[self.own] / gaps

    def _place(self, level: Level) -> int:
        before = [spectrum.kappa for spectrum in self._spectra].index(level.kappa)
        return sum(len(own.energies) for own in self._spectra[:before]) + self._spectra[before].index(level.n)

    def matrix(self, operator: Operator) -> Array:
        return np.block(
            [
                [
                    wigner_eckart(twice_j(bra.kappa), self._tm, 1, twice_j(ket.kappa), self._tm)
                    * operator.between(bra, ket)
                    for ket in self._spectra
                ]
                for bra in self._spectra
            ]
        )


@dataclass(frozen=True)
class SumTask(KeyedTask):
    """The shielding in the nucleus's field, and in a uniform one the higher powers."""

    problem: Problem
    grids: Grids

    def run(self) -> TaskResult:
        atom = prepared(self.problem, self.grids).orbitals.atom
        found = self._shielding(atom) if self.problem.observable.nuclear else self._powers(atom)
        return {name: [float(value)] for name, value in found.items()}

    def _shielding(self, atom: Atom) -> dict[str, float]:
        assert atom.probe
        configuration, found = self.problem.configuration, {DIRAC.key: 0.0}
        for level in (*configuration.core, configuration.valence):
            by_m = []
            for tm in range(1, twice_j(level.kappa) + 1, 2):
                mixed = Admixed(atom, level, tm)
                dipole = self.problem.alpha * mixed.matrix(atom.probe)[mixed.own]
                by_m.append(mixed.rest @ dipole)
                if mixed.partner:
                    found[PARTNER.key] = mixed.field[mixed.own, mixed.partner] * dipole[mixed.partner]
            found[DIRAC.key] += np.mean(by_m) if level == configuration.valence else 2 * sum(by_m)
        return found | ({ANISOTROPY.key: by_m[-1] - np.mean(by_m)} if len(by_m) > 1 else {})

    def _powers(self, atom: Atom) -> dict[str, float]:
        level, found = self.problem.valence, dict[str, float]()
        for tm in range(1, twice_j(level.kappa) + 1, 2):
            mixed = Admixed(atom, level, tm)
            v, u, a = mixed.field, mixed.rest, mixed.own
            found |= {power(2, tm).key: u @ v[a], power(3, tm).key: u @ v @ u - v[a, a] * u @ u}
            if p := mixed.partner:
                found[PARTNER.key], found[CROSSED.key] = v[a, p] ** 2, 2 * v[a, p] * v[p] @ u
                found[CUBIC.key] = v[a, p] ** 2 * (v[p, p] - v[a, a])
        return found


@dataclass(frozen=True)
class InverseRadiusTask(SolverTask):
    """The sum of 1 / r over all electrons."""

    def parts(self, solution: Solution) -> dict[str, Array]:
        inverse = Scalar(1 / solution.basis.atom.splines.r)
        return {"whole": solution.positive(inverse, with_core=True) / self.problem.unit}
