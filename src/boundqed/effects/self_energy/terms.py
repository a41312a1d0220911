"""The self-energy diagrams of one electron a. With the external field V, and delta a its change by V,

energy           <a| Sigma(e) |a>
irreducible      2 <delta a| Sigma(e) |a>
vertex           V inside the loop, plus the reducible part <a| V |a> <a| d Sigma / de |a>

The last two diverge as omega -> 0, and cancel there node by node.
"""

from math import sqrt

from boundqed.effects.self_energy.diagrams import Diagram
from boundqed.physics.angular import twice_j, wigner_eckart
from boundqed.physics.dirac.operators import UNIT, overlap, scaled
from boundqed.physics.green.states import CentralField
from boundqed.physics.problem import Problem


def diagrams_of(problem: Problem, field: CentralField) -> dict[str, list[Diagram]]:
    """By the name of their part, in the unit of the observable."""
    state, tm, grid = field.state(problem.valence), problem.configuration.tm, field.grid
    a, e, tj = state.radial, state.energy, twice_j(state.level.kappa)
    scalar, external = 1 / sqrt(tj + 1), field.external  # the first, from reduced elements
    if external is None:
        return {"whole": [Diagram(scalar * problem.unit, a, a, (e,))]}
    vector = wigner_eckart(tj, tm, external.rank, tj, tm) * problem.unit
    # Sigma conserves kappa, so only that part of delta a counts.
    probed = scaled(vector, external.apply(grid, a.kappa, a))
    return {
        "irreducible": [Diagram(2 * scalar, field.reduced(state, probed), a, (e,))],
        "vertex": [
            Diagram(vector, a, a, (e, e), (external,), rank=external.rank),
            Diagram(-scalar * overlap(grid, a, probed), a, a, (e, e), (UNIT,)),
        ],
    }
