"""What every way of running tasks has in common."""

import pickle
import traceback
from concurrent.futures import BrokenExecutor, Future
from typing import Protocol

from boundqed.effects.contract import Task, TaskResult
from boundqed.errors import BoundQEDError, CalculationError
from boundqed.execution.allocator import reusing_freed_memory
from boundqed.execution.cores import one_blas_thread
from boundqed.execution.fingerprint import code_fingerprint, fingerprint_holds
from boundqed.physics.errstate import default_errstate
from boundqed.physics.native import fallback
from boundqed.process import MEMORY_ADVICE, OUT_OF_MEMORY, is_out_of_memory


class OtherCode(CalculationError):
    """A worker does not run the code of the process that gave it the task."""


class Reply(TaskResult):
    """A task's result, and what its process has to tell the user, whom a warning there would not reach."""

    warning = ""


class Backend(Protocol):
    def submit(self, task: Task) -> Future[TaskResult]: ...

    def lend_a_hand(self) -> bool:
        """Run one waiting task in the calling thread, if this backend does that. True if there was one."""

    def look_after(self) -> None:
        """Called now and then in the calling thread, which is where warnings belong."""

    def close(self) -> None: ...


def element_of(task: Task) -> int | None:
    """The Z of its nucleus, if it has one."""
    return getattr(getattr(getattr(task, "problem", task), "nucleus", None), "z", None)


def run_task(task: Task) -> TaskResult:
    """Run a task on one core. Only plain floats or a BoundQEDError come out, so either can travel."""
    try:
        with one_blas_thread(), reusing_freed_memory(), default_errstate():
            reply = Reply({name: [float(value) for value in values] for name, values in task.run().items()})
        reply.warning = fallback.warning()
        return reply
    except Exception as error:
        raise as_failure(error) from None


def run_for(fingerprint: str, pickled_task: bytes) -> TaskResult:
    """Run another process's task, but not with other code than its own, under whose name it is cached."""
    if fingerprint != code_fingerprint():
        raise OtherCode(f"has boundqed {code_fingerprint()}")
    result = run_task(pickle.loads(pickled_task))
    if not fingerprint_holds():  # only now, since the task may have imported more
        raise OtherCode("has a boundqed whose source has changed since it started")
    return result


def as_failure(error: BaseException) -> BoundQEDError:
    """Put an unforeseen exception into our family. Its traceback stays as a note, which can be pickled."""
    if isinstance(error, BoundQEDError):
        return error
    if is_out_of_memory(error):
        traceback.clear_frames(error.__traceback__)  # or the failure would hold on to the task's arrays
        return CalculationError(f"{OUT_OF_MEMORY} {MEMORY_ADVICE}")
    if isinstance(error, BrokenExecutor) and "terminated abruptly" in str(error):
        return CalculationError(
            f"A process of the executor died, most likely for lack of memory. {MEMORY_ADVICE}"
        )
    failure = CalculationError(f"The calculation failed with {type(error).__name__}: {error}")
    failure.add_note("".join(traceback.format_exception(error)))
    return failure
