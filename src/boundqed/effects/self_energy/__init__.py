"""The one-loop self-energy of the valence electron, to all orders in Z alpha, for every observable.

`terms` names the diagrams, `diagrams` computes their partial waves from `rings` on the `contour`, and `free`
renormalises them. `planning` lists the tasks and makes the terms. `polarised` adds a closed loop, and
`interacting` takes one loop beyond the first order in the electrons' interaction.
"""

from boundqed.effects.contract import GREEN_KERNELS, RADIATIVE, TWO_LOOP_ROW, TWO_LOOPS, Effect
from boundqed.effects.names import ONE_PHOTON, TermId
from boundqed.physics.levels import EVERY_LEVEL
from boundqed.physics.observables import ENERGY, OBSERVABLES

TERM, HIGHER_ORDERS = TermId("self_energy"), TermId("one_loop_higher_orders")
IN_POLARISED_FIELD, LOOP_IN_PHOTON = map(TermId, ("self_energy_in_polarized_field", "loop_in_self_energy"))
EFFECT = Effect(
    "self_energy",
    RADIATIVE,
    "boundqed.effects.self_energy.planning:SelfEnergy",
    {TERM: RADIATIVE.row(0)},
    OBSERVABLES,
    levels=EVERY_LEVEL,
    kernels=GREEN_KERNELS,
)
BEYOND_FIRST_ORDER = Effect(
    "one_loop_higher_orders",
    RADIATIVE,
    "boundqed.effects.self_energy.interacting:OneLoop",
    {HIGHER_ORDERS: RADIATIVE.row(2, rest=True)},
    order=2,
    last_order={ONE_PHOTON: -1},
    kernels=GREEN_KERNELS,
)
WITH_A_LOOP = [
    Effect(
        term.name,
        TWO_LOOPS,
        f"boundqed.effects.self_energy.polarised:{scheme}",
        {term: TWO_LOOP_ROW},
        (ENERGY,),
        levels=EVERY_LEVEL,
        kernels=GREEN_KERNELS,
    )
    for term, scheme in ((IN_POLARISED_FIELD, "InPolarisedField"), (LOOP_IN_PHOTON, "LoopInPhoton"))
]
