"""Which lines a request means, and their tables, files and plots, on a stand-in with Dirac's levels."""

import csv
import io
import json
import pickle
from dataclasses import replace

import pytest
from fake_engine import engine_fixture, outcome_of, run_command

import boundqed
from boundqed.effects.contract import Estimate
from boundqed.effects.names import ZEROTH_ORDER

engine = engine_fixture()


@pytest.fixture(autouse=True)
def dirac_levels(engine):
    def answer(problem, approach):
        own, nucleus, usual = problem.configuration, problem.nucleus, outcome_of(problem, approach)
        energy = own.valence.dirac_energy(nucleus.coupling) * nucleus.inverse_alpha**2
        if own.core:  # so that 2^3P0 lies above 2^3P1, against the order of the usual lines
            energy += 0.1 * own.valence.ell - 0.01 * own.tj
        return replace(usual, terms={**usual.terms, ZEROTH_ORDER: Estimate(energy, 1e-7)})

    engine.answer = answer


def named(scan):
    return [(line.ion.electrons, line.line) for line in scan]


def test_the_usual_lines_of_two_electrons_take_the_seven_levels_once(engine):
    scan = boundqed.lines("Ar16+")
    assert [line.line for line in scan[:4]] == ["w", "x", "y", "z"] and len(scan) == 11
    assert len({state for line in scan for state in line.levels_ev}) == 7
    assert len(engine.planned) == len(set(engine.planned))
    assert max(map(len, scan.render().splitlines())) <= 100
    assert scan[0].experiment.value == 3139.581 and "Machado et al. 2018" in scan[0].other_experiments


def test_a_line_says_its_sequence_and_an_ion_takes_only_its_own():
    assert named(boundqed.lines("Ar", line=["w", "2p3/2-1s", "D1"])) == [
        (2, "w"),
        (1, "lyman-alpha1"),
        (3, "2p1/2-2s"),
    ]
    assert named(boundqed.lines("Ar17+,Ar16+", line="w,lya2")) == [(1, "lyman-alpha2"), (2, "w")]
    assert named(boundqed.lines("Ar13+")) == [(5, "2p3/2-2p1/2")]


@pytest.mark.parametrize("typed", ["2^3P1-2^3P0", "2^3P0-2^3P1"])
def test_a_line_is_the_difference_that_is_positive(typed):
    (line,) = boundqed.lines("Ar", line=typed, measured="0.5(1)")
    difference = boundqed.difference("Ar:3P0", "Ar:3P1", of="energy", unit="ev")
    assert (line.line, line.ion.state, line.subtracted.state) == ("2^3P0-2^3P1", "2^3P0", "2^3P1")
    assert line.total.value == pytest.approx(difference.total.value, rel=1e-9)
    assert line.total.uncertainty == pytest.approx(difference.total.uncertainty, rel=1e-9)
    assert line.total > 0 and line.experiment.value == 0.5
    assert line.levels_ev["2^3P0"] - line.levels_ev["2^3P1"] == pytest.approx(line.total.value)


def test_air_holds_where_it_can_and_the_factors_keep_their_units():
    vacuum, air = (boundqed.lines("Ar", line="w,2^1S0-2^3P1", unit="nm", air=own) for own in (False, True))
    assert air[0].total == vacuum[0].total and not air[0].settings.air
    assert air[1].settings.air and vacuum[1].total / air[1].total - 1 > 2.7e-4
    assert "vacuum" in air.render() and max(map(len, air.render().splitlines())) <= 100
    assert air[1].factors == boundqed.lines("Ar", line="2^1S0-2^3P1")[0].factors


def test_a_list_gives_each_ion_its_line_and_measurement(tmp_path):
    (path := tmp_path / "lines.csv").write_text(
        "ion;line;measured\nFe;w;1,8504(1)\nU89+;D1;44,18(1)\nCa;lya;\n"
    )
    scan = boundqed.lines(path, unit="angstrom")
    assert named(scan) == [(2, "w"), (3, "2p1/2-2s"), (1, "lyman-alpha1"), (1, "lyman-alpha2")]
    assert [line.experiment.value for line in scan[:2]] == pytest.approx([1.8504, 44.18])


def test_a_failing_ion_does_not_lose_the_others(capsys, engine):
    engine.failing.add(19)
    status, out, error = run_command(capsys, "lines", "18..20", "--line", "w", "--format", "csv")
    assert status == 1 and "K-39 could not be computed: the line w: the series" in error
    argon, calcium = csv.DictReader(io.StringIO(out))
    assert (argon["line"], argon["upper"], argon["lower"], calcium["ion"]) == ("w", "2^1P1", "1S0", "Ca-40")
    assert (argon["field_shift_unit"], argon["experiment"], calcium["experiment"]) == (
        "MHz/fm^2",
        "3139.581",
        "",
    )


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("Ar17+ --line w", "'w' is one of He-like ions, not of H-like ones"),
        ("Ar17+ --line lya,w", "'w' is one of He-like ions"),
        ("Ar13+ --line 2p3/2-2s", "not of B-like ones"),
        ("3..10 --line w", "from Z = 5 on"),
        ("Ar16+ --measured 3139", "One measurement is given for 11 lines"),
        ("Ar --line w --measured 3.1", "lies between"),
        ("Ar16+ --air", "add --unit nm"),
    ],
)
def test_a_request_is_refused_before_any_work(capsys, engine, arguments, hint):
    status, _, error = run_command(capsys, "lines", *arguments.split())
    assert status == 2 and hint in " ".join(error.split()) and not engine.planned


def test_saved_lines_open_again_and_change_their_unit(capsys, tmp_path):
    scan, path = boundqed.lines("Ar", line="w,z"), tmp_path / "lines.json"
    scan.save(path)
    assert boundqed.load(path) == scan == pickle.loads(pickle.dumps(scan))
    status, out, _ = run_command(capsys, "show", path, "--unit", "angstrom", "--format", "json")
    first = json.loads(out)["results"][0]
    assert (status, first["quantity"], first["line"]) == (0, "line", "w")
    assert first["terms"]["total"]["value"] * scan[0].total.value == pytest.approx(12398.41984)
    assert r"$2\,{}^1P_1$-${}^1S_0$" in scan.render("latex") and "field shift F" in scan[0]._repr_html_()
    damaged = scan.to_dict()
    del damaged["results"][0]["levels_ev"]["1S0"]
    with pytest.raises(boundqed.InputError, match="lacks two levels"):
        boundqed.Scan.from_json(json.dumps(damaged))
