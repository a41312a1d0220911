"""What an effect is: it cuts a problem into tasks, and makes named terms of their results."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal, NamedTuple, Protocol

from boundqed.physics.problem import Gauge, Problem

Accuracy = Literal["standard", "quick", "high"]
Order = int | Literal["all"]
Method = Literal["qed", "mbpt", "mbpt-neg"]
ContourName = Literal["cx", "wick"]
TaskResult = dict[str, list[float]]


@dataclass(frozen=True)
class Approach:
    """How to answer a problem. An effect reads what concerns it.

    max_order               the last order in the electrons' interaction
    splines, max_multipole  sizes fixed by hand, in place of those that `accuracy` would choose
    nuclear_mass            in electron masses. It and the mass number stand apart from the problem, since no
                            task depends on them
    value_only              the values are wanted only to compare starts. An effect may then leave out the
                            runs that give its uncertainties and slopes, but not change its values
    """

    accuracy: Accuracy = "standard"
    splines: int | None = None
    max_multipole: int | None = None
    max_order: Order = 2
    method: Method = "qed"
    gauge: Gauge = "feynman"
    contour: ContourName = "cx"
    nuclear_mass: float | None = None
    mass_number: int | None = None
    value_only: bool = field(default=False, repr=False)

    def reaches(self, order: int) -> bool:
        return self.max_order == "all" or self.max_order >= order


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
class KeyedTask:
    """The base of tasks that are frozen dataclasses of plain values: their fields make the key."""

    cost: float = field(repr=False, compare=False, kw_only=True)

    @property
    def key(self) -> str:
        return hashlib.sha256(f"{type(self).__module__} {self!r}".encode()).hexdigest()


@dataclass(frozen=True)
class Estimate:
    """A value and the uncertainty that covers its distance to the converged value.

    origin  `series` is a published formula, and of an `estimate` only the uncertainty is known
    source  of either of those two
    shared  the part of `uncertainty` that other ions or states have too: by the name of an unknown, how far
            one standard uncertainty of it moves the value, with its sign. These add in quadrature
    """

    value: float
    uncertainty: float
    origin: Literal["computed", "series", "estimate"] = "computed"
    source: str = ""
    shared: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """A finished calculation, in the units of `Problem`.

    terms         keyed as in the JSON, in the order of a table. `a.b` is a part of `a`; those without a dot
                  add up to the effect
    radius_slope  d(term)/d(rms radius in fm) of the terms without a dot; empty if the radius plays no part
    convergence   JSON data behind the limits: the sizes used, and under these keys, each by term,
                    partial_waves   its partial waves
                    computed_waves  their labels, if those are not 0, 1, 2, ...
                    by_basis        its value in each basis
                    by_order        its running sum over the orders
                    error_budget    source of uncertainty -> size
                  Every number there but the labels is in the unit of the terms
    notes         what a user has to know about these terms
    """

    terms: Mapping[str, Estimate]
    radius_slope: Mapping[str, float] = field(default_factory=dict)
    convergence: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


class Plan(Protocol):
    """The tasks of one calculation, in the order in which to start them, and how to combine their results."""

    @property
    def tasks(self) -> Sequence[Task]: ...

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        """Combine one result per task, in the order of `tasks`. May raise `AccuracyError`."""


@dataclass(frozen=True)
class Formula:
    """The plan of an outcome that needs no task."""

    outcome: Outcome
    tasks: Sequence[Task] = ()

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        return self.outcome


class Question(NamedTuple):
    """A problem put to the effect of this name."""

    effect: str
    problem: Problem
    approach: Approach


@dataclass(frozen=True)
class Group:
    """Effects whose terms make one result, and get one command.

    orders  the values of `max_order` that it takes, the default first
    """

    name: str
    title: str
    summary: str
    orders: tuple[Order, ...] = (0,)


STRUCTURE = Group(
    "structure", "electronic structure", "The electrons' interaction.", (2, 0, 1, *range(3, 9), "all")
)
RADIATIVE = Group(
    "radiative",
    "one-loop QED",
    "One-loop QED: self-energy and vacuum polarisation, and their screening.",
    (1, 0),
)
RECOIL = Group("recoil", "nuclear recoil", "Nuclear recoil.", (1, 0))

GREEN_KERNELS = ("boundqed.physics.green",)


@dataclass(frozen=True)
class Effect:
    """The declaration of an effect. It loads no NumPy: `planner` is imported when there is work to do.

    group    the result that its terms belong to; None if they stand in a budget alone
    planner  the module with its `plan(problem, approach)`, which raises InputError for what it cannot do
    order    the lowest order in the electrons' interaction to which it contributes
    kernels  the packages whose compiled kernels its tasks use
    needs    questions to other effects; `refine` makes the final outcome of its own and theirs
    """

    name: str
    group: Group | None
    planner: str
    order: int = 0
    kernels: tuple[str, ...] = ()
    needs: Callable[[Problem, Approach], Sequence[Question]] = lambda problem, approach: ()
    refine: Callable[[Question, Outcome, Sequence[Outcome]], Outcome] = lambda question, own, needed: own

    def applies(self, problem: Problem, approach: Approach) -> bool:
        return not self.order or (bool(problem.configuration.core) and approach.reaches(self.order))

    def plan(self, problem: Problem, approach: Approach) -> Plan:
        plan: Plan = import_module(self.planner).plan(problem, approach)
        return plan
