"""From the tasks' results to the paper's terms, their limits and their uncertainties."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from boundqed.effects.contract import Estimate, Outcome, TaskResult
from boundqed.effects.exchange.setting import ExchangeProblem
from boundqed.effects.exchange.sizes import Sizes, basis_sequence
from boundqed.errors import CalculationError
from boundqed.physics.arrays import Array
from boundqed.physics.constants import ALPHA
from boundqed.physics.dirac.screening import TOLERANCE
from boundqed.physics.extrapolation import Series, basis_limit

RADIUS_STEP = 0.01
ROUNDING = 1e-14  # of an integral over omega, relative to the size of its addends
SLOPE_RANKS = (0, 1)  # higher partial waves do not reach the nucleus
_PARTS = ("direct", "exchange")
_ORDERS = ("zeroth_order", "one_photon", "two_photon")
_TABLE = (*_ORDERS, *_PARTS, "three_electron", "irreducible", "reducible", "counterterm")

Purpose = int | str  # of a task: its place among the three bases, or "finer" or "radius"

# Each term's share of the integrals over omega, which include the Pauli blocking of the ladder.
_INTEGRALS: dict[str, dict[str, int]] = {"two_photon": {"direct": 1, "exchange": 1}}
for _part in _PARTS:
    _INTEGRALS[f"two_photon.{_part}"] = {_part: 1}
    _INTEGRALS[f"two_photon.{_part}.irreducible"] = {_part: 1, f"{_part}.reducible": -1}
    _INTEGRALS[f"two_photon.{_part}.reducible"] = {f"{_part}.reducible": 1}


class Results:
    """The tasks' results by label, with the pieces of one contour added up."""

    def __init__(self, labels: Sequence[Hashable], results: Sequence[TaskResult]) -> None:
        self._sums: dict[Hashable, dict[str, Array]] = defaultdict(dict)
        for label, result in zip(labels, results, strict=True):
            for name, values in result.items():
                if not np.isfinite(values).all():
                    raise CalculationError(f"The calculation broke down: {name} is not finite.")
                self._sums[label][name] = self._sums[label].get(name, 0.0) + np.array(values)

    def __contains__(self, label: Hashable) -> bool:
        return label in self._sums

    def integral(self, term: str, rank: int, purpose: Purpose) -> Array:
        """[value, sum of the sizes of its addends]."""
        sums, shares = self._sums["waves", purpose], _INTEGRALS[term].items()
        return np.asarray(sum(sums[f"{rank} {part}"] * [sign, abs(sign)] for part, sign in shares))

    def few_electron(self, purpose: Purpose) -> dict[str, Array]:
        """What each term has besides integrals over omega; for direct and exchange, by multipole."""
        raw = self._sums["few", purpose]
        terms = {"zeroth_order": raw["zeroth_order"]}
        if "one_photon" in raw:
            terms["one_photon"] = raw["one_photon"] + raw.get("counterterm", 0.0)
        if "counterterm" in raw:
            terms["one_photon.counterterm"] = raw["counterterm"]
        if "unblocked" not in raw:
            return terms
        counterterm = raw.get("potential_twice", np.zeros(1)) + raw.get("potential_and_photon", 0.0)
        terms["two_photon"] = raw["unblocked"].sum() + counterterm
        for part, (irreducible, reducible) in _papers_parts(raw).items():
            terms[f"two_photon.{part}"] = irreducible + reducible
            terms[f"two_photon.{part}.irreducible"] = irreducible
            terms[f"two_photon.{part}.reducible"] = reducible
        if "counterterm" in raw:
            terms["two_photon.counterterm"] = counterterm
        return terms


def _papers_parts(raw: Mapping[str, Array]) -> dict[str, Array]:
    """What turns the integrals into the paper's parts, each as [irreducible or reducible, multipole].

    The integrals hold ladder + blocking. So direct and exchange give their blocking back, and the
    three-electron part is the unblocked terms plus all of it.
    """
    blocking = {
        part: np.array([raw[f"blocking.{part}.{kind}"] for kind in ("irreducible", "reducible")])
        for part in _PARTS
    }
    three_electron = raw["unblocked"] + np.sum(list(blocking.values()), axis=(0, 2))
    return {part: -terms for part, terms in blocking.items()} | {"three_electron": three_electron[:, None]}


def _few_electron_floor(problem: ExchangeProblem, term: str, value: float, zeroth_order: float) -> float:
    """What rounding and the end of the self-consistency loop leave, unseen by a comparison of bases."""
    z = problem.nucleus.z
    relative = 1e-13 if problem.observable in ("g", "energy") else 4e-11
    if problem.potential != "coulomb" and problem.observable != "g":
        relative += 1e-9 / z
    order = _ORDERS.index(term.split(".")[0])
    # A fine-structure interval is known to rounding times the binding energy, and may enter squared.
    of_value = 5e-13 / (z * ALPHA) ** 2 if order == 2 else 0.0
    if problem.potential != "coulomb" and order:
        of_value += TOLERANCE
    # Each order is smaller by Z, but is the sum of more addends.
    return float(relative * abs(zeroth_order) * (3 / z) ** order + of_value * abs(value))


def _partial_waves(
    problem: ExchangeProblem, sizes: Sizes, series: Series, results: Results, term: str
) -> tuple[Array, Array, dict[str, float]]:
    """The sampled partial waves in the limit of the basis, those of each basis, and the error budget."""
    ranks = sizes.multipoles

    def waves_of(purpose: Purpose) -> Array:
        """[value or size of the addends, multipole]."""
        return np.array([results.integral(term, rank, purpose) for rank in ranks]).T

    by_basis, addends = np.array([waves_of(index)[0] for index in range(3)]), waves_of(2)[1]
    # What the finer contour changes in the smallest basis corrects all three.
    step = waves_of("finer")[0] - by_basis[0] if ("waves", "finer") in results else np.zeros(len(ranks))
    by_basis = by_basis + step
    limits = [
        basis_limit(basis_sequence(problem, sizes, rank)[1], values, cusp=not term.endswith(".reducible"))
        for rank, values in zip(ranks, by_basis.T, strict=True)
    ]
    waves, doubts = (np.array(column) for column in zip(*limits, strict=True))
    budget = {
        "basis": series.propagate(doubts),
        "tail": series.uncertainty(waves),
        # The finer rule's step has been applied, and that rule is far better than the first.
        "quadrature": series.propagate(step) / 2,
        "rounding": float(ROUNDING * np.abs(series.weights) @ addends),
    }
    return waves, by_basis, budget


def _radius_slope(problem: ExchangeProblem, results: Results, few: dict[str, Array]) -> dict[str, float]:
    """d(term) / d(rms radius), from a step that is taken to act like r^2."""
    if ("few", "radius") not in results:
        return {}
    moved = results.few_electron("radius")
    changes = {term: float((moved[term] - few[term]).sum()) for term in _ORDERS if term in few}
    if "two_photon" in changes:
        for rank in SLOPE_RANKS:
            after, before = (results.integral("two_photon", rank, purpose)[0] for purpose in ("radius", 0))
            changes["two_photon"] += float(after - before)
    # With R' = R (1 + s), the change of R^2 is 2 R times this.
    step = problem.nucleus.rms_radius_fm * RADIUS_STEP * (1 + RADIUS_STEP / 2)
    return {term: change / step for term, change in changes.items()}


def _sizes_used(problem: ExchangeProblem, sizes: Sizes, with_waves: bool) -> dict[str, Any]:
    """The convergence data, with room for those of each term."""
    if not with_waves:
        return {"orbital_splines": sizes.orbital_sequence, "error_budget": {}}
    return {
        "splines": basis_sequence(problem, sizes, 0)[0],
        "orbital_splines": sizes.orbital_sequence,
        "max_multipole": sizes.max_multipole,
        "computed_multipoles": sizes.multipoles,
        "splines_by_multipole": [basis_sequence(problem, sizes, rank)[0] for rank in sizes.multipoles],
        "partial_waves": {},
        "by_basis": {},
        "error_budget": {},
    }


def _place_in_table(term: str) -> list[int]:
    return [_TABLE.index(part) for part in term.split(".")]


def assemble(problem: ExchangeProblem, sizes: Sizes, results: Results) -> Outcome:
    *coarse, few = (results.few_electron(index) for index in range(3))
    series = Series(sizes.multipoles)
    terms: dict[str, Estimate] = {}
    convergence = _sizes_used(problem, sizes, with_waves="two_photon" in few)
    for term in sorted(few, key=_place_in_table):
        values = few[term]
        value = float(values.sum())
        floor = _few_electron_floor(problem, term, value, float(few["zeroth_order"][0]))
        budget = {"orbitals": 2 * max(abs(value - float(other[term].sum())) for other in coarse) + floor}
        if term in _INTEGRALS:
            waves, by_basis, more = _partial_waves(problem, sizes, series, results, term)
            budget |= more
            convergence["by_basis"][term] = (by_basis @ series.weights + value).tolist()
            value += float(waves @ series.weights)
            if term != "two_photon":
                waves = series.filled @ waves
                waves[: len(values)] += values
                convergence["partial_waves"][term] = waves.tolist()
        convergence["error_budget"][term] = budget
        terms[term] = Estimate(value, sum(budget.values()))
    if not problem.configuration.core:  # a lone electron has nothing to exchange a photon with
        terms |= dict.fromkeys(_ORDERS[1:], Estimate(0.0, 0.0))
    return Outcome(terms, _radius_slope(problem, results, few), convergence)
