"""The budget of one ion less a multiple of another's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from boundqed.budgets import rows
from boundqed.budgets.assembly import BudgetJob, concluded
from boundqed.budgets.published import Section, comparisons
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.effects.contract import Question
from boundqed.effects.names import RowId
from boundqed.errors import CalculationError, InputError
from boundqed.inputs.options import MAX_WEIGHT
from boundqed.physics.parameters import Parameter
from boundqed.results import Budget
from boundqed.results.records import Row


@dataclass(frozen=True)
class DifferenceJob:
    first: BudgetJob
    second: BudgetJob
    weight: float | Literal["auto"]

    def __post_init__(self) -> None:
        one, other = self.first.subject.ion, self.second.subject.ion
        if self.weight == "auto" and one.z != other.z:
            raise InputError(
                f"The weight 'auto' cancels the size of one nucleus, and {one.label} and {other.label} are "
                "different elements. Give a number."
            )

    @property
    def subject(self) -> Subject:
        return self.first.subject

    @property
    def warnings(self) -> Sequence[str]:
        return list(dict.fromkeys((*self.first.warnings, *self.second.warnings)))

    @property
    def questions(self) -> Sequence[Question]:
        return [*self.first.questions, *self.second.questions]

    def finish(self, outcomes: Outcomes) -> Budget:
        a, b = (job.without_total(outcomes) for job in (self.first, self.second))
        weight = self._weight(outcomes)
        names = [row.name for row in rows.in_order(map(RowId.parse, [*a.terms, *b.terms]))]
        measured = self._published("experiments", weight)
        one, other = (own.experiment or next(iter(own.other_experiments.values()), None) for own in (a, b))
        if one and other and (not measured or "user" in (one.origin, other.origin)):
            measured = {"the two measurements": _less(one, other, weight), **measured}
        notes = [*a.notes, *b.notes]
        if self.weight == "auto":
            notes.insert(0, "The weight is the ratio of the two totals' derivatives by the nuclear radius.")
        return concluded(
            replace(
                a,
                quantity="difference",
                subtracted=b.ion,
                weight=weight,
                terms={name: _less(a.terms.get(name), b.terms.get(name), weight) for name in names},
                other_theory=self._published("theory", weight),
                other_experiments=measured,
                experiment=None,
                convergence={},
                notes=tuple(dict.fromkeys(notes)),
            )
        )

    def _weight(self, outcomes: Outcomes) -> float:
        if self.weight != "auto":
            return self.weight
        one, other = (
            sum(
                row.slopes[Parameter.RADIUS.value].value
                for row in job.recipe.rows(job.answers(outcomes)).values()
            )
            for job in (self.first, self.second)
        )
        if not abs(one) < MAX_WEIGHT * abs(other):
            raise CalculationError(
                "The second ion feels the nuclear size too little to cancel that of the first."
            )
        return one / other

    def _published(self, section: Section, weight: float) -> dict[str, Row]:
        a, b = self.first.subject, self.second.subject
        return comparisons(section, a.unit, a.ion, less=b.ion) if weight == 1 else {}


def _less(a: Row | None, b: Row | None, weight: float) -> Row:
    """A row that only one of the two budgets has is zero in the other."""
    given = [row for row in (a, b) if row is not None]
    first, *others = [factor * row for factor, row in ((1.0, a), (-weight, b)) if row is not None]
    origin = "user" if any(row.origin == "user" for row in given) else given[0].origin
    source = "; ".join(dict.fromkeys(row.source for row in given if row.source))
    return replace(sum(others, first), origin=origin, source=source)
