"""Choosing parts and ions, computing each case once, and comparing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from boundqed.api.jobs import Job, ResultJob
from boundqed.api.running import run_jobs
from boundqed.api.subjects import subject
from boundqed.budgets.assembly import budget_job
from boundqed.errors import BoundQEDError, InputError
from boundqed.inputs.choices import choose
from boundqed.inputs.commands import commands
from boundqed.inputs.ions import NamedIon, parse_ions
from boundqed.inputs.options import read_choices
from boundqed.nuclides.table import Nuclide
from boundqed.reproduce.checks import Case, Part, parts
from boundqed.reproduce.comparison import paper
from boundqed.reproduce.report import Report, Section
from boundqed.results import Budget, Result
from boundqed.results.files import PathName, as_path, check_writable

_ROMAN = {"i": "table1", "ii": "table2", "iii": "table3", "iv": "table4"}


def reproduce_paper(
    names: Sequence[str], ions: Sequence[str], folder: PathName, accuracy: str | None, run: Mapping[str, Any]
) -> Report:
    """No `names` means every part, and no `ions` all of the paper's."""
    level = read_choices({"accuracy": accuracy}).accuracy
    chosen = _chosen_parts(names, ions)
    destination = _prepared(folder)
    cases = list(
        dict.fromkeys(case for part in chosen.values() for check in part.checks for case in check.cases)
    )
    products = run_jobs([_job(case, level) for case in cases], run, [case.ion for case in cases])
    computed = dict(zip(cases, products, strict=True))
    sections = {name: _section(name, part, computed) for name, part in chosen.items()}
    if {"figure", "table3"} <= sections.keys():  # the same numbers are not judged twice
        sections["figure"] = replace(sections["figure"], comparisons=[], errors=[])
    report = Report(list(sections.values()), level)
    report.write(destination)
    return report


def _chosen_parts(names: Sequence[str], ions: Sequence[str]) -> dict[str, Part]:
    known = parts()
    wanted = {_part_name(word, known) for name in names for word in name.split(",")}
    labels = {label for text in ions for label in _paper_ions(text)}
    chosen = {}
    for name, part in known.items():
        # The limit Z -> 0 needs all its ions, so a choice of ions keeps it only if it is named.
        checks = [
            c for c in part.checks if not labels or c.ion in labels or (c.ion is None and name in wanted)
        ]
        if name in wanted and not checks:
            has = ", ".join(str(check.ion) for check in part.checks)
            raise InputError(f"{name} has none of the chosen ions; it has {has}.")
        if checks and (name in wanted or not wanted):
            chosen[name] = replace(part, checks=checks)
    return chosen


def _part_name(word: str, known: Mapping[str, Part]) -> str:
    number = word.strip().casefold().removeprefix("table").strip(" -_")
    return choose("part", _ROMAN.get(number, f"table{number}" if number.isdecimal() else word), known)


def _paper_ions(text: str) -> list[str]:
    """Those of the paper's ions that `text` names. A bare element stands for the paper's isotope."""
    named, theirs = parse_ions(text), [_isotope(label) for label in paper()["table3"]]
    if any(ion.electrons not in (None, 3) or ion.state not in (None, "2s") for ion in named):
        raise InputError(f"The paper has no value for {text}: its ions are Li-like, in the state 2s.")
    asked = [ion.nuclide for ion in named]
    found = [t.label for t in theirs if any(a.z == t.z and (a.chosen_by or a.a == t.a) for a in asked)]
    if not found:
        closest = min(theirs, key=lambda ion: abs(ion.z - asked[0].z))
        raise InputError(
            f"The paper has no value for {text}; the nearest is {closest.label}. "
            f"It has {', '.join(paper()['table3'])}."
        )
    return found


def _prepared(folder: PathName) -> Path:
    path = as_path(folder)
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder '{folder}': {error.strerror}.") from None
    check_writable(path / "report.md")
    return path


def _isotope(label: str) -> Nuclide:
    return parse_ions(label)[0].nuclide


def _job(case: Case, accuracy: str) -> Job[Result | Budget]:
    options = {"method": case.method, "gauge": case.gauge, "contour": case.contour, "source": case.budget}
    command = commands()["budget" if case.budget else "g"]
    asked = subject(command, NamedIon(_isotope(case.ion)), read_choices({**options, "accuracy": accuracy}))
    return budget_job(asked, []) if case.budget else ResultJob(command, asked)


def _section(name: str, part: Part, computed: Mapping[Case, Result | Budget | BoundQEDError]) -> Section:
    results, comparisons, errors = [], [], []
    for check in part.checks:
        products = [computed[case] for case in check.cases]
        done = [product for product in products if not isinstance(product, BoundQEDError)]
        if len(done) == len(products):
            results.append(done)
            comparisons += check.compare(*done)
        errors += [
            f"{case.ion}, {case.method}: {product}"
            for case, product in zip(check.cases, products, strict=True)
            if isinstance(product, BoundQEDError)
        ]
    return Section(name, part, results, comparisons, errors)
