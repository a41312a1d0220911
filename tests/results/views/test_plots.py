import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib
import numpy as np
import pytest
import sample_results as sample
from fake_engine import engine_fixture
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

import boundqed
from boundqed import InputError, Row, Scan
from boundqed.results.views.plots import check_choice, labels

engine = engine_fixture()

RELEASED = Path(__file__).parent.parent / "released"


def rows(axes):
    return [label.get_text() for label in axes.get_yticklabels()]


def legend(axes):
    return [text.get_text() for text in (axes.get_legend().get_title(), *axes.get_legend().get_texts())]


def curves(axes):
    """By label, the points of each curve with error bars."""
    return {each.get_label(): [list(data) for data in each.lines[0].get_data()] for each in axes.containers}


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_a_file_has_the_type_of_its_name(tmp_path, name, start):
    sample.budget().plot(tmp_path / name, panel="b")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_one_ion_is_drawn_as_its_convergence():
    result = boundqed.g_factor("Si")
    basis, waves = result.plot().axes
    assert tuple(basis.lines[0].get_xdata()) == result.convergence["splines"]
    direct = result.convergence["partial_waves"]["two_photon.direct"]
    assert list(waves.lines[0].get_ydata()) == pytest.approx([abs(wave) * 1e6 for wave in direct])


def test_the_callers_way_to_set_text_does_not_reach_our_labels(tmp_path):
    result = boundqed.g_factor("Si")
    result.plot(tmp_path / "usual.png", panel="a")
    with matplotlib.rc_context({"text.usetex": True, "text.parse_math": False}):
        result.plot(tmp_path / "theirs.png", panel="a")
    assert (tmp_path / "theirs.png").read_bytes() == (tmp_path / "usual.png").read_bytes()


def test_a_scan_is_drawn_against_z():
    scan = boundqed.scan(["Ca", "C", "Si"])
    x, y = scan.plot(panel="two-photon").axes[0].lines[0].get_data()
    assert list(x) == [6, 14, 20]
    assert list(y) == pytest.approx([scan[n].two_photon.value * 1e6 for n in (1, 2, 0)])


def test_partial_waves_stand_at_their_labels():
    result = sample.radiative()
    x, y = result.plot().axes[0].lines[0].get_data()
    assert (tuple(x), tuple(y)) == ((1, 2, 3, 5, 8), result.convergence["partial_waves"]["self_energy"])


def test_a_scan_of_energies_shows_f_and_one_of_g_shows_g():
    energies = Scan([sample.radiative(z, electrons) for z in (50, 6) for electrons in (1, 3)])
    f = [energies[n].scaled["uehling"].value for n in (2, 0)]
    (uehling,) = energies.plot(panel="uehling").axes
    assert curves(uehling)["H-like, $1s$"] == [[6, 50], f]
    assert uehling.get_ylabel() == r"Uehling, $F(Z\alpha)$"
    assert list(curves(energies.plot(panel="screened self-energy").axes[0])) == ["Li-like, $2s$"]
    g = Scan([sample.radiative(z, unit="1") for z in (6, 50)])
    assert list(g.plot(panel="a").axes[0].lines[0].get_ydata()) == [r.self_energy.value * 1e6 for r in g]


def test_the_nuclear_model_of_helium_does_not_cut_a_curve():
    helium = replace(sample.radiative(6), ion=replace(sample.ion(6), z=2, nucleus="sphere"))
    ((z, _),) = curves(Scan([helium, sample.radiative(20)]).plot(panel="a").axes[0]).values()
    assert z == [2, 20]


def test_a_scan_without_any_interaction_shows_the_total():
    (axes,) = boundqed.scan("6..8", electrons=1).plot().axes
    assert axes.get_ylabel().startswith("Total, $g$")


def test_the_orders_of_each_start_close_in_on_one_value():
    ratios = {"coulomb": -0.1, "kohn-sham": 0.03}
    (axes,) = Scan([sample.orders(*start) for start in ratios.items()]).plot().axes
    assert [label.get_text() for label in axes.get_xticklabels()] == [*"0123456", "all"]
    zero = float(re.search(r"\d\.[\d ]+", axes.get_ylabel())[0].replace(" ", ""))
    for potential, ratio in ratios.items():
        tails = [-300 * ratio**n / (1 - ratio) for n in range(7)]
        left = (sample.orders(potential, ratio).total.value - zero) * 1e6
        assert curves(axes)[potential.title()][1] == pytest.approx([t + left for t in (*tails, 0)], abs=1e-8)
    assert len(sample.orders().plot().axes[0].lines[0].get_xdata()) == 8


def error_bar(container):
    """The centre and the half-width of each horizontal bar."""
    return [((b + a) / 2, (b - a) / 2) for (a, _), (b, _) in container.lines[2][0].get_segments()]


def test_a_total_stands_beside_other_theories_and_experiment():
    budget = sample.budget()
    sizes, totals = budget.plot().axes
    assert [axes.get_title("left") for axes in (sizes, totals)] == ["(a)", "(b)"]
    assert rows(totals) == ["boundqed", "Another group", "experiment"]
    assert legend(sizes)[0] == "$^{28}$Si$^{11+}$, $2s$"
    assert "10^{9}" in totals.get_xlabel()
    zero = float(re.search(r"\d\.[\d ]+", totals.get_xlabel())[0].replace(" ", ""))
    for drawn, row in zip(totals.containers[::2], (budget.total, budget.experiment), strict=True):
        assert error_bar(drawn)[0] == pytest.approx(((row.value - zero) * 1e9, row.uncertainty * 1e9))


def test_negative_rows_have_open_markers():
    budget = sample.budget()
    (axes,) = budget.plot(panel="contributions").axes
    opened = [x for line in axes.lines if line.get_markerfacecolor() == "white" for x in line.get_xdata()]
    assert sorted(opened) == sorted(-row.value for row in budget.terms.values() if row.value < 0)
    assert "open: negative" in legend(axes)


def test_one_electron_has_a_dirac_value_and_no_empty_rows():
    nothing = Row(0.0, 0.0, "computed", "")
    absent = dict.fromkeys(["electronic structure 1/Z^1", "one-loop QED 1/Z^1+", "nothing"], nothing)
    (axes,) = sample.budget(electrons=1, measured=False, extra=absent).plot().axes
    shown = ["Dirac value", "one-loop QED", "two-loop QED", "nuclear polarisation", "uncertainty of theory"]
    assert rows(axes) == shown


def test_several_budgets_keep_the_errors_of_theory_and_experiment_apart():
    scan = Scan([sample.budget(6), sample.budget(20, measured=False), sample.budget(50, electrons=1)])
    theory, experiment = map(error_bar, scan.plot(panel="comparison").axes[0].containers)
    for own, ours, theirs in zip(scan[::2], theory, experiment, strict=True):
        sigma = np.hypot(own.total.uncertainty, own.experiment.uncertainty)
        assert ours == pytest.approx((own.deviation_sigma, own.total.uncertainty / sigma))
        assert theirs == pytest.approx((0, own.experiment.uncertainty / sigma))


@pytest.mark.parametrize(("options", "inches"), [({}, 7), ({"columns": 1}, 3.375), ({"panel": "b"}, 3.375)])
def test_a_file_has_the_journals_width_and_no_type_3_font(tmp_path, options, inches):
    with matplotlib.rc_context({"savefig.bbox": "tight", "font.size": 20, "pdf.fonttype": 3}):
        sample.budget().plot(**options).savefig(tmp_path / "later.pdf")
    pdf = (tmp_path / "later.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == 72 * inches
    assert b"/Type3" not in pdf and b"STIXGeneral" in pdf and b"DejaVu" not in pdf


def test_a_page_of_the_callers_pdf_is_encoded_for_the_callers_fonts(tmp_path):
    with matplotlib.rc_context({"pdf.compression": 0}), PdfPages(tmp_path / "pages.pdf") as pages:
        pages.savefig(sample.budget().plot(panel="b"))
    pdf = (tmp_path / "pages.pdf").read_bytes()
    assert b"/Type3" in pdf and not re.search(rb"\(\x00[^)]", pdf)  # TrueType text has two bytes to a letter


@pytest.mark.parametrize(
    ("result", "columns"), [(sample.difference(), 1), (Scan([sample.budget(6), sample.budget(50)]), 2)]
)
def test_no_label_is_clipped_and_no_rows_overlap(result, columns):
    figure = result.plot(columns=columns)
    figure.draw_without_rendering()
    drawn = figure.get_tightbbox()
    assert figure.bbox_inches.contains(*drawn.min) and figure.bbox_inches.contains(*drawn.max)
    first, second = figure.axes[0].transData.transform([(1, 0), (1, 1)])[:, 1]
    assert (first - second) * 72 / figure.dpi > 9
    for axes in figure.axes:
        box = axes.get_legend().get_window_extent()
        assert not any(
            box.count_contains(axes.transData.transform(own.get_xydata()))
            for own in axes.lines
            if own.get_transform() is axes.transData
        )


@pytest.mark.parametrize("panel", ["b", "(B)", "comparison"])
def test_one_panel_is_drawn_on_the_callers_axes(panel):
    figure, before = Figure(), dict(matplotlib.rcParams)
    untouched, axes = figure.subplots(2)
    assert sample.budget().plot(panel=panel, ax=axes) is figure
    assert rows(axes)[0] == "boundqed" and not axes.get_title("left") and not untouched.has_data()
    assert len(figure.axes) == 2 and dict(matplotlib.rcParams) == before


def test_all_panels_are_drawn_on_an_array_of_axes(tmp_path):
    places = Figure().subplots(1, 2, squeeze=False)
    sample.budget().plot(tmp_path / "a.pdf", ax=places)
    assert [axes.get_title("left") for axes in places.flat] == ["(a)", "(b)"]
    assert b"/Type3" not in (tmp_path / "a.pdf").read_bytes()


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"panel": "c"}, r"no panel 'c'. It has \(a\) contributions, \(b\) comparison"),
        ({"panel": 1}, "letter"),
        ({"columns": 3}, "1 or 2"),
        ({"columns": True}, "1 or 2"),
        ({"ax": "left"}, "Matplotlib Axes"),
        ({"ax": Figure().subplots()}, "choose one with `panel`"),
        ({"ax": Figure().subplots(), "panel": "a", "columns": 1}, "not both"),
    ],
)
def test_a_wrong_choice_is_explained(options, hint):
    with pytest.raises(InputError, match=hint):
        sample.budget().plot(**options)


def test_a_choice_is_checked_without_matplotlib():
    check_choice("a", 2)
    code = "import sys, boundqed.results.views.plots; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("radius of Ne-20", "radius of $^{20}$Ne"),
        ("2p3/2-2s", "$2p_{3/2}$\N{EN DASH}$2s$"),
        ("2^3P1", r"$2\,{}^3P_1$"),
        ("recoil 1/Z^2+", "recoil $1/Z^{2{+}}$"),
        ("lyman-alpha1", r"Ly-$\alpha_{1}$"),
    ],
)
def test_notation_is_typeset(text, typeset):
    assert labels.plain(text) == typeset


@pytest.mark.filterwarnings("error")
def test_a_long_name_wraps_and_is_no_formula(tmp_path):
    name = "a very long name for a correction " * 4 + r"$\nonsense{$"
    figure = sample.budget(extra={name: Row(1e-9, 0.0, "user", "")}).plot(tmp_path / "budget.png")
    assert all(axes.get_position().width > 0.2 for axes in figure.axes)
    assert "\n" in rows(figure.axes[0])[-3]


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
def test_sparse_results_are_drawn(result):
    assert result.plot(panel="a").axes[0].has_data()


def test_a_backend_that_is_not_installed_does_no_harm(tmp_path):
    command = [sys.executable, "-m", "boundqed", "show", RELEASED / "hfs.json", "--plot", tmp_path / "a.png"]
    run = subprocess.run(
        command, env={**os.environ, "MPLBACKEND": "elsewhere"}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
