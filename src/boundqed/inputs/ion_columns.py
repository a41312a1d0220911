"""The columns that together say which ion a row is about, as people and databases head them."""

import re
from collections.abc import Mapping
from functools import reduce

from boundqed.errors import InputError
from boundqed.inputs.ions import NamedIon, element_named, parse_ions, spectrum_number
from boundqed.inputs.numbers import parse_whole
from boundqed.inputs.states import SEQUENCES, SUPPORTED, parse_electrons, parse_state, sequence_of
from boundqed.inputs.text import plain, quote
from boundqed.nuclides.table import mass_numbers, nuclide

COLUMNS = {
    "ion": ("ions", "ion_name", "species", "species_name", "spectrum", "sp_name", "spectroscopic"),
    "isotope": ("nuclide",),
    "element": ("symbol", "el_name", "element_name", "atomic_symbol"),
    "z": ("atomic_number", "nuclear_charge", "at_num"),
    "a": ("mass_number",),
    "n": (),  # neutrons in tables of nuclei, but not in those of atoms
    "neutrons": ("neutron_number",),
    "charge": ("q", "charge_state", "ion_charge"),
    "stage": ("ion_stage", "ionization_stage", "ionisation_stage", "sp_num", "spectrum_number"),
    "electrons": ("number_of_electrons", "n_e", "sequence", "isoel_seq", "isoelectronic_sequence"),
    "state": ("level",),
}
NAMING = ("ion", "isotope", "element", "z")

_NOT_NEUTRONS = " If the column does not count neutrons, call it 'electrons' or 'remarks'."


def is_bare_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\d+(?:\.0*)?", _count(cell), re.ASCII))


def explained(cells: Mapping[str, str]) -> dict[str, str]:
    """Beside the element, 'isotope' may hold only the mass number, and 'ion' only what says the electrons."""
    found = {key: _count(cell) if key in COLUMNS else cell for key, cell in cells.items()}
    if (
        is_bare_number(found.get("isotope", ""))
        and found.keys() & {"ion", "element", "z"}
        and "a" not in found
    ):
        found["a"] = found.pop("isotope")
    others = [found[key] for key in NAMING[1:] if key in found]
    if "ion" in found and others:
        meant = _kind(plain(found["ion"]), others[0])
        if meant and meant not in found:
            found[meant] = found.pop("ion")
    return found


def _count(cell: str) -> str:
    """NumPy saves 14 as 1.400000000000000000e+01."""
    return f"{float(cell):.15g}" if re.fullmatch(r"\d\.\d+[eE]\+0*[0-2]", cell, re.ASCII) else cell


def _kind(ion: str, element: str) -> str | None:
    if re.fullmatch(r"\d+\+|\+\d+", ion):
        return "charge"
    if ion.casefold().endswith("like") and sequence_of(ion.casefold()):
        return "electrons"
    if (symbol := element_named(ion)) and symbol.z == parse_ions(element)[0].nuclide.z:
        return None  # C, V and I are numerals too
    return "stage" if is_bare_number(ion) or spectrum_number(ion) else None


def ions_in(cells: Mapping[str, str]) -> list[NamedIon]:
    """The ions of a row. Each column may add to what the others say, and none may contradict them."""
    named = {key: parse_ions(cells[key]) for key in NAMING if key in cells}
    if not named:
        raise InputError("no ion is named. Write one like Si-28 in the column 'ion'.")
    first, *others = named
    for key in others:
        if [ion.nuclide.z for ion in named[key]] != [ion.nuclide.z for ion in named[first]]:
            verb = "does not have Z =" if key == "z" else f"is not the {key}"
            raise InputError(f"the {first} {quote(cells[first])} {verb} {quote(cells[key])}.")
    return [with_columns(reduce(_joined, names), cells) for names in zip(*named.values(), strict=True)]


def _joined(ion: NamedIon, other: NamedIon) -> NamedIon:
    said = {
        "a": not other.nuclide.chosen_by and other.nuclide.a,
        "electrons": other.electrons,
        "state": other.state,
    }
    return with_columns(ion, {column: str(cell) for column, cell in said.items() if cell})


def with_columns(ion: NamedIon, cells: Mapping[str, str]) -> NamedIon:
    """The ion with the mass number, electrons and state of its row, which may not contradict its name."""
    isotope, electrons, state = ion
    for column in filter(cells.__contains__, ("a", "neutrons")):
        a = parse_whole(cells[column]) + (isotope.z if column == "neutrons" else 0)
        hint = _NOT_NEUTRONS if column == "neutrons" else ""
        if isotope.chosen_by is None and isotope.a != a:
            raise InputError(f"the ion {isotope.label} does not have A = {a}.{hint}")
        if hint and a not in mass_numbers(isotope.z):
            raise InputError(f"no known isotope of {isotope.name} has {a - isotope.z} neutrons.{hint}")
        isotope = nuclide(isotope.z, a)
    for column in filter(cells.__contains__, ("electrons", "charge", "stage")):
        count = _electrons(isotope.z, column, cells[column])
        if electrons not in (None, count):
            raise InputError(f"the ion is not {SEQUENCES[count]}, as the column {column!r} says.")
        electrons = count
    if "state" in cells:
        state = parse_state(cells["state"])
        if ion.state not in (None, state):
            raise InputError(f"the ion is named in the state {ion.state}, but its column says {state}.")
    stated = NamedIon(isotope, electrons, state)
    if electrons:
        stated.resolved()
    return stated


def _electrons(z: int, column: str, cell: str) -> int:
    if column == "electrons":
        return parse_electrons(f"{cell}-like" if element_named(cell) else cell)  # NIST's sequence is 'Li'
    if column == "charge":
        electrons, hint = z - parse_whole(cell.removesuffix("+")), ""
    else:
        electrons = z + 1 - (spectrum_number(cell) or parse_whole(cell))
        hint = " The neutral atom is stage 1; if the column holds the charge, call it 'charge'."
    if electrons not in SEQUENCES:
        raise InputError(f"the {column} {quote(cell)} leaves {electrons} electrons, but {SUPPORTED}.{hint}")
    return electrons
