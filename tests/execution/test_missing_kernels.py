"""A run whose processes have no compiled kernels says so once."""

import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from toy_plans import WithoutKernels, processes, thirds, toy_plan, values

from boundqed.errors import BoundQEDWarning
from boundqed.execution import run_plans
from boundqed.physics.native import fallback, kernels


def run_and_expect_one_warning(folder, **settings):
    plans = [toy_plan(group, folder, WithoutKernels, company=2) for group in (range(9), range(9, 20))]
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert values(run_plans(plans, cache=False, **settings)) == [thirds(range(9)), thirds(range(9, 20))]
    (warning,) = caught
    assert warning.category is BoundQEDWarning and "could not be built or loaded" in str(warning.message)


@pytest.fixture(autouse=True)
def broken_install(tmp_path, monkeypatch, capfd):
    """For new processes. None of them may print a warning of its own."""
    for library in ("llvmlite", "numba"):
        (tmp_path / f"{library}.py").write_text("raise OSError('no library')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernels, "_loaded", {})
    monkeypatch.setattr(fallback, "reasons", {})
    yield
    assert capfd.readouterr().err == ""


def test_local_workers(tmp_path):
    run_and_expect_one_warning(tmp_path, workers=2)


def test_workers_of_an_executor(tmp_path):
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        run_and_expect_one_warning(tmp_path, executor=executor)
    assert os.getpid() not in processes(tmp_path) and not fallback.reasons
