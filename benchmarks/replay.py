"""One budget's tasks, replayed on more workers than the machine has. Messages are left out."""

import os
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import median
from unittest import mock

from inside import profile, timed
from measure import ONE_THREAD, heading, row

from boundqed.effects.driver import interacting
from boundqed.execution.backend import run_task
from boundqed.execution.local import lot_of
from boundqed.execution.waiting import Waiting
from boundqed.process import tune_process

_COUNTS = 8, 16, 64


def _is_piece(task):
    return isinstance(task, interacting.SolverTask) and task.share[1] > 1


def _on_its_own(task):
    interacting._solved.cache_clear()
    return timed(run_task, task)[0]


def _handed_out(times, apart, count):
    """As the local pool does it. Gives the last worker's end, and the tasks of each."""
    waiting, ends, shares = Waiting(), [0.0] * count, [[] for _ in range(count)]
    for task in times:
        waiting.put(task, lot_of(task), task.cost)
    while waiting:
        worker = ends.index(min(ends))
        with mock.patch("threading.get_ident", return_value=worker):
            task = waiting.take(wait=False)
        # A piece finds the states ready only if the worker's last task was another piece of the same.
        ready = any(
            task in apart and last in apart and replace(last, share=task.share).key == task.key
            for last in shares[worker][-1:]
        )
        ends[worker] += apart[task] if task in apart and not ready else times[task]
        shares[worker].append(task)
    return max(ends), shares


def _whole_life(tasks):
    """The processor time of this process, its imports included, once it has run the tasks."""
    tune_process()
    for task in tasks:
        run_task(task)
    return time.process_time()


def _in_new_processes(shares):
    with mock.patch.dict(os.environ, ONE_THREAD), ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return max(pool.map(_whole_life, shares))


def replay():
    """With the times of one process; and with each worker's tasks run again in a process that is new."""
    times = {task: seconds for _, seconds, task in profile("budget Si-28")[0]}
    # The slowest piece decides, so one moment of a busy machine must not.
    rounds = [{task: _on_its_own(task) for task in times if _is_piece(task)} for _ in range(3)]
    apart = {task: median(own[task] for own in rounds) for task in rounds[0]}
    alone, longest = sum(times.values()), max((times | apart).values())
    heading(f"Speed-up over {alone:.1f} s; the longest task takes {longest:.2f} s", "workers", *_COUNTS)
    ends, shares = zip(*(_handed_out(times, apart, count) for count in _COUNTS), strict=True)
    row("from the tasks' times", *(f"{alone / end:.1f}" for end in ends))
    row("in new processes", *(f"{alone / _in_new_processes(own):.1f}" for own in shares))
