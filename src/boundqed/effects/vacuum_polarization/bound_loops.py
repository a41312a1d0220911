"""One partial wave of the electron loop in the field of the nucleus, to all orders in Z alpha.

With G = 1 / (i y - H), the vacuum's energy changes by the integral over y of Tr[G W] / 2 pi in a weak
potential W, and of Tr[G W G W'] / 2 pi in two. That gives two radial sources:

Wichmann-Kroll  n(r) = (2 |kappa| / pi) int dy Re tr G(r, r), the induced electrons per unit radius, less its
                first order in Z alpha, which is the Uehling term
magnetic loop   chi(r) = (1 / pi) int dy Re sum of A r int dr' r' tr[s G(r, r') s G'(r', r)], the current that
                the external field induces, less that of the free loop, which only renormalises the field.
                s swaps P and Q, and A = (kappa + kappa')^2 <kappa||C^1||-kappa'>^2 / 3

With a field that is not uniform, r' stands for r' f(r').

Integrating over y before summing over kappa leaves no term that breaks gauge invariance.
"""

from collections.abc import Callable
from math import log, pi, prod

import numpy as np

from boundqed.effects.vacuum_polarization.sizes import LoopName, Mesh
from boundqed.physics.angular import reduced_c
from boundqed.physics.arrays import Array
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.lines import Decay, DiracLine, damped_integral, solve
from boundqed.physics.nuclear_charge import nuclear_potential
from boundqed.physics.nucleus import Nucleus

_TOP = 100  # the last energy, in units of the largest momentum K / r
_CENTRE = 0.004
_GAP = 0.65  # no level lies lower, so y = _GAP sinh u keeps every pole pi / 2 away from the real u axis


def excess(f: Callable[[float], Array], coupling: float, nodes: list[float]) -> Array:
    """f(coupling) - f(0), for an even function that is taken as a polynomial in x^2 through the `nodes`.

    So what is subtracted has the errors of the same grid, and a light nucleus is reached from couplings at
    which the difference keeps its digits.
    """

    def lagrange(node: float, x: float) -> float:
        return prod((x * x - other**2) / (node**2 - other**2) for other in nodes if other != node)

    weights = {node: lagrange(node, coupling) - lagrange(node, 0.0) for node in nodes[1:]}
    first = f(nodes[0])  # the weights add up to zero, but not exactly enough for its size
    return np.asarray(sum(weight * (f(node) - first) for node, weight in weights.items() if weight))


class BoundLoop:
    """The partial wave K, on the points of `grid`. `f` is the profile of the external field."""

    def __init__(
        self, nucleus: Nucleus, wave: int, grid: PanelGrid, mesh: Mesh, f: Array | None = None
    ) -> None:
        self._f = 1.0 if f is None else f
        self.wave, self.grid, self.weak = wave, grid, mesh.weak
        self.coupling = nucleus.coupling
        self._shape = nuclear_potential(nucleus, grid.r) / self.coupling
        u = np.arange(mesh.step / 2, log(2 * _TOP * wave / (_GAP * grid.edges[0])), mesh.step)
        self._energies, self._weights = 1j * _GAP * np.sinh(u) - 1, mesh.step * _GAP * np.cosh(u) / pi
        self._decay = Decay.of_electron(grid, wave, self._energies)

    def _lines(self, coupling: float, *kappas: int) -> dict[int, DiracLine]:
        potential = coupling * self._shape
        lines = {kappa: DiracLine(self._decay, kappa, self._energies, potential) for kappa in kappas}
        solve(list(lines.values()))
        return lines

    def _charge(self, coupling: float) -> Array:
        lines = self._lines(coupling, -self.wave, self.wave).values()
        trace = sum((line.regular * line.irregular).real.sum(axis=1) for line in lines)
        # Far above the local momentum the third order has died out, and only rounding would be added.
        alive = self._energies.imag[:, None] < _TOP * np.hypot(1, self.wave / self.grid.r)
        return np.asarray(2 * self.wave * self._weights @ (trace * alive))

    def induced_charge(self) -> Array:
        """n(r) of kappa = -K and K."""
        weak = self.weak * min(self.wave, 4) / 2  # the series is one in Z alpha / K
        nodes = [0.3 * weak, 0.6 * weak, max(self.coupling, weak)]
        return self.coupling * excess(lambda x: self._charge(x) / x, self.coupling, nodes)

    def _current(self, coupling: float) -> Array:
        k, r = self.wave, self.grid.r
        lines = self._lines(coupling, -k, k, -k - 1, k + 1)
        pairs = [(-k, -k), (k, k), (k, -k - 1), (-k, k + 1)]
        regular = r * np.stack([_swapped(lines[a].regular, lines[b].regular) for a, b in pairs], axis=1)
        irregular = r * np.stack([_swapped(lines[a].irregular, lines[b].irregular) for a, b in pairs], axis=1)
        rate = 2 * self._decay.rate
        loops = irregular * damped_integral(self.grid, rate, self._f * regular)
        loops += regular * damped_integral(self.grid, rate, self._f * irregular, inward=True)
        # A pair of different kappas stands for both of its orders.
        angular = np.array([(1 + (a != b)) * ((a + b) * reduced_c(a, 1, -b)) ** 2 / 3 for a, b in pairs])
        return np.asarray(angular @ np.tensordot(self._weights, loops.real, 1))

    def induced_current(self) -> Array:
        """chi(r) of the loops whose smaller |kappa| is K."""
        nodes = [0.0, 0.5 * self.weak, max(self.coupling, self.weak)]
        return excess(self._current, self.coupling, nodes)


def _swapped(one: Array, other: Array) -> Array:
    """P Q' + Q P', of amplitudes [node, component, point]."""
    return np.asarray(one[:, 0] * other[:, 1] + one[:, 1] * other[:, 0])


def partial_wave(
    name: LoopName, nucleus: Nucleus, wave: int, grid: PanelGrid, mesh: Mesh, f: Array | None = None
) -> Array:
    """The source of this name on the points of `grid`."""
    if name == "wichmann_kroll":
        return BoundLoop(nucleus, wave, grid, mesh).induced_charge()
    if f is not None:
        return BoundLoop(nucleus, wave, grid, mesh, f).induced_current()
    # The current within r falls as r^3, and only the first wave has enough of it to matter at the centre.
    skipped = max(int(np.searchsorted(grid.edges, _CENTRE * (wave > 1))) - 1, 0)
    current = BoundLoop(nucleus, wave, PanelGrid(grid.edges[skipped:], grid.order), mesh).induced_current()
    return np.pad(current, (skipped * grid.order, 0))
