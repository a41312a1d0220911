"""The continuous inputs of a problem, by which a result can be differentiated."""

from dataclasses import replace
from enum import Enum

from boundqed.physics.problem import Problem


class Parameter(Enum):
    """The values are the keys of a result's `slopes`: per fm, per 1 and per u."""

    RADIUS = "rms_radius"
    INVERSE_ALPHA = "inverse_alpha"
    MASS = "nuclear_mass"

    def of(self, problem: Problem) -> float | None:
        """None if the problem has no such parameter."""
        if self is Parameter.MASS:
            return problem.isotope.mass if problem.isotope else None
        if self is Parameter.RADIUS:
            return problem.nucleus.rms_radius_fm if problem.has_radius else None
        return problem.nucleus.inverse_alpha

    def stepped(self, problem: Problem, value: float) -> Problem:
        """The problem with another value, on the same grids."""
        nucleus = replace(problem.nucleus, stepped_from=problem.nucleus)
        if self is Parameter.MASS:
            assert problem.isotope
            return replace(problem, isotope=problem.isotope._replace(mass=value))
        if self is Parameter.RADIUS:
            return replace(problem, nucleus=replace(nucleus, rms_radius_fm=value))
        return replace(problem, nucleus=replace(nucleus, inverse_alpha=value))
