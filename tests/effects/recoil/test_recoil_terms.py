"""Recoil against exact limits, an independent trial calculation and Table IV of arXiv:2106.08095."""

from dataclasses import replace
from math import log, pi

import numpy as np
import pytest
from engine import ALPHA, assert_covers, finish, nucleus, outcome_of, plan_of, plan_with, problem_of, run

from boundqed.effects.contract import Approach
from boundqed.effects.recoil import planning, tasks
from boundqed.effects.recoil.transverse import Transverse
from boundqed.errors import AccuracyError, InputError
from boundqed.physics.configuration import Configuration
from boundqed.physics.constants import ELECTRON_MASS_U, HARTREE_MHZ, PROTON_ELECTRON_MASS_RATIO
from boundqed.physics.dirac.screening import tabulate_potential
from boundqed.physics.levels import LEVELS
from boundqed.physics.manybody.kernels import Products
from boundqed.physics.nucleus import Isotope, Nucleus
from boundqed.physics.observables import ENERGY, G_FACTOR

MASS = 1e4
U_IN_ELECTRONS = 1822.888486


def ion(charge, observable="g", state="1s", electrons=1, potential="coulomb"):
    charge = Nucleus(charge, "point", 0.0) if isinstance(charge, int) else charge
    return problem_of(charge, observable, Configuration.of(state, electrons), potential)


def weighing(problem, mass=MASS):
    """`mass` is in electron masses."""
    return replace(problem, isotope=Isotope(round(mass * ELECTRON_MASS_U), mass * ELECTRON_MASS_U))


def terms(problem, mass=MASS, accuracy="quick", order=1):
    return outcome_of("recoil", weighing(problem, mass), Approach(accuracy, max_order=order)).terms


def coefficients(problem):
    """Each term of one small basis as the coefficient of m / M: (energy in m c^2, g)."""
    scheme = planning.Recoil(weighing(problem), Approach("quick", max_order=1))
    task, *_ = scheme.tasks(scheme.ladder().size)
    return {name: np.array(pair) * [1, 2] for name, pair in task.run().items()}


def first_order(problem):
    """As the coefficient of m / M, in relativistic units."""
    scheme = planning.Recoil(weighing(problem), Approach(max_order=1))
    _, task = scheme.tasks(scheme.ladder().size)
    return task.run()["0 whole"][1] / problem.observable.size(ALPHA)


@pytest.mark.parametrize("z", [1, 100])
@pytest.mark.parametrize("state", LEVELS)
def test_low_order_of_a_point_charge_is_the_closed_form(z, state):
    kappa, e = LEVELS[state].kappa, 1 + LEVELS[state].dirac_energy(z * ALPHA)
    energy, g = coefficients(ion(z, state=state))["low_order"]
    assert energy == pytest.approx((1 - e * e) / 2, rel=1e-7)
    assert g == pytest.approx(-(2 * kappa**2 * e * e + kappa * e - 1) / (2 * kappa**2 - 0.5), rel=1e-5)


@pytest.mark.parametrize(
    ("z", "a", "state", "g", "energy"),
    [
        (14, 28, "1s", 7.20, 3.579),
        (14, 28, "2s", 7.68, 4.338),
        (20, 40, "2s", 6.53, 4.119),
        (50, 118, "1s", 3.877, 2.973),
        (92, 238, "1s", 4.46, 4.501),
    ],
)
def test_higher_order_meets_an_independent_trial(monkeypatch, z, a, state, g, energy):
    """The trial has the potential of a ball, and the transverse photon of a point."""
    monkeypatch.setattr(tasks, "Transverse", lambda charge, r: Transverse(replace(charge, model="point"), r))
    pair = coefficients(ion(nucleus(z, a, "sphere"), state=state))["higher_order"]
    pair *= LEVELS[state].n ** 3 / (z * ALPHA) ** 5
    assert pair[0] * pi == pytest.approx(energy, abs=1e-3)
    assert pair[1] == pytest.approx(g, abs=6e-3)


# Salpeter's term with its Bethe logarithm, and the next order in Z alpha.
SALPETER = {
    "1s": -2 / 3 * log(ALPHA)
    - 8 / 3 * 2.984128556
    + 62 / 9
    + 14 / 3 * log(2)
    + (4 * log(2) - 3.5) * pi * ALPHA,
    "2p1/2": 8 / 3 * 0.030016709 - 7 / 18 + pi * ALPHA / 3,
}


@pytest.mark.parametrize(("state", "expected"), SALPETER.items())
def test_hydrogen_has_salpeters_correction(state, expected):
    found = coefficients(ion(1, state=state))["higher_order"][0] * pi * LEVELS[state].n ** 3 / ALPHA**5
    assert found == pytest.approx(expected, abs=3e-3)


def test_the_size_of_a_light_nucleus_enters_with_the_reduced_mass_cubed():
    """Terms linear in the radius must cancel, and D of a point charge would leave a wrong factor."""
    z, radii = 2, (2.0, 4.0)
    point = sum(coefficients(ion(z)).values())[0]
    for radius in radii:
        size = 2 / 3 * (z * ALPHA) ** 4 * (radius / 386.15927) ** 2
        shift = sum(coefficients(ion(Nucleus(z, "sphere", radius))).values())[0] - point
        assert shift / size == pytest.approx(-3, abs=0.3)


def test_two_s_tends_to_the_nonrelativistic_coefficient():
    """-0.5155 (Z alpha)^2 / Z: Shabaev et al., PRL 119, 263001 (2017), unconfirmed; it meets Table IV."""
    lithium = ion(nucleus(3, 7), state="2s", electrons=3)
    assert first_order(lithium) / (3 * ALPHA**2) == pytest.approx(-0.5155, abs=3e-4)
    assert not coefficients(lithium)["zeroth"].any()


@pytest.mark.parametrize(("state", "orbit"), [("2p1/2", 4 / 3), ("2p3/2", 2 / 3)])
def test_mass_polarisation_of_two_p_is_the_hydrogenic_integral(state, orbit):
    """|<1s|p|2p>|^2 = 2^9 / 3^8 Z^2, and in g_L that times 2 / (E_2p - E_1s)."""
    energy, g = coefficients(ion(nucleus(3, 7), state=state, electrons=3))["zeroth"]
    assert energy / (3 * ALPHA) ** 2 == pytest.approx(-(2**9) / 3**8, rel=1e-3)
    assert g == pytest.approx(orbit * 2**9 / 3**8 * 16 / 3, rel=1e-3)


@pytest.mark.parametrize(
    ("state", "exchange"), [("2s", 5965 / 5832 - 5 / 8), ("2p1/2", 57397 / 52488 - 5 / 8)]
)
def test_the_one_body_operator_obeys_the_virial_theorem(monkeypatch, state, exchange):
    """Without the terms that join two electrons, the first order is minus that of the energy."""
    monkeypatch.setattr(Products, "factors", lambda *args: None)
    found = first_order(ion(nucleus(3, 7), "energy", state, 3))
    assert found / (3 * ALPHA**2) == pytest.approx(-exchange, rel=2e-3)


def test_the_counterterm_cancels_a_weak_potential():
    """The potential moves the zeroth order; what is left after the first is smaller by 1 / Z."""
    weak = tabulate_potential(lambda r: 0.05 / r * (1 - np.exp(-60 * r)))
    bare, screened = (ion(nucleus(30, 64), "energy", "2p1/2", 3, u) for u in ("coulomb", weak))
    zeroth = sum(
        coefficients(screened)[name][0] - coefficients(bare)[name][0] for name in ("low_order", "zeroth")
    )
    assert abs(zeroth + first_order(screened) - first_order(bare)) < 0.2 * abs(zeroth)


@pytest.mark.parametrize(
    ("z", "a", "rows"),
    [
        (6, 12, (0.0219, -0.0075, -0.0005, 0.0)),
        pytest.param(8, 16, (0.0293, -0.0076, -0.0004, 0.0), marks=pytest.mark.slow),
        pytest.param(14, 28, (0.0515, -0.0076, -0.0003, 0.0), marks=pytest.mark.slow),
        (20, 40, (0.0742, -0.0076, -0.0002, -0.0001)),
    ],
)
def test_table_four(z, a, rows):
    coulomb, screened = (
        {name: 1e6 * term.value for name, term in terms(problem, a * U_IN_ELECTRONS - z).items()}
        for problem in (ion(nucleus(z, a), "g", "2s", 3, start) for start in ("coulomb", "core-hartree"))
    )
    beyond = sum(screened[name] - coulomb[name] for name in ("low_order", "higher_order", "interelectronic"))
    ours = coulomb["low_order"] + coulomb["higher_order"], coulomb["interelectronic"], beyond
    assert (*ours, coulomb["radiative"]) == pytest.approx(rows, abs=2e-4)


def test_the_series_restore_the_reduced_mass_of_hydrogen():
    mass = PROTON_ELECTRON_MASS_RATIO
    found = terms(ion(1, "energy"), mass)
    assert found["low_order"].value + found["second_order"].value == pytest.approx(0.5 / (1 + mass), rel=1e-7)
    # The one-loop shift of 1s is (alpha^3 / pi) F hartree with F = 10.3168 - 0.2644, and goes as m_r^3.
    lamb_shift = ALPHA**3 / pi * HARTREE_MHZ * (-3 * 10.0524 + 4 / 3 - 1.36449 * pi * ALPHA) / mass
    assert (
        abs(found["radiative"].value * HARTREE_MHZ - lamb_shift)
        < found["radiative"].uncertainty * HARTREE_MHZ
    )


def test_helium_three_has_the_mass_dependence_of_grotch_and_hegstrom():
    ratio, x = 1 / 5495.885, 2 * ALPHA
    found = terms(ion(Nucleus(2, "sphere", 1.97)), 1 / ratio)

    def g(m):
        binding = x * x / 3 * (1 - 1.5 * m + 4.5 * m * m) - ALPHA * x * x / (4 * pi) * (
            1 - 5 / 3 * m + 8 / 3 * m * m
        )
        return -2 * binding + ALPHA / pi * -(x * x / 3 * (1 - 1.5 * m + 4.5 * m * m))

    ours = sum(term.value for name, term in found.items() if name != "higher_order")
    assert ours == pytest.approx(g(ratio) - g(0), abs=2e-12)
    assert sum(term.uncertainty for term in found.values()) < 1e-11


@pytest.mark.parametrize(("electrons", "observable"), [(1, ENERGY), (3, G_FACTOR)])
def test_tasks_do_not_depend_on_the_mass_nor_for_one_electron_on_the_observable(electrons, observable):
    problem = ion(nucleus(20, 40), "g", "2s", electrons)
    one = plan_of("recoil", weighing(problem, 7e4))
    other = plan_of("recoil", weighing(replace(problem, observable=observable), 9e4))
    assert [task.key for task in one.tasks] == [task.key for task in other.tasks]


def test_zeroth_order_leaves_out_the_other_electrons():
    found = terms(ion(nucleus(20, 40), "g", "2p1/2", 5), order=0)
    assert list(found) == ["low_order", "higher_order", "radiative", "second_order"]


def test_the_radius_slope_is_that_of_two_calculations():
    approach = Approach("quick")
    small, large = (
        outcome_of("recoil", weighing(ion(Nucleus(92, "sphere", r))), approach) for r in (5.8, 5.81)
    )
    slope = (large.terms["higher_order"].value - small.terms["higher_order"].value) / 0.01
    assert small.radius_slope["higher_order"] == pytest.approx(slope, rel=0.02)


@pytest.mark.parametrize(
    ("problem", "approach", "cause"),
    [
        (ion(20), Approach(), "mass of the nucleus"),
        (weighing(ion(20, "hfs-point")), Approach(), "hyperfine"),
        (weighing(ion(20, "g", "2p1/2", 5)), Approach(), "degenerate"),
    ],
)
def test_what_cannot_be_done_is_refused(problem, approach, cause):
    with pytest.raises(InputError, match=cause):
        plan_of("recoil", problem, approach)


def test_a_missed_accuracy_is_an_error(monkeypatch):
    monkeypatch.setitem(planning._LEVELS, "high", (tasks.Size(16, 26.0, 0.33, 4.5), 84))
    with pytest.raises(AccuracyError, match="lower accuracy"):
        run(plan_of("recoil", weighing(ion(nucleus(92, 238))), Approach("high")))


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem",
    [
        ion(Nucleus(1, "sphere", 0.84)),
        ion(30),
        ion(65, "energy", "2s"),
        ion(80),
        ion(100, "energy"),
        ion(100, "g", "2p1/2", 3),
        ion(Nucleus(3, "fermi", 2.44), "g", "2s", 3, "kohn-sham"),
        ion(Nucleus(5, "sphere", 2.41), "g", "2p1/2", 5, "dirac-hartree"),
        ion(Nucleus(50, "fermi", 4.64), "g", "2p3/2", 5, "dirac-slater"),
        ion(Nucleus(100, "fermi", 5.9), "energy", "2s", 3, "core-hartree"),
    ],
)
def test_uncertainties_cover_a_much_larger_calculation(problem):
    problem = weighing(problem)
    large = plan_with("recoil", problem, Approach("high", max_order=1))
    task, *solver = large.scheme.tasks(large.scheme.ladder().size)
    depth = task.size.depth and task.size.depth + 1
    results = {type(task): replace(task, size=tasks.Size(128, 32.0, 0.25, depth)).run()}
    if depth and problem.observable == ENERGY:  # rounding blurs this term there, and it has a closed form
        e = 1 + problem.valence.dirac_energy(problem.nucleus.coupling)
        results[type(task)]["low_order"][0] = (1 - e * e) / 2
    results |= {type(task): replace(task, splines=task.splines + 20).run() for task in solver}
    fine = finish(large, lambda task: results[type(task)])
    for accuracy in ("quick", "standard", "high"):
        assert_covers(outcome_of("recoil", problem, Approach(accuracy, max_order=1)), fine)


@pytest.mark.slow
def test_boron_like_argon_hardly_depends_on_the_start():
    """-9.09(19)e-6 in the same approximation: Shchepetnov et al., arXiv:1411.6136, unconfirmed."""
    for start in ("core-hartree", "kohn-sham"):
        found = terms(ion(nucleus(18, 40), "g", "2p1/2", 5, start), 72828.0)
        assert found["low_order"].value + found["interelectronic"].value == pytest.approx(-9.09e-6, abs=2e-8)
