"""One ion's budget as the effects are asked for it, and the budget made of their answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from boundqed.api.jobs import Outcomes, convergence_of
from boundqed.api.subjects import Subject
from boundqed.budgets import rows
from boundqed.budgets.correlations import largest_sources, named_terms
from boundqed.budgets.published import comparisons, from_the_paper
from boundqed.budgets.recipe import Answers, Recipe
from boundqed.budgets.user_rows import Additions, additions_for
from boundqed.effects.contract import Question
from boundqed.errors import InputError
from boundqed.inputs.budget_rows import UserRow
from boundqed.results import Budget
from boundqed.results.codec import CONSTANTS
from boundqed.results.records import Row, Term, deviation
from boundqed.version import VERSION

_COMPUTED = f"boundqed {VERSION}, with the settings stated"
_REST = (
    f"boundqed {VERSION}: the sum from the screened start less the rows above it. Its uncertainty covers the "
    "orders left out"
)
_QUICK = (
    "At quick accuracy the numerical uncertainty widens the total's, so the deviation from experiment "
    "counts fewer sigma than at standard accuracy."
)


@dataclass(frozen=True)
class BudgetJob:
    subject: Subject
    additions: Additions

    @property
    def recipe(self) -> Recipe:
        return Recipe(self.subject.problem, self.subject.approach, self.subject.settings.source == "computed")

    @property
    def questions(self) -> Sequence[Question]:
        return self.recipe.questions

    @property
    def warnings(self) -> Sequence[str]:
        return [*self.subject.warnings, *self.additions.warnings]

    def finish(self, outcomes: Outcomes) -> Budget:
        return concluded(self.without_total(outcomes))

    def without_total(self, outcomes: Outcomes) -> Budget:
        subject, recipe, own = self.subject, self.recipe, self.additions
        answers = self._answers(outcomes)
        standard = self._standard_rows(answers)
        terms, missing = self._merged(standard)
        replaced = [name for name in standard if name in own.rows or name in own.covered]
        notes = [f"Your row replaces the {standard[name].origin} '{name}'." for name in replaced]
        notes += own.notes
        if missing:
            notes.append(
                f"There is no total: Table IV lacks the missing rows for {subject.ion.label} in the state "
                f"{subject.ion.state}. Leave out --source published to compute them, or give --rows FILE."
            )
        notes += [note for question in self.questions for note in outcomes[question].notes]
        convergence = convergence_of([outcomes[self.questions[0]]], subject.factor)
        for series in recipe.series:
            for start, found in zip(recipe.starts(series), recipe.sums(series, answers), strict=True):
                by_start = convergence.setdefault("by_start", {}).setdefault(series.name, {})
                by_start[start if isinstance(start, str) else "custom"] = found.value
        theory, measured = (
            comparisons(section, subject.unit, subject.ion)
            if recipe.whole
            else from_the_paper(section, subject.ion)
            for section in ("theory", "experiments")
        )
        return Budget(
            quantity="budget",
            unit=subject.unit,
            ion=subject.ion,
            settings=subject.settings,
            terms=terms,
            missing=tuple(missing),
            other_theory=theory,
            other_experiments=measured,
            convergence=convergence,
            notes=tuple(dict.fromkeys((*notes, *self.warnings))),
            version=VERSION,
            constants=CONSTANTS,
            experiment=own.experiment,
        )

    def radius_slope(self, outcomes: Outcomes) -> float:
        """Of the total, per fm."""
        return sum(row.radius_slope or 0.0 for row in self.recipe.rows(self._answers(outcomes)).values())

    def _answers(self, outcomes: Outcomes) -> Answers:
        return {q: named_terms(q, outcomes[q], self.subject.ion, self.subject.factor) for q in self.questions}

    def _standard_rows(self, answers: Answers) -> dict[str, Row]:
        ion, recipe = self.subject.ion, self.recipe
        found = {name: _as_row(name, term) for name, term in recipe.rows(answers).items()}
        if self.subject.unit == "1":
            found[rows.FREE_ELECTRON] = rows.free_electron_row(ion.state)
        return found if recipe.whole else found | from_the_paper("rows", ion)

    def _merged(self, standard: Mapping[str, Row]) -> tuple[dict[str, Row], list[str]]:
        """The rows in the order of Table IV, then the user's new ones; and the names still missing."""
        own = self.additions
        known = {**standard, **own.rows}
        expected = standard if self.recipe.whole else rows.row_names(3, source="published")
        names = [rows.effect_of(name) if name in own.covered else name for name in expected]
        names = rows.in_order([*names, *own.rows])
        return {name: known[name] for name in names if name in known}, [n for n in names if n not in known]


def concluded(budget: Budget) -> Budget:
    """With its total, what limits that, and its deviation from the first of its measurements."""
    others, experiment = dict(budget.other_experiments), budget.experiment
    if experiment is None and others:
        experiment = others.pop(next(iter(others)))
    budget = replace(budget, experiment=experiment, other_experiments=others)
    if budget.missing:
        return budget
    total = rows.total(budget.terms.values())
    # What is known only as a published or a user's row is called by that row.
    called = {
        source: f"the row '{name}' [{source}]"
        for name, row in budget.terms.items()
        for source in row.errors
        if row.origin in ("published", "user")
    }
    limits = largest_sources({called.get(source, source): shift for source, shift in total.errors.items()})
    quick = experiment is not None and budget.settings.accuracy == "quick"
    return replace(
        budget,
        terms={**budget.terms, "total": total},
        limited_by=tuple(limits),
        deviation_sigma=deviation(total, experiment) if experiment else None,
        notes=(*[_QUICK] * quick, *budget.notes),
    )


def budget_job(subject: Subject, user_rows: Sequence[UserRow]) -> BudgetJob:
    ion, settings = subject.ion, subject.settings
    if subject.approach.method != "qed":
        raise InputError(
            f"A budget needs the method 'qed': its rows are QED values, and {subject.approach.method} only "
            f"approximates them. Use 'boundqed g --method {subject.approach.method}'."
        )
    if ion.nucleus == "point":
        raise InputError(
            "A budget needs the nucleus 'fermi' or 'sphere', for its finite-size rows. "
            "Its first two electronic-structure rows are those of a point nucleus already."
        )
    if settings.source == "published" and (ion.electrons, settings.of) != (3, "g"):
        raise InputError("The published rows are those of g in Li-like ions; leave out --source published.")
    if settings.source == "published" and settings.potential != "coulomb":
        raise InputError(
            "A budget needs the potential 'coulomb' with published rows: they are orders in 1/Z, and a "
            "screening potential would count part of the higher ones twice."
        )
    names = rows.row_names(ion.electrons, settings.of or "g", settings.source or "computed")
    return BudgetJob(subject, additions_for(ion, user_rows, names, subject.unit, from_the_paper("rows", ion)))


def _as_row(name: str, term: Term) -> Row:
    return Row.from_term(term, _REST if name.endswith("+") else _COMPUTED)
