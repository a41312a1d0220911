"""Whole budgets on the real effects, against measurements and evaluated theory, and against larger runs."""

import math
import random

import pytest
from engine import ALPHA, nucleus, problem_of

import boundqed
from boundqed.budgets.recipe import orders_left_out
from boundqed.effects.contract import STRUCTURE
from boundqed.nuclides.table import mass_numbers, nuclide
from boundqed.physics.problem import LEVELS, Configuration, open_states

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::boundqed.BoundQEDWarning")]
IN_EV = {"of": "energy", "unit": "eV"}


def assert_meets_its_reference(budget, widest):
    reference = budget.experiment or next(iter(budget.other_theory.values()))
    assert abs(budget.total.value - reference.value) <= 2 * math.hypot(
        budget.total.uncertainty, reference.uncertainty
    )
    assert budget.total.uncertainty <= widest


@pytest.mark.parametrize(
    ("ion", "widest"),
    [
        ("3He+", 3e-10),
        ("28Si13+", 3e-9),
        ("118Sn49+", 8e-7),
        ("118Sn47+", 1e-7),
        ("40Ar13+", 3e-6),
        ("118Sn45+", 2e-6),
    ],
)
def test_g_factors(ion, widest):
    assert_meets_its_reference(boundqed.budget(ion), widest)


@pytest.mark.parametrize("ion", ["28Si11+", "40Ca17+"])
def test_light_li_like_ions_meet_their_measurements(ion):
    assert abs(boundqed.budget(ion).deviation_sigma) < 2


@pytest.mark.xfail(strict=True, reason="what the Breit approximation misses is itself about that large")
@pytest.mark.parametrize(("ion", "widest"), [("28Si11+", 3e-9), ("40Ca17+", 5e-9)])
def test_the_precision_of_light_li_like_ions(ion, widest):
    assert boundqed.budget(ion).total.uncertainty <= widest


@pytest.mark.parametrize(
    ("ion", "widest"),
    [("Ar17+", 0.003), ("Xe53+", 0.2), ("U91+", 2), ("Ar15+", 0.01), ("Xe51+", 0.05), ("U89+", 0.5)],
)
def test_ionisation_energies(ion, widest):
    assert_meets_its_reference(boundqed.budget(ion, **IN_EV), widest)


@pytest.mark.parametrize(
    ("a", "b", "options", "widest"),
    [
        ("Ca-40", "Ca-48", {}, 2e-10),
        ("U-238:2p1/2", "U-238:2s", IN_EV, 0.4),
        ("Bi-209:2p3/2", "Bi-209:2s", IN_EV, 0.4),
        ("Ar13+:2p3/2", "Ar13+:2p1/2", IN_EV, 0.001),
    ],
)
def test_differences(a, b, options, widest):
    assert_meets_its_reference(boundqed.difference(a, b, **options), widest)


@pytest.mark.parametrize("ion", ["C-12", "Si-28", "Ca-40", "Sn-118"])
def test_the_rule_for_the_orders_left_out_holds_where_they_are_known(ion):
    """The electronic structure, cut off after the first order as one-loop QED and recoil are."""
    starts = ("kohn-sham", "core-hartree", "dirac-slater")
    cut_off = {name: boundqed.g_factor(ion, potential=name, max_order=1) for name in starts}
    sums = {name: result.total.value for name, result in cut_off.items()}
    last = {name: result.one_photon.value for name, result in cut_off.items()}
    problem = problem_of(nucleus(cut_off["kohn-sham"].ion.z), "g", Configuration.of("2s"))
    by_rule = math.hypot(*orders_left_out(STRUCTURE, problem, sums, last).values())
    whole = boundqed.budget(ion).convergence["by_start"]["electronic structure"]["kohn-sham"]
    assert abs(whole - sums["kohn-sham"]) < by_rule


@pytest.mark.parametrize("z", [12, 26, 54])
def test_the_rule_holds_for_the_fine_structure_of_b_like_ions(z):
    """Its share for the mixing with 2p^3 comes from argon."""
    options = {"electrons": 5, "accuracy": "quick"}
    starts, by_state, missed = ("kohn-sham", "core-hartree", "dirac-slater"), [], []
    for state in ("2p3/2", "2p1/2"):
        cut_off = {
            name: boundqed.energy(z, state=state, potential=name, max_order=1, **options) for name in starts
        }
        sums = {name: result.total.value for name, result in cut_off.items()}
        last = {name: result.one_photon.value for name, result in cut_off.items()}
        problem = problem_of(nucleus(z), "energy", Configuration.of(state, 5))
        by_state.append(orders_left_out(STRUCTURE, problem, sums, last))
        missed.append(
            boundqed.energy(z, state=state, max_order="all", **options).total.value - sums[starts[0]]
        )
    by_rule = math.hypot(*(shift - by_state[1][source] for source, shift in by_state[0].items()))
    assert by_rule / 10 < abs(missed[0] - missed[1]) < 1.5 * by_rule


def test_a_tail_that_vanishes_by_accident_does_not_hide_an_error():
    options = {"state": "2p1/2", "potential": "kohn-sham", "max_order": 8}
    quick, fine = (
        boundqed.g_factor("Ar-40", accuracy=own, **options).higher_orders for own in ("quick", "standard")
    )
    assert abs(quick.value - fine.value) < quick.uncertainty


def sample(count):
    """Any H-like or Li-like nuclide, in any state."""
    draw = random.Random(1)
    for _ in range(count):
        z = draw.randint(1, 100)
        electrons = draw.choice((1, 3)) if z > 2 else 1
        options = {"electrons": electrons, "state": draw.choice(open_states(electrons))}
        options["of"] = draw.choice(("g", "energy"))
        label = nuclide(z, draw.choice(mass_numbers(z))).label
        yield pytest.param(label, options, id=" ".join(map(str, [label, *options.values()])))


@pytest.mark.parametrize(("ion", "options"), list(sample(30)))
def test_any_ion_has_a_total(ion, options):
    budget = boundqed.budget(ion, accuracy="quick", **options)
    total = budget.total
    assert 0 < total.uncertainty < 1e-3 * abs(total.value)
    # Dirac's value for the bare charge and for the fully screened one enclose it, but for small effects.
    n, kappa = LEVELS[options["state"]]
    ends = []
    for z in (budget.ion.z, budget.ion.z - options["electrons"] + 1):
        gamma = math.sqrt(kappa**2 - (z * ALPHA) ** 2)
        energy = 1 / math.hypot(1, z * ALPHA / (n - abs(kappa) + gamma))
        g = kappa * (2 * kappa * energy - 1) / (2 * kappa**2 - 0.5)
        ends.append(g if options["of"] == "g" else (energy - 1) / ALPHA**2)
    margin = 0.005 if options["of"] == "g" else 0.01 * abs(ends[0])
    assert min(ends) - margin < total.value < max(ends) + margin


@pytest.mark.parametrize(("ion", "options"), list(sample(10)))
def test_quick_covers_standard(ion, options):
    quick, standard = (boundqed.budget(ion, accuracy=level, **options) for level in ("quick", "standard"))
    for name, row in quick.terms.items():
        assert abs(row.value - standard.terms[name].value) <= row.uncertainty, name


@pytest.mark.parametrize("ions", [("142Nd59+", "150Nd59+"), ("20Ne9+", "22Ne9+")])
def test_the_errors_of_two_isotopes_cancel_as_far_as_is_claimed(ions):
    quick, high = (boundqed.difference(*ions, accuracy=level) for level in ("quick", "high"))
    for name in ("one-loop QED 1/Z^0", "finite nuclear size 1/Z^0", "recoil 1/Z^0"):
        numerical = math.hypot(
            *(shift for source, shift in quick.terms[name].errors.items() if "numerics" in source)
        )
        assert abs(quick.terms[name].value - high.terms[name].value) <= numerical, name
