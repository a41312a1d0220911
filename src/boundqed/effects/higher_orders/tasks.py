"""The one kind of task: every order, and their sum, in one compact basis and its parts of lower l."""

from dataclasses import dataclass

import numpy as np

from boundqed.effects.driver.interacting import SolverTask
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.operators import perturbation
from boundqed.physics.manybody.solution import LAST_ORDER, Solution


@dataclass(frozen=True)
class OrdersTask(SolverTask):
    """The observable from "positive" energies, and through "negative" ones."""

    last = LAST_ORDER

    def parts(self, solution: Solution) -> dict[str, Array]:
        if operator := perturbation(self.problem, solution.basis.atom.splines):
            return solution.one_body(operator)._asdict()
        return {"positive": (energy := solution.energy()), "negative": np.zeros_like(energy)}
