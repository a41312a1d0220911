"""The paper's check of the contour (Sec. III): with a static photon, the integral over omega is MBPT."""

from dataclasses import replace

from boundqed.effects.exchange.contour.paths import CONTOURS, Quadrature
from boundqed.effects.exchange.contour.static import StaticNode
from boundqed.effects.exchange.diagrams.topology import DIAGRAMS, LADDERS
from boundqed.effects.exchange.setting import (
    ExchangeProblem,
    ExchangeSystem,
    contour_name,
)
from boundqed.effects.exchange.tasks import partial_waves
from boundqed.physics.system import Grids

# A static photon does not damp the integrand, which falls only like omega^-2, beyond the basis's last state.
_NODES = Quadrature(line_nodes=90, cut_nodes=6, top=1e10)


def static_photon(problem: ExchangeProblem, rank: int, splines: int = 26) -> tuple[float, float]:
    """One partial wave of the ladder and crossed diagrams with a static photon and positive energies only:
    integrated numerically along the problem's contour, and summed by Cauchy's theorem."""
    system = ExchangeSystem(replace(problem, method="mbpt"), Grids(44))
    numerical, analytic = [], []
    for shell in problem.configuration.core:
        wave = partial_waves(system, shell, [rank], splines, DIAGRAMS)
        route = CONTOURS[contour_name(problem, shell, rank)]
        numerical.append(wave.integrate(route(wave.delta, _NODES, wave.all_poles())))
        analytic.append(partial_waves(system, shell, [rank], splines, LADDERS).integrate([StaticNode()]))
    first, second = (
        sum(float(problem.observed(sums[rank, "direct"] + sums[rank, "exchange"])) for sums in route)
        for route in (numerical, analytic)
    )
    return first, second
