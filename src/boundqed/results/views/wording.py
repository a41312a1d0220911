"""The words for an ion, its settings and its terms, shared by tables and plots."""

from collections.abc import Mapping, Sequence
from typing import Any

from boundqed.effects import EFFECTS
from boundqed.effects.contract import SERIES
from boundqed.effects.names import TermId
from boundqed.inputs.states import SEQUENCES
from boundqed.inputs.units import WAVELENGTHS
from boundqed.physics.configuration import STATES
from boundqed.physics.constants import INVERSE_ALPHA, INVERSE_ALPHA_UNCERTAINTY
from boundqed.results.laboratory import meaning
from boundqed.results.records import BudgetRecord, InferenceRecord, Ion, LineRecord, ResultRecord, Settings
from boundqed.results.views.notation import Number, spin_text

AnyRecord = ResultRecord | BudgetRecord

METHODS = {"qed": "QED", "mbpt": "MBPT", "mbpt-neg": "MBPT-neg"}
ORIGINS = {"computed": "computed here", "user": "yours"}
DIRAC_VALUE = "Dirac value"
_OBSERVABLES = {
    "g": "g factor",
    "energy": "valence energy",
    "hfs": "hyperfine constant A",
    "splitting": "hyperfine splitting",
}
_MODELS = {"fermi": "Fermi", "sphere": "uniform sphere", "point": "point charge"}
_MAGNETIZATIONS = {
    "point": "point dipole",
    "ball": "uniformly magnetised ball",
    "shell": "magnetised shell",
    "single-particle": "single-particle magnetisation",
    "custom": "your own magnetisation",
}
_CORES = {3: "1s^2 ", 5: "1s^2 2s^2 "}
_SPELLINGS = {
    "self energy": "self-energy",
    "uehling": "Uehling",
    "wichmann kroll": "Wichmann-Kroll",
    "polarization": "polarisation",
    "polarized": "polarised",
    "one loop higher orders": "higher orders",
    "two loop screening": "screening",
    "two loop": "published terms",
    "kallen sabry": "Källén-Sabry",
    "breit": "Breit",
    "coulomb": "Coulomb",
    "qed": "QED",
    "one photon": "one-photon",
    "two photon": "two-photon",
    " photon": " (photon line)",
    "three electron": "three-electron",
}


def exponent(record: AnyRecord) -> int:
    """A g factor is shown in units of 1e-6, as in the literature."""
    return -6 if record.unit == "1" else 0


def unit_text(record: AnyRecord) -> str:
    return "1e-6" if record.unit == "1" else record.unit + " in air" * bool(record.settings.air)


def observable(record: AnyRecord) -> str:
    """The first release saved no `of`."""
    return record.settings.of or (
        "hfs" if record.quantity == "hfs" else "g" if record.unit == "1" else "energy"
    )


def symbol(record: AnyRecord) -> str:
    return "lambda" if record.unit in WAVELENGTHS else {"g": "g", "hfs": "A"}.get(observable(record), "E")


def scaled_name(record: AnyRecord) -> str:
    return "F(Z alpha)" if record.ion.spin is None else "D(Z alpha)"


def subtracted(record: AnyRecord) -> Ion | None:
    return record.subtracted if isinstance(record, BudgetRecord | InferenceRecord) else None


def ions_of(record: AnyRecord) -> list[Ion]:
    return [record.ion, *filter(None, [subtracted(record)])]


def hydrogenic(records: Sequence[AnyRecord]) -> bool:
    return all(ion.electrons == 1 for record in records for ion in ions_of(record))


def observable_name(records: Sequence[AnyRecord]) -> str:
    name = _OBSERVABLES.get(observable(records[0]), observable(records[0]))
    return name.removeprefix("valence ") if all(record.ion.electrons == 1 for record in records) else name


def listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def title(records: Sequence[AnyRecord]) -> str:
    """What was computed, and for which ion or kind of ions."""
    first = records[0]
    if isinstance(first, LineRecord):
        return _title_of_lines([record for record in records if isinstance(record, LineRecord)])
    name = observable_name(records)
    ions = {ions_title(record) for record in records}
    whose = ions.pop() if len(ions) == 1 else sequences(records)
    if first.quantity == "trap":
        text = f"{whose} in a trap"
    elif first.quantity == "infer":
        text = f"the {inferred(first)} from the {name} of {whose}"
    elif first.quantity == "difference":
        text = f"{name} difference" + (f": {whose}" if len(records) == 1 else f"s of {whose}")
    elif first.quantity == "budget":
        text = f"{name} budget{'s' if len(records) > 1 else ''} of {whose}"
    elif first.quantity in _OBSERVABLES:
        text = f"{name} of {whose}"
    else:
        text = f"{group_title(first.quantity)} in the {name} of {whose}"
    return text if text.startswith("g ") else text[:1].upper() + text[1:]


def inferred(record: AnyRecord) -> str:
    key = next(iter(record.terms))
    return "coupling of a new boson" if key == "coupling" else meaning(key).words


def _title_of_lines(records: Sequence[LineRecord]) -> str:
    first, ions = records[0], {_ion_name(record.ion) for record in records}
    whose = f"{sequence(first.ion)} {ions.pop()}" if len(ions) == 1 else sequences(records)
    if len({frozenset(record.levels_ev) for record in records}) > 1:
        return f"Lines of {whose}"
    return f"The line {line_title(first)} of {whose}"


def line_title(record: LineRecord) -> str:
    return record.line + f" ({levels(record)})" * (record.line != levels(record))


def levels(record: LineRecord) -> str:
    assert record.subtracted
    return f"{record.ion.state}-{record.subtracted.state}"


def ion_title(ion: Ion) -> str:
    return f"{_ion_name(ion)}, {state_title(ion)}"


def _charge(ion: Ion) -> str:
    return {0: "", 1: "+"}.get(ion.z - ion.electrons, f"{ion.z - ion.electrons}+")


def _ion_name(ion: Ion) -> str:
    return f"{ion.label} ({ion.symbol}{_charge(ion)}, Z = {ion.z})"


def charged(ion: Ion) -> str:
    """28Si11+, or the nuclide of a neutral atom."""
    return f"{ion.a}{ion.symbol}{_charge(ion)}" if _charge(ion) else ion.label


def state_title(ion: Ion) -> str:
    """With its configuration: 1s^2 2s, 1s^2 1S0 or 1s2p 3P1."""
    own = STATES.get(ion.electrons, {}).get(ion.state)
    if own and own.vacancies:
        return f"1s{'^2' if own.equivalent else own.valence.name[:2]} {ion.state[-3:]}"
    return _CORES.get(ion.electrons, "") + ion.state


def ions_title(record: AnyRecord) -> str:
    if other := subtracted(record):
        return f"{ion_title(record.ion)}, less {weight_text(record)}{ion_title(other)}"
    return ion_title(record.ion)


def label(record: AnyRecord) -> str:
    """The nuclide; of a difference, both ions with what tells them apart."""
    if isinstance(record, LineRecord) or not (other := subtracted(record)):
        return record.ion.label
    first, second = ion_names([record.ion, other])
    return f"{first} less {weight_text(record)}{second}"


def ion_names(ions: Sequence[Ion]) -> list[str]:
    """Each nuclide, with the sequence and the state if these are not the same for all."""
    mixed, states = len({i.electrons for i in ions}) > 1, len({i.state for i in ions}) > 1
    return [" ".join([*[sequence(ion)] * mixed, ion.label, *[ion.state] * states]) for ion in ions]


def sequence(ion: Ion) -> str:
    return SEQUENCES.get(ion.electrons, f"{ion.electrons}-electron")


def term_name(key: str, settings: Settings) -> str:
    """The last part of a term's key, in words. With screening, an order also holds its counterterms."""
    if settings.potential == "coulomb":
        orders = {"zeroth_order": "Dirac", "one_photon": "one-photon", "two_photon": "two-photon"}
    else:
        orders = {"zeroth_order": "zeroth order", "one_photon": "first order", "two_photon": "second order"}
    name = TermId.parse(key).name.replace("_", " ")
    for plain, spelt in _SPELLINGS.items():
        name = name.replace(plain, spelt)
    if name.isdecimal():
        return f"order {name}"
    return f"{name} order" if name in ("zeroth", "first", "second") else orders.get(key, name)


def full_name(key: str, settings: Settings) -> str:
    """A term with those that it is a part of."""
    return ", ".join(term_name(term.key, settings) for term in TermId.parse(key).lineage)


def naming(records: Sequence[AnyRecord]) -> Settings:
    """Among mixed potentials, the screened names of the orders are the ones that are true of all."""
    return next((r.settings for r in records if r.settings.potential != "coulomb"), records[0].settings)


def facts(record: AnyRecord) -> list[tuple[str, str]]:
    """The input, repeated above a table."""
    settings, ions = record.settings, ions_of(record)
    lines = [("isotope", f"{i.label}, the {i.isotope_chosen_by}") for i in ions if i.isotope_chosen_by]
    two_nuclei = len({(i.label, _nucleus(i)) for i in ions}) > 1
    lines += [("nucleus", f"{i.label}: " * two_nuclei + _nucleus(i)) for i in ions]
    lines += [("moment", f"{i.label}: " * two_nuclei + _moment(i)) for i in ions if i.moment is not None]
    spread = [i for i in ions if i.bohr_weisskopf or i.bohr_weisskopf_uncertainty]
    lines += [("magnetisation", f"{i.label}: " * two_nuclei + _magnetization(i)) for i in spread]
    if alpha := own_alpha(record):
        lines.append(("1/alpha", f"{alpha}, from your input"))
    if mixing := record.convergence.get("mixing"):
        lines.append(("mixing", ", ".join(f"{share:.4f} of (1s {level})" for level, share in mixing.items())))
    lines += [("method", method_text(record)), ("accuracy", _accuracy(settings, record.convergence))]
    return list(dict.fromkeys(lines))


def _moment(ion: Ion) -> str:
    sign = " (its sign is not known)" if ion.moment_sign_known is False else ""
    moment = f"I = {spin_text(ion.spin or 0)}, mu = {magnetic_moment(ion)} nuclear magnetons{sign}"
    return f"{moment}, from {ion.moment_source}"


def _magnetization(ion: Ion) -> str:
    text = f"takes {fraction(ion)} off the 1s value, from {ion.bohr_weisskopf_source}"
    own = Number(ion.magnetic_radius_fm or 0.0, ion.magnetic_radius_uncertainty_fm or 0.0)
    return text + f"; rms radius {own} fm, from your input" * bool(ion.magnetic_radius_fm)


def fraction(ion: Ion) -> Number:
    value, uncertainty = ion.bohr_weisskopf or 0.0, ion.bohr_weisskopf_uncertainty
    return Number(value, uncertainty) if uncertainty else Number(float(f"{value:.4g}"))


def radius(ion: Ion) -> Number:
    return Number(ion.rms_radius_fm, ion.rms_radius_uncertainty_fm or 0.0)


def inverse_alpha(record: AnyRecord) -> Number:
    """Earlier releases saved no uncertainty, and took the tabulated value."""
    value = record.constants.get("inverse_alpha", INVERSE_ALPHA)
    return Number(value, record.constants.get("inverse_alpha_uncertainty", INVERSE_ALPHA_UNCERTAINTY))


def own_alpha(record: AnyRecord) -> Number | None:
    """The inverse of alpha, unless it is the tabulated one."""
    alpha = inverse_alpha(record)
    return None if (alpha.value, alpha.uncertainty) == (INVERSE_ALPHA, INVERSE_ALPHA_UNCERTAINTY) else alpha


def magnetic_moment(ion: Ion) -> Number:
    return Number(ion.moment or 0.0, ion.moment_uncertainty or 0.0)


def model_text(ion: Ion) -> str:
    return _MODELS.get(ion.nucleus, ion.nucleus)


def method_text(record: AnyRecord) -> str:
    settings = record.settings
    parts = [METHODS.get(settings.method, settings.method)] if settings.method else []
    if settings.gauge:
        gauge = f"{settings.gauge.title()} gauge"
        static = f"static photon in {gauge}" if settings.method in ("mbpt", "mbpt-neg") else gauge
        parts.append(f"{gauge}, contour {settings.contour}" if settings.contour else static)
    parts.append(f"{settings.potential.title()} potential")
    if settings.max_order is not None and record.ion.electrons > 1:
        reach = "all orders" if settings.max_order == "all" else f"through order {settings.max_order}"
        parts.append(f"{reach} in the electrons' interaction")
    if settings.magnetization:
        parts.append(_MAGNETIZATIONS.get(settings.magnetization, settings.magnetization))
    return ", ".join(parts)


def setup(record: AnyRecord) -> dict[str, str]:
    """Everything but the nuclide that can differ between the lines of a scan."""
    ion = record.ion
    which = {"line": record.line} if isinstance(record, LineRecord) else {"state": ion.state}
    chosen = {"sequence": sequence(ion), **which, "nucleus": ion.nucleus, **vars(record.settings)}
    del chosen["of"], chosen["air"]
    return {name.replace("_", " "): "" if value is None else str(value) for name, value in chosen.items()}


def varying(setups: Sequence[Mapping[str, str]]) -> list[str]:
    return [name for name in setups[0] if len({setup[name] for setup in setups}) > 1]


def merge_notes(notes_of_ions: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Each note once, headed by the ions that it concerns unless it concerns them all."""
    concerned: dict[str, list[str]] = {}
    for label, notes in notes_of_ions:
        for note in notes:
            concerned.setdefault(note, []).append(label)
    return [
        note if len(labels) == len(notes_of_ions) else f"{', '.join(dict.fromkeys(labels))}: {note}"
        for note, labels in concerned.items()
    ]


def group_title(name: str) -> str:
    groups = [*SERIES, *(effect.group for effect in EFFECTS if effect.group)]
    return next((group.title for group in groups if group.name == name), name.replace("_", " "))


def sequences(records: Sequence[AnyRecord]) -> str:
    ions = sorted((record.ion for record in records), key=lambda ion: ion.electrons)
    return f"{listed(list(dict.fromkeys(map(sequence, ions))))} ions"


def weight_text(record: AnyRecord) -> str:
    weight = getattr(record, "weight", None)
    return "" if weight in (None, 1) else f"{weight:.10g} times "


def _nucleus(ion: Ion) -> str:
    size = f", rms radius {radius(ion)} fm, from {ion.radius_source}" if ion.rms_radius_fm else ""
    mass = f"; mass {ion.mass:.8g} u" if ion.mass else ""
    if ion.mass and ion.mass_source:
        mass = f"; mass {Number(ion.mass, ion.mass_uncertainty or 0.0)} u, from {ion.mass_source}"
    return model_text(ion) + size + mass


def _accuracy(settings: Settings, convergence: Mapping[str, Any]) -> str:
    text = settings.accuracy
    if settings.splines is not None or settings.max_multipole is not None:
        text += ", with the size fixed by hand"
    if isinstance(convergence.get("splines"), tuple) and convergence["splines"]:
        text += f"; bases of {', '.join(map(str, convergence['splines']))} splines"
    if isinstance(convergence.get("max_multipole"), int):
        text += f", multipoles to J = {convergence['max_multipole']}"
    return text
