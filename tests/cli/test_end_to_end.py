"""The installed command, on the real engine."""

import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

from boundqed.effects import EFFECTS
from boundqed.physics.native import kernels


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """The first use says that it compiles, and these tests want nothing on standard error."""
    for package in {package for effect in EFFECTS for package in effect.kernels}:
        kernels.load(package)


def run(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def results(*arguments):
    done = run("-m", "boundqed", *arguments, "--accuracy", "quick", "--format", "json")
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)["results"]


def test_the_main_job_finds_the_papers_value():
    (result,) = results("g", "28Si11+")
    term = result["terms"]["two_photon"]
    assert abs(term["value"] + 6.8787e-6) <= term["uncertainty"] + 1.5e-10 < 5.2e-9
    assert len(result["convergence"]["by_basis"]["two_photon"]) == len(result["convergence"]["splines"])


def test_the_budget_of_silicon_finds_the_papers_total():
    (budget,) = results("budget", "Si", "--source", "published")
    terms = budget["terms"]
    assert (
        abs(terms["total"]["value"] - 2.0008898937)
        < 4e-10 + terms["electronic structure 1/Z^2"]["uncertainty"]
    )
    assert terms["finite nuclear size 1/Z^0"]["value"] == pytest.approx(0.0026e-6, abs=1e-10)


def test_the_hyperfine_constant_of_bismuth_scales_with_the_moment():
    (result,) = results("hfs", "Bi", "--moment", "4.5")
    dirac = result["terms"]["zeroth_order"]["value"]
    assert dirac == pytest.approx(4.4726e7, rel=1e-3)  # ampsci, for mu/I = 1
    assert result["terms"]["one_photon"]["value"] / dirac == pytest.approx(-0.0355, abs=1e-4)


def test_the_cache_is_filled_shown_and_cleared(tmp_path):
    def entries(action):
        done = run("-m", "boundqed", "cache", action, "--cache-dir", tmp_path, "--format", "json")
        return json.loads(done.stdout)["entries"]

    results("g", "C", "--method", "mbpt", "--cache-dir", tmp_path, "--no-cache")
    assert entries("show") == 0
    results("g", "C", "--method", "mbpt", "--cache-dir", tmp_path)
    assert [entries("show"), entries("clear"), entries("show")] == [1, 1, 0]


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_that_stays_out_of_the_result():
    ours, terminal = os.openpty()
    arguments = ["-m", "boundqed", "g", "C", "--method", "mbpt", "--accuracy", "quick", "--format", "json"]
    with subprocess.Popen(
        [sys.executable, *arguments],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how a pseudo-terminal says that its writers are gone
            while chunk := os.read(ours, 4096):
                shown += chunk
        os.close(ours)
        assert json.load(process.stdout)["schema"] == 1
    assert b"100%" in shown


def test_the_computed_budget_of_silicon_meets_the_measurement():
    (budget,) = results("budget", "Si")
    assert abs(budget["deviation_sigma"]) < 2
    assert budget["terms"]["total"]["uncertainty"] < 2e-8
    assert [name for name, row in budget["terms"].items() if row["origin"] == "published"] == [
        "free electron"
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs a shell that can close a stream")
def test_a_closed_standard_output_is_one_message():
    command = f"'{sys.executable}' -m boundqed cache >&-"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (
        1,
        "error: Could not write the result: standard output is closed.\n",
    )
