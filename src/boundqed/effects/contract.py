"""What an effect is: a declaration of its terms and rows, and of the problems that it can answer."""

import hashlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import sqrt
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple, Protocol, cast

from boundqed.effects.names import ErrorSource, RowId, TermId
from boundqed.errors import InputError
from boundqed.physics.levels import LEVELS, Level
from boundqed.physics.nucleus import Nucleus
from boundqed.physics.observables import ENERGY, G_FACTOR, Observable
from boundqed.physics.parameters import Parameter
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
    lean                    for a part of a total: some sizes and targets are shifted to what that needs
    parts                   whether the parts of a term are wanted, where they cost more than its whole
    near                    a nucleus for which to compute what is costly; slopes lead on to the problem's
    """

    accuracy: Accuracy = "standard"
    splines: int | None = None
    max_multipole: int | None = None
    max_order: Order = 2
    method: Method = "qed"
    gauge: Gauge = "feynman"
    contour: ContourName = "cx"
    lean: bool = False
    parts: bool = True
    near: Nucleus | None = None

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

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(f"{type(self).__module__} {self!r}".encode()).hexdigest()


@dataclass(frozen=True)
class Estimate:
    """A value and the uncertainty that covers its distance to the converged value.

    origin  `series` is a published formula, and of an `estimate` only the uncertainty is known
    source  of either of those two
    shared  the part of `uncertainty` that other ions or states have too: for each unknown, how far
            one standard uncertainty of it moves the value, with its sign. These add in quadrature
    """

    value: float
    uncertainty: float
    origin: Literal["computed", "series", "estimate"] = "computed"
    source: str = ""
    shared: Mapping[ErrorSource, float] = field(default_factory=dict)

    @property
    def unshared(self) -> float:
        """What the `shared` errors leave of the uncertainty."""
        return sqrt(max(self.uncertainty**2 - sum(shift**2 for shift in self.shared.values()), 0.0))


@dataclass(frozen=True)
class Outcome:
    """A finished calculation, in the units of `Problem`.

    terms         in the order of a table
    slopes        of each whole term, by the parameters that play a part
    convergence   JSON data for the reader alone: the sizes used, and under these keys, each by term,
                    partial_waves   its partial waves
                    computed_waves  their labels, if those are not 0, 1, 2, ...
                    by_basis        its value in each basis
                    by_order        its running sum over the orders
                    operator_orders the orders 0 and 1 of the operator whose later orders it sums
                    error_budget    source of uncertainty -> size
                  and under `mixing` the coefficients of a level's configurations.
                  Every number there but those and the labels is in the unit of the terms
    notes         what a user has to know about these terms
    hidden        terms that no result shows, for the effect's `refine` and `last_order`
    from_neighbour  the terms that were computed for the nucleus `near` of the approach
    """

    terms: Mapping[TermId, Estimate]
    slopes: Mapping[TermId, Mapping[Parameter, Estimate]] = field(default_factory=dict)
    convergence: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    hidden: Mapping[TermId, Estimate] = field(default_factory=dict)
    from_neighbour: Collection[TermId] = ()


class Plan(Protocol):
    """The tasks of one calculation, in the order in which to start them, and how to combine their results."""

    @property
    def tasks(self) -> Sequence[Task]: ...

    def assemble(self, results: Sequence[TaskResult]) -> Outcome:
        """Combine one result per task, in the order of `tasks`. May raise `AccuracyError`."""


class Question(NamedTuple):
    """A problem put to the effect of this name.

    A `rough` one has neither errors nor slopes, and its values mean something only as differences from
    another rough one, with another start or method. Most of what their size lacks cancels there.
    """

    effect: str
    problem: Problem
    approach: Approach
    rough: bool = False


@dataclass(frozen=True)
class Group:
    """Effects whose terms make one result, and get one command.

    orders  the values of `max_order` that it takes, the default first
    series  the family of rows that a budget makes of it, order by order in 1/Z
    complete  the last order that it has to all orders in Z alpha, if a budget is to estimate the later ones
    """

    name: str
    title: str
    summary: str
    orders: tuple[Order, ...] = (0,)
    series: str = ""
    complete: int | None = None

    def row(self, order: int, rest: bool = False) -> RowId:
        return RowId(self.series, order, rest)


STRUCTURE = Group(
    "structure",
    "electronic structure",
    "The electrons' interaction.",
    (2, 0, 1, *range(3, 9), "all"),
    "electronic structure",
)
RADIATIVE = Group(
    "radiative",
    "one-loop QED",
    "One-loop QED: self-energy and vacuum polarisation, and their screening.",
    (1, 0, "all"),
    "one-loop QED",
    complete=1,
)
RECOIL = Group("recoil", "nuclear recoil", "Nuclear recoil.", (1, 0, "all"), "recoil", complete=0)
TWO_LOOPS = Group(
    "two-loop", "two-loop QED", "Two and more loops, the computed apart from the published.", (1, 0)
)
TWO_LOOP_ROW = RowId("two-loop QED", 0)
SERIES = (STRUCTURE, RADIATIVE, RECOIL)

_DRIVER = "boundqed.effects.driver.planning:planned"
GREEN_KERNELS = ("boundqed.physics.green",)


@dataclass(frozen=True, eq=False)
class Effect:
    """The declaration of an effect. It loads no NumPy: its `scheme` is imported when there is work to do.

    group        the result that its terms belong to; None if they stand in a budget alone
    scheme       "module:class" of its `driver.scheme.Scheme`
    rows         each whole term that it can give, and the row of a budget in which that stands
    observables, levels  what it supports; anything else is refused
    relative     what a budget multiplies its terms by: the "value" of its series, or their slope by the
                 "radius". A row of order 0 takes one electron's, and a higher one what the core adds
    parameters   those that it depends on. Without the mass it is not told the isotope, so all share its tasks
    order        the lowest order in the electrons' interaction to which it contributes
    cheap_order  the last order that is always computed for the ion's own nucleus, if it has such cheap ones
    last_order   the terms, with their signs, that make its group's last complete order, less what an
                 operator has of that whose later orders are summed
    between      whether it has elements between configurations although its `order` is 0
    blind_to_j   the terms whose numerical error in an energy is of nonrelativistic origin
    kernels      the packages whose compiled kernels its tasks use
    needs        questions to other effects; `refine` makes the final outcome of its own and theirs
    """

    name: str
    group: Group | None
    scheme: str
    rows: Mapping[TermId, RowId]
    observables: Collection[Observable] = (G_FACTOR, ENERGY)
    levels: Collection[Level] = tuple(LEVELS.values())
    parameters: Collection[Parameter] = (Parameter.RADIUS, Parameter.INVERSE_ALPHA, Parameter.BOHR_WEISSKOPF)
    relative: Literal["value", "radius"] | None = None
    order: int = 0
    cheap_order: int | None = None
    last_order: Mapping[TermId, int] = field(default_factory=dict)
    between: bool = False
    blind_to_j: Collection[TermId] = ()
    kernels: tuple[str, ...] = ()
    needs: Callable[[Problem, Approach], Sequence[Question]] = lambda problem, approach: ()
    refine: Callable[[Question, Outcome, Sequence[Outcome]], Outcome] = lambda question, own, needed: own

    def supports(self, observable: Observable) -> bool:
        return observable.family in self.observables

    def applies(self, problem: Problem, approach: Approach) -> bool:
        return not self.order or (bool(problem.configuration.core) and approach.reaches(self.order))

    def plan(self, problem: Problem, approach: Approach, rough: bool = False) -> Plan:
        """Raises InputError for what the effect cannot do."""
        title = self.name.replace("_", " ")
        if not self.supports(problem.observable):
            known = " and ".join(observable.title for observable in self.observables)
            raise InputError(
                f"The effect '{title}' is known for {known}, not for {problem.observable.title}."
            )
        if problem.observable.field and not problem.configuration.in_field:
            state = problem.configuration.name
            raise InputError(
                f"The state {state} has its energy computed, but not {problem.observable.title}."
            )
        if unknown := {problem.valence, *problem.configuration.core}.difference(self.levels):
            raise InputError(f"The effect '{title}' is not known for the state {min(unknown).name}.")
        if Parameter.MASS not in self.parameters:
            problem = replace(problem, isotope=None)
        return cast(Plan, resolve_name(_DRIVER)(self, problem, approach, rough))
