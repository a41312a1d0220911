"""From a nuclide and the user's choices to the problem that the effects are given."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from boundqed.api.magnetism import has_odd_nucleon, with_magnetism
from boundqed.budgets.neighbours import neighbour_of
from boundqed.budgets.scale import MEANINGS, Scale
from boundqed.budgets.subject import Subject
from boundqed.effects import EFFECTS
from boundqed.effects.contract import RADIATIVE, STRUCTURE, Approach, Order
from boundqed.effects.left_out import MAIN_START
from boundqed.errors import InputError
from boundqed.inputs.commands import MAGNETISM, Command
from boundqed.inputs.ions import NamedIon
from boundqed.inputs.options import Choices
from boundqed.inputs.states import SEQUENCES
from boundqed.inputs.units import WAVELENGTHS
from boundqed.nuclides.table import Nuclide
from boundqed.physics.configuration import Configuration, State
from boundqed.physics.constants import ELECTRON_MASS_U, INVERSE_ALPHA, INVERSE_ALPHA_UNCERTAINTY
from boundqed.physics.nucleus import Isotope, NuclearModel, Nucleus
from boundqed.physics.observables import Observable, hyperfine
from boundqed.physics.problem import PotentialName, Problem, TabulatedPotential
from boundqed.results.conversion import check_unit
from boundqed.results.records import Ion, Settings

LIGHTEST_B_LIKE = 10
_ODD_RADIUS = 0.25  # relative distance from the table at which a radius is more likely a slip
_ODD_MASS = 0.5  # likewise, in u
_STRONGEST = 0.74  # Z alpha, beyond which no grid has been tried
_LIGHTEST_FERMI = 3  # the Z from which a nucleus is larger than the Fermi model's skin


def subject(command: Command, named: NamedIon, choices: Choices) -> Subject:
    """Raises InputError for what the options and the table of nuclides show to be impossible."""
    isotope, (electrons, state) = named.nuclide, named.resolved(choices.electrons, choices.state)
    if electrons == 5 and isotope.z < LIGHTEST_B_LIKE:
        raise InputError(
            f"B-like ions are computed from Z = {LIGHTEST_B_LIKE} on, and {isotope.label} has {isotope.z}."
        )
    scale = scale_of(command, choices)
    configuration = Configuration.of(state, electrons)
    if scale.observable.field and not configuration.in_field:
        raise InputError(_only_its_energy(command, choices, scale, isotope, configuration))
    nuclear, is_budget = scale.observable.nuclear, command.group is None
    magnetization = _magnetization(command, choices, isotope) if nuclear else None
    ion, warnings = _ion(isotope, choices, electrons, state, magnetization not in (None, "point"))
    if nuclear:
        ion = with_magnetism(ion, isotope, choices)
        if not ion.moment_sign_known:
            warnings.append(
                "The sign of the magnetic moment is not known, so neither is that of A and of the splitting: "
                "they are for the moment shown. To choose, give --moment."
            )
    elif idle := [name for name in MAGNETISM if getattr(choices, name) is not None]:
        warnings.append(
            f"Only hyperfine structure depends on the option '{idle[0]}'; add --of hfs or --of splitting."
        )
    if command.group not in (STRUCTURE, RADIATIVE) and choices.source == "computed":
        ion = _with_mass(ion, isotope, choices, warnings)
    elif choices.nuclear_mass:
        warnings.append("Only recoil depends on the nuclear mass; the one given has no effect here.")
    inverse_alpha, its_uncertainty = choices.inverse_alpha or (INVERSE_ALPHA, INVERSE_ALPHA_UNCERTAINTY)
    if ion.z / inverse_alpha > _STRONGEST:
        raise InputError(
            f"Z alpha is at most {_STRONGEST}, so for {ion.label} 1/alpha is at least "
            f"{ion.z / _STRONGEST:.1f}."
        )
    static = choices.method != "qed"
    if static and (choices.gauge == "feynman" or choices.contour):
        warnings.append(
            "MBPT has a static photon in Coulomb gauge and no contour; those options have no effect."
        )
    radius, observable = ion.rms_radius_fm or isotope.rms_radius_fm, scale.observable
    nucleus = Nucleus(ion.z, _model(isotope, choices), radius, inverse_alpha)
    if nuclear:
        from boundqed.api.magnetization import magnetized  # it loads NumPy

        field, ion, more = magnetized(magnetization, ion, nucleus, choices, is_budget)
        observable, warnings = hyperfine(field), warnings + more
    problem = Problem(
        nucleus,
        observable,
        configuration,
        _start(command, choices, electrons),
        Isotope(ion.a, ion.mass, (ion.moment or 0.0) / (ion.spin or 1.0)) if ion.mass else None,
    )
    approach = Approach(
        choices.accuracy,
        choices.splines,
        choices.max_multipole,
        _max_order(command, choices, observable),
        choices.method,
        gauge="coulomb" if static else choices.gauge or "feynman",
        contour="cx" if static else choices.contour or "cx",
        near=neighbour_of(problem, choices.accuracy) if is_budget and choices.source == "computed" else None,
    )
    exchanges = "method" in command.keywords and electrons > 1
    settings = Settings(
        method=approach.method if exchanges else None,
        gauge=approach.gauge if exchanges else None,
        contour=approach.contour if exchanges and not static else None,
        potential=problem.potential if isinstance(problem.potential, str) else "custom",
        accuracy=choices.accuracy,
        splines=choices.splines,
        max_multipole=choices.max_multipole,
        magnetization="custom" if callable(magnetization) else magnetization,
        of=scale.of,
        max_order=approach.max_order,
        source=None if command.group else choices.source,
    )
    return Subject(problem, approach, ion, settings, scale, its_uncertainty or 0.0, tuple(warnings))


def _only_its_energy(
    command: Command, choices: Choices, scale: Scale, isotope: Nuclide, configuration: Configuration
) -> str:
    what = "Hyperfine structure" if scale.observable.nuclear else "The g factor"
    ion = f"{SEQUENCES[configuration.electrons]} {isotope.label} in the state {configuration.name}"
    by_default = "energy" in command.of and not choices.of
    way = "add --of energy" if by_default else "use 'boundqed budget --of energy' or 'boundqed lines'"
    return (
        f"{what} is computed for H-like, Li-like and B-like ions with n = 1 or 2, not for {ion}. "
        f"For its energy, {way}."
    )


def scale_of(command: Command, choices: Choices) -> Scale:
    of = choices.of or (
        "splitting" if command.name == "hfs" and choices.unit in WAVELENGTHS else command.of[0]
    )
    if of not in command.of:
        raise InputError(
            f"{command.name} is computed for {' and '.join(command.of)}, not for {of}; "
            f"'boundqed budget --of {of}' has every effect."
        )
    check_unit(choices.unit, choices.air, command.name, of)
    return Scale(of, choices.unit or MEANINGS[of][1], choices.air)


def _magnetization(command: Command, choices: Choices, isotope: Nuclide) -> str | Callable[..., Any]:
    if choices.magnetization:
        return choices.magnetization
    if command.group is None and has_odd_nucleon(isotope.a, choices.spin or isotope.spin):
        return "single-particle"
    has_size = choices.magnetic_radius or choices.bohr_weisskopf
    return "point" if command.group is STRUCTURE and not has_size else "ball"


def _with_mass(ion: Ion, isotope: Nuclide, choices: Choices, warnings: list[str]) -> Ion:
    tabulated = isotope.mass * ELECTRON_MASS_U
    if not choices.nuclear_mass:
        if isotope.mass_estimated:
            warnings.append(
                f"The mass of {isotope.label} is not measured: AME2020 estimates it from its neighbours."
            )
        return replace(ion, mass=tabulated, mass_uncertainty=isotope.mass_uncertainty * ELECTRON_MASS_U)
    mass, uncertainty = choices.nuclear_mass
    electrons = (mass - tabulated) / (ion.z * ELECTRON_MASS_U)
    if abs(mass - tabulated) > _ODD_MASS:
        warnings.append(
            f"The nuclear mass {mass:g} u is far from that of {isotope.label}, {tabulated:.6f} u."
        )
    elif abs(electrons - 1) < 0.05:
        warnings.append(
            f"{mass:.10g} u looks like the mass of the atom; the bare nucleus of {isotope.label} has "
            f"{tabulated:.10g} u."
        )
    return replace(ion, mass=mass, mass_uncertainty=uncertainty, mass_source="your input")


def _model(isotope: Nuclide, choices: Choices) -> NuclearModel:
    return choices.nucleus or ("fermi" if isotope.z >= _LIGHTEST_FERMI else "sphere")


def _max_order(command: Command, choices: Choices, observable: Observable) -> Order:
    if command.group is None:
        return "all" if choices.source == "computed" else 2
    orders = command.group.orders
    later = [effect for effect in EFFECTS if effect.group is command.group and effect.order > 1]
    if choices.max_order == "all" and later and not any(effect.supports(observable) for effect in later):
        raise InputError(
            f"For {observable.title}, {command.group.title} is known through the order {orders[0]} in the "
            "electrons' interaction, not to all. A budget has an uncertainty for the rest."
        )
    if choices.max_order is not None and choices.max_order not in orders:
        listed = ", ".join(sorted(map(str, orders)))
        raise InputError(f"The last order of {command.name} is one of {listed}, not {choices.max_order}.")
    return orders[0] if choices.max_order is None else choices.max_order


def _start(command: Command, choices: Choices, electrons: int) -> PotentialName | TabulatedPotential:
    potential, is_budget = choices.potential, command.group is None
    if electrons == 1 and potential not in (None, "coulomb") and (is_budget or isinstance(potential, str)):
        raise InputError(
            "An H-like ion has no other electron to screen the nucleus: leave the potential out."
        )
    if callable(potential):
        from boundqed.physics.dirac.screening import tabulate_potential

        return tabulate_potential(potential)
    if electrons == 5 and potential == "coulomb":
        raise InputError(
            "A B-like ion cannot start from the potential 'coulomb': its 2s and 2p electrons are degenerate "
            f"there, and the orders diverge. Leave the potential out, for '{MAIN_START}'."
        )
    # A budget's first rows are the Coulomb series in any case, so naming that potential changes nothing.
    screened = electrons == 5 or (is_budget and electrons > 1 and choices.source == "computed")
    if potential is None or potential == "coulomb":
        return MAIN_START if screened else "coulomb"
    return potential


def _ion(
    isotope: Nuclide, choices: Choices, electrons: int, state: State, magnetized: bool
) -> tuple[Ion, list[str]]:
    warnings, model = [], _model(isotope, choices)
    radius: float = isotope.rms_radius_fm
    spread: float | None = isotope.rms_radius_uncertainty_fm
    source = isotope.radius_source
    if model == "point" and not magnetized:
        radius, spread, source = 0.0, None, "a point nucleus"
        if choices.rms_radius:
            warnings.append("A point nucleus has no radius; the one given has no effect.")
    elif choices.rms_radius:
        (radius, spread), source = choices.rms_radius, "your input"
        if abs(radius / isotope.rms_radius_fm - 1) > _ODD_RADIUS:
            warnings.append(
                f"The rms radius {radius:g} fm is far from that of {isotope.label}, "
                f"{isotope.rms_radius_fm:g} fm."
            )
    elif not isotope.radius_measured:
        warnings.append(f"The radius is not in our table, so it comes from {source}.")
    ion = Ion(isotope.z, isotope.a, isotope.symbol, state, model, radius, spread, source)
    return replace(ion, isotope_chosen_by=isotope.chosen_by, electrons=electrons), warnings
