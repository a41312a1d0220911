"""The continuous inputs of a problem, by which a result can be differentiated."""

from enum import Enum

from boundqed.physics.problem import Problem


class Parameter(Enum):
    """The values are the keys of a result's `slopes`: per fm, per 1, per u and per 1.

    The last is the fraction that the magnetisation takes off the 1s value. Whatever the model, it changes as
    a ball's does whose departure from a point dipole is scaled.
    """

    RADIUS = "rms_radius"
    INVERSE_ALPHA = "inverse_alpha"
    MASS = "nuclear_mass"
    BOHR_WEISSKOPF = "bohr_weisskopf"

    def of(self, problem: Problem) -> float | None:
        """None if the problem has no such parameter. For the fraction, in which all is linear, 1."""
        if self is Parameter.BOHR_WEISSKOPF:
            return 1.0 if problem.observable.nuclear and problem.has_radius else None
        if self is Parameter.MASS:
            return problem.isotope.mass if problem.isotope else None
        if self is Parameter.RADIUS:
            return problem.nucleus.rms_radius_fm if problem.has_radius else None
        return problem.nucleus.inverse_alpha
