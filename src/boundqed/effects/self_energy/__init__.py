"""The one-loop self-energy of the valence electron, to all orders in Z alpha, for every observable.

`terms` names the diagrams, `diagrams` computes their partial waves on the `contour`, and `free` renormalises
them. `planning` lists the tasks and makes the terms.
"""

from boundqed.effects.contract import GREEN_KERNELS, RADIATIVE, Effect
from boundqed.effects.names import TermId
from boundqed.physics.observables import OBSERVABLES

TERM = TermId("self_energy")
EFFECT = Effect(
    "self_energy",
    RADIATIVE,
    "boundqed.effects.self_energy.planning:SelfEnergy",
    {TERM: RADIATIVE.row(0)},
    OBSERVABLES,
    kernels=GREEN_KERNELS,
)
