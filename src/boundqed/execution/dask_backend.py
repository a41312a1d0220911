"""Tasks on a Dask cluster, and a watch on its scheduler and workers.

Everything that talks to the scheduler runs on the client's event loop. The calling thread never waits for an
answer, so a scheduler that dies at any moment cannot hang it.
"""

import asyncio
import pickle
import sys
import warnings
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from boundqed.effects.contract import Task, TaskResult
from boundqed.errors import BoundQEDError, BoundQEDWarning, CalculationError, InputError
from boundqed.execution.backend import as_failure
from boundqed.execution.dask_connection import close_client, dask_seconds, dask_version
from boundqed.execution.fingerprint import code_fingerprint
from boundqed.execution.remote import run_remotely

_WATCH_SECONDS = 0.5
_RESUME = "Run again to resume."
_LOST = f"The Dask scheduler was lost or cancelled the work. {_RESUME}"


@dataclass(frozen=True)
class _RunWhenUnpickled:
    """With `pickle.loads` as the function, Dask handles only bytes. So the scheduler needs no boundqed, and a
    worker that lacks it fails inside the task, where the reason comes back."""

    task: Task

    def __reduce__(self) -> tuple[Any, ...]:
        return run_remotely, (pickle.dumps(self.task), code_fingerprint())


def borrow(executor: Any) -> "DaskBackend | None":
    """A backend on the user's Dask client, or on the one behind its `get_executor()`; None for any other."""
    if (distributed := sys.modules.get("distributed")) is None:
        return None
    client = getattr(executor, "_client", executor)
    if not isinstance(client, distributed.Client):
        return None
    if client.asynchronous:
        raise InputError(
            "An asynchronous Dask client cannot work while boundqed waits for it. Make the Client without "
            "asynchronous=True, or call boundqed in another thread, as with asyncio.to_thread."
        )
    if client.status != "running":
        raise InputError(f"The Dask client is not connected to a scheduler: it is {client.status}.")
    return DaskBackend(client, ours=False, placement=getattr(executor, "_kwargs", {}))


class DaskBackend:
    """A `Backend` on a connected client, which it closes if that is `ours`. `placement` goes to `submit`."""

    def __init__(self, client: Any, ours: bool, placement: dict[str, Any] | None = None) -> None:
        self._client, self._ours = client, ours
        # Dask would shuffle tasks that come at about the same time, but neighbours share what they prepare.
        self._placement = {"fifo_timeout": "0 ms"} | (placement or {}) | {"pure": False}
        self._loop = client.loop.asyncio_loop
        self._unfinished: set[Future[TaskResult]] = set()
        self._news: SimpleQueue[str] = SimpleQueue()
        self._lost = ""
        self._versions = ""
        self._watching: Future[None] | None = None

    def submit(self, task: Task) -> Future[TaskResult]:
        future: Future[TaskResult] = Future()
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        if not self._lost and self._client.status == "running" and not self._loop.is_closed():
            self._watching = self._watching or asyncio.run_coroutine_threadsafe(self._watch(), self._loop)
            following = asyncio.run_coroutine_threadsafe(self._follow(task, future), self._loop)
            future.add_done_callback(lambda _: self._loop.is_closed() or following.cancel())
        else:
            self._lost = self._lost or _LOST
        return future

    def lend_a_hand(self) -> bool:
        return False

    def look_after(self) -> None:
        while not self._news.empty():
            warnings.warn(self._news.get(), BoundQEDWarning, stacklevel=1)
        if self._client.status != "running":
            self._lost = self._lost or _LOST
        if self._lost:
            for future in self._unfinished.copy():
                with suppress(InvalidStateError):
                    future.set_exception(CalculationError(self._lost + self._versions))

    def close(self) -> None:
        if self._watching and not self._loop.is_closed():
            self._watching.cancel()
        if self._ours:
            close_client(self._client)

    async def _follow(self, task: Task, future: Future[TaskResult]) -> None:
        remote = None
        with suppress(InvalidStateError):  # the calling thread has settled it meanwhile
            try:
                message = pickle.dumps(_RunWhenUnpickled(task))
                remote = self._client.submit(pickle.loads, message, **self._placement)
                future.set_result(await self._client.gather(remote, asynchronous=True))
            except (Exception, asyncio.CancelledError) as error:
                if not future.done():
                    future.set_exception(self._explain(error))
            finally:
                if remote is not None:
                    remote.release()

    def _explain(self, error: BaseException) -> BoundQEDError:
        import distributed

        if isinstance(error, BoundQEDError):
            return error
        if isinstance(error, ImportError):
            return CalculationError(
                f"A Dask worker has no boundqed that it can load ({error}). Install boundqed "
                f"{code_fingerprint().partition('+')[0]} for every worker, and restart the workers."
            )
        if isinstance(error, distributed.KilledWorker):
            return CalculationError(
                "Dask workers kept dying on one task, most likely for lack of memory or at the end of their "
                f"batch job. {_RESUME}{self._versions}"
            )
        cancelled = (asyncio.CancelledError, distributed.CancelledError)
        if self._client.status != "running" or isinstance(error, (*cancelled, OSError)):
            return CalculationError(_LOST + self._versions)
        failure = as_failure(error)
        return CalculationError(f"{failure}{self._versions}") if self._versions else failure

    async def _watch(self) -> None:
        """Report a cluster without workers, which is no error: batch jobs may be in the queue."""
        patience, had_workers = dask_seconds("tcp"), None
        try:
            self._versions = _mismatch(await asyncio.wait_for(self._client.scheduler.versions(), patience))
            while True:
                has_workers = bool(await asyncio.wait_for(self._client.nthreads(asynchronous=True), patience))
                if not has_workers and had_workers is not False:
                    state = "has lost all its workers" if had_workers else "has no workers yet"
                    self._news.put(f"The Dask scheduler {state}; waiting for some. Ctrl-C stops the run.")
                had_workers = has_workers
                await asyncio.sleep(_WATCH_SECONDS)
        except TimeoutError:
            self._lost = (
                f"The Dask scheduler was lost: it has not answered for {patience:g} s "
                f"(Dask's setting distributed.comm.timeouts.tcp). {_RESUME}"
            )
        except Exception:
            self._lost = _LOST


def _mismatch(versions: dict[str, Any]) -> str:
    """A sentence to add to any failure if the scheduler has another Dask, which is then the likely cause."""
    theirs = versions.get("packages", {}).get("distributed", dask_version())
    if theirs == dask_version():
        return ""
    return (
        f" The scheduler has Dask {theirs} and this process has {dask_version()}: "
        "install the same version everywhere."
    )
