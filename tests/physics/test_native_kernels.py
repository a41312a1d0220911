"""Compiling the kernels once, and finding them again."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import boundqed
from boundqed.effects import EFFECTS
from boundqed.physics.native import compiler, fallback, kernels, store

GREEN, EXCHANGE = "boundqed.physics.green", "boundqed.effects.exchange.diagrams"
PROGRAM = f"""
import sys
import numpy as np
from boundqed.physics.green.grid import PanelGrid
from boundqed.physics.green.lines import damped_integral
from boundqed.physics.native import fallback, kernels

kernels.load("{GREEN}", lambda: print("compiling"))
grid = PanelGrid(np.geomspace(1e-9, 2, 30), 8)
integral = damped_integral(grid, np.zeros((1, len(grid.r)), complex), np.ones((1, len(grid.r)), complex))
print(np.allclose(integral, grid.r, atol=1e-8), "numba" in sys.modules, *fallback.reasons.values())
"""
DEBUGGING = {"NUMBA_DISABLE_JIT": "1", "NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0", "NUMBA_DEBUGINFO": "1"}


def started(folder=None, **environment):
    command = [sys.executable, "-W", "error", "-c", PROGRAM]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, cwd=folder, env=os.environ | environment, text=True
    )


def said(process):
    return process.communicate()[0].split()


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """As a process that has loaded no kernels and finds none."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernels, "_loaded", {})
    monkeypatch.setattr(fallback, "reasons", {})


def test_processes_that_compile_at_once_leave_one_file_that_runs_without_numba(tmp_path):
    racing = [started(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    assert all(words[-2:] == ["True", "False"] for words in map(said, racing))
    assert len(list((tmp_path / "boundqed").iterdir())) == 1
    assert said(started(NUMBA_CACHE_DIR=str(tmp_path))) == ["True", "False"]


def test_a_process_compiles_whatever_numbas_settings_and_where_nothing_can_be_written(tmp_path):
    (settings := tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")
    process = started(tmp_path, NUMBA_CACHE_DIR=str(settings), **DEBUGGING)
    assert said(process) == ["compiling", "True", "False"]


@pytest.mark.parametrize(
    ("library", "source", "reason"),
    [
        ("numba", "raise ImportError('too new\\nat length')", "ImportError: too new."),
        ("numba", "import os; os._exit(3)", "The compiler ended with status 3."),
        ("numba", "raise MemoryError", "Out of memory."),
        ("llvmlite", "raise OSError('no library')", "OSError: no library."),
    ],
)
def test_with_a_broken_install_numpy_gives_the_answer(tmp_path, library, source, reason):
    (tmp_path / f"{library}.py").write_text(source)
    path = os.pathsep.join([str(tmp_path), *sys.path])
    words = said(started(NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=path))
    assert " ".join(words).removeprefix("compiling ") == f"True False {reason}"


def test_all_are_compiled_here_or_the_tests_against_their_references_would_prove_nothing():
    kernels.prepare(package for effect in EFFECTS for package in effect.kernels)
    assert not fallback.reasons


def test_a_failed_build_is_not_tried_again(fresh, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/python")
    attempts = []
    for _ in range(2):
        kernels.prepare([GREEN, EXCHANGE], lambda: attempts.append(1))
    assert attempts == [1] and set(fallback.reasons) == {GREEN, EXCHANGE}
    assert kernels.bound(EXCHANGE, "multiply").func.__module__ == f"{EXCHANGE}.reference"


def test_a_system_that_forbids_new_machine_code_gets_numpy(fresh, monkeypatch):
    def refuse():
        raise OSError("cannot allocate executable memory")

    store.save(f"{GREEN}.compiled", store.Library({"one": "f1"}, b"code"))
    monkeypatch.setattr("llvmlite.binding.check_jit_execution", refuse)
    assert kernels.load(GREEN) == {} and "executable memory" in fallback.warning()


def test_kernels_of_edited_source_are_not_taken_for_ours(fresh, monkeypatch):
    program = f"import pickle, sys; sys.stdout.buffer.write({compiler._REPLY} + pickle.dumps({{'other': 0}}))"
    monkeypatch.setattr(compiler, "_PROGRAM", program)
    assert kernels.load(GREEN) == {} and "source has changed" in fallback.warning()


def test_no_kernel_is_kept_or_left_in_the_package(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    assert not any(folder.is_relative_to(Path(boundqed.__file__).parent) for folder in store._folders())
    (old := tmp_path / "green" / "__pycache__").mkdir(parents=True)
    (old / "of a release.kernels").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(store, "PACKAGE", str(tmp_path))
    store.save("boundqed.green.compiled", store.Library({"one": "f1"}, b"code"))
    assert not list(old.iterdir())


def test_two_swapped_files_are_not_loaded(fresh, tmp_path):
    modules = ["a.compiled", "b.compiled"]
    for module in modules:
        store.save(module, store.Library({module[0]: "f1"}, b"code"))
    files = list((tmp_path / "boundqed").iterdir())
    for file, content in zip(files, [file.read_bytes() for file in reversed(files)], strict=True):
        file.write_bytes(content)
    assert list(map(store.load, modules)) == [None, None]


def test_a_read_only_install_keeps_them_in_the_next_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(store, "_folders", lambda: [tmp_path / "file" / "install", tmp_path / "user"])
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
