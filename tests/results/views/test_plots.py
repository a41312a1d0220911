import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest
import sample_results as sample
from fake_engine import engine_fixture

import boundqed
from boundqed import Row, Scan

engine = engine_fixture()

RELEASED = Path(__file__).parent.parent / "released"


def curves(axes):
    """By label, the points of each curve with error bars."""
    return {each.get_label(): [list(data) for data in each.lines[0].get_data()] for each in axes.containers}


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_one_ion_is_drawn_as_its_convergence(tmp_path, name, start):
    result = boundqed.g_factor("Si")
    basis, waves = result.plot(tmp_path / name).axes
    assert (tmp_path / name).read_bytes().startswith(start)
    assert tuple(basis.lines[0].get_xdata()) == result.convergence["splines"]
    direct = result.convergence["partial_waves"]["two_photon.direct"]
    assert list(waves.lines[0].get_ydata()) == pytest.approx([abs(wave) * 1e6 for wave in direct])


@pytest.mark.parametrize("setting", [{"text.usetex": True}, {"text.parse_math": False}])
def test_the_callers_way_to_set_text_does_not_reach_our_labels(tmp_path, setting):
    result = boundqed.g_factor("Si")
    result.plot(tmp_path / "usual.png")
    with matplotlib.rc_context(setting):
        result.plot(tmp_path / "theirs.png")
    assert (tmp_path / "theirs.png").read_bytes() == (tmp_path / "usual.png").read_bytes()


def test_a_scan_is_drawn_against_z():
    scan = boundqed.scan(["Ca", "C", "Si"])
    x, y = scan.plot().axes[1].lines[0].get_data()
    assert list(x) == [6, 14, 20]
    assert list(y) == pytest.approx([scan[n].two_photon.value * 1e6 for n in (1, 2, 0)])


def test_partial_waves_stand_at_their_labels():
    result = sample.radiative()
    x, y = result.plot().axes[0].lines[0].get_data()
    assert (tuple(x), tuple(y)) == ((1, 2, 3, 5, 8), result.convergence["partial_waves"]["self_energy"])


def test_a_scan_of_energies_shows_f_and_one_of_g_shows_g():
    energies = Scan([sample.radiative(z, electrons) for z in (50, 6) for electrons in (1, 3)])
    panels = {axes.get_title(): axes for axes in energies.plot().axes}
    f = [energies[n].scaled["uehling"].value for n in (2, 0)]
    assert curves(panels["Uehling"])["H-like, 1s"] == [[6, 50], f]
    assert curves(panels["screened self-energy"])["H-like, 1s"] == [[], []]
    g = Scan([sample.radiative(z, unit="1") for z in (6, 50)])
    assert list(g.plot().axes[0].lines[0].get_ydata()) == [r.self_energy.value * 1e6 for r in g]


def test_the_nuclear_model_of_helium_does_not_cut_a_curve():
    helium = replace(sample.radiative(6), ion=replace(sample.ion(6), z=2, nucleus="sphere"))
    ((z, _),) = curves(Scan([helium, sample.radiative(20)]).plot().axes[0]).values()
    assert z == [2, 20]


def test_a_scan_without_any_interaction_shows_the_total():
    assert [axes.get_title() for axes in boundqed.scan("6..8", electrons=1).plot().axes] == ["total"]


def test_the_orders_of_each_start_close_in_on_one_value():
    ratios = {"coulomb": -0.1, "kohn-sham": 0.03}
    (axes,) = Scan([sample.orders(*start) for start in ratios.items()]).plot().axes
    assert [label.get_text() for label in axes.get_xticklabels()] == [*"0123456", "all"]
    for potential, ratio in ratios.items():
        tails = [-300 * ratio**n / (1 - ratio) for n in range(7)]
        assert curves(axes)[potential][1] == pytest.approx([*tails, 0], abs=1e-8)
    assert len(sample.orders().plot().axes[0].lines[0].get_xdata()) == 8


def test_a_total_stands_beside_other_theories_and_experiment():
    budget = sample.budget()
    sizes, totals = budget.plot().axes
    assert len(sizes.patches) == len(budget.terms) - 2
    assert [label.get_text() for label in totals.get_yticklabels()] == [
        "boundqed",
        "Another group",
        "experiment",
    ]
    (left, _), (right, _) = totals.containers[0].lines[2][0].get_segments()[0]
    assert "10^{-9}" in totals.get_xlabel()
    assert (left + right) / 2 == pytest.approx((budget.total.value - budget.experiment.value) * 1e9)
    assert (right - left) / 2 == pytest.approx(budget.total.uncertainty * 1e9)


def test_several_budgets_show_theory_less_experiment_where_there_is_one():
    scan = Scan([sample.budget(6), sample.budget(20, measured=False), sample.budget(50, electrons=1)])
    points = [each.lines[0].get_xydata()[0] for each in scan.plot().axes[0].containers]
    assert [list(point) for point in points] == [
        pytest.approx([b.ion.z, (b.total.value - b.experiment.value) * 1e6]) for b in scan[::2]
    ]


@pytest.mark.filterwarnings("error")
def test_a_long_name_wraps_and_is_no_formula(tmp_path):
    name = "a very long name for a correction " * 4 + r"$\nonsense{$"
    figure = sample.budget(extra={name: Row(1e-9, 0.0, "user", "")}).plot(tmp_path / "budget.png")
    assert all(axes.get_position().width > 0.2 for axes in figure.axes)
    assert "\n" in figure.axes[0].get_yticklabels()[-1].get_text()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "result",
    [
        sample.orders(last=0),
        sample.result("new_effect", {"nothing": boundqed.Term(0.0, 0.0)}),
        Scan([sample.orders(last=0), sample.orders("kohn-sham", last=0)]),
        Scan([sample.radiative(), sample.radiative(electrons=1)]),
        replace(sample.difference(0.5, "eV"), experiment=None, other_theory={}),
    ],
)
def test_sparse_results_are_drawn(result, tmp_path):
    assert all(axes.has_data() for axes in result.plot(tmp_path / "plot.svg").axes)


def test_a_backend_that_is_not_installed_does_no_harm(tmp_path):
    command = [sys.executable, "-m", "boundqed", "show", RELEASED / "hfs.json", "--plot", tmp_path / "a.png"]
    run = subprocess.run(
        command, env={**os.environ, "MPLBACKEND": "elsewhere"}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
