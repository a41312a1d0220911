"""An effect takes a folder and a line of a list; its command, formats, cache and budget row follow."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import boundqed

DECLARATION = """
from boundqed.effects.contract import Effect, Group

EFFECT = Effect("axion", Group("axion", "axion exchange", "A new force."), "boundqed.effects.axion.planning")
"""
PLANNING = """
from dataclasses import dataclass

from boundqed.effects.contract import Estimate, KeyedTask, Outcome


@dataclass(frozen=True)
class Shift(KeyedTask):
    z: int

    def run(self):
        return {"shift": [self.z * 1e-12]}


@dataclass(frozen=True)
class Calculation:
    tasks: list

    def assemble(self, results):
        return Outcome({"axion_exchange": Estimate(results[0]["shift"][0], 1e-13)})


def plan(problem, approach):
    return Calculation([Shift(problem.nucleus.z, cost=0.0)])
"""


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs a copy of the package in which photon exchange and the new effect are the only ones."""
    root = tmp_path_factory.mktemp("extended")
    effects = shutil.copytree(Path(boundqed.__file__).parent, root / "boundqed") / "effects"
    (effects / "axion").mkdir()
    (effects / "axion" / "__init__.py").write_text(DECLARATION)
    (effects / "axion" / "planning.py").write_text(PLANNING)
    with (effects / "__init__.py").open("a") as listed:
        listed.write("from boundqed.effects import axion\nEFFECTS[1:] = [axion.EFFECT]\n")

    def run(*arguments):
        command = [sys.executable, "-m", "boundqed", *map(str, arguments)]
        done = subprocess.run(
            command, env=os.environ | {"PYTHONPATH": str(root)}, capture_output=True, text=True
        )
        assert done.returncode == 0
        assert all("compiling its kernels" in line for line in done.stderr.splitlines())
        return done.stdout

    return run


def test_it_gets_a_command_with_formats_plots_and_the_cache(extended, tmp_path):
    saved, cache = tmp_path / "axion.json", ("--cache-dir", tmp_path / "cache")
    extended("axion", "Si", "Ca", "-o", saved, "--plot", tmp_path / "axion.png", *cache)
    assert [result.total.value for result in boundqed.load(saved)] == [14e-12, 20e-12]
    for format in ("table", "csv", "latex"):
        assert "axion" in boundqed.load(saved).render(format)
    assert (tmp_path / "axion.png").stat().st_size
    assert json.loads(extended("cache", "--format", "json", *cache))["entries"]


def test_it_gets_a_row_in_the_budget(extended):
    (budget,) = json.loads(extended("budget", "Si13+", "--format", "json"))["results"]
    assert budget["terms"]["axion exchange"]["value"] == 14e-12
