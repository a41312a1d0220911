"""The budget of one ion less a multiple of another's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal

from boundqed.budgets import rows
from boundqed.budgets.assembly import BudgetJob, concluded
from boundqed.budgets.plausibility import check_difference, sign_of_difference
from boundqed.budgets.published import Section, comparisons
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.budgets.user_rows import in_unit, unit_warnings
from boundqed.effects.contract import Question
from boundqed.effects.names import RowId
from boundqed.errors import CalculationError, InputError
from boundqed.inputs.budget_rows import UserRow
from boundqed.inputs.options import MAX_WEIGHT
from boundqed.inputs.text import located
from boundqed.inputs.units import WAVELENGTHS
from boundqed.results import Budget
from boundqed.results.records import Row, Term
from boundqed.results.terms import sum_of

_RESOLVED = 0.05  # the relative uncertainty up to which a computed weight is used


@dataclass(frozen=True)
class DifferenceJob:
    """An `experiment` that is `unsigned` was given as a wavelength, and takes the sign of the total."""

    first: BudgetJob
    second: BudgetJob
    weight: float | Literal["auto"]
    experiment: Row | None
    own_warnings: Sequence[str]
    unsigned: bool = False

    @property
    def subject(self) -> Subject:
        return self.first.subject

    @property
    def warnings(self) -> Sequence[str]:
        return list(dict.fromkeys((*self.first.warnings, *self.second.warnings, *self.own_warnings)))

    @property
    def questions(self) -> Sequence[Question]:
        return [*self.first.questions, *self.second.questions]

    def finish(self, outcomes: Outcomes) -> Budget:
        a, b = (job.without_total(outcomes) for job in (self.first, self.second))
        return self.between(a, b, outcomes)

    def between(self, a: Budget, b: Budget, outcomes: Outcomes) -> Budget:
        """From the budgets of the two, without their totals."""
        notes = [*a.notes, *b.notes, *self.own_warnings]
        if self.weight == "auto":
            ratio = self._ratio_of_slopes(outcomes)
            weight = ratio.value
            notes.insert(
                0,
                f"The weight is the ratio of {self.first.recipe.cancelled}, {ratio}. "
                "The difference is for the weight as shown, so its uncertainty has no part of that one.",
            )
        else:
            weight = self.weight
        names = [row.name for row in rows.in_order(map(RowId.parse, [*a.terms, *b.terms]))]
        measured = self._published("experiments", weight)
        one, other = (own.experiment or next(iter(own.other_experiments.values()), None) for own in (a, b))
        if one and other and (not measured or "user" in (one.origin, other.origin)):
            measured = {"the two measurements": _less(one, other, weight), **measured}
        terms = {name: _less(a.terms.get(name), b.terms.get(name), weight) for name in names}
        experiment = self.experiment
        if experiment and self.unsigned:
            experiment *= math.copysign(1, experiment.value * sum(row.value for row in terms.values()))
        return concluded(
            replace(
                a,
                quantity="difference",
                subtracted=b.ion,
                weight=weight,
                terms=terms,
                parts={name: _parts(a, b, name, weight) for name in names},
                other_theory=self._published("theory", weight),
                other_experiments=measured,
                experiment=experiment,
                convergence={},
                notes=tuple(dict.fromkeys(notes)),
            )
        )

    def _ratio_of_slopes(self, outcomes: Outcomes) -> Term:
        recipes = [(job.recipe, job.answers(outcomes)) for job in (self.first, self.second)]
        one, other = (recipe.to_cancel(recipe.rows(answers)) for recipe, answers in recipes)
        if not abs(one.value) < MAX_WEIGHT * abs(other.value):
            raise CalculationError(
                "The second ion feels the nuclear size too little to cancel that of the first."
            )
        ratio = one / other
        if not ratio.uncertainty <= _RESOLVED * abs(ratio.value):
            raise CalculationError(
                f"The weight 'auto' is not resolved: {self.first.recipe.cancelled} are "
                f"{one} and {other}, and their ratio must be good to {_RESOLVED:.0%}. Give the weight as a "
                "number."
            )
        return ratio

    def _published(self, section: Section, weight: float) -> dict[str, Row]:
        a, b = self.first.subject, self.second.subject
        return comparisons(section, a.scale, a.ion, b.ion, weight)


def difference_job(
    first: BudgetJob, second: BudgetJob, weight: float | Literal["auto"], measured: Sequence[UserRow]
) -> DifferenceJob:
    """`measured` is the user's measurement of the difference itself, if there is one."""
    one, other, scale = first.subject.ion, second.subject.ion, first.subject.scale
    if weight == "auto" and one.z != other.z:
        raise InputError(
            f"The weight 'auto' cancels the size of one nucleus, and {one.label} and {other.label} are "
            "different elements. Give a number."
        )
    if weight == "auto" and scale.observable.nuclear and one.a != other.a:
        raise InputError(
            f"The weight 'auto' cancels the magnetisation of one nucleus, and {one.label} and {other.label} "
            "each have their own. Give a number."
        )
    experiment = None
    for given in measured:
        with located(given.where):
            if weight == "auto":
                raise InputError(
                    "a measured difference holds for one weight. Give that weight as a number, or give the "
                    "measurement of each ion."
                )
            experiment = rows.quoted(
                in_unit(given, scale, sign_of_difference(one, other, weight, scale)), given.name, one, other
            )
            check_difference(experiment, one, other, weight, scale)
    unsigned = any((given.unit or scale.shown) in WAVELENGTHS for given in measured)
    return DifferenceJob(first, second, weight, experiment, unit_warnings(measured, scale), unsigned)


def _parts(a: Budget, b: Budget, name: str, weight: float) -> dict[str, Row]:
    """A row opens only if it does so in each budget that has it."""
    one, other = ((own.parts or {}).get(name, {}) for own in (a, b))
    if (name in a.terms and not one) or (name in b.terms and not other):
        return {}
    return {part: _less(one.get(part), other.get(part), weight) for part in {**one, **other}}


def _joined(sources: Sequence[str]) -> str:
    """Clauses with which both begin stand once."""
    first, last = (source.split("; ") for source in (sources[0], sources[-1]))
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(first, last, strict=False))))
    return "; ".join(filter(None, [*first, *last[shared:]]))


def _less(a: Row | None, b: Row | None, weight: float) -> Row:
    """A row that only one of the two budgets has is zero in the other."""
    given = [row for row in (a, b) if row is not None]
    parts = [factor * row for factor, row in ((1.0, a), (-weight, b)) if row is not None]
    origin = "user" if any(row.origin == "user" for row in given) else given[0].origin
    source = _joined([row.source for row in given])
    return replace(sum_of(parts), origin=origin, source=source)
