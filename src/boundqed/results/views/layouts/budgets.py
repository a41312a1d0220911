"""The sheets of a budget or a difference, and of a scan of them."""

from collections.abc import Sequence
from dataclasses import replace

from boundqed.effects.contract import STRUCTURE
from boundqed.results.records import BudgetRecord, Row, deviation
from boundqed.results.views import wording
from boundqed.results.views.captions import caption
from boundqed.results.views.grouping import all_keys, effect_totals
from boundqed.results.views.layouts.common import ScanLines, Sources
from boundqed.results.views.layouts.outline import conventions, finest, outline
from boundqed.results.views.notation import Number
from boundqed.results.views.sheet import Cell, Line, Sheet

_SPARE_DIGITS = 3  # that a row may show beyond the first digit of the total's uncertainty


def budget_sheets(record: BudgetRecord, parts: bool = False) -> list[Sheet]:
    power, sources, total = wording.exponent(record), Sources(), record.terms.get("total")

    def line(name: str, row: Row | None, rule: bool = False, compared: bool = False) -> Line:
        if row is None:
            return Line([name, "", "missing", "", ""])
        number = Number(row.value, row.uncertainty, power, digits=2 if row is total else None)
        origin, apart = wording.ORIGINS.get(row.origin, row.origin), sigmas(row, record) if compared else ""
        return Line([name, number, origin, sources.mark(row.source), apart], rule_above=rule)

    lines, last = [], finest(record, _SPARE_DIGITS)
    for entry in outline([record], parts):
        own = [entry.label, "", "", "", ""] if entry.heading else line(entry.label, entry.rows[0]).cells
        cells = [replace(cell, finest=last) if isinstance(cell, Number) else cell for cell in own]
        lines.append(Line(cells, entry.indent, heading=entry.heading))
    if total:
        lines.append(line("total", total, rule=True, compared=True))
    lines += [line(name, row, n == 0, True) for n, (name, row) in enumerate(record.other_theory.items())]
    measured = [
        *[("experiment", record.experiment)] * bool(record.experiment),
        *record.other_experiments.items(),
    ]
    lines += [line(name, row, n == 0) for n, (name, row) in enumerate(measured)]
    columns = ["contribution", f"{wording.symbol(record)} / {wording.unit_text(record)}", "origin", "source"]
    notes = [*_verdict(record), *conventions([record], parts), *record.notes, *sources.notes()]
    title, facts = wording.title([record]), wording.facts(record)
    sheet = Sheet(title, [*columns, "deviation / sigma"], lines, facts, notes, _answers(record))
    words = caption("Contributions to {}", [record], wording.unit_text(record))
    return [replace(sheet, caption=words).without_empty_columns()]


def budget_scan_sheets(records: Sequence[BudgetRecord]) -> list[Sheet]:
    """The totals beside experiment, and then each effect summed over its orders."""
    first, lines, sources = records[0], ScanLines(records), Sources()
    unit = "" if _is_whole_g(first) else f" / {wording.unit_text(first)}"
    rows: list[list[Cell]] = [
        [
            quoted(record, record.terms["total"]) if "total" in record.terms else "incomplete",
            quoted(record, record.experiment) if record.experiment else "",
            sources.mark(record.experiment.source) if record.experiment else "",
            sigmas(record.terms["total"], record) if "total" in record.terms else "",
            record.limited_by[0] if record.limited_by else "",
        ]
        for record in records
    ]
    columns = [f"total {wording.symbol(first)}{unit}", f"experiment{unit}", "source", "deviation / sigma"]
    totals = lines.sheet(
        wording.title(records),
        [*columns, "limited by"],
        rows,
        caption("Theory and experiment for {}", records),
    )
    sums = effect_totals(records)
    effects, power = all_keys(sums), wording.exponent(first)
    rows = [
        [
            Number(own[e].value, own[e].uncertainty, power, finest=finest(r, 1)) if e in own else ""
            for e in effects
        ]
        for r, own in zip(records, sums, strict=True)
    ]
    names = [
        wording.DIRAC_VALUE if e == STRUCTURE.series and wording.hydrogenic(records) else e for e in effects
    ]
    words = caption("Contributions to {}", records, unit := wording.unit_text(first), inputs=False)
    by_effects = lines.sheet(f"Each effect, in units of {unit}", names, rows, words)
    notes = [*conventions(records, False), *lines.notes([record.notes for record in records])]
    notes.append("For every row with its source, give --layout columns.")
    return [replace(totals, facts=lines.facts(), notes=sources.notes()), replace(by_effects, notes=notes)]


def _is_whole_g(record: BudgetRecord) -> bool:
    return record.unit == "1" and record.quantity == "budget"


def quoted(record: BudgetRecord, row: Row) -> Number:
    """A total or a measurement as a paper would print it."""
    power = 0 if _is_whole_g(record) else wording.exponent(record)
    digits = 2 if row is record.terms.get("total") else None
    return Number(row.value, row.uncertainty, power, digits=digits, grouped=_is_whole_g(record))


def _answers(record: BudgetRecord) -> list[tuple[str, Number, str]]:
    """A g factor is quoted without the table's unit."""
    rows = {"g (theory)": record.terms.get("total"), "g (experiment)": record.experiment}
    return [(name, quoted(record, row), "") for name, row in rows.items() if row and _is_whole_g(record)]


def sigmas(row: Row, record: BudgetRecord) -> Cell:
    apart = deviation(row, record.experiment) if record.experiment else None
    return "" if apart is None else Number(apart, decimals=1)


def _verdict(record: BudgetRecord) -> list[str]:
    notes = []
    if record.deviation_sigma is not None and abs(record.deviation_sigma) < 0.05:
        notes.append("The total lies within 0.1 sigma of experiment.")
    elif record.deviation_sigma is not None:
        side = "above" if record.deviation_sigma > 0 else "below"
        notes.append(f"The total lies {abs(record.deviation_sigma):.1f} sigma {side} experiment.")
    if record.limited_by:
        notes.append(f"The total's uncertainty is limited by: {'; '.join(record.limited_by)}.")
    return notes
