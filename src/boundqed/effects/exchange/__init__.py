"""The Dirac value, and the exchange of one and two photons between the valence electron and the core.

Yerokhin, Keitel and Harman, arXiv:2106.08095 (2021). `planning` lists the tasks, `diagrams` and `contour`
compute them, and `assembly` makes the terms.
"""

from boundqed.effects.contract import STRUCTURE, Effect
from boundqed.effects.names import ORDERS, TWO_PHOTON
from boundqed.physics.levels import EVERY_LEVEL
from boundqed.physics.observables import OBSERVABLES

EFFECT = Effect(
    "exchange",
    STRUCTURE,
    "boundqed.effects.exchange.planning:Exchange",
    {term: STRUCTURE.row(order) for order, term in enumerate(ORDERS)},
    OBSERVABLES,
    levels=EVERY_LEVEL,
    cheap_order=1,
    between=True,
    blind_to_j=(TWO_PHOTON,),
    kernels=("boundqed.effects.exchange.diagrams",),
)
