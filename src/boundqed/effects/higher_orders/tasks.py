"""The one kind of task: every order, and their sum, in one compact basis and its parts of lower l."""

from dataclasses import dataclass, replace

import numpy as np

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.physics.dirac.operators import perturbation
from boundqed.physics.fields import Rescaled
from boundqed.physics.manybody.basis import CompactBasis, Extent
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.observables import hyperfine
from boundqed.physics.problem import Problem
from boundqed.physics.system import BREIT, Grids, prepared

POTENTIAL_GRIDS = Grids(50)


@dataclass(frozen=True)
class OrdersTask(KeyedTask):
    """The first of the `extents` holds the others, which end at a lower l.

    Gives "their number, the part": the observable from "positive" energies and through "negative" ones.
    """

    problem: Problem
    splines: int
    extents: tuple[Extent, ...]

    def run(self) -> TaskResult:
        suited, field = self.problem, self.problem.observable.field
        if isinstance(field, Rescaled):  # orbitals made for a field within the nucleus would lie far too high
            suited = replace(suited, observable=hyperfine(field.model))
        basis = CompactBasis(prepared(suited, POTENTIAL_GRIDS, BREIT), self.splines, self.extents[0])
        solution = Solution(basis, [extent.last_l for extent in self.extents])
        if operator := perturbation(self.problem, basis.atom.splines):
            parts = solution.one_body(operator)._asdict()
        else:
            parts = {"positive": (energy := solution.energy()), "negative": np.zeros_like(energy)}
        unit = self.problem.unit
        return {
            f"{n} {name}": (unit * own).tolist() for name, rows in parts.items() for n, own in enumerate(rows)
        }
