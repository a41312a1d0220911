"""The tasks: the electrons' response in one basis, and one partial wave of a bound loop.

They are independent. A wave depends on the nucleus alone, so all states, potentials and orders share it.
"""

from dataclasses import dataclass
from math import sqrt

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.vacuum_polarization.induced import loop_grids
from boundqed.effects.vacuum_polarization.photon_loop import PolarisedPhoton
from boundqed.effects.vacuum_polarization.sizes import LoopName, Mesh
from boundqed.physics.dirac.atom import Atom
from boundqed.physics.dirac.operators import UNIFORM_FIELD, UNIT, Scalar
from boundqed.physics.fields import Field
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.one_photon import one_photon
from boundqed.physics.orbitals import Electrons
from boundqed.physics.problem import Problem
from boundqed.physics.response import Response
from boundqed.physics.system import Grids, prepared
from boundqed.physics.uehling import lepton_loop, uehling_potential


@dataclass(frozen=True)
class ResponseTask(KeyedTask):
    """At the radii `r`, the weights of an `electric` potential and of a `magnetic` f(r) r x alpha.

    At order 1 there is also `photon`, the loop in the exchanged photon.
    """

    problem: Problem
    grids: Grids
    order: int

    def run(self) -> TaskResult:
        system = prepared(self.problem, self.grids)
        response, alpha = Response(system, self.order), self.problem.alpha
        result = {
            "r": response.grid.r.tolist(),
            "electric": response.to_potential(UNIT).tolist(),
            "magnetic": response.to_field(UNIFORM_FIELD).tolist(),
        }
        if self.order:
            atom, photon = system.orbitals
            polarised = PolarisedPhoton(photon.splines, alpha, lepton_loop(alpha))
            exchange = one_photon(Electrons(atom, polarised, system.configuration, excitations=False))
            result["photon"] = [float(self.problem.observed(exchange))]
        return result


@dataclass(frozen=True)
class PolarisedResponseTask(KeyedTask):
    """The first order, in the Uehling potential, of one electron's `electric` weights in its energy."""

    problem: Problem
    grids: Grids

    def run(self) -> TaskResult:
        problem = self.problem
        plain = prepared(problem, self.grids).orbitals.atom
        grid, kappa = plain.splines, problem.valence.kappa
        loop = Scalar(uehling_potential(problem.nucleus, lepton_loop(problem.alpha), grid.r))
        level = Atom(grid, plain.potential, plain.central_charge, loop).external(
            problem.valence, all_kappas=False
        )
        own, change = level.radial, level.perturbed[kappa]  # the latter from reduced elements
        density = (own.large * change.large + own.small * change.small) / sqrt(2 * abs(kappa))
        weights = 2 * problem.unit * density * grid.weight
        return {"r": grid.r.tolist(), "electric": weights.tolist()}


@dataclass(frozen=True)
class WaveTask(KeyedTask):
    """The source within `reach`. A `field` is named only if it is not uniform."""

    name: LoopName
    nucleus: Nucleus
    wave: int
    reach: float
    mesh: Mesh
    field: Field | None = None

    def run(self) -> TaskResult:
        # Loading the compiled kernels takes time, which a run from the cache should not spend.
        from boundqed.effects.vacuum_polarization.bound_loops import partial_wave

        whole, within, f = loop_grids(self.nucleus, self.reach, self.mesh, self.field)
        source = partial_wave(self.name, self.nucleus, self.wave, whole, self.mesh, f)
        return {"source": source[: len(within.r)].tolist()}
