import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
import sample_results as sample
from uncertainties import ufloat, umath

from boundqed import Result, Row, Term

A = Term.from_errors(2.0, {"shared": 0.3, "own a": 0.4})
B = Term.from_errors(5.0, {"shared": -0.3, "own b": 1.2})


@pytest.mark.parametrize(
    "formula",
    [
        lambda a, b, m: a + b,
        lambda a, b, m: a - 2 * b + 1,
        lambda a, b, m: (3 - a) * b / 7,
        lambda a, b, m: a / b + 1 / a,
        lambda a, b, m: (-a) ** 3 + a**b + 2**a,
        lambda a, b, m: sum([a, b, +a]),
        lambda a, b, m: m.sqrt(a) * m.log(b) + m.exp(a) - m.log10(b),
        lambda a, b, m: m.sin(a) / m.cos(b),
    ],
)
def test_arithmetic_agrees_with_the_uncertainties_package(formula):
    shared = ufloat(0, 0.3)
    expected = formula(ufloat(2, 0.4) + shared, ufloat(5, 1.2) - shared, umath)
    ours, converted = formula(A, B, np), formula(A.to_ufloat(), B.to_ufloat(), umath)
    assert (ours.value, ours.uncertainty) == pytest.approx((expected.n, expected.s))
    assert (converted.n, converted.s) == pytest.approx((expected.n, expected.s))


@pytest.mark.parametrize("number", [A, Term(1.5, 0.1, -2.0, 0.02), Row(1.5, 0.1, "published", "A paper")])
def test_a_number_less_its_copy_is_exactly_zero(number):
    nothing = number - pickle.loads(pickle.dumps(number))
    assert (str(nothing), nothing, type(nothing)) == ("0(0)", 0, type(number))
    assert (number / number).uncertainty == pytest.approx(0, abs=1e-16)


def test_numbers_without_sources_are_independent():
    assert (Term(1.0, 0.3) - Term(2.0, 0.3)).uncertainty == pytest.approx(0.3 * math.sqrt(2))
    assert (Row(0, 0.3, "user", "one") - Row(0, 0.3, "user", "two")).uncertainty == pytest.approx(
        0.3 * math.sqrt(2)
    )


def test_the_sources_always_add_up_to_the_uncertainty():
    for term in (
        Term(1.0, 0.5, errors={"known": -0.3}),
        replace(A, uncertainty=0.1),
        replace(A, uncertainty=2),
    ):
        assert math.hypot(*term.errors.values()) == pytest.approx(term.uncertainty)
    assert Term(1.0, 0.5, errors={"known": -0.3}).errors["known"] == -0.3


def test_the_radius_stays_apart_and_cancels_too():
    def term(slope, radius):
        return Term(slope, 0.001, slope, abs(slope) * 0.01, radius_source=radius)

    same, other = term(3.0, "Si") + term(-2.0, "Si"), term(3.0, "Si") + term(-4.0, "Ca")
    assert (same.radius_slope, same.radius_uncertainty) == pytest.approx((1.0, 0.01))
    assert (other.radius_slope, other.radius_uncertainty) == (None, pytest.approx(0.05))
    assert same.uncertainty == same.to_ufloat().s == pytest.approx(0.001 * math.sqrt(2))
    whole = Row.from_term(same)
    assert whole.uncertainty == pytest.approx(same.to_ufloat(radius=True).s) == math.sqrt(1.02e-4)
    assert whole - same == 0


def test_sources_survive_json():
    terms = {
        "a": A,
        "b": replace(B, radius_slope=-1.0, radius_uncertainty=0.1, radius_source="its uncertainty"),
    }
    result = sample.result("recoil", terms)
    loaded = Result.from_json(result.to_json())
    assert loaded == result
    assert (loaded.a + loaded.b).uncertainty == pytest.approx(math.hypot(0.4, 1.2))
    saved = json.loads(result.to_json())["results"][0]["terms"]
    assert saved["b"]["radius_errors"] == {"its uncertainty": -0.1}


def test_a_term_passes_for_a_number():
    assert (float(A), round(B / 3, 2), abs(-A), max(A, B), math.sqrt(A * 2)) == (2.0, 1.67, A, B, 2.0)
    assert 1 < A <= 2 and A != 2
    assert np.array([A, B], dtype=float).tolist() == [2.0, 5.0]
    assert np.mean([A, B]) == (A + B) / 2
    assert list(np.array([1, 2]) * A) == [A, np.float64(2) * A]
    assert np.isfinite(A)
    with pytest.raises(TypeError):
        A + "1"


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        ("", "-6.87871(5)e-06"),
        (">17", "  -6.87871(5)e-06"),
        ("*<17", "-6.87871(5)e-06**"),
        (".2u", "-6.878712(46)e-06"),
        (".1uf", "-0.00000687871(5)"),
        (".3e", "-6.879e-06"),
        ("12.8f", " -0.00000688"),
    ],
)
def test_format_specifications(spec, text):
    assert format(Term(-6.87871234e-6, 4.567e-11), spec) == text


def test_an_uncertainty_that_rounds_up_to_a_power_of_ten_keeps_its_number_of_digits():
    assert format(Term(1.23456, 0.00996), ".2u") == "1.235(10)"


def test_a_number_near_one_has_no_exponent():
    assert f"{Term(1.9992020527, 2.9e-9):+}" == "+1.9992020527(29)"
