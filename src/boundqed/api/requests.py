"""A whole request, from the ions as typed to the files that it asks for."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice
from pkgutil import resolve_name
from typing import Any, TypeVar

from boundqed.api.each_ion import of_a_difference, of_a_scan
from boundqed.api.jobs import Job, ResultJob
from boundqed.api.magnetism import magnetic_isotopes
from boundqed.api.running import about, run_jobs, warn
from boundqed.api.subjects import scale_of, subject
from boundqed.api.traps import trap_job, with_ratio
from boundqed.budgets.assembly import BudgetJob, budget_job
from boundqed.budgets.difference import difference_job
from boundqed.budgets.plausibility import AS_AN_OPTION
from boundqed.budgets.scale import MEANINGS, Scale
from boundqed.budgets.user_rows import check_owners
from boundqed.errors import BoundQEDError, InputError
from boundqed.inputs.budget_rows import EXPERIMENT, UserRow, budget_rows_from, read_budget_rows
from boundqed.inputs.commands import OF_AN_EXPERIMENT, Command, check_keywords
from boundqed.inputs.frames import is_table
from boundqed.inputs.ion_list import AS_TEXT, ion_lines_from, read_ion_list
from boundqed.inputs.ions import NamedIon, check_ion_count, parse_ions
from boundqed.inputs.limits import MAX_IONS
from boundqed.inputs.numbers import parse_measured
from boundqed.inputs.options import Choices, read_choices
from boundqed.inputs.text import located
from boundqed.nuclides.table import Nuclide
from boundqed.results import Budget, Result, Scan
from boundqed.results.conversion import converted
from boundqed.results.files import PathName, as_path, check_outputs, holds_data
from boundqed.results.public import Shown
from boundqed.results.records import Failure
from boundqed.results.views.view import View

IonName = str | int
Ions = IonName | os.PathLike[str] | Iterable[IonName | os.PathLike[str] | Mapping[str, Any]]

Product = TypeVar("Product", bound=Shown)
JobMaker = Callable[[NamedIon, Choices, Sequence[UserRow]], Job[Result | Budget]]

_OPTION = "--measured"
# Columns of a list of ions, and the options whose uncertainties they hold.
_UNCERTAINTY_OF = {
    f"{name}_uncertainty": name for name in ("rms_radius", "moment", "magnetic_radius", "bohr_weisskopf")
}


@dataclass(frozen=True)
class Entry:
    """One ion of a request, with the settings of its own line in a list and the place of that line."""

    ion: NamedIon
    settings: Mapping[str, Any]
    place: str

    @property
    def isotope(self) -> Nuclide:
        return self.ion.nuclide


@dataclass(frozen=True)
class Computed:
    """With `several`, the request was for a list, however many of it could be computed."""

    jobs: Sequence[Job[Any]]
    products: Sequence[Result | Budget | BoundQEDError]
    several: bool

    def only(self) -> Result | Budget:
        (product,) = self.products
        if isinstance(product, BoundQEDError):
            raise product
        return product

    def scan(self) -> Scan[Result | Budget]:
        failures = [
            Failure(job.subject.ion, job.subject.settings, str(product))
            for job, product in zip(self.jobs, self.products, strict=True)
            if isinstance(product, BoundQEDError)
        ]
        return Scan(
            [product for product in self.products if not isinstance(product, BoundQEDError)], failures
        )


def read_entries(ions: Ions) -> list[Entry]:
    """A path stands for a list of ions in a file; a DataFrame or dicts hold the same."""
    entries = []
    several = isinstance(ions, Iterable) and not isinstance(ions, str | bytes) and not is_table(ions)
    items: list[Any] = list(islice(ions, MAX_IONS + 1)) if several else [ions]  # type: ignore[arg-type]
    if rows_of_a_table := len(items) > 1 and all(isinstance(item, Mapping) for item in items):
        items = [items]
    for item in items:
        if isinstance(item, os.PathLike) or is_table(item) or rows_of_a_table:
            lines = read_ion_list(as_path(item)) if isinstance(item, os.PathLike) else ion_lines_from(item)
            entries += [Entry(ion, line.settings, line.where) for line in lines for ion in line.ions]
        else:
            entries += [Entry(ion, {}, "") for ion in parse_ions(item)]
        check_ion_count(len(entries))
    if not entries:
        raise InputError("No ion is named. Name one like Si-28, a range like 6..20, or a file with --ions.")
    return entries


def check_request(command: Command, each: Sequence[Mapping[str, Any]]) -> list[UserRow]:
    """The options, a set for each ion of a difference, and the files to be written. Gives the user's rows."""
    options = each[0]
    check_keywords(command, options)
    for own in each:
        read_choices(own)  # a fault here is the command's, not that of the first line of a list
    rows = options.get("rows")
    inputs = [rows] if isinstance(rows, str | os.PathLike) else []
    check_delivery(options, keep=inputs)
    return [] if rows is None else read_budget_rows(as_path(rows)) if inputs else budget_rows_from(rows)


def check_delivery(options: Mapping[str, Any], keep: Sequence[PathName]) -> None:
    """Raise InputError unless a result could be shown, written and drawn as asked."""
    View().changed(options.get("layout"), options.get("parts"))
    check_outputs(options.get("format"), options.get("output"), options.get("plot"), keep)
    if chosen := [name for name in ("panel", "columns") if options.get(name) is not None]:
        if options.get("plot") is None:
            hint = " For budgets side by side, give --layout columns." * (chosen[0] == "columns")
            raise InputError(f"--{chosen[0]} belongs to a figure: add --plot FILE.{hint}")
        from boundqed.results.views import plots  # it loads Matplotlib

        plots.check_choice(options.get("panel"), options.get("columns"))


def check_experiments(entries: Sequence[Entry], options: Mapping[str, Any]) -> None:
    for name, what in OF_AN_EXPERIMENT.items():
        ions = {entry.ion for entry in entries if name not in entry.settings}
        if options.get(name) is not None and len(ions) > 1:
            raise InputError(
                f"One {what} is given for {len(ions)} ions. A list of ions can hold one for each, in the "
                f"column '{name}'."
            )


def measured_row(choices: Choices) -> list[UserRow]:
    """The option --measured, as if it stood in a table of rows."""
    if not choices.measured:
        return []
    unit, (value, uncertainty) = choices.unit or MEANINGS[choices.of or "g"][1], choices.measured
    return [UserRow(_OPTION, EXPERIMENT, value, uncertainty or 0.0, "your input", unit, None, None, None)]


@contextmanager
def told_as_an_option() -> Iterator[None]:
    """An error about that row gives advice about the option."""
    try:
        yield
    except InputError as error:
        text = str(error)
        for advice, instead in AS_AN_OPTION.items() if text.startswith(_OPTION) else ():
            text = text.replace(advice, instead)
        raise InputError(text) from None


def places_of(entries: Sequence[Entry]) -> list[str]:
    return [entry.place or (entry.isotope.label if len(entries) > 1 else "") for entry in entries]


def _job(command: Command, ion: NamedIon, choices: Choices, rows: Sequence[UserRow]) -> Job[Result | Budget]:
    asked = subject(command, ion, choices)
    return ResultJob(command, asked) if command.group else with_ratio(budget_job(asked, rows), choices)


def answer(command: Command, entries: Sequence[Entry], options: Mapping[str, Any]) -> Computed:
    computed: Computed = resolve_name(command.handler)(command, entries, options)
    return computed


def compute_traps(command: Command, entries: Sequence[Entry], options: Mapping[str, Any]) -> Computed:
    return compute(command, entries, options, trap_job)


def compute(
    command: Command, entries: Sequence[Entry], options: Mapping[str, Any], job: JobMaker | None = None
) -> Computed:
    """Check the whole request, the files to be written too, and only then calculate."""
    nuclides, is_difference = [entry.isotope for entry in entries], command.pair == "always"
    each = of_a_difference(options, nuclides) if is_difference else [options]
    user_rows = check_request(command, each)
    check_experiments(entries, options)
    measured = [row for row in user_rows if is_difference and row.is_of_a_difference]
    user_rows = [row for row in user_rows if row not in measured]
    if len(entries) > 1 and not is_difference:
        entries = _magnetic(command, entries, options)
    places, jobs = places_of(entries), list[Job[Result | Budget]]()
    for entry, own in zip(entries, cycle(each)):
        with about(entry.place):
            jobs.append(
                (job or partial(_job, command))(entry.ion, choices_of(command, entry, own), user_rows)
            )
    subjects = [own.subject for own in jobs]
    if len({each.scale for each in subjects}) > 1:
        raise InputError(
            "One run gives one quantity in one unit, and the lines of this list ask for several."
        )
    check_owners(user_rows, [each.ion for each in subjects])
    warn_of_columns(command, entries)
    if is_difference:
        first, second = (own for own in jobs if isinstance(own, BudgetJob))
        jobs, places = [difference_job(first, second, read_choices(each[0]).weight, measured)], [""]
    else:
        unset = [e.isotope for e in entries if not e.settings.keys() & {"rms_radius", "nuclear_mass"}]
        warn(of_a_scan(options, unset))
    products = [shown(product, subjects[0].scale) for product in run_jobs(jobs, options, places)]
    return Computed(jobs, products, several=len(nuclides) > 1 and not is_difference)


def warn_of_columns(command: Command, entries: Sequence[Entry]) -> None:
    idle = sorted({name for entry in entries for name in entry.settings if not _takes(command, name)})
    warn(f"The column '{name}' has no effect on {command.name}." for name in idle)


def shown(product: Result | Budget | BoundQEDError, scale: Scale) -> Result | Budget | BoundQEDError:
    """As a wavelength, if that was asked for."""
    if isinstance(product, BoundQEDError) or scale.shown == scale.unit:
        return product
    try:
        return converted(product, scale.shown, scale.air)
    except InputError as error:
        return error


def viewed(result: Product, options: Mapping[str, Any]) -> Product:
    return result.view(layout=options.get("layout"), parts=options.get("parts"))


def deliver(result: Product, options: Mapping[str, Any]) -> Product:
    """Writes the files that were asked for, and gives the result as it is to be shown."""
    result = viewed(result, options)
    output, computed = options.get("output"), not isinstance(result, Scan) or bool(result.results)
    if output is not None and not computed and holds_data(output):
        warn([f"No ion was computed, so '{output}' is left as it was."])
    elif output is not None:
        result.save(output, options.get("format"))
    if options.get("plot") is not None and computed:
        result.plot(options["plot"], panel=options.get("panel"), columns=options.get("columns"))
    return result


def _takes(command: Command, column: str) -> bool:
    """A list made for budgets serves hfs too, whatever its column 'of' says."""
    return column.removesuffix("_uncertainty") in command.keywords and (column, command.name) != ("of", "hfs")


def choices_of(command: Command, entry: Entry, options: Mapping[str, Any]) -> Choices:
    """The options of the run, and over them the settings of the ion's own line."""
    own = {
        name: value
        for name, value in entry.settings.items()
        if name in command.keywords and _takes(command, name)
    }
    for name in own.keys() & AS_TEXT:
        with located(name):
            own[name] = parse_measured(own[name], entry.settings.get(f"{name}_uncertainty"))
    merged = {**options, **own}
    tabulated = {"rms_radius": entry.isotope.rms_radius_fm, "moment": entry.isotope.moment}
    for column, name in _UNCERTAINTY_OF.items():
        if column in entry.settings and name in command.keywords:
            value, _ = getattr(read_choices(merged), name) or (tabulated.get(name), None)
            merged[name] = None if value is None else (value, entry.settings[column])
    return read_choices(merged)


def _magnetic(command: Command, entries: Sequence[Entry], options: Mapping[str, Any]) -> Sequence[Entry]:
    """A scan over elements passes over those whose usual isotope has no hyperfine structure."""

    def passed_over(entry: Entry) -> bool:
        with about(entry.place):
            choices = choices_of(command, entry, options)
            nuclear, given = scale_of(command, choices).observable.nuclear, choices.spin or choices.moment
        return nuclear and bool(entry.isotope.chosen_by) and not given and not entry.isotope.moment

    kept = [entry for entry in entries if not passed_over(entry)]
    for isotope in (entry.isotope for entry in entries if kept and passed_over(entry)):
        cause = "its spin is 0" if isotope.spin == 0 else "its moment is not in our table"
        warn([f"{isotope.label} is left out: {cause}. {magnetic_isotopes(isotope)}".strip()])
    return kept or entries
