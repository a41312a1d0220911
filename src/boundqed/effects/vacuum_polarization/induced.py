"""From the partial waves of a bound loop to the shift that its potential causes.

At a radius r the waves converge only beyond |kappa| = m r, and those of the magnetic loop cancel ever more.
So they are summed at fixed r, out to a radius `reach`. Beyond it the fields vary slowly, and the source is
that of the Euler-Heisenberg Lagrangian, with one more power of 1 / r^2 that makes it continuous.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from math import exp, pi
from typing import NamedTuple

import numpy as np

from boundqed.effects.driver.scheme import Reading, Waves
from boundqed.effects.vacuum_polarization.sizes import LoopName, Mesh
from boundqed.physics.arrays import Array
from boundqed.physics.extrapolation import loop_sum
from boundqed.physics.fields import Dipole, Field
from boundqed.physics.green.grid import PanelGrid, grid_for
from boundqed.physics.nucleus import Nucleus

_BOX = 300.0  # a decay length for `atomic_grid`: the wall's echo has to cross several panels to die out
_NEAR_AN_EDGE = (-0.25, -0.04, 0.04, 0.25)  # in ln r
_SCALE = 0.75  # of the reach: the partial wave at which the series turns into a power


class LoopGrids(NamedTuple):
    """The grid of the Green functions, its part `within` the reach, and the field's profile on the former."""

    whole: PanelGrid
    within: PanelGrid
    f: Array | None


def loop_grids(nucleus: Nucleus, reach: float, mesh: Mesh, field: Field | None = None) -> LoopGrids:
    # The induced current is singular where the nucleus's own is.
    graded = [field.edge(nucleus) * exp(step) for step in _NEAR_AN_EDGE] if field else []
    whole, f = grid_for(field, nucleus, _BOX, mesh.grid, [reach, *graded])
    return LoopGrids(whole, PanelGrid(whole.edges[whole.edges < reach * (1 + 1e-9)], whole.order), f(whole.r))


class Source(ABC):
    """What a loop induces around the nucleus. Its potentials are in units of alpha.

    power       partial waves fall as K^-power at a fixed radius
    long_range  the known terms (p, c) of the source's expansion in c r^-p, for Z alpha = 1
    order       the power of Z alpha in those
    """

    power: int
    long_range: tuple[tuple[int, float], ...]
    order: int

    @abstractmethod
    def potential(self, grid: PanelGrid, source: Array, r: Array) -> Array:
        """Of a source [..., point] on the grid."""

    @abstractmethod
    def tail_potential(self, reach: float, p: int, r: Array) -> Array:
        """Of the source s^-p for s > reach."""


class InducedCharge(Source):
    """V(r) = alpha integral from r to infinity of n(s) (1 / s - 1 / r) ds, since the total charge is zero."""

    power, order = 5, 3
    # From V = (alpha / pi) (Z alpha)^3 (2 / 225 r^5 + 59 / 1323 r^7 + ...).
    long_range = ((5, -8 / (45 * pi)), (7, -118 / (63 * pi)))

    def potential(self, grid: PanelGrid, source: Array, r: Array) -> Array:
        central, charge = grid.interpolate(grid.outer(np.array([source / grid.r, source])), r)
        return np.asarray((central - charge / r) * (r < grid.edges[-1]))

    def tail_potential(self, reach: float, p: int, r: Array) -> Array:
        s = np.maximum(r, reach)
        return np.asarray(s**-p * (1 / p - s / ((p - 1) * r)))


class InducedCurrent(Source):
    """The induced vector potential over the external one:
    f(r) = -(alpha / 2) integral of chi(s) / max(r, s)^3 ds."""

    power, order = 3, 2
    long_range = ((2, 4 / (135 * pi)),)

    def potential(self, grid: PanelGrid, source: Array, r: Array) -> Array:
        # Each integral is tabulated with the factor that keeps it smooth at the centre.
        within = grid.interpolate(grid.inner(source) / grid.r**3 + grid.outer(source / grid.r**3), r)
        beyond = (source @ grid.weight)[..., None] / r**3
        return np.asarray(-0.5 * np.where(r < grid.edges[-1], within, beyond))

    def tail_potential(self, reach: float, p: int, r: Array) -> Array:
        s = np.maximum(r, reach)
        return np.asarray(
            -0.5 * ((reach ** (1 - p) - s ** (1 - p)) / ((p - 1) * s**3) + s ** (-p - 2) / (p + 2))
        )


class DipoleCurrent(InducedCurrent):
    """The same in the nucleus's own field, where the current has a moment. That is part of the moment that
    is measured, and so is taken out of the field of the nucleus:

        f(r) = -(alpha / 2) integral of chi(s) [1 / max(r, s)^3 - f_nucleus(r)] ds
    """

    long_range = ((5, -44 / (135 * pi)),)

    def __init__(self, nucleus: Nucleus, field: Dipole) -> None:
        self._profile = partial(field.profile, nucleus)

    def potential(self, grid: PanelGrid, source: Array, r: Array) -> Array:
        return np.asarray(
            super().potential(grid, source, r) + 0.5 * np.outer(source @ grid.weight, self._profile(r))
        )

    def tail_potential(self, reach: float, p: int, r: Array) -> Array:
        return np.asarray(
            super().tail_potential(reach, p, r) + 0.5 * reach ** (1 - p) / (p - 1) * self._profile(r)
        )


def source_of(name: LoopName, nucleus: Nucleus, field: Field | None = None) -> Source:
    if name == "wichmann_kroll":
        return InducedCharge()
    return DipoleCurrent(nucleus, field) if isinstance(field, Dipole) else InducedCurrent()


class Induced:
    """A source [wave, point] on the grid within the reach."""

    def __init__(
        self, source: Source, nucleus: Nucleus, waves: Sequence[int], grid: PanelGrid, values: Array
    ) -> None:
        self.source, self.grid, self.values, self.alpha = source, grid, values, nucleus.alpha
        self.strength, self.reach = nucleus.coupling**self.source.order, float(grid.edges[-1])
        self._sum = loop_sum(tuple(wave - 1 for wave in waves), _SCALE * self.reach, self.source.power)

    def shift(self, r: Array, response: Array) -> tuple[Reading, Array]:
        """For electrons that respond to the potential at the radii r with the weights `response`.

        With it comes the part that each wave gives within the reach.
        """
        response = self.alpha * response
        source, reach = self.source, self.reach

        def beyond(p: int) -> float:
            """The shift by the source (reach / s)^p outside the reach."""
            return float(source.tail_potential(reach, p, r) @ response) * reach**p

        known = {p: self.strength * c * reach**-p for p, c in source.long_range}
        following = max(known) + 2
        matched = beyond(following)
        within = source.potential(self.grid, self.values, r) @ response
        at_reach = self.grid.interpolate(self.values, np.array([reach]))[:, 0]
        gap = float(self._sum.weights @ at_reach) - sum(known.values())
        rest = sum(c * (beyond(p) - matched) for p, c in known.items())
        # The matched term stands for all further powers, so its doubt is what the next of them would change.
        errors = {"long_range": abs(gap * (matched - beyond(following + 2)))}
        return Reading(rest, (Waves(self._sum, within + at_reach * matched),), errors), within
