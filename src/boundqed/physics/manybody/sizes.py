"""Sets of compact bases, from which `limits` reaches a complete one."""

from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

from boundqed.physics.manybody.basis import Extent, Ranks
from boundqed.physics.problem import Problem

Choice = TypeVar("Choice")

# Two electrons go anywhere while the others stay in occupied or relaxed orbitals; three go to inner ones.
_RANKS = Ranks(relaxed=7, inner=9, outer=10, limit=27)


def pair_extent(functions: int, last_l: int) -> Extent:
    return Extent((functions,) * (last_l + 1), (), _RANKS)


@dataclass(frozen=True)
class Sizes:
    """functions  Sturmian functions for each kappa: the first two counts serve every l, the third l <= low_l
    last_l     the last l of pair excitations
    triple_l   the last l of triple excitations; 0 where there are not three electrons to excite
    inner      how many functions triple excitations reach: up to triple_l, and up to the l before it
    quadruple  for each l, the functions in which quadruple excitations are tried; none for three electrons
    steps      how many of the last steps in l are smooth. The field mixes l = 3 into a p electron
    """

    functions: tuple[int, int, int]
    last_l: int
    triple_l: int = 0
    inner: tuple[int, int] = (0, 0)
    quadruple: tuple[int, ...] = ()
    steps: int = 2
    low_l: int = 2

    def pairs(self, basis: int, last_l: int) -> Extent:
        return pair_extent(self.functions[basis], last_l)

    def triples(self, inner: int, last_l: int) -> Extent:
        return replace(self.pairs(0, last_l), inner=(self.inner[inner],) * (last_l + 1))

    @property
    def quadruples(self) -> list[Extent]:
        """A small basis with up to three excited electrons, and with up to four."""
        return [Extent(self.quadruple, (), Ranks(1, 1, 1, most)) for most in (3, 4) if self.quadruple]

    @property
    def extents(self) -> list[Extent]:
        """Every basis that the limits need."""
        waves = [self.pairs(basis, self.last_l - back) for basis in (1, 0) for back in range(self.steps + 1)]
        low = [self.pairs(basis, self.low_l) for basis in (2, 1, 0)]
        top = self.triple_l
        triples = [self.triples(0, top), self.triples(1, top - 1), self.triples(0, top - 1)]
        without = [self.pairs(0, top), self.pairs(0, top - 1)]
        return list(dict.fromkeys([*waves, *low, *(triples + without if top else ()), *self.quadruples]))

    @property
    def nests(self) -> list[tuple[Extent, ...]]:
        """The same, each after the largest that holds it. They share its matrices."""
        nests: dict[Extent, list[Extent]] = {}
        for extent in sorted(self.extents, key=lambda extent: -extent.last_l):
            largest = next((other for other in nests if other.holds(extent)), extent)
            nests.setdefault(largest, []).append(extent)
        return [tuple(nest) for nest in nests.values()]


class ByKind(NamedTuple, Generic[Choice]):
    """What each kind of ion takes: the work grows with the valence electron's l, and with the core."""

    s_state: Choice
    p_state: Choice
    two_shells: Choice
    open_shell: Choice

    def of(self, problem: Problem) -> Choice:
        if problem.configuration.vacancies:
            return self.open_shell
        if len(problem.configuration.core) > 1:
            return self.two_shells
        return self.p_state if problem.valence.ell else self.s_state


def splines_for(problem: Problem, extent: Extent) -> int:
    """The spectrum grows with the basis cut from it, so that one limit covers both."""
    return 20 + round(1.3 * max(extent.functions)) + 8 * problem.observable.nuclear


def seconds(problem: Problem, extent: Extent) -> float:
    """A rough run time on one core."""
    waves, functions = len(extent.functions), max(extent.functions)
    kind: float = problem.valence.ell + abs(problem.valence.kappa)
    kind *= (0.1, 1, 6)[len(problem.configuration.closed)]
    kind *= 2.5 if problem.observable.nuclear else 1.0 if problem.observable.field else 0.4
    return float(kind * waves**2.2 * (0.008 + 0.02 * (functions / 10) ** 3.5) * (3 if extent.inner else 1))
