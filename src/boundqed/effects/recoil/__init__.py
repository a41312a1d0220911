"""Nuclear recoil: what the finite mass M of the nucleus adds to the valence electron's energy and g factor.

`one_electron` is first order in m / M and all orders in Z alpha, `interaction` the other electrons' part,
and `series` the radiative and second-order terms. `planning` chooses the bases and makes the terms.
"""

from boundqed.effects.contract import RECOIL, Effect
from boundqed.effects.names import RowId, TermId
from boundqed.physics.parameters import Parameter

LOW_ORDER, HIGHER_ORDER, INTERELECTRONIC = map(TermId, ("low_order", "higher_order", "interelectronic"))
ONE_LOOP, SECOND_ORDER = TermId("radiative"), TermId("second_order")

EFFECT = Effect(
    "recoil",
    RECOIL,
    "boundqed.effects.recoil.planning:Recoil",
    {
        LOW_ORDER: RECOIL.row(0),
        HIGHER_ORDER: RECOIL.row(0),
        INTERELECTRONIC: RECOIL.row(1),
        ONE_LOOP: RowId("radiative recoil", 0),
        SECOND_ORDER: RowId("second-order recoil"),
    },
    parameters=tuple(Parameter),
    first_order=INTERELECTRONIC.part("first"),
    blind_to_j=(INTERELECTRONIC,),
)
