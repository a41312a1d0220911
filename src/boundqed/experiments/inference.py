"""One measurement beside its prediction, and the result that is made of the two."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import hypot
from typing import NamedTuple

from boundqed.budgets.assembly import BudgetJob, lasting_notes
from boundqed.budgets.difference import DifferenceJob
from boundqed.budgets.rows import by_source
from boundqed.budgets.subject import Outcomes, Subject
from boundqed.effects.contract import Question
from boundqed.errors import InputError
from boundqed.experiments import boson
from boundqed.experiments.cyclotron import EXPERIMENT
from boundqed.experiments.trap import TrapJob, total_of, whole
from boundqed.experiments.unknowns import Point, Radius, Unknown
from boundqed.physics.parameters import Parameter
from boundqed.results import Budget, Inference
from boundqed.results.conversion import wavelength
from boundqed.results.records import Row, Term

NO_MEASUREMENT = "boundqed ships no measurement of this; give yours with --measured or, for g, with --ratio."
_SURPRISE = 5  # sigma from the tabulated value
_BOSON = (
    "The potential is -c N exp(-m r) / r for N neutrons, with hbar = c = 1; the coupling c is "
    "y_e y_n / 4 pi, and attracts if positive. The bound takes the tabulated radii and constants to be free "
    "of the new force."
)


class Compared(NamedTuple):
    """`notes` and `shifts` are those of the ratio and of the boson."""

    budget: Budget
    point: Point
    notes: Sequence[str]
    shifts: Mapping[float, Row]


@dataclass(frozen=True)
class ComparisonJob:
    """The unknown belongs to the last of `budgets`; if it is `of_a_nucleus`, to no other nuclide."""

    main: BudgetJob | DifferenceJob
    budgets: Sequence[BudgetJob]
    of_a_nucleus: bool
    describe: Callable[..., Subject]
    trap: TrapJob | None = None
    shifts: boson.BosonShifts | None = None

    @property
    def subject(self) -> Subject:
        return self.main.subject

    @property
    def warnings(self) -> Sequence[str]:
        return (self.trap or self.main).warnings

    @property
    def questions(self) -> Sequence[Question]:
        return [
            question for part in (self.main, self.trap, self.shifts) if part for question in part.questions
        ]

    def finish(self, outcomes: Outcomes) -> Compared:
        budget, subject, notes = self.main.finish(outcomes), self.describe(), list[str]()
        if self.trap and self.trap.ratio:
            seen = self.trap.finish(outcomes)
            source = f"the frequency ratio {self.trap.ratio} from {self.trap.ratio.source}"
            measured = replace(Row.from_term(seen.terms["measured_g"]), source=source)
            notes = [f"Ion mass: {self.trap.cyclotron.mass} u. {self.trap.cyclotron.mass.source}."]
            notes += seen.notes if self.trap.shielding else ()
        elif budget.experiment is None:
            raise InputError(NO_MEASUREMENT)
        else:
            measured = as_the_experiment(budget.experiment)
        weights = [1.0, -(budget.weight or 0.0)][: len(self.budgets)]
        parts = [
            (weight, total_of(job.finish(outcomes)))
            for weight, job in zip(weights, self.budgets, strict=True)
            if not self.of_a_nucleus or job.subject.ion.label == subject.ion.label
        ]
        point = Point(measured, total_of(budget), parts, subject, self.describe)
        return Compared(budget, point, notes, self.shifts.shifts(outcomes, weights) if self.shifts else {})


def as_the_experiment(row: Row) -> Row:
    return replace(row, errors={EXPERIMENT.within(name).name: shift for name, shift in row.errors.items()})


def of_an_unknown(
    first: Compared, kind: type[Unknown], found: Term, job: ComparisonJob, tabulated: bool
) -> Inference:
    """`first` is the comparison for the value that the inference began with."""
    terms, start, notes = {kind.key: found}, kind(first.point).start, []
    other = job.budgets[0].subject
    if kind is Radius and other.ion.label != first.point.subject.ion.label:
        name, uncertainty = other.input(Parameter.RADIUS)
        terms["rms_radius_difference"] = (
            Term.from_errors(other.ion.rms_radius_fm, {name: uncertainty or 0.0}) - found
        )
    if len(first.point.parts) < len(job.budgets):
        notes.append(
            f"The result belongs to {first.point.subject.ion.label}, and {other.ion.label} is taken as known."
        )
    sigma = hypot(found.uncertainty, start.uncertainty)
    if tabulated and start.uncertainty and abs(found.value - start.value) > _SURPRISE * sigma:
        notes.append(
            f"The result lies {abs(found.value - start.value) / sigma:.0f} sigma from the value that it "
            "began with. If that is a surprise, check the measurement and its unit."
        )
    return _result(first, job, terms, notes, whole(start) if tabulated else None)


def of_a_boson(compared: Compared, job: ComparisonJob) -> Inference:
    residual, (mass, shift) = compared.point.residual, next(iter(compared.shifts.items()))
    terms = {
        "coupling": whole(residual / shift),
        "coupling_bound": Term(boson.bound(residual, shift), 0.0),
        "shift": whole(shift),
    }
    terms = {key: replace(term, origin=None, source=None, slopes={}) for key, term in terms.items()}
    notes = [f"The coupling, its bound and the shift are for the mass {mass:g} eV.", _BOSON]
    assert job.shifts
    if lost := [f"{own:g}" for own in job.shifts.masses_ev if own not in compared.shifts]:
        notes.append(f"The shift is lost in its uncertainty at the masses {', '.join(lost)} eV.")
    curve = tuple(boson.curve_point(mass, residual, own) for mass, own in compared.shifts.items())
    return replace(_result(compared, job, terms, notes, None), curve=curve)


def _result(
    compared: Compared,
    job: ComparisonJob,
    terms: Mapping[str, Term],
    notes: Sequence[str],
    tabulated: Term | None,
) -> Inference:
    budget, point, scale = compared.budget, compared.point, job.subject.scale
    measured, predicted = point.measured, point.predicted
    as_shown = scale.shown != scale.unit and not compared.shifts
    if as_shown:
        measured, predicted = (
            wavelength(row, scale.unit, scale.shown, scale.air) for row in (measured, predicted)
        )
    exact = ["The measurement has no uncertainty, so the result has only that of theory."]
    notes = [
        *notes,
        *exact * all(not name.startswith(EXPERIMENT.words) for name in measured.errors),
        *compared.notes,
    ]
    notes += lasting_notes(budget)
    return Inference(
        quantity="infer",
        unit="1",
        ion=point.subject.ion if not budget.subtracted else budget.ion,
        settings=replace(budget.settings, air=(as_shown and scale.air) or None),
        terms=terms,
        convergence={},
        notes=tuple(dict.fromkeys((*notes, *job.warnings))),
        version=budget.version,
        constants=budget.constants,
        measured=replace(whole(measured), source=point.measured.source, slopes={}),
        predicted=replace(whole(predicted), source=None, slopes={}),
        measured_unit=scale.shown if as_shown else scale.unit,
        by_source={key: by_source(term.errors, budget.terms) for key, term in terms.items() if term.errors},
        tabulated=tabulated,
        subtracted=budget.subtracted,
        weight=budget.weight,
    )
