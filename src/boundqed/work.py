"""The contract between the physics, which cuts a calculation into tasks, and whatever runs them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

TaskResult = dict[str, list[float]]


class Task(Protocol):
    """A small, picklable, deterministic piece of work that needs no disk and one BLAS thread."""

    @property
    def key(self) -> str:
        """Text that names every input of the task, and is the same in every process."""

    @property
    def cost(self) -> float:
        """A rough run time in seconds, for progress bars."""

    def run(self) -> TaskResult: ...


@dataclass(frozen=True)
class Estimate:
    """A value and the uncertainty that covers its distance to the converged value."""

    value: float
    uncertainty: float


@dataclass(frozen=True)
class Outcome:
    """A finished calculation, in the units of `Problem`.

    terms         keyed as in the JSON: zeroth_order, one_photon, two_photon, total, two_photon.direct, ...
    radius_slope  d(term)/d(rms radius in fm) for each order and the total; empty if the radius plays no part
    convergence   JSON data behind the limits:
                    splines        the basis sizes, ascending
                    max_multipole  the last photon multipole computed
                    partial_waves  term -> its values for J = 0 .. max_multipole, in the limit of the basis
                    by_basis       term -> its value, tail included, for each entry of `splines`
                    error_budget   term -> source of uncertainty -> size
                  Every number under the last three keys is in the unit of the terms.
    """

    terms: Mapping[str, Estimate]
    radius_slope: Mapping[str, float]
    convergence: Mapping[str, Any]


class Plan(Protocol):
    """The tasks of one calculation, in the order in which to start them, and how to combine their results."""

    @property
    def tasks(self) -> Sequence[Task]: ...

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        """Combine one result per task, in the order of `tasks`. May raise `AccuracyError`."""
