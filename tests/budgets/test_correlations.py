"""What two results share, and what they do not."""

import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import boundqed
from boundqed import Row, Term, correlation, covariance
from boundqed.effects.names import ErrorSource
from boundqed.effects.unknowns import over_z


@cache
def budget(ion, of="g"):
    return boundqed.budget(ion, of=of, accuracy="quick")


def between(first, second, row, of="g"):
    return correlation([budget(ion, of).terms[row] for ion in (first, second)])[0, 1]


def test_an_unknown_is_a_slow_function_of_z():
    elements = range(1, 101)
    shifts = [over_z(ErrorSource("unknown"), z, -3.0) for z in elements]
    terms = [Term.from_errors(0.0, {source.name: shift for source, shift in own.items()}) for own in shifts]
    assert [term.uncertainty for term in terms] == pytest.approx([3.0] * 100)
    expected = np.exp(-(np.subtract.outer(np.log(elements), np.log(elements)) ** 2) / 2)
    assert correlation(terms) == pytest.approx(expected, abs=0.025)
    # However many elements a fit has, it cannot get rid of the unknown.
    assert np.linalg.eigvalsh(correlation(terms)).min() == pytest.approx(0.02**2)


@pytest.mark.slow
def test_one_two_loop_coefficient_limits_tin_tellurium_and_xenon():
    totals = [budget(ion).total for ion in ("118Sn49+", "130Te51+", "132Xe53+")]
    assert all("two-loop" in budget(ion).limited_by[0] for ion in ("118Sn49+", "130Te51+", "132Xe53+"))
    assert correlation(totals).min() > 0.98
    assert (totals[0] - totals[2]).uncertainty < 0.5 * totals[2].uncertainty
    assert 0.02 < between("118Sn49+", "12C5+", "two-loop QED 1/Z^0") < 0.2


def test_g_and_the_energy_share_the_nucleus_but_not_the_loops():
    g, energy = (budget("118Sn49+", of).terms for of in ("g", "energy"))
    assert correlation([g["nuclear polarisation"], energy["nuclear polarisation"]])[0, 1] > 0.99
    assert abs(correlation([g["two-loop QED 1/Z^0"], energy["two-loop QED 1/Z^0"]])[0, 1]) < 1e-6


def test_half_of_the_nuclear_polarisation_is_a_nuclides_own():
    row = "nuclear polarisation"
    assert between("118Sn49+", "120Sn49+", row) == pytest.approx(0.5, abs=0.01)
    assert between("118Sn49+", "132Xe53+", row) == pytest.approx(0.5, abs=0.01)
    assert between("118Sn49+", "118Sn49+:2s", row) > 0.999


@pytest.mark.slow
def test_neighbours_share_what_the_breit_approximation_misses():
    options = {"max_order": "all", "potential": "kohn-sham", "accuracy": "quick"}
    terms = [boundqed.energy(ion, **options).terms["higher_orders"] for ion in ("Sn-118", "Te-130")]
    missed = [Term.from_errors(0, {k: v for k, v in term.errors.items() if "Breit" in k}) for term in terms]
    assert correlation(missed)[0, 1] > 0.99
    numerical = [term - part for term, part in zip(terms, missed, strict=True)]
    assert correlation(numerical)[0, 1] == pytest.approx(0, abs=1e-12)


def fine_structure(ion, accuracy, **options):
    upper, lower = (boundqed.energy(ion, state=j, accuracy=accuracy, **options) for j in ("2p3/2", "2p1/2"))
    return upper.two_photon - lower.two_photon, lower.two_photon


def test_the_numerical_errors_of_the_two_2p_levels_cancel_no_further_than_they_do():
    (rough, level), (fine, _) = (fine_structure("Ar-40", own, method="mbpt") for own in ("quick", "standard"))
    assert abs(rough.value - fine.value) < rough.uncertainty < 0.25 * level.uncertainty


@pytest.mark.slow
@pytest.mark.parametrize("ion", ["B-11", "Fe-56", "W-184"])
def test_the_same_with_qed(ion):
    (rough, _), (fine, _) = (fine_structure(ion, own, potential="kohn-sham") for own in ("quick", "high"))
    assert abs(rough.value - fine.value) < rough.uncertainty


def test_one_quantity_has_one_uncertainty():
    alone = boundqed.radiative("118Sn49+", of="energy", accuracy="quick").total
    row = budget("118Sn49+", "energy").terms["one-loop QED 1/Z^0"]
    assert row.value == alone.value
    assert row.uncertainty == pytest.approx(math.hypot(alone.uncertainty, alone.radius_uncertainty), rel=1e-6)
    assert (row - alone).uncertainty < 1e-9 * row.uncertainty


def test_a_saved_result_still_cancels_against_a_new_one():
    old = boundqed.load(Path(__file__).parents[1] / "results" / "released_0.2.0" / "recoil.json")
    new = boundqed.recoil("Si-28")
    left = abs(new.low_order.uncertainty - old.low_order.uncertainty)
    assert (new.low_order - old.low_order).uncertainty == pytest.approx(left, rel=1e-2, abs=0)
    assert abs(new.interelectronic.value - old.interelectronic.value) < new.interelectronic.uncertainty


def test_the_matrices():
    a = Term.from_errors(1.0, {"x": 3.0, "y": 4.0})
    b = Row.from_errors(2.0, {"x": -2.0})
    c = Term(0.0, 0.0, 1.0, 0.5, radius_source="x")
    assert covariance([a, b, c, 7]).tolist() == [
        [25, -6, 1.5, 0],
        [-6, 4, -1, 0],
        [1.5, -1, 0.25, 0],
        [0] * 4,
    ]
    assert correlation(iter([a, b, 7])) == pytest.approx(np.array([[1, -0.6, 0], [-0.6, 1, 0], [0, 0, 1]]))
    assert covariance([]).shape == (0, 0)


@pytest.mark.parametrize(
    ("given", "cause"),
    [(lambda: Term(1, 1), "a list of terms"), (lambda: [budget("118Sn49+")], r"take its \.total")],
)
def test_what_is_no_list_of_numbers_is_refused(given, cause):
    with pytest.raises(boundqed.InputError, match=cause):
        covariance(given())


@pytest.mark.parametrize("ion", ["H-1", "4He+", "12C5+"])
def test_the_weight_that_cancels_the_size_of_a_light_nucleus(ion):
    found = boundqed.difference(f"{ion}:1s", f"{ion}:2s", of="energy", weight="auto", accuracy="quick")
    assert found.weight == pytest.approx(8, rel=2e-3)


def test_a_weight_that_is_not_resolved_is_refused():
    with pytest.raises(boundqed.CalculationError, match="not resolved|too little"):
        boundqed.difference("12C5+:2p1/2", "12C5+:2p3/2", weight="auto", accuracy="quick")
