"""Tasks on this machine's cores.

The calling process is itself one of the workers. It computes while the others are still importing NumPy, so
a short run never waits for a pool to start, and `workers=1` starts no process at all.
"""

import sys
import threading
import warnings
from concurrent.futures import Future

from boundqed.effects.contract import Task, TaskResult
from boundqed.errors import BoundQEDError, BoundQEDWarning, CalculationError
from boundqed.execution.backend import OtherCode, as_failure, element_of, run_task
from boundqed.execution.fingerprint import SOURCE_CHANGED
from boundqed.execution.waiting import Waiting
from boundqed.execution.worker import Worker, WorkerDied, WorkerOutOfMemory
from boundqed.process import MEMORY_ADVICE, is_out_of_memory

_ATTEMPTS = 3  # a task that takes down this many workers is taken to be the cause
_SECONDS_PER_WORKER = 0.1  # less work than this is over before a new process is ready for it
# A feeding thread needs the interpreter several times for each task, while this process computes and its
# worker idles. Python's usual wait for it is 5 ms.
_SWITCH_SECONDS = 2e-4
_ALONE = (
    f"{SOURCE_CHANGED}, so new worker processes would run other code than this one; going on without them. "
    "Restart Python to use the new code."
)
_NOT_STARTED = "A worker process did not start; going on without it."
_NO_ROOM = f"A worker process did not start, for lack of memory; going on without it. {MEMORY_ADVICE}"
_KILLED = (
    f"A worker process was killed, most likely for lack of memory; its task is repeated. {MEMORY_ADVICE}"
)


def lot_of(task: Task) -> tuple[str, int | None]:
    """Tasks that run the same code for one element share much that a process prepares only once."""
    return type(task).run.__module__, element_of(task)


class LocalPool:
    """A `Backend` of up to `workers` processes, each fed from one queue by a thread of its own."""

    def __init__(self, workers: int) -> None:
        self._size = workers
        self._waiting: Waiting[tuple[Task, Future[TaskResult]]] = Waiting()
        self._cost_submitted = 0.0
        self._feeders: list[threading.Thread] = []
        self._lock = threading.Lock()
        self._workers: list[Worker] = []
        self._closed = False
        self._news: list[str] = []
        self._told: set[str] = set()

    def start_early(self, preload: str) -> None:
        """Let one more process import this module while the caller, to make its plans, does the same."""
        if self._size > 1 and "numpy" not in sys.modules:
            self._add_feeder(preload)

    def _add_feeder(self, preload: str) -> None:
        feeder = threading.Thread(target=self._feed, args=(preload,), daemon=True)
        self._feeders.append(feeder)
        try:
            feeder.start()
        except (RuntimeError, MemoryError) as error:
            self._did_not_start(error)

    def _did_not_start(self, error: Exception) -> None:
        no_room = isinstance(error, WorkerOutOfMemory) or is_out_of_memory(error)
        self._news.append(_NO_ROOM if no_room else _NOT_STARTED)

    def submit(self, task: Task) -> Future[TaskResult]:
        future: Future[TaskResult] = Future()
        self._put(task, future)
        self._cost_submitted += task.cost
        wanted = min(self._size - 1, len(self._waiting) - 1, self._cost_submitted // _SECONDS_PER_WORKER)
        if len(self._feeders) < wanted:
            self._add_feeder(type(task).__module__)
        return future

    def _put(self, task: Task, future: Future[TaskResult]) -> None:
        self._waiting.put((task, future), lot_of(task), task.cost)

    def lend_a_hand(self) -> bool:
        if (job := self._waiting.take(wait=False)) is None:
            return False
        task, future = job
        if _claim(future):
            usual = sys.getswitchinterval()
            sys.setswitchinterval(min(usual, _SWITCH_SECONDS))
            try:
                future.set_result(run_task(task))
            except BoundQEDError as error:
                future.set_exception(error)
            finally:
                sys.setswitchinterval(usual)
        return True

    def look_after(self) -> None:
        for message in set(self._news) - self._told:
            self._told.add(message)
            warnings.warn(message, BoundQEDWarning, stacklevel=1)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.kill()
        self._waiting.close()
        for feeder in filter(threading.Thread.is_alive, self._feeders):
            feeder.join(timeout=5)

    def _feed(self, preload: str) -> None:
        worker = self._start_worker(preload)
        while worker and (job := self._waiting.take(wait=True)):
            task, future = job
            if _claim(future):
                worker = self._run_with_retries(worker, task, future)
        if worker:
            worker.close()

    def _run_with_retries(self, first: Worker, task: Task, future: Future[TaskResult]) -> Worker | None:
        """Settle `future`, and return the worker to go on with."""
        worker: Worker | None = first
        for _ in range(_ATTEMPTS):
            if worker is None:
                break
            try:
                future.set_result(worker.run(task))
                return worker
            except WorkerDied as death:
                if isinstance(death, WorkerOutOfMemory):
                    self._news.append(_KILLED)
                worker.close()
                worker = self._start_worker(type(task).__module__)
                if self._news[-1:] == [_ALONE] and not worker:
                    self._put(task, future)
                    return None
            except OtherCode:
                worker.close()
                self._news.append(_ALONE)
                self._put(task, future)
                return None
            except Exception as error:
                future.set_exception(as_failure(error))
                return worker
        future.set_exception(
            CalculationError(f"A worker process kept dying, most likely for lack of memory. {MEMORY_ADVICE}")
        )
        return worker

    def _start_worker(self, preload: str) -> Worker | None:
        worker = None
        try:
            with self._lock:
                if self._closed:
                    return None
                worker = Worker(preload)
                self._workers.append(worker)
            worker.wait_until_ready()
            return worker
        except OtherCode:
            self._news.append(_ALONE)
        except (OSError, MemoryError, WorkerDied) as error:
            self._did_not_start(error)
        if worker:
            worker.close()
        return None


def _claim(future: Future[TaskResult]) -> bool:
    """False if it was cancelled. One that a worker has handed back is already running."""
    return future.running() or future.set_running_or_notify_cancel()
