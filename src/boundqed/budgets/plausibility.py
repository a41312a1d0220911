"""Rough values of g and of the energy, by which a slip in a user's number is told."""

import math

from boundqed.effects.contract import STRUCTURE
from boundqed.effects.names import FREE_ELECTRON, RowId
from boundqed.errors import InputError
from boundqed.inputs.text import quote
from boundqed.physics.constants import HARTREE_EV, INVERSE_ALPHA
from boundqed.physics.problem import LEVELS
from boundqed.results.records import Ion, Row

_LARGEST_G = 3.0  # no g factor of these ions, and no part of one, comes near
_LARGEST_CORRECTION_TO_G = 0.01  # no effect beyond the electronic structure comes near, in any ion
_LARGEST_SHARE_OF_ENERGY = 0.02  # likewise, of the Dirac energy
_SIGMAS = 5
_UNIT_HINT = "If it is in units of 1e-6, say so under 'unit'."


def is_large(row: RowId) -> bool:
    return row == FREE_ELECTRON or (row.family == STRUCTURE.series and (row.order or 0) < 3)


def check_contribution(name: RowId, row: Row, ion: Ion, unit: str) -> None:
    if unit == "1":
        limit, hint = _LARGEST_G if is_large(name) else _LARGEST_CORRECTION_TO_G, _UNIT_HINT
    else:
        share = 2.0 if name.family == STRUCTURE.series else _LARGEST_SHARE_OF_ENERGY
        limit, hint = share * abs(_dirac(ion.z, ion.state, unit)), f"It is read in {unit}; is that its unit?"
    if max(abs(row.value), row.uncertainty) > limit:
        raise InputError(f"{row.value:g} ± {row.uncertainty:g} is too large for {quote(name.name)}. {hint}")


def check_experiment(row: Row, ion: Ion, unit: str) -> None:
    low, high, margin = _span(ion, unit)
    margin += _SIGMAS * min(row.uncertainty, 0.02 * abs(low))

    def fits(value: float) -> bool:
        return low - margin <= value <= high + margin

    if fits(row.value):
        return
    v = row.value
    slips = (
        {
            "It looks like g - 2; give g.": v + 2,
            "It looks like (g - 2)/2; give g.": 2 * v + 2,
            "It looks like g/2; give g.": 2 * v,
            "Here g is positive.": -v,
            _UNIT_HINT: v * 1e-6,
            "It looks like g itself, so its unit is 1.": v * 1e6,
        }
        if unit == "1"
        else {
            "The energy of a bound electron is minus the ionisation energy.": -v,
            "If it is in eV, say so under 'unit'.": -abs(v) / HARTREE_EV,
            "If it is in hartree, say so under 'unit'.": -abs(v) * HARTREE_EV,
        }
    )
    hint = next((text for text, value in slips.items() if fits(value)), "Is it of another ion or state?")
    what = "g" if unit == "1" else f"the energy in {unit}"
    raise InputError(
        f"the experiment {v:.12g} cannot be {what} of {ion.label} in the state {ion.state}, which lies "
        f"between {low - margin:.5g} and {high + margin:.5g}. {hint}"
    )


def check_difference(row: Row, first: Ion, second: Ion, weight: float, unit: str) -> None:
    (low, high, margin), other = _span(first, unit), _span(second, unit)
    least, most = sorted(weight * end for end in other[:2])
    margin += abs(weight) * other[2]
    low, high = low - most - margin, high - least + margin
    if not low <= row.value <= high:
        whole = abs(row.value / _dirac(first.z, first.state, unit) - 1) < 0.5
        hint = (
            "It looks like one ion's; then say whose it is under 'ion', 'electrons' or 'state'."
            if whole
            else "It is the first ion less the second; are its sign and its unit right?"
        )
        raise InputError(
            f"the experiment {row.value:.12g} cannot be this difference, which lies between {low:.5g} and "
            f"{high:.5g}. {hint}"
        )


def _span(ion: Ion, unit: str) -> tuple[float, float, float]:
    """The Dirac values for the bare and the fully screened nucleus, and a margin around them."""
    low, high = sorted(_dirac(z, ion.state, unit) for z in (ion.z, ion.z - ion.electrons + 1))
    of_g = 2e-4 + 0.03 * (ion.z / INVERSE_ALPHA) ** 2
    return low, high, of_g if unit == "1" else _LARGEST_SHARE_OF_ENERGY * abs(low)


def _dirac(z: int, state: str, unit: str) -> float:
    """For a point nucleus: the energy, or g = kappa (kappa E - 1/2) / (j (j + 1)) with the anomaly."""
    level = LEVELS[state]
    kappa, energy = level.kappa, level.dirac_energy(z / INVERSE_ALPHA)
    if unit == "1":
        anomaly = level.spin_share / (math.pi * INVERSE_ALPHA)
        return kappa * (kappa * (1 + energy) - 0.5) / (kappa**2 - 0.25) + anomaly
    return energy * INVERSE_ALPHA**2 * (HARTREE_EV if unit == "eV" else 1.0)
