import csv
import io
import json
import os
import subprocess
import sys

import pytest
from fake_engine import engine_fixture, run_command

import boundqed

engine = engine_fixture()


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: run_command(capsys, *arguments)


@pytest.mark.parametrize("format", ["table", "JSON", "csv", "latex"])
@pytest.mark.parametrize(
    ("arguments", "function", "options"),
    [
        ("g --gauge Coulomb --rms-radius 5.5(1)", "g_factor", {"gauge": "coulomb", "rms_radius": "5.5(1)"}),
        ("energy --unit eV --splines 40", "energy", {"unit": "ev", "splines": 40}),
        ("hfs --moment -1.5 --spin 7/2", "hyperfine", {"moment": -1.5, "spin": 3.5}),
        ("budget --nucleus sphere --no-cache", "budget", {"nucleus": "sphere"}),
    ],
)
def test_a_command_prints_what_its_function_returns(run, arguments, function, options, format):
    expected = getattr(boundqed, function)("Bi-209", **options).render(format)
    assert run(*arguments.split(), "209Bi80+", "--format", format) == (0, expected, "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("g", "No ion"),
        ("g Qq", "Unknown element"),
        ("g Si --gauge feinman", "'feynman'"),
        ("g Si --rms-radius -3", "Did you mean 3"),
        ("g Si --workers 0", "workers"),
        ("g Si --output nowhere/a.json", "no folder"),
        ("g --ions nothing.csv", "nothing.csv"),
        ("hfs Bi Si-28", "Si-28 has nuclear spin 0"),
        ("budget Si --rows nothing.csv", "nothing.csv"),
        ("show nothing.json", "nothing.json"),
        ("cache claer", "'clear'"),
        ("reproduce tabel3", "'table3'"),
        ("reproduce --ion Fe", "nearest is Cr-52"),
        ("reproduce table2 --ion C", "it has Si-28, Bi-209"),
    ],
)
def test_bad_input_is_status_2_and_one_message(run, engine, tmp_path, arguments, message):
    status, out, err = run(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not engine.computed
    assert not list(tmp_path.iterdir())


def test_an_unknown_option_is_status_2(run):
    status, out, err = run("g", "Si", "--guage", "coulomb")
    assert (status, out) == (2, "")
    assert "--gauge" in err


def test_a_failed_calculation_is_status_1(run, engine):
    engine.failing = {7}
    assert run("g", "N") == (1, "", "error: the series did not converge\n")
    status, out, err = run("g", "6..8", "--format", "csv")
    assert (status, [row["ion"] for row in csv.DictReader(io.StringIO(out))]) == (1, ["C-12", "O-16"])
    assert "N-14" in err


@pytest.mark.parametrize(
    ("raised", "status"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 1), (MemoryError, 1)]
)
def test_nothing_ends_in_a_traceback(run, engine, monkeypatch, raised, status):
    def plan(problem, approach):
        raise raised

    monkeypatch.setattr(engine, "plan", plan)
    found, out, err = run("g", "Si")
    assert (found, out, len(err.strip().splitlines())) == (status, "", 1)


def test_a_warning_goes_to_standard_error(run):
    status, out, err = run("g", "Tc-99", "--format", "json")
    assert (status, json.loads(out)["results"][0]["ion"]["a"]) == (0, 99)
    assert err.startswith("warning: The radius is not in our table")


def test_a_saved_result_is_shown_without_computing(run, engine, tmp_path):
    (tmp_path / "ions.txt").write_text("Ca\nU\n")
    assert run("g", "Si", "--ions", "ions.txt", "--output", "scan.json") == (0, "", "")
    latex = run("g", "Si", "Ca", "U", "--format", "latex")
    engine.planned.clear()
    assert run("show", "scan.json", "--format", "latex", "--plot", "scan.png") == latex
    assert (tmp_path / "scan.png").read_bytes().startswith(b"\x89PNG")
    assert not engine.planned


def test_an_input_file_is_never_overwritten(run, tmp_path):
    (tmp_path / "ions.csv").write_text("Ca\n")
    assert run("g", "--ions", "ions.csv", "--output", "ions.csv")[0] == 2
    assert (tmp_path / "ions.csv").read_text() == "Ca\n"
    assert "--ions ions.csv" in run("g", "ions.csv")[2]


def test_a_result_that_cannot_be_saved_after_all_is_printed(run, engine, tmp_path):
    def answer(*question, answer=engine.answer):
        (tmp_path / "folder").rmdir()
        return answer(*question)

    (tmp_path / "folder").mkdir()
    engine.answer = answer
    status, out, _ = run("g", "Si", "--output", "folder/a.json")
    assert (status, boundqed.Result.from_json(out).ion.z) == (1, 14)


def test_version(run):
    assert run("--version") == (0, f"boundqed {boundqed.__version__}\n", "")


@pytest.mark.parametrize("arguments", ["--help", "g --help", "g Si --gauge x", "hfs Si", "budget Xx"])
def test_help_and_bad_input_load_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "boundqed", *arguments.split()]
    lines = subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "boundqed.cli.commands" in loaded
    assert not loaded & {"numpy", "scipy", "matplotlib", "pandas", "dask"}


def test_the_shell_completes_an_options_value():
    words = {
        "_BOUNDQED_COMPLETE": "complete_bash",
        "COMP_WORDS": "boundqed g --potential dir",
        "COMP_CWORD": "3",
    }
    done = subprocess.run([sys.executable, "-m", "boundqed"], env=os.environ | words, capture_output=True)
    assert done.stdout.split() == [b"dirac-hartree", b"dirac-slater"]
