import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy  # noqa: F401  (a BLAS whose threads can be counted)
import psutil
import pytest
from threadpoolctl import threadpool_info, threadpool_limits
from toy_plans import (
    BlasThreads,
    Failing,
    Fatal,
    Noisy,
    Third,
    ToyPlan,
    processes,
    runs,
    thirds,
    toy_plan,
    values,
)

from boundqed.errors import AccuracyError, BoundQEDWarning, CalculationError, InputError
from boundqed.execution import run_plans
from boundqed.execution.remote import run_remotely


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_results_come_in_order_from_as_many_processes_as_asked(tmp_path, workers):
    groups = [range(30), [], range(30, 33), range(40, 90)]
    plans = [toy_plan(group, tmp_path, Noisy, company=workers) for group in groups]
    assert values(run_plans(plans, workers=workers, cache=False)) == [thirds(group) for group in groups]
    assert len(processes(tmp_path)) == workers
    assert not any(map(psutil.pid_exists, processes(tmp_path) - {os.getpid()}))


def test_tasks_start_in_the_given_order_and_progress_adds_up(tmp_path):
    seen = []
    plans = [toy_plan([5, 3], tmp_path), toy_plan([9], tmp_path)]
    list(
        run_plans(plans, workers=1, cache=False, progress=lambda *p: seen.append((p, sorted(runs(tmp_path)))))
    )
    last = {progress: [number for number, _ in ran] for progress, ran in seen}
    assert last == {(0, 3): [], (1, 3): [5], (2, 3): [3, 5], (3, 3): [3, 5, 9]}


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failing_plan_does_not_cost_the_others(tmp_path, workers):
    plans = [
        toy_plan(range(20), tmp_path, Failing, company=workers),
        ToyPlan(toy_plan([1], tmp_path).tasks, accurate=False),
        toy_plan([7, 8], tmp_path),
    ]
    seen = []
    broken, inaccurate, good = run_plans(
        plans, workers=workers, cache=False, progress=lambda *p: seen.append(p)
    )
    assert isinstance(broken, CalculationError) and "ZeroDivisionError" in str(broken)
    assert "in compute" in broken.__notes__[0]
    assert isinstance(inaccurate, AccuracyError)
    assert values([good]) == [thirds([7, 8])]
    assert seen[-1] == (23, 23)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_task_that_stands_in_several_plans_is_computed_once(tmp_path, workers):
    groups = [range(40), [3, 3, 50], range(60, 90), range(30, 52)]
    seen = []
    plans = [toy_plan(group, tmp_path) for group in groups]
    outcomes = run_plans(plans, workers=workers, cache=False, progress=lambda *p: seen.append(p))
    assert values(outcomes) == [thirds(group) for group in groups]
    assert sorted(number for number, _ in runs(tmp_path)) == [*range(52), *range(60, 90)]
    assert seen[-1] == (82, 82)


@pytest.mark.parametrize("count", [2, 40])  # the later plans are open by the time of the failure, or not
def test_a_shared_task_fails_all_its_plans_and_outlives_the_failure_of_one(tmp_path, count):
    bad, good = toy_plan([0], tmp_path, Failing).tasks, toy_plan(range(count), tmp_path).tasks
    plans = [ToyPlan(bad + good), ToyPlan(good), ToyPlan(good + bad)]
    first, second, third = run_plans(plans, workers=1, cache=False)
    assert isinstance(first, CalculationError) and isinstance(third, CalculationError)
    assert values([second]) == [thirds(range(count))]
    assert len(runs(tmp_path)) == count + 1


def test_the_rest_of_a_failed_plan_is_not_run(tmp_path):
    list(run_plans([toy_plan(range(20), tmp_path, Failing)], workers=1, cache=False))
    assert len(runs(tmp_path)) == 1


def test_a_task_that_keeps_killing_workers_fails_its_own_plan_only(tmp_path):
    (tmp_path / f"spare-{os.getpid()}").touch()
    (apart := tmp_path / "apart").mkdir()  # so that only a worker with a fatal task counts as company
    plans = [toy_plan([1, 2], tmp_path, Fatal, company=2), toy_plan([3], apart)]
    broken, good = run_plans(plans, workers=2, cache=False)
    assert isinstance(broken, CalculationError) and "kept dying" in str(broken)
    assert values([good]) == [[1.0]]


def test_a_run_goes_on_if_no_worker_can_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    with pytest.warns(BoundQEDWarning, match="did not start"):
        assert values(run_plans([toy_plan(range(200), tmp_path)], workers=2, cache=False)) == [
            thirds(range(200))
        ]


def test_a_long_scan_is_drawn_a_little_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr("boundqed.execution.runner.WINDOW", 25)
    plans = (toy_plan(range(start, start + 10), tmp_path) for start in range(0, 1000, 10))
    next(run_plans(plans, workers=1, cache=False))
    assert len(list(plans)) == 96  # drawn: the first plan's ten tasks, and three plans to fill the window


def test_a_plan_is_assembled_once_and_before_its_turn(tmp_path):
    assembled = []

    class Watched(ToyPlan):
        def assemble(self, results):
            assembled.append(len(results))
            return super().assemble(results)

    plans = [Watched(toy_plan(numbers, tmp_path).tasks) for numbers in ([1, 2, 3], [1])]
    assert values(run_plans(plans, workers=1, cache=False)) == [thirds([1, 2, 3]), thirds([1])]
    assert assembled == [1, 3]


def test_dropping_the_iterator_ends_the_workers(tmp_path):
    outcomes = run_plans(
        [toy_plan([n, n + 1], tmp_path, company=2) for n in range(0, 100, 2)], workers=2, cache=False
    )
    next(outcomes)
    (worker,) = processes(tmp_path) - {os.getpid()}
    assert psutil.pid_exists(worker)
    del outcomes
    assert not psutil.pid_exists(worker)


def test_every_task_has_one_blas_thread_and_the_caller_gets_its_own_back(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    plan = toy_plan(range(4), tmp_path, BlasThreads, company=2)
    with threadpool_limits(2), ThreadPoolExecutor(3) as executor:
        assert values(run_plans([plan], workers=2, cache=False)) == [[1, 1, 1, 1]]
        assert values(run_plans([plan], executor=executor, cache=False)) == [[1, 1, 1, 1]]
        assert {pool["num_threads"] for pool in threadpool_info()} == {2}


def test_a_borrowed_executor_stays_open_and_a_closed_one_is_an_error(tmp_path):
    plans = [toy_plan(range(9), tmp_path)]
    with ThreadPoolExecutor(2) as executor:
        for _ in range(2):
            assert values(run_plans(plans, executor=executor, cache=False)) == [thirds(range(9))]
    (error,) = run_plans(plans, executor=executor, cache=False)
    assert isinstance(error, CalculationError) and "shutdown" in str(error)


def test_a_remote_worker_with_other_code_refuses(tmp_path):
    with pytest.raises(CalculationError, match="Install the same version"):
        run_remotely(pickle.dumps(Third(1, str(tmp_path))), "0.0.1+0123")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"workers": 0}, "from 1 to"),
        ({"workers": 10**6}, "from 1 to"),
        ({"workers": 1.5}, "whole number"),
        ({"workers": True}, "whole number"),
        ({"workers": 2, "scheduler": "somewhere"}, "not both"),
        ({"scheduler": " "}, "an address"),
        ({"executor": "somewhere"}, "use scheduler="),
        ({"cache_dir": 7}, "must be a path"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_drawn(settings, message):
    with pytest.raises(InputError, match=message):
        run_plans([], **settings)
