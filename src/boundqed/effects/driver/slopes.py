"""The one way to differentiate: a step in the parameter x, taken at a rough size and on the same grids.

Over the step a term is taken to go like a + b L(x), with the law L of its leading order; so a light ion can
take a step that is large enough to stand clear of rounding. What the rough size lacks of the term is taken to
go like x^power. With the rough values f_0 and f_1 at x and x', and the converged f,

    x df/dx = (f_1 - f_0) x L'(x) / (L(x') - L(x)) + power (f - f_0).
"""

from dataclasses import replace
from math import log
from typing import NamedTuple

from boundqed.coefficients import factor
from boundqed.effects.contract import Estimate
from boundqed.effects.driver.scheme import Reading, Scaling
from boundqed.physics.constants import COMPTON_FM
from boundqed.physics.fields import MagnetizedBall, Rescaled
from boundqed.physics.magnetization import rescaled
from boundqed.physics.observables import hyperfine
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem

_LEAST_STEP = {Parameter.RADIUS: 2e-3, Parameter.INVERSE_ALPHA: 1e-4, Parameter.MASS: 1e-6}  # relative
_LARGEST_STEP_IN_ALPHA = 0.1
_CUSP = 16 / 21 * (5 / 3) ** 1.5  # half the third Zemach moment of a ball, over the cube of its rms radius


class Step(NamedTuple):
    """From x = `start` to `ratio` times that. L is x^exponent / (1 + cusp x / start).

    spread  how far the power of what the rough size lacks may lie from `power`
    bend    the relative error of the law over this step
    floor   the least relative error of a slope at a rough size
    """

    start: float
    ratio: float
    exponent: float
    power: float
    spread: float
    bend: float
    cusp: float = 0.0
    floor: float = 0.0

    @property
    def end(self) -> float:
        return self.start * self.ratio

    def slope(
        self, fine: Estimate, before: Reading | Estimate, after: Reading | Estimate, rerun: bool
    ) -> Estimate:
        """df/dx. Only tasks that are `rerun` bring rounding."""
        growth = self.ratio**self.exponent * (1 + self.cusp) / (1 + self.cusp * self.ratio)
        rate = (self.exponent - self.cusp / (1 + self.cusp)) / (growth - 1)
        rough, lacking = rate * (after.value - before.value), fine.value - before.value
        error = self.bend * min(abs(rough), abs(rough - self.power * before.value))
        if isinstance(before, Estimate):
            assert isinstance(after, Estimate)
            error += abs(rate * (after.uncertainty - before.uncertainty))
        else:
            error += rerun * abs(rate) * before.noise + abs(self.power) * fine.uncertainty
            error += self.spread * (abs(lacking) + fine.uncertainty)
            error += (self.floor + before.roughness) * abs(rough)
        return Estimate((rough + self.power * lacking) / self.start, error / self.start)


class Projection(NamedTuple):
    """A term is linear in the field, so its slope by the Bohr-Weisskopf fraction is its value in the field of
    one unit of that. What the rough size lacks is taken to go like the 1s value, as 1 - fraction."""

    end: float

    def slope(
        self, fine: Estimate, before: Reading | Estimate, after: Reading | Estimate, rerun: bool
    ) -> Estimate:
        lacking = fine.value - before.value
        error = factor("slopes", "fraction_spread") * (abs(lacking) + fine.uncertainty)
        noise = after.noise if isinstance(after, Reading) else 0.0
        return Estimate(after.value / self.end - lacking, error + noise / self.end)


def step_in(parameter: Parameter, problem: Problem, scaling: Scaling) -> Step | Projection:
    start, coupling = parameter.of(problem), problem.nucleus.coupling
    assert start
    if parameter is Parameter.BOHR_WEISSKOPF:
        return Projection(start)
    least = _LEAST_STEP[parameter]
    if parameter is Parameter.MASS:
        return Step(start, 1 + least, -1, -1, 0.0, least)
    # Only relativity takes an effect of the whole atom off its leading law.
    rule, departure = ("slopes_of_loops", 1.0) if scaling.loop else ("slopes", coupling**2)
    if parameter is Parameter.INVERSE_ALPHA:
        step = min(max(least, scaling.resolution / coupling**2), _LARGEST_STEP_IN_ALPHA)
        spread, bend = (factor(rule, name) * departure for name in ("alpha_spread", "alpha_bend"))
        floor = factor(rule, "alpha_floor") + factor(rule, "alpha_floor_growth") * coupling**2
        return Step(start, 1 + step, -(scaling.power or 2), -scaling.power, spread, bend * step, floor=floor)
    # The nucleus changes an s level by the share (Z alpha R)^(2 gamma); its own field feels it more.
    exponent, size = 2 * problem.nucleus.gamma - problem.observable.nuclear, coupling * start / COMPTON_FM
    ratio = max(1 + least, (1 + scaling.resolution / size**exponent) ** (1 / exponent))
    bend = factor(rule, "radius_bend") * departure * (0.05 + log(ratio)) + size * (ratio - 1)
    return Step(start, ratio, exponent, 0, factor(rule, "radius_spread") * size**exponent, bend, _CUSP * size)


def stepped(parameter: Parameter, problem: Problem, value: float) -> Problem:
    """The problem with another value, on the same grids. For the fraction, that with its field alone."""
    nucleus, field = replace(problem.nucleus, stepped_from=problem.nucleus), problem.observable.field
    if parameter is Parameter.BOHR_WEISSKOPF:
        departure = rescaled(problem.nucleus, MagnetizedBall(), value, moment=0.0)
        return replace(problem, observable=hyperfine(departure))
    if parameter is Parameter.MASS:
        assert problem.isotope
        return replace(problem, isotope=problem.isotope._replace(mass=value))
    if parameter is Parameter.RADIUS:
        nucleus = replace(nucleus, rms_radius_fm=value)
    else:
        nucleus = replace(nucleus, inverse_alpha=value)
    if isinstance(field, Rescaled):  # a measured fraction stays what it is
        problem = replace(problem, observable=hyperfine(rescaled(nucleus, field.model, field.fraction)))
    return replace(problem, nucleus=nucleus)
