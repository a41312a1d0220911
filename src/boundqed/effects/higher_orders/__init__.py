"""Third and higher orders in the electrons' interaction, in the Breit approximation.

`physics.manybody` solves each basis and extrapolates. `planning` makes the terms, and `beyond_breit` takes
out what the approximation misses.
"""

from boundqed.effects.contract import STRUCTURE, Effect
from boundqed.effects.higher_orders import beyond_breit
from boundqed.physics.observables import OBSERVABLES

EFFECT = Effect(
    "higher_orders",
    STRUCTURE,
    "boundqed.effects.higher_orders.planning:HigherOrders",
    {beyond_breit.TERM: STRUCTURE.row(3, rest=True)},
    OBSERVABLES,
    order=3,
    blind_to_j=(beyond_breit.TERM,),
    needs=beyond_breit.questions,
    refine=beyond_breit.add_estimate,
)
