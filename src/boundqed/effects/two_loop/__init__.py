"""Two and more loops: published series and values, with an uncertainty for the orders that they leave out.

Nothing here is computed from diagrams. The g factor is taken beyond the free electron's anomaly, of which a
level has the share 1 (s), -1/3 (p1/2) or 1/3 (p3/2).
"""

from dataclasses import replace

from boundqed.effects.contract import Effect
from boundqed.effects.names import RowId, TermId
from boundqed.physics.observables import HYPERFINE
from boundqed.physics.parameters import Parameter

TERM, SCREENING = TermId("two_loop"), TermId("two_loop_screening")
EFFECT = Effect(
    "two_loop",
    None,
    "boundqed.effects.two_loop.planning:TwoLoops",
    {TERM: RowId("two-loop QED", 0), SCREENING: RowId("two-loop QED", 1)},
    parameters=(Parameter.INVERSE_ALPHA,),
)
IN_HYPERFINE = replace(EFFECT, name="hyperfine_two_loop", observables=(HYPERFINE,), relative="value")
