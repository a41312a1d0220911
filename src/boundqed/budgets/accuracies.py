"""How accurately a budget of several electrons asks for each effect: no better than its total can use."""

from dataclasses import replace

from boundqed.effects import exchange, higher_orders, recoil, self_energy
from boundqed.effects.contract import Question
from boundqed.effects.self_energy import screened

# In a field, the orders that the total leaves out far exceed the errors of these at quick accuracy.
_SMALL = {recoil.EFFECT.name, recoil.BEYOND_FIRST_ORDER.name, self_energy.BEYOND_FIRST_ORDER.name}
# Beyond this Z, the unknown two-loop terms exceed those of these too.
_TWO_LOOPS_DOMINATE = 40
_SMALL_IF_HEAVY = {exchange.EFFECT.name, higher_orders.EFFECT.name, screened.EFFECT.name}
_LEAN_FROM = 10  # in lighter ions the partial waves converge too slowly to spare any


def as_needed(question: Question) -> Question:
    """Only standard accuracy is ever lowered, and only in a field. That of one electron alone stays."""
    if question.effect == screened.EFFECT.name:
        question = question._replace(approach=replace(question.approach, parts=False))
    effect, problem, approach, _ = question
    z = problem.nucleus.z
    if approach.accuracy != "standard" or not problem.observable.field or not approach.reaches(1):
        return question
    if effect in _SMALL or (effect in _SMALL_IF_HEAVY and z > _TWO_LOOPS_DOMINATE):
        # Isotope shifts need more of recoil's later orders than one basis knows.
        lean = effect in _SMALL_IF_HEAVY or effect == recoil.BEYOND_FIRST_ORDER.name
        return question._replace(approach=replace(approach, accuracy="quick", lean=lean))
    # From the Coulomb start photon exchange stays whole: it is the row that others compare theirs with.
    spared = effect == screened.EFFECT.name or (effect in _SMALL_IF_HEAVY and problem.self_consistent)
    by_hand = approach.splines or approach.max_multipole
    if spared and problem.observable.uniform and not problem.valence.ell and z >= _LEAN_FROM and not by_hand:
        return question._replace(approach=replace(approach, lean=True))
    return question
