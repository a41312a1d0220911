"""Tasks in processes that we did not start, such as those of a `concurrent.futures.Executor`."""

import pickle
from concurrent.futures import Executor, Future

from boundqed.effects.contract import Task, TaskResult
from boundqed.errors import CalculationError
from boundqed.execution.backend import OtherCode, as_failure, run_for
from boundqed.execution.cores import one_blas_thread
from boundqed.execution.fingerprint import code_fingerprint


class ExecutorBackend:
    """A `Backend` on the user's executor, which stays open. Its workers need no shared disk."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, task: Task) -> Future[TaskResult]:
        try:
            return self._executor.submit(run_remotely, pickle.dumps(task), code_fingerprint())
        except Exception as error:  # the executor is shut down or broken
            failed: Future[TaskResult] = Future()
            failed.set_exception(as_failure(error))
            return failed

    def lend_a_hand(self) -> bool:
        return False

    def look_after(self) -> None:
        pass

    def close(self) -> None:
        pass


def run_remotely(pickled_task: bytes, fingerprint: str) -> TaskResult:
    """The entry to a worker. Every version has it under this name, so that each can refuse another's."""
    one_blas_thread()  # for good: lifting it after this task would lift it for those in other threads
    try:
        return run_for(fingerprint, pickled_task)
    except OtherCode as difference:
        import socket

        raise CalculationError(
            f"A worker on {socket.gethostname()} {difference}, but this process has {fingerprint}. "
            "Install the same version on both, and restart the workers."
        ) from None
