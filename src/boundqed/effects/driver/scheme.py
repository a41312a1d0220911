"""What an effect tells the driver: its tasks for a size, its terms from their results, and which sizes."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from boundqed.effects.contract import Approach, Estimate, Task, TaskResult
from boundqed.effects.names import ErrorSource, TermId
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import Problem

if TYPE_CHECKING:
    from boundqed.physics.arrays import Array
    from boundqed.physics.extrapolation import WaveSum

Size = TypeVar("Size")


class Waves(NamedTuple):
    """The partial waves of a `series`. A check may leave some of them NaN, which stands for not computed."""

    series: "WaveSum"
    terms: "Array"


@dataclass(frozen=True)
class Reading:
    """A computed term at one size: `rest`, and the sum of each of `waves`, whose tails the driver adds.

    errors   numerical ones that no coarser size shows, by name. All errors of a term add in size
    omitted  likewise, for physics that it leaves out; these are not held to the accuracy's target
    noise    how far rounding may move it between two neighbouring problems
    roughness  the relative error of its slopes at a rough size, where its value there does not betray that
    source, shared  as in an `Estimate`
    """

    rest: float
    waves: tuple[Waves, ...] = ()
    errors: Mapping[str, float] = field(default_factory=dict)
    omitted: Mapping[str, float] = field(default_factory=dict)
    noise: float = 0.0
    roughness: float = 0.0
    source: str = ""
    shared: Mapping[ErrorSource, float] = field(default_factory=dict)

    @property
    def value(self) -> float:
        return self.rest + sum(float(series.weights @ terms) for series, terms in self.waves)

    def halved(self) -> "Reading":
        """Of one without waves."""
        assert not self.waves
        return Reading(self.rest / 2, errors={name: size / 2 for name, size in self.errors.items()})

    def __add__(self, other: "Reading") -> "Reading":
        errors, omitted = added(self.errors, other.errors), added(self.omitted, other.omitted)
        waves = self.waves + other.waves
        noise, roughness = self.noise + other.noise, max(self.roughness, other.roughness)
        return Reading(self.rest + other.rest, waves, errors, omitted, noise, roughness)


def added(*budgets: Mapping[str, Any]) -> dict[str, float]:
    """Errors of the same name, added up."""
    total = Counter[str]()
    for budget in budgets:
        total.update(budget)
    return {name: float(size) for name, size in total.items()}


class Readings(NamedTuple):
    """The terms at one size; a formula gives an `Estimate` at once. The rest is as in an `Outcome`."""

    terms: Mapping[TermId, Reading | Estimate]
    convergence: Mapping[str, Any] = {}
    notes: tuple[str, ...] = ()
    hidden: Mapping[TermId, Estimate] = {}


class Check(NamedTuple, Generic[Size]):
    """A term is uncertain by `factor` times its distance to the farthest of these coarser `sizes`.

    With `apart`, that distance is summed in size, wave by wave, so that no errors can cancel.
    """

    sizes: Sequence[Size]
    factor: float
    apart: bool = False


class Ladder(NamedTuple, Generic[Size]):
    """`size` gives the values, and `checks` the errors of their names. A slope is taken at a `rough` size.

    Without one it follows from the effect's `Scaling` alone, with an error to match. Two starts or methods
    are `compared` at the size given there, if a smaller one than `size` will do.
    """

    size: Size
    checks: Mapping[str, Check[Size]]
    rough: Mapping[Parameter, Size]
    compared: Size | None = None


class Target(NamedTuple):
    """The most that a term may be uncertain by at standard accuracy. No accuracy asks for below `floor`."""

    title: str
    standard: float
    floor: float = 0.0


class Scaling(NamedTuple):
    """How an effect depends on its parameters, as far as is known beforehand.

    power       of alpha, in its leading order
    loop        whether it arises within a Compton wavelength, and not over the size of the atom
    resolution  the least relative change of the atom that stands well clear of its rounding
    """

    power: int
    loop: bool
    resolution: float


@dataclass(frozen=True)
class Scheme(ABC, Generic[Size]):
    """One effect for one problem. For a slope, the driver makes a copy with a slightly different problem.

    `quick` and `high` multiply the targets at those accuracies, and `lean` those of a lean approach.
    """

    problem: Problem
    approach: Approach

    quick: ClassVar[float] = 100.0
    high: ClassVar[float] = 0.5
    lean: ClassVar[float] = 1.0
    hydrogenic: ClassVar[bool] = False  # it sees no other electron, so that all charge states lack the same

    def check(self) -> None:
        """Raise InputError for what cannot be done."""

    @abstractmethod
    def ladder(self) -> Ladder[Size]: ...

    @abstractmethod
    def tasks(self, size: Size) -> Sequence[Task]:
        """In the order in which to start them. What several sizes list is run once."""

    @abstractmethod
    def read(self, size: Size, results: Sequence[TaskResult]) -> Readings:
        """From one result for each of `tasks(size)`."""

    @abstractmethod
    def scaling(self) -> Scaling: ...

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        return {}

    def allowance(self) -> float:
        standard = self.lean if self.approach.lean else 1.0
        return {"quick": self.quick, "standard": standard, "high": self.high}[self.approach.accuracy]

    def advice(self) -> str:
        """For a user whose run has missed its target."""
        quick, own = self.approach.accuracy == "quick", not isinstance(self.problem.potential, str)
        level = "Use standard accuracy" if quick else "Use quick accuracy, which allows more"
        return level + "; a potential of your own has to be smooth" * own


class Formula(Scheme[None]):
    """An effect that needs no task."""

    @abstractmethod
    def terms(self) -> Mapping[TermId, Estimate]: ...

    def ladder(self) -> Ladder[None]:
        return Ladder(None, {}, dict.fromkeys(Parameter))

    def tasks(self, size: None) -> Sequence[Task]:
        return ()

    def read(self, size: None, results: Sequence[TaskResult]) -> Readings:
        return Readings(self.terms())

    def scaling(self) -> Scaling:
        return Scaling(0, loop=False, resolution=0.0)
