"""One ion's budget as the effects are asked for it, and the budget made of their answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from boundqed.budgets import published, rows
from boundqed.budgets.correlations import named_terms
from boundqed.budgets.hyperfine import HyperfineRecipe
from boundqed.budgets.pages import cited
from boundqed.budgets.recipe import Answers, Recipe
from boundqed.budgets.scale import hyperfine_notes
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.budgets.user_rows import Additions, additions_for
from boundqed.effects.contract import Question
from boundqed.effects.names import FREE_ELECTRON, RowId
from boundqed.errors import InputError
from boundqed.inputs.budget_rows import UserRow
from boundqed.nuclides.table import nuclide
from boundqed.results import Budget
from boundqed.results.records import Row, Term, deviation
from boundqed.version import VERSION

_ELECTRONS_G = (
    "This is the electron's g. With a nuclear spin a trap sees hyperfine levels, or their g_F: "
    "'boundqed trap' gives those."
)
_QUICK = "At quick accuracy the total is less certain, so its deviation counts fewer sigma."


@dataclass(frozen=True)
class BudgetJob:
    """A `brief` budget has fewer rows, as in a `Recipe`."""

    subject: Subject
    additions: Additions
    brief: bool = False

    @property
    def recipe(self) -> Recipe:
        return _recipe(self.subject, self.brief)

    @cached_property
    def questions(self) -> Sequence[Question]:
        return self.recipe.questions

    @property
    def warnings(self) -> Sequence[str]:
        return [*self.subject.warnings, *self.additions.warnings]

    def finish(self, outcomes: Outcomes) -> Budget:
        return concluded(self.without_total(outcomes))

    def without_total(self, outcomes: Outcomes) -> Budget:
        subject, recipe, own = self.subject, self.recipe, self.additions
        answers = self.answers(outcomes)
        computed = recipe.rows(answers)
        standard = self._standard_rows(computed)
        terms, missing = self._merged(standard)
        replaced = [row for row in standard if row in own.rows or row in own.covered]
        parts = {
            row.name: {
                name: replace(cited(term, row, subject.ion.electrons, name), slopes={})
                for name, term in opened.items()
            }
            for row, opened in recipe.parts(answers, computed).items()
            if row not in replaced
        }
        notes = [f"Your row replaces the {standard[row].origin} '{row.name}'." for row in replaced]
        notes += [
            *own.notes,
            *subject.conventions,
            *hyperfine_notes(subject.ion, subject.scale.of == "splitting"),
        ]
        if subject.scale.of == "g" and nuclide(subject.ion.z, subject.ion.a).spin != 0:
            notes.append(_ELECTRONS_G)
        if missing:
            notes.append(
                f"There is no total: Table IV lacks the missing rows for {subject.ion.label} in the state "
                f"{subject.ion.state}. Leave out --source published to compute them, or give --rows FILE."
            )
        notes += [note for question in self.questions for note in outcomes[question].notes]
        convergence = subject.convergence([outcomes[self.questions[0]]])
        for series in recipe.series:
            for start, found in zip(recipe.starts(series), recipe.sums(series, answers), strict=True):
                by_start = convergence.setdefault("by_start", {}).setdefault(series.series, {})
                by_start[start if isinstance(start, str) else "custom"] = found
        theory, measured = (
            published.comparisons(section, subject.scale, subject.ion)
            if recipe.whole
            else published.from_the_paper(section, subject.ion)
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
            constants=subject.constants,
            experiment=own.experiment,
            parts=parts,
        )

    def answers(self, outcomes: Outcomes) -> Answers:
        """With the hidden terms, as plain numbers."""
        return {
            question: {
                **{
                    t: Term(own.value * self.subject.factor, 0.0)
                    for t, own in outcomes[question].hidden.items()
                },
                **named_terms(question, outcomes[question], self.subject),
            }
            for question in self.questions
        }

    def _standard_rows(self, computed: Mapping[RowId, Term]) -> dict[RowId, Row]:
        problem = self.subject.problem
        found = {row: cited(term, row, self.subject.ion.electrons) for row, term in computed.items()}
        if problem.observable.uniform:
            found[FREE_ELECTRON] = published.free_electron(problem.valence)
        quoted = {} if self.recipe.whole else published.from_the_paper("rows", self.subject.ion)
        return found | {RowId.parse(name): row for name, row in quoted.items()}

    def _merged(self, standard: Mapping[RowId, Row]) -> tuple[dict[str, Row], list[str]]:
        """The rows in the order of Table IV, then the user's new ones; and the names still missing."""
        own = self.additions
        known = {**standard, **own.rows}
        expected = [RowId(row.family) if row in own.covered else row for row in rows_of(self.recipe)]
        every = rows.in_order([*expected, *own.rows])
        missing = [row.name for row in every if row not in known]
        return {row.name: known[row] for row in every if row in known}, missing


def _recipe(subject: Subject, brief: bool = False) -> Recipe:
    kind = HyperfineRecipe if subject.problem.observable.nuclear else Recipe
    whole = subject.settings.source == "computed"
    return kind(subject, whole, brief and whole)


def rows_of(recipe: Recipe) -> list[RowId]:
    """The rows of its budget, in order."""
    free = [FREE_ELECTRON] * recipe.problem.observable.uniform
    return rows.in_order([*free, *recipe.layout(), *([] if recipe.whole else published.table_rows())])


def lasting_notes(budget: Budget) -> list[str]:
    """Those that hold for whatever is made of its total."""
    return [note for note in budget.notes if note not in (_ELECTRONS_G, _QUICK)]


def concluded(budget: Budget) -> Budget:
    """With its total, what limits that, and its deviation from the first of its measurements."""
    others, experiment = dict(budget.other_experiments), budget.experiment
    if experiment is None and others:
        experiment = others.pop(next(iter(others)))
    parts = {name: own for name, own in (budget.parts or {}).items() if len(own) > 1}
    budget = replace(budget, experiment=experiment, other_experiments=others, parts=parts or None)
    if budget.missing:
        return budget
    total = rows.total(budget.terms.values())
    quick = experiment is not None and budget.settings.accuracy == "quick"
    return replace(
        budget,
        terms={**budget.terms, "total": total},
        limited_by=tuple(rows.largest_sources(total, budget.terms)),
        deviation_sigma=deviation(total, experiment) if experiment else None,
        notes=(*[_QUICK] * quick, *budget.notes),
    )


def budget_job(subject: Subject, user_rows: Sequence[UserRow], brief: bool = False) -> BudgetJob:
    """A user's row stands in for one of the whole table, so with one the budget is never `brief`."""
    ion, settings = subject.ion, subject.settings
    if subject.approach.method != "qed":
        command = "hfs" if subject.problem.observable.nuclear else settings.of
        raise InputError(
            f"A budget needs the method 'qed': its rows are QED values, and {subject.approach.method} only "
            f"approximates them. Use 'boundqed {command} --method {subject.approach.method}'."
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
    names, quoted = (
        [row.name for row in rows_of(_recipe(subject))],
        published.from_the_paper("rows", ion) if settings.of == "g" else {},
    )
    additions = additions_for(ion, user_rows, names, subject.scale, quoted)
    return BudgetJob(subject, additions, brief and not additions.rows)
