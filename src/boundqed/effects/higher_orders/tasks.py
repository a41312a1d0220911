"""The one kind of task: every order, and their sum, in one compact basis and its parts of lower l."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from boundqed.effects.driver.interacting import SolverTask
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import perturbation
from boundqed.physics.manybody.solution import LAST_ORDER, Solution

_PIECE_SECONDS, _MOST_PIECES = 0.45, 8


@dataclass(frozen=True)
class OrdersTask(SolverTask):
    """The observable from "positive" energies, and through "negative" ones."""

    last = LAST_ORDER

    def pieces(self) -> list[SolverTask]:
        """With two shells the time goes into the states, which every piece would need."""
        if not self.problem.observable.field or len(self.problem.configuration.core) > 1:
            return [self]
        count = min(ceil(self.cost / _PIECE_SECONDS), _MOST_PIECES)
        return [replace(self, share=(n, count), cost=self.cost / count) for n in range(count)]

    def parts(self, solution: Solution) -> dict[str, Array]:
        if operator := perturbation(self.problem, solution.basis.atom.splines):
            return solution.one_body(operator, self.share)._asdict()
        return {"positive": (energy := solution.energy()), "negative": np.zeros_like(energy)}
