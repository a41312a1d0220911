"""The sheets of an inference, and of a scan of them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from boundqed.results.laboratory import meaning
from boundqed.results.records import InferenceRecord, Term, deviation
from boundqed.results.views import wording
from boundqed.results.views.captions import caption
from boundqed.results.views.layouts.common import ScanLines
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Line, Sheet

_SHOWN = 0.02  # of the uncertainty: smaller sources stand together


def text(term: Term | None) -> str:
    """As a paper would print it: these differ too much in size to share a column's power of ten."""
    if term is None:
        return ""
    return format(term, ".2u") if term.uncertainty else f"{term.value:.12g}"


def _value(key: str, term: Term) -> str:
    return f"{term.value:.2e}" if key == "coupling_bound" else text(term)


def unit_of(record: InferenceRecord, key: str = "shift") -> str:
    measured = (
        "" if record.measured_unit == "1" else record.measured_unit + " in air" * bool(record.settings.air)
    )
    return measured if key == "shift" else meaning(key).unit


def main_sources(record: InferenceRecord) -> list[str]:
    shares = dict[str, float]()
    for key, sizes in record.by_source.items():
        for words, size in sizes.items() if key != "shift" else ():
            shares[words] = max(shares.get(words, 0.0), size / (record.terms[key].uncertainty or 1.0))
    return [words for words in shares if shares[words] >= _SHOWN or words == "the experiment"]


def _sigmas(record: InferenceRecord) -> float | None:
    found, tabulated = next(iter(record.terms.values())), record.tabulated
    return deviation(found, tabulated) if tabulated is not None and tabulated.uncertainty else None


def inference_sheets(record: InferenceRecord) -> list[Sheet]:
    first, unit = next(iter(record.terms)), unit_of(record)
    lines = [
        Line([meaning(key).words, _value(key, term), unit_of(record, key)])
        for key, term in record.terms.items()
    ]
    lines.append(Line(["measured", text(record.measured), unit], rule_above=True))
    lines.append(Line(["predicted", text(record.predicted), unit]))
    if record.tabulated is not None:
        lines.append(
            Line(
                [f"for the {meaning(first).words}", text(record.tabulated), unit_of(record, first)], indent=1
            )
        )
    notes = [f"The measurement: {record.measured.source}.", *record.notes]
    if (sigmas := _sigmas(record)) is not None:
        side = "above" if sigmas > 0 else "below"
        notes.insert(
            0, f"The result lies {abs(sigmas):.1f} sigma {side} the value that the prediction is for."
        )
    main = Sheet(wording.title([record]), ["quantity", "value", "unit"], lines, wording.facts(record), notes)
    words = caption(f"Determination of the {wording.inferred(record)} from {{}}", [record])
    return [replace(main, caption=words).without_empty_columns(), _sources(record), *_curve(record, "")]


def _sources(record: InferenceRecord) -> Sheet:
    keys, shown = [key for key in record.by_source if key != "shift"], main_sources(record)

    def line(name: str, sources: Sequence[str], rule: bool = False) -> Line:
        sizes = (math.hypot(*(record.by_source[key].get(words, 0.0) for words in sources)) for key in keys)
        return Line([name, *(f"{size:.1e}" if size else "0" for size in sizes)], rule_above=rule)

    every = list(dict.fromkeys(words for key in keys for words in record.by_source[key]))
    rest = [words for words in every if words not in shown]
    lines = [*(line(words, [words]) for words in shown), *[line("the rest", rest)] * bool(rest)]
    columns = [" / ".join(filter(None, (meaning(key).words, meaning(key).unit))) for key in keys]
    notes = ["These add in quadrature. The tabulated uncertainty of what is inferred does not count."]
    words = caption(f"Uncertainty budget of the {wording.inferred(record)} from {{}}", [record], inputs=False)
    return Sheet(
        "The uncertainty by source",
        ["source", *columns],
        [*lines, line("total", every, True)],
        notes=notes,
        caption=words,
    )


def _curve(record: InferenceRecord, whose: str) -> list[Sheet]:
    lines = [
        Line(
            [
                f"{point['boson_mass_ev']:g}",
                *(text(Term(point[key], point[f"{key}_uncertainty"])) for key in ("shift", "coupling")),
                f"{point['coupling_bound']:.2e}",
            ]
        )
        for point in record.curve
    ]
    columns = ["mass / eV", " / ".join(filter(None, ("shift", unit_of(record)))), "coupling", "bound, 95 %"]
    words = caption("Bounds on the coupling of a new boson against its mass, from {}", [record], inputs=False)
    return [Sheet(f"The bound against the boson's mass{whose}", columns, lines, caption=words)] * (
        len(lines) > 1
    )


def inference_scan_sheets(records: Sequence[InferenceRecord]) -> list[Sheet]:
    lines, rows = ScanLines(records), list[list[Cell]]()
    for own in records:
        key, sigmas = next(iter(own.terms)), _sigmas(own)
        bound = _value("coupling_bound", own.terms["coupling_bound"]) if own.curve else ""
        rows.append(
            [
                *(meaning(key).words, text(own.terms[key]), meaning(key).unit, bound, text(own.tabulated)),
                "" if sigmas is None else Number(sigmas, decimals=1),
                f"{text(own.measured)} {unit_of(own)}".rstrip(),
                next(iter(own.by_source.get(key, {})), ""),
            ]
        )
    columns = [
        "quantity",
        "value",
        "unit",
        "bound, 95 %",
        "tabulated",
        "deviation / sigma",
        "measured",
        "limited by",
    ]
    notes = lines.notes([[f"The measurement: {own.measured.source}.", *own.notes] for own in records])
    words = caption(f"Determinations of the {wording.inferred(records[0])} from {{}}", records)
    main = replace(
        lines.sheet(wording.title(records), columns, rows, words), facts=lines.facts(), notes=notes
    )
    return [main, *(sheet for own in records for sheet in _curve(own, f", from {wording.label(own)}"))]
