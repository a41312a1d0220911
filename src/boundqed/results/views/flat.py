"""Records as flat rows of unscaled numbers, for CSV and pandas."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from boundqed.inputs.units import WAVELENGTHS
from boundqed.results.laboratory import meaning
from boundqed.results.records import (
    BudgetRecord,
    InferenceRecord,
    LineRecord,
    ResultRecord,
    Row,
    Term,
    TrapRecord,
)
from boundqed.results.views.sheet import printable

FlatRow = Mapping[str, Any]

# Where a cell could begin and a formula does. Many countries' spreadsheets cut a CSV line at semicolons.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@＝＋－＠])""")


def flat_rows(records: Sequence[ResultRecord | BudgetRecord], parts: bool = False) -> list[FlatRow]:
    """One row for each result, or for each line of a budget, level of a trap or mass of a boson."""
    return [row for record in records for row in _rows(record, parts)]


def part_name(row: str, part: str) -> str:
    return f"{row}: {part}"


def _parts(record: BudgetRecord, name: str) -> dict[str, Row]:
    return {part_name(name, part): row for part, row in (record.parts or {}).get(name, {}).items()}


def _rows(record: ResultRecord | BudgetRecord, parts: bool) -> list[FlatRow]:
    if isinstance(record, LineRecord):
        return [_line_row(record, parts)]
    if isinstance(record, BudgetRecord):
        return _budget_rows(record, parts)
    if isinstance(record, TrapRecord):
        return _trap_rows(record)
    return _inference_rows(record) if isinstance(record, InferenceRecord) else [_result_row(record)]


def to_csv(rows: Sequence[FlatRow]) -> str:
    if not rows:
        return ""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, line) for line in grid(rows))
    return text.getvalue()


def grid(rows: Sequence[FlatRow]) -> list[list[Any]]:
    """The header and the cells, with None where a row lacks a column."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    return [header, *([row.get(key) for key in header] for row in rows)]


def _inert(cell: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    return _FORMULA.sub(r"\1'", printable(cell)) if isinstance(cell, str) else cell


def _identity(record: ResultRecord | BudgetRecord) -> dict[str, Any]:
    ion = record.ion
    identity: dict[str, Any] = {"ion": ion.label, "z": ion.z, "a": ion.a, "state": ion.state}
    if isinstance(record, BudgetRecord | InferenceRecord) and (other := record.subtracted):
        identity |= {"subtracted": other.label, "weight": record.weight}
        identity |= {
            f"subtracted_{key}": getattr(other, key) for key in ("state", "electrons", "rms_radius_fm")
        }
    return identity


def _setup(record: ResultRecord | BudgetRecord) -> dict[str, Any]:
    ion = asdict(record.ion)
    keys = ["electrons", "nucleus", "rms_radius_fm", "rms_radius_uncertainty_fm"]
    settings = asdict(record.settings)
    source = settings.pop("source")
    if isinstance(record, BudgetRecord):
        settings |= {"rows_from": source, "unit": record.unit}  # each row has a source of its own
    if record.ion.spin is not None:
        keys += ["spin", "moment", "moment_uncertainty", "moment_sign_known"]
        keys += ["magnetic_radius_fm", "bohr_weisskopf", "bohr_weisskopf_uncertainty"]
    else:
        del settings["magnetization"]
    if record.unit not in WAVELENGTHS:
        del settings["air"]
    parameters = {"inverse_alpha": record.constants.get("inverse_alpha"), "nuclear_mass": record.ion.mass}
    return {**{key: ion[key] for key in keys}, **parameters, **settings, "version": record.version}


def _result_row(record: ResultRecord) -> FlatRow:
    return {
        **_identity(record),
        "quantity": record.quantity,
        "unit": record.unit,
        **_term_columns(record.terms, ""),
        **_term_columns(record.splitting_mev or {}, "splitting_mev."),
        **_term_columns(record.scaled or {}, "scaled."),
        **{
            f"{key}_origin": t.origin for key, t in record.terms.items() if t.origin not in (None, "computed")
        },
        **_setup(record),
        "notes": " ".join(record.notes),
    }


def _line_row(record: LineRecord, parts: bool) -> FlatRow:
    assert record.subtracted
    ion, rows, measured = record.ion, dict(record.terms), record.experiment
    cells: dict[str, Any] = {"ion": ion.label, "z": ion.z, "a": ion.a, "electrons": ion.electrons}
    cells |= {"line": record.line, "upper": ion.state, "lower": record.subtracted.state}
    cells |= {
        "quantity": record.quantity,
        "unit": record.unit,
        **_with_uncertainty("total", rows.pop("total")),
    }
    cells |= {**_with_uncertainty("experiment", measured), "experiment_source": measured and measured.source}
    cells["deviation_sigma"] = record.deviation_sigma
    for key, factor in record.factors.items():
        cells |= {**_with_uncertainty(key, factor), f"{key}_unit": record.factor_units[key]}
    for name, row in rows.items():
        for key, number in {name: row, **(_parts(record, name) if parts else {})}.items():
            cells |= _with_uncertainty(key, number)
    return {**cells, **_setup(record), "notes": " ".join(record.notes)}


def _with_uncertainty(key: str, number: Term | Row | None) -> dict[str, float | None]:
    return {
        key: number.value if number else None,
        f"{key}_uncertainty": number.uncertainty if number else None,
    }


def _trap_rows(record: TrapRecord) -> list[FlatRow]:
    """A level or a transition has its `value` in Hz."""
    field = {"field_tesla": None if record.field_tesla is None else record.field_tesla.value}
    first = {**_identity(record), "kind": "ion", **field, **_result_row(record)}
    first |= {"deviation_sigma": record.deviation_sigma}
    del first["unit"]
    lines = (("level", record.levels), ("transition", record.transitions))
    ion = {**_identity(record), "electrons": record.ion.electrons, **field}
    return [first, *({**ion, "kind": kind, **line} for kind, own in lines for line in own)]


def _inference_rows(record: InferenceRecord) -> list[FlatRow]:
    row = dict(_result_row(record))
    row["unit"], row["measured_unit"] = (
        meaning(key := next(iter(record.terms))).unit or "1",
        record.measured_unit,
    )
    compared = {"measured": record.measured, "predicted": record.predicted, "tabulated": record.tabulated}
    row |= _term_columns({name: term for name, term in compared.items() if term is not None}, "")
    if len(record.curve) > 1:
        return [{**row, **point} for point in record.curve]
    sources = {f"from {words}": size for words, size in record.by_source.get(key, {}).items()}
    return [{**row, **sources, **next(iter(record.curve), {})}]


def _term_columns(terms: Mapping[str, Term], prefix: str) -> dict[str, float]:
    columns = {}
    for key, term in terms.items():
        columns[prefix + key] = term.value
        columns[f"{prefix}{key}_uncertainty"] = term.uncertainty
        if term.radius_uncertainty is not None:
            columns[f"{prefix}{key}_radius_uncertainty"] = term.radius_uncertainty
        if term.parameter_errors:
            columns[f"{prefix}{key}_parameter_uncertainty"] = term.parameter_uncertainty
    return columns


def _budget_rows(record: BudgetRecord, parts: bool) -> list[FlatRow]:
    def line(kind: str, name: str, row: Row | None = None, value: float | None = None) -> FlatRow:
        cells = {key: getattr(row, key, None) for key in ("value", "uncertainty", "origin", "source")}
        cells["value"] = row.value if row else value
        return {**_identity(record), "kind": kind, "row": name, **cells, **_setup(record)}

    rows = []
    for name, row in record.terms.items():
        rows.append(line("total" if name == "total" else "term", name, row))
        rows += [line("part", key, part) for key, part in _parts(record, name).items() if parts]
    rows += [line("missing", name) for name in record.missing]
    rows += [line("other theory", name, row) for name, row in record.other_theory.items()]
    if record.experiment:
        rows.append(line("experiment", "experiment", record.experiment))
    rows += [line("other experiment", name, row) for name, row in record.other_experiments.items()]
    if record.deviation_sigma is not None:
        rows.append(line("deviation", "deviation_sigma", value=record.deviation_sigma))
    return rows
