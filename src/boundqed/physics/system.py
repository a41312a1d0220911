"""From a problem to what every effect works on: the potential, the probe and the spline bases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from boundqed.errors import InputError
from boundqed.physics.arrays import Array
from boundqed.physics.constants import ALPHA, HARTREE_MHZ, PROTON_ELECTRON_MASS_RATIO
from boundqed.physics.dirac import knots
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.probes import Probe
from boundqed.physics.dirac.screening import Screening, Tabulated, self_consistent
from boundqed.physics.dirac.splines import Splines
from boundqed.physics.nucleus import ball_radius, half_density_radius, nuclear_potential
from boundqed.physics.orbitals import Electrons
from boundqed.physics.photon.propagator import Photon
from boundqed.physics.problem import LEVELS, Gauge, Problem, TabulatedPotential

ORBITAL_ORDER, _TRIAL_ORDER = 9, 7  # of the splines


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


class Interaction(NamedTuple):
    """The photon's gauge, whether it is static, and whether spectra keep their positive energies alone."""

    gauge: Gauge = "feynman"
    static: bool = False
    positive_only: bool = False


FULL_PHOTON = Interaction()


class Basis(NamedTuple):
    """Electron and photon on the same quadrature points."""

    atom: Atom
    photon: Photon


class System:
    """The electrons of one problem in their potential."""

    def __init__(self, problem: Problem, grids: Grids, interaction: Interaction = FULL_PHOTON) -> None:
        self.problem, self.grids, self.interaction = problem, grids, interaction
        self.configuration = problem.configuration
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
        inner = outer = float(z)
        if problem.potential != "coulomb" and not self._table:
            inner, outer = z - 0.6, z - 0.95 * (self.configuration.electrons - 1)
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
            _TRIAL_ORDER,
            self.nucleus.model == "point" or bool(self.central_charge),
        )
        nuclear, levels = (
            nuclear_potential(self.nucleus, splines.r),
            (LEVELS["1s"], self.configuration.valence),
        )
        atoms = (
            Atom(splines, nuclear, self.central_charge + ALPHA * self._table.central_charge, None),
            Atom(splines, nuclear + self._table(splines.r), self.central_charge, None),
        )
        (bare_core, bare_valence), (core, valence) = (
            [atom.energy(level) for level in levels] for atom in atoms
        )
        if not -0.6 < core <= valence < bare_valence / 25:
            raise InputError(
                f"This potential does not bind {self.problem.state} as a screening potential would; "
                "U is in hartree, of r in bohr, and repulsive where positive."
            )
        return sqrt(bare_core / core), sqrt(bare_valence / valence)

    @property
    def surface_weight(self) -> float:
        """How much the nuclear surface shapes the result, through the charge or the magnetisation."""
        if self.problem.observable == "hfs-ball":
            return max(0.4, ALPHA * self.nucleus.z)
        return 0.0 if self.nucleus.model == "point" else ALPHA * self.nucleus.z

    def _splines(
        self, points: Array, order: int, tails: Sequence[float], jointed: bool, breaks: Sequence[float] = ()
    ) -> Splines:
        """The quadrature breaks at the potential's kinks and at `breaks`; `jointed` splines bend there."""
        kinks = [*self._surface, *tails]
        joints = kinks if jointed else ()
        return Splines(
            knots.with_joints(points, joints, order), order, bool(self.central_charge), [*kinks, *breaks]
        )

    @property
    def kinks(self) -> list[float]:
        """Where the potential is not smooth: at a sharp nuclear surface, and where Latter's tail begins."""
        return [*self._surface, *self._tail_starts]

    @property
    def _tail_starts(self) -> Sequence[float]:
        return self.screening.kinks if self.screening else ()

    @cached_property
    def _orbital_knots(self) -> Array:
        intervals = self.grids.orbital_splines - ORBITAL_ORDER + 1
        return knots.whole_atom(intervals, self.lengths, 29, 0.2, 0.35 * self.surface_weight)

    @cached_property
    def screening(self) -> Screening | None:
        name = self.problem.potential
        if isinstance(name, TabulatedPotential) or name == "coulomb":
            return self._table
        problem = self.problem
        observable = "g" if problem.observable == "energy" else problem.observable  # they have the same knots
        return _self_consistent(Problem(problem.nucleus, observable, self.configuration, name), self.grids)

    def _solve_screening(self) -> Screening:
        assert isinstance(self.problem.potential, str)
        return self_consistent(
            self.problem.potential,
            self.configuration,
            lambda tails: self._splines(self._orbital_knots, ORBITAL_ORDER, tails, jointed=True),
            lambda r: nuclear_potential(self.nucleus, r),
            self.central_charge,
        )

    def potential(self, r: Array) -> Array:
        """Of the nucleus and the screening."""
        nuclear = nuclear_potential(self.nucleus, r)
        return nuclear + self.screening(r) if self.screening else nuclear

    def basis(self, points: Array, order: int, jointed: bool = False) -> Basis:
        """Electron and photon in splines of this order on the knots `points`."""
        gauge, static, positive_only = self.interaction
        # A real photon of energy Delta ~ 1 / (2 core^2) would be reflected by intervals wider than its wave.
        # The limit tightens as the basis grows, so that its effect converges and shows in the uncertainty.
        widest = min(1.8, 55 / len(points)) * (self.lengths.core / self.grids.stretch) ** 2
        finer = points if static else knots.subdivided(points, widest)
        waves = splines = self._splines(points, order, self._tail_starts, jointed, list(finer))
        if len(finer) > len(points) or (jointed and self.kinks):
            waves = self._splines(finer, order, self._tail_starts, jointed=False)
        atom = Atom(splines, self.potential(splines.r), self.central_charge, self.probe, positive_only)
        return Basis(atom, Photon(waves, gauge, static))

    @cached_property
    def orbitals(self) -> Basis:
        """The basis for the occupied orbitals and the few-electron terms."""
        return self.basis(self._orbital_knots, ORBITAL_ORDER, jointed=True)

    @cached_property
    def electrons(self) -> Electrons:
        """The occupied orbitals in that basis, with every amplitude that has been asked of them."""
        return Electrons(*self.orbitals, self.configuration)


@lru_cache(maxsize=32)
def _self_consistent(problem: Problem, grids: Grids) -> Screening:
    """Every effect, gauge and method in a process starts from the same solution."""
    return System(problem, grids)._solve_screening()


def check(problem: Problem) -> None:
    """Raise InputError for a nucleus that cannot be, or a potential that does not bind."""
    if problem.nucleus.model == "fermi":
        half_density_radius(problem.nucleus.rms_radius_fm)
    if isinstance(problem.potential, TabulatedPotential):
        System(problem, Grids(40)).lengths  # noqa: B018 - the trial of the potential


@lru_cache(maxsize=8)
def prepared(problem: Problem, grids: Grids, interaction: Interaction = FULL_PHOTON) -> System:
    """Neighbouring tasks in one process share their system, with its potential and orbitals."""
    return System(problem, grids, interaction)
