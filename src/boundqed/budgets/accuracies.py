"""How accurately a budget of several electrons asks for each effect: no better than its total can use."""

from dataclasses import replace

from boundqed.effects import exchange, higher_orders, recoil, self_energy
from boundqed.effects.contract import Question
from boundqed.effects.self_energy import screened

# In a field, the orders that the total leaves out far exceed the errors of these at quick accuracy.
_SMALL = {
    effect.name for effect in (recoil.EFFECT, recoil.BEYOND_FIRST_ORDER, self_energy.BEYOND_FIRST_ORDER)
}
# And beyond this Z the unknown two-loop terms exceed those of these too.
_TWO_LOOPS_DOMINATE = 40
_SMALL_IF_HEAVY = {effect.name for effect in (exchange.EFFECT, higher_orders.EFFECT, screened.EFFECT)}


def as_needed(question: Question) -> Question:
    """Only standard accuracy is ever lowered, and only for a question with several electrons."""
    effect, problem, approach, _ = question
    small = effect in _SMALL or (effect in _SMALL_IF_HEAVY and problem.nucleus.z > _TWO_LOOPS_DOMINATE)
    if small and problem.observable.field and approach.accuracy == "standard" and approach.reaches(1):
        return question._replace(approach=replace(approach, accuracy="quick"))
    return question
