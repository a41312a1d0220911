"""The one rule by which ions and states share what nobody has calculated.

An unknown is its estimated size times a variable of unit variance. That variable changes as slowly with Z as
a known term changes against its leading order: two elements are correlated like exp(-ln^2(Z / Z') / 2).
It is a sum of independent bumps, one for each whole ln Z, and each bump is a source of error.
"""

from math import exp, hypot, log, sqrt

from boundqed.coefficients import factor
from boundqed.effects.names import ErrorSource

Unknowns = dict[ErrorSource, float]


def over_z(source: ErrorSource, z: int, shift: float) -> Unknowns:
    """`shift` as its parts. A small one is the element's own, so that no fit over Z can remove it all."""
    if not shift:
        return {}
    place, own = log(z) / factor("unknowns", "reach"), factor("unknowns", "element_share")
    bumps = {k: exp(-((place - k) ** 2)) for k in range(round(place) - 2, round(place) + 3)}
    smooth = shift * sqrt(1 - own**2) / hypot(*bumps.values())
    parts = {source.within(f"bump {k}"): smooth * height for k, height in bumps.items()}
    return parts | {source.within(f"Z = {z}"): own * shift}


def common_and_own(shift: float, alike: float = 1.0) -> tuple[float, float]:
    """The parts of a `shift` that states or nuclides share and do not, where its cause is only partly one.

    `alike`, from -1 to 1, is how far this one follows the common cause, and in which direction.
    """
    common = alike * sqrt(factor("unknowns", "common_variance"))
    return shift * common, shift * sqrt(1 - common**2)
