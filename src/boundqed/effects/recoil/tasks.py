"""The recoil in one basis, as the coefficient of m / M."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from boundqed.effects.contract import KeyedTask, TaskResult
from boundqed.effects.driver.interacting import SolverTask
from boundqed.effects.recoil import one_electron
from boundqed.effects.recoil.mass_shift import MassShift
from boundqed.effects.recoil.operators import Operators
from boundqed.effects.recoil.transverse import Transverse
from boundqed.physics.arrays import Array
from boundqed.physics.manybody.solution import Solution
from boundqed.physics.orbitals import Orbital
from boundqed.physics.problem import Problem
from boundqed.physics.system import BREIT, Grids, System, prepared

SPLINE_ORDER = 8


class Size(NamedTuple):
    """intervals  between the knots
    box        in decay lengths of the valence electron
    step       of the rule in the logarithm of the photon's energy
    depth      how many factors of ten the knots reach inside a Compton wavelength, at a point charge
    """

    intervals: int
    box: float
    step: float
    depth: float


def knots_of(system: System, size: Size) -> Array:
    """Even in ln r from the nucleus outwards, since every photon energy counts; then closer, for the tail."""
    lengths = system.lengths
    centre = 10**-size.depth if system.nucleus.model == "point" else lengths.nucleus
    r = np.concatenate([[0.0], np.geomspace(centre / 100, size.box * lengths.valence, 3000)])
    count = np.log1p(2 * r / centre) + (1.5 + 0.5 * system.problem.valence.outer_shells) * np.sqrt(
        r / lengths.valence
    )
    if system.nucleus.model != "point":
        count += 2 * system.nucleus.unstepped.coupling * np.arctan((r / centre - 1) / 0.25)
    return np.asarray(np.interp(np.linspace(count[0], count[-1], size.intervals + 1), count, r))


@dataclass(frozen=True)
class RecoilTask(KeyedTask):
    """Each term without the electrons' interaction, as (energy in m c^2, its slope in the field).

    `problem` always asks for g.
    """

    problem: Problem
    grids: Grids
    size: Size
    interelectronic: bool

    def run(self) -> TaskResult:
        system = prepared(self.problem, self.grids, BREIT)
        atom = system.basis(knots_of(system, self.size), SPLINE_ORDER, jointed=True).atom
        operators = Operators(atom, transverse := Transverse(system.nucleus, atom.splines.r))
        own = system.configuration
        # Recoil is a scalar, so the field's admixtures of other kappas do not count for one electron.
        orbital = Orbital(atom.external(own.valence, all_kappas=False), own.tm)
        terms = dict.fromkeys(("low_order", "higher_order"), np.zeros(2))
        if own.diagonal:
            terms["low_order"] = one_electron.low_order(MassShift(atom, transverse), orbital)
            terms["higher_order"] = one_electron.higher_order(operators, orbital, self.size.step)
        if self.interelectronic:
            terms["zeroth"] = one_electron.with_core(operators, own)
        return {name: pair.tolist() for name, pair in terms.items()}


@dataclass(frozen=True)
class MassShiftTask(SolverTask):
    """The mass-shift operator in the interacting ion."""

    def parts(self, solution: Solution) -> dict[str, Array]:
        atom = solution.basis.atom
        shift = MassShift(atom, Transverse(self.problem.nucleus, atom.splines.r))
        if atom.probe:
            return {"whole": solution.in_field(shift.scalar, atom.probe, shift.gain)}
        return {"whole": solution.scalar(shift.scalar)}


@dataclass(frozen=True)
class FirstOrderTask(MassShiftTask):
    """Its orders 0 and 1 alone."""

    first_order = True

    def parts(self, solution: Solution) -> dict[str, Array]:
        return {"whole": super().parts(solution)["whole"][:, :2]}
