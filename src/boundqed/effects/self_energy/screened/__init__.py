"""The self-energy at first order in the electrons' interaction, for every observable.

`diagrams` lists the loops, with the other electron's `potentials` in them. `subtraction` makes them finite,
`waves` computes their multipoles, and `planning` lists the tasks and makes the result.
"""

from boundqed.effects.contract import GREEN_KERNELS, RADIATIVE, Effect
from boundqed.effects.names import TermId
from boundqed.physics.observables import OBSERVABLES

TERM = TermId("screened_self_energy")
EFFECT = Effect(
    "screened_self_energy",
    RADIATIVE,
    "boundqed.effects.self_energy.screened.planning:ScreenedSelfEnergy",
    {TERM: RADIATIVE.row(1)},
    OBSERVABLES,
    order=1,
    last_order={TERM: 1},
    kernels=GREEN_KERNELS,
)
