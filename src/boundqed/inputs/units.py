"""Units of energy and of wavelength, as people write them."""

import re

from boundqed.errors import InputError
from boundqed.inputs.choices import choose
from boundqed.inputs.text import plain
from boundqed.physics.constants import HARTREE_EV, HARTREE_MHZ, LIGHT_NM_MHZ

_MHZ = HARTREE_EV / HARTREE_MHZ
# In eV.
ENERGIES = {
    "hartree": HARTREE_EV,
    "eV": 1.0,
    "ueV": 1e-6,
    "meV": 1e-3,
    "keV": 1e3,
    "cm-1": 1e-7 * LIGHT_NM_MHZ * _MHZ,
    **{f"{prefix}Hz": 1e3**power * _MHZ for power, prefix in enumerate(("", "k", "M", "G", "T"), -2)},
}
WAVELENGTHS = {"nm": 1.0, "angstrom": 0.1, "um": 1e3}  # in nm
UNITS = (*ENERGIES, *WAVELENGTHS)

_SPELLINGS = {
    "hartree": ("hartrees", "eh", "ha", "au", "atomicunits"),
    "eV": ("electronvolt", "electronvolts"),
    "ueV": ("μev",),
    "cm-1": ("cm1", "1/cm", "/cm", "invcm", "kayser", "wavenumber"),
    "nm": ("nanometre", "nanometer"),
    "angstrom": ("å", "aa", "ang", "angstroms", "ångström", "angström", "angstroem"),
    "um": ("μm", "micron"),
}
_BY_SPELLING = {word: unit for unit in UNITS for word in (unit.casefold(), *_SPELLINGS.get(unit, ()))}
# Case is ignored, so that mev and mhz can be typed; these two then say something else.
_OTHER_PREFIX = {"MeV": "keV, or meV", "mHz": "Hz, or MHz"}


def parse_unit(typed: object) -> str:
    """The unit of a result, by its name in `UNITS`."""
    return unit_named(str(typed)[:100]) or choose("unit", typed, UNITS)


def unit_named(text: str) -> str | None:
    word = plain(text).replace("ₕ", "h").replace(r"\mu", "µ").replace(r"\AA", "Å")
    word = re.sub(r"\\[a-z]+|[\s._${}^−⁻-]", "", word).replace("¹", "1")
    if word in _OTHER_PREFIX:
        raise InputError(f"The unit {word} is not offered; use {_OTHER_PREFIX[word]} if that was meant.")
    return _BY_SPELLING.get(word.casefold())


def ratio(unit: str, other: str) -> float:
    """How many of `other` make one `unit`."""
    return 1.0 if unit == other else ENERGIES[unit] / ENERGIES[other]
