"""Several budgets in one sheet: rows down and ions across, as in Table IV of Yerokhin et al. (2021)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from boundqed.effects.names import FREE_ELECTRON, TOTAL
from boundqed.results.records import BudgetRecord, Row
from boundqed.results.views import wording
from boundqed.results.views.captions import caption
from boundqed.results.views.columns import headings
from boundqed.results.views.grouping import across
from boundqed.results.views.layouts.common import ScanLines, Sources
from boundqed.results.views.layouts.outline import conventions, finest, outline
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Line, Sheet


def side_by_side_sheets(records: Sequence[BudgetRecord], parts: bool = False) -> list[Sheet]:
    power, sources, blank = wording.exponent(records[0]), Sources(), [""] * (len(records) + 1)

    def numbers(rows: Sequence[Row | None], digits: int | None = None) -> list[Cell]:
        return [
            "" if row is None else Number(row.value, row.uncertainty, power, digits=digits) for row in rows
        ]

    def cited(name: str, cells: Sequence[Cell], rows: Sequence[Row | None], indent: int = 0) -> list[Line]:
        """A source that the ions share ends the line; otherwise each number has its own beneath it."""
        marks = ["" if row is None else sources.mark(row.source) for row in rows]
        if len(shared := set(marks) - {""}) < 2:
            return [Line([name, *cells, "".join(shared)], indent)]
        return [Line([name, *cells, ""], indent), Line(["source", *marks, ""], indent + 1, marks=True)]

    def named(heading: str, others: Mapping[str, Sequence[Row | None]]) -> list[Line]:
        by_year = sorted(others.items(), key=lambda item: item[0][-4:] if item[0][-4:].isdecimal() else "")
        own = [line for name, rows in by_year for line in cited(name, numbers(rows), rows, 1)]
        return [Line([heading, *blank], heading=True), *own] if own else []

    lines = []
    for entry in outline(records, parts):
        if entry.heading:
            lines.append(Line([entry.label, *blank], heading=True))
            continue
        cells = [
            replace(cell, finest=finest(r, 1))
            if isinstance(cell, Number)
            else "missing" * (entry.key in r.missing)
            for r, cell in zip(records, numbers(entry.rows), strict=True)
        ]
        lines += cited(entry.label, cells, entry.rows, entry.indent)
    totals = [record.terms.get(TOTAL.key) for record in records]
    sums = [Line([TOTAL.key, *(cell or "incomplete" for cell in numbers(totals, 2)), ""])]
    if any(binding := list(map(_binding, records))):
        sums.insert(0, Line(["sum of binding terms", *numbers(binding, 2), ""]))
    theory, measured = named("other theory", across([record.other_theory for record in records])), []
    if any(experiments := [record.experiment for record in records]):
        measured = cited("experiment", numbers(experiments), experiments)
        sigmas = ("" if r.deviation_sigma is None else Number(r.deviation_sigma, decimals=1) for r in records)
        measured.append(Line(["deviation / sigma", *sigmas, ""]))
    measured += named("other experiments", across([record.other_experiments for record in records]))
    lines += [
        replace(line, rule_above=n == 0) for block in (sums, theory, measured) for n, line in enumerate(block)
    ]
    names, unit = headings(records), _unit(records)
    notes = wording.merge_notes([(name, _notes(r)) for name, r in zip(names, records, strict=True)])
    sheet = Sheet(
        f"{wording.title(records)}, in units of {unit}",
        ["contribution", *names, "source"],
        lines,
        _facts(records),
        [*conventions(records, parts), *notes, *sources.notes()],
        caption=caption("Contributions to {}", records, unit),
        tail=1,
    )
    return [sheet]


def _binding(record: BudgetRecord) -> Row | None:
    total, free = record.terms.get(TOTAL.key), record.terms.get(FREE_ELECTRON.name)
    return total - free if total and free and record.quantity == "budget" else None


def _unit(records: Sequence[BudgetRecord]) -> str:
    units = set(map(wording.unit_text, records))
    return units.pop() if len(units) == 1 else records[0].unit


def _notes(record: BudgetRecord) -> list[str]:
    limit = [f"The uncertainty is limited by {words}." for words in record.limited_by[:1]]
    return [*limit, *record.notes]


def _facts(records: Sequence[BudgetRecord]) -> list[tuple[str, str]]:
    """Settings that differ, and the radii, are listed in the order of the columns."""
    setups = [wording.setup(record) for record in records]
    differing = [name for name in wording.varying(setups) if name not in ("sequence", "state", "line")]
    radii = (" and ".join(dict.fromkeys(str(wording.radius(i)) for i in wording.ions_of(r))) for r in records)
    return [
        *ScanLines(records).facts(),
        *((name, ", ".join(setup[name] or "none" for setup in setups)) for name in differing),
        ("rms radii", f"{', '.join(radii)} fm"),
    ]
