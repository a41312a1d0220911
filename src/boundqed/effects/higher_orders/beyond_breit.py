"""What the Breit approximation misses in third and higher orders, judged from what it misses in the second.

That has two parts: QED less MBPT-neg, mostly retardation and two-electron virtual pairs; and MBPT-neg less
the no-pair Hamiltonian, the virtual pairs of three electrons and of the screening potential. Their sizes add,
so that neither hides the other. In case both vanish by accident, the first order's miss over 2 Z is a floor.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot

from boundqed.effects.contract import Approach, Estimate, Outcome, Question
from boundqed.physics.problem import Problem

TERM, PART = "higher_orders", "higher_orders.beyond_breit"
_GROWTH = 4.0  # an order is about this, over Z, times the one before it
_RESOLVED_FROM = 14  # the Z from which a quick MBPT-neg resolves its distance to QED


def questions(problem: Problem, approach: Approach) -> list[Question]:
    if approach.max_order != "all" or approach.method != "qed":
        return []
    second = replace(approach, max_order=2)
    static = replace(second, method="mbpt-neg", value_only=True)
    if problem.nucleus.z >= _RESOLVED_FROM:
        static = replace(static, accuracy="quick")
    return [Question("exchange", problem, second), Question("exchange", problem, static)]


def add_estimate(question: Question, own: Outcome, needed: Sequence[Outcome]) -> Outcome:
    if not needed:
        return own
    problem, z = question.problem, question.problem.nucleus.z
    qed, static = (outcome.terms["two_photon"].value for outcome in needed)
    first = needed[0].terms["one_photon"].value - needed[1].terms["one_photon"].value
    no_pair = own.convergence["no_pair_orders"][2]
    unresolved = own.convergence["no_pair_uncertainties"][2]
    missed = abs(qed - static) + max(0.0, abs(static - no_pair) - unresolved)
    size = _GROWTH / z * max(missed, abs(first) / (2 * z))

    whole = own.terms[TERM]
    source = "what the Breit approximation misses at second order, scaled by 1/Z"
    # The same for every isotope, so that it cancels between them.
    start = problem.potential if isinstance(problem.potential, str) else hash(problem.potential.charge)
    case = f"{problem.observable}, {z}, {problem.configuration.electrons}, {problem.state}, {start}"
    unknown = f"what the Breit approximation misses [{case}]"
    terms = {
        **own.terms,
        TERM: replace(whole, uncertainty=hypot(whole.uncertainty, size), shared={unknown: size}),
        PART: Estimate(0.0, size, "estimate", source),
    }
    budgets = dict(own.convergence["error_budget"])
    budgets[TERM] = {**budgets[TERM], "beyond_breit": size}
    notes = own.notes
    if problem.potential == "coulomb":
        notes += (
            "From the Coulomb start the Breit approximation misses more of the higher orders than from a "
            "screening potential, such as kohn-sham; their uncertainty is larger by that.",
        )
    return replace(own, terms=terms, convergence={**own.convergence, "error_budget": budgets}, notes=notes)
