"""Elements and isotopes, Z = 1 to 100: mass, radius, spin and magnetic moment. Sources: data/NOTICE.md."""

import csv
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from boundqed.errors import InputError

MIN_Z = 1
MAX_Z = 100

_FORMULA_RADIUS = "the formula 0.836 A^(1/3) + 0.570 fm (Johnson and Soff, 1985)"

ChosenBy = Literal["most abundant", "longest-lived"]


class Element(NamedTuple):
    """One of the 118 elements. Beyond MAX_Z it has no default isotope."""

    z: int
    symbol: str
    name: str
    default_a: int | None
    chosen_by: ChosenBy


@dataclass(frozen=True)
class Nuclide:
    """A nucleus in its ground state. The moment is in nuclear magnetons; None means not known.

    `chosen_by` says how the isotope was picked if only the element was named. A spinless nucleus has
    spin 0 and no moment. A moment whose sign is not known is positive, unless the evaluation infers a minus.
    The mass is that of the bare nucleus, in electron masses; an estimated one follows its neighbours' trend.
    That of the neutral atom is in u.
    """

    z: int
    a: int
    symbol: str
    name: str
    chosen_by: ChosenBy | None
    rms_radius_fm: float
    rms_radius_uncertainty_fm: float
    radius_source: str
    radius_measured: bool
    spin: float | None
    moment: float | None
    moment_uncertainty: float | None
    moment_source: str | None
    moment_sign_known: bool
    mass: float
    mass_uncertainty: float
    mass_estimated: bool
    atomic_mass: float
    atomic_mass_uncertainty: float

    @property
    def label(self) -> str:
        return f"{self.symbol}-{self.a}"


class _Row(NamedTuple):
    """The columns of nuclides.csv after Z and A."""

    mass: str
    mass_uncertainty: str
    mass_estimated: str
    radius: str
    radius_uncertainty: str
    radius_source: str
    spin: str
    moment: str
    moment_uncertainty: str
    moment_source: str
    moment_sign_known: str
    atomic_mass: str
    atomic_mass_uncertainty: str


@cache
def nuclide(z: int, a: int | None = None) -> Nuclide:
    """The isotope with mass number `a`; by default the most abundant, else the longest-lived."""
    if not MIN_Z <= z <= MAX_Z:
        nearest = elements()[MIN_Z if z < MIN_Z else MAX_Z]
        asked = f"{elements()[z].symbol} (Z = {z})" if z in elements() else f"Z = {z}"
        raise InputError(
            f"{asked} is outside the supported range, Z = {MIN_Z} to {MAX_Z}; "
            f"the nearest is {nearest.symbol} (Z = {nearest.z})."
        )
    element, known = elements()[z], _isotopes()[z]
    mass = element.default_a if a is None else a
    assert mass is not None
    if mass not in known:
        closest = min(known, key=lambda other: abs(other - mass))
        raise InputError(
            f"{element.symbol}-{mass} is not a known isotope: those of {element.name} have A = {min(known)} "
            f"to {max(known)}. The nearest is {element.symbol}-{closest}; "
            f"the {element.chosen_by} is {element.symbol}-{element.default_a}."
        )
    row = _Row(*known[mass])
    rms = (float(row.radius), float(row.radius_uncertainty)) if row.radius else radius_formula(z, mass)
    return Nuclide(
        z=element.z,
        a=int(mass),
        symbol=element.symbol,
        name=element.name,
        chosen_by=element.chosen_by if a is None else None,
        rms_radius_fm=rms[0],
        rms_radius_uncertainty_fm=rms[1],
        radius_source=_sources()[row.radius_source] if row.radius else _FORMULA_RADIUS,
        radius_measured=bool(row.radius),
        spin=float(Fraction(row.spin)) if row.spin else None,
        moment=float(row.moment) if row.moment else None,
        moment_uncertainty=float(row.moment_uncertainty) if row.moment else None,
        moment_source=_sources()[row.moment_source] if row.moment else None,
        moment_sign_known=bool(row.moment_sign_known),
        mass=float(row.mass),
        mass_uncertainty=float(row.mass_uncertainty),
        mass_estimated=bool(row.mass_estimated),
        atomic_mass=float(row.atomic_mass),
        atomic_mass_uncertainty=float(row.atomic_mass_uncertainty),
    )


def radius_formula(z: int, a: int) -> tuple[float, float]:
    """The rms radius in fm where the table has none, and its uncertainty.

    The uncertainty covers at least four in five of the measured radii in each range of Z.
    """
    radius = 0.836 * a ** (1 / 3) + 0.570
    relative = 0.10 if z < 10 else 0.04 if z < 20 else 0.02
    return round(radius, 4), round(relative * radius, 4)


@cache
def stripping_energy(z: int, electrons: int) -> tuple[float, float]:
    """What it takes to leave the atom so many electrons, in eV, and the uncertainty of that."""
    (row,) = (row for row in _rows("binding.csv") if row[:2] == [str(z), str(electrons)])
    return float(row[2]), float(row[3])


def mass_numbers(z: int) -> tuple[int, ...]:
    """The observed isotopes of an element; none outside the supported range."""
    return tuple(_isotopes().get(z, ()))


@cache
def elements() -> dict[int, Element]:
    """Every element by Z, so that an unsupported one can be refused by name."""
    table = {}
    for z, symbol, name, default_a, chosen_by in _rows("elements.csv"):
        rule: ChosenBy = "most abundant" if chosen_by == "most abundant" else "longest-lived"
        table[int(z)] = Element(int(z), symbol, name, int(default_a) if default_a else None, rule)
    return table


@cache
def _isotopes() -> dict[int, dict[int, list[str]]]:
    table: dict[int, dict[int, list[str]]] = {}
    for z, a, *columns in _rows("nuclides.csv"):
        table.setdefault(int(z), {})[int(a)] = columns
    return table


@cache
def _sources() -> dict[str, str]:
    return {row[0]: row[1] for row in _rows("sources.csv")}


def _rows(name: str) -> list[list[str]]:
    with (Path(__file__).parent / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]
