"""A local worker process, from both sides of its pipes.

It is a fresh interpreter, not a child of `multiprocessing`. So it never imports the user's script, which
therefore needs no `__main__` guard; nothing is forked from a threaded notebook; and it ends when its input
closes, which the operating system sees to however the parent dies.
"""

import errno
import importlib
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from boundqed.effects.contract import Task, TaskResult
from boundqed.errors import BoundQEDError
from boundqed.execution.backend import OtherCode, as_failure, run_for
from boundqed.execution.cores import ONE_THREAD_ENVIRONMENT
from boundqed.execution.fingerprint import code_fingerprint
from boundqed.process import is_out_of_memory, tune_process

_PROGRAM = "import sys; from boundqed.execution.worker import serve; serve(*sys.argv[1:])"
_READY = b"boundqed worker ready with "
_NO_MEMORY = errno.ENOMEM  # a worker's exit status
_KILLED = -9  # by SIGKILL, which is how the system takes back memory


class WorkerDied(Exception):
    """The process is gone."""


class WorkerOutOfMemory(WorkerDied):
    """It said so, or was killed."""


class Worker:
    """The parent's handle on one process, which first imports the module `preload`."""

    def __init__(self, preload: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, preload, code_fingerprint()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD_ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C is for the parent alone, which then ends its workers quietly.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def wait_until_ready(self) -> None:
        assert self._process.stdout
        # A sitecustomize may have printed something before `serve` took the pipe.
        for line in self._process.stdout:
            if _READY in line:
                if line.partition(_READY)[2].strip() != code_fingerprint().encode():
                    raise OtherCode
                return
        raise self._death()

    def run(self, task: Task) -> TaskResult:
        assert self._process.stdin and self._process.stdout
        # Pickled twice, so that a task the worker cannot rebuild fails alone and leaves the pipe in step.
        message = pickle.dumps(pickle.dumps(task))
        try:
            self._process.stdin.write(message)
            self._process.stdin.flush()
            reply: TaskResult | BoundQEDError = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise self._death() from None
        if isinstance(reply, BoundQEDError):
            raise reply
        return reply

    def _death(self) -> WorkerDied:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=2)  # its pipes close just before it ends
        return WorkerOutOfMemory() if self._process.returncode in (_NO_MEMORY, _KILLED) else WorkerDied()

    def kill(self) -> None:
        """Safe from any thread."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:  # closes the pipes and reaps the process
            pass


def serve(preload: str, parent_fingerprint: str) -> None:
    """The worker's main program."""
    try:
        _serve(preload, parent_fingerprint)
    except Exception as error:
        if is_out_of_memory(error):
            os._exit(_NO_MEMORY)  # the parent says so, and once
        raise


def _serve(preload: str, parent_fingerprint: str) -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)  # a stray print must not land among the replies
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    tune_process()
    importlib.import_module(preload)
    message = _READY + code_fingerprint().encode() + b"\n"
    while True:
        try:
            replies.write(message)
            replies.flush()
        except OSError:
            os._exit(0)
        try:
            message = pickle.dumps(run_for(parent_fingerprint, inbox.get()))
        except Exception as error:
            message = pickle.dumps(as_failure(error))


def _listen(requests: IO[bytes], inbox: SimpleQueue[bytes]) -> None:
    """In a thread of its own, so that the parent's death is noticed in the middle of a task."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    except MemoryError:
        os._exit(_NO_MEMORY)
    finally:
        os._exit(0)
