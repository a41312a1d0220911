"""The transverse photon of an extended nucleus, against its integral in momentum space."""

import numpy as np
import pytest
from engine import ALPHA
from scipy.special import jv, spherical_jn

from boundqed.effects.recoil.transverse import Transverse, bessel_ratios, point_profile
from boundqed.physics.nuclear_charge import nuclear_potential
from boundqed.physics.nucleus import Nucleus


@pytest.mark.parametrize("frequency", [0.5, 4.0])
def test_a_ball_has_its_form_factor_at_the_four_momentum(frequency):
    ball = Nucleus(92, "sphere", 5.86)
    radius = ball.ball_radius
    r, y = radius * np.array([0.2, 0.7, 1.5]), frequency / radius
    k = (np.arange(200_000)[:, None] + 0.5) * 0.02 / radius

    def propagator(square):
        x = np.sqrt(square) * radius
        return 3 * spherical_jn(1, x) / x / square

    def transform(f):
        return 92 * ALPHA * 2 / np.pi * np.sum(k * k * f, axis=0) * 0.02 / radius

    retarded = propagator(k * k + y * y)
    gradient = k * k * (retarded - propagator(k * k)) / (y * y)
    along = transform(retarded * spherical_jn(0, k * r) + gradient * spherical_jn(1, k * r) / (k * r))
    radial = transform(-gradient * spherical_jn(2, k * r))
    found = np.array(Transverse(ball, r).imaginary(np.array([y])))[:, 0]
    assert found == pytest.approx(np.array([along, radial]), abs=1e-4 / radius)


def test_the_static_limit_is_that_of_breit():
    charge, r = Nucleus(50, "fermi", 4.64), np.geomspace(1e-3, 1, 40)
    along, radial = np.array(Transverse(charge, r).imaginary(np.zeros(1)))[:, 0]
    slope = (nuclear_potential(charge, r * 1.0001) - nuclear_potential(charge, r * 0.9999)) / 2e-4
    assert along == pytest.approx(-nuclear_potential(charge, r) / 2, rel=1e-8)
    assert radial == pytest.approx(slope / 2, abs=1e-6)


def test_the_series_join_the_closed_forms():
    x = np.geomspace(1e-3, 100, 200)
    assert bessel_ratios(x) == pytest.approx(np.array([jv(k, x) / x**k for k in (1, 2, 3)]), abs=1e-12)
    below, above = np.array(point_profile(np.array([0.1 - 1e-13, 0.1]))).T
    assert below == pytest.approx(above, abs=1e-12)
