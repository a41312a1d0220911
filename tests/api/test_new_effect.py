"""An effect takes a folder and a line of a list; its command, formats, cache and budget row follow."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from engine import ALPHA

import boundqed
from boundqed.effects import EFFECTS, without_clashes
from boundqed.effects.contract import RADIATIVE, RECOIL, Effect
from boundqed.effects.names import RowId, TermId

DECLARATION = """
from boundqed.effects.contract import Effect, Group
from boundqed.effects.names import RowId, TermId

TERM = TermId("second_order")  # as recoil has one
GROUP = Group("axion", "axion exchange", "A new force.")
EFFECT = Effect("axion", GROUP, "boundqed.effects.axion.planning:Axion", {TERM: RowId("axion exchange")})
"""
PLANNING = """
from dataclasses import dataclass

from boundqed.effects.axion import TERM
from boundqed.effects.contract import KeyedTask
from boundqed.effects.driver.scheme import Check, Ladder, Reading, Readings, Scaling, Scheme, Target
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.parameters import Parameter


@dataclass(frozen=True)
class Shift(KeyedTask):
    nucleus: Nucleus
    points: int

    def run(self):
        return {"shift": [1e-10 * self.nucleus.coupling * (1 + 2.0**-self.points)]}


class Axion(Scheme):
    def ladder(self):
        return Ladder(60, {"grid": Check([20], factor=2)}, dict.fromkeys(Parameter, 20))

    def tasks(self, size):
        return [Shift(self.problem.nucleus, size, cost=0.0)]

    def read(self, size, results):
        return Readings({TERM: Reading(results[0]["shift"][0])})

    def scaling(self):
        return Scaling(power=1, loop=False, resolution=1e-9)

    def targets(self, values):
        return {TERM: Target("axion exchange", 1e-15)}
"""


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs a copy of the package in which the new effect follows those that are quick."""
    root = tmp_path_factory.mktemp("extended")
    effects = shutil.copytree(Path(boundqed.__file__).parent, root / "boundqed") / "effects"
    (effects / "axion").mkdir()
    (effects / "axion" / "__init__.py").write_text(DECLARATION)
    (effects / "axion" / "planning.py").write_text(PLANNING)
    with (effects / "__init__.py").open("a") as listed:
        listed.write(
            "from boundqed.effects import axion\n"
            "EFFECTS[:] = without_clashes([exchange.EFFECT, recoil.EFFECT, axion.EFFECT])\n"
        )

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
    assert [result.total.value for result in boundqed.load(saved)] == pytest.approx(
        [14e-10 * ALPHA, 20e-10 * ALPHA], rel=1e-12, abs=0
    )
    for format in ("table", "csv", "latex"):
        assert "axion" in boundqed.load(saved).render(format).lower()
    assert (tmp_path / "axion.png").stat().st_size
    assert json.loads(extended("cache", "--format", "json", *cache))["entries"]


def test_it_gets_a_row_in_the_budget(extended):
    (budget,) = json.loads(extended("budget", "Si13+", "--format", "json"))["results"]
    row = budget["terms"]["axion exchange"]
    assert row["value"] == pytest.approx(14e-10 * ALPHA, rel=1e-12, abs=0)
    assert row["uncertainty"] == pytest.approx(2 * 2**-20 * row["value"], rel=1e-6, abs=0)
    assert row["slopes"]["inverse_alpha"]["value"] == pytest.approx(-ALPHA * row["value"], rel=1e-9, abs=0)
    assert budget["terms"]["second-order recoil"]["value"] < 0


@pytest.mark.parametrize(
    ("group", "term", "row", "clash"),
    [
        (RECOIL, "second_order", RowId("axion"), "both claim the term 'second_order' of recoil"),
        (None, "axion", RowId("second-order recoil"), "both claim the row 'second-order recoil'"),
        (None, "axion", RowId("recoil", 0), "cannot have 'axion' in the row 'recoil 1/Z.0'"),
        (RADIATIVE, "axion", RowId("finite nuclear size", 0), "cannot have"),
        (RADIATIVE, "total", RADIATIVE.row(0), "cannot have"),
    ],
)
def test_a_clash_of_names_is_an_error(group, term, row, clash):
    with pytest.raises(ValueError, match=clash):
        without_clashes([*EFFECTS, Effect("axion", group, "", {TermId(term): row})])
