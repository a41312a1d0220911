"""The sheets of one result and of a scan, whatever their terms are."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import get_args

from boundqed.effects.names import MOMENT, ONE_PHOTON, TWO_PHOTON, ZEROTH_ORDER, TermId
from boundqed.results.records import Ion, Quantity, ResultRecord, Term
from boundqed.results.views import wording
from boundqed.results.views.captions import caption
from boundqed.results.views.grouping import all_keys, parts_of
from boundqed.results.views.layouts.common import ScanLines, Sources
from boundqed.results.views.notation import Number, last_digit, spin_text, upper_bound
from boundqed.results.views.sheet import Cell, Line, Sheet

_UNCERTAINTIES = "Parentheses hold the numerical uncertainty"
_SCALED = {
    "F(Z alpha)": "F(Z alpha) is the energy in units of (alpha/pi) (Z alpha)^4 mc^2 / n^3",
    "D(Z alpha)": "D(Z alpha) is in units of alpha/pi times the Dirac value of the same nucleus",
}
_KINDS = {"series": "is a series in Z alpha", "estimate": "is an estimate"}


def result_sheets(record: ResultRecord) -> list[Sheet]:
    power, unit, symbol = wording.exponent(record), wording.unit_text(record), wording.symbol(record)
    splitting, sources = record.splitting_mev or {}, Sources()
    lines = [
        Line(
            [
                _name(key, [record]),
                _cell(record, record.terms, key, power),
                _cell(record, record.scaled or {}, key),
                _cell(record, splitting, key),
                _ratio(record, key) if key in splitting and record.ion.electrons > 1 else "",
                _radius_effect(term, power),
                _parameter_effect(record, term, power),
                "" if _is_computed(term) else f"{term.origin} {sources.mark(term.source)}".rstrip(),
            ],
            indent=len(TermId.parse(key).lineage) - 1,
            rule_above=key == "total",
        )
        for key, term in _shown(record).items()
    ]
    columns = ["term", f"{symbol} / {unit}", wording.scaled_name(record), "splitting / meV", "ratio"]
    columns += [f"from radius / {unit}", f"{_others(record)} / {unit}", "origin"]
    legend = _legend([record])
    if any(term.radius_uncertainty for term in record.terms.values()):
        legend.append(f"'from radius' is the further uncertainty of {symbol} from that of the rms radius")
    if _parameter_effect(record, record.terms["total"], power):
        legend.append(f"'{_others(record)}' is that from theirs")
    if splitting and "zeroth_order" in record.terms and record.ion.electrons > 1:
        legend.append("'ratio' is to the zeroth order")
    notes = ["; ".join(legend) + ".", *record.notes, *sources.notes()]
    answers = [("g", _whole_g(record), "")] if record.quantity == "g" else []
    sheet = Sheet(wording.title([record]), columns, lines, wording.facts(record), notes, answers)
    return [replace(sheet, caption=caption(_opening(record), [record], unit)).without_empty_columns()]


def scan_sheets(records: Sequence[ResultRecord]) -> list[Sheet]:
    first, lines = records[0], ScanLines(records)
    power, unit = wording.exponent(first), wording.unit_text(first)
    keys = all_keys([_shown(record) for record in records])
    whole = parts_of("", keys)

    def sheet(
        title: str,
        words: str,
        keys: Sequence[str],
        terms: Callable[[ResultRecord], Mapping[str, Term] | None] = _shown,
        power: int = power,
    ) -> Sheet:
        rows = [[_cell(record, terms(record) or {}, key, power) for key in keys] for record in records]
        return lines.sheet(title, [_name(key, records) for key in keys], rows, words)

    def about(opening: str, unit: str = "") -> str:
        return caption(opening, records, unit, inputs=False)

    main = sheet(
        f"{wording.title(records)}, in units of {unit}", caption(_opening(first), records, unit), whole
    )
    if first.quantity == "g":
        totals = zip(main.lines, map(_whole_g, records), strict=True)
        main = replace(
            main,
            title=f"{wording.title(records)}; its terms in units of {unit}",
            caption=caption(f"Contributions to {{}}, in units of {unit}, and their sum", records),
            columns=[*main.columns[:-1], "total g"],
            lines=[Line([*line.cells[:-1], total]) for line, total in totals],
        )
    sheets = [replace(main, facts=lines.facts())]
    if any(record.scaled for record in records):
        words = about(f"{_opening(first)}, in terms of the function {wording.scaled_name(first)}")
        sheets.append(
            sheet(f"The same as {wording.scaled_name(first)}", words, whole, lambda record: record.scaled, 0)
        )
    if first.splitting_mev:
        words = about("Contributions to the hyperfine splitting of {ions}", "meV")
        sheets.append(
            sheet("Hyperfine splitting, in meV", words, whole, lambda record: record.splitting_mev, 0)
        )
    sheets += [
        sheet(
            f"Parts of the term '{_name(key, records)}', in units of {unit}",
            about(f"Parts of the {_name(key, records)} contribution to {{}}", unit),
            parts,
        )
        for key in whole
        if (parts := parts_of(key, keys))
    ]
    columns = ["Z", "isotope", "rms radius / fm", "mass / u", "I", "mu / mu_N", f"total from radius / {unit}"]
    columns += ["Bohr-Weisskopf fraction", f"{_others(first)} / {unit}"]
    words = about("Nuclear parameters, and the uncertainty that they cause in {}")
    nuclei = lines.sheet("Nuclei", columns, [_nucleus_cells(record) for record in records], words)
    legend = "; ".join([*_legend(records), "the uncertainty from the rms radius comes on top"]) + "."
    return [*sheets, replace(nuclei, notes=[legend, *lines.notes([_notes(record) for record in records])])]


def _opening(record: ResultRecord) -> str:
    group = (
        "electronic structure"
        if record.quantity in get_args(Quantity)
        else wording.group_title(record.quantity)
    )
    return f"Contributions of {group} to {{}}"


def _shown(record: ResultRecord) -> Mapping[str, Term]:
    """A lone electron exchanges no photons. Its record has those terms as zeros, for programs."""
    lacking = (ONE_PHOTON.key, TWO_PHOTON.key) if record.ion.electrons == 1 else ()
    return {key: term for key, term in record.terms.items() if key not in lacking}


def _name(key: str, records: Sequence[ResultRecord]) -> str:
    if key == ZEROTH_ORDER.key and wording.hydrogenic(records):
        return wording.DIRAC_VALUE
    return wording.term_name(key, wording.naming(records))


def _cell(record: ResultRecord, terms: Mapping[str, Term], key: str, power: int = 0) -> Cell:
    if key not in terms:
        return ""
    term, moment = terms[key], _relative_moment_uncertainty(record.ion)
    if key == "total" and moment and terms is not record.scaled:
        return Number(term.value, math.hypot(term.uncertainty, moment * term.value), power, digits=2)
    return Number(term.value, term.uncertainty, power)


def _relative_moment_uncertainty(ion: Ion) -> float:
    """A moment that comes without an uncertainty is as good as its last digit."""
    return (ion.moment_uncertainty or last_digit(ion.moment) / 2) / abs(ion.moment) if ion.moment else 0.0


def _whole_g(record: ResultRecord) -> Number:
    total = record.terms["total"]
    return Number(total.value, total.uncertainty, grouped=True)


def _legend(records: Sequence[ResultRecord]) -> list[str]:
    legend = [_UNCERTAINTIES]
    if not all(_is_computed(term) for record in records for term in record.terms.values()):
        legend.append("that of a series or an estimate covers what it leaves out")
    if ions := [record.ion for record in records if _relative_moment_uncertainty(record.ion)]:
        unquoted = "" if all(i.moment_uncertainty for i in ions) else " (its rounding, if none is quoted)"
        legend.append(f"the total's also holds the uncertainty of the moment{unquoted}")
    if any(record.scaled for record in records):
        legend.append(_SCALED[wording.scaled_name(records[0])])
    return legend


def _is_computed(term: Term) -> bool:
    return term.origin in (None, "computed")


def _ratio(record: ResultRecord, key: str) -> Cell:
    term, zeroth = record.terms.get(key), record.terms.get("zeroth_order")
    if not term or not zeroth or not zeroth.value or key == "zeroth_order":
        return ""
    ratio = term.value / zeroth.value
    return Number(ratio, (term.uncertainty + abs(ratio) * zeroth.uncertainty) / abs(zeroth.value))


def _radius_effect(term: Term, power: int) -> str:
    return upper_bound(term.radius_uncertainty, power) if term.radius_uncertainty else ""


def _parameter_effect(record: ResultRecord, term: Term, power: int) -> str:
    """Shown where it would widen the total's uncertainty by a few per cent."""
    total = record.terms["total"]
    size, of_total = (_apart_from_the_moment(own) for own in (term, total))
    matters = 3 * of_total > math.hypot(total.uncertainty, total.radius_uncertainty or 0.0)
    return upper_bound(size, power) if size and matters else ""


def _apart_from_the_moment(term: Term) -> float:
    """That one is shown in the total's parentheses."""
    return math.hypot(
        *(shift for name, shift in term.parameter_errors.items() if not name.startswith(MOMENT))
    )


def _others(record: ResultRecord) -> str:
    return "from alpha, magnetisation" if record.ion.bohr_weisskopf_uncertainty else "from alpha, mass"


def _nucleus_cells(record: ResultRecord) -> list[Cell]:
    ion = record.ion
    return [
        Number(ion.z),
        ion.isotope_chosen_by or "",
        wording.radius(ion) if ion.rms_radius_fm else "",
        Number(ion.mass, decimals=6) if ion.mass else "",
        "" if ion.spin is None else spin_text(ion.spin),
        "" if ion.moment is None else wording.magnetic_moment(ion),
        _radius_effect(record.terms["total"], wording.exponent(record)),
        wording.fraction(ion) if ion.bohr_weisskopf else "",
        _parameter_effect(record, record.terms["total"], wording.exponent(record)),
    ]


def _notes(record: ResultRecord) -> list[str]:
    """With what the table of this ion alone would say in its head and its footnotes."""
    ion, notes = record.ion, list(record.notes)
    for key, term in record.terms.items():
        if not _is_computed(term):
            kind = _KINDS.get(str(term.origin), f"is {term.origin}")
            source = f": {term.source.rstrip('.')}" if term.source else ""
            notes.append(f"The term '{wording.full_name(key, record.settings)}' {kind}{source}.")
    if ion.rms_radius_fm and not any(ion.radius_source in note for note in record.notes):
        notes.append(f"Radius from {ion.radius_source}.")
    if ion.moment_source:
        sign = "; its sign is not known" if ion.moment_sign_known is False else ""
        notes.append(f"Moment from {ion.moment_source}{sign}.")
    return notes
