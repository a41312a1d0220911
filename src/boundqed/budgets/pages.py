"""The source of a computed row: this release, and the page of the manual that derives it."""

from dataclasses import replace

from boundqed.budgets import parts
from boundqed.effects.contract import RADIATIVE, RECOIL, STRUCTURE, TWO_LOOP_ROW
from boundqed.effects.names import MAGNETIZATION, NUCLEAR_SIZE, RowId
from boundqed.results.records import Row, Term
from boundqed.version import VERSION

# By the name of a part, of a row, or of a family of rows.
_PAGES = {
    parts.SELF_ENERGY: "self-energy",
    parts.VACUUM_POLARIZATION: "vacuum-polarization",
    STRUCTURE.row(0).name: "theory",
    STRUCTURE.row(1, rest=True).name: "photon-exchange higher-orders",
    STRUCTURE.row(3, rest=True).name: "higher-orders",
    STRUCTURE.series: "photon-exchange",
    RADIATIVE.series: "self-energy vacuum-polarization",
    RECOIL.series: "recoil",
    TWO_LOOP_ROW.family: "two-loops",
    NUCLEAR_SIZE.family: "nucleus",
    MAGNETIZATION.family: "hyperfine",
    "radiative recoil": "recoil",
    "second-order recoil": "recoil",
    "muonic vacuum polarisation": "vacuum-polarization",
    "hadronic vacuum polarisation": "vacuum-polarization",
    "nuclear polarisation": "nucleus",
    "nuclear deformation": "nucleus",
    "nuclear model": "nucleus",
}


def computed_by(row: RowId, part: str = "", electrons: int = 1) -> str:
    pages = next((_PAGES[name].split() for name in (part, row.name, row.family) if name in _PAGES), [])
    if electrons == 2 and row.rest:
        pages = ["he-like"]
    return ", ".join([f"boundqed {VERSION}", *(f"docs/{page}.md" for page in pages)])


def cited(term: Term, row: RowId, electrons: int, part: str = "") -> Row:
    """A series or an estimate keeps its own source; a computed term adds its data's to the page."""
    found = Row.from_term(term)
    if found.origin != "computed" and found.source:
        return found
    data = f"; data of {found.source}" if found.source else ""
    return replace(found, source=computed_by(row, part, electrons) + data)
