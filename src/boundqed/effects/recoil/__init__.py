"""Nuclear recoil: what the finite mass M of the nucleus adds to the valence electron's energy and g factor.

`one_electron` is first order in m / M and all orders in Z alpha, `interaction` the other electrons' part,
and `series` the radiative and second-order terms. `planning` chooses the bases and makes the terms.
`hyperfine` is the reduced mass in the hyperfine constant.
"""

from boundqed.effects.contract import RECOIL, Effect
from boundqed.effects.names import RowId, TermId
from boundqed.physics.observables import HYPERFINE
from boundqed.physics.parameters import Parameter

LOW_ORDER, HIGHER_ORDER, INTERELECTRONIC = map(TermId, ("low_order", "higher_order", "interelectronic"))
ONE_LOOP, SECOND_ORDER = TermId("radiative"), TermId("second_order")
REDUCED_MASS, OF_THE_CORE = TermId("reduced_mass"), TermId("reduced_mass_of_the_core")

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
IN_HYPERFINE = Effect(
    "hyperfine_recoil",
    None,
    "boundqed.effects.recoil.hyperfine:HyperfineRecoil",
    {REDUCED_MASS: RECOIL.row(0), OF_THE_CORE: RECOIL.row(1, rest=True)},
    (HYPERFINE,),
    parameters=(Parameter.MASS,),
    relative="value",
)
