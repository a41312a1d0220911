"""Running out of memory is called that, with advice and no traceback, wherever it happens."""

import errno
import os
import sys
import threading
import weakref
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from toy_plans import Fatal, Greedy, Third, ToyPlan, thirds, toy_plan, values

from boundqed import process
from boundqed.cli.entry import main
from boundqed.errors import BoundQEDWarning, CalculationError, InputError
from boundqed.execution import run_plans
from boundqed.execution.worker import Worker, WorkerOutOfMemory

MESSAGE = f"Out of memory. {process.MEMORY_ADVICE}"
UNMAPPED = ImportError("libopenblas.so: failed to map segment from shared object")


def caused(error, cause):
    error.__context__ = cause
    return error


def test_in_a_task_whose_arrays_are_then_freed_for_the_next_ion(tmp_path):
    held = []

    class Holding(Greedy):
        def compute(self):
            held.append(weakref.ref(array := set()))
            return super().compute() + len(array)

    plans = [toy_plan([1], tmp_path, Holding), toy_plan([3], tmp_path)]
    failed, good = run_plans(plans, workers=1, cache=False)
    assert isinstance(failed, CalculationError) and str(failed) == MESSAGE
    assert held[0]() is None and values([good]) == [[1.0]]


def test_in_assembly():
    class Assembling(ToyPlan):
        def assemble(self, results):
            raise MemoryError

    assert list(map(str, run_plans([Assembling([])], workers=1, cache=False))) == [MESSAGE]


def test_in_a_worker_which_lives_on(tmp_path):
    worker = Worker("toy_plans")
    try:
        worker.wait_until_ready()
        with pytest.raises(CalculationError, match=MESSAGE):
            worker.run(Greedy(1, str(tmp_path)))
        assert worker.run(Third(3, str(tmp_path))) == {"x": [1.0]}
    finally:
        worker.close()


def test_in_a_worker_that_is_starting(tmp_path, monkeypatch, capfd):
    (tmp_path / "too_large.py").write_text("raise MemoryError")
    monkeypatch.syspath_prepend(tmp_path)
    worker = Worker("too_large")
    with pytest.raises(WorkerOutOfMemory):
        worker.wait_until_ready()
    worker.close()
    assert capfd.readouterr().err == ""


def test_without_room_for_another_thread_the_run_goes_on(tmp_path, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(process, "_memory_is_limited", lambda: True)
    with pytest.warns(BoundQEDWarning, match="did not start, for lack of memory"):
        assert values(run_plans([toy_plan(range(5), tmp_path)], workers=2, cache=False)) == [thirds(range(5))]


def test_a_dead_process_of_an_executor(tmp_path):
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        (failed,) = run_plans([toy_plan([1], tmp_path, Fatal)], executor=executor, cache=False)
    assert "lack of memory" in str(failed) and process.MEMORY_ADVICE in str(failed)


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        OSError(errno.ENOMEM, os.strerror(errno.ENOMEM)),
        caused(ImportError("Importing the numpy C-extensions failed."), UNMAPPED),
        caused(InputError("the workbook is damaged"), MemoryError()),
    ],
)
def test_in_the_command(error, monkeypatch, capsys):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("boundqed.cli.commands.app_for", fail)
    monkeypatch.setattr(process, "_memory_is_limited", lambda: True)
    with pytest.raises(SystemExit) as stop:
        main(["g", "Si"])
    assert (stop.value.code, *capsys.readouterr()) == (1, "", f"error: {MESSAGE}\n")


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's limits")
@pytest.mark.parametrize(("limit", "expected"), [(1 << 30, True), (-1, False)])
def test_a_library_that_cannot_be_mapped_counts_only_under_a_limit(monkeypatch, limit, expected):
    monkeypatch.setattr("resource.getrlimit", lambda kind: (limit, -1))
    assert process.is_out_of_memory(UNMAPPED) is expected
