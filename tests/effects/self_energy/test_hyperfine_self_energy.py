"""The self-energy in the nucleus's field. Five-digit values are from a separate program in plain NumPy."""

from dataclasses import replace
from math import log, pi

import pytest
from engine import ALPHA, finish, plan_with
from hyperfine_support import BALL, BISMUTH, NEON, POINT, as_d, magnetized

from boundqed.effects.self_energy.sizes import SIZES
from boundqed.physics.fields import MagnetizedShell
from boundqed.physics.green import grid
from boundqed.physics.magnetization import SingleParticle
from boundqed.physics.nucleus import Nucleus

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("nucleus", "state", "field", "irreducible", "whole"),
    [
        (NEON, "1s", BALL, -0.26048, -0.15844),
        (BISMUTH, "1s", BALL, -3.52957, -5.05869),
        (BISMUTH, "1s", POINT, -3.58516, -5.1412),
        (BISMUTH, "2s", BALL, -3.01383, -5.23019),
        (BISMUTH, "2p1/2", BALL, -0.78839, -1.27309),
    ],
)
def test_the_values_of_a_separate_program(nucleus, state, field, irreducible, whole):
    terms = as_d("self_energy", magnetized(nucleus, state, field))
    assert terms["self_energy.irreducible"].value == pytest.approx(irreducible, abs=2e-5)
    assert terms["self_energy"].value == pytest.approx(whole, abs=5e-5 if field is POINT else 1e-5)


@pytest.mark.parametrize("accuracy", ["quick", pytest.param("standard", marks=slow)])
def test_the_screened_value_of_that_program(accuracy):
    terms = as_d("screened_self_energy", magnetized(BISMUTH, "2s", electrons=3), accuracy)
    assert terms["screened_self_energy"].value == pytest.approx(0.1986, abs=1e-4)


def test_rhenium_has_the_published_value():
    """Yerokhin, Shabaev and Artemyev, arXiv:physics/9705029."""
    terms = as_d("self_energy", magnetized(Nucleus(75, "fermi", 5.351), field=POINT))
    assert terms["self_energy"].value == pytest.approx(-4.470, abs=0.01)


@pytest.mark.parametrize("z", [1, pytest.param(3, marks=slow)])
def test_a_light_point_nucleus_follows_the_series(z):
    """Through x^3 ln x, as for muonium in CODATA 2018; the constant of that order is about -14."""
    x, logarithm = z * ALPHA, -2 * log(z * ALPHA)
    second = -2 / 3 * logarithm**2 + (37 / 72 - 8 / 3 * log(2)) * logarithm + 17.1223
    series = (
        0.5 + pi * x * (log(2) - 13 / 4) + second * x**2 + pi * (2.5 * log(2) - 191 / 32) * logarithm * x**3
    )
    term = as_d("self_energy", magnetized(Nucleus(z, "point", 0.0), field=POINT))["self_energy"]
    assert abs(term.value * (1 + 1.5 * x * x) - series) < term.uncertainty + 20 * x**3


@slow
@pytest.mark.parametrize(("state", "anomaly"), [("2p1/2", 1 / 4), ("2p3/2", -1 / 8)])
def test_a_light_p_state_has_the_anomaly_alone(state, anomaly):
    term = as_d("self_energy", magnetized(Nucleus(1, "sphere", 0.84), state))["self_energy"]
    assert abs(term.value - anomaly) < 15 * ALPHA**2


@pytest.mark.parametrize(
    ("nucleus", "state", "field"),
    [
        (Nucleus(67, "fermi", 5.2), "1s", SingleParticle(None, 1.2)),
        pytest.param(Nucleus(2, "sphere", 1.97), "2s", MagnetizedShell(), marks=slow),
        pytest.param(Nucleus(100, "fermi", 5.9), "2p1/2", POINT, marks=slow),
        pytest.param(Nucleus(30, "point", 4.0), "2p3/2", BALL, marks=slow),
        pytest.param(Nucleus(83, "point", 0.0), "1s", POINT, marks=slow),
    ],
)
def test_the_uncertainty_covers_another_contour_grid_and_first_radius(nucleus, state, field):
    problem, high = magnetized(nucleus, state, field), SIZES["high"]
    larger = replace(high, fine=replace(high.fine, contour=replace(high.fine.contour, line=80)))
    ours, other = as_d("self_energy", problem), as_d("self_energy", problem, sizes=larger)
    assert abs(ours["self_energy"].value - other["self_energy"].value) <= ours["self_energy"].uncertainty


@slow
@pytest.mark.parametrize("z", [50, 100])
def test_the_small_balls_do_not_show(z, monkeypatch):
    def value(radius, unused_radius):
        monkeypatch.setattr(grid, "_AT_A_POINT", radius)
        problem = magnetized(Nucleus(z, "point", unused_radius), field=POINT)  # two keys for what is kept
        return finish(plan_with("self_energy", problem)).terms["self_energy"]

    ours, smaller = value(grid._AT_A_POINT, 1.0), value(grid._AT_A_POINT / 3, 2.0)
    assert 0 < abs(ours.value - smaller.value) <= ours.uncertainty
