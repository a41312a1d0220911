"""Budgets side by side: what heads each column, and the same as unscaled numbers for a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from boundqed.effects.names import TOTAL
from boundqed.results.records import BudgetRecord, LineRecord, Row
from boundqed.results.views import wording
from boundqed.results.views.flat import FlatRow, part_name
from boundqed.results.views.grouping import across, parts_across, rows_by_effect


def headings(records: Sequence[BudgetRecord]) -> list[str]:
    """The ion, and as much of its settings as tells it from the others."""
    states = len({ion.state for record in records for ion in wording.ions_of(record)}) > 1
    media = len({record.settings.air for record in records}) > 1
    names = [_ions(record, states) + " in air" * bool(media and record.settings.air) for record in records]
    setups = [wording.setup(record) for record in records]
    for setting in wording.varying(setups):
        longer = [f"{name} {setup[setting]}".rstrip() for name, setup in zip(names, setups, strict=True)]
        names = longer if len(set(longer)) > len(set(names)) else names
    return names if len(set(names)) == len(names) else [f"{name} no. {n}" for n, name in enumerate(names, 1)]


def _ions(record: BudgetRecord, states: bool) -> str:
    if isinstance(record, LineRecord):
        return f"{wording.charged(record.ion)} {record.line}"
    names = (wording.charged(ion) + f" {ion.state}" * states for ion in wording.ions_of(record))
    return f" less {wording.weight_text(record)}".join(names)


def column_rows(records: Sequence[BudgetRecord], parts: bool) -> list[FlatRow]:
    """Rows keep the names and kinds that they have in the long form."""
    names = headings(records)

    def line(kind: str, name: str, rows: Sequence[Row | None]) -> dict[str, Any]:
        cells: dict[str, Any] = {"kind": kind, "row": name, "unit": records[0].unit}
        for heading, row in zip(names, rows, strict=True):
            cells[heading] = None if row is None else row.value
            cells[f"{heading} uncertainty"] = None if row is None else row.uncertainty
        sources = wording.merge_notes(
            [(heading, [row.source]) for heading, row in zip(names, rows, strict=True) if row is not None]
        )
        return {**cells, "source": " | ".join(sources)}

    lines = []
    for name in (name for own in rows_by_effect(records).values() for name in own):
        lines.append(line("term", name, [record.terms.get(name) for record in records]))
        opened = parts_across(records, name) if parts else {}
        lines += [line("part", part_name(name, part), rows) for part, rows in opened.items()]
    lines.append(line("total", TOTAL.key, [record.terms.get(TOTAL.key) for record in records]))
    theory, others = across([r.other_theory for r in records]), across([r.other_experiments for r in records])
    lines += [line("other theory", name, rows) for name, rows in theory.items()]
    if any(record.experiment for record in records):
        lines.append(line("experiment", "experiment", [record.experiment for record in records]))
        lines += [line("other experiment", name, rows) for name, rows in others.items()]
        sigmas = {heading: record.deviation_sigma for heading, record in zip(names, records, strict=True)}
        lines.append({"kind": "deviation", "row": "deviation_sigma", **sigmas})
    return list(lines)
