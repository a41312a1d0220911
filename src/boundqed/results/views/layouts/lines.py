"""The sheets of one line, and of a table of lines."""

from collections.abc import Sequence
from dataclasses import replace

from boundqed.results.conversion import ROWS_AS_WAVELENGTHS
from boundqed.results.laboratory import FACTORS
from boundqed.results.records import LineRecord, Term
from boundqed.results.views import wording
from boundqed.results.views.captions import caption
from boundqed.results.views.layouts.budgets import budget_sheets, quoted, sigmas
from boundqed.results.views.layouts.common import ScanLines, Sources
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Sheet

_CONVENTION = (
    "Between isotopes the frequency changes by F times the change of the mean square radius, plus the mass "
    "shift's factor times that of 1/M. K is d ln(frequency) / d ln(alpha), with the Rydberg constant fixed."
)
_TABULATED = ("field_shift", "mass_shift", "alpha_sensitivity")


def line_sheets(record: LineRecord, parts: bool = False) -> list[Sheet]:
    (sheet,) = budget_sheets(record, parts)
    answers = [
        (meaning.words, _number(record.factors[key]), meaning.unit)
        for key, meaning in FACTORS.items()
        if key in record.factors
    ]
    return [replace(sheet, answers=answers)]


def line_scan_sheets(records: Sequence[LineRecord]) -> list[Sheet]:
    """The lines beside experiment, and then their factors."""
    lines, sources = ScanLines(records), Sources()
    media = len({record.settings.air for record in records}) > 1
    unit = records[0].unit if media else wording.unit_text(records[0])
    rows: list[list[Cell]] = [
        [
            quoted(record, record.terms["total"]),
            ("air" if record.settings.air else "vacuum") * media,
            quoted(record, record.experiment) if record.experiment else "",
            sources.mark(record.experiment.source) if record.experiment else "",
            sigmas(record.terms["total"], record),
        ]
        for record in records
    ]
    columns = [f"{wording.symbol(records[0])} / {unit}", "in", "experiment", "source"]
    totals = lines.sheet(
        wording.title(records),
        [*columns, "deviation / sigma"],
        rows,
        caption("Theory and experiment for {}", records),
    )
    rows = [
        [_number(own[key]) if key in own else "" for key in _TABULATED]
        for own in (record.factors for record in records)
    ]
    columns = [f"{words} / ({own})" if own else words for words, own in map(FACTORS.__getitem__, _TABULATED)]
    words = caption(
        "Isotope-shift factors and sensitivity to alpha of lines in {ions}", records, inputs=False
    )
    factors = lines.sheet("Their isotope shifts and sensitivity to alpha", columns, rows, words)
    notes = [_CONVENTION, *lines.notes([[n for n in r.notes if n != ROWS_AS_WAVELENGTHS] for r in records])]
    notes.append("For every row with its source, give --layout columns.")
    each = [wording.facts(record) for record in records]
    facts = each[0] if all(own == each[0] for own in each) else lines.facts()
    names = dict.fromkeys(f"{r.line} is {wording.levels(r)}" for r in records if r.line != wording.levels(r))
    legend = [f"The line {'; '.join(names)}."] if names else []
    return [replace(totals, facts=facts, notes=[*legend, *sources.notes()]), replace(factors, notes=notes)]


def _number(factor: Term) -> Number:
    return Number(factor.value, factor.uncertainty, digits=2)
