"""The boson's shift through the first order in the electrons' interaction, and the doubt of the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import hypot

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.boson import term_of
from boundqed.effects.contract import KeyedTask, Task, TaskResult
from boundqed.effects.driver.orbitals import InOrbitals
from boundqed.effects.driver.scheme import Reading, Readings, Scaling, Target
from boundqed.effects.left_out import compared_starts, orders_left_out
from boundqed.effects.names import ErrorSource, TermId
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import UNIT
from boundqed.physics.nuclear_charge import nuclear_potential
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.problem import Problem
from boundqed.physics.response import Response
from boundqed.physics.system import Grids, prepared
from boundqed.physics.uehling import MassivePhotons, uehling_potential

_LONG_RANGE = 1e-3  # m R, below which the nucleus's size counts only in the part that is like Coulomb's


def yukawa(nucleus: Nucleus, mass: float, r: Array) -> Array:
    if nucleus.model != "point" and mass * nucleus.ball_radius < _LONG_RANGE:
        return np.asarray(nuclear_potential(nucleus, r) / nucleus.coupling - np.expm1(-mass * r) / r)
    return uehling_potential(nucleus, MassivePhotons(np.array([mass]), np.array([1 / nucleus.coupling])), r)


@dataclass(frozen=True)
class BosonTask(KeyedTask):
    """The shifts by mass, for each order in the electrons' interaction."""

    problem: Problem
    grids: Grids

    def run(self) -> TaskResult:
        problem = self.problem
        system = prepared(replace(problem, boson_masses=()), self.grids)
        r = system.orbitals.atom.splines.r
        potentials = np.array([yukawa(problem.nucleus, mass, r) for mass in problem.boson_masses])
        orders = range(1 + bool(problem.configuration.core))
        return {
            str(order): (potentials @ Response(system, order).to_potential(UNIT)).tolist() for order in orders
        }


@dataclass(frozen=True)
class Boson(InOrbitals):
    quick, high = 1.0, 1.0

    @property
    def _starts(self) -> list[Problem]:
        starts = compared_starts(self.problem)[: 3 if self.problem.configuration.core else 1]
        return [replace(self.problem, potential=start) for start in starts]

    def tasks(self, size: Grids) -> Sequence[Task]:
        return [BosonTask(problem, size, cost=0.2) for problem in self._starts]

    def read(self, size: Grids, results: Sequence[TaskResult]) -> Readings:
        problem, terms = self.problem, {}
        by_start = {
            own.start_name: np.array([*found.values()])
            for own, found in zip(self._starts, results, strict=True)
        }
        for place in range(len(problem.boson_masses)):
            sums = {start: float(orders[:, place].sum()) for start, orders in by_start.items()}
            value = sums[problem.start_name]
            omitted = {"loops and recoil": factor("boson", "corrections") * problem.alpha * abs(value)}
            if problem.configuration.core:
                last = {start: float(orders[-1, place]) for start, orders in by_start.items()}
                omitted["orders left out"] = hypot(
                    *orders_left_out(ErrorSource(""), problem, 1, sums, last).values()
                )
            errors = {"quadrature": factor("rounding", "uehling_quadrature") * abs(value)}
            terms[term_of(place)] = Reading(value, errors=errors, omitted=omitted)
        return Readings(terms)

    def scaling(self) -> Scaling:
        return Scaling(0, loop=False, resolution=0.0)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        """Against the largest of its neighbours, since a shift may change its sign from mass to mass."""
        sizes = list(map(abs, values.values()))
        return {
            term: Target("boson's shift", 0.01 * max(sizes[max(place - 1, 0) : place + 2]))
            for place, term in enumerate(values)
        }
