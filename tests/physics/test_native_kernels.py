"""Compiling the kernels once, and finding them again."""

import os
import subprocess
import sys

import numpy as np
import pytest

from boundqed.physics.native import kernels, store

GREEN = "boundqed.physics.green"
PROGRAM = f"""
import sys
import numpy as np
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.lines import damped_integral
from boundqed.physics.native import kernels

kernels.load("{GREEN}", lambda: print("compiling"))
grid = PanelGrid(np.geomspace(1e-9, 2, 30), 8)
integral = damped_integral(grid, np.zeros((1, len(grid.r)), complex), np.ones((1, len(grid.r)), complex))
print(np.allclose(integral, grid.r, atol=1e-8), "numba" in sys.modules)
"""


def started(**environment):
    command = [sys.executable, "-c", PROGRAM]
    return subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | environment, text=True)


def said(process):
    return process.communicate()[0].split()


def test_processes_that_compile_at_once_leave_one_file_that_runs_without_numba(tmp_path):
    racing = [started(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert all(words[-2] == "True" for words in map(said, racing))
    assert len(list((tmp_path / "boundqed").iterdir())) == 1
    assert said(started(NUMBA_CACHE_DIR=str(tmp_path))) == ["True", "False"]


def test_where_nothing_can_be_written_a_process_compiles_for_itself(tmp_path):
    (tmp_path / "file").touch()
    assert said(started(NUMBA_CACHE_DIR=str(tmp_path / "file"))) == ["compiling", "True", "True"]


def test_a_read_only_install_keeps_them_in_the_next_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(store, "_folders", lambda module: [tmp_path / "file" / "install", tmp_path / "user"])
    library = store.Library({"one": "f1 i2", "two": "f3"}, b"\n\0code")
    store.save("a.compiled", library)
    assert store.load("a.compiled") == library and store.load("b.compiled") is None


def test_a_damaged_file_or_one_of_another_processor_is_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    store.save("a.compiled", store.Library({"one": "f1"}, b"code"))
    with monkeypatch.context() as patch:
        patch.setattr(store, "_processor", lambda: ("another", "processor", ""))
        assert store.load("a.compiled") is None
    assert store.load("a.compiled")
    (file,) = (tmp_path / "boundqed").iterdir()
    file.write_bytes(file.read_bytes()[:-1])
    assert store.load("a.compiled") is None


@pytest.mark.parametrize("step", [np.ones((4, 4), np.float32), np.ones(4), np.ones((4, 8))[:, ::2]])
def test_an_array_of_the_wrong_kind_never_reaches_the_machine_code(step):
    with pytest.raises(TypeError):
        kernels.bound(GREEN, "solve_lines", step)
