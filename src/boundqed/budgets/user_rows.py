"""Which of a user's rows belong to an ion, and which row of the budget each adds or replaces."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from boundqed.budgets.plausibility import check_contribution, check_experiment, is_large
from boundqed.budgets.rows import quoted
from boundqed.budgets.scale import Scale
from boundqed.budgets.user_names import Meaning, meaning
from boundqed.effects.names import RowId
from boundqed.errors import InputError
from boundqed.inputs.budget_rows import EXPERIMENT, UserRow
from boundqed.inputs.text import located, quote
from boundqed.inputs.units import WAVELENGTHS, ratio
from boundqed.results.conversion import energy_of
from boundqed.results.records import Ion, Row

_LARGE_FOR_ITS_ION = 10  # times the largest published row


@dataclass
class Additions:
    """A user's rows for one ion. `covered` are the budget's rows that a row for a whole effect stands for."""

    rows: dict[RowId, Row] = field(default_factory=dict)
    covered: list[RowId] = field(default_factory=list)
    experiment: Row | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def check_owners(rows: Sequence[UserRow], ions: Sequence[Ion]) -> None:
    """A row holds for one isotope, charge and state, so in a run of several it has to say which."""
    if not rows:
        return
    distinct = {(ion.label, ion.electrons, ion.state): ion for ion in ions}
    for row in rows:
        owners = [key for key, ion in distinct.items() if _belongs(row, ion)]
        for place, column in enumerate(("ion", "electrons", "state")):
            if (count := len({owner[place] for owner in owners})) > 1:
                which = "number of electrons" if column == "electrons" else column
                raise InputError(
                    f"{row.where}: {quote(row.name)} does not say to which {which} it belongs, "
                    f"and this run has {count}. Name it under '{column}'."
                )


def additions_for(
    ion: Ion, rows: Sequence[UserRow], names: Sequence[str], scale: Scale, published: Mapping[str, Row]
) -> Additions:
    """For a budget with the rows `names`."""
    found, places = Additions(), dict[str, str]()
    largest = max((abs(row.value) for row in published.values()), default=0.0)
    own = [row for row in rows if _belongs(row, ion)]
    for given in own:
        with located(given.where):
            meant = Meaning(EXPERIMENT) if given.name == EXPERIMENT else meaning(given.name, names)
            for claimed in meant.replaces or [meant.name]:
                if claimed in places:
                    raise InputError(
                        f"{quote(claimed)} of {ion.label} is already given in {places[claimed]}."
                    )
                places[claimed] = given.where
            row = quoted(in_unit(given, scale, ion.moment or 1.0), meant.name, ion)
            if given.name == EXPERIMENT:
                check_experiment(row, ion, scale)
                found.experiment = row
            else:
                check_contribution(RowId.parse(meant.name), row, ion, scale)
                _add(found, meant, row, largest)
    if rows and not own:
        found.warnings.append(f"None of your rows belongs to {ion.label} in the state {ion.state}.")
    found.warnings += unit_warnings(own, scale)
    return found


def unit_warnings(rows: Sequence[UserRow], scale: Scale) -> list[str]:
    if scale.of != "g" and any(row.unit is None for row in rows):
        return [f"Your rows that name no unit of energy are read in {scale.shown}."]
    return []


def _belongs(row: UserRow, ion: Ion) -> bool:
    label = row.ion.label if row.ion else ion.label
    return label == ion.label and row.electrons in (None, ion.electrons) and row.state in (None, ion.state)


def in_unit(given: UserRow, scale: Scale, sign: float) -> Row:
    """A wavelength stands for an interval with this `sign`, and is in air if the result is."""
    unit = given.unit or scale.shown
    if (unit == "1") != (scale.of == "g"):
        kinds = ("g", "an energy") if unit == "1" else ("an energy", "g")
        raise InputError("its unit is that of {}, but this is a budget of {}.".format(*kinds))
    row = Row(given.value, given.uncertainty, "user", given.source)
    if unit not in WAVELENGTHS:
        return row / ratio(scale.unit, unit)
    if given.name != EXPERIMENT:
        raise InputError("only a measurement can be a wavelength; name a unit of energy under 'unit'.")
    return energy_of(row, unit, scale.unit, scale.air) * math.copysign(1, sign)


def _add(found: Additions, meant: Meaning, row: Row, largest: float) -> None:
    name = meant.name
    found.rows[RowId.parse(name)] = row
    found.covered += [RowId.parse(covered) for covered in meant.replaces if covered != name]
    # A value meant in units of 1e-6 is a million times too large, and so exceeds every published row.
    if largest and not is_large(RowId.parse(name)) and abs(row.value) > _LARGE_FOR_ITS_ION * largest:
        found.warnings.append(
            f"Your {quote(name)} is {row.value:g}, and no published row exceeds {largest:g}. "
            "Is its unit right?"
        )
    if meant.doubtful:
        found.warnings.append(
            f"Your {quote(name)} is added to the total as a new row. If no other row holds it, "
            f"confirm that by writing {quote(f'new: {name}')}."
        )
    elif not meant.replaces:
        found.notes.append(f"Your {quote(name)} is added to the total as a new row.")
