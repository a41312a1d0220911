"""Published rows, totals and measurements: data/published.toml and data/measurements.toml."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal

from boundqed.budgets.rows import quoted
from boundqed.effects.names import RowId
from boundqed.inputs.numbers import parse_number
from boundqed.physics.constants import HARTREE_EV
from boundqed.physics.problem import Level
from boundqed.results.records import Ion, Row

Section = Literal["theory", "experiments"]


def from_the_paper(section: Section | Literal["rows"], ion: Ion) -> dict[str, Row]:
    """By name, what Table IV of the paper and its review give for g of exactly this ion and state."""
    table = _data("published")
    if (ion.electrons, ion.state) != (3, table["state"]):
        return {}
    entries = [entry for entry in table[section] if ion.label in entry["values"]]
    return {e["name"]: quoted(_table_row(e["values"][ion.label], e), e["name"], ion) for e in entries}


def comparisons(section: Section, unit: str, ion: Ion, less: Ion | None = None) -> dict[str, Row]:
    """By name, the totals that are published for this ion, or for its difference from `less`."""
    found = from_the_paper(section, ion) if unit == "1" and less is None else {}
    signs: dict[tuple[Ion, ...], int] = {(ion,): 1} if less is None else {(ion, less): 1, (less, ion): -1}
    table = _data("measurements")
    for entry in table[section]:
        for ions, sign in signs.items():
            if (key := _key(*ions)) in entry["values"] and (entry["of"] == "g") == (unit == "1"):
                source = entry["source"] + (
                    f" ({table['reading'][entry['read']]})" if "read" in entry else ""
                )
                row = sign * quoted(_row(entry["values"][key], source), entry["name"], *ions)
                found[entry["name"]] = row / HARTREE_EV if unit == "hartree" else row
    return found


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
    source = f"{entry['source']}, as given in {work}" if "source" in entry else work
    return _row(text + "e-6", source if text != "0" else f"Taken as zero, being left blank in {work}")


def _row(text: str, source: str) -> Row:
    value, uncertainty = parse_number(text)
    return Row(value, uncertainty or 0.0, "published", source)


@cache
def _data(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "data" / f"{name}.toml").read_text(encoding="utf-8"))
