"""Small tasks that leave a trace of where and how often they ran. Workers import this module."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from boundqed.effects.contract import Estimate, Outcome
from boundqed.errors import AccuracyError


def wait_for(condition, seconds=60):
    """The limit only stops a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the awaited event never came"
        time.sleep(0.01)


def runs(folder):
    """(number, process id) for each start of a task."""
    return [tuple(map(int, path.name.split("-")[1:3])) for path in Path(folder).glob("ran-*")]


def processes(folder):
    return {pid for _, pid in runs(folder)}


@dataclass(frozen=True)
class Third:
    """Computes number / 3, once `company` processes have started a task."""

    number: int
    folder: str
    company: int = 1
    cost = 1.0

    @property
    def key(self):
        return f"{type(self).__name__} of {self.number}"

    def run(self):
        Path(self.folder, f"ran-{self.number}-{os.getpid()}-{os.urandom(4).hex()}").touch()
        wait_for(lambda: len(processes(self.folder)) >= self.company)
        return {"x": [self.compute()]}

    def compute(self):
        return self.number / 3


class Gated(Third):
    """Does not finish until the file 'open' exists."""

    def compute(self):
        wait_for(Path(self.folder, "open").exists)
        return super().compute()


class Failing(Third):
    def compute(self):
        return self.number / 0


class Noisy(Third):
    def compute(self):
        print("a stray line", flush=True)
        return super().compute()


class Fatal(Third):
    """Takes down any process but the test's own, as running out of memory would."""

    def compute(self):
        if not Path(self.folder, f"spare-{os.getpid()}").exists():
            os._exit(1)
        return super().compute()


class Greedy(Third):
    def compute(self):
        return len(bytes(1 << 60))


class WithoutKernels(Third):
    def compute(self):
        from boundqed.physics.native import kernels

        assert not kernels.load("boundqed.physics.green")
        return super().compute()


class BlasThreads(Third):
    def compute(self):
        import numpy  # noqa: F401
        from threadpoolctl import threadpool_info

        return max(pool["num_threads"] for pool in threadpool_info())


@dataclass(frozen=True)
class ToyPlan:
    tasks: list
    accurate: bool = True

    def assemble(self, results):
        if not self.accurate:
            raise AccuracyError("not accurate")
        values = [result["x"][0] for result in results]
        return Outcome({"total": Estimate(sum(values), 0.0)}, {}, {"values": values})


def toy_plan(numbers, folder, kind=Third, company=1):
    return ToyPlan([kind(number, str(folder), company) for number in numbers])


def thirds(numbers):
    return [number / 3 for number in numbers]


def values(outcomes):
    return [outcome.convergence["values"] for outcome in outcomes]
