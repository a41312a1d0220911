"""The tasks of one calculation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import groupby, product
from math import ceil

from boundqed.coefficients import factor
from boundqed.effects.contract import ContourName, Task, TaskResult
from boundqed.effects.driver.scheme import Check, Ladder, Readings, Scaling, Scheme, Target
from boundqed.effects.exchange.assembly import Purpose, Results, assemble
from boundqed.effects.exchange.contour.paths import Quadrature, segment_count
from boundqed.effects.exchange.setting import (
    ExchangeProblem,
    ExchangeSystem,
    contour_name,
    last_low_multipole,
    sides_of,
)
from boundqed.effects.exchange.sizes import (
    Rung,
    Sizes,
    basis_sequence,
    choose_sizes,
    for_the_bases,
    quadrature,
    target_uncertainty,
)
from boundqed.effects.exchange.tasks import FewElectronTask, PartialWaveTask
from boundqed.effects.names import TWO_PHOTON, ZEROTH_ORDER, TermId
from boundqed.errors import InputError
from boundqed.physics.levels import LEVELS, Level
from boundqed.physics.parameters import Parameter
from boundqed.physics.problem import TabulatedPotential
from boundqed.physics.scales import check
from boundqed.physics.system import Grids

_TASK_SECONDS = 0.6  # longer tasks are split, so that one ion can keep many workers busy
_LIGHTEST_B_LIKE = 10
_NARROW_GAP = (1e-4, 0.15)  # the range of eps_2p - eps_2s that the contour serves, in eps_2s - eps_1s


@dataclass(frozen=True)
class Exchange(Scheme[Rung]):
    high, lean = 0.1, 2.0

    @cached_property
    def _problem(self) -> ExchangeProblem:
        return ExchangeProblem.of(self.problem, self.approach)

    @cached_property
    def sizes(self) -> Sizes:
        return choose_sizes(self._problem, self.approach)

    @property
    def _order(self) -> int:
        return sum(map(self.approach.reaches, (1, 2))) if self.problem.configuration.core else 0

    @property
    def _faint_nucleus(self) -> bool:
        """Whether the nucleus's share of the two-photon term matters, but is lost in a small basis."""
        return self._order == 2 and self.problem.observable.uniform and self.problem.nucleus.z < 10

    def check(self) -> None:
        check(self.problem, interacting=bool(self._order))
        if self._order and self.problem.configuration.shares_shell:
            _check_gaps(self._problem)

    def ladder(self) -> Ladder[Rung]:
        *coarse, fine = self.sizes.orbital_sequence
        ranks = self.sizes.multipoles if self._order == 2 else ()
        # Only the low multipoles reach the nucleus. The others follow alpha^2, but in an energy.
        low = Rung(fine, ranks[: last_low_multipole(self.problem.configuration) + 1])
        by_alpha = low if self.problem.observable.binding else Rung(fine, ranks)
        near = low._replace(basis=2 * self._faint_nucleus)
        return Ladder(
            Rung(fine, ranks, extrapolated=True),
            {"orbitals": Check([Rung(count) for count in coarse], factor("coarser_runs", "orbitals"))},
            {Parameter.RADIUS: near, Parameter.INVERSE_ALPHA: by_alpha, Parameter.BOHR_WEISSKOPF: near},
            compared=Rung(fine, ranks),
        )

    def _labelled(self, size: Rung) -> Iterator[tuple[Purpose, Task]]:
        problem, sizes = self._problem, self.sizes
        grids, shells = Grids(size.orbital_splines, sizes.stretch), problem.configuration.core
        cost = 0.06 * max(self._order, 0.5) * (max(len(shells), 1) * grids.orbital_splines / 54) ** 2
        yield "few", FewElectronTask(problem, grids, self._order, cost=cost)
        for shell in shells:
            for _, ranks in groupby(size.multipoles, key=partial(_discretisation, problem, sizes, shell)):
                yield from _partial_wave_tasks(problem, sizes, grids, shell, tuple(ranks), size)

    def tasks(self, size: Rung) -> Sequence[Task]:
        return [task for _, task in self._labelled(size)]

    def read(self, size: Rung, results: Sequence[TaskResult]) -> Readings:
        purposes = [purpose for purpose, _ in self._labelled(size)]
        return assemble(self._problem, self.sizes, size, Results(purposes, results))

    def scaling(self) -> Scaling:
        return Scaling(
            self.problem.observable.binding, loop=False, resolution=1e-5 if self._faint_nucleus else 1e-6
        )

    def targets(self, values: Mapping[TermId, float]) -> Mapping[TermId, Target]:
        """A size fixed by hand replaces any target but that of `high`."""
        by_hand = self.approach.splines is not None or self.approach.max_multipole is not None
        if self._order < 2 or (by_hand and self.approach.accuracy != "high"):
            return {}
        target = target_uncertainty(self._problem, values[ZEROTH_ORDER], values[TWO_PHOTON])
        return {TWO_PHOTON: Target("two-photon term", target)}

    def allowance(self) -> float:
        growth = max(1.0, self.problem.nucleus.z / 14) ** (1 if self.problem.observable.uniform else 0.5)
        return float(25 / growth) if self.approach.accuracy == "quick" else super().allowance()

    def advice(self) -> str:
        first = "Use standard accuracy, or fix" if self.approach.accuracy == "quick" else "Fix"
        return (
            f"{first} a larger size by hand: more than {self.sizes.splines} splines, and multipoles beyond "
            f"{self.sizes.max_multipole}"
        )


def _check_gaps(problem: ExchangeProblem) -> None:
    """Perturbation theory for one state needs a start that parts the valence level from every core shell."""
    if problem.nucleus.z < _LIGHTEST_B_LIKE:
        raise InputError(
            f"Photon exchange in B-like ions is available from Z = {_LIGHTEST_B_LIKE}: in lighter ones the "
            "mixing with 1s^2 2p^3 is too strong for perturbation theory."
        )
    if isinstance(problem.potential, TabulatedPotential):
        atom = ExchangeSystem(problem, Grids(40)).orbitals.atom
        deep, shallow, lowest = (atom.energy(LEVELS[state]) for state in ("1s", "2s", "2p1/2"))
        least, most = (share * (shallow - deep) for share in _NARROW_GAP)
        if not least < lowest - shallow <= atom.energy(problem.configuration.valence) - shallow < most:
            raise InputError(
                "A B-like ion needs a potential that lifts 2p above 2s, by between "
                f"{_NARROW_GAP[0]:.2%} and {_NARROW_GAP[1]:.0%} of the distance from 1s to 2s. Start from "
                "a screening potential, such as kohn-sham."
            )


def _discretisation(problem: ExchangeProblem, sizes: Sizes, shell: Level, rank: int) -> object:
    """Partial waves that agree in this are computed together."""
    rules = [quadrature(problem, sizes, shell, rank, finer) for finer in (False, True)]
    rules.append(for_the_bases(problem, sizes, shell, rank))
    return rank <= last_low_multipole(problem.configuration), basis_sequence(problem, sizes, rank), rules


def _partial_wave_tasks(
    problem: ExchangeProblem, sizes: Sizes, grids: Grids, shell: Level, ranks: tuple[int, ...], size: Rung
) -> Iterator[tuple[Purpose, Task]]:
    """Tasks of one purpose add up: the pieces of a contour, the core shells, and an element's two sides."""
    rank = ranks[0]
    bases, nodes = basis_sequence(problem, sizes, rank)[0], quadrature(problem, sizes, shell, rank)
    contour = contour_name(problem, shell, rank)
    runs: list[tuple[Purpose, int, Quadrature | None]] = [("usual", bases[size.basis], nodes)]
    if size.extrapolated:  # the finer contour is tried in the smallest basis, where it is cheap
        runs[:0] = [(n, bases[n], for_the_bases(problem, sizes, shell, rank)) for n in (2, 1, 0)]
        runs.append(("finer", bases[0], quadrature(problem, sizes, shell, rank, finer=True)))
    for purpose, splines, rule in runs:
        cost = sum(_seconds(problem, one, splines, _node_count(contour, rule)) for one in ranks)
        pieces = min(ceil(cost / _TASK_SECONDS), segment_count(contour, rule) if rule else 1)
        for side, piece in product(range(len(sides_of(problem.configuration, rank))), range(pieces)):
            where = ranks, splines, rule, piece, pieces, shell, side
            yield purpose, PartialWaveTask(problem, grids, *where, cost=cost / pieces)


def _node_count(contour: ContourName, rule: Quadrature | None) -> float:
    """Photon energies; one between the branch points costs more than one on the line."""
    if rule is None:
        return 0.0
    return rule.line_nodes * (2 if contour == "wick" else 0.4 if rule.real else 1) + 1.6 * rule.cut_nodes


def _seconds(problem: ExchangeProblem, rank: int, splines: int, nodes: float) -> float:
    """A rough run time on one core: the number of angular blocks times the set-up and the nodes of each."""
    blocks = (0.15, 0.8, 1.0)[min(rank, 2)] * (last_low_multipole(problem.configuration) - 1)
    blocks *= 1 if problem.observable.field else 0.4
    size = splines / 34
    set_up, per_node = 0.02 * size**2, 0.002 + 0.005 * size**2.8
    return float(blocks * (set_up + nodes * per_node))
