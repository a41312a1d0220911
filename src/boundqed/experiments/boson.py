"""A new boson's coupling to the electron and one neutron, from a measurement less its prediction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from boundqed.budgets.correlations import named_terms
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.effects.contract import Question
from boundqed.errors import CalculationError
from boundqed.physics.constants import ELECTRON_MASS_GEV
from boundqed.results.laboratory import CURVE
from boundqed.results.records import Row
from boundqed.results.terms import sum_of

MASSES_EV = (0.0, *(mantissa * 10.0**power for power in range(1, 9) for mantissa in (1, 2, 5)), 1e9)
_SIGMAS = 1.959964  # that hold 95 % of a normal distribution
_RESOLVED = 0.5  # the relative uncertainty up to which a shift is used


@dataclass(frozen=True)
class BosonShifts:
    """Of the measured ions, at each of the masses."""

    subjects: Sequence[Subject]
    masses_ev: Sequence[float]

    @property
    def questions(self) -> list[Question]:
        masses = tuple(mass / (1e9 * ELECTRON_MASS_GEV) for mass in self.masses_ev)
        return [
            Question("boson", replace(own.problem, boson_masses=masses), own.approach)
            for own in self.subjects
        ]

    def shifts(self, outcomes: Outcomes, weights: Sequence[float]) -> dict[float, Row]:
        """By mass, for a coupling of 1 to each neutron. One that is lost in its uncertainty is left out."""
        by_ion = [
            [
                weight * (own.ion.a - own.ion.z) * Row.from_term(term)
                for term in named_terms(question, outcomes[question], own).values()
            ]
            for question, own, weight in zip(self.questions, self.subjects, weights, strict=True)
        ]
        found = dict(zip(self.masses_ev, map(sum_of, zip(*by_ion, strict=True)), strict=True))
        resolved = {mass: own for mass, own in found.items() if own.uncertainty < _RESOLVED * abs(own.value)}
        if not resolved:
            raise CalculationError(
                f"This measurement does not resolve such a boson: its shift is {found[self.masses_ev[0]]}."
            )
        return resolved


def bound(residual: Row, shift: Row) -> float:
    """The larger end, in size, of the 95 % interval of the coupling; with the shift one sigma smaller."""
    return (abs(residual.value) + _SIGMAS * residual.uncertainty) / (abs(shift.value) - shift.uncertainty)


def curve_point(mass: float, residual: Row, shift: Row) -> dict[str, float]:
    coupling = residual / shift
    numbers = (
        mass,
        shift.value,
        shift.uncertainty,
        coupling.value,
        coupling.uncertainty,
        bound(residual, shift),
    )
    return dict(zip(CURVE, numbers, strict=True))
