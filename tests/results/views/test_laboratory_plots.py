"""The figures of lines, traps and inferences, on a stand-in for the effects."""

from dataclasses import replace
from math import hypot

import numpy as np
import pytest
from fake_engine import engine_fixture, outcome_of

import boundqed
from boundqed.effects.contract import Estimate
from boundqed.effects.names import ZEROTH_ORDER

engine = engine_fixture()


@pytest.fixture
def dirac_levels(engine):
    def answer(problem, approach):
        own, nucleus, usual = problem.configuration, problem.nucleus, outcome_of(problem, approach)
        energy = own.valence.dirac_energy(nucleus.coupling) * nucleus.inverse_alpha**2
        return replace(usual, terms={**usual.terms, ZEROTH_ORDER: Estimate(energy, 1e-7)})

    engine.answer = answer


def test_a_level_scheme_has_its_levels_in_order_and_arrows_down(dirac_levels):
    (scheme,) = boundqed.lines("Ar", line="w,z").plot().axes
    states = [tick.get_text() for tick in scheme.get_yticklabels()]
    assert states == ["${}^1S_0$", r"$2\,{}^3S_1$", r"$2\,{}^1P_1$"]
    assert [own.xy[1] < own.xyann[1] for own in scheme.texts if own.arrow_patch] == [True, True]
    assert "$^{40}$Ar$^{16+}$" in scheme.get_ylabel()


def test_a_line_is_drawn_against_z_and_beside_experiment(dirac_levels):
    scan = boundqed.lines("17..19", line="lya1")
    along, compared = scan.plot().axes
    assert list(along.lines[0].get_ydata()) == pytest.approx([own.total.value / own.ion.z**2 for own in scan])
    theory, experiment = (own.lines[0].get_ydata() for own in compared.containers)
    assert list(theory) == [0, 0, 0]
    assert list(experiment) == pytest.approx([1e6 * (3322.993 / scan[1].total.value - 1)])


def test_the_breit_rabi_diagram_passes_through_the_levels():
    helium = boundqed.trap("3He+", field=5.7, hyperfine_constant="-8665.64986577(26)")
    (axes,) = helium.plot().axes
    drawn = sorted(np.interp(5.7, *line.get_data()) for line in axes.lines[:4])
    assert drawn == pytest.approx([level["value"] / 1e9 for level in helium.levels], rel=1e-5)
    assert len({line.get_linestyle() for line in axes.lines[:4]}) == 2  # one for each F, also in grey


def test_many_traps_make_one_curve_whatever_their_nuclei():
    first, *others = boundqed.scan([f"H-like {z}" for z in range(6, 20, 2)], "trap")
    odd = replace(first, settings=replace(first.settings, magnetization="ball"))
    g, _ = boundqed.Scan([odd, *others]).plot().axes
    assert list(g.lines[0].get_xdata()) == list(range(6, 20, 2))


def test_an_inference_keeps_the_errors_of_theory_and_experiment_apart():
    found = boundqed.infer("electron-mass", "12C5+", ratio="4376.21050087(12)")
    value, sources = found.plot().axes
    both, theory, experiment, _ = (np.ptp(c.lines[2][0].get_segments()[0][:, 0]) for c in value.containers)
    assert hypot(theory, experiment) == pytest.approx(both)
    share = found.by_source["electron_mass"]["the experiment"] / found.electron_mass.uncertainty
    assert experiment / both == pytest.approx(share)
    assert sum(bool(bar.get_hatch()) for bar in sources.patches) == 1


def test_a_bosons_bound_is_drawn_against_its_mass():
    boson = boundqed.infer("boson", "20Ne9+", "22Ne9+")
    (line,) = boson.plot().axes[0].lines
    assert list(line.get_ydata()) == [point["coupling_bound"] for point in boson.curve[1:]]
