from dataclasses import replace
from math import hypot

import pytest
from engine import finish, nucleus, plan_of, problem_of

from boundqed.effects.nuclear_structure.size_effect import size_effect
from boundqed.physics.constants import HARTREE_EV
from boundqed.physics.nucleus import Isotope, Nucleus
from boundqed.physics.observables import observable_named
from boundqed.physics.orbitals import Orbital
from boundqed.physics.problem import LEVELS, Configuration
from boundqed.physics.system import Grids, System


def terms(charge, observable="energy", state="1s", electrons=1, a=None):
    problem = problem_of(charge, observable, Configuration.of(state, electrons))
    return finish(plan_of("nuclear_structure", replace(problem, isotope=a and Isotope(a, a)))).terms


def solved(charge, observable, state):
    system = System(problem_of(charge, observable, Configuration.of(state, 1)), Grids(70))
    return system.problem.observed(
        Orbital(system.orbitals.atom.external(LEVELS[state], all_kappas=False), 1).energy
    )


@pytest.mark.parametrize("observable", ["g", "energy"])
@pytest.mark.parametrize(
    ("z", "a", "state"), [(20, 40, "1s"), (50, 118, "2s"), (92, 238, "1s"), (92, 238, "2p1/2")]
)
def test_the_closed_forms_meet_the_dirac_equation(z, a, state, observable):
    fermi = nucleus(z, a)
    point, ball, soft = (
        solved(replace(fermi, model=m), observable, state) for m in ("point", "sphere", "fermi")
    )
    assert size_effect(fermi, LEVELS[state], observable_named(observable)) == pytest.approx(
        ball - point, rel=0.02
    )
    assert 1 <= terms(fermi, observable, state)["model"].uncertainty / abs(ball - soft) < 1.6


def test_the_polarisation_of_uranium():
    """-0.20(10) eV for 1s: Plunien and Soff, PRA 51, 1119 (1995) and its erratum, unconfirmed."""
    found = terms(nucleus(92, 238))["polarization"]
    assert found.value * HARTREE_EV == pytest.approx(-0.2, abs=0.02)
    assert found.uncertainty >= abs(found.value)


def test_states_share_their_nucleus_and_isotopes_do_not():
    one = terms(nucleus(82, 208), "g", a=208)["model"].shared
    three = terms(nucleus(82, 208), "g", "2s", 3, a=208)["model"].shared
    (name,) = set(one) & set(three)
    assert abs(three[name]) > 0.99 * hypot(*three.values())
    assert not set(one) & set(terms(nucleus(82, 206), "g", a=206)["model"].shared)


def test_a_p_electron_thins_out_the_core_at_the_nucleus():
    assert terms(nucleus(83, 209), state="2p3/2")["polarization"].value == 0
    assert terms(nucleus(83, 209), state="2p3/2", electrons=3)["polarization"].value > 0


def test_a_point_charge_has_no_structure():
    assert all(t.value == t.uncertainty == 0 for t in terms(Nucleus(92, "point", 5.86)).values())


def test_a_nucleus_too_small_for_a_skin_has_terms():
    assert all(0 < term.uncertainty < 1e-12 for term in terms(Nucleus(1, "sphere", 0.84)).values())
