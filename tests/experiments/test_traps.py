"""What a trap sees: masses, ratios, levels and the shielding, on the real effects."""

import json
import pickle
from math import sqrt

import numpy as np
import pytest
from fake_engine import run_command

import boundqed
from boundqed.physics.constants import BOHR_MAGNETON_HZ, ELECTRON_MASS_U, PROTON_ELECTRON_MASS_RATIO
from boundqed.physics.zeeman import ANISOTROPY, ELECTRON, NUCLEUS, Multiplet, weak_field_shares

STURM = "4376.21050087(12)"
QUICK = {"accuracy": "quick"}


@pytest.fixture(scope="module")
def carbon():
    return boundqed.trap("12C5+", field=3.76, ratio=STURM)


@pytest.fixture(scope="module")
def helium():
    return boundqed.trap("3He+", field=5.7, hyperfine_constant="-8665.64986577(26)")


def test_the_ion_weighs_as_its_atom_less_five_electrons_and_their_binding(carbon):
    binding = 11.260288 + 24.383143 + 47.88778 + 64.49352 + 392.09056
    assert carbon.ion_mass.value == pytest.approx(
        12 - 5 * ELECTRON_MASS_U + binding / 931494103.72, abs=1e-14
    )
    assert 3e-13 < carbon.ion_mass.uncertainty < 1e-12
    assert "AME2020" in carbon.ion_mass.source and "NIST" in carbon.ion_mass.source


def test_the_frequencies_and_their_ratio(carbon):
    assert carbon.cyclotron.value == pytest.approx(
        5 * 1.602176634e-19 * 3.76 / (2 * np.pi * 11.99725768029 * 1.66053906892e-27), rel=1e-9
    )
    ratio = carbon.larmor / carbon.cyclotron  # the magneton's error cancels
    assert ratio.value == pytest.approx(carbon.frequency_ratio.value, rel=1e-15)
    assert ratio.uncertainty == pytest.approx(carbon.frequency_ratio.uncertainty, rel=1e-6)
    assert abs(carbon.frequency_ratio.value - 4376.21050087) < 3e-7
    assert [line["value"] for line in carbon.transitions] == pytest.approx([carbon.larmor.value], rel=1e-15)


def test_a_budget_takes_the_ratio_as_its_experiment(carbon):
    budget = boundqed.budget("12C5+", ratio=STURM)
    assert (budget.experiment.value, budget.deviation_sigma) == pytest.approx(
        (carbon.measured_g.value, carbon.deviation_sigma), rel=1e-14
    )
    assert carbon.measured_g.value == pytest.approx(2.00104159009, abs=1e-11)


def test_a_better_mass_is_taken(carbon):
    own = boundqed.trap("12C5+", ion_mass="11.99725768(1)")
    assert (own.ion_mass.value, own.ion_mass.uncertainty) == (11.99725768, 1e-8)
    nucleus = boundqed.trap("12C5+", nuclear_mass=carbon.ion.mass + 1e-7).ion_mass
    assert nucleus.value - carbon.ion_mass.value == pytest.approx(1e-7, abs=2e-11)
    with pytest.warns(boundqed.BoundQEDWarning, match="neutral atom"):
        boundqed.trap("12C5+", ion_mass=12)


def breit_rabi(trap, f, m):
    spin, energy = trap.ion.spin, BOHR_MAGNETON_HZ * trap.field_tesla.value
    nuclear, splitting = (
        trap.nuclear_g.value / PROTON_ELECTRON_MASS_RATIO,
        1e6 * trap.hyperfine_constant.value * (spin + 0.5),
    )
    x = (trap.g.value + nuclear) * energy / splitting
    root = 1 + np.sign(m) * x if abs(m) > spin else sqrt(1 + 4 * m * x / (2 * spin + 1) + x * x)
    return -splitting / (2 * (2 * spin + 1)) - nuclear * energy * m + np.sign(f - spin) * splitting / 2 * root


@pytest.mark.parametrize("field", [0, 1e-3, 0.31, 20])
@pytest.mark.parametrize(("ion", "constant"), [("3He+", -8665.65), ("7Li2+", 14945.0)])
def test_the_levels_are_those_of_breit_and_rabi(ion, constant, field):
    trap = boundqed.trap(ion, field=field, hyperfine_constant=constant)
    assert len(trap.levels) == 2 * (2 * trap.ion.spin + 1)
    expected = [breit_rabi(trap, level["f"], level["m_f"]) for level in trap.levels]
    assert [level["value"] for level in trap.levels] == pytest.approx(expected, rel=1e-12)


def test_transitions_join_levels_and_share_their_errors(helium):
    levels = {(level["f"], level["m_f"]): level for level in helium.levels}
    assert len(helium.transitions) == 5  # all pairs but m_F = -1 with +1
    for line in helium.transitions:
        upper, lower = (levels[line[f"{end}_f"], line[f"{end}_m_f"]] for end in ("upper", "lower"))
        assert line["value"] == pytest.approx(upper["value"] - lower["value"], rel=1e-13)
        flips_the_electron = line["upper_m_j"] != line["lower_m_j"]
        assert (line["uncertainty"] > upper["uncertainty"]) == flips_the_electron
        assert (line["strength"] > 1) == (flips_the_electron and line["upper_m_i"] == line["lower_m_i"])


def test_the_shielding_of_hydrogen_and_helium(helium):
    """Wehrli et al., arXiv:2111.12496; the shielded g is that of Schneider et al., Nature 606, 878 (2022)."""
    hydrogen = boundqed.trap("H-1", electrons=1, hyperfine_constant=1420.4)
    for trap, expected in ((hydrogen, 17.735436e-6), (helium, 35.507434e-6)):
        assert abs(trap.shielding.value - expected) < min(2e-10, 1.5 * trap.shielding.uncertainty)
    assert helium.nuclear_g.value == pytest.approx(-4.2550996069, abs=1e-9)
    assert "frequency_ratio" not in hydrogen.terms


def test_g_f_is_landes_and_a_ratio_of_it_gives_g_back():
    trap = boundqed.trap("209Bi82+", hyperfine_constant=2.46e8, **QUICK)
    nuclear = trap.nuclear_g.value / PROTON_ELECTRON_MASS_RATIO
    for f, electron, nucleus in ((5, 0.1, 0.9), (4, -0.1, 1.1)):
        g_f = trap.terms[f"g_F(F={f})"].value
        assert g_f == pytest.approx(electron * trap.g.value - nucleus * nuclear, rel=1e-13)
        ratio = abs(g_f) / trap.g.value * trap.frequency_ratio.value
        seen = boundqed.trap("209Bi82+", hyperfine_constant=2.46e8, ratio=ratio, **QUICK)
        assert seen.measured_g.value == pytest.approx(trap.g.value, rel=1e-13)
        assert any(f"F = {f}" in note for note in seen.notes)
    assert any("quadrupole" in note for note in trap.notes)
    assert any("the electron's g" in note for note in boundqed.budget("209Bi82+", **QUICK).notes)


def test_any_two_spins_have_landes_factors_and_a_traceless_anisotropy():
    for f, shares in weak_field_shares(3, 5).items():
        electron = (f * (f + 1) + 15 / 4 - 35 / 4) / (2 * f * (f + 1))
        assert (shares[ELECTRON], shares[NUCLEUS]) == pytest.approx((electron, 1 - electron), abs=1e-13)
    multiplet = Multiplet(3, 1)
    along = np.diag(multiplet.operators[ANISOTROPY]) / np.diag(multiplet.i_z)
    assert along == pytest.approx([1, 1, -1, -1, -1, -1, 1, 1])


@pytest.mark.slow
def test_the_2p_levels_repel_each_other_as_two_states_do():
    lower, upper = (boundqed.trap("16O7+", state=state, field=20, **QUICK) for state in ("2p1/2", "2p3/2"))
    energy, gap, spin = 20 * BOHR_MAGNETON_HZ, lower.fine_structure.value, 1.00232
    for m in (-0.5, 0.5):
        one, other = (next(own["value"] for own in t.levels if own["m_j"] == m) for t in (lower, upper))
        apart = gap + (upper.g.value - lower.g.value) * m * energy
        exact = sqrt(apart**2 + 8 / 9 * (spin * energy) ** 2)
        assert (gap + other - one - apart) == pytest.approx(exact - apart, rel=4e-3)
    third = lower.transitions[0]["value"] - lower.larmor.value
    assert third == pytest.approx(2 * 2 / 27 * spin**3 * energy**3 / gap**2, rel=0.01)


@pytest.mark.slow
def test_the_shielding_of_lithium_counts_every_electron():
    """101.499(1)e-6 without relativity, and about 101.5e-6 with it: Pachucki, Patkos and Yerokhin, PRA 108,
    062806 (2023), and Yan, J. Phys. B 35, 1885 (2002); unconfirmed."""
    shielding = boundqed.trap("Li-7", hyperfine_constant=401.752, **QUICK).shielding
    assert abs(shielding.value - 101.5e-6) < 0.03e-6 + shielding.uncertainty < 0.2e-6


@pytest.mark.slow
def test_the_nonlinear_zeeman_effect_of_b_like_argon():
    """-39.5e3 and 2.5e9: Glazov et al., Phys. Scr. T156, 014014 (2013); unconfirmed."""
    trap = boundqed.trap("40Ar13+", field=7, **QUICK)
    for key, published, rounding in (("g2(m=1/2)", -39.5e3, 0.05e3), ("g3(m=1/2)", 2.5e9, 0.05e9)):
        term = trap.terms[key]
        assert abs(term.value - published) < term.uncertainty + rounding < 0.03 * abs(published)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("trap 12C5+ --ratio 2.00104159", "looks like g itself"),
        ("trap 12C5+ --ratio 0.000228508", "give its inverse"),
        ("trap 12C5+ --ratio 7294.3", "with the charge 3+"),
        ("trap 12C5+ --ratio 5000", "another ion"),
        ("trap H-1:1s --ratio 1836", "no cyclotron frequency"),
        ("trap 12C5+ --field 37600", "gauss"),
        ("trap 12C5+ --field -1", "tesla"),
        ("trap 12C5+ --ion-mass 13.0", "cannot be that of"),
        ("trap 12C5+ --hyperfine-constant 100", "spin 0"),
        ("trap 3He+ --hyperfine-constant 8665.6", "sign of the moment"),
        ("trap 3He+ --hyperfine-constant -8.6656", "convert it to MHz"),
        ("trap 4He+:2p1/2 --field 3", "too strongly"),
        ("trap 12C5+ 16O7+ --ratio 4376.2", "for 2 ions"),
        ("budget 12C5+ --of energy --ratio 4376.2", "measures g"),
        ("budget 209Bi82+ --ratio 400.97", "g_F"),
    ],
)
def test_a_slip_is_named(capsys, arguments, cause):
    status, _, error = run_command(capsys, *arguments.split())
    assert status == 2 and cause in error


def test_a_list_has_a_ratio_and_a_field_for_each_ion(carbon, tmp_path):
    path = tmp_path / "ions.csv"
    path.write_text("ion;ratio;error;field (T)\n12C5+;4376,21050087;0,00000012;3,76\n4He+;;;\n")
    first, second = boundqed.scan(path, "trap")
    assert (first.measured_g, first.levels) == (carbon.measured_g, carbon.levels)
    assert "measured_g" not in second.terms and not second.levels


def test_an_older_list_may_mean_something_else_by_these_headings(tmp_path):
    path = tmp_path / "ions.csv"
    path.write_text("ion,measured,field,field shift\n12C5+,yes,optics,large\n")
    with pytest.warns(boundqed.BoundQEDWarning):
        assert len(boundqed.scan(path, "g")) == 1


def test_every_format_and_the_saved_result(helium, carbon, tmp_path):
    for result in (helium, boundqed.Scan([helium, carbon])):
        for format in ("table", "csv", "latex", "html", "markdown"):
            assert ".002177416" in result.render(format)
        result.save(tmp_path / "trap.xlsx")
        result.save(tmp_path / "trap.json")
        assert boundqed.load(tmp_path / "trap.json") == result == pickle.loads(pickle.dumps(result))
    assert list(helium.to_pandas()["kind"]) == ["ion", *["level"] * 4, *["transition"] * 5]
    damaged = helium.to_dict()
    del damaged["results"][0]["levels"][0]["m_j"]
    with pytest.raises(boundqed.InputError, match="lacks 'm_j'"):
        boundqed.Trap.from_json(json.dumps(damaged))
