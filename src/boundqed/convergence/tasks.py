"""The two kinds of task: the few-electron terms in one basis, and part of one partial wave in one basis."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from boundqed.contour.paths import CONTOURS, Quadrature
from boundqed.contour.segment import Segment
from boundqed.contour.static import StaticNode
from boundqed.convergence.ion import Grids, Ion, last_low_multipole, prepared
from boundqed.diagrams import counterterms
from boundqed.diagrams.one_photon import one_photon, zeroth_order
from boundqed.diagrams.sources import Electrons
from boundqed.diagrams.three_electron import core_pairs_and_relaxation, pauli_blocking
from boundqed.diagrams.topology import DIAGRAMS, LADDERS, Diagram, Role
from boundqed.diagrams.two_electron import PartialWave
from boundqed.dirac.atom import External
from boundqed.problem import Problem
from boundqed.work import TaskResult


@dataclass(frozen=True)
class _Task:
    problem: Problem
    grids: Grids
    cost: float = field(repr=False, compare=False, kw_only=True)

    @property
    def key(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()


@dataclass(frozen=True)
class FewElectronTask(_Task):
    """Everything without an integral over omega. Second-order terms are lists [irreducible, reducible]."""

    max_order: int

    def run(self) -> TaskResult:
        ion = prepared(self.problem, self.grids)
        atom, photon = ion.orbitals
        electrons = Electrons(atom, photon, ion.configuration, excitations=self.max_order > 1)
        terms = {"zeroth_order": zeroth_order(electrons), "one_photon": one_photon(electrons)}
        if ion.screening:
            screening = ion.screening(atom.splines.r)
            terms["counterterm"] = counterterms.first_order(electrons, screening)
            if self.max_order > 1:
                terms["potential_twice"] = counterterms.potential_twice(electrons, screening)
                terms["potential_and_photon"] = counterterms.potential_and_photon(electrons, screening)
        if self.max_order > 1:
            terms["unblocked"] = core_pairs_and_relaxation(electrons).T
            for part, (irreducible, reducible) in pauli_blocking(electrons).items():
                terms[f"blocking.{part}.irreducible"] = irreducible
                terms[f"blocking.{part}.reducible"] = reducible
        return {name: np.atleast_1d(ion.observed(pair)).tolist() for name, pair in terms.items()}


def partial_waves(ion: Ion, rank: int, splines: int, diagrams: Sequence[Diagram]) -> list[PartialWave]:
    """The partial wave of the valence electron with each core level."""
    configuration = ion.configuration
    if rank <= last_low_multipole(ion.problem.state):
        # The occupied levels must be the very states of the spectrum, with their poles on the branch points.
        atom, photon = ion.low_multipoles(splines)
        source = atom
    else:
        atom, photon = ion.high_multipoles(splines)
        source = ion.orbitals.atom
    points = None if source is atom else atom.splines
    valence = source.external(configuration.valence, points, all_kappas=False)
    waves = []
    for level in configuration.core:
        externals: dict[Role, External] = {"core": source.external(level, points), "valence": valence}
        waves.append(
            PartialWave(atom, photon, externals, configuration.core, configuration.tm, rank, diagrams)
        )
    return waves


@lru_cache(maxsize=1)
def _shared_waves(problem: Problem, grids: Grids, rank: int, splines: int) -> list[PartialWave]:
    return partial_waves(
        prepared(problem, grids), rank, splines, DIAGRAMS if problem.method == "qed" else LADDERS
    )


@dataclass(frozen=True)
class PartialWaveTask(_Task):
    """Every `pieces`-th segment of the contour. Terms are lists [value, sum of the sizes of its addends]."""

    rank: int
    splines: int
    quadrature: Quadrature | None
    piece: int = 0
    pieces: int = 1

    def run(self) -> TaskResult:
        ion = prepared(self.problem, self.grids)
        totals: dict[str, list[float]] = {}
        for wave in _shared_waves(self.problem, self.grids, self.rank, self.splines):
            contour: list[Segment] = [StaticNode()]
            if self.quadrature:
                contour = CONTOURS[self.problem.contour](wave.delta, self.quadrature, wave.all_poles())
            for name, (energy, shift, size) in wave.integrate(contour[self.piece :: self.pieces]).items():
                pair = ion.observed(np.array([[energy, abs(energy)], [shift, size]]))
                totals[name] = (pair + totals.get(name, 0.0)).tolist()
        return totals
