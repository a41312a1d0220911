"""Lines from the real engine, against experiment, closed formulas and another isotope."""

import math

import pytest

import boundqed

pytestmark = pytest.mark.slow

QUICK = {"accuracy": "quick"}
EV_GHZ, EV_CM = 241798.9242, 8065.543937


@pytest.fixture(scope="module")
def argon():
    return boundqed.lines("Ar-40,Ar-36", line="lyman-alpha1", **QUICK)


def test_lyman_alpha_of_argon_agrees_with_experiment(argon):
    assert argon[0].experiment.value == 3322.993 and abs(argon[0].deviation_sigma) < 2


def test_the_factors_give_the_isotope_shift(argon):
    heavy, light = argon
    field = (
        heavy.factors["field_shift"].value / 1e3 * (light.ion.rms_radius_fm**2 - heavy.ion.rms_radius_fm**2)
    )
    mass = heavy.factors["mass_shift"].value * (1 / light.ion.mass - 1 / heavy.ion.mass)
    assert field > 0.02 * abs(mass)  # the test would feel its sign
    assert field + mass == pytest.approx((light.total - heavy.total).value * EV_GHZ, rel=2e-3)


def test_the_sensitivity_to_alpha_is_nearly_diracs(argon):
    def dirac(alpha):
        square = (18 * alpha) ** 2
        return (math.sqrt(1 - square / 4) - math.sqrt(1 - square)) / square

    line, alpha = argon[0], 1 / 137.036
    expected = math.log(dirac(1.001 * alpha) / dirac(alpha / 1.001)) / (2 * math.log(1.001))
    # The Lamb shift goes as alpha^3 and a falling logarithm.
    lamb = line.terms["one-loop QED 1/Z^0"].value / line.total.value
    assert expected + 3 * lamb < line.factors["alpha_sensitivity"].value < expected + 2 * lamb
    assert 2 * line.factors["q"].value == pytest.approx(
        line.factors["alpha_sensitivity"].value * line.total.value * EV_CM
    )
