import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundqed.errors import InputError
from boundqed.inputs.numbers import parse_number, parse_whole


@pytest.mark.parametrize(
    ("text", "value", "uncertainty"),
    [
        ("3.1224", 3.1224, None),
        ("3,122", 3.122, None),
        (".5", 0.5, None),
        ("－３．５", -3.5, None),
        ("9/2", 4.5, None),
        ("1.5D-3", 0.0015, None),
        ("10⁻⁶", 1e-6, None),
        ("-1,745.25", -1745.25, None),
        ("-1.745,25", -1745.25, None),
        ("1\u202f745,25", 1745.25, None),
        ("3.1224(24)", 3.1224, 0.0024),
        ("3,1224 (24)", 3.1224, 0.0024),
        ("−6.8787(1)e−6", -6.8787e-6, 1e-10),
        ("-6.8787(1) × 10⁻⁶", -6.8787e-6, 1e-10),
        (r"$-6.8787\,(1)\times 10^{-6}$", -6.8787e-6, 1e-10),
        ("2.000 889 888 45(14)", 2.00088988845, 1.4e-10),
        ("12.3(1.2)", 12.3, 1.2),
        ("120(15)", 120, 15),
        ("1.234(3)(4)", 1.234, 0.005),
        ("3.12 +/- 0.02", 3.12, 0.02),
        ("(-1.2 ± 0.3)e-6", -1.2e-6, 3e-7),
        ("1.2e-6 ± 3e-7", 1.2e-6, 3e-7),
    ],
)
def test_spellings(text, value, uncertainty):
    assert parse_number(text) == (value, uncertainty)


@pytest.mark.parametrize(
    "text",
    [
        "",
        ".",
        "nan",
        "inf",
        "1e999",
        "3 4",
        "1.2.3",
        "1,2,3",
        "(0.5)",
        "1/0",
        "4½",
        "2²",
        "2-Sep",
        "1 ± -1",
        "3 fm",
    ],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(InputError, match=r"not a number|too large"):
        parse_number(text)


def test_a_unit_may_follow():
    assert parse_number("3.1224(24) fm", unit="fm") == (3.1224, 0.0024)


def test_ambiguous_numbers_are_not_guessed():
    with pytest.raises(InputError, match=r"could mean 1\.745 or 1745"):
        parse_number("1,745", decimal_marks=".")
    with pytest.raises(InputError, match="power of ten may belong to both"):
        parse_number("1.2 ± 0.3e-6")


def test_whole_numbers():
    assert parse_whole("40,0") == 40
    with pytest.raises(InputError, match="nearest is 41"):
        parse_whole("40.7")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives_a_decimal_comma_and_a_unicode_minus(value):
    assert parse_number(repr(value).replace(".", ",").replace("-", "−")) == (value, None)


@given(st.integers(-(10**12), 10**12), st.integers(1, 99), st.integers(0, 12), st.integers(-12, 12))
def test_the_bracket_counts_in_the_last_places(digits, bracket, places, power):
    text = f"{digits / 10**places:.{places}f}({bracket})e{power}"
    assert parse_number(text) == (float(f"{digits}e{power - places}"), float(f"{bracket}e{power - places}"))


@given(st.text() | st.text("0129.,()e-+±/ ×^'"))
def test_any_text_gives_a_finite_number_or_a_printable_message(text):
    try:
        value, uncertainty = parse_number(text)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert math.isfinite(value) and (uncertainty is None or 0 <= uncertainty < math.inf)
