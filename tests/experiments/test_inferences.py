"""From a measurement to physics, on the real effects."""

import json
import pickle
from functools import partial
from math import hypot

import pytest
from fake_engine import run_command

import boundqed
from boundqed.api import inferences
from boundqed.physics.constants import ELECTRON_MASS_U, INVERSE_ALPHA

NEON, QUICK = ("20Ne9+", "22Ne9+"), {"accuracy": "quick"}
SPLITTING = {"of": "splitting", **QUICK}
slow = pytest.mark.slow


@pytest.fixture(scope="module")
def neon():
    return boundqed.infer("radius", *NEON)


def test_the_electrons_mass_from_carbon():
    """Sturm et al., Nature 506, 467 (2014), read second-hand."""
    result = boundqed.infer("electron-mass", "12C5+", ratio="4376.21050087(12)")
    assert abs(result.electron_mass.value - 0.000548579909067) < 2e-14
    assert 1.5e-14 < result.electron_mass.uncertainty < 3e-14
    sources = result.by_source["electron_mass"]
    assert sources["the experiment"] == pytest.approx(
        ELECTRON_MASS_U * 1.2e-7 / 4376.21 * 11.99726 / 12, rel=1e-6, abs=0
    )
    assert "the electron's mass" not in sources
    assert hypot(*sources.values()) == pytest.approx(result.electron_mass.uncertainty, rel=1e-12, abs=0)
    assert boundqed.infer("electron-mass", "12C5+").electron_mass.value == result.electron_mass.value


def test_the_radii_of_neon(neon):
    """0.0533(4) fm: Sailer et al., Nature 606, 479 (2022), unconfirmed."""
    difference = neon.rms_radius_difference
    assert abs(difference.value - 0.0533) < 2 * hypot(difference.uncertainty, 0.0004)
    assert difference.uncertainty <= 0.002 < neon.rms_radius.uncertainty
    assert difference.value + neon.rms_radius.value == pytest.approx(3.0055, abs=1e-12)
    # The first radius moves the second with it, and the second's own does not count.
    assert neon.by_source["rms_radius"]["the rms radius of Ne-20"] == pytest.approx(0.0021, rel=0.03)
    assert neon.by_source["rms_radius_difference"]["the rms radius of Ne-20"] < 1e-4
    assert "the rms radius of Ne-22" not in neon.by_source["rms_radius"]


def predicted(ions, **options):
    return (boundqed.difference if ions[1:] else boundqed.budget)(*ions, **options).total.value


@pytest.mark.parametrize(
    ("what", "ions", "key", "usual", "shifted", "options"),
    [
        ("alpha", ["20Ne9+"], "inverse_alpha", INVERSE_ALPHA, 137.04, {}),
        ("radius", ["209Bi82+"], "rms_radius", 5.5211, 6.2, QUICK),
        ("moment", ["209Bi82+"], "moment", 4.092, 4.3, {"unit": "nm", **SPLITTING}),
        pytest.param("radius", NEON, "rms_radius", 2.9525, [None, 2.99], {}, marks=slow),
        pytest.param(
            "radius", ["238U91+"], "rms_radius", 5.8571, 5.8, {"of": "energy", "unit": "eV"}, marks=slow
        ),
        pytest.param(
            "radius",
            ["238U89+:2p1/2", "238U89+"],
            "rms_radius",
            5.8571,
            5.9,
            {"of": "energy", **QUICK},
            marks=slow,
        ),
        pytest.param(
            "radius",
            ["209Bi82+"],
            "rms_radius",
            5.5211,
            5.3,
            {"bohr_weisskopf": 0.01, **SPLITTING},
            marks=slow,
        ),
        pytest.param(
            "alpha",
            ["118Sn47+", "118Sn49+"],
            "inverse_alpha",
            INVERSE_ALPHA,
            137.0,
            {"weight": 0.13, **QUICK},
            marks=slow,
        ),
        pytest.param(
            "alpha", ["40Ar17+"], "inverse_alpha", INVERSE_ALPHA, 136.0, {"of": "energy"}, marks=slow
        ),
        pytest.param("alpha", ["3He+"], "inverse_alpha", INVERSE_ALPHA, 137.1, {"of": "hfs"}, marks=slow),
        pytest.param("moment", ["3He+"], "moment", -2.12762535, -2.13, {"of": "hfs"}, marks=slow),
        pytest.param("moment", ["207Pb81+"], "moment", 0.5906, 0.55, SPLITTING, marks=slow),
        pytest.param("magnetic-radius", ["209Bi82+"], "magnetic_radius", 5.5211, 6.0, SPLITTING, marks=slow),
        pytest.param(
            "magnetic-radius",
            ["205Tl80+"],
            "magnetic_radius",
            5.4759,
            5.0,
            {"magnetization": "shell", **SPLITTING},
            marks=slow,
        ),
    ],
)
def test_a_prediction_for_a_shifted_value_gives_that_back(what, ions, key, usual, shifted, options):
    measured = predicted(ions, **options, **{key: shifted})
    found, expected = (
        boundqed.infer(what, *ions, measured=measured, **options).terms[key],
        shifted[1] if isinstance(shifted, list) else shifted,
    )
    assert abs(found.value - expected) < 0.01 * abs(expected - usual)


def test_a_ratio_for_a_heavier_electron_gives_that_back():
    trap, mass = boundqed.trap("12C5+"), ELECTRON_MASS_U * (1 + 1e-6)
    ratio = trap.g.value / 2 * (trap.ion_mass.value - 5 * (mass - ELECTRON_MASS_U)) / (5 * mass)
    found = boundqed.infer("electron-mass", "12C5+", ratio=ratio).electron_mass
    assert found.value / ELECTRON_MASS_U - 1 == pytest.approx(1e-6, rel=1e-5)


def test_a_ratio_of_g_f_gives_the_moment():
    trap = boundqed.trap("209Bi82+", moment=4.2, hyperfine_constant=2.5e8, **QUICK)
    ratio = trap.terms["g_F(F=5)"].value / trap.g.value * trap.frequency_ratio.value
    assert boundqed.infer("moment", "209Bi82+", ratio=ratio, **QUICK).moment.value == pytest.approx(
        4.2, abs=1e-3
    )


@slow
def test_a_moment_that_no_table_has_is_found():
    measured = predicted(["229Pa90+"], moment=-1.5, spin="5/2", **SPLITTING)
    result = boundqed.infer("moment", "229Pa90+", measured=measured, spin="5/2", **SPLITTING)
    assert result.moment.value == pytest.approx(-1.5, rel=1e-3) and result.tabulated is None


def test_a_small_step_needs_no_second_budget_and_a_large_one_one(monkeypatch):
    rounds, run = [], inferences.run_jobs
    monkeypatch.setattr(inferences, "run_jobs", lambda *arguments: rounds.append(1) or run(*arguments))
    boundqed.infer("radius", *NEON)
    assert len(rounds) == 1
    boundqed.infer("radius", "209Bi82+", measured=predicted(["209Bi82+"], rms_radius=6.2, **QUICK), **QUICK)
    assert len(rounds) == 3


def test_a_bosons_coupling_is_given_back_and_bounded():
    usual, mass = predicted(NEON), 1e5
    shift = boundqed.infer("boson", *NEON, boson_mass=mass).shift.value
    found = boundqed.infer("boson", *NEON, boson_mass=mass, measured=(usual + 1e-8 * shift, 1e-12))
    assert found.coupling.value == pytest.approx(1e-8, rel=1e-6)
    assert found.coupling_bound.value == pytest.approx(1e-8 + 1.96 * found.coupling.uncertainty, rel=0.01)
    curve = {point["boson_mass_ev"]: point for point in boundqed.infer("boson", *NEON).curve}
    assert curve[mass]["shift"] == pytest.approx(shift, rel=1e-12)
    # Two neutrons fewer, each with the -(4 / 3) Z alpha of a unit charge; a contact term falls as 1 / m^2.
    assert curve[0]["shift"] == pytest.approx(2 * 4 / 3 * 10 / INVERSE_ALPHA, rel=0.005)
    assert curve[1e9]["coupling_bound"] / curve[1e8]["coupling_bound"] == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("12C5+", 2, "The choices are electron-mass"),
        ("radius 16O7+", 2, "ships no measurement"),
        ("electron-mass 16O7+", 2, "ships no frequency ratio"),
        ("electron-mass 12C5+ --measured 2.00104159", 2, "give --ratio"),
        ("radius 12C5+ --measured 4376.2105", 2, "give it as --ratio"),
        ("radius 12C5+ --measured 0.00104159", 2, "g - 2"),
        ("radius 12C5+ --ratio 2.00104159", 2, "looks like g"),
        ("radius 12C5+ --ratio 4376.2105 --measured 2.00104159", 2, "once"),
        ("radius 20Ne9+ 22Ne9+ --measured 1.998767", 2, "two ions mean their difference"),
        ("radius 20Ne9+ 22Ne9+ --ratio 4044", 2, "one ion"),
        ("radius 118Sn47+ 118Sn49+ --weight auto", 2, "cancels the radius"),
        ("radius 20Ne9+ --weight 2", 2, "only one is named"),
        ("moment 209Bi82+ --measured 243.821", 2, "wavelength in nm, say so with --unit"),
        ("moment 209Bi82+ --of g", 2, "follows from hyperfine structure"),
        ("moment 209Bi82+ --ratio 4020.02", 2, "not that of a g_F"),
        ("moment 20Ne9+", 2, "spin 0"),
        ("magnetic-radius 209Bi82+ --magnetization point", 2, "ball, shell"),
        ("boson 1H:1s --measured 2.0022838", 2, "has none"),
        ("boson 209Bi82+ --of hfs", 2, "g and the energy"),
        ("alpha 20Ne9+ --boson-mass 1", 2, "Only a boson"),
        ("radius 3He+", 1, "does not resolve the rms radius"),
        ("radius 20Ne9+ --measured 1.99876", 1, "No rms radius between"),
    ],
)
def test_what_cannot_be_inferred_is_refused_by_name(capsys, arguments, status, cause):
    found, _, error = run_command(capsys, "infer", *arguments.split())
    assert found == status and cause in error


def test_a_ratio_and_a_measurement_in_the_rows_are_not_both_taken():
    both = {"ratio": 4376.2105, "rows": {"experiment": "2.00104159(1)"}}
    for function in (boundqed.budget, boundqed.trap, partial(boundqed.infer, "alpha")):
        with pytest.raises(boundqed.InputError, match="either that or the ratio"):
            function("12C5+", **both)


def test_a_list_has_a_measurement_for_each_ion_and_goes_on_after_a_failure():
    table = [{"ion": "20Ne9+", "measured": "1.99876727699(19)"}, {"ion": "3He+"}]
    with pytest.warns(boundqed.BoundQEDWarning, match="He-3 could not be computed"):
        scan = boundqed.infer("radius", table)
    assert [own.rms_radius.value for own in scan] == [boundqed.infer("radius", "20Ne9+").rms_radius.value]
    assert len(scan.failures) == 1


def test_every_format_plot_and_the_saved_result(neon, tmp_path):
    boson, alphas = (
        boundqed.infer("boson", *NEON),
        boundqed.infer("alpha", [{"ion": "20Ne9+"}, {"ion": "3He+"}]),
    )
    for result, shown in ((neon, "0.053"), (boson, "0.1951"), (alphas, "137.03")):
        for format in ("table", "csv", "latex", "html", "markdown"):
            assert shown in result.render(format)
        result.save(tmp_path / "a.xlsx")
        result.save(tmp_path / "a.json")
        assert boundqed.load(tmp_path / "a.json") == result == pickle.loads(pickle.dumps(result))
    assert json.loads(neon.to_json())["results"][0]["quantity"] == "infer"
