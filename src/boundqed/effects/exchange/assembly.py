"""From the tasks' results to the terms of Yerokhin et al., in the limit of an infinite basis."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from boundqed.coefficients import factor
from boundqed.effects.contract import TaskResult
from boundqed.effects.driver.scheme import Reading, Readings, Waves
from boundqed.effects.exchange.setting import ExchangeProblem
from boundqed.effects.exchange.sizes import Rung, Sizes, basis_sequence
from boundqed.effects.names import ONE_PHOTON, ORDERS, TWO_PHOTON, ZEROTH_ORDER, TermId
from boundqed.physics.arrays import Array
from boundqed.physics.dirac.screening import TOLERANCE
from boundqed.physics.extrapolation import basis_limit, multipole_sum

Purpose = int | Literal["few", "usual", "finer"]  # of a task: its place among three bases, or its contour

_PARTS = ("direct", "exchange")
_REDUCIBLE = [TWO_PHOTON.part(part).part("reducible") for part in _PARTS]

# Each term's share of the integrals over omega, which include the Pauli blocking of the ladder.
_INTEGRALS: dict[TermId, dict[str, int]] = {TWO_PHOTON: {"direct": 1, "exchange": 1}}
for _part in _PARTS:
    _INTEGRALS[TWO_PHOTON.part(_part)] = {_part: 1}
    _INTEGRALS[TWO_PHOTON.part(_part).part("irreducible")] = {_part: 1, f"{_part}.reducible": -1}
    _INTEGRALS[TWO_PHOTON.part(_part).part("reducible")] = {f"{_part}.reducible": 1}


class Results:
    """The tasks' results by purpose, with the pieces of one contour added up."""

    def __init__(self, purposes: Sequence[Purpose], results: Sequence[TaskResult]) -> None:
        self.sums: dict[Purpose, dict[str, Array]] = defaultdict(dict)
        for purpose, result in zip(purposes, results, strict=True):
            for name, values in result.items():
                self.sums[purpose][name] = self.sums[purpose].get(name, 0.0) + np.array(values)

    def integrals(self, term: TermId, ranks: Sequence[int], purpose: Purpose) -> Array:
        """[value or the sum of the sizes of its addends, multipole]."""
        sums, shares = self.sums[purpose], _INTEGRALS[term].items()
        return np.array([sum(sums[f"{j} {part}"] * [s, abs(s)] for part, s in shares) for j in ranks]).T

    def few_electron(self) -> dict[TermId, Array]:
        """What each term has besides integrals over omega; for direct and exchange, by multipole."""
        raw = self.sums["few"]
        terms = {ZEROTH_ORDER: raw["zeroth_order"]}
        if "one_photon" in raw:
            terms[ONE_PHOTON] = raw["one_photon"] + raw.get("counterterm", 0.0)
        if "counterterm" in raw:
            terms[ONE_PHOTON.part("counterterm")] = raw["counterterm"]
        if "blocking.direct.reducible" not in raw:
            return terms
        counterterm = raw.get("potential_twice", np.zeros(1)) + raw.get("potential_and_photon", 0.0)
        parts = _papers_parts(raw)
        # The blocking is large, and where it cancels it is left out of the sum.
        beside = raw["unblocked"].sum() if "unblocked" in raw else sum(own.sum() for own in parts.values())
        terms[TWO_PHOTON] = beside + counterterm + raw.get("mixing", 0.0)
        for name, (irreducible, reducible) in parts.items():
            part = TWO_PHOTON.part(name)
            terms[part] = irreducible + reducible
            terms[part.part("irreducible")], terms[part.part("reducible")] = irreducible, reducible
        if "counterterm" in raw:
            terms[TWO_PHOTON.part("counterterm")] = counterterm
        if "mixing" in raw:
            terms[TWO_PHOTON.part("mixing")] = raw["mixing"]
        return terms


def _papers_parts(raw: Mapping[str, Array]) -> dict[str, Array]:
    """What turns the integrals into the paper's parts, each as [irreducible or reducible, multipole].

    The integrals hold ladder + blocking. So direct and exchange give their blocking back, and the
    three-electron part, which closed shells have, is the unblocked terms plus all of it.
    """
    blocking = {
        part: np.array([raw[f"blocking.{part}.{kind}"] for kind in ("irreducible", "reducible")])
        for part in _PARTS
    }
    parts = {part: -terms for part, terms in blocking.items()}
    if "unblocked" in raw:
        parts["three_electron"] = (raw["unblocked"] + np.sum(list(blocking.values()), axis=(0, 2)))[:, None]
    return parts


def _few_electron_floor(problem: ExchangeProblem, term: TermId, value: float, zeroth_order: float) -> float:
    """What rounding and the end of the self-consistency loop leave, unseen by a comparison of bases."""
    z, screened = problem.nucleus.z, problem.potential != "coulomb"
    relative = factor("rounding", "orbitals_at_nucleus" if problem.observable.nuclear else "orbitals")
    if screened and not problem.observable.uniform:
        relative += factor("rounding", "self_consistency") / z
    order = ORDERS.index(term.lineage[0])
    # A fine-structure interval is known to rounding times the binding energy, and may enter squared.
    of_value = factor("rounding", "fine_structure") / problem.nucleus.coupling**2 if order == 2 else 0.0
    if screened and order:
        of_value += TOLERANCE
    # Each order is smaller by Z, but is the sum of more addends.
    return float(relative * abs(zeroth_order) * (3 / z) ** order + of_value * abs(value))


def _extrapolated(
    problem: ExchangeProblem, sizes: Sizes, results: Results, term: TermId
) -> tuple[Reading, Array]:
    """The partial waves in the limit of the basis, and their sum in each basis."""
    ranks, series = sizes.multipoles, multipole_sum(sizes.multipoles)
    by_basis = np.array([results.integrals(term, ranks, index)[0] for index in range(3)])
    # What the finer contour changes in the smallest basis corrects all three.
    usual, finer = (results.integrals(term, ranks, contour)[0] for contour in ("usual", "finer"))
    by_basis, step = by_basis + (finer - by_basis[0]), finer - usual
    limits = [
        basis_limit(basis_sequence(problem, sizes, rank)[1], values, cusp=term not in _REDUCIBLE)
        for rank, values in zip(ranks, by_basis.T, strict=True)
    ]
    waves, doubts = (np.array(column) for column in zip(*limits, strict=True))
    addends = np.abs(series.weights) @ results.integrals(term, ranks, 2)[1]
    errors = {
        "basis": series.propagate(doubts),
        "quadrature": factor("coarser_runs", "finer_contour") * series.propagate(step),
        "rounding": factor("rounding", "contour") * addends,
    }
    return Reading(0.0, (Waves(series, waves),), errors), by_basis @ series.weights


def _sizes_used(problem: ExchangeProblem, sizes: Sizes) -> dict[str, Any]:
    """The convergence data, with room for those of each term."""
    return {
        "splines": basis_sequence(problem, sizes, 0)[0],
        "max_multipole": sizes.max_multipole,
        "computed_multipoles": sizes.multipoles,
        "splines_by_multipole": [basis_sequence(problem, sizes, rank)[0] for rank in sizes.multipoles],
        "partial_waves": {},
        "by_basis": {},
    }


def assemble(problem: ExchangeProblem, sizes: Sizes, size: Rung, results: Results) -> Readings:
    few, terms = results.few_electron(), dict[TermId, Reading]()
    convergence = _sizes_used(problem, sizes) if size.multipoles else {}
    for term, values in few.items():
        value = float(values.sum())
        floor = _few_electron_floor(problem, term, value, float(few[ZEROTH_ORDER][0]))
        terms[term] = Reading(value, errors={"orbitals": floor}, noise=floor)
        if term not in _INTEGRALS or not size.multipoles:
            continue
        if size.extrapolated:
            integrals, by_basis = _extrapolated(problem, sizes, results, term)
            convergence["by_basis"][term.key] = (by_basis + value).tolist()
            if term.whole:
                ((series, sampled),) = integrals.waves
                waves = series.filled @ sampled
                waves[: len(values)] += values
                convergence["partial_waves"][term.key] = waves.tolist()
        else:
            waves, addends = results.integrals(term, size.multipoles, "usual")
            integrals = Reading(float(waves.sum()), noise=factor("rounding", "contour") * addends.sum())
            if size.multipoles == sizes.multipoles:
                integrals = replace(
                    integrals, rest=0.0, waves=(Waves(multipole_sum(size.multipoles), waves),)
                )
        if not problem.observable.field:  # the relativistic part of an energy has the slower multipoles
            integrals = replace(integrals, roughness=factor("roughness", "two_photon") / problem.nucleus.z)
        terms[term] += integrals
    if not problem.configuration.core:  # a lone electron has nothing to exchange a photon with
        terms |= dict.fromkeys(ORDERS[1:], Reading(0.0))
    return Readings(terms, convergence | {"orbital_splines": sizes.orbital_sequence})
