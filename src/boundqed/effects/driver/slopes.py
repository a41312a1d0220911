"""The one way to differentiate: a step in the parameter x, taken at a rough size and on the same grids.

Over the step a term is taken to go like a + b x^exponent, which is exact for its leading order; so a light
ion can take a step that is large enough to stand clear of rounding. What the rough size lacks of the term is
taken to go like x^power. With the rough values f_0 and f_1 at x and x', and the converged f,

    x df/dx = exponent (f_1 - f_0) / ((x' / x)^exponent - 1) + power (f - f_0).
"""

from math import log
from typing import NamedTuple

from boundqed.coefficients import factor
from boundqed.effects.contract import Estimate
from boundqed.effects.driver.scheme import Reading, Scaling
from boundqed.physics.constants import COMPTON_FM
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem

_LEAST_STEP = {Parameter.RADIUS: 2e-3, Parameter.INVERSE_ALPHA: 1e-4, Parameter.MASS: 1e-6}  # relative
_LARGEST_STEP_IN_ALPHA = 0.1


class Step(NamedTuple):
    """From x = `start` to `end`.

    spread  how far the power of what the rough size lacks may lie from `power`
    bend    the relative error of the law over this step
    """

    start: float
    end: float
    exponent: float
    power: float
    spread: float
    bend: float

    def slope(
        self, fine: Estimate, before: Reading | Estimate, after: Reading | Estimate, rerun: bool
    ) -> Estimate:
        """df/dx. Only tasks that are `rerun` bring rounding."""
        rate = self.exponent / ((self.end / self.start) ** self.exponent - 1)
        rough, lacking = rate * (after.value - before.value), fine.value - before.value
        error = self.bend * min(abs(rough), abs(rough - self.power * before.value))
        if isinstance(before, Estimate):
            assert isinstance(after, Estimate)
            error += abs(rate * (after.uncertainty - before.uncertainty))
        else:
            error += rerun * abs(rate) * before.noise + abs(self.power) * fine.uncertainty
            error += self.spread * (abs(lacking) + fine.uncertainty)
        return Estimate((rough + self.power * lacking) / self.start, error / self.start)


def step_in(parameter: Parameter, problem: Problem, scaling: Scaling) -> Step:
    start, least, coupling = parameter.of(problem), _LEAST_STEP[parameter], problem.nucleus.coupling
    assert start
    if parameter is Parameter.MASS:
        return Step(start, start * (1 + least), -1, -1, 0.0, least)
    inverse_length = 1.0 if scaling.loop else coupling
    if parameter is Parameter.INVERSE_ALPHA:
        step = min(max(least, scaling.resolution / coupling**2), _LARGEST_STEP_IN_ALPHA)
        spread = factor("slopes", "alpha_spread") * inverse_length**2
        return Step(start, start * (1 + step), -(scaling.power or 2), -scaling.power, spread, step * spread)
    # The nucleus changes an s level by the share (Z alpha R)^(2 gamma); its own field feels it more.
    exponent, radius = 2 * problem.nucleus.gamma - problem.observable.nuclear, start / COMPTON_FM
    share = (coupling * radius) ** exponent
    ratio = max(1 + least, (1 + scaling.resolution / share) ** (1 / exponent))
    spread = factor("slopes", "radius_spread") * share * inverse_length / coupling
    bend = factor("slopes", "radius_bend") * (ratio - 1) * radius * inverse_length
    bend += factor("slopes", "shape_bend") * log(ratio) * coupling**2
    return Step(start, start * ratio, exponent, 0, spread, bend)
