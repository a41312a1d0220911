"""An inference, from the request to its result: compare, step, and if need be compute again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from boundqed.api.each_ion import of_a_difference, of_one
from boundqed.api.requests import (
    Computed,
    Entry,
    check_experiments,
    check_request,
    choices_of,
    measured_row,
    places_of,
    told_as_an_option,
)
from boundqed.api.running import about, run_jobs
from boundqed.api.subjects import subject
from boundqed.api.traps import measured_ratio, ratio_job
from boundqed.budgets import published
from boundqed.budgets.assembly import BudgetJob, budget_job
from boundqed.budgets.difference import DifferenceJob, difference_job
from boundqed.budgets.plausibility import possible
from boundqed.budgets.scale import MEANINGS
from boundqed.budgets.subject import Subject
from boundqed.budgets.user_rows import check_owners, in_unit
from boundqed.errors import BoundQEDError, CalculationError, InputError
from boundqed.experiments import boson, inference
from boundqed.experiments.inference import Compared, ComparisonJob
from boundqed.experiments.solving import solve
from boundqed.experiments.unknowns import BY_NAME
from boundqed.inputs.budget_rows import UserRow
from boundqed.inputs.choices import choose
from boundqed.inputs.commands import UNKNOWNS, Command, commands
from boundqed.inputs.ions import NamedIon
from boundqed.inputs.options import Choices
from boundqed.results import Inference

_MAGNETIC = ("moment", "magnetic-radius")
_ALIASES = {
    "inverse-alpha": "alpha",
    "rms-radius": "radius",
    "charge-radius": "radius",
    "magnetic-moment": "moment",
}
_WITH_A_RADIUS = (None, "ball", "shell", "single-particle")
_MOST_ROUNDS = 5


def unknown_named(typed: object) -> str:
    name = str(typed).strip().casefold().replace("_", "-").replace(" ", "-")
    return _ALIASES.get(name) or choose("quantity to infer", name, UNKNOWNS)


@dataclass(frozen=True)
class Case:
    """One measurement, of one ion or of the first less the second."""

    what: str
    ions: Sequence[NamedIon]
    choices: Sequence[Choices]
    rows: Sequence[UserRow]

    @property
    def _of_a_nucleus(self) -> bool:
        return self.what in ("radius", *_MAGNETIC)

    def moved(self, **changes: Any) -> "Case":
        """With other options for the ions that hold the unknown."""
        holds = [
            not self._of_a_nucleus or ion.nuclide.label == self.ions[-1].nuclide.label for ion in self.ions
        ]
        pairs = zip(self.choices, holds, strict=True)
        return replace(self, choices=[replace(own, **changes) if held else own for own, held in pairs])

    def describe(self, **changes: Any) -> Subject:
        choices = replace(self.choices[-1], **changes)
        if self.what == "moment" and choices.of in (None, "g"):  # of a g_F
            choices = replace(choices, of="hfs")
        return subject(commands()["budget"], self.ions[-1], choices)

    def job(self) -> ComparisonJob:
        with told_as_an_option():
            return self._job()

    def _job(self) -> ComparisonJob:
        first, rows = self.choices[0], [*self.rows, *measured_row(self.choices[0])]
        of_both = [row for row in rows if len(self.ions) > 1 and row.is_of_a_difference]
        rows = [row for row in rows if row not in of_both]
        subjects = [subject(commands()["budget"], *own) for own in zip(self.ions, self.choices, strict=True)]
        check_owners(rows, [own.ion for own in subjects])
        budgets = [budget_job(own, rows, brief=True) for own in subjects]
        main = difference_job(budgets[0], budgets[1], first.weight, of_both) if budgets[1:] else budgets[0]
        ratio, trap, shifts = measured_ratio(first), None, None
        if ratio is None and self.what == "electron-mass":
            ratio = (shipped := published.frequency_ratio(subjects[0].ion)) and inference.as_the_experiment(
                shipped
            )
            if ratio is None:
                raise InputError("boundqed ships no frequency ratio of this ion; give yours with --ratio.")
        if ratio:
            trap = ratio_job(self.ions[0], first, rows, ratio)
            main = budgets[0] = trap.g
            if self.what == "moment" and not trap.shielding:
                raise InputError(
                    "The electron's g does not depend on the moment, and this ratio is not that of a g_F."
                )
        elif not _has_measurement(main, budgets):
            raise InputError(inference.NO_MEASUREMENT)
        if self.what == "boson":
            shifts = boson.BosonShifts(
                subjects, boson.MASSES_EV if first.boson_mass is None else [first.boson_mass]
            )
        return ComparisonJob(main, budgets, self._of_a_nucleus, self.describe, trap, shifts)


def _has_measurement(main: BudgetJob | DifferenceJob, budgets: Sequence[BudgetJob]) -> bool:
    ions, scale = [job.subject.ion for job in budgets], main.subject.scale
    if isinstance(main, DifferenceJob):
        weight = 1.0 if main.weight == "auto" else main.weight
        if main.experiment or published.comparisons("experiments", scale, ions[0], ions[1], weight):
            return True
    return all(
        job.additions.experiment or published.comparisons("experiments", scale, job.subject.ion)
        for job in budgets
    )


def _checked(
    what: str, ions: Sequence[NamedIon], choices: Sequence[Choices], rows: Sequence[UserRow]
) -> Case:
    """Refuses what no calculation is needed to see through."""
    first, two = choices[0], len(ions) > 1
    of = first.of or ("splitting" if what in _MAGNETIC and not first.ratio else "g")
    nuclear, one_nuclide = MEANINGS[of][0].nuclear, len({ion.nuclide.label for ion in ions}) == 1
    words, magnetic, last = what.replace("-", " "), what in _MAGNETIC, choices[-1]
    refusals = {
        "Give the measurement once: as --measured, or as --ratio.": first.ratio and first.measured,
        f"A frequency ratio measures g, not the {of}.": first.ratio and of != "g",
        "A ratio belongs to one ion. For a difference give --measured.": first.ratio and two,
        "A weight multiplies the second of two ions, and only one is named.": first.weight != 1 and not two,
        "The electron's mass follows from the frequency ratio of one ion: give --ratio.": (
            what == "electron-mass" and (two or first.measured or of != "g")
        ),
        f"The {words} follows from hyperfine structure: choose --of splitting or --of hfs.": (
            magnetic and not nuclear and not (what == "moment" and first.ratio)
        ),
        f"The weight 'auto' cancels the {words}, which then cannot be inferred.": (
            first.weight == "auto" and one_nuclide and what == ("magnetic-radius" if nuclear else "radius")
        ),
        "A magnetic radius needs the magnetization ball, shell or single-particle, and no fixed fraction.": (
            what == "magnetic-radius" and (last.bohr_weisskopf or last.magnetization not in _WITH_A_RADIUS)
        ),
        "A boson's shift is computed for g and the energy.": what == "boson" and nuclear,
        "This boson couples to neutrons, and this nucleus has none.": (
            what == "boson" and all(ion.nuclide.a == ion.nuclide.z for ion in ions)
        ),
        "Only a boson has a --boson-mass.": what != "boson" and first.boson_mass is not None,
        "Only a frequency ratio needs the ion's mass; add --ratio.": (
            first.ion_mass and not first.ratio and what != "electron-mass"
        ),
    }
    for reason in filter(refusals.get, refusals):
        raise InputError(reason)
    # g is the default anyway; left unsaid, an ion that has none is told to add --of energy.
    case = Case(what, ions, [replace(own, of=of if nuclear else own.of) for own in choices], rows)
    return _with_a_moment(case) if what == "moment" else case


def _with_a_moment(case: Case) -> Case:
    """Its slope is read off its error, so it needs one. A moment or a sign that no table has is guessed."""
    own, isotope, measured = case.choices[-1], case.ions[-1].nuclide, measured_row(case.choices[0])
    if own.moment:
        return case.moved(moment=(own.moment[0], own.moment[1] or 1e-9 * abs(own.moment[0])))
    if isotope.moment_sign_known or isotope.spin == 0 or not measured or len(case.ions) > 1:
        return case
    unit = case.describe(moment=(1.0, None))
    guess = 2 * in_unit(measured[0], unit.scale, 1.0).value / sum(possible(unit.ion, unit.scale))
    if isotope.moment and guess * isotope.moment > 0:
        return case
    return case.moved(moment=(guess, 1e-9 * abs(guess)))


def infer(command: Command, entries: Sequence[Entry], options: Mapping[str, Any]) -> Computed:
    """Two ions that are not from a list are a difference."""
    options = dict(options)
    what = unknown_named(options.pop("what"))
    two = len(entries) == 2 and not any(entry.place for entry in entries)
    each = of_a_difference(options, [entry.isotope for entry in entries]) if two else [of_one(options)]
    rows = check_request(command, each)
    groups, places = ([entries], [""]) if two else ([[entry] for entry in entries], places_of(entries))
    if not two:
        check_experiments(entries, options)
    cases, jobs = [], []
    for group, place in zip(groups, places, strict=True):
        with about(place):
            choices = [choices_of(command, *own) for own in zip(group, each, strict=True)]
            cases.append(_checked(what, [entry.ion for entry in group], choices, rows))
            jobs.append(cases[-1].job())
    return Computed(jobs, _solved(cases, jobs, options, places), several=len(groups) > 1)


def _solved(
    cases: Sequence[Case], jobs: Sequence[ComparisonJob], options: Mapping[str, Any], places: Sequence[str]
) -> list[Inference | BoundQEDError]:
    """Each round computes the budgets of all cases that have not settled."""
    failed = CalculationError(f"The inference has not settled after {_MOST_ROUNDS} rounds of budgets.")
    found: list[Inference | BoundQEDError] = [failed] * len(cases)
    pending, first = dict(enumerate(jobs)), dict[int, Compared]()
    for _ in range(_MOST_ROUNDS):
        products = run_jobs(list(pending.values()), options, [places[n] for n in pending]) if pending else []
        done, pending = dict(zip(pending, products, strict=True)), {}
        for n, compared in done.items():
            try:
                if isinstance(compared, BoundQEDError):
                    raise compared
                step = _step(cases[n], jobs[n], first.setdefault(n, compared), compared)
            except BoundQEDError as error:
                found[n] = error
            else:
                if isinstance(step, Inference):
                    found[n] = step
                else:
                    pending[n] = step
    return found


def _step(case: Case, job: ComparisonJob, first: Compared, last: Compared) -> Inference | ComparisonJob:
    if case.what == "boson":
        return inference.of_a_boson(last, job)
    kind = BY_NAME[case.what]
    term, settled = solve(kind(last.point))
    if settled:
        guessed = case.what == "moment" and bool(case.choices[-1].moment)
        return inference.of_an_unknown(first, kind, term, job, tabulated=not guessed)
    moved = case.moved(**{kind.key: (term.value, 1e-9 * abs(term.value))})
    weight = first.budget.weight or 1.0
    return replace(moved, choices=[replace(own, weight=weight) for own in moved.choices]).job()
