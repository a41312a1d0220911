from math import hypot, pi

import numpy as np
import pytest
from engine import ALPHA, finish, plan_of, problem_of

from boundqed.errors import InputError
from boundqed.physics.constants import HARTREE_EV, HARTREE_MHZ
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.problem import CORES, Configuration, open_states


def terms(z, observable="g", state="2s", electrons=3):
    problem = problem_of(Nucleus(z, "point", 0.0), observable, Configuration.of(state, electrons))
    return finish(plan_of("two_loop", problem)).terms


# Table IV of arXiv:2106.08095, in 1e-6: each row, and its uncertainty where one is printed.
@pytest.mark.parametrize(
    ("z", "rows"),
    [
        (6, [(-0.0003, 0), (0.0001, 0)]),
        (8, [(-0.0005, 0), (0.0002, 0)]),
        (14, [(-0.0017, 0), (0.0003, 0.0001)]),
        (20, [(-0.0044, 0.0003), (0.0005, 0.0004)]),
    ],
)
def test_table_four(z, rows):
    for ours, (value, uncertainty) in zip(terms(z).values(), rows, strict=True):
        assert abs(1e6 * ours.value - value) <= hypot(1e6 * ours.uncertainty, uncertainty) + 0.5e-4
        if uncertainty:  # it has one digit
            assert 0.5 < 1e6 * ours.uncertainty / uncertainty < 2


def test_hydrogen_follows_the_series_of_all_diagrams():
    """B40 = 0.538941 and B50 = -21.5545, with the next order some 0.015."""
    shift = terms(1, "energy", "1s", 1)["two_loop"]
    assert shift.value / (ALPHA**4 / pi**2) == pytest.approx(0.538941 - 21.5545 * ALPHA, abs=0.01)
    assert shift.uncertainty * HARTREE_MHZ < 0.005


def test_the_fine_structure_of_hydrogen_has_twice_the_anomaly():
    low, high = (terms(1, "energy", state, 1)["two_loop"].value for state in ("2p1/2", "2p3/2"))
    anomaly = 0.00115965218 - ALPHA / (2 * pi)
    assert high - low == pytest.approx(2 * anomaly * ALPHA**2 / 32, rel=1e-4)


def test_uranium_meets_what_its_spectrum_implies():
    """-0.23 eV for 2s in Li-like uranium: abstract of Beiersdorfer et al., PRL 95, 233003 (2005)."""
    found = terms(92, "energy")
    assert sum(term.value for term in found.values()) * HARTREE_EV == pytest.approx(-0.23, abs=0.02)


@pytest.mark.parametrize("observable", ["g", "energy"])
@pytest.mark.parametrize("electrons", CORES)
def test_every_ion_has_terms_whose_uncertainty_grows_with_z(observable, electrons):
    for state in open_states(electrons):
        found = [terms(z, observable, state, electrons) for z in range(electrons, 101)]
        assert (np.diff([each["two_loop"].uncertainty for each in found]) > 0).all()
        for term in (term for each in found for term in each.values()):
            assert term.source and term.origin != "computed"
            assert hypot(*term.shared.values()) == pytest.approx(term.uncertainty)


def test_the_unknown_orders_cancel_between_charge_states():
    one, three = terms(50, "g", "1s", 1)["two_loop"].shared, terms(50)["two_loop"].shared
    left = hypot(*(three.get(name, 0) - one.get(name, 0) / 8 for name in {*one, *three}))
    assert 0 < left < 0.35 * hypot(*three.values())


def test_screening_weakens_the_unknown_orders_as_it_does_the_known_ones():
    bare, screening = terms(50).values()
    for name, shift in bare.shared.items():
        assert screening.shared[name] / shift == pytest.approx(screening.value / bare.value)


def test_the_hyperfine_constant_is_refused():
    with pytest.raises(InputError, match="hyperfine"):
        terms(20, "hfs-point")
