"""What a finished calculation holds: immutable data, with the field names of the JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from boundqed.results.frozen import Record, public
from boundqed.results.terms import Origin as Origin
from boundqed.results.terms import Row as Row
from boundqed.results.terms import Term as Term

Quantity = Literal["g", "energy", "hfs"]


@public
@dataclass(frozen=True)
class Ion(Record):
    """The ion as it was computed; for hyperfine structure, with its spin and moment (nuclear magnetons).

    `mass` is that of the nucleus in atomic mass units, where a result depends on it. It has a
    `mass_source` if it is not the tabulated one. `bohr_weisskopf` is the fraction that the magnetisation
    takes off the hyperfine constant of 1s; a magnetic radius is there if the user gave one.
    """

    z: int
    a: int
    symbol: str
    state: str
    nucleus: str
    rms_radius_fm: float
    rms_radius_uncertainty_fm: float | None
    radius_source: str
    isotope_chosen_by: str | None = None
    spin: float | None = None
    moment: float | None = None
    moment_uncertainty: float | None = None
    moment_source: str | None = None
    electrons: int = 3
    moment_sign_known: bool | None = None
    mass: float | None = None
    mass_uncertainty: float | None = None
    mass_source: str | None = None
    magnetic_radius_fm: float | None = None
    magnetic_radius_uncertainty_fm: float | None = None
    bohr_weisskopf: float | None = None
    bohr_weisskopf_uncertainty: float | None = None
    bohr_weisskopf_source: str | None = None

    @property
    def label(self) -> str:
        return f"{self.symbol}-{self.a}"


@public
@dataclass(frozen=True)
class Settings(Record):
    """The options in effect. Those that play no part in a result are None.

    `splines` and `max_multipole` are set only by hand.
    """

    method: str | None
    gauge: str | None
    contour: str | None
    potential: str
    accuracy: str
    splines: int | None = None
    max_multipole: int | None = None
    magnetization: str | None = None
    of: str | None = None
    max_order: int | Literal["all"] | None = None
    source: str | None = None
    air: bool | None = None


@public
@dataclass(frozen=True)
class Failure(Record):
    """An ion of a scan that could not be computed, and why."""

    ion: Ion
    settings: Settings
    error: str


@dataclass(frozen=True, repr=False)
class ResultRecord(Record):
    """`quantity` is g, energy, hfs or the name of a group of effects. `scaled` holds F or D of Z alpha."""

    quantity: str
    unit: str
    ion: Ion
    settings: Settings
    terms: Mapping[str, Term]
    convergence: Mapping[str, Any]
    notes: tuple[str, ...]
    version: str
    constants: Mapping[str, float]
    splitting_mev: Mapping[str, Term] | None = None
    scaled: Mapping[str, Term] | None = None


@dataclass(frozen=True, repr=False)
class BudgetRecord(Record):
    """A difference is the budget of `ion` less `weight` times that of `subtracted`.

    `limited_by` names the largest sources of the total's uncertainty, the largest first. `parts` has,
    for each row that opens, the parts that add up to it.
    """

    quantity: Literal["budget", "difference", "line"]
    unit: str
    ion: Ion
    settings: Settings
    terms: Mapping[str, Row]
    missing: tuple[str, ...]
    other_theory: Mapping[str, Row]
    other_experiments: Mapping[str, Row]
    convergence: Mapping[str, Any]
    notes: tuple[str, ...]
    version: str
    constants: Mapping[str, float]
    experiment: Row | None = None
    deviation_sigma: float | None = None
    subtracted: Ion | None = None
    weight: float | None = None
    limited_by: tuple[str, ...] = ()
    parts: Mapping[str, Mapping[str, Row]] | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class LineRecord(BudgetRecord):
    """The state of `ion` is the upper level, and that of `subtracted` the lower one.

    `levels_ev` has the total of each. `factors` are in `factor_units`, whatever the unit of the line.
    """

    line: str
    levels_ev: Mapping[str, float]
    factors: Mapping[str, Term]
    factor_units: Mapping[str, str]


def deviation(theory: Row | Term, experiment: Row | Term) -> float | None:
    """Theory minus experiment, in units of their combined uncertainty."""
    sigma = float((theory.uncertainty**2 + experiment.uncertainty**2) ** 0.5)
    return (theory.value - experiment.value) / sigma if sigma else None


@dataclass(frozen=True, repr=False)
class TrapRecord(ResultRecord):
    """Each term has its own unit, and its whole uncertainty. `levels` and `transitions` are in Hz."""

    field_tesla: Term | None = None
    levels: tuple[Mapping[str, float], ...] = ()
    transitions: tuple[Mapping[str, float], ...] = ()
    deviation_sigma: float | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class InferenceRecord(ResultRecord):
    """The first term is what was inferred, from `measured`; `predicted` is that for the `tabulated` value.

    Those two are in `measured_unit`, and of `ion` less `weight` times `subtracted`. `by_source` splits each
    term's uncertainty. For a boson, `curve` has the terms at each mass.
    """

    measured: Term
    predicted: Term
    measured_unit: str
    by_source: Mapping[str, Mapping[str, float]]
    tabulated: Term | None = None
    subtracted: Ion | None = None
    weight: float | None = None
    curve: tuple[Mapping[str, float], ...] = ()
