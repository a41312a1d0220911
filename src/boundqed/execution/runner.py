"""From plans to outcomes: take what the cache has, hand out the rest, and assemble."""

import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from queue import Empty, SimpleQueue

from boundqed.effects.contract import Outcome, Plan, Task, TaskResult
from boundqed.errors import BoundQEDError, BoundQEDWarning, CalculationError, InputError
from boundqed.execution.backend import Backend, as_failure
from boundqed.execution.cache import Cache, Folder
from boundqed.execution.cores import available_cores, one_blas_thread
from boundqed.execution.fingerprint import SOURCE_CHANGED, fingerprint_holds
from boundqed.execution.local import LocalPool
from boundqed.execution.remote import ExecutorBackend
from boundqed.physics.errstate import default_errstate

MAX_WORKERS = 1024  # local processes
WINDOW = 2000  # unfinished tasks. That is several ions: enough for hundreds of workers, and little memory
_ALWAYS_NEEDED = "boundqed.physics.preload"

Progress = Callable[[float, float], None]


def run_plans(
    plans: Iterable[Plan] | Callable[[], Sequence[Plan]],
    *,
    workers: int | None = None,
    scheduler: Folder | None = None,
    executor: object | None = None,
    cache_dir: Folder | None = None,
    cache: bool = True,
    progress: Progress | None = None,
) -> Iterator[Outcome | BoundQEDError]:
    """Yield each plan's outcome, or the error that stopped it, in order.

    A task that several plans list is computed once. If `plans` is a function that makes them, a local worker
    may start meanwhile; a cluster is not approached before it has returned.

    Bad settings and an unreachable scheduler raise InputError at once. `progress` is called in the caller's
    thread with the cost done and the cost in all; for plans that are not a sequence the latter grows as they
    are drawn. Workers end when the iterator is exhausted, closed or dropped.
    """
    store = Cache(cache_dir) if cache else None
    if callable(plans) and (scheduler is not None or executor is not None):
        plans = plans()
    backend = _backend(workers, scheduler, executor)
    if callable(plans):
        assert isinstance(backend, LocalPool)
        with ExitStack() as on_failure:
            on_failure.callback(backend.close)
            backend.start_early(_ALWAYS_NEEDED)
            plans = plans()
            on_failure.pop_all()
    return _Run(plans, backend, store, progress).outcomes()


def _backend(workers: int | None, scheduler: Folder | None, executor: object | None) -> Backend:
    choices = {"workers": workers, "scheduler": scheduler, "executor": executor}
    given = [name for name, value in choices.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"Give {' or '.join(given)}, not both: a cluster has its own number of workers.")
    if scheduler is not None or executor is not None:
        return _remote_backend(scheduler, executor)
    if workers is None:
        return LocalPool(available_cores() if fingerprint_holds() else 1)
    if isinstance(workers, bool) or not hasattr(workers, "__index__") or not 1 <= workers <= MAX_WORKERS:
        raise InputError(
            f"workers must be a whole number from 1 to {MAX_WORKERS}, not {workers!r}; "
            f"the default here is {available_cores()}."
        )
    return LocalPool(int(workers) if fingerprint_holds() else 1)


def _remote_backend(scheduler: Folder | None, executor: object | None) -> Backend:
    from boundqed.execution import dask_backend, dask_connection  # asyncio and ssl are slow to import

    if not fingerprint_holds():
        raise CalculationError(f"{SOURCE_CHANGED}, so no worker has the same code. Restart Python.")
    if scheduler is not None:
        return dask_backend.DaskBackend(dask_connection.connect(scheduler), ours=True)
    if backend := dask_backend.borrow(executor):
        return backend
    if isinstance(executor, Executor):
        return ExecutorBackend(executor)
    raise InputError(
        f"executor must be a Dask Client or a concurrent.futures.Executor, not {type(executor).__name__}. "
        "For the address of a Dask scheduler use scheduler=."
    )


@dataclass(eq=False)
class _Job:
    """A task, for all the plans that list it."""

    task: Task
    future: Future[TaskResult] | None = None
    result: TaskResult | None = None
    failure: BoundQEDError | None = None
    waiting: list["_Calculation"] = field(default_factory=list)
    counted: bool = False  # in the progress


@dataclass(eq=False)
class _Calculation:
    """A plan under way. `missing` holds those of its jobs that have no result yet."""

    plan: Plan
    keys: list[str]
    jobs: list[_Job] = field(default_factory=list)
    missing: set[_Job] = field(default_factory=set)
    failure: BoundQEDError | None = None

    @property
    def finished(self) -> bool:
        return self.failure is not None or not self.missing

    @cached_property
    def outcome(self) -> Outcome | BoundQEDError:
        if self.failure is not None:
            return self.failure
        try:  # on copies, since other plans read the same results
            with default_errstate():
                return self.plan.assemble(
                    [{k: v[:] for k, v in (job.result or {}).items()} for job in self.jobs]
                )
        except Exception as error:
            return as_failure(error)


class _Run:
    """Draws only as many plans as keep the workers busy, so that memory stays flat over a long scan.

    A job is remembered for as long as a plan that lists it is open or, in a sequence, still to come.
    """

    def __init__(
        self, plans: Iterable[Plan], backend: Backend, cache: Cache | None, progress: Progress | None
    ) -> None:
        self._plans = plans
        self._backend = backend
        self._cache = cache
        self._progress = progress
        self._open: deque[_Calculation] = deque()
        self._jobs: dict[str, _Job] = {}
        self._running: dict[Future[TaskResult], _Job] = {}
        self._done: SimpleQueue[Future[TaskResult]] = SimpleQueue()
        foreseen = plans if isinstance(plans, Sequence) else ()
        costs = [(task.key, task.cost) for plan in foreseen for task in plan.tasks]
        self._uses = Counter(key for key, _ in costs)
        self._cost_known = sum(dict(costs).values())
        self._cost_drawn = 0.0
        self._cost_done = 0.0
        self._warned = False

    def outcomes(self) -> Generator[Outcome | BoundQEDError, None, None]:
        with ExitStack() as cleanup:
            cleanup.callback(self._backend.close)
            cleanup.callback(self._cancel_running)
            for number, plan in enumerate(self._plans):
                if number == 0:  # not sooner: making the first plan may be what loads BLAS
                    cleanup.enter_context(one_blas_thread())
                self._start(plan)
                yield from self._advance(until_idle=False)
            yield from self._advance(until_idle=True)

    def _cancel_running(self) -> None:
        for future in self._running:
            future.cancel()

    def _start(self, plan: Plan) -> None:
        self._distrust_mixed_code()
        tasks = plan.tasks
        calculation = _Calculation(plan, [task.key for task in tasks])
        self._open.append(calculation)
        if not isinstance(self._plans, Sequence):
            self._uses.update(calculation.keys)
        journal = self._cache.journal_for(calculation.keys) if self._cache else ""
        for key, task in zip(calculation.keys, tasks, strict=True):
            if key not in self._jobs:
                self._jobs[key] = self._begin(task, journal)
            job = self._jobs[key]
            calculation.jobs.append(job)
            if job.result is None and job not in calculation.missing:
                calculation.missing.add(job)
                job.waiting.append(calculation)
        for job in calculation.jobs:
            if job.failure is not None:
                self._fail(calculation, job.failure)
        self._report()

    def _begin(self, task: Task, journal: str) -> _Job:
        job = _Job(task, result=self._cache.load(task) if self._cache else None)
        self._cost_drawn += task.cost
        if job.result is None:
            job.future = self._backend.submit(task)
            self._running[job.future] = job
            job.future.add_done_callback(partial(self._keep, journal, task))
        else:
            self._count(job)
        return job

    def _keep(self, journal: str, task: Task, future: Future[TaskResult]) -> None:
        """Runs in the thread that finished the task: the main one may be busy with a long task of its own."""
        try:
            if (cache := self._cache) and _error_of(future) is None and fingerprint_holds():
                with suppress(MemoryError):  # from here it would be logged with a traceback
                    cache.store(journal, task, future.result())
        finally:
            self._done.put(future)

    def _distrust_mixed_code(self) -> None:
        if self._cache and not fingerprint_holds():
            self._cache = None
            warnings.warn(
                f"{SOURCE_CHANGED}, and this process may hold a mixture of old and new code. "
                "The cache is not used; restart Python.",
                BoundQEDWarning,
                stacklevel=1,
            )

    def _advance(self, until_idle: bool) -> Iterator[Outcome | BoundQEDError]:
        while True:
            self._backend.look_after()
            while self._open and self._open[0].finished:
                yield self._close(self._open.popleft())
            if not self._open or not (until_idle or len(self._running) > WINDOW):
                return
            if self._done.empty() and self._backend.lend_a_hand():
                continue
            with suppress(Empty):  # on Windows, Ctrl-C cannot end a wait that has no time limit
                self._collect(self._done.get(timeout=0.2))

    def _close(self, calculation: _Calculation) -> Outcome | BoundQEDError:
        self._distrust_mixed_code()
        for key in calculation.keys:
            self._uses[key] -= 1
            if self._uses[key] <= 0:
                del self._uses[key]
                self._jobs.pop(key, None)
        return calculation.outcome

    def _collect(self, future: Future[TaskResult]) -> None:
        if (job := self._running.pop(future, None)) is None:  # we cancelled it
            return
        self._count(job)
        job.failure = _error_of(future)
        if job.failure is None:
            job.result = dict(reply := future.result())
            self._pass_on(getattr(reply, "warning", ""))
        waiting, job.waiting = job.waiting, []
        for calculation in waiting:
            calculation.missing.discard(job)
            if job.failure is not None:
                self._fail(calculation, job.failure)
            elif calculation.finished:
                _ = calculation.outcome  # now, while the other workers are busy, and not when its turn comes
        self._report()

    def _pass_on(self, warning: str) -> None:
        """Once for a run, however many workers have it to say."""
        if warning and not self._warned:
            self._warned = True
            warnings.warn(warning, BoundQEDWarning, stacklevel=1)

    def _fail(self, calculation: _Calculation, error: BoundQEDError) -> None:
        """End a plan, and cancel those of its tasks that no other open plan waits for."""
        calculation.failure = calculation.failure or error
        while calculation.missing:
            job = calculation.missing.pop()
            job.waiting.remove(calculation)
            if not job.waiting:
                self._count(job)  # even if it is under way, since the run will not wait for it
                if job.future in self._running and job.future.cancel():
                    del self._running[job.future], self._jobs[job.task.key]

    def _count(self, job: _Job) -> None:
        self._cost_done += 0.0 if job.counted else job.task.cost
        job.counted = True

    def _report(self) -> None:
        if self._progress:
            total = max(self._cost_known, self._cost_drawn)
            complete = self._cost_done > total * (1 - 1e-9)  # but for rounding
            self._progress(total if complete else self._cost_done, total)


def _error_of(future: Future[TaskResult]) -> BoundQEDError | None:
    if future.cancelled():
        return CalculationError("The executor cancelled the work. Run again to resume.")
    error = future.exception()
    return None if error is None else as_failure(error)
