"""What the Breit approximation misses in third and higher orders, from what it misses in the first two.

That has two parts. QED less MBPT-neg, mostly retardation and two-electron virtual pairs, is known in two
orders and is extrapolated. MBPT-neg less the no-pair Hamiltonian, the virtual pairs of three electrons and of
the screening potential, begins in the second order, and gives only an uncertainty.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import copysign, hypot

from boundqed.coefficients import factor
from boundqed.effects.contract import Approach, Estimate, Outcome, Question
from boundqed.effects.left_out import TwoOrders, after_second_order, next_order, paired_start
from boundqed.effects.names import ONE_PHOTON, TWO_PHOTON, ErrorSource, TermId
from boundqed.effects.unknowns import common_and_own, over_z
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem

TERM = TermId("higher_orders")
_EXTRAPOLATED = "the first two orders' miss from two starts, taken to a vanishing second order"
_SCALED = "the size of what the Breit approximation misses in the first two orders"


def questions(problem: Problem, approach: Approach) -> list[Question]:
    """Photon exchange; then roughly QED and MBPT-neg, from the problem's start and the one paired with it."""
    if approach.max_order != "all" or approach.method != "qed":
        return []
    starts = filter(None, (problem.potential, paired_start(problem)))
    methods = replace(approach, max_order=2), replace(approach, max_order=2, method="mbpt-neg")
    compared = [
        Question("exchange", replace(problem, potential=start), own, rough=True)
        for start in starts
        for own in methods
    ]
    return [Question("exchange", problem, approach), *compared]


def _miss(qed: Outcome, static: Outcome) -> TwoOrders:
    return TwoOrders(*(qed.terms[term].value - static.terms[term].value for term in (ONE_PHOTON, TWO_PHOTON)))


def add_estimate(question: Question, own: Outcome, needed: Sequence[Outcome]) -> Outcome:
    if not needed:
        return own
    problem, z = question.problem, question.problem.nucleus.z
    exchange, *compared = needed
    miss, paired = _miss(*compared[:2]), _miss(*compared[2:]) if compared[2:] else None
    value, retarded = after_second_order(problem, miss, paired)
    no_pair, static = own.hidden[TWO_PHOTON], exchange.terms[TWO_PHOTON].value - miss.second
    pairs = max(0.0, abs(static - no_pair.value) - no_pair.uncertainty)
    size = hypot(retarded, hypot(*next_order(problem, "after_leading_order")) * pairs)

    # The unknown is how the miss grows from order to order, so it moves each state the way of its own miss.
    unknown = ErrorSource("what the Breit approximation misses", (problem.observable.name,))
    state = unknown.within(f"{problem.configuration.electrons} electrons", problem.configuration.name)
    alike = copysign(retarded / size, miss.second + (paired.second if paired else 0.0)) if size else 0.0
    common, rest = common_and_own(size, alike)
    whole = own.terms[TERM]
    terms = {
        **own.terms,
        TERM: Estimate(
            whole.value + value,
            hypot(whole.uncertainty, size),
            shared={**whole.shared, **over_z(unknown, z, common), **over_z(state, z, rest)},
        ),
        TERM.part("beyond_breit"): Estimate(value, size, "estimate", _EXTRAPOLATED if paired else _SCALED),
    }
    budgets = dict(own.convergence["error_budget"])
    budgets[TERM.key] = {**budgets[TERM.key], "beyond_breit": size}
    slopes = {term: dict(by) for term, by in own.slopes.items()}
    if slope := slopes.get(TERM, {}).get(Parameter.INVERSE_ALPHA):
        more = factor("slopes", "omitted_power") * problem.alpha * hypot(size, value)
        slopes[TERM][Parameter.INVERSE_ALPHA] = replace(slope, uncertainty=hypot(slope.uncertainty, more))
    notes = own.notes
    if problem.potential == "coulomb":
        notes += (
            "From the Coulomb potential the higher orders are larger than from a screening one, such as "
            "kohn-sham, and so is their uncertainty.",
        )
    convergence = {**own.convergence, "error_budget": budgets}
    return replace(own, terms=terms, slopes=slopes, convergence=convergence, notes=notes)
