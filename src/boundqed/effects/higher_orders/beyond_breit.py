"""What the Breit approximation misses in third and higher orders, judged from what it misses in the second.

That has two parts: QED less MBPT-neg, mostly retardation and two-electron virtual pairs; and MBPT-neg less
the no-pair Hamiltonian, the virtual pairs of three electrons and of the screening potential. Their sizes add,
so that neither hides the other. In case both vanish by accident, the first order's miss sets a floor.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot

from boundqed.coefficients import factor
from boundqed.effects.contract import Approach, Estimate, Outcome, Question
from boundqed.effects.names import ONE_PHOTON, TWO_PHOTON, ErrorSource, TermId
from boundqed.effects.unknowns import common_and_own, over_z
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem

TERM = TermId("higher_orders")
_RESOLVED_FROM = 14  # the Z from which a quick MBPT-neg resolves its distance to QED


def questions(problem: Problem, approach: Approach) -> list[Question]:
    if approach.max_order != "all" or approach.method != "qed":
        return []
    second = replace(approach, max_order=2)
    static = replace(second, method="mbpt-neg")
    if problem.nucleus.z >= _RESOLVED_FROM:
        static = replace(static, accuracy="quick")
    return [Question("exchange", problem, own, value_only=True) for own in (second, static)]


def add_estimate(question: Question, own: Outcome, needed: Sequence[Outcome]) -> Outcome:
    if not needed:
        return own
    problem, z = question.problem, question.problem.nucleus.z
    qed, static = (outcome.terms[TWO_PHOTON].value for outcome in needed)
    first = needed[0].terms[ONE_PHOTON].value - needed[1].terms[ONE_PHOTON].value
    no_pair = own.hidden[TWO_PHOTON]
    missed = abs(qed - static) + max(0.0, abs(static - no_pair.value) - no_pair.uncertainty)
    floor = factor("beyond_breit", "of_first_order") * abs(first) / z
    size = factor("beyond_breit", "growth") / z * max(missed, floor)

    whole = own.terms[TERM]
    source = "what the Breit approximation misses at second order, scaled by 1/Z"
    # The unknown is how the miss grows from order to order, so it moves each state the way of its own miss.
    unknown = ErrorSource(
        "what the Breit approximation misses", (problem.observable.name, problem.start_name)
    )
    state = unknown.within(f"{problem.configuration.electrons} electrons", problem.valence.name)
    alike = (qed - no_pair.value) / max(missed, floor, abs(qed - no_pair.value)) if size else 0.0
    common, rest = common_and_own(size, alike)
    shared = over_z(unknown, z, common) | over_z(state, z, rest)
    terms = {
        **own.terms,
        TERM: replace(whole, uncertainty=hypot(whole.uncertainty, size), shared=shared),
        TERM.part("beyond_breit"): Estimate(0.0, size, "estimate", source),
    }
    budgets = dict(own.convergence["error_budget"])
    budgets[TERM.key] = {**budgets[TERM.key], "beyond_breit": size}
    slopes = {term: dict(by) for term, by in own.slopes.items()}
    if slope := slopes.get(TERM, {}).get(Parameter.INVERSE_ALPHA):
        more = factor("slopes", "omitted_power") * problem.alpha * size
        slopes[TERM][Parameter.INVERSE_ALPHA] = replace(slope, uncertainty=hypot(slope.uncertainty, more))
    notes = own.notes
    if problem.potential == "coulomb":
        notes += (
            "From the Coulomb start the Breit approximation misses more of the higher orders than from a "
            "screening potential, such as kohn-sham; their uncertainty is larger by that.",
        )
    return Outcome(terms, slopes, {**own.convergence, "error_budget": budgets}, notes)
