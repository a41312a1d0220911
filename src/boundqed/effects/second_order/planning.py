"""The tasks of the shielding and of the nonlinear Zeeman effect, and their terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from boundqed.coefficients import factor
from boundqed.effects.contract import Task, TaskResult
from boundqed.effects.driver.interacting import LaterOrders
from boundqed.effects.driver.orbitals import InOrbitals
from boundqed.effects.driver.scheme import Reading, Readings, Scaling, Target
from boundqed.effects.names import TermId
from boundqed.effects.second_order import DIRAC, INTERACTION, PARTNER
from boundqed.effects.second_order.sums import InverseRadiusTask, SumTask
from boundqed.physics.manybody.basis import Extent
from boundqed.physics.manybody.sizes import Sizes
from boundqed.physics.system import Grids


@dataclass(frozen=True)
class Nonlinear(InOrbitals):
    quick, high = 1.0, 1.0

    def tasks(self, size: Grids) -> Sequence[Task]:
        return [SumTask(self.problem, size, cost=0.1)]

    def read(self, size: Grids, results: Sequence[TaskResult]) -> Readings:
        rounding = factor("rounding", "second_order")
        return Readings(
            {
                TermId(name): Reading(
                    value, errors={"rounding": rounding * abs(value)}, noise=rounding * abs(value)
                )
                for name, (value,) in results[0].items()
            }
        )

    def scaling(self) -> Scaling:
        return Scaling(2, loop=False, resolution=1e-7)

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        return {PARTNER: Target("coupling of the fine structure", 1e-6 * abs(values[PARTNER]))}


@dataclass(frozen=True)
class Shielding(Nonlinear):
    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        return {DIRAC: Target("shielding", 1e-5 * abs(values[DIRAC]))}


@dataclass(frozen=True)
class Diamagnetism(LaterOrders):
    """What the interaction adds to the shielding without relativity, (alpha / 3) <sum of 1 / r>."""

    term, kind, lowest = INTERACTION, InverseRadiusTask, 1

    def weights(self, size: Sizes | Extent, results: Sequence[TaskResult]) -> Mapping[str, float]:
        return {"whole": self.problem.alpha / 3}

    def scaling(self) -> Scaling:
        return Scaling(2, loop=False, resolution=1e-4)
