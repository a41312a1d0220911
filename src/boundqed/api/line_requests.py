"""From ions and the names of lines to a job for each line. Lines that share a level share its work."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from boundqed.api.each_ion import of_a_scan
from boundqed.api.requests import (
    Computed,
    Entry,
    check_request,
    choices_of,
    measured_row,
    places_of,
    shown,
    told_as_an_option,
    warn_of_columns,
)
from boundqed.api.running import about, run_jobs, warn
from boundqed.api.subjects import subject
from boundqed.budgets.assembly import budget_job
from boundqed.budgets.line import LineJob, line_job
from boundqed.budgets.user_rows import check_owners
from boundqed.errors import BoundQEDError, InputError
from boundqed.inputs.budget_rows import UserRow
from boundqed.inputs.choices import shorten
from boundqed.inputs.commands import Command, commands
from boundqed.inputs.ions import DEFAULT_ELECTRONS, NamedIon
from boundqed.inputs.limits import MAX_IONS
from boundqed.inputs.lines import Levels, Wanted, each_once, parse_lines
from boundqed.inputs.options import Choices
from boundqed.inputs.states import SEQUENCES, electrons_implied

_UNIT = "eV"


def compute_lines(command: Command, entries: Sequence[Entry], options: Mapping[str, Any]) -> Computed:
    rows = check_request(command, [options])
    measured = [row for row in rows if row.is_of_a_difference]
    rows = [row for row in rows if row not in measured]
    asked = _asked(command, entries, options)
    if (measured or options.get("measured") is not None) and len(asked) > 1:
        raise InputError(
            f"One measurement is given for {len(asked)} lines. Choose one with --line; or a list of ions can "
            "hold one for each, in the columns 'line' and 'measured'."
        )
    jobs = []
    for entry, ion, choices, levels in asked:
        with about(entry.place), told_as_an_option():
            jobs.append(_job(ion, choices, levels, rows, measured))
    check_owners(
        rows, [own.subject.ion for job in jobs for own in (job.difference.first, job.difference.second)]
    )
    warn_of_columns(command, entries)
    warn(
        of_a_scan(
            options, [e.isotope for e in entries if not e.settings.keys() & {"rms_radius", "nuclear_mass"}]
        )
    )
    if any(entry.ion.state for entry in entries):
        warn(["An ion's state does not choose its lines; --line does."])
    products = run_jobs(jobs, options, places_of([entry for entry, *_ in asked]))
    results = [shown(product, job.subject.scale) for job, product in zip(jobs, products, strict=True)]
    named = [
        type(own)(f"the line {job.name}: {own}") if isinstance(own, BoundQEDError) else own
        for job, own in zip(jobs, results, strict=True)
    ]
    return Computed(jobs, named, several=len(jobs) > 1)


def _asked(
    command: Command, entries: Sequence[Entry], options: Mapping[str, Any]
) -> list[tuple[Entry, NamedIon, Choices, Levels]]:
    """Each line of each ion. An ion passes over what is meant for the run's other sequences."""
    asked: list[tuple[Entry, NamedIon, Choices, Levels]] = []
    unused: dict[str, tuple[Wanted, int]] = {}
    used = set()
    for entry in entries:
        with about(entry.place):
            choices, ion = choices_of(command, entry, options), entry.ion
            stated = (
                ion.electrons or choices.electrons or (electrons_implied(ion.state) if ion.state else None)
            )
            found: dict[int, list[Levels]] = {}
            for wanted in choices.line or parse_lines("all"):
                electrons = stated or (
                    DEFAULT_ELECTRONS if DEFAULT_ELECTRONS in wanted.levels else min(wanted.levels)
                )
                if electrons in wanted.levels:
                    found.setdefault(electrons, []).extend(wanted.levels[electrons])
                    used.add(wanted.typed)
                else:
                    unused[wanted.typed] = wanted, electrons
            if not found:
                raise InputError(_of_another_sequence(wanted, electrons))
            own = [(count, levels) for count, lines in found.items() for levels in each_once(lines)]
            if "measured" in entry.settings and len(own) > 1:
                raise InputError(
                    f"one measurement is given for {len(own)} lines; name it in a column 'line'."
                )
            asked += [(entry, ion._replace(electrons=count), choices, levels) for count, levels in own]
        if len(asked) > MAX_IONS:
            raise InputError(
                f"One run takes at most {MAX_IONS} lines; split the list, or choose with --line."
            )
    for typed in sorted(unused.keys() - used):
        raise InputError(_of_another_sequence(*unused[typed]))
    return asked


def _of_another_sequence(wanted: Wanted, electrons: int) -> str:
    owners = " and ".join(SEQUENCES[count] for count in sorted(wanted.levels))
    return f"The line {shorten(wanted.typed)} is one of {owners} ions, not of {SEQUENCES[electrons]} ones."


def _job(
    ion: NamedIon, choices: Choices, levels: Levels, rows: Sequence[UserRow], measured: Sequence[UserRow]
) -> LineJob:
    if measured and choices.measured:
        raise InputError("Your rows have a measurement too; give either that or --measured.")
    choices = replace(choices, of="energy", unit=choices.unit or _UNIT)
    one, other = (
        budget_job(subject(commands()["difference"], ion._replace(state=state), choices), rows, brief=True)
        for state in levels
    )
    return line_job(one, other, [*measured, *measured_row(choices)])
