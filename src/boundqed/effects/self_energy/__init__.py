"""The one-loop self-energy of the valence electron, to all orders in Z alpha, for its energy and g factor.

`terms` names the diagrams, `diagrams` computes their partial waves on the `contour`, and `free` renormalises
them. `planning` lists the tasks, and `assembly` makes the result and its uncertainty.
"""

from boundqed.effects.contract import GREEN_KERNELS, RADIATIVE, Effect

EFFECT = Effect("self_energy", RADIATIVE, "boundqed.effects.self_energy.planning", kernels=GREEN_KERNELS)
