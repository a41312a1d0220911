"""From a question to its plan: one calculation, those of a level's elements, or those of a neighbour."""

from dataclasses import replace
from pkgutil import resolve_name

from boundqed.effects.contract import Approach, Effect, Plan
from boundqed.effects.driver.converging import Calculation, Comparison
from boundqed.effects.driver.neighbours import FromNeighbour
from boundqed.effects.driver.scheme import Formula
from boundqed.physics.problem import Problem


def planned(effect: Effect, problem: Problem, approach: Approach, rough: bool) -> Plan:
    scheme = resolve_name(effect.scheme)

    def direct(whole: Problem, how: Approach = approach) -> Plan:
        def of_element(element: Problem) -> Plan:
            own = scheme(element, how)
            return Comparison(own) if rough else Calculation(own, effect.parameters)

        if not whole.configuration.mixed:
            return of_element(whole)
        from boundqed.effects.driver.mixing import Superposition  # it loads the all-order solver

        return Superposition(whole, of_element, effect.between or effect.order > 0)

    cheap = effect.cheap_order
    costly = not issubclass(scheme, Formula) and (cheap is None or approach.reaches(cheap + 1))
    if approach.near is None or not costly:
        return direct(problem)
    near = replace(problem, nucleus=approach.near)
    if rough:  # it is only ever compared with another of its kind
        return direct(near)
    own = None if cheap is None else direct(problem, replace(approach, max_order=cheap))
    return FromNeighbour(problem, near, direct(near), own)
