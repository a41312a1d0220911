"""From a problem to the values that the engine works on: configuration, potential, probe and bases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from boundqed.arrays import Array
from boundqed.constants import ALPHA, HARTREE_MHZ, PROTON_ELECTRON_MASS_RATIO
from boundqed.dirac import knots
from boundqed.dirac.atom import Atom, Configuration, Level
from boundqed.dirac.screening import Screening, Tabulated, self_consistent
from boundqed.dirac.splines import Splines
from boundqed.errors import InputError
from boundqed.nucleus.charge import ball_radius, nuclear_potential
from boundqed.photon.propagator import Photon
from boundqed.probes import Probe
from boundqed.problem import Problem, State, TabulatedPotential

_HELIUM = (Level(1, -1),)
CONFIGURATIONS: dict[State, Configuration] = {
    "2s": Configuration(_HELIUM, Level(2, -1)),
    "2p1/2": Configuration(_HELIUM, Level(2, 1)),
    "2p3/2": Configuration(_HELIUM, Level(2, -2)),
}
ORBITAL_ORDER, LOW_ORDER, HIGH_ORDER = 9, 7, 6  # of the splines in the three kinds of basis


@dataclass(frozen=True)
class Grids:
    """What fixes the bases besides their size.

    orbital_splines  the size of the basis of the occupied orbitals and of the self-consistent potential
    stretch          scales every box and moves every knot, to test that neither matters
    radius_step      the relative change of the nuclear radius at fixed knots, for the slope by the radius
    """

    orbital_splines: int
    stretch: float = 1.0
    radius_step: float = 0.0


class Basis(NamedTuple):
    """Electron and photon on the same quadrature points."""

    atom: Atom
    photon: Photon


class Ion:
    """One problem, ready for the engine."""

    def __init__(self, problem: Problem, grids: Grids) -> None:
        self.problem, self.grids = problem, grids
        self.configuration = CONFIGURATIONS[problem.state]
        radius = problem.nucleus.rms_radius_fm * (1 + grids.radius_step)
        self.nucleus = replace(problem.nucleus, rms_radius_fm=radius)
        self._table = (
            Tabulated(problem.potential) if isinstance(problem.potential, TabulatedPotential) else None
        )
        charge = self.nucleus.z * (self.nucleus.model == "point")
        self.central_charge = ALPHA * (charge - (self._table.central_charge if self._table else 0.0))
        sharp = self.nucleus.model == "sphere" or problem.observable == "hfs-ball"
        self._surface = [ball_radius(self.nucleus)] if sharp else []

    @cached_property
    def probe(self) -> Probe | None:
        if self.problem.observable == "energy":
            return None
        if self.problem.observable == "g":
            return Probe(0)
        return Probe(3, ball_radius(self.nucleus) if self.problem.observable == "hfs-ball" else 0.0)

    def observed(self, pair: Array) -> Array:
        """The observable in its unit, from (energy, perturbation) on axis 0. A = alpha <V> / (2 m_p)."""
        if self.probe is None:
            return np.asarray(pair[0] / ALPHA**2)
        unit = HARTREE_MHZ / (2 * ALPHA * PROTON_ELECTRON_MASS_RATIO) if self.probe.power else 1.0
        return np.asarray(pair[1] * unit * 2 / self.configuration.tm)

    @cached_property
    def lengths(self) -> knots.Lengths:
        problem, z = self.problem, self.nucleus.z
        inner, outer = (z, z) if problem.potential == "coulomb" or self._table else (z - 0.6, z - 1.9)
        core, valence = 1 / (ALPHA * inner), self.configuration.valence.n / (ALPHA * outer)
        if problem.nucleus.model == "point" and problem.observable != "hfs-ball":
            # The basis has the right power of r at a point charge; only a point dipole needs knots there.
            centre = core * (1e-4 if problem.observable == "hfs-point" else 2e-2)
        else:
            centre = ball_radius(problem.nucleus)
        swelling = self._swelling(knots.Lengths(centre, core, valence)) if self._table else (1.0, 1.0)
        return knots.Lengths(centre, *(np.array([core, valence]) * swelling * self.grids.stretch).tolist())

    def _swelling(self, bare: knots.Lengths) -> tuple[float, float]:
        """How much a potential that could be anything widens core and valence: a trial in a large box."""
        assert self._table is not None
        if abs(self.central_charge) > 0.8:
            raise InputError("With this potential the charge at the origin exceeds 110; use a weaker one.")
        splines = Splines(
            knots.whole_atom(60, bare, 100, 0.15, 0.0),
            LOW_ORDER,
            self.nucleus.model == "point" or bool(self.central_charge),
        )
        nuclear, levels = (
            nuclear_potential(self.nucleus, splines.r),
            (self.configuration.core[0], self.configuration.valence),
        )
        atoms = (
            Atom(splines, nuclear, self.central_charge + ALPHA * self._table.central_charge, None),
            Atom(splines, nuclear + self._table(splines.r), self.central_charge, None),
        )
        (bare_core, bare_valence), (core, valence) = (
            [atom.energy(level) for level in levels] for atom in atoms
        )
        if not -0.6 < core < valence < bare_valence / 25:
            raise InputError(
                f"This potential does not bind {self.problem.state} as a screening potential would; "
                "U is in hartree, of r in bohr, and repulsive where positive."
            )
        return sqrt(bare_core / core), sqrt(bare_valence / valence)

    @property
    def _surface_weight(self) -> float:
        """How much the nuclear surface shapes the result, through the charge or the magnetisation."""
        if self.problem.observable == "hfs-ball":
            return max(0.4, ALPHA * self.nucleus.z)
        return 0.0 if self.nucleus.model == "point" else ALPHA * self.nucleus.z

    def _splines(
        self, points: Array, order: int, kinks: Sequence[float], joints: Sequence[float] = ()
    ) -> Splines:
        """The quadrature knows of all `kinks`; the splines themselves can follow one at the `joints`."""
        return Splines(
            knots.with_joints(points, joints, order),
            order,
            bool(self.central_charge),
            [*self._surface, *kinks],
        )

    @property
    def _tail_starts(self) -> Sequence[float]:
        return self.screening.kinks if self.screening else ()

    @cached_property
    def _orbital_knots(self) -> Array:
        intervals = self.grids.orbital_splines - ORBITAL_ORDER + 1
        return knots.whole_atom(intervals, self.lengths, 29, 0.2, 0.35 * self._surface_weight)

    @cached_property
    def screening(self) -> Screening | None:
        name = self.problem.potential
        if isinstance(name, TabulatedPotential) or name == "coulomb":
            return self._table
        return self_consistent(
            name,
            self.configuration,
            lambda kinks: self._splines(self._orbital_knots, ORBITAL_ORDER, kinks, [*self._surface, *kinks]),
            lambda r: nuclear_potential(self.nucleus, r),
            self.central_charge,
        )

    def _basis(self, points: Array, order: int, joints: Sequence[float] = ()) -> Basis:
        qed = self.problem.method == "qed"
        # A real photon of energy Delta ~ 1 / (2 core^2) would be reflected by intervals wider than its wave.
        # The limit tightens as the basis grows, so that its effect converges and shows in the uncertainty.
        widest = min(1.8, 55 / len(points)) * (self.lengths.core / self.grids.stretch) ** 2
        finer = knots.subdivided(points, widest) if qed else points
        kinks = [*finer, *self._tail_starts]
        splines = self._splines(points, order, kinks, joints)
        potential = nuclear_potential(self.nucleus, splines.r)
        if self.screening:
            potential = potential + self.screening(splines.r)
        atom = Atom(splines, potential, self.central_charge, self.probe, self.problem.method == "mbpt")
        waves = splines if len(finer) == len(points) and not joints else self._splines(finer, order, kinks)
        return Basis(atom, Photon(waves, self.problem.gauge if qed else "coulomb", static=not qed))

    @cached_property
    def orbitals(self) -> Basis:
        """The basis for the occupied orbitals and the few-electron terms."""
        return self._basis(self._orbital_knots, ORBITAL_ORDER, [*self._surface, *self._tail_starts])

    def low_multipoles(self, splines: int) -> Basis:
        """A basis for the partial waves whose intermediate states include the occupied ones.

        It has no joints: they would spoil the n^-3 law by which its results are extrapolated.
        """
        inner = 0.1 if self.probe and self.probe.power else 0.035 + 0.05 * ALPHA * self.nucleus.z
        points = knots.whole_atom(
            splines - LOW_ORDER + 1, self.lengths, 20, inner, 0.05 * self._surface_weight
        )
        return self._basis(points, LOW_ORDER)

    def high_multipoles(self, splines: int) -> Basis:
        return self._basis(knots.overlap_only(splines - HIGH_ORDER + 1, self.lengths, 20), HIGH_ORDER)


def last_low_multipole(state: State) -> int:
    """The last partial wave in which both intermediate states can be occupied levels."""
    configuration = CONFIGURATIONS[state]
    return abs(configuration.valence.kappa) + max(abs(level.kappa) for level in configuration.core)


@lru_cache(maxsize=4)
def prepared(problem: Problem, grids: Grids) -> Ion:
    """Neighbouring tasks in one process share their ion, with its potential and orbitals."""
    return Ion(problem, grids)
