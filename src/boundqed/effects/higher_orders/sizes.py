"""The bases of each accuracy level, and the uncertainty that it has to reach."""

from dataclasses import dataclass, replace

from boundqed.effects.contract import Accuracy
from boundqed.physics.manybody.basis import Extent, Ranks
from boundqed.physics.problem import Problem

# Two electrons go anywhere while the others stay in occupied or relaxed orbitals; three go to inner ones.
_RANKS = Ranks(relaxed=7, inner=9, outer=10, limit=27)


@dataclass(frozen=True)
class Sizes:
    """functions  Sturmian functions for each kappa: the first two counts serve every l, the third l <= low_l
    last_l     the last l of pair excitations
    triple_l   the last l of triple excitations
    inner      how many functions triple excitations reach: up to triple_l, and up to the l before it
    quadruple  for each l, the functions in which quadruple excitations are tried; none for three electrons
    steps      how many of the last steps in l are smooth. The field mixes l = 3 into a p electron
    """

    functions: tuple[int, int, int]
    last_l: int
    triple_l: int
    inner: tuple[int, int]
    quadruple: tuple[int, ...] = ()
    steps: int = 2
    low_l: int = 2

    def pairs(self, basis: int, last_l: int) -> Extent:
        return Extent((self.functions[basis],) * (last_l + 1), (), _RANKS)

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
        return list(dict.fromkeys([*waves, *low, *triples, *without, *self.quadruples]))

    @property
    def nests(self) -> list[tuple[Extent, ...]]:
        """The same, each after the largest that holds it. They share its matrices."""
        nests: dict[Extent, list[Extent]] = {}
        for extent in sorted(self.extents, key=lambda extent: -extent.last_l):
            largest = next((other for other in nests if other.holds(extent)), extent)
            nests.setdefault(largest, []).append(extent)
        return [tuple(nest) for nest in nests.values()]


_S_STATES: dict[Accuracy, Sizes] = {
    "quick": Sizes((5, 7, 10), 4, 3, (3, 5)),
    "standard": Sizes((7, 10, 14), 7, 4, (5, 7)),
    "high": Sizes((10, 14, 19), 9, 5, (6, 9)),
}
_P_STATES: dict[Accuracy, Sizes] = {
    "quick": Sizes((4, 6, 9), 4, 3, (2, 4), steps=1),
    "standard": Sizes((6, 8, 12), 6, 4, (4, 6)),
    "high": Sizes((8, 11, 16), 8, 5, (5, 8)),
}
_TWO_SHELLS: dict[Accuracy, Sizes] = {
    "quick": Sizes((3, 4, 6), 4, 3, (1, 3), (1, 1, 1), steps=1),
    "standard": Sizes((4, 6, 9), 5, 4, (2, 4), (2, 2, 2)),
    "high": Sizes((6, 8, 12), 6, 4, (4, 6), (3, 3, 2, 1)),
}


def choose_sizes(problem: Problem, accuracy: Accuracy) -> Sizes:
    if len(problem.configuration.core) > 1:
        return _TWO_SHELLS[accuracy]
    return (_P_STATES if problem.valence.ell else _S_STATES)[accuracy]


def splines_for(problem: Problem, extent: Extent) -> int:
    """The spectrum grows with the basis cut from it, so that one limit covers both."""
    return 20 + round(1.3 * max(extent.functions)) + 8 * problem.observable.nuclear


def seconds(problem: Problem, extent: Extent) -> float:
    """A rough run time on one core."""
    waves, functions = len(extent.functions), max(extent.functions)
    kind: float = problem.valence.ell + abs(problem.valence.kappa)
    kind *= 1 if len(problem.configuration.core) == 1 else 6
    kind *= 2.5 if problem.observable.nuclear else 1.0 if problem.observable.field else 0.4
    return float(kind * waves**2.2 * (0.015 + 0.04 * (functions / 10) ** 3.5) * (3 if extent.inner else 1))


def target_uncertainty(problem: Problem, zeroth_order: float, value: float) -> float:
    """The most that the sum of the higher orders may be uncertain by, in the Breit approximation."""
    z = problem.nucleus.z
    if problem.observable.uniform:
        standard = 1e-9 * max(1.0, 6 / z) ** 2
    elif not problem.observable.field:
        standard = 3e-6 * max(1.0, z / 14)
    else:
        standard = 5e-3 * abs(zeroth_order) / (z - 2) ** 2 / z
        if abs(problem.valence.kappa) > 1:  # its orders come from the core, which relativity draws inward
            gamma = problem.nucleus.gamma
            standard /= (gamma * (2 * gamma - 1)) ** 2
    if len(problem.configuration.core) > 1:
        standard *= 60 * max(1.0, 18 / z) ** 2
    elif problem.valence.ell:
        standard *= 5
    if not problem.self_consistent:
        standard *= 5
    return max(standard, 0.01 * abs(value))
