"""The two-photon term against Yerokhin, Keitel and Harman, arXiv:2106.08095 (2021). g is in 1e-6."""

import numpy as np
import pytest
from engine import ALPHA, PARTS, assert_agree, assert_covers, exchange_problem, nucleus, solve, table

from boundqed.effects.contract import Approach, Estimate
from boundqed.physics.nucleus import Nucleus

slow = pytest.mark.slow
TABLE_2 = {
    (14, "feynman"): [-9.4433, 0.0015, -0.0739, 0.0302, 2.6352, -0.0285],
    (14, "coulomb"): [-9.4417, 0.0000, -0.0457, 0.0020, 2.6320, -0.0253],
    (83, "feynman"): [-16.6698, -0.0053, -3.4213, 1.0489, 11.0343, -1.0481],
    (83, "coulomb"): [-16.6175, -0.0631, -2.8158, 0.4425, 10.8548, -0.8621],
}
TABLE_3 = [
    pytest.param(row, id=row["ion"], marks=() if row["z"] in ("14", "83") else slow)
    for row in table("table_3.csv")
]
# Irreducible terms for J = 0 to 4, from an independent, untuned implementation of the printed formulas.
PARTIAL_WAVES = {
    (14, "direct"): [-10.06699, 0.74810, -0.05882, -0.03346, -0.01454],
    (14, "exchange"): [2.15395, -1.98506, -0.18664, -0.03508, -0.01096],
    (83, "direct"): [-14.84387, -1.69879, -0.03910, -0.03942, -0.01881],
    (83, "exchange"): [3.24535, -6.42722, -0.14300, -0.04269, -0.01907],
}


def ion(row):
    return nucleus(int(row["z"]), int(row["ion"].partition("-")[2]))


def two_photon(*args, size="standard", **kwargs):
    return solve(exchange_problem(*args, **kwargs), size).terms["two_photon"]


@pytest.mark.parametrize(("z", "gauge"), TABLE_2)
def test_table_2(z, gauge):
    terms = solve(exchange_problem(nucleus(z), gauge=gauge)).terms
    ours = [terms[name].value * 1e6 for name in PARTS]
    assert ours == pytest.approx(TABLE_2[z, gauge], abs=0.0002 if z == 14 else 0.001)
    assert sum(ours) == pytest.approx(terms["two_photon"].value * 1e6, abs=1e-9)


@pytest.mark.parametrize("z", [14, 83])
def test_gauge_invariance(z):
    assert two_photon(nucleus(z)).value == pytest.approx(
        two_photon(nucleus(z), gauge="coulomb").value, abs=1e-10
    )


@pytest.mark.parametrize(("z", "part"), PARTIAL_WAVES)
def test_partial_waves(z, part):
    waves = solve(exchange_problem(nucleus(z))).convergence["partial_waves"][f"two_photon.{part}.irreducible"]
    assert np.array(waves[:5]) * 1e6 == pytest.approx(PARTIAL_WAVES[z, part], abs=2e-5 if z == 14 else 1e-4)


@pytest.mark.parametrize("row", TABLE_3)
def test_table_3(row):
    qed, theirs = two_photon(ion(row)), float(row["qed_uncertainty"])
    assert qed.value * 1e6 == pytest.approx(float(row["qed"]), abs=theirs + qed.uncertainty * 1e6 + 0.00005)
    assert qed.uncertainty * 1e6 <= 2 * theirs
    assert two_photon(ion(row), method="mbpt-neg").value * 1e6 == pytest.approx(
        float(row["mbpt_neg"]), abs=0.001
    )
    assert two_photon(ion(row), method="mbpt").value * 1e6 == pytest.approx(float(row["mbpt"]), abs=0.002)


@pytest.mark.parametrize("row", TABLE_3)
def test_quick_covers_standard(row):
    quick = solve(exchange_problem(ion(row)), "quick")
    assert quick.terms["two_photon"].uncertainty <= 5e-9
    assert_covers(quick, solve(exchange_problem(ion(row))))


@pytest.mark.parametrize("z", [pytest.param(14, marks=slow), 83])
def test_the_two_contours_agree_in_one_basis(z):
    size = Approach(splines=28, max_multipole=4)
    cx, wick = (
        solve(exchange_problem(nucleus(z), contour=contour), size).terms for contour in ("cx", "wick")
    )
    for name in ("two_photon", *PARTS):
        assert wick[name].value == pytest.approx(cx[name].value, abs=5e-11), name


@slow
@pytest.mark.parametrize("method", ["qed", "mbpt-neg"])
def test_the_limit_of_small_charge_is_nrqed(method):
    charges = np.array([3, 4, 5, 6, 8, 10])
    values = [two_photon(nucleus(z), method=method).value * 1e6 for z in charges]
    design = (charges[:, None] * ALPHA) ** np.array([0, 2, 3])
    assert np.linalg.lstsq(design, values)[0][0] == pytest.approx(-6.8270, abs=0.0005)


def test_the_radius_slope_is_that_of_two_calculations():
    base = nucleus(83)
    size, step = Approach("quick", max_multipole=4), 0.1
    outcomes = [
        solve(exchange_problem(Nucleus(83, "fermi", base.rms_radius_fm + shift), method="mbpt-neg"), size)
        for shift in (-step, 0.0, step)
    ]
    for name, slope in outcomes[1].radius_slope.items():
        difference = (outcomes[2].terms[name].value - outcomes[0].terms[name].value) / (2 * step)
        assert slope == pytest.approx(difference, rel=0.1 if name == "two_photon" else 0.01), name


@slow
@pytest.mark.parametrize("z", [5, 47, 100])
def test_an_exactly_degenerate_2p_state_is_the_limit_of_a_small_nucleus(z):
    """The size effect goes like r^(2 gamma), so two small spheres extrapolate to the point nucleus."""
    point = nucleus(z, model="point")
    small, large = (two_photon(Nucleus(z, "sphere", radius)) for radius in (0.4, 1.6))
    factor = 1 / (4 ** (2 * np.sqrt(1 - (z * ALPHA) ** 2)) - 1)
    limit = small.value + factor * (small.value - large.value)
    assert_agree(Estimate(limit, small.uncertainty), two_photon(point))
