"""One loop beyond the first order in the electrons' interaction, at its leading order in Z alpha.

For g of an s state that order comes from the anomalous moment. By the virial theorem it is

    (alpha / pi) [3 (1 - <beta Sigma_z>) + (g - 2) / 2],

with g in the Breit approximation. In a p state soft photons change the orbit's moment at the same order,
and no simple operator does that. Only the spin's part is taken, (alpha / 2 pi) <beta Sigma_z> / mu_v.

For an energy the operator is the anomalous moment's, and the Uehling potential. The rest of the self-energy
acts as near the nucleus as that potential, which is scaled to make up the self-energy of a lone s electron.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import pi, sqrt

from boundqed.effects.contract import Approach, Task, TaskResult
from boundqed.effects.driver.interacting import (
    POTENTIAL_GRIDS,
    LaterOrders,
    SolverTask,
)
from boundqed.effects.driver.scheme import Scaling
from boundqed.effects.self_energy import HIGHER_ORDERS, TERM
from boundqed.effects.self_energy.planning import SelfEnergy
from boundqed.effects.self_energy.sizes import Rung
from boundqed.physics.anomalous_moment import AnomalousMoment
from boundqed.physics.arrays import Array
from boundqed.physics.configuration import Configuration
from boundqed.physics.dirac.operators import UNIFORM_FIELD, Operator, Scalar, Spin
from boundqed.physics.levels import Level
from boundqed.physics.manybody.basis import Extent
from boundqed.physics.manybody.sizes import Sizes
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem, with_shared_radius
from boundqed.physics.system import BREIT, prepared
from boundqed.physics.uehling import lepton_loop, uehling_potential


def _lone_s(problem: Problem) -> Problem:
    level = Level(problem.configuration.open_n, -1)
    return replace(problem, configuration=Configuration((), level), potential="coulomb")


@dataclass(frozen=True)
class OneLoopTask(SolverTask):
    """Gives the "known" part, and for an energy what each unit of the "lone self-energy" adds."""

    def parts(self, solution: Solution) -> dict[str, Array]:
        return self._in_field(solution) if self.problem.observable.field else self._of_energy(solution)

    def _in_field(self, solution: Solution) -> dict[str, Array]:
        loop, spin = self.problem.alpha / pi, solution.positive(Spin()) / 2
        if self.problem.valence.ell:
            return {"known": loop * spin}
        positive, negative = solution.one_body(UNIFORM_FIELD)
        # With the free electron's anomaly, which is in the zeroth order and in the sum of all.
        return {"known": loop * ((positive + negative) / 2 - 3 * spin + [1.5, 0, 1.5])}

    def _of_energy(self, solution: Solution) -> dict[str, Array]:
        nucleus, alone = self.problem.nucleus, _lone_s(self.problem)

        def operators(r: Array) -> tuple[Operator, Operator]:
            uehling = uehling_potential(nucleus, lepton_loop(nucleus.alpha), r)
            return AnomalousMoment(nucleus, r), Scalar(uehling)

        atom = prepared(alone, POTENTIAL_GRIDS, BREIT).orbitals.atom
        grid, lone = atom.splines, atom.external(alone.valence).radial
        lone_moment, lone_uehling = (own.reduced(grid, lone, lone) / sqrt(2) for own in operators(grid.r))
        moment, uehling = map(solution.positive, operators(solution.basis.atom.splines.r))
        known = moment + uehling * (1 - lone_moment / lone_uehling)
        return {"known": known, "lone self-energy": uehling / (lone_uehling * self.problem.unit)}


@dataclass(frozen=True)
class OneLoop(LaterOrders):
    term, kind = HIGHER_ORDERS, OneLoopTask

    def _of_lone_s(self, size: Sizes | Extent) -> tuple[SelfEnergy, Rung]:
        """With the radius that the solver has: the true one in the single basis of a slope."""
        rough = isinstance(size, Extent)
        scheme = SelfEnergy(
            _lone_s(self.problem if rough else with_shared_radius(self.problem)), Approach("quick")
        )
        return scheme, scheme.ladder().rough[Parameter.RADIUS] if rough else scheme.ladder().size

    def other_tasks(self, size: Sizes | Extent) -> Sequence[Task]:
        if self.problem.observable.field:
            return ()
        scheme, rung = self._of_lone_s(size)
        return scheme.tasks(rung)

    def weights(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Mapping[str, float]:
        if not results:
            return {"known": 1.0}
        scheme, rung = self._of_lone_s(size)
        return {"known": 1.0, "lone self-energy": scheme.read(rung, results).terms[TERM].value}

    def scaling(self) -> Scaling:
        return Scaling(3, loop=True, resolution=1e-5)
