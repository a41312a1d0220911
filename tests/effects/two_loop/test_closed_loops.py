"""The two-loop diagrams with closed loops, and the whole two-loop shift that they are part of.

The series are those of Yerokhin, Indelicato and Shabaev, PRA 77, 062510 (2008). The values in eV for the
Uehling potential are from a separate program in plain NumPy.
"""

from functools import cache
from math import log, pi

import numpy as np
import pytest
from engine import ALPHA

import boundqed
from boundqed.physics.constants import HARTREE_EV, HARTREE_MHZ
from boundqed.physics.uehling import kallen_sabry, lepton_loop, sparse_lepton_loop

slow = pytest.mark.slow
COMPUTED = ("loop_after_loop", "kallen_sabry", "self_energy_in_polarized_field", "loop_in_self_energy")


@cache
def terms(ion, **options):
    return boundqed.scan([ion], "two-loop", of="energy", **options)[0].terms


def as_f(ion, z, n=1, **options):
    return {key: term / ((z * ALPHA) ** 4 / (pi**2 * n**3)) for key, term in terms(ion, **options).items()}


def test_the_potential_of_two_loops_has_its_known_moments():
    masses, weights = kallen_sabry(pi)
    assert 4 * weights @ masses**-2.0 == pytest.approx(82 / 81, rel=1e-10)
    # The third moment gives the next order of a level. B50 of both diagrams has -23 pi / 378 from two
    # loops in a row: a third of that with the electron between them, and the rest in this potential.
    second = pi * (15647 / 13230 - 25 * pi / 63 + 52 / 63 * log(2) - 2 / 3 * 23 / 378)
    assert 16 * weights @ masses**-3.0 == pytest.approx(second, rel=1e-9)


def test_a_few_masses_stand_for_the_whole_loop():
    few, every = (
        weights @ (np.log(masses) ** 7 / masses**2)
        for masses, weights in (sparse_lepton_loop(1.0, 4), lepton_loop(1.0))
    )
    assert few == pytest.approx(every, rel=1e-9)


@pytest.mark.parametrize(
    ("ion", "twice", "polarised", "digits"),
    [("118Sn49+", -0.003206, 0.033976, 3e-6), ("U91+", -0.23297, 1.18462, 3e-5)],
)
def test_the_values_of_a_separate_program(ion, twice, polarised, digits):
    found = terms(ion)
    assert found["loop_after_loop.uehling"].value * HARTREE_EV == pytest.approx(twice, abs=digits)
    assert found["self_energy_in_polarized_field"].value * HARTREE_EV == pytest.approx(polarised, abs=digits)


def test_uranium_has_the_published_closed_loops():
    """-0.22, -0.72 and 0.13 eV, as in Mohr, Plunien and Soff, Phys. Rep. 293, 227 (1998)."""
    ours = [
        terms("U91+")[key].value * HARTREE_EV
        for key in ("loop_after_loop", "kallen_sabry", "loop_in_self_energy")
    ]
    assert ours == pytest.approx([-0.22, -0.72, 0.13], abs=0.006)


def test_each_closed_loop_of_hydrogen_tends_to_its_series():
    found, logarithm = as_f("H", 1, nucleus="point"), -2 * log(ALPHA)
    series = {
        "loop_after_loop": (-23 / 1134 * pi * ALPHA, 1.0),
        "kallen_sabry": (-82 / 81 + 1.468959 * ALPHA, 10.0),
        "self_energy_in_polarized_field": (1.920576 * ALPHA + 8 / 45 * (logarithm * ALPHA) ** 2, 8.0),
        "loop_in_self_energy": (0.142043 - 0.229053 * ALPHA, 4.0),
    }
    for key, (known, next_order) in series.items():
        assert abs(found[key].value - known) < next_order * ALPHA**2, key


@pytest.mark.parametrize(
    ("state", "n", "codata"), [("1s", 1, 0.385184), pytest.param("2s", 2, 0.387588, marks=slow)]
)
def test_hydrogen_meets_codata_2018(state, n, codata):
    total = as_f(f"H:{state}", 1, n)["total"]
    assert abs(total.value - codata) < total.uncertainty / 2
    assert terms(f"H:{state}")["total"].uncertainty * HARTREE_MHZ < 0.005


def test_the_fine_structure_of_hydrogen_has_twice_the_anomaly():
    low, high = (terms(f"H:{state}")["total"].value for state in ("2p1/2", "2p3/2"))
    anomaly = 0.00115965218 - ALPHA / (2 * pi)
    assert high - low == pytest.approx(2 * anomaly * ALPHA**2 / 32, rel=3e-4)


def test_uranium_meets_what_its_spectrum_implies():
    """-0.23 eV for 2s in Li-like uranium: abstract of Beiersdorfer et al., PRL 95, 233003 (2005)."""
    assert terms("U89+")["total"].value * HARTREE_EV == pytest.approx(-0.23, abs=0.02)


def test_the_ground_state_of_uranium_meets_the_published_total():
    """-1.26(33) eV: Yerokhin, Indelicato and Shabaev, PRL 91, 073001 (2003); recalled, unconfirmed."""
    total = terms("U91+")["total"] * HARTREE_EV
    assert (total.value, total.uncertainty) == pytest.approx((-1.26, 0.33), abs=0.05)


def test_a_budget_keeps_them_in_one_row_and_says_what_is_published():
    row = boundqed.budget("118Sn49+", of="energy").terms["two-loop QED 1/Z^0"]
    assert row.value == pytest.approx(terms("118Sn49+")["total"].value, rel=1e-12)
    assert row.origin == "series" and "docs/two-loops.md, for the closed loops; series:" in row.source
    assert [terms("118Sn49+")[key].origin for key in (*COMPUTED, "two_loop")] == [None] * 4 + ["series"]


@slow
@pytest.mark.parametrize("ion", ["He+", "Ne9+:2p3/2", "Kr35+:2s", "Pb81+:2p1/2", "U91+"])
def test_the_numerical_uncertainties_cover_a_larger_calculation(ion):
    ours, larger = terms(ion), terms(ion, accuracy="high")
    for key in COMPUTED:
        numerical = np.hypot.reduce([size for name, size in ours[key].errors.items() if "numerics" in name])
        assert abs(ours[key].value - larger[key].value) <= numerical, key
