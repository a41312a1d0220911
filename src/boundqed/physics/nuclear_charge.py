"""Nuclear charge distributions and their potentials."""

from functools import cache
from math import log, sqrt

import numpy as np

from boundqed.errors import InputError
from boundqed.physics.arrays import Array, gauss
from boundqed.physics.constants import COMPTON_FM, FERMI_SKIN_FM
from boundqed.physics.nucleus import Nucleus

DIFFUSENESS_FM = FERMI_SKIN_FM / (4 * log(3))
_REACH = 44  # diffuseness lengths beyond c, where the density has fallen below rounding


def _fermi_rule(c: float, start: Array) -> tuple[Array, Array]:
    """Points from each `start` outwards (fm), and their weights times 1 / (1 + exp((r - c) / a))."""
    panels = 16
    nodes, weights = gauss(14)
    t = ((np.arange(panels)[:, None] + nodes) / panels).ravel()
    length = (c + _REACH * DIFFUSENESS_FM - start)[:, None]
    r = start[:, None] + length * t
    return r, length * np.tile(weights, panels) / panels / (1 + np.exp((r - c) / DIFFUSENESS_FM))


def fermi_rms_radius(c: float) -> float:
    """The rms radius of the Fermi distribution with half-density radius c, both in fm."""
    r, density = _fermi_rule(c, np.zeros(1))
    return sqrt(np.sum(density * r**4) / np.sum(density * r**2))


@cache
def half_density_radius(rms_radius_fm: float) -> float:
    """The c, in fm, whose Fermi distribution has exactly this rms radius."""
    smallest = fermi_rms_radius(0.0)
    if rms_radius_fm <= smallest:
        raise InputError(
            f"A Fermi distribution with a {FERMI_SKIN_FM} fm skin cannot have an rms radius of "
            f"{rms_radius_fm:g} fm (the least is {smallest:.3f} fm); use the 'sphere' nucleus."
        )
    low, high = 0.0, 2 * rms_radius_fm
    for _ in range(54):
        middle = (low + high) / 2
        low, high = (middle, high) if fermi_rms_radius(middle) < rms_radius_fm else (low, middle)
    return (low + high) / 2


def nuclear_potential(nucleus: Nucleus, r: Array) -> Array:
    """V(r) = -(Z alpha / r) [1 - integral from r to infinity of rho(s) s (s - r) ds], rho s^2 normalised."""
    enclosed = np.ones_like(r)
    if nucleus.model == "sphere":
        x = np.minimum(r / nucleus.ball_radius, 1.0)
        enclosed = x * (3 - x * x) / 2
    elif nucleus.model == "fermi":
        c = half_density_radius(nucleus.rms_radius_fm)
        inside = r * COMPTON_FM < c + _REACH * DIFFUSENESS_FM
        start = np.concatenate([[0.0], r[inside] * COMPTON_FM])
        s, density = _fermi_rule(c, start)
        outer = np.sum(density * s * (s - start[:, None]), axis=1)
        near = 1 - outer[1:] / outer[0]
        # Close to the centre that difference drowns in rounding; the potential is a parabola there.
        x = start[1:]
        centre = x * (np.sum(density[0] * s[0]) - x * x / 6 / (1 + np.exp(-c / DIFFUSENESS_FM))) / outer[0]
        enclosed[inside] = np.where(x < 1e-3, centre, near)
    return np.asarray(-nucleus.coupling * enclosed / r)
