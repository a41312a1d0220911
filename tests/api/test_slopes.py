"""Slopes by the radius, alpha and the mass, against closed forms and against whole calculations."""

import math
import pickle
from functools import cache, partial

import pytest
from engine import ALPHA

import boundqed
from boundqed.effects.driver import interacting
from boundqed.effects.self_energy import interacting as one_loop
from boundqed.physics.constants import COMPTON_FM, HARTREE_EV, INVERSE_ALPHA

quick = partial(boundqed.budget, accuracy="quick")
NAMES = ("rms_radius", "inverse_alpha", "nuclear_mass")


@cache
def tin():
    return quick("118Sn49+")


def tabulated(result, name):
    ion = result.ion
    return {"rms_radius": ion.rms_radius_fm, "inverse_alpha": INVERSE_ALPHA, "nuclear_mass": ion.mass}[name]


def assert_near(slope, expected, relative, rounding=0.0):
    assert slope.value == pytest.approx(expected, rel=relative, abs=0)
    assert abs(slope.value - expected) <= slope.uncertainty + rounding * abs(expected)


@pytest.mark.parametrize(("ion", "n"), [("H-1", 1), ("H-1:2s", 2), ("4He+", 1), ("9Be3+", 1)])
def test_the_radius_of_the_lightest_nuclei(ion, n):
    """E = (2 / 3) x^4 R^2 / n^3 and g = 4 times that, but for corrections of order x^2 ln(x R)."""
    energy, g = (quick(ion, of=of).total.slopes["rms_radius"] for of in ("energy", "g"))
    nucleus = boundqed.g_factor(ion).ion
    x, radius = nucleus.z * ALPHA, nucleus.rms_radius_fm / COMPTON_FM
    leading = 4 / 3 * x**4 * radius / n**3 / COMPTON_FM
    # One loop and the reduced mass change it by some parts in a thousand.
    assert energy.value == pytest.approx(leading / ALPHA**2 * (1 - x * x * math.log(x * radius)), rel=5e-3)
    assert g.value == pytest.approx(4 * leading * (1 - x * x * math.log(x * radius)), rel=1e-2, abs=0)
    assert 0 < energy.uncertainty < 0.01 * energy.value


@pytest.mark.parametrize("z", [1, 6, 50, 92])
def test_alpha_at_a_point_nucleus(z):
    x, options = z * ALPHA, {"electrons": 1, "nucleus": "point"}
    gamma = math.sqrt(1 - x * x)
    g = boundqed.g_factor(z, **options).total.slopes["inverse_alpha"]
    assert_near(g, 4 / 3 * x * x * ALPHA / gamma, 1e-3)
    # In hartree, E = -Z^2 / (1 + gamma).
    energy = boundqed.energy(z, **options).total.slopes["inverse_alpha"]
    assert_near(energy, (z * x / (1 + gamma)) ** 2 * ALPHA / gamma, 1e-3)


def central_difference(compute, result, name, step):
    value = tabulated(result, name)
    above, below = (compute(**{name: value * (1 + sign * step)}).total.value for sign in (1, -1))
    return (above - below) / (2 * step * value)


@pytest.mark.parametrize(
    ("name", "step", "within"),
    [("rms_radius", 0.02, 1e-2), ("inverse_alpha", 2e-3, 1e-3), ("nuclear_mass", 1e-3, 1e-4)],
)
def test_the_slope_of_a_total_is_that_of_whole_budgets(name, step, within):
    expected = central_difference(partial(quick, "118Sn49+"), tin(), name, step)
    assert_near(tin().total.slopes[name], expected, within, rounding=2 * step**2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ion", "of"),
    [
        ("40Ar17+", "energy"),
        ("238U91+", "g"),
        ("40Ca17+", "g"),
        ("208Pb79+", "energy"),
    ],
)
def test_the_same_for_other_ions(ion, of):
    compute = partial(
        boundqed.budget, ion, of=of, accuracy="standard" if ion[-3:] in ("17+", "91+") else "quick"
    )
    result = compute()
    for name, step, within in (("rms_radius", 0.1, 1e-2), ("inverse_alpha", 1e-2, 1e-3)):
        expected = central_difference(compute, result, name, step)
        assert_near(result.total.slopes[name], expected, within, rounding=(5e-4 if step < 0.1 else 2e-3))


@pytest.mark.slow
def test_the_slope_holds_the_higher_orders_that_isotopes_share(monkeypatch):
    """They are a fifth of it in the energy of B-like xenon, but whole budgets see that only unshared."""
    for module in (interacting, one_loop):
        monkeypatch.setattr(module, "with_shared_radius", lambda problem: problem)
    compute = partial(quick, "132Xe49+", of="energy")
    result = compute()
    slope, expected = (
        result.total.slopes["rms_radius"],
        central_difference(compute, result, "rms_radius", 0.1),
    )
    assert abs(slope.value - expected) < slope.uncertainty < expected / 30


@pytest.mark.slow
def test_a_slope_that_nearly_cancels_has_an_error_to_match():
    """In B-like xenon the core takes all but a seventieth of the size effect from g."""
    compute = partial(quick, "132Xe49+")
    result = compute()
    slope, expected = (
        result.total.slopes["rms_radius"],
        central_difference(compute, result, "rms_radius", 0.1),
    )
    bare = result.terms["finite nuclear size 1/Z^0"].slopes["rms_radius"].value
    assert abs(slope.value - expected) < slope.uncertainty < 0.01 * bare


def test_the_slopes_of_the_rows_add_up_and_a_published_row_is_a_constant():
    for name in NAMES:
        slopes = [row.slopes[name].value for key, row in tin().terms.items() if key != "total" and row.slopes]
        assert tin().total.slopes[name].value == pytest.approx(sum(slopes), rel=1e-12, abs=0)
    assert not tin().terms["free electron"].slopes
    recoil = tin().terms["recoil 1/Z^0"]
    assert recoil.slopes["nuclear_mass"].value == pytest.approx(-recoil.value / tin().ion.mass, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "uncertainty"), [("rms_radius", 0.5), ("inverse_alpha", 0.01), ("nuclear_mass", 25)]
)
def test_the_uncertainty_of_each_reaches_the_total_and_cancels_against_itself(name, uncertainty):
    value = tabulated(tin(), name)
    exact, doubtful = (quick("118Sn49+", **{name: (value, own)}) for own in (0, uncertainty))
    shift = abs(tin().total.slopes[name].value) * uncertainty
    assert doubtful.total.uncertainty == pytest.approx(math.hypot(exact.total.uncertainty, shift), rel=1e-9)
    assert (doubtful.total - exact.total).uncertainty == pytest.approx(shift, rel=1e-6)


def test_a_term_keeps_the_parameters_apart():
    total = boundqed.g_factor("118Sn49+", inverse_alpha="137.036(1)").total
    assert total.parameter_uncertainty == pytest.approx(1e-3 * total.slopes["inverse_alpha"].value)
    assert total.uncertainty < 1e-4 * total.parameter_uncertainty
    assert total.radius_slope == total.slopes["rms_radius"].value


def test_slopes_follow_the_unit_and_arithmetic():
    hartree, ev = (boundqed.energy("238U91+", unit=unit).total for unit in ("hartree", "eV"))
    slope = hartree.slopes["rms_radius"].value
    assert ev.slopes["rms_radius"].value == pytest.approx(HARTREE_EV * slope)
    assert (hartree**2).slopes["rms_radius"].value == pytest.approx(2 * hartree.value * slope)


def test_two_nuclei_have_a_slope_by_alpha_but_none_by_the_radius():
    shift = boundqed.g_factor("118Sn49+").total - boundqed.g_factor("120Sn49+").total
    assert "inverse_alpha" in shift.slopes and "rms_radius" not in shift.slopes


def test_slopes_are_saved(tmp_path):
    tin().save(tmp_path / "tin.json")
    for copy in (boundqed.load(tmp_path / "tin.json"), pickle.loads(pickle.dumps(tin()))):
        assert all(copy.total.slopes[name] - tin().total.slopes[name] == 0 for name in NAMES)
        assert copy.total.slopes["inverse_alpha"].uncertainty > 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"inverse_alpha": ALPHA}, "alpha itself, give 137.03"),
        ({"inverse_alpha": 100}, "for U-238 1/alpha is at least 124"),
        ({"inverse_alpha": "137(50)"}, "more than 25%"),
        ({"nuclear_mass": 0}, "atomic mass units"),
        ({"nuclear_mass": "heavy"}, "Cannot read the nuclear mass"),
    ],
)
def test_an_impossible_parameter_is_refused(options, cause):
    with pytest.raises(boundqed.InputError, match=cause):
        boundqed.recoil("238U91+", **options)


def test_the_mass_of_the_atom_is_told_from_that_of_its_nucleus():
    with pytest.warns(boundqed.BoundQEDWarning, match="looks like the mass of the atom"):
        boundqed.recoil("12C5+", nuclear_mass=12)
