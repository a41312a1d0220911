"""A finished result in another unit of energy, or as a wavelength."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from boundqed.coefficients import coefficient
from boundqed.effects.names import TOTAL, TermId
from boundqed.errors import InputError
from boundqed.inputs.units import ENERGIES, WAVELENGTHS, ratio
from boundqed.physics.constants import LIGHT_NM_MHZ
from boundqed.results.records import BudgetRecord, LineRecord, ResultRecord, Row, Term, deviation

Record = TypeVar("Record", bound=ResultRecord | BudgetRecord)
Number = TypeVar("Number", Term, Row, float)

_IN_UNITS = ("partial_waves", "by_basis", "by_order", "by_start", "operator_orders", "error_budget")
_IN_AIR_NM = (185.0, 2000.0)
_INTERVALS = (("difference", "energy"), ("line", "energy"))
_IN_VACUUM = "Outside {:g} to {:g} nm a wavelength is given in vacuum.".format(*_IN_AIR_NM)
ROWS_AS_WAVELENGTHS = (
    "The largest row is the wavelength that it alone would give, and each other one what it then adds, from "
    "the larger to the smaller."
)


def check_unit(unit: str | None, air: bool, quantity: str, of: str) -> None:
    """Raise InputError unless this result can be given in that unit."""
    if unit and of == "g":
        raise InputError(
            "A unit belongs to an energy, and g has none: add --of energy, or leave the unit out."
        )
    if air and unit not in WAVELENGTHS:
        raise InputError("Air changes a wavelength: add --unit nm or --unit angstrom.")
    whole_splitting = of == "splitting" and quantity in ("budget", "difference", "hfs")
    if unit in WAVELENGTHS and not whole_splitting and (quantity, of) not in _INTERVALS:
        raise InputError(
            "A wavelength belongs to an interval: a whole hyperfine splitting (--of splitting), a line, or "
            "the difference of two energies. For anything else choose a unit of energy, such as cm-1."
        )


def wavelength(energy: Number, unit: str, shown: str, air: bool = False) -> Number:
    """h c / |E|, of an `energy` in `unit`."""
    if not float(getattr(energy, "value", energy)):
        raise InputError("This interval is zero, and has no wavelength; choose a unit of energy.")
    vacuum = LIGHT_NM_MHZ / (abs(energy) * ratio(unit, "MHz"))
    return (vacuum / _index_of_air(vacuum) if air else vacuum) / WAVELENGTHS[shown]


def energy_of(length: Row, shown: str, unit: str, air: bool = False) -> Row:
    """The inverse of `wavelength`."""
    if length.value <= 0:
        raise InputError(f"a wavelength is positive, and {length.value:g} {shown} is not.")
    given = vacuum = length * WAVELENGTHS[shown]
    for _ in range(3 * air):
        vacuum = given * _index_of_air(vacuum)
    return LIGHT_NM_MHZ / vacuum * ratio("MHz", unit)


def _index_of_air(vacuum_nm: Number) -> Number:
    """Dry, at 15 degrees Celsius and 101325 Pa: 1 + a + b / (c - s^2) + d / (e - s^2), with s in 1/um."""
    if not _IN_AIR_NM[0] <= vacuum_nm <= _IN_AIR_NM[1]:
        raise InputError(
            "Wavelengths are given in air from {:g} to {:g} nm, and this one is {:.4g} nm. Leave out "
            "--air.".format(*_IN_AIR_NM, getattr(vacuum_nm, "value", vacuum_nm))
        )
    (a, b, c, d, e), square = (coefficient("air", name) for name in "abcde"), (1e3 / vacuum_nm) ** 2
    return 1 + a + b / (c - square) + d / (e - square)


def scaled_convergence(data: Mapping[str, Any], factor: float) -> dict[str, Any]:
    def scaled(item: Any, by: float) -> Any:
        if isinstance(item, Mapping):
            return {key: scaled(own, by) for key, own in item.items()}
        return [scaled(own, by) for own in item] if isinstance(item, list | tuple) else item * by

    return {
        key: scaled(item, abs(factor) if key == "error_budget" else factor) if key in _IN_UNITS else item
        for key, item in data.items()
    }


def converted(record: Record, unit: str, air: bool = False) -> Record:
    """In a `unit` that `check_unit` allows."""
    if record.unit not in ENERGIES:
        raise InputError(f"This result is in {record.unit}; only one in a unit of energy can be converted.")
    changes: dict[str, Any] = {"unit": unit}
    if unit in ENERGIES:
        factor = ratio(record.unit, unit)
        changes["terms"] = {key: term * factor for key, term in record.terms.items()}
        changes["convergence"] = scaled_convergence(record.convergence, factor)
    else:
        if air and isinstance(record, LineRecord):  # as in any table of lines
            air = (
                _IN_AIR_NM[0] <= wavelength(record.terms[TOTAL.key].value, record.unit, "nm") <= _IN_AIR_NM[1]
            )
            record = record if air else replace(record, notes=(_IN_VACUUM, *record.notes))
        changes["terms"] = _as_wavelengths(
            record.terms, record.unit, unit, air, isinstance(record, ResultRecord)
        )
        changes["convergence"] = {k: v for k, v in record.convergence.items() if k not in _IN_UNITS}
        changes["settings"] = replace(record.settings, air=air or None)
        changes["notes"] = (ROWS_AS_WAVELENGTHS, *record.notes)

    def compared(row: Row) -> Row:
        return row * factor if unit in ENERGIES else wavelength(row, record.unit, unit, air)

    if isinstance(record, BudgetRecord):
        for name in ("other_theory", "other_experiments"):
            changes[name] = {key: compared(row) for key, row in getattr(record, name).items()}
        if record.parts:
            changes["parts"] = {
                name: {
                    part: _with_its_row(row, record.terms[name], changes["terms"][name])
                    for part, row in own.items()
                }
                for name, own in record.parts.items()
                if name in record.terms
            }
        if record.experiment:
            changes["experiment"] = compared(record.experiment)
        if record.experiment and TOTAL.key in record.terms:
            changes["deviation_sigma"] = deviation(changes["terms"][TOTAL.key], changes["experiment"])
    return replace(record, **changes)


def _with_its_row(part: Row, before: Row, after: Row) -> Row:
    """So that parts still add up. In a wavelength a row's value and its errors change at different rates."""
    rate = after.value / before.value if before.value else after.uncertainty / (before.uncertainty or 1.0)
    of_errors = math.copysign(after.uncertainty / before.uncertainty, rate) if before.uncertainty else rate
    return replace(part * of_errors, value=part.value * rate)


def _as_wavelengths(
    terms: Mapping[str, Any], unit: str, shown: str, air: bool, has_parts: bool
) -> dict[str, Any]:
    """Values that add up to the wavelength, with the errors and slopes that each term gives it."""
    total = terms[TOTAL.key]
    whole = wavelength(total, unit, shown, air)
    rate = wavelength(Term(total.value, 1.0, errors={"": 1.0}), unit, shown, air).errors[""]
    owners = {key: TermId.parse(key).lineage[0].key if has_parts else key for key in terms}
    found, summed, reached = {TOTAL.key: whole}, 0.0, 0.0
    for key in sorted(set(owners.values()) - {TOTAL.key}, key=lambda key: (-abs(terms[key].value), key)):
        summed += terms[key].value
        # The change of 1 / summed, written so that the smallest rows keep their digits.
        shift = (-reached * terms[key].value if reached else whole.value * total.value) / summed
        found[key], reached = replace(terms[key] * rate, value=shift), reached + shift
    for key, owner in owners.items():
        if key != owner:
            found[key] = terms[key] * (
                found[owner].value / terms[owner].value if terms[owner].value else rate
            )
    return {key: found[key] for key in terms}
