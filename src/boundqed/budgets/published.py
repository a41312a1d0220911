"""Published rows, totals and measurements: data/published.toml and data/measurements.toml."""

import tomllib
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, Literal

from boundqed.budgets.rows import quoted
from boundqed.budgets.scale import MEANINGS, Scale
from boundqed.effects.names import RowId
from boundqed.inputs.numbers import parse_number
from boundqed.nuclides.table import nuclide
from boundqed.physics.levels import Level
from boundqed.results.conversion import energy_of
from boundqed.results.records import Ion, Row

Section = Literal["theory", "experiments"]

_NEAR = 0.01  # the relative distance up to which a specific difference is moved to another weight


def from_the_paper(section: Section | Literal["rows"], ion: Ion) -> dict[str, Row]:
    """By name, what Table IV of the paper and its review give for g of exactly this ion and state."""
    table = _data("published")
    if (ion.electrons, ion.state) != (3, table["state"]):
        return {}
    entries = [entry for entry in table[section] if ion.label in entry["values"]]
    return {e["name"]: quoted(_table_row(e["values"][ion.label], e), e["name"], ion) for e in entries}


def comparisons(
    section: Section, scale: Scale, ion: Ion, less: Ion | None = None, weight: float = 1.0
) -> dict[str, Row]:
    """By name, the totals that are published for this ion, or for it less `weight` times another."""
    found = from_the_paper(section, ion) if scale.of == "g" and less is None else {}
    if any(own.spin not in (None, nuclide(own.z, own.a).spin) for own in (ion, less or ion)):
        return found  # an excited nucleus
    signs: dict[tuple[Ion, ...], int] = {(ion,): 1} if less is None else {(ion, less): 1, (less, ion): -1}
    for entry, (ions, sign) in product(_data("measurements")[section], signs.items()):
        if _key(*ions) not in entry["values"] or MEANINGS[entry["of"]][0] != scale.observable:
            continue
        row, excess = sign * _measured(entry, scale, ions), weight - entry.get("weight", 1.0)
        if not excess and (sign > 0 or weight == 1):
            found[entry["name"]] = row
        elif less and "weight" in entry and sign > 0 and abs(excess) < _NEAR * weight:
            for second in list(comparisons(section, scale, less).values())[:1]:
                source = f"{row.source}, moved from its weight {entry['weight']} with {second.source}"
                found[entry["name"]] = replace(row - excess * second, source=source)
    return found


def _as_read(entry: dict[str, Any], ions: tuple[Ion, ...]) -> Row:
    reading = f" ({_data('measurements')['reading'][entry['read']]})" if "read" in entry else ""
    return quoted(_row(entry["values"][_key(*ions)], entry["source"] + reading), entry["name"], *ions)


def _measured(entry: dict[str, Any], scale: Scale, ions: tuple[Ion, ...]) -> Row:
    row = _as_read(entry, ions)
    own = Scale(entry["of"], entry.get("unit", "1" if entry["of"] == "g" else "eV"))
    if own.shown != own.unit:
        row = energy_of(row, own.shown, own.unit)
    if (own.of, own.unit) == (scale.of, scale.unit):
        return row
    return row * (scale.factor(ions[0]) / own.factor(ions[0]))


def frequency_ratio(ion: Ion) -> Row | None:
    """The measured ratio of the Larmor to the cyclotron frequency."""
    entries = (entry for entry in _data("measurements")["ratios"] if _key(ion) in entry["values"])
    return next((_as_read(entry, (ion,)) for entry in entries), None)


def table_rows() -> list[RowId]:
    """The rows that Table IV quotes."""
    return [RowId.parse(entry["name"]) for entry in _data("published")["rows"]]


def free_electron(level: Level) -> Row:
    """g_e for an s state, and Landé's formula with g_e for a p state."""
    entry = _data("published")["free_electron"]
    g_e = _table_row(entry["value"], entry)
    source = f"Landé's formula with the free electron's g of {g_e.source}" if level.ell else g_e.source
    errors = {"the free electron's g": level.spin_share * g_e.uncertainty}
    return Row.from_errors(level.lande(g_e.value), errors, g_e.origin, source)


def _key(*ions: Ion) -> str:
    return " less ".join(f"{ion.label} {ion.electrons} {ion.state}" for ion in ions)


def _table_row(text: str, entry: dict[str, Any]) -> Row:
    work = _data("published")["works"][entry["via"]]
    source = f"{entry['source']}, via {work}" if "source" in entry else work
    return _row(text + "e-6", source if text != "0" else f"zero: left blank in {work}")


def _row(text: str, source: str) -> Row:
    value, uncertainty = parse_number(text)
    return Row(value, uncertainty or 0.0, "published", source)


@cache
def _data(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "data" / f"{name}.toml").read_text(encoding="utf-8"))
