"""The Dirac value, and the exchange of one and two photons between the valence electron and the core.

Yerokhin, Keitel and Harman, arXiv:2106.08095 (2021). `planning` lists the tasks, `diagrams` and `contour`
compute them, and `assembly` makes the terms and their uncertainties.
"""

from boundqed.effects.contract import STRUCTURE, Effect

EFFECT = Effect(
    "exchange",
    STRUCTURE,
    "boundqed.effects.exchange.planning",
    kernels=("boundqed.effects.exchange.diagrams",),
)
