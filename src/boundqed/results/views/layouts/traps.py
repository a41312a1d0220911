"""The sheets of a trap, and of a scan of them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from boundqed.results.laboratory import meaning, quantum_numbers
from boundqed.results.records import Term, TrapRecord
from boundqed.results.views import wording
from boundqed.results.views.captions import caption
from boundqed.results.views.grouping import all_keys
from boundqed.results.views.layouts.common import ScanLines, Sources
from boundqed.results.views.notation import Number, spin_text
from boundqed.results.views.sheet import Cell, Line, Sheet

_LABELS = {"f": "F", "m_f": "m_F", "m_j": "m_j", "m_i": "m_I"}
_FREQUENCIES = ("Hz", "kHz", "MHz", "GHz", "THz")
_LEGEND = "Parentheses hold the whole uncertainty, that of every input included."
_POWERS = (
    "A level has g m mu_B B + g2 (mu_B B)^2 / mc^2 + g3 (mu_B B)^3 / (mc^2)^2; g2 is even in m, and g3 odd."
)
_LEVELS = "Levels are counted from the centre of the level without a field."
_WITH_SPIN = (
    "F is what a level becomes without a field; m_j and m_I are those of its largest part in this one."
)
_STRENGTH = "The strength is the square of the magnetic moment between the two levels, in Bohr magnetons."


def _scale(key: str, uncertainties: Iterable[float]) -> tuple[int, str]:
    """A power of ten in which these need no trailing zeros, and the unit with that."""
    unit, largest = meaning(key).unit, max(uncertainties)
    if key.startswith("shielding"):
        return -6, "1e-6"
    steps = max(math.ceil(math.log10(largest / 99) / 3), 0) if largest else 0
    if unit in _FREQUENCIES:
        steps = min(steps, len(_FREQUENCIES) - 1 - _FREQUENCIES.index(unit))
        return 3 * steps, _FREQUENCIES[_FREQUENCIES.index(unit) + steps]
    return 3 * steps, f"1e{3 * steps} {unit}".rstrip() if steps else unit


def _cell(key: str, term: Term, power: int) -> Number:
    return Number(term.value, term.uncertainty, power, digits=None if "." in key else 2)


def _frequencies(
    lines: Sequence[Mapping[str, float]], value: str, uncertainty: str
) -> tuple[list[Number], str]:
    power, unit = _scale("larmor", (line[uncertainty] for line in lines))
    return [Number(line[value], line[uncertainty], power, digits=2) for line in lines], unit


def trap_sheets(record: TrapRecord) -> list[Sheet]:
    sources, lines = Sources(), []
    for key, term in record.terms.items():
        origin = wording.ORIGINS.get(term.origin or "computed", term.origin or "")
        power, unit = _scale(key, [term.uncertainty])
        cells: list[Cell] = [
            meaning(key).words,
            _cell(key, term, power),
            unit,
            origin,
            sources.mark(term.source),
        ]
        lines.append(Line(cells, indent=int("." in key), rule_above=key == "measured_ratio"))
    facts = wording.facts(record)
    if record.field_tesla is not None:
        facts.append(("field", f"{Number(record.field_tesla.value, record.field_tesla.uncertainty)} T"))
    notes = [
        *_verdict(record),
        _LEGEND,
        *[_POWERS] * ("fine_structure" in record.terms),
        *record.notes,
        *sources.notes(),
    ]
    main = Sheet(
        wording.title([record]), ["quantity", "value", "unit", "origin", "source"], lines, facts, notes
    )
    words = caption("Mass, g factor and frequencies of {ions} in a Penning trap" + _at(record), [record])
    return [replace(main, caption=words), *_in_the_field(record, "")]


def _at(record: TrapRecord) -> str:
    field = record.field_tesla
    return "" if field is None else f" at {Number(field.value, field.uncertainty)} T"


def _verdict(record: TrapRecord) -> list[str]:
    if record.deviation_sigma is None:
        return []
    side = "above" if record.deviation_sigma > 0 else "below"
    return [f"Theory lies {abs(record.deviation_sigma):.1f} sigma {side} the measured g."]


def _in_the_field(record: TrapRecord, whose: str) -> list[Sheet]:
    if not record.levels:
        return []
    names = quantum_numbers(record)
    headings = [_LABELS[name] for name in names]

    def labels(line: Mapping[str, float], prefix: str = "") -> list[str]:
        return [spin_text(line[prefix + name]) for name in names]

    energies, unit = _frequencies(record.levels, "value", "uncertainty")
    shifts, of_shifts = _frequencies(record.levels, "shift", "shift_uncertainty")
    levels = [
        Line([*labels(level), energy, shift if record.ion.spin else ""])
        for level, energy, shift in zip(record.levels, energies, shifts, strict=True)
    ]
    columns = [*headings, f"energy / {unit}", f"shift by the field / {of_shifts}"]
    notes = [_LEVELS, *[_WITH_SPIN] * bool(record.ion.spin)]
    first = Sheet(f"Levels{whose}", columns, levels, notes=notes, keys=len(names)).without_empty_columns()
    transitions = []
    for line in record.transitions:
        (frequency,), unit = _frequencies([line], "value", "uncertainty")
        ends = (", ".join(labels(line, end)) for end in ("upper_", "lower_"))
        transitions.append(Line([*ends, frequency, unit, f"{line['strength']:.2g}"]))
    columns = [
        *(f"{end} {', '.join(headings)}" for end in ("upper", "lower")),
        "frequency",
        "unit",
        "strength",
    ]
    second = Sheet(f"Transitions{whose}", columns, transitions, notes=[_STRENGTH], keys=2)
    return [
        replace(sheet, caption=caption(f"{what} {{ions}}{_at(record)}", [record], inputs=False))
        for sheet, what in ((first, "Zeeman levels of"), (second, "Magnetic-dipole transitions within"))
    ]


def trap_scan_sheets(records: Sequence[TrapRecord]) -> list[Sheet]:
    lines = ScanLines(records)
    keys = [
        key for key in all_keys([record.terms for record in records]) if "." not in key and "g_F" not in key
    ]
    scales = {
        key: _scale(key, (own.terms[key].uncertainty for own in records if key in own.terms)) for key in keys
    }
    columns = [" / ".join(filter(None, (meaning(key).words, scales[key][1]))) for key in keys]
    rows: list[list[Cell]] = [
        [
            "" if own.field_tesla is None else Number(own.field_tesla.value, own.field_tesla.uncertainty),
            *(_cell(key, own.terms[key], scales[key][0]) if key in own.terms else "" for key in keys),
            "" if own.deviation_sigma is None else Number(own.deviation_sigma, decimals=1),
        ]
        for own in records
    ]
    words = caption("Masses, g factors and frequencies of {ions} in a Penning trap", records)
    main = lines.sheet(wording.title(records), ["field / T", *columns, "deviation / sigma"], rows, words)
    more = (
        "The table of a single ion, and the formats csv and json, also have g_F, the parts and the sources."
    )
    notes = [_LEGEND, *lines.notes([record.notes for record in records]), more]
    others = (sheet for own in records for sheet in _in_the_field(own, f" of {wording.ion_title(own.ion)}"))
    return [replace(main, facts=lines.facts(), notes=notes), *others]
