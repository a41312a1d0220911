"""A loop without the nucleus's field in it: the Uehling potential, of electrons, muons or hadrons.

Such a loop adds massive photons to the massless one: 1 / q^2 -> sum of weight / (q^2 + mass^2). So

    V(r) = -Z alpha sum of weight integral rho(s) exp(-mass |r - s|) / |r - s| d^3 s.

The nucleus's current is spread likewise. For a magnetised ball of radius R a photon of mass m gives

    r f(r) = 3 m i_1(m r<) k_1(m r>) / R,    k_1(x) = exp(-x) (1 + x) / x^2.
"""

from math import ceil, pi, sqrt
from typing import NamedTuple

import numpy as np

from boundqed.coefficients import coefficient
from boundqed.physics.arrays import Array, gauss
from boundqed.physics.constants import COMPTON_FM, ELECTRON_MASS_GEV, INVERSE_ALPHA
from boundqed.physics.fields import Dipole
from boundqed.physics.nuclear_charge import DIFFUSENESS_FM, half_density_radius
from boundqed.physics.nucleus import Nucleus

_BALLS, _STEP = 192, 1e-6  # the nodes within a magnetisation; the relative width of a step at its edge


class MassivePhotons(NamedTuple):
    masses: Array
    weights: Array


def _composite(edges: Array, order: int = 8) -> tuple[Array, Array]:
    nodes, weights = gauss(order)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def _above_threshold() -> tuple[Array, Array]:
    """A rule in u, where mass = threshold cosh u, that reaches distances of 1e-9 thresholds."""
    return _composite(np.linspace(0.0, 24.0, 17), 10)


def lepton_loop(alpha: float, mass: float = 1.0) -> MassivePhotons:
    """Masses 2 m t, of weight (2 alpha / 3 pi) (1 + 1 / 2 t^2) sqrt(t^2 - 1) / t^2 dt."""
    u, du = _above_threshold()
    t = np.cosh(u)
    return MassivePhotons(2 * mass * t, 2 * alpha / (3 * pi) * (1 + 0.5 / t**2) * np.tanh(u) ** 2 * du)


def sparse_lepton_loop(alpha: float, count: int) -> MassivePhotons:
    """Gauss's rule of so many masses, for an effect that goes like a polynomial in ln mass, over mass^2."""
    masses, weights = lepton_loop(alpha)
    x, root = np.log(masses), np.sqrt(weights) / masses
    orthogonal = np.linalg.qr(root[:, None] * x[:, None] ** np.arange(count))[0]
    nodes, vectors = np.linalg.eigh(orthogonal.T * x @ orthogonal)
    return MassivePhotons(np.exp(nodes), (root @ orthogonal @ vectors * np.exp(nodes)) ** 2)


def kallen_sabry(alpha: float) -> MassivePhotons:
    """Two free loops: a photon across one (Kallen and Sabry, Dan. Mat. Fys. Medd. 29, 17 (1955)), and two in
    a row, whose weight is twice the real part of one times that of the other. v is the pair's velocity."""
    u, du = _composite(np.r_[0.0, 1.5 * 4.0 ** np.arange(-4, 0), np.linspace(1.5, 24.0, 16)], 10)
    v, p, rapidity = np.tanh(u), np.exp(-2 * u), 2 * u
    across = (1 + v * v) * (_dilog(p * p) + 2 * _dilog(p) + rapidity * np.log((1 + v) ** 3 / (8 * v * v)))
    across -= v * (3 * np.log(4 * v * np.cosh(u) ** 2) + np.log(v))
    across = (
        (3 - v * v) / 2 * across + (33 + 22 * v**2 - 7 * v**4) / 16 * rapidity + 3 * v * (5 - 3 * v * v) / 8
    )
    in_a_row = v * (3 - v * v) * (v * v / 3 - 8 / 9 + v * (3 - v * v) / 6 * rapidity)
    return MassivePhotons(2 * np.cosh(u), (alpha / pi) ** 2 * 2 / 3 * v * (across + in_a_row) * du)


def _dilog(p: Array) -> Array:
    """Li_2 between 0 and 1: its series, beyond 1 / 2 by Euler's reflection."""
    k = np.arange(1, 50)
    series = (np.minimum(p, 1 - p)[:, None] ** k / k**2).sum(axis=1)
    return np.asarray(np.where(p < 0.5, series, pi**2 / 6 - np.log(p) * np.log1p(-p) - series))


def hadron_loop(alpha: float) -> MassivePhotons:
    """Re Pi(q^2) = B ln(1 + C q^2): masses above C^(-1/2), of weight 2 B d(ln mass). B goes with alpha."""
    (u, du), b, c = _above_threshold(), coefficient("hadronic", "b"), coefficient("hadronic", "c")
    weights = 2 * b * alpha * INVERSE_ALPHA * np.tanh(u) * du
    return MassivePhotons(np.cosh(u) / (sqrt(c) * ELECTRON_MASS_GEV), weights)


def uehling_potential(nucleus: Nucleus, photons: MassivePhotons, r: Array) -> Array:
    if nucleus.model == "point":
        shape = _beyond(photons, 0.0, 1.0, r)
    elif nucleus.model == "sphere":
        shape = _of_ball(photons, nucleus.ball_radius, r)
    else:
        shape = _of_fermi(photons, half_density_radius(nucleus.rms_radius_fm) / COMPTON_FM, r)
    return -nucleus.coupling * shape


def uehling_profile(nucleus: Nucleus, field: Dipole, photons: MassivePhotons, r: Array) -> Array:
    """What the loop adds to the f(r) of the nucleus's field."""
    (masses, weights), (radii, shares) = photons, _as_balls(nucleus, field)
    x, y, strengths = np.outer(r, masses), np.outer(radii, masses), np.outer(shares, weights)
    # At each ball, the sum over it and those within, and over it and those around it.
    within, around = strengths * _scaled_i1(y), strengths * (1 + y) / radii.clip(min=r[0])[:, None] ** 3
    damping = np.exp(-np.diff(y, axis=0))
    for n in range(len(damping)):
        within[n + 1] += damping[n] * within[n]
        around[-n - 2] += damping[-n - 1] * around[-n - 1]
    profile, passed = np.zeros_like(r), np.searchsorted(radii, r, side="right")
    at, ball = passed > 0, passed[passed > 0] - 1
    profile[at] = ((1 + x[at]) * np.exp(y[ball] - x[at]) * within[ball]).sum(axis=1) / r[at] ** 3
    at, ball = passed < len(radii), passed[passed < len(radii)]
    profile[at] += (_scaled_i1(x[at]) * np.exp(x[at] - y[ball]) * around[ball]).sum(axis=1)
    return profile


def _scaled_i1(x: Array) -> Array:
    """3 exp(-x) i_1(x) / x, without overflow."""
    large = np.maximum(x, 0.05)
    series = np.exp(-x) * (1 + x * x / 10 + x**4 / 280)
    return np.asarray(
        np.where(x < 0.05, series, 1.5 * (large - 1 + (large + 1) * np.exp(-2 * large)) / large**3)
    )


def _as_balls(nucleus: Nucleus, field: Dipole) -> tuple[Array, Array]:
    """The radii and the moments of balls, a point among them, that add up to the field's source.

    Their F is linear in r^3 between nodes, and Richardson's rule takes out the square of the spacing.
    """
    edge = field.edge(nucleus)
    if not edge:
        return np.zeros(1), np.ones(1)
    nodes = edge * np.r_[1e-4, np.arange(1, _BALLS) / _BALLS, 1 - _STEP, 1, 1 + _STEP]
    enclosed, shares, every = field.enclosed(nucleus, nodes), np.zeros_like(nodes), np.arange(len(nodes))
    for weight, used in ((4 / 3, every), (-1 / 3, every[(every % 2 == 0) | (every > _BALLS)])):
        # Between two nodes F is the moment of the balls within, and a multiple of r^3.
        own, cubes = enclosed[used], nodes[used] ** 3
        within = own[:-1] - cubes[:-1] * np.diff(own) / np.diff(cubes)
        shares[used] += weight * np.diff(np.r_[0.0, within, own[-1]])
    kept = np.abs(shares) > 1e-8 * np.abs(enclosed).max()
    return np.r_[0.0, nodes[1:]][kept], shares[kept]


def _beyond(photons: MassivePhotons, edge: float, strengths: Array | float, r: Array) -> Array:
    """Outside a charge every photon falls off freely, from its strength at the `edge`."""
    return np.asarray(np.exp(-np.outer(r - edge, photons.masses)) @ (photons.weights * strengths) / r)


def _of_ball(photons: MassivePhotons, radius: float, r: Array) -> Array:
    shape, inside = np.empty_like(r), r < radius
    x, y = photons.masses * radius, np.outer(r[inside], photons.masses)
    # 1 - (1 + x) exp(-x) sinh(y) / y, without overflow.
    within = 1 + (1 + x) * np.exp(y - x) * np.expm1(-2 * y) / (2 * y)
    shape[inside] = within @ (3 * photons.weights / (x * x * radius))
    shape[~inside] = _beyond(photons, radius, _scaled_i1(x), r[~inside])
    return shape


def _of_fermi(photons: MassivePhotons, c: float, r: Array) -> Array:
    """(2 pi / r) integral of K(x) [u(r + x) + u(r - x)] dx, with u(s) = s rho(|s|) and the kernel
    K(x) = sum of weight exp(-mass x) / mass."""
    a = DIFFUSENESS_FM / COMPTON_FM
    edge, step = c + 30 * a, a

    def u(s: Array) -> Array:
        return np.asarray(s / (1 + np.exp((np.abs(s) - c) / a)))

    steps = step * np.arange(1, ceil(2 * edge / step) + 1)
    x, dx = _composite(np.concatenate([[0.0], step * 2.0 ** np.arange(-14, 0), steps]))
    masses, scale = photons.masses, 1 / (2 * photons.masses * (u(x) * x @ dx))

    def kernel(distance: Array) -> Array:
        return np.asarray(np.exp(-np.outer(distance, masses)) @ (photons.weights * scale))

    shape, inside = np.empty_like(r), r < edge
    near = np.maximum(r[inside], 1e-4 * a)  # flat further in, where the sum below loses its digits
    both = (u(near[:, None] + x) + u(near[:, None] - x)) * dx
    # A constant kernel gives nothing, and this one hides the cusp of rho at the centre, where x = r.
    shape[inside] = (both @ kernel(x) - both.sum(axis=1) * kernel(near)) / near
    s, ds = x[x < edge, None], dx[x < edge]
    strengths = (u(s[:, 0]) * ds) @ (np.exp((s - edge) * masses) * -np.expm1(-2 * s * masses))
    shape[~inside] = _beyond(photons, edge, strengths * scale, r[~inside])
    return shape
