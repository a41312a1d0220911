"""Beyond the first order in a magnetic field: the shielding of the nucleus, and the nonlinear Zeeman effect.

In a 2p state most of either comes from the other level of the fine structure. Its distance is left to whoever
asks, so that part is given as its numerator. `sums` has the formulas, and `planning` the terms.
"""

from boundqed.effects.contract import Effect
from boundqed.effects.names import TermId
from boundqed.physics.observables import ENERGY, G_FACTOR, HYPERFINE
from boundqed.physics.parameters import Parameter

_HERE = "boundqed.effects.second_order.planning"

DIRAC, ANISOTROPY, INTERACTION = map(TermId, ("dirac", "anisotropy", "interaction"))
# Numerators, at m = 1/2: of the shielding or g2; and of g3, over the distance and over its square.
PARTNER, CROSSED, CUBIC = map(TermId, ("partner", "crossed", "cubic"))


def power(order: int, tm: int) -> TermId:
    """g2 or g3 at m = tm / 2."""
    return TermId(f"g{order}(m={tm}/2)")


SHIELDING = Effect(
    "shielding",
    None,
    f"{_HERE}:Shielding",
    {},
    (HYPERFINE,),
    parameters=(Parameter.RADIUS, Parameter.BOHR_WEISSKOPF),
    relative="value",
)
DIAMAGNETISM = Effect(
    "diamagnetism", None, f"{_HERE}:Diamagnetism", {}, (ENERGY,), parameters=(), relative="value"
)
NONLINEAR = Effect("nonlinear_zeeman", None, f"{_HERE}:Nonlinear", {}, (G_FACTOR,), parameters=())
