"""The sign and the size of every row of a budget, on the real effects at quick accuracy.

Published figures that name no table are recalled, and unconfirmed.
"""

from functools import cache
from math import hypot, pi, sqrt

import pytest
from engine import ALPHA, nucleus, problem_of
from sample_results import row_names

import boundqed
from boundqed.budgets.published import from_the_paper
from boundqed.effects.left_out import orders_left_out
from boundqed.effects.names import ErrorSource
from boundqed.nuclides.table import nuclide
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import COMPTON_FM, ELECTRON_MASS_U, MUON_ELECTRON_MASS_RATIO

Z, X = 20, 20 * ALPHA
QUICK = {"accuracy": "quick", "workers": 1}
# A reference of leading order in Z alpha or 1 / Z tells no more than a wrong sign or a factor of two.
ROUGH = 1 / 3
FIRST_ORDER = 5965 / 5832 - 5 / 8  # of the energy of 1s^2 2s less 1s^2, in Z hartree
# To the binding energy the core hides the charge 4 FIRST_ORDER, and the contact density goes as its cube.
SHORT_RANGE = -3 * 4 * FIRST_ORDER / Z


@cache
def calcium(of, electrons):
    return boundqed.budget("Ca-40", of=of, electrons=electrons, **QUICK)


def rough(value):
    return pytest.approx(value, rel=ROUGH, abs=0)


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def leading_orders(of, electrons):
    """The rows without the core, or with the contact density that it leaves, for 1s or for 2s."""
    ion, n = calcium(of, electrons).ion, 1 if electrons == 1 else 2
    ratio, gamma, core = ELECTRON_MASS_U / ion.mass, sqrt(1 - X * X), electrons > 1
    dirac = gamma if n == 1 else sqrt((1 + gamma) / 2)
    # A contact potential that shifts the energy by E shifts g by 4 E / (m c^2).
    contact = X**4 / n**3 * (4 if of == "g" else ALPHA**-2)
    size = 2 / 3 * contact * (ion.rms_radius_fm / COMPTON_FM) ** 2
    # Relativity raises the density at a nucleus of radius R by about (2 Z alpha R)^(2 gamma - 2).
    density = (2 * X * ion.rms_radius_fm / COMPTON_FM / n) ** (2 * gamma - 2)
    left = 1 - core * (0.0020 / 0.0144 if of == "g" else -SHORT_RANGE)  # g: Table IV
    muonic = -4 / 15 * ALPHA / pi * contact / MUON_ELECTRON_MASS_RATIO**2 * density * left
    rows = {
        "finite nuclear size 1/Z^0": close(size * density, 2 * X * X),
        "muonic vacuum polarisation": close(muonic, 0.1),
        "hadronic vacuum polarisation": close(0.671 * muonic, 0.1),  # Friar et al., PRA 59, 4061 (1999)
        "nuclear polarisation": close(-size * density * left / 1000, 0.1),
        "nuclear model": 0,
    }
    if of == "g":
        return rows | {
            "free electron": close(2.00231930436, 1e-11),
            "electronic structure 1/Z^0": close(2 / 3 * (1 + 2 * dirac) - 2, 1e-8),
            "recoil 1/Z^0": close((X / n) ** 2 * ratio, 2 * X * X),
            "radiative recoil 1/Z^0": rough(-ALPHA / pi * (X / n) ** 2 * ratio / 3),
            "second-order recoil": rough(-(1 + Z) * (X * ratio / n) ** 2),
        }
    # Self-energy: Mohr, PRA 46, 4421 (1992). Uehling: read second-hand. Wichmann-Kroll adds 0.04 %.
    loop = ALPHA / pi * contact * {1: 3.246256 - 0.240914, 2: 3.506648 - 0.244587}[n]
    return rows | {
        "electronic structure 1/Z^0": close((dirac - 1) / ALPHA**2, 1e-8),
        "one-loop QED 1/Z^0": close(loop, 1e-3),
        "recoil 1/Z^0": close((Z / n) ** 2 / 2 * ratio, X * X),
        "radiative recoil 1/Z^0": rough(-3 * ratio * loop),
        "second-order recoil": rough(-((Z / n * ratio) ** 2) / 2),
    }


def lithium_like_energy():
    """The core's rows. The orders in 1 / Z are those of 1s^2 2s less 1s^2: Yan, Tambasco and Drake (1998)."""
    rows = {name: row.value for name, row in calcium("energy", 3).terms.items()}
    ratio = ELECTRON_MASS_U / calcium("energy", 3).ion.mass
    second, third = -0.408166 + 0.157666, -0.016548 - 0.008699
    return {
        "electronic structure 1/Z^1": close(FIRST_ORDER * Z, X * X),
        "electronic structure 1/Z^2": close(second, 2 * X * X),
        "electronic structure 1/Z^3+": rough(third / Z),
        # The reduced mass scales every order of the energy.
        "recoil 1/Z^1": rough(-ratio * FIRST_ORDER * Z),
        "one-loop QED 1/Z^1": rough(SHORT_RANGE * rows["one-loop QED 1/Z^0"]),
        "two-loop QED 1/Z^1": rough(SHORT_RANGE * rows["two-loop QED 1/Z^0"]),
        "finite nuclear size 1/Z^1": rough(SHORT_RANGE * rows["finite nuclear size 1/Z^0"]),
    }


@pytest.mark.parametrize("of", ["g", "energy"])
@pytest.mark.parametrize("electrons", [1, pytest.param(3, marks=pytest.mark.slow)])
def test_the_rows_of_calcium_have_their_leading_orders(of, electrons):
    terms, expected = calcium(of, electrons).terms, leading_orders(of, electrons)
    assert list(terms) == [*row_names(electrons, of), "total"]
    assert {name: terms[name].value for name in expected} == expected


@pytest.mark.slow
def test_the_core_changes_the_energy_of_calcium_by_the_nonrelativistic_orders():
    terms, expected = calcium("energy", 3).terms, lithium_like_energy()
    assert {name: terms[name].value for name in expected} == expected


def test_the_last_rows_of_the_energy_continue_their_series():
    """Recoil follows the second order of the energy, and one loop the cube of a screened charge."""
    budget = calcium("energy", 3)
    rows, ratio = budget.terms, ELECTRON_MASS_U / budget.ion.mass
    # Correlation adds to both at the same order, so they hold within a factor of two.
    assert 0.5 < rows["recoil 1/Z^2+"].value / (-ratio * rows["electronic structure 1/Z^2"].value) < 2
    cube = rows["one-loop QED 1/Z^1"].value ** 2 / (3 * rows["one-loop QED 1/Z^0"].value)
    assert 0.5 < rows["one-loop QED 1/Z^2+"].value / cube < 2


@pytest.mark.parametrize(
    "name",
    [
        *(f"one-loop QED 1/Z^{order}" for order in "01"),
        *(f"recoil 1/Z^{order}" for order in ("0", "1", "2+")),
        *(f"two-loop QED 1/Z^{order}" for order in "01"),
    ],
)
def test_g_of_calcium_has_the_rows_that_table_four_quotes(name):
    """The last rows of the structure and of one loop are only their limit of small Z (docs/validation.md)."""
    budget = calcium("g", 3)
    ours, theirs = budget.terms[name], from_the_paper("rows", budget.ion)[name]
    assert abs(ours.value - theirs.value) <= ours.uncertainty + theirs.uncertainty + 0.5e-10


def test_g_of_calcium_is_that_of_another_calculation_from_screening_potentials():
    budget = calcium("g", 3)
    theirs = budget.other_theory["Kosheleva et al. 2022"]
    assert abs(budget.total.value - theirs.value) < budget.total.uncertainty + theirs.uncertainty < 1e-8


@pytest.mark.parametrize(
    ("name", "value", "uncertainty"),
    [
        ("electronic structure 1/Z^1", 461.1500, 0),
        ("electronic structure 1/Z^2", -6.9341, 0.0003),
        ("finite nuclear size 1/Z^0", 0.0144, 0),
        ("finite nuclear size 1/Z^1", -0.0020, 0.0001),
    ],
)
def test_g_of_calcium_has_the_rows_that_table_four_computes(name, value, uncertainty):
    ours = 1e6 * calcium("g", 3).terms[name]
    assert abs(ours.value - value) <= ours.uncertainty + uncertainty + 0.5e-4


def test_the_core_screens_two_loops_in_g_as_it_does_one():
    """Both are led by the anomaly's share of (Z alpha)^2. Table IV gives the ratio for one loop."""
    rows = calcium("g", 3).terms
    assert rows["two-loop QED 1/Z^1"].value / rows["two-loop QED 1/Z^0"].value == rough(-0.3675 / 2.7349)


@pytest.mark.parametrize(("of", "function"), [("g", boundqed.g_factor), ("energy", boundqed.energy)])
@pytest.mark.parametrize("electrons", [1, 3])
def test_the_nuclear_model_is_as_uncertain_as_a_ball_is_far_from_a_fermi_distribution(
    of, function, electrons
):
    options = {"electrons": electrons, "max_order": int(electrons > 1), **QUICK}
    ball, fermi = (function("Ca-40", nucleus=model, **options).total.value for model in ("sphere", "fermi"))
    assert 1 <= calcium(of, electrons).terms["nuclear model"].uncertainty / abs(ball - fermi) < 2


def test_g_of_calcium_meets_its_measurement():
    assert abs(calcium("g", 3).deviation_sigma) < 1


def test_g_of_hydrogen_like_tin_meets_its_measurement_within_the_unknown_two_loop_terms():
    """One loop is 400 times the uncertainty and two loops twice it, so this tests both rows."""
    budget = boundqed.budget("118Sn49+", **QUICK)
    assert budget.limited_by == ("unknown two-loop terms",)
    assert 1 / 3 < abs(budget.deviation_sigma) < 1


@pytest.mark.parametrize("electrons", [1, 3])
def test_two_loops_shift_the_energy_of_calcium_as_the_all_order_self_energy_and_the_closed_loops(electrons):
    """F of 1s is -0.48 for the first, and -0.87 + 2.71 Z alpha for the second; 2s is within Z alpha of it."""
    unit = (X * X / pi) ** 2 / (1 if electrons == 1 else 8)
    found = calcium("energy", electrons).terms["two-loop QED 1/Z^0"].value
    assert found / unit == pytest.approx(-0.48 - 0.870 + 2.71 * X, abs=X)


# Table IV of arXiv:2106.08095: the electronic structure and the finite size, in 1e-6.
@pytest.mark.parametrize(
    ("z", "a", "rows"),
    [
        (6, 12, (-319.6997, 137.4194, -6.8363, 0.1478, 0.0001)),
        (20, 40, (-3573.9891, 461.1500, -6.9341, 0.0695, 0.0144, -0.0020)),
    ],
)
def test_the_rule_for_the_orders_left_out_covers_those_of_table_four(z, a, rows):
    """The electronic structure, cut off after the first order as one-loop QED is."""
    starts = ("kohn-sham", "core-hartree", "dirac-slater")
    cut_off = {
        name: boundqed.g_factor(nuclide(z, a).label, potential=name, max_order=1, **QUICK) for name in starts
    }
    sums = {name: result.total.value for name, result in cut_off.items()}
    last = {name: result.one_photon.value for name, result in cut_off.items()}
    problem = problem_of(nucleus(z, a), "g", Configuration.of("2s"))
    by_rule = hypot(*orders_left_out(ErrorSource("the rest"), problem, 1, sums, last).values())
    assert 0.1 < abs(2 + 1e-6 * sum(rows) - sums["kohn-sham"]) / by_rule < 1
