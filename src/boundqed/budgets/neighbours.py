"""Which nucleus stands in for an ion's own in the costly part of its budget."""

from dataclasses import replace
from math import log

from boundqed.coefficients import factor
from boundqed.effects.contract import Accuracy
from boundqed.nuclides.table import nuclide
from boundqed.physics.constants import INVERSE_ALPHA
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.problem import Problem


def neighbour_of(problem: Problem, accuracy: Accuracy) -> Nucleus | None:
    """The element's default isotope and the tabulated alpha, each if it is near enough. None for no other.

    The choice depends on the problem alone, never on the cache. One electron is quick enough as it is, and
    hyperfine structure feels the nucleus too strongly.
    """
    own = near = problem.nucleus
    if not problem.configuration.core or problem.observable.nuclear or accuracy == "high":
        return None
    usual = nuclide(own.z).rms_radius_fm
    if problem.has_radius and abs(log(own.rms_radius_fm / usual)) <= factor("neighbour", "radius"):
        near = replace(near, rms_radius_fm=usual)
    if abs(log(own.inverse_alpha / INVERSE_ALPHA)) <= factor("neighbour", "alpha"):
        near = replace(near, inverse_alpha=INVERSE_ALPHA)
    return None if near == own else near
