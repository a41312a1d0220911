"""A difference takes a nucleus for each ion, a measurement of its own, and rows that are independent."""

import json
import math

import pytest
from fake_engine import engine_fixture, run_command

import boundqed

engine = engine_fixture()
NEON = ("20Ne9+", "22Ne9+")


def own_part(total):
    return math.hypot(*(shift for name, shift in total.errors.items() if name.startswith("the row")))


def test_equal_rows_of_two_elements_are_two_errors():
    rows = [
        {"ion": "12C5+", "name": "new: my estimate", "value": "0(5)e-6"},
        {"ion": "28Si13+", "name": "two-loop QED", "value": "0(5)e-6"},
    ]
    total = boundqed.difference("12C5+", "28Si13+", rows=rows).total
    assert total.uncertainty == pytest.approx(5e-6 * 2**0.5, rel=1e-4)


def test_equal_rows_of_two_isotopes_are_two_errors():
    rows = [{"ion": ion, "name": "nuclear polarisation", "value": "0(5)e-9"} for ion in NEON]
    assert own_part(boundqed.difference(*NEON, rows=rows).total) == pytest.approx(5e-9 * 2**0.5, rel=1e-9)
    first, second = (boundqed.budget(row["ion"], rows={row["name"]: row["value"]}).total for row in rows)
    assert own_part(first - second) == pytest.approx(5e-9 * 2**0.5, rel=1e-9)


def test_equal_rows_of_one_ion_add_in_quadrature_and_each_cancels_against_itself():
    rows = {f"new: effect {letter}": "0(1)e-6" for letter in "ABCD"}
    first, again = (boundqed.budget("12C5+", rows=rows).total for _ in range(2))
    assert first.uncertainty == pytest.approx(2e-6, rel=1e-4)
    assert first - again == 0


def test_equal_published_rows_of_two_ions_are_two_errors():
    budgets = [boundqed.budget(ion, source="published") for ion in ("C-12", "O-16", "Si-28", "Ca-40")]
    rows = [row for own in budgets for name, row in own.terms.items() if row.origin == "published"]
    quoted = [row for row in rows if row.uncertainty and row != budgets[0].terms["free electron"]]
    assert len(quoted) > 10
    assert boundqed.correlation(quoted).sum() == pytest.approx(len(quoted))


def test_a_measurement_that_names_no_ion_is_that_of_the_difference():
    found = boundqed.difference(*NEON, rows={"experiment": "13.475(1)e-9"})
    assert (found.experiment.value, found.experiment.origin) == (13.475e-9, "user")
    sigma = math.hypot(found.total.uncertainty, 1e-12)
    assert found.deviation_sigma == pytest.approx((found.total.value - 13.475e-9) / sigma)


@pytest.mark.parametrize(
    ("value", "options", "cause"),
    [
        ("1.998767277(1)", {}, "looks like one ion's"),
        ("13.475(1)", {}, "its unit right"),
        ("13.475(1)e-9", {"weight": "auto"}, "holds for one weight"),
    ],
)
def test_a_measurement_that_cannot_be_the_difference_is_refused(value, options, cause):
    with pytest.raises(boundqed.InputError, match=cause):
        boundqed.difference(*NEON, rows={"experiment": value}, **options)


def radii(found):
    return [(ion.rms_radius_fm, ion.rms_radius_uncertainty_fm) for ion in (found.ion, found.subtracted)]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((3.0055, 2.9525), [(3.0055, None), (2.9525, None)]),
        ([3.0055, 2.9525], [(3.0055, None), (2.9525, None)]),
        (["3.01(2)", (2.95, 0.01)], [(3.01, 0.02), (2.95, 0.01)]),
        ("3.01(2), 2.95", [(3.01, 0.02), (2.95, None)]),
        ([None, 2.95], [(3.0055, 0.0021), (2.95, None)]),
    ],
)
def test_each_ion_takes_its_own_radius(given, expected):
    assert radii(boundqed.difference(*NEON, rms_radius=given)) == expected


@pytest.mark.parametrize("given", ["3.01(2)", (3.01, 0.02), "3,01(2)"])
def test_two_states_of_one_nuclide_take_one_radius(given):
    assert radii(boundqed.difference("20Ne9+", "20Ne7+", rms_radius=given)) == [(3.01, 0.02)] * 2


def test_the_command_takes_an_option_twice(capsys):
    flags = ["--rms-radius", 3.01, "--rms-radius", 2.95, "--nuclear-mass", "19.987,21.986"]
    status, text, _ = run_command(capsys, "difference", *NEON, *flags, "--format", "json")
    (found,) = json.loads(text)["results"]
    nuclei = [(found[key]["rms_radius_fm"], found[key]["mass"]) for key in ("ion", "subtracted")]
    assert (status, nuclei) == (0, [(3.01, 19.987), (2.95, 21.986)])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rms_radius": 3.0}, "One rms radius is given for Ne-20 and Ne-22"),
        ({"rms_radius": (3.0, 0.002)}, "One rms radius"),
        ({"nuclear_mass": "20"}, "One nuclear mass"),
        ({"rms_radius": [3.0, 3.0, 3.0]}, "not 3"),
        ({"rms_radius": ["3(2)", 3.0]}, "more than 25%"),
    ],
)
def test_what_would_lose_a_nucleus_is_refused(options, cause):
    with pytest.raises(boundqed.InputError, match=cause):
        boundqed.difference(*NEON, **options)


def test_two_radii_are_not_taken_for_one_with_its_uncertainty():
    with pytest.raises(boundqed.InputError, match="more than 25% .* pair of numbers"):
        boundqed.budget("20Ne9+", rms_radius=(3.0055, 2.9525))


def test_one_radius_for_a_scan_of_several_nuclides_warns():
    with pytest.warns(boundqed.BoundQEDWarning, match="used for all 2 nuclides"):
        boundqed.scan(NEON, rms_radius=3.0)


def test_thousands_of_equal_rows_add_in_quadrature():
    rows = {f"new: effect {n}": "1(1)e-9" for n in range(2500)}
    with_rows, plain = boundqed.budget("12C5+", rows=rows).total, boundqed.budget("12C5+").total
    assert (with_rows.value - plain.value, own_part(with_rows)) == pytest.approx((2.5e-6, 5e-8), rel=1e-8)
