"""From the user's choices to the job of a trap, and to a budget's measurement as a frequency ratio."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from boundqed.api.subjects import subject
from boundqed.budgets.assembly import BudgetJob, budget_job
from boundqed.budgets.plausibility import check_experiment
from boundqed.effects.names import ErrorSource
from boundqed.errors import InputError
from boundqed.experiments.cyclotron import EXPERIMENT, Cyclotron, given, ion_mass
from boundqed.experiments.second_order import Shielding
from boundqed.experiments.trap import TrapJob
from boundqed.inputs.budget_rows import UserRow
from boundqed.inputs.commands import MAGNETISM, commands
from boundqed.inputs.ions import NamedIon
from boundqed.inputs.options import Choices
from boundqed.physics.constants import BOHR_MAGNETON_HZ, HARTREE_MHZ
from boundqed.results.records import Row

_WEAK = 0.1  # of the fine structure: the most that mu_B B may be, for a series in the field


def budget_of(named: NamedIon, choices: Choices, of: str, rows: Sequence[UserRow] = ()) -> BudgetJob:
    """With only those of the choices that concern this observable."""
    idle: dict[str, Any] = dict.fromkeys(() if of == "hfs" else MAGNETISM)
    own = replace(choices, of=of, unit={"hfs": "MHz", "energy": "Hz"}.get(of), air=False, **idle)
    return budget_job(subject(commands()["budget"], named, own), rows, brief=True)


def measured_ratio(choices: Choices) -> Row | None:
    return choices.ratio and given(choices.ratio, EXPERIMENT)


def with_ratio(job: BudgetJob, choices: Choices) -> BudgetJob:
    """The budget with the g that a measured ratio stands for as its experiment."""
    ion, additions, ratio = job.subject.ion, job.additions, measured_ratio(choices)
    if ratio is None:
        idle = ["Only a frequency ratio needs the ion's mass; add --ratio."] * bool(choices.ion_mass)
        return replace(job, additions=replace(additions, warnings=[*additions.warnings, *idle]))
    if job.subject.scale.of != "g":
        raise InputError(f"A frequency ratio measures g, and this is a budget of {job.subject.scale.of}.")
    _check_alone(job)
    mass, warnings = ion_mass(ion, choices.ion_mass)
    cyclotron = Cyclotron(ion, mass)
    if not cyclotron.is_the_electrons(ratio):
        raise InputError(
            "This ratio looks like that of a g_F, not of the electron's g: 'boundqed trap' takes it."
        )
    source = f"Your frequency ratio {ratio}, with the ion's mass {mass} u"
    experiment = replace(ratio / cyclotron.per_g, origin="user", source=source)
    return replace(
        job, additions=replace(additions, experiment=experiment, warnings=[*additions.warnings, *warnings])
    )


def trap_job(named: NamedIon, choices: Choices, rows: Sequence[UserRow]) -> TrapJob:
    job = ratio_job(named, choices, rows, measured_ratio(choices), magnetic=_has_spin(named, choices))
    field = choices.field and given(choices.field, ErrorSource("the field"))
    job = replace(
        job,
        field=field,
        fine=job.fine or (_fine_structure(named, choices, job.g) if field is not None else ()),
    )
    if field is not None and job.fine:
        _check_weak(job.g, field.value)
    if job.shielding is None:
        unknown = named.nuclide.spin != 0
        note = (
            f"The spin or the moment of {named.nuclide.label} is not in the table, so the nucleus is taken "
            "to have none. Give --spin and --moment."
        )
        return replace(job, own_warnings=[*job.own_warnings, *[note] * unknown])
    budget = budget_of(named, choices, "hfs")
    if not choices.hyperfine_constant:
        return replace(job, hyperfine=budget)
    constant = given(choices.hyperfine_constant, ErrorSource("the hyperfine constant"))
    try:
        check_experiment(constant, budget.subject.ion, budget.subject.scale)
    except InputError as error:
        text = str(error).replace("the experiment", "The hyperfine constant")
        raise InputError(text.replace("say so under 'unit'.", "convert it to MHz.")) from None
    return replace(job, hyperfine=constant)


def ratio_job(
    named: NamedIon, choices: Choices, rows: Sequence[UserRow], ratio: Row | None, magnetic: bool = False
) -> TrapJob:
    """No more than turns a ratio into g. That has the nucleus's moment if it is `magnetic`, or of a g_F."""
    g = budget_of(named, choices, "g", rows)
    if ratio:
        _check_alone(g)
    ion = g.subject.ion
    mass, warnings = ion_mass(ion, choices.ion_mass)
    nuclear = budget_of(named, choices, "hfs").subject if magnetic else None
    if ratio and not Cyclotron(nuclear.ion if nuclear else ion, mass).is_the_electrons(ratio):
        nuclear = nuclear or budget_of(named, choices, "hfs").subject
    if nuclear is None:
        return TrapJob(g, Cyclotron(ion, mass), ratio, own_warnings=warnings)
    fine = _fine_structure(named, choices, g)
    return TrapJob(
        g, Cyclotron(nuclear.ion, mass), ratio, shielding=Shielding(nuclear), fine=fine, own_warnings=warnings
    )


def _check_alone(job: BudgetJob) -> None:
    if job.additions.experiment:
        raise InputError("Your rows have a measurement too; give either that or the ratio.")


def _has_spin(named: NamedIon, choices: Choices) -> bool:
    """Levels in a field need the spin and the moment, so there a lack of either is an error."""
    asked = choices.hyperfine_constant or any(getattr(choices, name) for name in MAGNETISM)
    return bool(asked or named.nuclide.moment or (choices.field and named.nuclide.spin != 0))


def _fine_structure(named: NamedIon, choices: Choices, g: BudgetJob) -> list[BudgetJob]:
    """The distance enters only corrections, so it does with a lower accuracy."""
    level = g.subject.problem.valence
    rough = replace(choices, accuracy="standard" if choices.accuracy == "high" else "quick", state=None)
    ion = named._replace(electrons=g.subject.ion.electrons)
    return [
        budget_of(ion._replace(state=own.name), rough, "energy")
        for own in (level, level.partner)
        if level.ell
    ]


def _check_weak(g: BudgetJob, field: float) -> None:
    ion, alpha = g.subject.ion, g.subject.problem.alpha
    least = (ion.z - ion.electrons + 1) ** 4 * alpha**2 / 32 * HARTREE_MHZ * 1e6
    if field * BOHR_MAGNETON_HZ > _WEAK * least:
        raise InputError(
            f"At {field:g} T the field mixes the two 2p levels of {ion.label} too strongly for a series "
            f"in it; the most is {_WEAK * least / BOHR_MAGNETON_HZ:.2g} T."
        )
