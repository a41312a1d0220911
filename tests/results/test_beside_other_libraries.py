"""Beside gvar, uncertainties and pandas, a term keeps its uncertainty or raises."""

import operator
import subprocess
import sys

import gvar
import numpy as np
import pandas as pd
import pytest
from fake_engine import engine_fixture
from uncertainties import ufloat

import boundqed
from boundqed import Row, Term

engine = engine_fixture()
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("make", [gvar.gvar, ufloat])
@pytest.mark.parametrize("ours", [lambda: Term(2.0, 0.5), lambda: Row(2.0, 0.5, "user", "mine")])
def test_arithmetic_with_another_uncertain_number_raises(operation, make, ours):
    term, other = ours(), make(1.5, 0.1)
    for pair in ((term, other), (other, term), (term, np.array([other])), (np.array([other]), term)):
        with pytest.raises(TypeError):
            operation(*pair)


def test_so_it_does_when_gvar_is_imported_after_the_term_was_made():
    script = "import boundqed; term = boundqed.Term(2.0, 0.5); import gvar; print(gvar.gvar(1, 1) - term)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "TypeError: A gvar would take this for an exact number" in done.stderr


def test_a_term_still_converts_when_asked_to():
    term = Term(2.0, 0.5)
    assert (float(term), "%.1f" % term, np.array([term], float)[0]) == (2.0, "2.0", 2.0)  # noqa: UP031


def test_the_covariance_makes_correlated_gvars():
    a = Term.from_errors(1.0, {"x": 3.0, "y": 4.0})
    b = Term.from_errors(2.0, {"x": 3.0})
    first, second = gvar.gvar([a.value, b.value], boundqed.covariance([a, b]))
    assert (first - second).sdev == pytest.approx(4.0)


@pytest.mark.parametrize("make", [gvar.gvar, ufloat, Term])
def test_an_option_takes_an_uncertain_number(make):
    options = {"rms_radius": make(3.12, 0.01), "nuclear_mass": make(27.97, 0.02)}
    result = boundqed.budget("28Si13+", inverse_alpha=make(137.036, 1e-3), **options)
    assert (result.ion.rms_radius_fm, result.ion.rms_radius_uncertainty_fm) == pytest.approx((3.12, 0.01))
    assert (result.ion.mass, result.ion.mass_uncertainty) == pytest.approx((27.97, 0.02))
    assert result.constants["inverse_alpha_uncertainty"] == pytest.approx(1e-3)


def test_what_pandas_keeps_and_what_it_turns_into_floats():
    column = pd.Series([Term(1.0, 0.3), Term(3.0, 0.4)])
    for mean in (column.sum() / len(column), np.mean(column.to_numpy())):
        assert (mean.value, mean.uncertainty) == pytest.approx((2.0, 0.25))
    assert float(column.mean()) == 2.0
